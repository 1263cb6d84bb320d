//! Discriminator output in hertz, made and measured in floating point.

use rand::prelude::*;
use std::f64::consts::{SQRT_2, TAU};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

pub const RATE: f64 = 8000.0;
/// White noise that leaves a 25 kHz channel's test tone, 3 kHz of deviation, 12 dB above what
/// falls in the voice band. That is harsher below 300 Hz than a discriminator's rising noise.
const NOISE_AT_12_DB_SINAD: f64 = 3000.0 / SQRT_2 / 3.85 * 1.217;

pub fn samples(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

pub fn silence(seconds: f64) -> Vec<f64> {
    vec![0.0; samples(seconds)]
}

pub fn tone(hz: f64, deviation: f64, seconds: f64) -> Vec<f64> {
    let at = |index| deviation * (TAU * hz * index as f64 / RATE).sin();
    (0..samples(seconds)).map(at).collect()
}

/// As long as the first.
pub fn mix(first: &[f64], second: &[f64]) -> Vec<f64> {
    let second = second.iter().chain(std::iter::repeat(&0.0));
    first.iter().zip(second).map(|(a, b)| a + b).collect()
}

pub fn with_noise(signal: &[f64], rms: f64, seed: u64) -> Vec<f64> {
    let mut random = StdRng::seed_from_u64(seed);
    let mut gaussian = || {
        let [length, angle] = random.random::<[f64; 2]>();
        (-2.0 * (1.0 - length).ln()).sqrt() * (TAU * angle).cos()
    };
    signal.iter().map(|hz| hz + rms * gaussian()).collect()
}

/// With noise for 12 dB SINAD, on a carrier that is up to 500 Hz off.
pub fn weak(signal: &[f64], seed: u64) -> Vec<f64> {
    let offset = StdRng::seed_from_u64(!seed).random_range(-500.0..500.0);
    let noisy = with_noise(signal, NOISE_AT_12_DB_SINAD, seed);
    noisy.iter().map(|hz| hz + offset).collect()
}

/// The same, under speech.
pub fn weak_under_speech(signal: &[f64], seed: u64) -> Vec<f64> {
    let start = StdRng::seed_from_u64(seed).random_range(0..SPEECH.len() - signal.len());
    weak(&mix(signal, &SPEECH[start..]), seed)
}

/// What a squelch hears with no carrier.
pub fn no_carrier(seconds: f64, seed: u64) -> Vec<f64> {
    with_noise(&silence(seconds), 2500.0, seed)
}

/// The amplitude and phase, in degrees from a sine's, of one frequency.
pub fn component(signal: &[f64], hz: f64) -> (f64, f64) {
    let (mut sine, mut cosine) = (0.0, 0.0);
    for (index, value) in signal.iter().enumerate() {
        let window = 1.0 - (TAU * index as f64 / signal.len() as f64).cos();
        let (s, c) = (TAU * hz * index as f64 / RATE).sin_cos();
        sine += window * value * s;
        cosine += window * value * c;
    }
    let amplitude = 2.0 * sine.hypot(cosine) / signal.len() as f64;
    (amplitude, cosine.atan2(sine).to_degrees())
}

/// Of a lone tone, from its rising zero crossings.
pub fn frequency(signal: &[f64]) -> f64 {
    let rising = |(index, pair): (usize, &[f64])| {
        (pair[0] < 0.0 && pair[1] >= 0.0).then(|| index as f64 + pair[0] / (pair[0] - pair[1]))
    };
    let times: Vec<f64> = signal.windows(2).enumerate().filter_map(rising).collect();
    (times.len() - 1) as f64 * RATE / (times[times.len() - 1] - times[0])
}

pub fn between(signal: &[f64], start: f64, end: f64) -> &[f64] {
    &signal[samples(start)..samples(end)]
}

const TEXT: &str = "Control, this is unit four on the north road, about two miles past the old \
    farm. We are all far apart now, and the water is rising fast. Ah, are you calling me? Please \
    ask Martha to bring a large car, warm clothes and eighty metres of rope. Roger, over and out.";

/// Over a minute in five voices, peaking at `peak` hertz, after sox's `effects`.
pub fn speech(effects: &str, peak: f64) -> Vec<f64> {
    let say = |voice: &str| {
        let mut speaker = Command::new("espeak-ng")
            .args(["--stdout", "-v", voice, TEXT])
            .stdout(Stdio::piped())
            .spawn()
            .expect("espeak-ng is installed by `make setup`");
        let converted = Command::new("sox")
            .args("-R -V1 -v 0.5 -t wav - -L -t s16 - rate 8000".split(' '))
            .args(effects.split_whitespace())
            .stdin(speaker.stdout.take().unwrap())
            .output()
            .expect("sox is installed by `make setup`");
        assert!(speaker.wait().unwrap().success() && converted.status.success());
        let level = |bytes: &[u8]| f64::from(i16::from_le_bytes([bytes[0], bytes[1]]));
        let levels: Vec<f64> = converted.stdout.chunks(2).map(level).collect();
        let gain = peak / levels.iter().fold(0.0, |most, x| x.abs().max(most));
        levels.into_iter().map(move |level| level * gain)
    };
    let voices = ["en", "en-us+f2", "en+m3", "en+f4", "en-us+f5"];
    let speech: Vec<f64> = voices.into_iter().flat_map(say).collect();
    assert!(speech.len() > samples(60.0));
    speech
}

/// sox's effects for a transmitter's band-pass, without and with emphasis.
pub const BAND_PASS: &str = "sinc -t 100 300-3000";
pub const EMPHASISED: &str = "sinc -t 100 300-3000 highpass -1 3000";

/// Driven hard into the limiter, and without emphasis, which leaves the most near the subtones.
static SPEECH: LazyLock<Vec<f64>> =
    LazyLock::new(|| speech(&format!("{BAND_PASS} vol 12 vol 0.5 {BAND_PASS}"), 4500.0));
