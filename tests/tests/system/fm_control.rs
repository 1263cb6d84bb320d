//! What firmware sees of FM: keying, squelch, RSSI and the sample buffers.

use c6k_driver::{Driver, Irq, Ram};
use c6k_regmap::frame::{rx, tx};
use c6k_regmap::{Register, field, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::air::{Complex32, Noise, Radio, receive};
use c6k_sim::board::{Analogue, Outputs, Pins, Sample};
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::*;

fn modulator_is_on(pins: Pins) -> bool {
    pins.leds() & 4 != 0
}

fn word(mcu: &mut Mcu, register: Register) -> [u8; 2] {
    let mut bytes = [0; 2];
    let read = mcu
        .chip
        .read_bytes(register.page, register.address, &mut bytes);
    read.unwrap();
    bytes
}

#[test]
fn register_60_switches_the_radio_and_ramps_the_carrier() {
    let mut mcu = Mcu::fm(Radio::default(), Width::Narrow, VOICE);
    mcu.write_all(&[
        (reg::RF_3TC_ON, 0x80),
        (reg::RF_5RC_ON, 0x80),
        (reg::INTERRUPT_ENABLE, 0xFD),
    ]);
    let state = |mcu: &mut Mcu| {
        let pins = mcu.chip.link().pins();
        (
            pins.rf_tx_en(),
            pins.rf_rx_en(),
            modulator_is_on(pins),
            pins.rf_control(),
        )
    };
    for (pressed, wait_ms, expected) in [
        (false, 2, (false, true, false, 0b10000)),
        (true, 1, (true, false, true, 0b00001)),
        (true, 40, (true, false, true, 0b00001)),
        (false, 5, (false, true, false, 0b10000)),
    ] {
        mcu.key_fm(pressed);
        mcu.wait_ms(wait_ms);
        assert_eq!(state(&mut mcu), expected);
    }
    assert_eq!(
        mcu.times_when(|pins| pins.rf_tx_en() && pins.rf_rx_en()),
        [0; 0]
    );
    assert!(
        [Irq::Slot, Irq::Sys, Irq::RfTx, Irq::RfRx]
            .iter()
            .all(|irq| mcu.pulses(*irq).is_empty())
    );

    let sizes: Vec<f32> = mcu
        .radio()
        .tape()
        .iter()
        .map(|wave| wave.carrier.norm())
        .collect();
    assert!(sizes.iter().any(|size| *size > 0.99));
    assert!(
        sizes
            .windows(2)
            .all(|pair| (pair[1] - pair[0]).abs() < 0.05)
    );
}

#[test]
fn a_key_released_and_pressed_at_once_keeps_the_carrier_and_sends_the_digits_again() {
    let mut mcu = Mcu::fm(Radio::default(), Width::Wide, VOICE);
    mcu.write_all(&[
        (reg::SIGNALLING, field::DTMF_ON.mask()),
        (reg::TONE_DEVIATION, 0x39),
        (reg::DTMF_CONTROL, 1),
        (reg::FIRST_TONE_LENGTH, 5),
        (reg::TONE_GAP, 1),
    ]);
    for _ in 0..4 {
        mcu.key_fm(false);
        mcu.key_fm(true);
        assert!(peak(&mcu.deviation(0, 15)) > 1000.0);
        assert!(peak(&mcu.deviation(0, 5)) < 10.0);
    }
    assert_eq!(mcu.times_when(modulator_is_on).len(), 1);
}

/// Keeps each change of the two-point levels.
#[derive(Default)]
struct Voltmeter {
    levels: Vec<(i16, i16)>,
    ticks_on_air: usize,
}

impl Analogue for Voltmeter {
    fn tick(&mut self, outputs: &Outputs) -> Sample {
        self.levels
            .push((outputs.drive.level_i, outputs.drive.level_q));
        self.levels.dedup();
        self.ticks_on_air += usize::from(outputs.modulator_on);
        Sample::default()
    }
}

#[test]
fn keying_and_changes_of_mode_leave_the_modulators_dc_level_alone() {
    let mut chip = Driver::new(VirtualBoard::new(Voltmeter::default()));
    let mut write_then_wait = |writes: &[(Register, u8)]| {
        for (register, byte) in writes {
            chip.write(*register, *byte).unwrap();
        }
        chip.link_mut().run_ns(MODE_CHANGE_MS * 1_000_000);
        std::mem::take(chip.link_mut().analogue_mut())
    };
    let trims = [
        (reg::TX_OFFSET_I, 0x05),
        (reg::TX_OFFSET_Q, 0xE7),
        (reg::BIAS_CONTROL, 0x03),
        (reg::BIAS_LOW, 0xE8),
    ];
    write_then_wait(&[
        (reg::MOD1_GAIN, 0x40),
        (reg::MOD2_GAIN, 0x40),
        (reg::SIGNALLING, 0x80),
    ]);
    let rest = write_then_wait(&trims).levels.pop().unwrap();
    assert!(rest.0 > 0 && rest.1 < 0);

    let mut ticks_on_air = 0;
    for step in [
        (reg::MODE, 0x80),
        (reg::SEND_REQUEST, 0x80),
        (reg::SEND_REQUEST, 0x00),
        (reg::RESET, 0x3F),
        (reg::CHANNEL_MODE, 0x81),
        (reg::SEND_REQUEST, 0x80),
        (reg::MODE, 0x6E),
        (reg::CHANNEL_MODE, 0x80),
    ] {
        let meter = write_then_wait(&[step]);
        // Within 0.4 mV: silence is rounded on its way through the voice path.
        let is_near = |(i, q): &(i16, i16)| (i - rest.0).abs() <= 8 && (q - rest.1).abs() <= 8;
        assert!(
            meter.levels.iter().all(is_near),
            "{step:?}: {:?}",
            meter.levels
        );
        ticks_on_air += meter.ticks_on_air;
    }
    assert!(ticks_on_air > 600);
}

/// The noise level and whether the speaker sounds, once a carrier at this ratio has been heard for a while.
fn listen(mcu: &mut Mcu, width: Width, carrier_to_noise_db: f64) -> (u16, bool) {
    let signal = Noise::new(carrier_to_noise_db, 2).over(test_carrier(width.nominal_hz()));
    mcu.radio().hear(receive(signal));
    let sounds = peak(&mcu.played(70, 5)) > 0.0;
    assert_eq!(mcu.read(reg::SQUELCH_STATUS) == 1, sounds);
    (u16::from_le_bytes(word(mcu, reg::SQUELCH_LEVEL)), sounds)
}

#[test]
fn the_squelch_level_falls_as_the_carrier_rises() {
    for width in Width::ALL {
        let mut mcu = Mcu::fm(Radio::default(), width, VOICE);
        let heard = [-30.0, 8.0, 16.0, 30.0].map(|level| listen(&mut mcu, width, level));
        println!("{width:?}: {heard:?}");
        assert!(
            heard.iter().all(|(_, sounds)| *sounds),
            "no threshold is set"
        );
        assert!(heard.windows(2).all(|pair| pair[0].0 > pair[1].0 * 3 / 2));
    }
}

#[test]
fn the_squelch_opens_below_its_threshold_and_closes_a_quarter_above() {
    let mut mcu = Mcu::fm(Radio::default(), Width::Narrow, VOICE);
    mcu.write(reg::SQUELCH, 40);
    let sounds = [-30.0, 12.0, -30.0].map(|level| listen(&mut mcu, Width::Narrow, level).1);
    assert_eq!(sounds, [false, true, false]);

    // A tone above the voice band is steady noise.
    let signal = carrier(|s| 600.0 * (std::f64::consts::TAU * 6000.0 * s).sin());
    mcu.write(reg::FM_FILTERS, field::FM_RX_WIDE.mask());
    mcu.radio().hear(receive(signal));
    mcu.wait_ms(120);
    let level = f64::from(u16::from_le_bytes(word(&mut mcu, reg::SQUELCH_LEVEL)));
    let states = [0.6, 0.9, 1.1, 0.9, 0.7].map(|share| {
        mcu.write(reg::SQUELCH, (share * level / 64.0).round() as u8);
        mcu.wait_ms(3);
        mcu.read(reg::SQUELCH_STATUS)
    });
    assert_eq!(states, [0, 0, 1, 1, 0], "at a level of {level}");
}

#[test]
fn the_squelch_is_closed_while_the_chip_sends() {
    let mut mcu = Mcu::fm(Radio::default(), Width::Narrow, VOICE);
    let states = [false, true, false].map(|pressed| {
        mcu.key_fm(pressed);
        mcu.wait_ms(8);
        mcu.read(reg::SQUELCH_STATUS)
    });
    assert_eq!(states, [1, 0, 1]);
}

#[test]
fn the_squelch_can_wait_for_a_subtone() {
    let sine = |hz: f64, s: f64| (std::f64::consts::TAU * hz * s).sin();
    let signal =
        carrier(move |s| 1500.0 * sine(1000.0, s) + 350.0 * sine(88.5, s) * f64::from(s > 0.1));
    let mut mcu = Mcu::fm(
        Radio::default().hearing(receive(signal)),
        Width::Narrow,
        VOICE,
    );
    mcu.write_all(&[
        (reg::SIGNALLING, field::CTCSS_ON.mask()),
        (reg::RX_TONE, 8),
        (reg::SQUELCH, field::SQUELCH_NEEDS_TONE.mask()),
    ]);
    assert_eq!(peak(&mcu.played(10, 80)), 0.0);
    assert_level(
        Sine::in_audio(&mcu.played(400, 20), 1000.0).amplitude,
        NOMINAL,
        0.5,
    );
}

#[test]
fn registers_26_and_36_close_the_speaker() {
    let radio = Radio::default().hearing(receive(test_carrier(1500.0)));
    let mut mcu = Mcu::fm(radio, Width::Narrow, 0);
    for (audio, path, sounds) in [
        (0xFD, 0x12, true),
        (0xFE, 0x12, false),
        (0xFD, 0x10, false),
        (0x00, 0x72, true),
    ] {
        mcu.write_all(&[(reg::ADC_CONTROL, audio), (reg::PORT_CLOCKS, path)]);
        assert_eq!(
            peak(&mcu.played(5, 5)) > 0.0,
            sounds,
            "26 = {audio:02X}, 36 = {path:02X}"
        );
    }
}

#[test]
fn rssi_follows_the_carriers_power_as_it_does_in_dmr() {
    let mut mcu = Mcu::fm(Radio::default(), Width::Narrow, VOICE);
    for (mode, width) in [
        (0x80, Width::Narrow),
        (0x80, Width::Wide),
        (0x6E, Width::Wide),
    ] {
        mcu.set_up_fm(width, VOICE);
        mcu.write(reg::MODE, mode);
        for amplitude in [1.0, 0.25] {
            mcu.radio().hear(receive(std::iter::repeat(Complex32::from(
                amplitude as f32,
            ))));
            mcu.wait_ms(20);
            let rssi = f64::from(u16::from_be_bytes(word(&mut mcu, reg::RSSI)));
            assert_level(
                rssi.sqrt(),
                790f64.sqrt() * amplitude * 16384.0 / 14895.0,
                0.3,
            );
        }
    }
}

/// Waits for the next half of a buffer to be finished, and gives its number.
fn next_half(mcu: &mut Mcu, flag: u8) -> usize {
    let pulse = mcu.pulse_before(&[Irq::Sys], mcu.now_us() + 33_000);
    assert!(pulse.is_some());
    assert_eq!(mcu.read(reg::INTERRUPT_FLAGS), flag);
    mcu.write(reg::INTERRUPT_CLEAR, flag);
    mcu.read(reg::FM_BUFFER).into()
}

#[test]
fn what_the_speaker_plays_can_be_read_from_rx_ram() {
    let radio = Radio::default().hearing(receive(carrier(|s| 1500.0 * (40_000.0 * s * s).sin())));
    let mut mcu = Mcu::fm(radio, Width::Narrow, 0);
    mcu.write(reg::INTERRUPT_ENABLE, field::VOICE_LOST.mask());
    let mut read = Vec::new();
    for expected_half in [0, 1, 0] {
        let half = next_half(&mut mcu, field::VOICE_LOST.mask());
        assert_eq!(half, expected_half);
        let mut bytes = [0; 512];
        mcu.chip
            .read_ram(Ram::Rx, rx::FM_SAMPLES[half].address, &mut bytes)
            .unwrap();
        read.extend(
            bytes
                .chunks(2)
                .map(|pair| i16::from_be_bytes([pair[0], pair[1]])),
        );
    }
    assert!(read.iter().any(|sample| *sample > 8000));
    // The volume control rounds.
    let matches = |played: &[i16]| played.iter().zip(&read).all(|(a, b)| (a - b).abs() <= 4);
    assert!(mcu.radio().speaker_tape().windows(read.len()).any(matches));
}

#[test]
fn samples_in_tx_ram_are_sent_without_a_seam() {
    let mut mcu = Mcu::fm(
        Radio::default().speaking(tone(500.0, NOMINAL)),
        Width::Wide,
        0,
    );
    let mut bytes = tone(1100.0, NOMINAL).flat_map(i16::to_be_bytes);
    let mut fill = |mcu: &mut Mcu, half: usize| {
        let block: Vec<u8> = bytes.by_ref().take(512).collect();
        mcu.chip
            .write_ram(Ram::Tx, tx::FM_SAMPLES[half].address, &block)
            .unwrap();
    };
    (0..2).for_each(|half| fill(&mut mcu, half));
    mcu.write_all(&[
        (reg::INTERRUPT_ENABLE, field::SEND_REFUSED.mask()),
        (reg::SEND_REQUEST, 0xC0),
    ]);
    for _ in 0..4 {
        let half = next_half(&mut mcu, field::SEND_REFUSED.mask());
        fill(&mut mcu, half);
    }
    let tape = mcu.radio().tape();
    let last_120_ms = tape[tape.len() - 4608..]
        .iter()
        .map(|wave| wave.audio_hz.into());
    let sent = Sine::in_deviation(&last_120_ms.collect::<Vec<_>>(), 1100.0);
    assert!(sent.sinad_db > 50.0, "{sent:?}");
    assert_level(sent.amplitude, 3000.0, 0.2);
}
