//! CTCSS.

use crate::tones::air::*;
use crate::tones::bench::{Bench, Routine, results};
use c6k_regmap::tone::CTCSS_DECIHERTZ;
use c6k_regmap::{field, reg};

const CTCSS: u8 = field::CTCSS_ON.mask();

/// Each index and its frequency.
pub fn tones() -> impl Iterator<Item = (u8, f64)> {
    (1..).zip(CTCSS_DECIHERTZ.map(|tone| f64::from(tone) / 10.0))
}

fn sender(index: u8) -> Bench {
    Bench::new(CTCSS)
        .with(reg::TONE_DEVIATION, &[0x0D])
        .with(reg::TX_TONES, &[index])
}

fn listener(index: u8) -> Bench {
    Bench::new(CTCSS).with(reg::RX_TONE, &[index])
}

#[test]
fn every_tone_is_sent_on_frequency_and_pure() {
    let mut worst: f64 = 0.0;
    for (index, hz) in tones() {
        let sent = sender(index).transmit(1.0);
        let sent = between(&sent, 0.0, 1.0);
        worst = worst.max((frequency(sent) / hz - 1.0).abs());
        assert!((component(sent, hz).0 - 350.0).abs() < 5.0, "{hz}");
        for harmonic in [2.0, 3.0, 5.0] {
            assert!(component(sent, harmonic * hz).0 < 1.0, "{hz}");
        }
    }
    println!("CTCSS frequency error: at most {:.3}%", 100.0 * worst);
    assert!(worst < 0.001);
}

#[test]
fn an_index_with_no_tone_sends_nothing_and_never_opens() {
    for index in [0, 52, 255] {
        assert!(sender(index).transmit(0.1).iter().all(|hz| *hz == 0.0));
        let offset_carrier = mix(&tone(67.0, 350.0, 1.0), &[900.0; 8000]);
        assert_eq!(listener(index).hear_subtones(&offset_carrier), []);
    }
}

#[test]
fn the_tail_is_shifted_and_lasts_155_ms() {
    assert_eq!(
        sender(12).with(reg::TONE_OPTIONS, &[0]).transmit(0.5).len(),
        samples(0.5)
    );
    for (option, shift) in [(0x10, 240.0), (0x20, 180.0), (0x30, 120.0)] {
        let sent = sender(12).with(reg::TONE_OPTIONS, &[option]).transmit(0.5);
        assert_eq!(sent.len(), samples(0.655));
        let phase = |start| component(between(&sent, start, start + 0.1), 100.0).1;
        let measured = (phase(0.5) - phase(0.4)).rem_euclid(360.0);
        assert!((measured - shift).abs() < 3.0, "{measured}");
    }
}

#[test]
fn no_tail_follows_a_tone_that_was_not_sent_or_is_switched_off() {
    let mut late = sender(8).with(reg::SIGNALLING, &[0]);
    late.call(Routine::Start);
    late.send(0.1);
    late.write(reg::SIGNALLING, &[CTCSS]);
    late.send(0.0005);
    late.call(Routine::End);
    assert!(!late.flag("tones_hold_carrier"));

    let mut cut = sender(8);
    cut.call(Routine::Start);
    cut.send(0.1);
    cut.call(Routine::End);
    assert!(cut.flag("tones_hold_carrier"));
    cut.write(reg::SIGNALLING, &[0]);
    cut.send(0.001);
    assert!(!cut.flag("tones_hold_carrier"));
}

#[test]
fn every_tone_opens_within_400_ms_under_speech_at_12_db_sinad_and_stays_open() {
    let mut times = Vec::new();
    for (index, hz) in tones() {
        for (trial, error) in (0..).zip([0.997, 1.0, 1.0, 1.003]) {
            let seed = u64::from(index) * 4 + trial;
            let mut listener = listener(index);
            assert_eq!(listener.hear_subtones(&no_carrier(0.3, seed)), []);
            let signal = weak_under_speech(&tone(hz * error, 350.0, 1.5), seed);
            let reports = listener.hear_subtones(&signal);
            assert_eq!(results(&reports), [1], "{hz} x {error}: {reports:?}");
            assert!(listener.flag("tone_squelch_open"));
            times.push(reports[0].time);
        }
    }
    times.sort_by(f64::total_cmp);
    let (median, most) = (times[times.len() / 2], times[times.len() - 1]);
    println!("CTCSS opens in {median:.3} s, at most {most:.3} s");
    assert!(most < 0.4);
}

#[test]
fn no_neighbour_opens_however_strong_or_mistuned() {
    for (index, hz) in tones() {
        let others = || tones().map(|(_, other)| other);
        let below = others().filter(|other| *other < hz).reduce(f64::max);
        let above = others().filter(|other| *other > hz).reduce(f64::min);
        let nearest = [below.map(|hz| hz * 1.003), above.map(|hz| hz * 0.997)];
        for other in nearest.into_iter().flatten() {
            let faint = weak_under_speech(&tone(other, 350.0, 2.0), other.to_bits());
            for signal in [faint, tone(other, 1200.0, 0.7)] {
                let mut listener = listener(index);
                assert_eq!(listener.hear_subtones(&signal), [], "{other} opens {hz}");
                assert!(!listener.flag("tone_squelch_open"));
            }
        }
    }
}

#[test]
fn no_other_tone_opens_by_its_harmonics_or_aliases() {
    for (sent, hz) in tones() {
        let signal = tone(hz, 1000.0, 0.4);
        for (index, _) in tones() {
            let opened = !listener(index).hear_subtones(&signal).is_empty();
            assert_eq!(opened, index == sent, "{hz} and index {index}");
        }
    }
}

#[test]
fn the_tail_closes_the_squelch_before_the_carrier_drops() {
    let mut slowest: f64 = 0.0;
    for (index, hz) in tones() {
        for option in [0x10, 0x20, 0x30] {
            let sent = sender(index)
                .with(reg::TONE_OPTIONS, &[option])
                .transmit(0.6);
            let signal = [weak(&sent, index.into()), no_carrier(0.3, index.into())].concat();
            let reports = listener(index).hear_subtones(&signal);
            assert_eq!(results(&reports), [1, 0], "{hz}");
            assert!(reports[1].time > 0.6);
            slowest = slowest.max(reports[1].time - 0.6);
        }
    }
    println!("a CTCSS tail closes in at most {slowest:.3} s");
    assert!(slowest < 0.12);
}

#[test]
fn losing_the_tone_closes_the_squelch() {
    for after in [silence(0.3), no_carrier(0.3, 1), tone(69.3, 350.0, 0.3)] {
        let mut listener = listener(1);
        assert_eq!(
            results(&listener.hear_subtones(&tone(67.0, 350.0, 1.0))),
            [1]
        );
        assert_eq!(results(&listener.hear_subtones(&after)), [0]);
    }
}

#[test]
fn noise_and_speech_neither_open_nor_are_named() {
    let signal = [
        no_carrier(60.0, 2),
        weak_under_speech(&silence(30.0), 3),
        speech(BAND_PASS, 4500.0),
    ]
    .concat();
    for index in [1, 51] {
        let mut listener = listener(index);
        for part in signal.chunks(samples(0.2)) {
            assert_eq!(listener.hear(part), []);
            assert_eq!(
                (
                    listener.read(reg::HEARD_CTCSS),
                    listener.read(reg::HEARD_DCS)
                ),
                (0, 0)
            );
        }
    }
}

#[test]
fn threshold_and_window_registers_act() {
    let opens = |mut listener: Bench, deviation| {
        let reports = listener.hear_subtones(&tone(88.5, deviation, 1.0));
        reports.first().map(|report| report.time)
    };
    assert!(opens(listener(8), 90.0).is_some());
    assert!(opens(listener(8), 50.0).is_none());
    assert!(opens(listener(8).with(reg::TONE_THRESHOLD, &[0x50]), 350.0).is_some());
    assert!(opens(listener(8).with(reg::TONE_THRESHOLD, &[0x60]), 350.0).is_none());
    let longer = opens(listener(8).with(reg::TONE_WINDOW_LOW, &[0xA0, 0x0F]), 350.0);
    let extra = longer.unwrap() - opens(listener(8), 350.0).unwrap();
    assert!((extra - 0.125).abs() < 0.002, "{extra}");
}

#[test]
fn choosing_another_tone_withdraws_the_result() {
    let mut listener = listener(8);
    listener.hear_subtones(&tone(88.5, 350.0, 0.5));
    assert_eq!(listener.get(field::SUBTONE_PRESENT), 1);
    listener.write(reg::RX_TONE, &[9]);
    listener.hear_subtones(&silence(0.001));
    assert_eq!(listener.get(field::SUBTONE_PRESENT), 0);
}

#[test]
fn every_tone_is_named_unasked_and_no_other() {
    for (index, hz) in tones() {
        let mut listener = Bench::new(0);
        listener.hear(&no_carrier(f64::from(index) * 0.005, 0));
        let signal = weak_under_speech(&sender(index).transmit(1.5), index.into());
        let signal = [signal, no_carrier(0.6, 0)].concat();
        for (tenth, part) in (1..).zip(signal.chunks(samples(0.1))) {
            listener.hear(part);
            let named = listener.read(reg::HEARD_CTCSS);
            assert!(
                named == index || named == 0 && !(8..=15).contains(&tenth),
                "{hz}: {named} at {tenth}"
            );
            assert_eq!(listener.read(reg::HEARD_DCS), 0, "{hz}");
        }
        assert_eq!(listener.read(reg::HEARD_CTCSS), 0);
    }
}
