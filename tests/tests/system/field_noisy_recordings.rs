//! Real transmitters in added noise: the chip must make no more bit errors than a slicer does.
//!
//! The slicer is in floating point, and is given each burst's time, level and offset from the clean
//! recording.

use c6k_driver::Input;
use c6k_sim::air::{Complex32, Noise, Playback, Signal, Slicer, Wave, narrow_audio, receive};
use c6k_tests::conditions::Listener;
use serde_json::Value;

const EBN0_DB: f64 = 7.0;
const TICK_HZ: f64 = 38_400.0;
const LENGTH_S: f64 = 1.9;

fn s16(bytes: &[u8]) -> Vec<f32> {
    let sample = |two: &[u8]| f32::from(i16::from_le_bytes([two[0], two[1]])) / 32768.0;
    bytes.chunks_exact(2).map(sample).collect()
}

fn play(samples: &[f32], signal: Signal, rate_hz: f64, invert: bool) -> Playback {
    let frame = |frame: &[f32]| Complex32::new(frame[0], frame.get(1).copied().unwrap_or(0.0));
    let frames: Vec<_> = samples
        .chunks_exact(signal.channels().into())
        .map(frame)
        .collect();
    Playback::new(frames.into_iter(), signal, rate_hz, invert)
}

/// The times from `start_s`, and the bits, of the bursts listed for the stretch that is played.
fn listed(name: &str, start_s: f64) -> Vec<(f64, [u8; 33])> {
    let list = c6k_reference::text(&format!("captures/{name}.bursts.jsonl"));
    let burst = |line: &str| {
        let burst: Value = serde_json::from_str(line).unwrap();
        let bits = hex::decode(burst["burst"].as_str().unwrap()).unwrap();
        (
            burst["time"].as_f64().unwrap() - start_s,
            bits.try_into().unwrap(),
        )
    };
    let bursts = list.lines().map(burst);
    bursts
        .filter(|(time_s, _)| (0.02..LENGTH_S - 0.04).contains(time_s))
        .collect()
}

fn wrong_bits(heard: &[u8; 33], sent: &[u8; 33]) -> u32 {
    heard
        .iter()
        .zip(sent)
        .map(|(a, b)| (a ^ b).count_ones())
        .sum()
}

fn assert_no_worse(name: &str, start_s: f64, recording: Playback) {
    let ticks = |seconds: f64| (seconds * TICK_HZ) as usize;
    let stretch = recording.skip(ticks(start_s)).take(ticks(LENGTH_S));
    let clean: Vec<_> = stretch.map(|wave| wave.carrier).collect();
    let listed = listed(name, start_s);
    assert!(listed.len() > 20);
    let amplitudes = listed
        .iter()
        .map(|(time_s, _)| clean[ticks(*time_s)].norm());
    let amplitude = amplitudes.sum::<f32>() / listed.len() as f32;
    let mut noise = Noise::new(EBN0_DB, 1);
    let noisy: Vec<_> = clean.iter().map(|z| noise.add_to(z / amplitude)).collect();
    let waves: Vec<Wave> = receive(noisy.clone()).collect();
    let (clean_audio, wide_audio) = (narrow_audio(&clean), waves.iter().map(|wave| wave.audio_hz));

    let errors = [
        (Input::Iq, narrow_audio(&noisy)),
        (Input::Af, wide_audio.collect()),
    ]
    .map(|(input, audio)| {
        let reports = Listener {
            input,
            monitors: true,
        }
        .hear(waves.clone());
        let (mut chip, mut slicer) = (0, 0);
        for (time_s, bits) in &listed {
            let heard = (reports.iter().filter_map(|report| report.detail))
                .find(|detail| (detail.centre_us as f64 / 1e6 - time_s).abs() < 0.001);
            chip += heard.map_or(132, |detail| wrong_bits(&detail.bits, bits));
            slicer += wrong_bits(
                &Slicer::fitted(&clean_audio, *time_s, bits).bits(&audio),
                bits,
            );
        }
        println!(
            "{name} on {input:?}: {chip} wrong bits of {}, the slicer {slicer}",
            264 * listed.len()
        );
        (chip, slicer)
    });
    assert!(
        errors.iter().all(|(chip, slicer)| chip <= slicer),
        "{errors:?}"
    );
}

#[test]
#[ignore = "needs the reference folder"]
fn a_handheld() {
    let samples = s16(&c6k_reference::bytes("captures/dmr_1_48000.raw"));
    assert_no_worse("dmr_1_48000", 1.5, play(&samples, Signal::Af, 48e3, false));
}

#[test]
#[ignore = "needs the reference folder"]
fn a_repeater() {
    let samples = s16(&c6k_reference::bytes("captures/dmr_it_8.dis"));
    assert_no_worse("dmr_it_8", 0.0, play(&samples, Signal::Af, 48e3, false));
}

#[test]
#[ignore = "needs the reference folder"]
fn a_direct_mode_call() {
    let file = c6k_reference::bytes("captures/dmr_sample.wav");
    let data = file.windows(4).position(|name| name == b"data").unwrap() + 8;
    assert_no_worse(
        "dmr_sample",
        0.0,
        play(&s16(&file[data..]), Signal::Iq, 16e3, false),
    );
}

#[test]
#[ignore = "needs the reference folder"]
fn a_control_channel() {
    let file = c6k_reference::bytes("captures/dmr_tier3_control_48k.sigmf-data");
    let sample = |four: &[u8]| f32::from_le_bytes(four.try_into().unwrap());
    let samples: Vec<_> = file.chunks_exact(4).map(sample).collect();
    assert_no_worse(
        "dmr_tier3_control_48k",
        0.0,
        play(&samples, Signal::Iq, 48e3, false),
    );
}

#[test]
#[ignore = "needs the reference folder"]
fn a_control_channel_from_an_mp3() {
    let sample = |byte: &u8| (f32::from(*byte) - 127.5) / 128.0;
    let samples: Vec<_> = c6k_reference::bytes("captures/dmr_t3_cc.iq")
        .iter()
        .map(sample)
        .collect();
    assert_no_worse("dmr_t3_cc", 0.0, play(&samples, Signal::Iq, 48e3, true));
}
