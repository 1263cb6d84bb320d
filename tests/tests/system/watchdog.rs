//! A host that dies leaves the transmitter off.

use c6k_dmr::{Burst, FullLc};
use c6k_driver::{Config, Error, ErrorFlags, FmChannel, Output, Subtone, Timing};
use c6k_regmap::{field, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::board::{Analogue, Outputs, Sample};

const TIME_OUT_MS: u16 = 100;
const SENDING_PINS: u8 = 0b111;

/// Notes when anything last left the chip on its way to the antenna, in ticks.
#[derive(Default)]
struct Probe {
    now: u64,
    last_enabled: u64,
    last_modulated: u64,
}

impl Analogue for Probe {
    fn tick(&mut self, outputs: &Outputs) -> Sample {
        self.now += 1;
        let drive = &outputs.drive;
        if outputs.rf_tx_en {
            self.last_enabled = self.now;
        }
        if drive.amplitude != 0 || drive.level_i != 0 || drive.level_q != 0 {
            self.last_modulated = self.now;
        }
        Sample::default()
    }
}

type Chip = c6k_driver::Driver<VirtualBoard<Probe>>;

fn armed(output: Output) -> Chip {
    let mut chip = Chip::new(VirtualBoard::new(Probe::default()));
    chip.arm_watchdog(TIME_OUT_MS).unwrap();
    let config = Config {
        output,
        ..Config::default()
    };
    chip.init(&config).unwrap();
    for pin in [reg::RF_3TC_ON, reg::RF_5TC_ON, reg::RF_ANT_ON] {
        chip.write(pin, field::RF_3TC_SELECT.mask()).unwrap();
    }
    chip
}

fn hang(chip: &mut Chip, ms: u64) {
    chip.link_mut().run_ns(ms * 1_000_000);
}

/// How long RF_TX_EN and the signal have been off, in ms.
fn off_for_ms(chip: &Chip) -> [u64; 2] {
    let probe = chip.link().analogue();
    [probe.last_enabled, probe.last_modulated].map(|last| (probe.now - last) * 10 / 384)
}

/// The host was last heard of just now.
fn assert_it_fires(chip: &mut Chip) {
    hang(chip, 98);
    assert_eq!(chip.read(reg::ERRORS), Ok(0));
    assert_ne!(chip.link().pins().rf_control() & SENDING_PINS, 0);
    hang(chip, 37);
    // Coming back to life is no request to send.
    chip.feed_watchdog().unwrap();
    hang(chip, 35);
    let off = off_for_ms(chip);
    assert!(off.iter().all(|ms| (68..=70).contains(ms)), "{off:?}");
    assert_eq!(chip.link().pins().rf_control() & SENDING_PINS, 0);
    assert!(chip.take_errors().unwrap().watchdog_fired);
    assert_eq!(chip.take_errors(), Ok(ErrorFlags::default()));
}

fn header() -> Burst {
    Burst::header(FullLc::group_call(9, 1234))
}

#[test]
fn dmr_is_cut_off_in_slots_and_in_continuous_mode_and_can_be_sent_again() {
    for (slotted, output) in [(1, Output::TwoPoint), (0, Output::Iq)] {
        let mut chip = armed(output);
        chip.set(field::SLOTTED, slotted).unwrap();
        chip.key_up(Timing::Active).unwrap();
        // The time runs out in the middle of a burst.
        hang(&mut chip, 5);
        chip.send_next(&header()).unwrap();
        assert_it_fires(&mut chip);

        chip.send([header(); 3]).unwrap();
        assert!(off_for_ms(&chip).iter().all(|&ms| ms < 10));
        assert_eq!(chip.read(reg::ERRORS), Ok(0));
    }
}

#[test]
fn fm_is_cut_off_and_can_be_sent_again() {
    let mut chip = armed(Output::TwoPoint);
    let channel = FmChannel {
        subtone: Some(Subtone::Ctcss { decihertz: 1000 }),
        ..FmChannel::default()
    };
    chip.start_fm(&channel).unwrap();
    chip.key_up_fm().unwrap();
    assert_it_fires(&mut chip);

    chip.send_digits("1").unwrap();
    assert_eq!(off_for_ms(&chip), [0, 0]);
    assert_eq!(chip.read(reg::ERRORS), Ok(0));
}

#[test]
fn a_host_that_only_listens_need_not_feed_it_and_one_that_is_late_cannot_send() {
    let mut chip = armed(Output::Iq);
    chip.start_fm(&FmChannel::default()).unwrap();
    chip.arm_watchdog(10).unwrap();
    hang(&mut chip, 20);
    assert!(chip.link().pins().rf_rx_en());
    assert_eq!(chip.read(reg::ERRORS), Ok(0));

    chip.set(field::REQUEST_VOICE, 1).unwrap();
    hang(&mut chip, 5);
    let probe = chip.link().analogue();
    assert_eq!((probe.last_enabled, probe.last_modulated), (0, 0));
    assert_eq!(chip.get(field::WATCHDOG_FIRED), Ok(1));

    chip.arm_watchdog(0).unwrap();
    chip.key_up_fm().unwrap();
    hang(&mut chip, 20);
    assert_eq!(off_for_ms(&chip), [0, 0]);
    chip.reset().unwrap();
    assert_eq!(chip.read(reg::ERRORS), Ok(0));
    assert!(matches!(
        chip.arm_watchdog(2551),
        Err(Error::TooLarge { max: 2550, .. })
    ));
}
