//! OpenGD77's handlers on recordings of real radios.

use std::ops::Range;

use c6k_dmr::{FullLc, Slot, Voice, layout};
use c6k_sim::air::{Complex32, Playback, Radio, Signal};
use c6k_tests::firmware::OpenGd77;
use serde_json::Value;

const RATE_HZ: f64 = 48_000.0;

/// A radio that has heard these seconds of a file of discriminator audio.
fn after_hearing(name: &str, seconds: &Range<f64>, colour_code: u8) -> OpenGd77 {
    let bytes = c6k_reference::bytes(&format!("captures/{name}"));
    let samples = bytes.as_chunks().0[(seconds.start * RATE_HZ) as usize..].iter();
    let audio: Vec<_> = samples
        .map(|&pair| Complex32::from(f32::from(i16::from_le_bytes(pair)) / 32768.0))
        .collect();
    let signal = Playback::new(audio.into_iter(), Signal::Af, RATE_HZ, false);
    let mut radio = OpenGd77::new(Radio::default().hearing(signal));
    radio.slot = Slot::Two;
    radio.set_colour_code(colour_code);
    radio.run_until(((seconds.end - seconds.start) * 1e6) as u64);
    radio
}

/// The voice that the reference demodulator found in bursts reported within these seconds.
fn listed_voice(name: &str, seconds: &Range<f64>) -> Vec<Voice> {
    let text = c6k_reference::text(&format!("captures/{name}"));
    let lines = text
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines
        .filter(|line| {
            line["data_type"].is_null()
                && seconds.contains(&(line["time"].as_f64().unwrap() + 0.018))
        })
        .map(|line| {
            layout::voice(
                &hex::decode(line["burst"].as_str().unwrap())
                    .unwrap()
                    .try_into()
                    .unwrap(),
            )
        })
        .collect()
}

#[test]
#[ignore = "needs the reference folder"]
fn a_handheld_call_is_played_whole() {
    let seconds = 22.6..25.3;
    let radio = after_hearing("dmr_1_48000.raw", &seconds, 0);
    assert_eq!(radio.played.len(), 36);
    assert_eq!(
        radio.played,
        listed_voice("dmr_1_48000.bursts.jsonl", &seconds)
    );
    assert_eq!(radio.lcs, [FullLc::group_call(1, 1)]);
    assert!(radio.is_idle());
}

#[test]
#[ignore = "needs the reference folder"]
fn a_repeater_call_is_joined_late_and_played() {
    // It starts before a CACH, so that the first burst has a TC too.
    let seconds = 4.99..7.5;
    let radio = after_hearing("dmr_it_8.dis", &seconds, 4);
    let listed = listed_voice("dmr_it_8.bursts.jsonl", &seconds);
    assert!(
        radio.played.len() + 6 >= listed.len(),
        "it joins within a superframe"
    );
    // Voice bits have no check, so two demodulators may differ in a few.
    for (played, listed) in radio.played.iter().rev().zip(listed.iter().rev()) {
        let differences: u32 = played
            .iter()
            .zip(listed)
            .map(|(a, b)| (a ^ b).count_ones())
            .sum();
        assert!(differences <= 2, "{played:02X?} for {listed:02X?}");
    }
    assert!(radio.lcs.contains(&FullLc::group_call(19535, 2222223)));
    assert!(
        radio
            .slots
            .windows(2)
            .all(|pair| (pair[0].1 ^ pair[1].1) & 0x04 != 0),
        "TC alternates"
    );
}
