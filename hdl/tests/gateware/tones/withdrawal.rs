//! A tone stops, and the voice returns, as soon as register A1 no longer picks it.

use crate::tones::air::samples;
use crate::tones::bench::{Bench, Routine};
use c6k_regmap::{Field, field, reg};

/// From the kind that wins to the one that yields.
const IN_BAND: [Field; 4] = [
    field::FIVE_TONE_ON,
    field::TWO_TONE_ON,
    field::DTMF_ON,
    field::XTCSS_ON,
];
const SUBTONES: [Field; 2] = [field::CTCSS_ON, field::DCS_ON];
/// A tone falls in 2 ms.
const FALL_S: f64 = 0.003;

/// In the middle of a long tone, with every tail switched on.
fn sending(kind: Field) -> Bench {
    let mut bench = Bench::new(kind.mask())
        .with(reg::TONE_DEVIATION, &[0x10])
        .with(reg::TONE_OPTIONS, &[0xD3, 0x00, 0xFF, 0xFF, 0xFF])
        .with(reg::DTMF_CONTROL, &[6])
        .with_nibbles("AABBCCDDEE000008");
    bench.call(Routine::Start);
    bench.send(0.06);
    assert!(!is_silent(&mut bench), "{} sends", kind.name);
    bench
}

fn is_silent(bench: &mut Bench) -> bool {
    bench.send(0.01).iter().all(|hz| *hz == 0.0)
}

#[track_caller]
fn assert_over(bench: &mut Bench, case: &str) {
    bench.send(FALL_S);
    assert!(!bench.flag("tones_mute_voice"), "{case}");
    assert!(!bench.flag("tones_hold_carrier"), "{case}");
    assert!((0..10).all(|_| is_silent(bench)), "{case}");
}

#[test]
fn every_kind_stops_with_the_key_still_down_and_has_no_tail() {
    for kind in IN_BAND.into_iter().chain(SUBTONES) {
        let mut bench = sending(kind).with(reg::SIGNALLING, &[0]);
        assert_over(&mut bench, kind.name);
        bench.call(Routine::End);
        assert_over(&mut bench, kind.name);
    }
}

#[test]
fn a_list_falls_as_gently_as_at_its_end() {
    let mut bench = sending(field::DTMF_ON).with(reg::SIGNALLING, &[0]);
    let sent = bench.send(FALL_S);
    let last = sent.iter().rposition(|hz| *hz != 0.0).unwrap();
    assert!((samples(0.0015)..=samples(0.0025)).contains(&last));
}

#[test]
fn a_list_stops_for_another_kind_and_waits_for_the_key_to_start_again() {
    for (rank, kind) in IN_BAND.into_iter().enumerate() {
        for (other_rank, other) in IN_BAND.into_iter().enumerate().filter(|it| it.0 != rank) {
            let case = format!("{}, then {}", kind.name, other.name);
            let mut bench = sending(kind).with(reg::SIGNALLING, &[other.mask()]);
            assert_over(&mut bench, &case);
            bench.write(reg::SIGNALLING, &[kind.mask()]);
            assert_over(&mut bench, &case);

            let mut bench = sending(kind).with(reg::SIGNALLING, &[kind.mask() | other.mask()]);
            bench.send(FALL_S);
            assert_eq!(is_silent(&mut bench), other_rank < rank, "{case} too");
        }
    }
}

#[test]
fn a_tail_or_an_end_message_stops_too() {
    for (kind, next) in [
        (field::CTCSS_ON, 0),
        (field::CTCSS_ON, field::DCS_ON.mask()),
        (field::DCS_ON, 0),
        (field::DCS_ON, field::CTCSS_ON.mask()),
        (field::XTCSS_ON, 0),
    ] {
        let mut bench = sending(kind);
        bench.call(Routine::End);
        bench.send(0.05);
        assert!(!is_silent(&mut bench) && bench.flag("tones_hold_carrier"));
        bench.write(reg::SIGNALLING, &[next]);
        assert_over(&mut bench, &format!("{}, then {next:02X}", kind.name));
    }
}
