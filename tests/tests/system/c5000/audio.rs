//! The HR_C5000's codec registers and its FM.

use c6k_driver::{Config, Error, FmChannel, Input, Output};
use c6k_regmap::Personality::C5000;
use c6k_regmap::{Register, field, reg};
use c6k_sim::air::{Radio, receive};
use c6k_tests::firmware::*;
use c6k_tests::fm::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicI16, Ordering};

const LEVEL: i16 = 800;

/// A chip with steady levels from the microphone and the vocoder.
struct Codec {
    mcu: Mcu,
    to_vocoder: Arc<AtomicI16>,
}

impl Codec {
    fn new() -> Self {
        let to_vocoder = Arc::new(AtomicI16::new(0));
        let record = Arc::clone(&to_vocoder);
        let radio = Radio::default()
            .speaking(std::iter::repeat(LEVEL))
            .with_vocoder(move |sample| {
                record.store(sample, Ordering::Relaxed);
                LEVEL
            });
        let mcu = Mcu::for_chip(C5000, radio);
        Self { mcu, to_vocoder }
    }

    /// The gains from the microphone and to the speaker after these writes.
    fn gains(&mut self, writes: &[(Register, u8)]) -> [f64; 2] {
        self.mcu.write_all(writes);
        let played = self.mcu.played(2, 1)[0];
        [self.to_vocoder.load(Ordering::Relaxed).into(), played]
            .map(|level| level / f64::from(LEVEL))
    }
}

fn ratio(db: f64) -> f64 {
    10f64.powf(db / 20.0)
}

#[test]
fn registers_0d_and_0e_switch_the_microphone_and_the_speaker() {
    let mut codec = Codec::new();
    assert_eq!(codec.gains(&[]), [0.0; 2]);
    // An HR_C6000's codec would be off after these.
    codec
        .mcu
        .write_all(&[(reg::CODEC_ROUTING, 0x80), (reg::CODEC_POWER, 0x71)]);
    for (power, switches, on) in [
        (0x8C, 0x40, [false, false]),
        (0x8C, 0x44, [true, false]),
        (0x9C, 0x4A, [true, true]),
        (0x8C, 0x80, [false, true]),
        (0x8C, 0xC0, [false, false]),
        (0xCC, 0x4C, [false, false]),
        (0xAC, 0x4C, [false, false]),
        (0x6C, 0x4C, [true, true]),
        (0x00, 0x40, [false, false]),
    ] {
        let gains = codec.gains(&[(reg::CODEC_CONTROL, power), (reg::CODEC_SWITCHES, switches)]);
        assert_eq!(gains, on.map(f64::from), "{power:02X} {switches:02X}");
    }
    assert_eq!(
        codec.gains(&[(reg::VOICE_PATH, 0x24), (reg::CODEC_INPUT_GAIN, 0xFE)]),
        [1.0; 2]
    );
}

#[test]
fn the_gains_follow_registers_0e_and_0f_and_the_driver() {
    let mut codec = Codec::new();
    codec.mcu.write(reg::CODEC_CONTROL, 0x8C);
    for (gain, input_db, switches, output_db) in [
        (0x00, -34.5, 0x84, 0.0),
        (0xC8, 3.0, 0x94, 2.0),
        (0xF8, 12.0, 0xA4, 4.0),
        (0xBA, 6.0, 0xB4, 6.0),
        (0xBC, 12.0, 0xBC, 0.0),
        (0xBE, 20.0, 0x4C, 0.0),
    ] {
        let [input, output] = codec.gains(&[
            (reg::CODEC_INPUT_GAIN, gain),
            (reg::CODEC_SWITCHES, switches),
        ]);
        // The lowest gain leaves 15 counts, and the highest boost is 19.6 dB.
        assert_level(input, ratio(input_db), if gain == 0 { 1.0 } else { 0.5 });
        assert_level(output, ratio(output_db), 0.1);
    }
    for steps in 0..=10 {
        codec.mcu.chip.set_microphone_gain(steps).unwrap();
        assert_level(codec.gains(&[])[0], ratio(3.0 * f64::from(steps)), 0.2);
    }
    assert!(matches!(
        codec.mcu.chip.set_microphone_gain(11),
        Err(Error::TooLarge { max: 10, .. })
    ));
}

/// In FM with the codec on. `interface` is register 01, and the IF is 450 kHz.
fn fm(radio: Radio, interface: u8, filters: u8) -> Mcu {
    let mut mcu = Mcu::for_chip(C5000, radio);
    mcu.write_bytes(reg::IF_FREQUENCY, &[0x0E, 0x10, 0x00]);
    mcu.write_bytes(reg::CODEC_CONTROL, &[0x8C, 0x4C]);
    mcu.write_all(&[
        (reg::RF_INTERFACE, interface),
        (reg::MOD1_GAIN, 0x40),
        (reg::MOD2_GAIN, 0x4F),
    ]);
    mcu.write_all(&[
        (reg::FM_FILTERS, filters),
        (reg::FM_TX_DEVIATION, 0x3C),
        (reg::MODE, 0x80),
    ]);
    mcu.wait_ms(MODE_CHANGE_MS);
    mcu
}

#[test]
fn bit_4_of_register_34_sets_the_receiver_s_width_and_the_speaker_needs_no_switch() {
    for (filters, width) in [(0xA4, Width::Narrow), (0xB0, Width::Wide)] {
        let mut mcu = fm(
            Radio::default().hearing(receive(test_carrier(width.nominal_hz()))),
            0x28,
            filters,
        );
        // The band-pass rings for 50 ms after the program has started.
        let heard = Sine::in_audio(&mcu.played(70, 40), 1000.0);
        assert_level(heard.amplitude, NOMINAL, 0.5);
        assert!(heard.sinad_db > 35.0, "{width:?}: {} dB", heard.sinad_db);
        assert!(mcu.pulses(c6k_driver::Irq::Sys).is_empty());
    }
}

#[test]
fn the_if_counts_in_steps_of_8_192_mhz_in_fm() {
    let mut mcu = fm(Radio::default().speaking(tone(1000.0, NOMINAL)), 0x08, 0xB0);
    mcu.key_fm(true);
    let sent = Sine::in_deviation(&mcu.deviation(20, 20), 1000.0);
    assert_level(sent.amplitude, 3000.0, 0.5);
    assert!(sent.mean.abs() < 25.0, "{} Hz off", sent.mean);
}

#[test]
fn the_driver_keeps_the_if_as_it_changes_mode() {
    let mut mcu = Mcu::for_chip(C5000, Radio::default());
    let config = Config {
        input: Input::Iq,
        output: Output::Iq,
        ..Config::default()
    };
    mcu.chip.init(&config).unwrap();
    let clocks = |mcu: &mut Mcu| {
        let mut word = [0; 3];
        mcu.chip
            .read_bytes(reg::IF_FREQUENCY.page, reg::IF_FREQUENCY.address, &mut word)
            .unwrap();
        (word, mcu.read(reg::SYSTEM_CLOCK_DIVIDER))
    };
    mcu.chip.start_fm(&FmChannel::default()).unwrap();
    assert_eq!(clocks(&mut mcu), ([0x0E, 0x10, 0x00], 0x33));
    mcu.chip.stop_fm().unwrap();
    assert_eq!(clocks(&mut mcu), ([0x0B, 0xB8, 0x00], 0x32));
}

#[test]
fn it_sends_no_tone_unless_c6k_s_own_page_allows_it() {
    let mut mcu = fm(Radio::default(), 0x38, 0x30);
    mcu.write(reg::TX_TONES, 12);
    for allowed in [false, true] {
        mcu.chip
            .set(field::ALLOW_SIGNALLING, allowed.into())
            .unwrap();
        mcu.write(reg::SIGNALLING, field::CTCSS_ON.mask());
        mcu.wait_ms(2);
        mcu.key_fm(true);
        let tone = Sine::in_deviation(&mcu.deviation(10, 40), 100.0);
        assert!(if allowed {
            tone.amplitude > 300.0
        } else {
            tone.amplitude < 1.0
        });
        mcu.key_fm(false);
    }
}
