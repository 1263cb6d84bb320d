//! Frequency responses, measured with all the frequencies at once.

use super::{NOMINAL, Sine, Width, carrier, decibels};
use crate::firmware::Mcu;
use c6k_sim::air::{Radio, receive};
use c6k_sim::board::AUDIO_HZ;
use std::f64::consts::{PI, TAU};

/// Frequencies are multiples of 10 Hz, so that each has whole cycles in this.
const SPAN_MS: u64 = 200;
/// The band-pass filter's edge rings for this long.
const SETTLING_MS: u64 = 120;

/// Sines whose phases keep their sum's peaks low, and whose power is a ninth of nominal speech's.
#[derive(Clone)]
struct Chord(Vec<f64>);

impl Chord {
    /// Each sine's amplitude, where nominal speech is 1.
    fn share(&self) -> f64 {
        1.0 / 3.0 / (self.0.len() as f64).sqrt()
    }

    fn at(&self, seconds: f64) -> f64 {
        let phase = |n: usize| PI * (n * n) as f64 / self.0.len() as f64;
        let sines = self.0.iter().enumerate();
        self.share()
            * sines
                .map(|(n, hz)| (TAU * hz * seconds + phase(n)).sin())
                .sum::<f64>()
    }

    fn gains_db(&self, nominal: f64, find: impl Fn(f64) -> Sine) -> Vec<(f64, f64)> {
        let gain = |&hz: &f64| (hz, decibels(find(hz).amplitude / self.share() / nominal));
        self.0.iter().map(gain).collect()
    }
}

/// Each frequency with its gain in dB from the microphone to the deviation, where 0 is nominal.
pub fn transmit_response(width: Width, processing: u8, frequencies: &[f64]) -> Vec<(f64, f64)> {
    let chord = Chord(frequencies.to_vec());
    let spoken = chord.clone();
    let sample =
        move |n: u32| (NOMINAL * spoken.at(f64::from(n) / f64::from(AUDIO_HZ))).round() as i16;
    let mut mcu = Mcu::fm(
        Radio::default().speaking((0..).map(sample)),
        width,
        processing,
    );
    mcu.key_fm(true);
    let sent = mcu.deviation(SETTLING_MS, SPAN_MS);
    chord.gains_db(width.nominal_hz(), |hz| Sine::in_deviation(&sent, hz))
}

/// The same from a carrier on the IQ input to the speaker.
pub fn receive_response(width: Width, processing: u8, frequencies: &[f64]) -> Vec<(f64, f64)> {
    let chord = Chord(frequencies.to_vec());
    let sent = chord.clone();
    let signal = receive(carrier(move |seconds| {
        width.nominal_hz() * sent.at(seconds)
    }));
    let mut mcu = Mcu::fm(Radio::default().hearing(signal), width, processing);
    let played = mcu.played(SETTLING_MS, SPAN_MS);
    chord.gains_db(NOMINAL, |hz| Sine::in_audio(&played, hz))
}
