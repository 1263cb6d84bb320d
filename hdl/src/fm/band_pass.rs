//! The lower edge of the voice band, which keeps speech and sub-audible tones apart.
//!
//! The voice filters make the upper edge.

use super::levels::{AUDIO_HZ, fraction};
use c6k_microcode::{Source, routines};
use std::f64::consts::{PI, TAU};

/// A sixth-order elliptic high-pass, with 0.3 dB of ripple from 300 Hz and a stop band 40 dB down.
/// The sharpest section runs last, where the others have shielded it.
const SECTIONS: [Section; 3] = [
    Section::new(295.8, 12.995, 257.0),
    Section::new(331.9, 2.552, 214.0),
    Section::new(501.0, 0.699, 91.3),
];
/// The gain that puts the top of the ripple at 1.
const GAIN: f64 = 0.68;
/// A resonator's limit. It is reached only by an overload near 300 Hz.
const RESONANCE_LIMIT: i16 = 14_000;

/// A state-variable filter, whose rounding errors stay small however low its poles are.
#[derive(Clone, Copy)]
struct Section {
    pole_hz: f64,
    quality: f64,
    zero_hz: f64,
}

impl Section {
    const fn new(pole_hz: f64, quality: f64, zero_hz: f64) -> Self {
        Self {
            pole_hz,
            quality,
            zero_hz,
        }
    }

    fn pole_radius(self) -> f64 {
        (-PI * self.pole_hz / self.quality / AUDIO_HZ).exp()
    }

    fn step(self) -> f64 {
        let ringing = (1.0 - 0.25 / self.quality.powi(2)).sqrt();
        let angle = TAU * self.pole_hz * ringing / AUDIO_HZ;
        let radius = self.pole_radius();
        (1.0 - 2.0 * radius * angle.cos() + radius * radius).sqrt()
    }

    /// Less one, since it may be more than a fraction.
    fn damping(self) -> f64 {
        (1.0 - self.pole_radius().powi(2)) / self.step() - 1.0
    }

    /// How much of the low-pass output cancels the high-pass one at the zero.
    fn notch(self) -> f64 {
        (2.0 * (PI * self.zero_hz / AUDIO_HZ).sin() / self.step()).powi(2)
    }
}

fn table(coefficient: fn(Section) -> f64) -> [i16; 3] {
    SECTIONS.map(|section| fraction(coefficient(section)))
}

pub fn band_pass() -> Source {
    routines! {
        static section_low: [i16; 3];
        static section_band: [i16; 3];

        fn clear_band_pass() {
            for section in (0..3).rev() {
                section_low[section] = 0;
                section_band[section] = 0;
            }
        }

        fn pass_voice_band(sample: i16) -> i16 {
            sample = sample.scale(const { fraction(GAIN / 2.0) });
            for section in (0..3).rev() {
                let step = const { table(Section::step) }[section];
                let band = section_band[section];
                let low = section_low[section] += band.scale(step);
                let high = sample - band.scale(const { table(Section::damping) }[section]) - band - low;
                section_band[section] = (high.scale(step) + band).max(-RESONANCE_LIMIT).min(RESONANCE_LIMIT);
                sample = low.scale(const { table(Section::notch) }[section]) + high;
            }
            sample.max(-8000).min(8000) << 1
        }
    }
}
