//! DCS.

use crate::tones::air::*;
use crate::tones::bench::{Bench, results};
use c6k_regmap::tone::{DCS_CODES, dcs_aliases, dcs_word};
use c6k_regmap::{field, reg};

const DCS: u8 = field::DCS_ON.mask();
const BAUD: f64 = 134.4;

fn sender(code: u16, inverted: bool) -> Bench {
    let [low, high] = code.to_le_bytes();
    Bench::new(DCS)
        .with(reg::TONE_DEVIATION, &[0x03])
        .with(
            reg::TONE_OPTIONS,
            &[field::DCS_TX_INVERT.put(0x02, inverted.into())],
        )
        .with(reg::TX_TONES, &[0, 0, 0, low, high])
}

fn listener(code: u16, inverted: bool) -> Bench {
    let [low, high] = code.to_le_bytes();
    Bench::new(DCS)
        .with(
            reg::TONE_OPTIONS,
            &[field::DCS_RX_INVERT.put(0, inverted.into())],
        )
        .with(reg::TONE_WINDOW_LOW, &[0x20, high << 4 | 3, low])
}

/// Square bits, which begin part of the way through the word.
fn code_on_air(code: u16, inverted: bool, baud: f64, seconds: f64) -> Vec<f64> {
    let word = dcs_word(code);
    let level = |index| {
        let bit = (index as f64 * baud / RATE + f64::from(code) * 0.37) as usize % 23;
        if (word >> bit & 1 != 0) != inverted {
            350.0
        } else {
            -350.0
        }
    };
    (0..samples(seconds)).map(level).collect()
}

fn every_code() -> impl Iterator<Item = (u16, bool)> {
    (0..512).flat_map(|code| [(code, false), (code, true)])
}

#[test]
fn every_code_is_sent_in_either_polarity() {
    for (code, inverted) in every_code() {
        let sent = sender(code, inverted).transmit(0.35);
        for bit in 0..46 {
            let high = (dcs_word(code) >> (bit % 23) & 1 != 0) != inverted;
            let level = sent[samples((f64::from(bit) + 0.75) / BAUD)];
            assert!(
                (level - if high { 350.0 } else { -350.0 }).abs() < 2.0,
                "{code:03o}"
            );
        }
    }
}

#[test]
fn a_code_stays_out_of_the_voice_band_and_ends_with_the_turn_off_tone() {
    let sent = sender(0o114, false).transmit(2.0);
    let line_power = |line| {
        component(between(&sent, 0.0, 2.0), f64::from(line) * BAUD / 23.0)
            .0
            .powi(2)
            / 2.0
    };
    let in_voice_band: f64 = (52..500).map(line_power).sum();
    assert!(in_voice_band < 350.0 * 350.0 / 1000.0, "{in_voice_band}");
    assert_eq!(sent.len(), samples(2.18));
    assert!((frequency(between(&sent, 2.01, 2.18)) - BAUD).abs() < 0.05);
    let mut without = sender(0o114, false).with(reg::TONE_OPTIONS, &[0]);
    assert_eq!(without.transmit(0.2).len(), samples(0.2));
}

#[test]
fn every_code_is_detected_in_either_polarity() {
    for (code, inverted) in every_code() {
        let baud = BAUD * [0.997, 1.0, 1.003][usize::from(code % 3)];
        let reports =
            listener(code, inverted).hear_subtones(&code_on_air(code, inverted, baud, 0.35));
        assert_eq!(results(&reports), [1], "{code:03o} {inverted}");
    }
}

#[test]
fn standard_codes_open_under_speech_at_12_db_sinad_and_close_on_the_turn_off_tone() {
    let (mut times, mut slowest) = (Vec::new(), 0.0_f64);
    for (seed, code) in (0..).zip(DCS_CODES) {
        let inverted = seed % 2 == 0;
        let sent = weak_under_speech(&sender(code, inverted).transmit(2.0), seed);
        let signal = [no_carrier(0.2, seed), sent, no_carrier(0.3, seed)].concat();
        let reports = listener(code, inverted).hear_subtones(&signal);
        assert_eq!(results(&reports), [1, 0], "{code:03o}: {reports:?}");
        assert!(reports[1].time > 2.2, "{code:03o}: {reports:?}");
        times.push(reports[0].time - 0.2);
        slowest = slowest.max(reports[1].time - 2.2);
    }
    times.sort_by(f64::total_cmp);
    let (median, most) = (times[times.len() / 2], times[times.len() - 1]);
    println!("DCS opens in {median:.3} s, at most {most:.3} s; closes in at most {slowest:.3} s");
    assert!(median < 0.35 && most < 0.8 && slowest < 0.15);
}

#[test]
fn only_the_code_and_its_inverted_twin_open() {
    for sent in DCS_CODES.into_iter().step_by(13) {
        let signal = code_on_air(sent, false, BAUD, 0.4);
        let opens = |&(code, inverted): &(u16, bool)| {
            !listener(code, inverted).hear_subtones(&signal).is_empty()
        };
        let standard = [false, true]
            .into_iter()
            .flat_map(|inverted| DCS_CODES.map(|code| (code, inverted)));
        assert!(standard.filter(opens).eq(dcs_aliases(sent)), "{sent:03o}");
    }
}

#[test]
fn the_squelch_closes_without_the_turn_off_tone_and_stays_closed_in_noise() {
    let mut listener = listener(0o023, false);
    let signal = [code_on_air(0o023, false, BAUD, 1.0), no_carrier(120.0, 5)].concat();
    let reports = listener.hear_subtones(&signal);
    assert_eq!(results(&reports), [1, 0]);
    assert!(reports[1].time < 1.5);
}

#[test]
fn every_standard_code_is_named_unasked_and_not_taken_for_a_tone() {
    for (seed, code) in (0..).zip(DCS_CODES) {
        let inverted = seed % 2 == 0;
        let mut listener = Bench::new(0);
        let sent = weak_under_speech(&sender(code, inverted).transmit(1.5), seed);
        let mut named = Vec::new();
        for part in [sent, silence(1.0)].concat().chunks(samples(0.1)) {
            listener.hear(part);
            assert_eq!(listener.read(reg::HEARD_CTCSS), 0, "{code:03o}");
            let heard = [
                listener.get(field::HEARD_DCS_HIGH),
                listener.read(reg::HEARD_DCS_LOW),
            ];
            named.extend((listener.get(field::DCS_HEARD) == 1).then(|| u16::from_be_bytes(heard)));
        }
        named.dedup();
        assert_eq!(named.len(), 1, "{code:03o}");
        assert!(dcs_aliases(named[0]).any(|alias| alias == (code, inverted)));
        assert_eq!(listener.read(reg::HEARD_DCS), 0);
    }
}
