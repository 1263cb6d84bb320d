//! A test set for FM: signals to give the chip, and measurements of what it makes of them.

mod reference;
mod response;
mod sine;

pub use reference::reference_sinad_db;
pub use response::{receive_response, transmit_response};
pub use sine::{Sine, decibels};

use crate::firmware::Mcu;
use c6k_regmap::{field, reg};
use c6k_sim::air::{Complex32, Noise, Radio, receive};
use c6k_sim::board::{AUDIO_HZ, TICK_HZ};
use std::f64::consts::TAU;
use std::ops::Range;

/// The amplitude of nominal speech, at the microphone and at the speaker.
pub const NOMINAL: f64 = 8192.0;
/// Register 34: the band-pass filter.
pub const BAND_PASS: u8 = field::FM_BAND_PASS.mask();
/// Register 34: the compander.
pub const COMPANDER: u8 = field::FM_COMPANDER.mask();
/// Register 34: emphasis.
pub const EMPHASIS: u8 = field::FM_EMPHASIS.mask();
/// Register 34: what voice channels use.
pub const VOICE: u8 = BAND_PASS | EMPHASIS;
/// Long enough for another program to be loaded.
pub const MODE_CHANGE_MS: u64 = 12;

/// A channel spacing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// 12.5 kHz.
    Narrow,
    /// 25 kHz.
    Wide,
}

impl Width {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Narrow, Self::Wide];

    /// The most deviation that the channel allows.
    pub fn most_hz(self) -> f64 {
        self.pick(2500.0, 5000.0)
    }

    /// That of nominal speech.
    pub fn nominal_hz(self) -> f64 {
        0.6 * self.most_hz()
    }

    /// The top of its voice band.
    pub fn voice_hz(self) -> f64 {
        self.pick(2550.0, 3000.0)
    }

    /// One of two values.
    pub fn pick<T>(self, narrow: T, wide: T) -> T {
        if self == Self::Wide { wide } else { narrow }
    }
}

/// A sine at the audio rate.
pub fn tone(hz: f64, amplitude: f64) -> impl Iterator<Item = i16> + Send {
    let step = TAU * hz / f64::from(AUDIO_HZ);
    (0u32..).map(move |n| (amplitude * (step * f64::from(n)).sin()).round() as i16)
}

/// A carrier whose deviation in hertz is this function of the time in seconds.
pub fn carrier(deviation: impl Fn(f64) -> f64 + Send) -> impl Iterator<Item = Complex32> + Send {
    let tick_s = 1.0 / f64::from(TICK_HZ);
    (0u32..).scan(0.0, move |phase: &mut f64, n| {
        *phase = (*phase + TAU * tick_s * deviation(f64::from(n) * tick_s)) % TAU;
        Some(Complex32::cis(*phase as f32))
    })
}

/// A carrier that carries 1 kHz.
pub fn test_carrier(deviation_hz: f64) -> impl Iterator<Item = Complex32> + Send {
    carrier(move |s| deviation_hz * (TAU * 1000.0 * s).sin())
}

/// The SINAD of nominal speech on the IQ input, with a carrier-to-noise ratio taken in 9.6 kHz.
pub fn sinad_db(width: Width, carrier_to_noise_db: f64, span_ms: u64) -> f64 {
    let signal = noisy_carrier(width, carrier_to_noise_db);
    let mut mcu = Mcu::fm(Radio::default().hearing(receive(signal)), width, VOICE);
    Sine::in_audio(&mcu.played(NOISE_SETTLING_MS, span_ms), 1000.0).sinad_db
}

const NOISE_SETTLING_MS: u64 = 50;

fn noisy_carrier(width: Width, carrier_to_noise_db: f64) -> impl Iterator<Item = Complex32> {
    Noise::new(carrier_to_noise_db, 1).over(test_carrier(width.nominal_hz()))
}

impl Mcu {
    /// A chip that has started to receive FM, on baseband IQ both ways, with no tones.
    pub fn fm(radio: Radio, width: Width, processing: u8) -> Self {
        let mut mcu = Self::new(radio);
        mcu.set_up_fm(width, processing);
        mcu.write_all(&[(reg::RF_INTERFACE, 0x28), (reg::SIGNALLING, 0x00)]);
        mcu.write_all(&[(reg::MOD1_GAIN, 0x40), (reg::MOD2_GAIN, 0x4F)]);
        mcu.write(reg::MODE, 0x80);
        mcu.wait_ms(MODE_CHANGE_MS);
        mcu
    }

    /// The voice path's registers alone. `processing` has bits of register 34.
    pub fn set_up_fm(&mut self, width: Width, processing: u8) {
        self.write_all(&[
            (reg::FM_FILTERS, processing | width.pick(0x00, 0x1E)),
            (reg::FM_TX_DEVIATION, width.pick(0x1E, 0x3C)),
            (reg::PORT_CLOCKS, field::FM_SPEAKER_ON.mask()),
        ]);
    }

    /// Presses or releases the key.
    pub fn key_fm(&mut self, pressed: bool) {
        self.write(reg::SEND_REQUEST, u8::from(pressed) << 7);
    }

    /// The radio round the chip.
    pub fn radio(&mut self) -> &mut Radio {
        self.chip.link_mut().analogue_mut()
    }

    /// Lets time pass.
    pub fn wait_ms(&mut self, ms: u64) {
        self.wait_until(self.now_us() + 1000 * ms);
    }

    /// Waits, then records the deviation sent, in hertz.
    pub fn deviation(&mut self, settling_ms: u64, span_ms: u64) -> Vec<f64> {
        let span = self.record(settling_ms, span_ms, TICK_HZ);
        let waves = self.radio().tape()[span].iter();
        waves.map(|wave| wave.audio_hz.into()).collect()
    }

    /// Waits, then records the speaker.
    pub fn played(&mut self, settling_ms: u64, span_ms: u64) -> Vec<f64> {
        let span = self.record(settling_ms, span_ms, AUDIO_HZ);
        let samples = self.radio().speaker_tape()[span].iter();
        samples.map(|&sample| sample.into()).collect()
    }

    fn record(&mut self, settling_ms: u64, span_ms: u64, rate_hz: u32) -> Range<usize> {
        self.wait_ms(settling_ms + span_ms);
        let end = self.now_us() * u64::from(rate_hz) / 1_000_000 - 1;
        (end - span_ms * u64::from(rate_hz) / 1000) as usize..end as usize
    }
}

/// The largest size among samples.
pub fn peak(samples: &[f64]) -> f64 {
    samples
        .iter()
        .fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Asserts that two levels differ by no more than `tolerance_db`.
#[track_caller]
pub fn assert_level(measured: f64, expected: f64, tolerance_db: f64) {
    assert!(
        decibels(measured / expected).abs() <= tolerance_db,
        "{measured:.1} is not within {tolerance_db} dB of {expected:.1}"
    );
}
