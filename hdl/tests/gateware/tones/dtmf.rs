//! DTMF and the tone table.

use crate::tones::air::*;
use crate::tones::bench::{Bench, Routine, results};
use c6k_regmap::{field, reg};

const DTMF: u8 = field::DTMF_ON.mask();
const ENDED: u32 = field::DTMF_ENDED.mask() as u32;
/// The row and column of each nibble (ITU-T Q.23).
const PAIRS: [(f64, f64); 16] = [
    (941.0, 1336.0),
    (697.0, 1209.0),
    (697.0, 1336.0),
    (697.0, 1477.0),
    (770.0, 1209.0),
    (770.0, 1336.0),
    (770.0, 1477.0),
    (852.0, 1209.0),
    (852.0, 1336.0),
    (852.0, 1477.0),
    (697.0, 1633.0),
    (770.0, 1633.0),
    (852.0, 1633.0),
    (941.0, 1633.0),
    (941.0, 1209.0),
    (941.0, 1477.0),
];

/// As the manual sets it up.
fn station(nibbles: &str) -> Bench {
    Bench::new(DTMF)
        .with(reg::TONE_DEVIATION, &[0x39])
        .with(reg::TONE_GAP, &[0x19, 0x32])
        .with(reg::TONE_THRESHOLD, &[0x0A])
        .with(reg::DTMF_CONTROL, &[nibbles.len() as u8, 0x20, 0x04])
        .with_nibbles(nibbles)
}

/// All sixteen digits, and a silence.
fn dialled(seconds: f64, error: f64, low_hz: f64, high_hz: f64) -> Vec<f64> {
    let digit = |(row, column): (f64, f64)| {
        let pair = mix(
            &tone(row * error, low_hz, seconds),
            &tone(column * error, high_hz, seconds),
        );
        [pair, silence(seconds)].concat()
    };
    [PAIRS.map(digit).concat(), silence(0.3)].concat()
}

fn all_digits() -> Vec<u32> {
    (0..15).chain([15 | ENDED]).collect()
}

#[test]
fn digits_are_sent_once_with_their_tones_levels_and_times() {
    let mut sender = station("0123456789ABCDEF");
    sender.call(Routine::Start);
    for (row, column) in PAIRS {
        assert!(sender.flag("tones_mute_voice"));
        let sent = sender.send(0.15);
        let level = |hz| component(between(&sent, 0.0, 0.1), hz).0;
        assert!((level(row) + level(column) - 1800.0).abs() < 20.0);
        assert!((20.0 * (level(column) / level(row)).log10() - 2.5).abs() < 0.1);
        let last = sent.iter().rposition(|hz| *hz != 0.0).unwrap();
        assert!((samples(0.1)..samples(0.102)).contains(&last));
    }
    assert!(!sender.flag("tones_mute_voice"));
    assert!(sender.send(0.3).iter().all(|hz| *hz == 0.0));
}

#[test]
fn an_empty_list_leaves_the_voice_alone() {
    let mut sender = station("");
    sender.call(Routine::Start);
    assert!(!sender.flag("tones_mute_voice"));
}

fn single_tone(low_step: u16, high_step: u16) -> Vec<u8> {
    [low_step, 0, 0, 0, high_step]
        .map(u16::to_le_bytes)
        .concat()
}

#[test]
fn equal_entries_make_one_unbroken_tone_that_ends_with_the_key() {
    let mut sender = station("111111")
        .with(reg::TONE_GAP, &[0x00, 0xFF])
        .with(reg::TONE_STEPS, &single_tone(0x0E00, 0x0E00));
    let sent = sender.transmit(1.2);
    assert!(sent.len() <= samples(1.203));
    let (level, _) = component(between(&sent, 0.01, 1.01), 1750.0);
    assert!((level - 1795.0).abs() < 5.0, "{level}");
    let ideal = tone(1750.0, level, 1.201);
    assert!((samples(0.002)..samples(1.2)).all(|at| (sent[at] - ideal[at + 1]).abs() < 6.0));
}

#[test]
fn a_change_of_table_applies_at_once_and_keeps_phase() {
    let mut sender = station("1").with(reg::TONE_GAP, &[0x00, 0xFF]);
    let mut step = 0x099A;
    sender.write(reg::TONE_STEPS, &single_tone(step, step));
    sender.call(Routine::Start);
    let mut turns = sender.send(0.01).len() as f64 * f64::from(step) / 16384.0;
    for next in [0x119A, 0x099A].repeat(50) {
        // As firmware does, one entry after the other.
        sender.write(reg::TONE_STEPS, &single_tone(next, step));
        let between_writes = sender.send(1.0 / RATE).len();
        step = next;
        turns += between_writes as f64 * f64::from(step) / 16384.0;
        sender.write(reg::TONE_STEPS, &single_tone(step, step));
        for hz in sender.send(6.0 / RATE) {
            turns += f64::from(step) / 16384.0;
            assert!((hz - 1795.0 * (turns * std::f64::consts::TAU).sin()).abs() < 8.0);
        }
    }
}

#[test]
fn digits_are_decoded_when_short_mistuned_twisted_faint_or_loud() {
    for case @ (seconds, error, low, high) in [
        (0.04, 1.0, 770.0, 1030.0),
        (0.5, 1.0, 770.0, 1030.0),
        (0.05, 1.015, 770.0, 1030.0),
        (0.05, 0.985, 770.0, 1030.0),
        (0.05, 1.0, 500.0, 1400.0),
        (0.05, 1.0, 1100.0, 700.0),
        (0.05, 1.0, 250.0, 250.0),
        (0.05, 1.0, 2200.0, 2800.0),
    ] {
        let mut listener = station("").with(reg::TONE_GAP, &[(seconds * 450.0) as u8]);
        let signal = [dialled(seconds, error, low, high), silence(0.2)].concat();
        assert_eq!(results(&listener.hear(&signal)), all_digits(), "{case:?}");
    }
}

#[test]
fn what_is_not_a_digit_is_refused() {
    for case @ (seconds, error, low, high) in [
        (0.018, 1.0, 770.0, 1030.0),
        (0.1, 1.04, 770.0, 1030.0),
        (0.1, 0.96, 770.0, 1030.0),
        (0.1, 1.0, 0.0, 1800.0),
        (0.1, 1.0, 1800.0, 0.0),
        (0.1, 1.0, 120.0, 120.0),
    ] {
        assert_eq!(
            station("").hear(&dialled(seconds, error, low, high)),
            [],
            "{case:?}"
        );
    }
}

#[test]
fn repeated_digits_are_decoded_at_12_db_sinad_over_a_subtone() {
    for seed in 0..20 {
        let mut sender = station("1155990DDEF00777")
            .with(reg::SIGNALLING, &[0x0A])
            .with(reg::TONE_DEVIATION, &[0x5F])
            .with(reg::ADDED_SUBTONE, &[0, 51]);
        let mut listener = station("");
        sender.call(Routine::Start);
        let reports = listener.hear(&weak(&sender.send(2.8), seed));
        let digits = [1, 1, 5, 5, 9, 9, 0, 13, 13, 14, 15, 0, 0, 7, 7, 7 | ENDED];
        assert_eq!(results(&reports), digits);
        assert_eq!(listener.read(reg::HEARD_CTCSS), 51);
    }
}

#[test]
fn keying_again_for_another_list_leaves_the_subtone_unbroken() {
    for (signalling, options) in [(0x0A, 0x10), (0x0A, 0), (0x06, 0x02), (0x06, 0)] {
        let sender = || {
            let mut sender = station("")
                .with(reg::SIGNALLING, &[signalling, options])
                .with(reg::ADDED_SUBTONE, &[0, 19]);
            sender.call(Routine::Start);
            assert!(sender.send(0.123).iter().any(|hz| *hz > 300.0));
            sender
        };
        let mut keyed_again = sender();
        keyed_again.call(Routine::End);
        keyed_again.call(Routine::Start);
        assert_eq!(keyed_again.send(0.2), sender().send(0.2));
    }
}

#[test]
fn the_own_page_has_each_digit_while_it_still_sounds() {
    let mut listener = station("");
    for (count, digit) in (1..).zip(station("907").transmit(0.45).chunks(samples(0.15)).take(3)) {
        listener.hear(between(digit, 0.0, 0.05));
        assert_eq!(listener.get(field::DIGIT_COUNT), count);
        assert_eq!(
            listener.get(field::LAST_DIGIT),
            [9, 0, 7][usize::from(count) - 1]
        );
        listener.hear(between(digit, 0.05, 0.15));
    }
}

#[test]
fn minutes_of_speech_and_noise_give_no_digit() {
    for effects in ["", BAND_PASS, EMPHASISED] {
        let speech = speech(effects, 4500.0);
        println!(
            "no false digit in {:.0} s of speech: {effects}",
            speech.len() as f64 / RATE
        );
        assert_eq!(station("").hear(&speech), [], "{effects}");
    }
    assert_eq!(station("").hear(&no_carrier(60.0, 1)), []);
}
