//! Two-tone, five-tone and XTCSS.

use crate::tones::air::*;
use crate::tones::bench::{Bench, results};
use c6k_regmap::{Field, field, reg};
use std::f64::consts::TAU;

/// The manual's tones A to E, and three more of CCIR's for F, 8 and 9.
const TABLE: [f64; 8] = [
    1981.0, 1124.0, 1197.0, 1275.0, 1358.0, 1446.0, 1540.0, 2110.0,
];

/// `times` are registers A3 to A6: the gap and the first, second and long tones.
fn station(mode: Field, table: [f64; 8], times: [u8; 4], nibbles: &str) -> Bench {
    let step = |hz: f64| ((hz / 32000.0 * 65536.0) as u16).to_le_bytes();
    let coefficient = |hz: f64| {
        let [low, middle, high, _] =
            (((TAU * hz / 32000.0).cos() * 8_388_608.0) as u32).to_le_bytes();
        [low, middle, high]
    };
    Bench::new(mode.mask())
        .with(reg::TONE_DEVIATION, &[0x39])
        .with(reg::TONE_GAP, &times)
        .with(reg::TONE_THRESHOLD, &[0x0A])
        .with(reg::TONE_WINDOW_LOW, &[0x80, 0x0C])
        .with(reg::TONE_STEPS, &table.map(step).concat())
        .with(reg::TONE_COEFFICIENTS, &table.map(coefficient).concat())
        .with_nibbles(&format!("0{nibbles}"))
}

/// Checks tones of 1.8 kHz deviation, given as frequency, start and end, with nothing between them.
fn assert_tones(sent: &[f64], tones: &[(f64, f64, f64)]) {
    let mut quiet_from = 0.0;
    for &(hz, start, end) in tones {
        if start > quiet_from {
            assert!(between(sent, quiet_from, start).iter().all(|hz| *hz == 0.0));
        }
        assert!(
            (frequency(between(sent, start + 0.003, end)) - hz).abs() < 1.0,
            "{hz}"
        );
        for edge in [start + 0.002, end - 0.01] {
            assert!((component(between(sent, edge, edge + 0.01), hz).0 - 1800.0).abs() < 20.0);
        }
        quiet_from = end + 0.002;
    }
    assert!(sent[samples(quiet_from)..].iter().all(|hz| *hz == 0.0));
}

#[test]
fn two_tones_and_a_long_one_keep_their_times() {
    let sent = |nibbles| station(field::TWO_TONE_ON, TABLE, [1, 2, 3, 7], nibbles).transmit(1.0);
    assert_tones(&sent("AB"), &[(1981.0, 0.0, 0.2), (1124.0, 0.3, 0.6)]);
    assert_tones(&sent("D"), &[(1275.0, 0.0, 0.7)]);
}

#[test]
fn five_tones_keep_their_times_and_a_nibble_with_no_tone_is_a_rest() {
    let sent = station(field::FIVE_TONE_ON, TABLE, [1, 2, 9, 9], "EC09F").transmit(1.6);
    assert_tones(
        &sent,
        &[
            (1358.0, 0.0, 0.2),
            (1197.0, 0.3, 0.5),
            (2110.0, 0.9, 1.1),
            (1446.0, 1.2, 1.4),
        ],
    );
}

#[test]
fn every_two_tone_call_is_decoded_at_12_db_sinad() {
    for first in 0xA..=0xD {
        for second in [0, 0xA, 0xB, 0xC, 0xD] {
            let call = first << 4 | second;
            let station = || {
                station(
                    field::TWO_TONE_ON,
                    TABLE,
                    [5, 5, 5, 10],
                    &format!("{call:X}"),
                )
            };
            let heard = station().hear(&weak(&station().transmit(2.5), call.into()));
            assert_eq!(
                results(&heard),
                [if second == 0 { first << 8 } else { call }]
            );
        }
    }
}

#[test]
fn paging_tones_that_are_low_and_close_are_told_apart() {
    let table = [349.0, 368.5, 389.0, 410.8, 433.7, 457.9, 2468.2, 2932.0];
    for call in [0xAB, 0xCB, 0xEF, 0x98] {
        let station = || {
            station(
                field::TWO_TONE_ON,
                table,
                [0, 10, 30, 10],
                &format!("{call:X}"),
            )
        };
        assert_eq!(results(&station().hear(&station().transmit(4.2))), [call]);
    }
}

#[test]
fn tones_across_the_voice_band_may_be_8_hz_off_but_not_20() {
    let table = [300.0, 500.0, 900.0, 1500.0, 2000.0, 2500.0, 3000.0, 3400.0];
    for (hz, nibble) in table.into_iter().zip([0xA, 0xB, 0xC, 0xD, 0xE, 0xF, 8, 9]) {
        for error in [-20.0, -8.0, 8.0, 20.0_f64] {
            let mut listener = station(field::TWO_TONE_ON, table, [1, 1, 1, 3], "");
            let heard = results(&listener.hear(&tone(hz + error, 1800.0, 0.3)));
            let expected = Vec::from_iter((error.abs() < 10.0).then_some(nibble << 8));
            assert_eq!(heard, expected, "{hz} {error:+}");
        }
    }
}

#[test]
fn two_tones_too_short_or_too_far_apart_are_no_call() {
    let heard = |first, gap, second| {
        let parts = [
            tone(1981.0, 1800.0, first),
            silence(gap),
            tone(1124.0, 1800.0, second),
            silence(0.2),
        ];
        results(&station(field::TWO_TONE_ON, TABLE, [5, 5, 5, 10], "").hear(&parts.concat()))
    };
    assert_eq!(heard(0.5, 0.5, 0.5), [0xAB]);
    assert_eq!(heard(0.15, 0.5, 0.5), [0; 0]);
    assert_eq!(heard(0.5, 0.5, 0.15), [0; 0]);
    assert_eq!(heard(0.5, 0.8, 0.5), [0; 0]);
}

#[test]
fn five_tone_calls_are_decoded_at_12_db_sinad_with_and_without_gaps() {
    for times @ [gap, length, ..] in [[5, 5, 0, 0], [0, 1, 0, 0], [1, 1, 0, 0], [0, 3, 0, 0]] {
        for (seed, call) in (0..).zip([0xABCDE, 0xEDCBA, 0x98FAB, 0xBBCDD, 0xCAAAC]) {
            let station = || station(field::FIVE_TONE_ON, TABLE, times, &format!("{call:X}"));
            let sent = station().transmit(0.5 * f64::from(gap + length) + 0.3);
            let signal = weak(&[silence(0.008 * seed as f64), sent].concat(), seed);
            assert_eq!(
                results(&station().hear(&signal)),
                [call],
                "{call:X} {times:?}"
            );
        }
    }
}

#[test]
fn four_tones_are_forgotten_and_foreign_tones_and_speech_are_no_call() {
    let station = |table, nibbles| station(field::FIVE_TONE_ON, table, [0, 1, 0, 0], nibbles);
    let signal = [
        station(TABLE, "ABCD0").transmit(0.8),
        station(TABLE.map(|hz| hz * 1.03), "ABCDE").transmit(0.8),
        station(TABLE, "EDCBA").transmit(0.8),
        speech(EMPHASISED, 4500.0),
    ];
    assert_eq!(
        results(&station(TABLE, "").hear(&signal.concat())),
        [0xEDCBA]
    );
}

fn xtcss_message(address: u8, kind: u8, options: u8) -> Vec<f64> {
    Bench::new(field::XTCSS_ON.mask())
        .with(reg::TONE_DEVIATION, &[0x5F])
        .with(reg::TONE_OPTIONS, &[options])
        .with(reg::TX_TONES, &[0, address, kind])
        .transmit(1.0)
}

fn xtcss_results(address: u8, signal: &[f64]) -> Vec<u32> {
    let mut listener = Bench::new(field::XTCSS_ON.mask()).with(reg::RX_TONE, &[address]);
    results(&listener.hear(&[signal, &silence(0.05)].concat()))
}

#[test]
fn xtcss_calls_one_station_or_all_and_closes() {
    for length in 0..4 {
        let sent = xtcss_message(0x42, 0x99, length << 6 | 1);
        let closing = 5.0 * (0.08 + 0.02 * f64::from(length)) + 0.002;
        assert!(sent.len().abs_diff(samples(1.0 + closing)) <= 1);
        assert_eq!(
            xtcss_results(0x42, &weak(&sent, length.into())),
            [0x299, 0x099]
        );
        assert_eq!(xtcss_results(0x43, &sent), [0; 0]);
    }
    assert_eq!(xtcss_results(0x42, &xtcss_message(0xFF, 0x07, 0)), [0x107]);
}

#[test]
fn xtcss_is_five_dtmf_symbols_and_a_wrong_check_is_refused() {
    let dialled = |nibbles| {
        Bench::new(field::DTMF_ON.mask())
            .with(reg::TONE_DEVIATION, &[0x39])
            .with(reg::TONE_GAP, &[20, 20])
            .with(reg::DTMF_CONTROL, &[5])
            .with_nibbles(nibbles)
            .transmit(0.5)
    };
    assert_eq!(xtcss_results(0x12, &dialled("E1234")), [0x234]);
    assert_eq!(xtcss_results(0x12, &dialled("E1235")), [0; 0]);
}
