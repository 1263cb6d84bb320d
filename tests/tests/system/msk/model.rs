//! The receiver's statistics, on the sequencer's reference model.

use c6k_hdl::testing::msk::{RATE_HZ, Receiver, timed_codewords};
use c6k_regmap::reg;
use c6k_regmap::value::msk_channel::{CONTROL, DATA, RESERVED, TRAFFIC};
use c6k_tests::msk::*;
use rand::prelude::*;
use std::f64::consts::TAU;
use std::iter::repeat_n;

const WORDS: [u64; 2] = [0x8C0A_CA3D_8A9A_901A, 0x0123_4567_89AB_C13D];

/// White noise in hertz, at this Eb/N0 for nominal tones.
fn noise(ebn0_db: f64, seed: u64) -> impl FnMut() -> f64 {
    let mut noise = white_noise(ebn0_db, RATE_HZ, seed);
    move || DEVIATION_HZ * noise()
}

/// `impair` turns each sample of the tones into a deviation in hertz.
fn on_the_model(messages: usize, impair: impl FnMut(f64) -> f64) -> Tally {
    let trial = Trial::new(messages, RATE_HZ);
    trial.tally(timed_codewords(trial.signal.iter().copied().map(impair)))
}

/// In hertz, with silence after it.
fn on_air(bits: &[bool], samples_a_bit: f64) -> impl Iterator<Item = f64> + use<> {
    let tones = tones(bits, samples_a_bit, 0.0, 0.0).into_iter();
    (tones.map(|tone| tone * DEVIATION_HZ)).chain(repeat_n(0.0, 2500))
}

/// Registers 96 and 97 and the codeword of each report.
fn reports(receiver: &mut Receiver, bits: &[bool]) -> Vec<(u8, u8, u64)> {
    let heard = receiver.hear(on_air(bits, 16.0)).into_iter();
    let status = |byte: u8| if byte & 0x20 == 0 { 0 } else { byte };
    heard
        .map(|heard| (heard.bits, status(heard.status), heard.codeword))
        .collect()
}

#[test]
fn in_white_noise_it_is_within_a_decibel_of_an_ideal_coherent_receiver() {
    for ebn0_db in [5.0, 7.0] {
        let mut noise = noise(ebn0_db, 2);
        let tally = on_the_model(150, |tone| tone * DEVIATION_HZ + noise());
        println!("{ebn0_db} dB: {tally:?}, {:.5}", tally.ber());
        let bounds = coherent_ber(ebn0_db + 0.3)..coherent_ber(ebn0_db - 1.0);
        assert!(bounds.contains(&tally.ber()), "{bounds:?}");
        assert!(tally.missed <= tally.codewords / 30 && tally.invented <= 2);
    }
}

/// Enough messages that the line's angle and the bit's timing meet in every way.
#[test]
fn level_polarity_carrier_offset_and_a_subtone_do_not_matter() {
    for (gain, offset_hz, subtone_hz) in [
        (0.25, 0.0, 0.0),
        (1.0, 0.0, 0.0),
        (4.0, 0.0, 0.0),
        (-1.0, 2500.0, 0.0),
        (1.0, -1000.0, 500.0),
    ] {
        let (mut noise, mut phase) = (noise(14.0, 3), 0.0);
        let tally = on_the_model(150, |tone| {
            phase += TAU * 250.3 / RATE_HZ;
            gain * (tone * DEVIATION_HZ + noise()) + offset_hz + subtone_hz * f64::sin(phase)
        });
        let faults = (tally.missed, tally.errors, tally.invented);
        assert_eq!(faults, (0, 0, 0), "{gain}, {offset_hz} Hz");
    }
}

#[test]
fn it_follows_a_clock_that_is_off_and_keeps_time_through_steady_tones() {
    let mut random = StdRng::seed_from_u64(4);
    let varied: Vec<u64> = (0..60).map(|_| random.random()).collect();
    let steady = [&WORDS[..], &[0; 12], &WORDS, &[u64::MAX; 12], &WORDS].concat();
    for (words, ppm) in [(&varied, 2000.0), (&varied, -2000.0), (&steady, 100.0)] {
        let signal = on_air(&message(TRAFFIC_TRAINING, words), 16.0 * (1.0 + ppm / 1e6));
        let mut noise = noise(13.0, 5);
        let heard = Receiver::new(DATA).hear(signal.map(|hz| hz + noise()));
        let heard: Vec<u64> = heard.iter().map(|heard| heard.codeword).collect();
        assert_eq!(&heard, words, "{ppm} ppm");
    }
}

#[test]
fn the_threshold_is_the_most_wrong_bits_in_the_training() {
    let mut receiver = Receiver::new(CONTROL);
    for (threshold, flips, found) in [
        (0, 0x0000_0000_u64, true),
        (0, 0x0000_0100, false),
        (5, 0x0210_2104, true),
        (5, 0x0210_2105, false),
        (6, 0x0210_2105, true),
    ] {
        receiver.write(reg::MSK_SYNC_LIMIT, threshold);
        let lead = bits_of(0xAAAA, 16);
        let bits = lead.chain(message(CONTROL_TRAINING ^ flips, &WORDS[..1]));
        let report = (128, 0x20 + flips.count_ones() as u8, WORDS[0]);
        assert_eq!(
            reports(&mut receiver, &bits.collect::<Vec<_>>()),
            Vec::from_iter(found.then_some(report))
        );
    }
}

#[test]
fn each_channel_hears_only_its_own_sync_word() {
    for (channel, base_channel, training) in [
        (CONTROL, 0, CONTROL_TRAINING),
        (TRAFFIC, 0, TRAFFIC_TRAINING),
        (DATA, 0, TRAFFIC_TRAINING),
        (CONTROL, DATA, TRAFFIC_TRAINING),
    ] {
        let mut receiver = Receiver::new(channel);
        receiver.write(reg::MSK_BASE, base_channel);
        assert_eq!(reports(&mut receiver, &message(training, &WORDS)).len(), 2);
        let other = message(training ^ 0xFFFF, &WORDS);
        assert_eq!(reports(&mut receiver, &other), []);
        println!("most clocks for a quarter bit: {}", receiver.most_clocks);
        assert!(receiver.most_clocks < 2000);
    }
}

#[test]
fn the_reserved_channel_hears_nothing() {
    for training in [CONTROL_TRAINING, TRAFFIC_TRAINING] {
        let heard = reports(&mut Receiver::new(RESERVED), &message(training, &WORDS));
        assert_eq!(heard, []);
    }
}

#[test]
fn data_that_resembles_the_training_does_not_break_a_message() {
    let words = [WORDS[0], (TRAFFIC_TRAINING ^ 0x0101_0100) << 11, WORDS[1]];
    let heard = reports(
        &mut Receiver::new(TRAFFIC),
        &message(TRAFFIC_TRAINING, &words),
    );
    assert!(heard.iter().map(|report| report.2).eq(words));
}

#[test]
fn noise_alone_is_not_reported() {
    let heard =
        Receiver::new(CONTROL).hear(std::iter::repeat_with(noise(0.0, 6)).take(60 * 19_200));
    assert_eq!(heard, []);
}
