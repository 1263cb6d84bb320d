//! The signals round the chip, checked against each other and against the standard's figures.

use c6k_sim::air::{
    Complex32, Measured, Modulator, Noise, Playback, Recorder, Signal, Transmission, Wave,
    adjacent_channel_power_db, demodulate, demodulate_at, discriminate, receive,
};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const MS_VOICE: u64 = 0x7F7D_5DD5_7DFD;
const BS_DATA: u64 = 0xDFF5_7D75_DF5D;

fn random_burst(seed: u64, sync: Option<u64>) -> [u8; 33] {
    let mut bytes = [0; 33];
    StdRng::seed_from_u64(seed).fill(&mut bytes[..]);
    if let Some(word) = sync {
        bytes[13..20].copy_from_slice(&(word << 4).to_be_bytes()[1..]);
    }
    bytes
}

fn superframe() -> Vec<(f64, [u8; 33])> {
    let burst = |index| random_burst(index, (index == 0).then_some(MS_VOICE));
    (0..6)
        .map(|index| (0.03123 + 0.06 * index as f64, burst(index)))
        .collect()
}

fn modulated(change: impl Fn(Transmission) -> Transmission) -> Vec<Complex32> {
    let bursts = superframe()
        .into_iter()
        .map(|(time, bytes)| Transmission::burst(time, &bytes));
    Modulator::new(bursts.map(change))
        .chain([Complex32::ZERO; 200])
        .collect()
}

fn audio(waves: impl IntoIterator<Item = Wave>) -> Vec<f32> {
    waves.into_iter().map(|wave| wave.audio_hz).collect()
}

#[track_caller]
fn assert_superframe(found: &[Measured], deviation_hz: f64, tolerance: f64) {
    assert_eq!(found.len(), 6);
    for (burst, (centre_s, bytes)) in found.iter().zip(superframe()) {
        assert_eq!(burst.bytes, bytes);
        assert!((burst.centre_s - centre_s).abs() < 30e-6, "{burst:?}");
        assert!(
            (burst.deviation_hz / deviation_hz - 1.0).abs() < tolerance,
            "{burst:?}"
        );
    }
}

#[test]
fn the_deviation_test_pattern_peaks_at_2750_hz() {
    let hz = discriminate(Modulator::new([Transmission::burst(
        0.02 + 0.5 / 38400.0,
        &[0x5F; 33],
    )]));
    let peak = hz[600..900].iter().copied().fold(0.0, f32::max);
    assert!((peak - 2750.0).abs() < 20.0, "{peak}");
}

#[test]
fn an_ideal_transmitter_measures_as_one() {
    let carrier = modulated(|burst| burst.carrier_offset(300.0));
    let found = demodulate(&discriminate(carrier));
    assert_superframe(&found, 1944.0, 0.001);
    for burst in found {
        assert!(
            burst.fsk_error < 0.003 && (burst.offset_hz - 300.0).abs() < 3.0,
            "{burst:?}"
        );
    }
    let power_db = adjacent_channel_power_db(&modulated(|burst| burst), 38400.0);
    assert!((-66.0..-58.0).contains(&power_db), "{power_db}");
}

#[test]
fn a_faulty_transmitter_measures_as_one() {
    let wide = modulated(|burst| burst.deviation(2400.0));
    assert!(adjacent_channel_power_db(&wide, 38400.0) > -55.0);
    let mut hz = discriminate(wide);
    assert_superframe(&demodulate(&hz), 2400.0, 0.001);
    for (tick, hz) in hz.iter_mut().enumerate() {
        *hz += 2400.0 * 0.05 * 2f32.sqrt() * (tick as f32 * 0.1).sin();
    }
    assert!(
        demodulate(&hz)
            .iter()
            .all(|burst| (burst.fsk_error - 0.05).abs() < 0.004)
    );
}

#[test]
fn a_repeater_with_a_fast_clock_comes_early() {
    let slots: Vec<_> = (0..10)
        .map(|seed| ([0xA5; 3], random_burst(seed, Some(BS_DATA))))
        .collect();
    let stream = Modulator::new([Transmission::repeater(0.02, &slots)]).clock_offset(500.0);
    let found = demodulate(&audio(receive(stream)));
    assert_eq!(found.len(), slots.len());
    for (index, burst) in found.iter().enumerate() {
        assert_eq!(burst.bytes, slots[index].1);
        assert!((burst.centre_s * 1.0005 - 0.02 - 0.03 * index as f64).abs() < 5e-6);
    }
}

/// A discriminator and slicer behind a 12 kHz filter are known to give 1% at about 8.2 dB.
#[test]
fn noise_has_the_stated_density() {
    let sent: Vec<_> = (0..60)
        .map(|n| (0.02 + 0.03 * n as f64, random_burst(n, None)))
        .collect();
    let bursts = sent
        .iter()
        .map(|(time, bytes)| Transmission::burst(*time, bytes));
    let hz = audio(receive(Noise::new(8.2, 1).over(Modulator::new(bursts))).take(70_000));
    let wrong_bits = |(time, bytes): &(f64, [u8; 33])| {
        let heard = demodulate_at(&hz, *time, 132).bytes;
        heard
            .iter()
            .zip(bytes)
            .map(|(a, b)| (a ^ b).count_ones())
            .sum::<u32>()
    };
    let rate = f64::from(sent.iter().map(wrong_bits).sum::<u32>()) / (60.0 * 264.0);
    assert!((0.007..0.015).contains(&rate), "{rate}");
}

fn recorded(carrier: Vec<Complex32>, signal: Signal, rate_hz: f64) -> Vec<Complex32> {
    let mut recorder = Recorder::new(signal, rate_hz);
    let mut frames = Vec::new();
    for (audio_hz, carrier) in discriminate(carrier.clone()).into_iter().zip(carrier) {
        frames.extend(recorder.push(Wave { carrier, audio_hz }));
    }
    frames.extend(recorder.finish());
    frames
}

#[test]
fn any_file_at_any_level_plays_as_a_nominal_carrier() {
    for (signal, rate_hz, level) in [
        (Signal::Af, 48000.0, 1.0),
        (Signal::Af, 8000.0, 1e-4),
        (Signal::Af, 44100.0, 3e4),
        (Signal::Af, 48000.0, 1.6),
        (Signal::Iq, 16000.0, 1e-5),
        (Signal::Iq, 250e3, 1e3),
        (Signal::If, 1e6, 0.01),
    ] {
        let frames = recorded(modulated(|burst| burst), signal, rate_hz);
        let frames = frames.into_iter().map(move |frame| frame * level);
        let waves: Vec<Wave> = Playback::new(frames, signal, rate_hz, false).collect();
        assert!(waves.len().abs_diff(modulated(|burst| burst).len()) < 8);
        assert!(
            (0.8..1.2).contains(&waves[1200].carrier.norm()),
            "{signal:?} x {level}"
        );
        let carrier = waves.iter().map(|wave| wave.carrier);
        assert_superframe(&demodulate(&discriminate(carrier)), 1944.0, 0.15);
        assert_superframe(&demodulate(&audio(waves)), 1944.0, 0.65);
    }
}

#[test]
fn an_inverted_carrier_that_is_far_too_wide_is_turned_and_narrowed() {
    let frames = recorded(
        modulated(|burst| burst.deviation(-2.65 * 1944.0)),
        Signal::Iq,
        48e3,
    );
    let mut playback = Playback::new(frames.into_iter(), Signal::Iq, 48e3, true);
    assert_superframe(&demodulate(&audio(playback.by_ref())), 1944.0, 0.03);
    assert!(playback.is_too_wide());
}

#[test]
fn a_hard_keyed_carrier_is_recorded_with_ramps() {
    let key = |z: Complex32| {
        if z == Complex32::ZERO {
            z
        } else {
            z / z.norm()
        }
    };
    let keyed: Vec<_> = modulated(|burst| burst).into_iter().map(key).collect();
    assert!(adjacent_channel_power_db(&keyed, 38400.0) > -45.0);
    assert!(adjacent_channel_power_db(&recorded(keyed, Signal::Iq, 48e3), 48e3) < -58.0);
}
