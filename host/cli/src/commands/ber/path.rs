//! What lies between the handheld and the chip.

use anyhow::Result;
use c6k_sim::air::{Complex32, Modulator, Noise, Transmission, Wave, neighbour, rayleigh, receive};
use c6k_sim::board::TICK_HZ;
use clap::Args;
use rand::Rng;
use rand::rngs::StdRng;

use crate::number::quantity;

const NOMINAL_DEVIATION_HZ: f64 = 1944.0;
const UNKNOWN_OFFSET_HZ: f64 = 300.0;
const UNKNOWN_GAIN_DB: f64 = 20.0;
const CHANNEL_SPACING_HZ: f64 = 12_500.0;
/// At 450 MHz.
const DOPPLER_HZ_A_KMH: f64 = 450e6 / 3.6 / 299_792_458.0;

#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "The signal")]
pub struct Path {
    /// The carrier is this far off [default: anywhere within 300 Hz]
    #[arg(long, value_name = "HZ", allow_hyphen_values = true, value_parser = offset_hz)]
    offset: Option<f64>,
    /// The deviation is too high by this much, or too low if it is negative
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = percent)]
    deviation: Option<f64>,
    /// Flat Rayleigh fading, as at this speed on 450 MHz
    #[arg(long, value_name = "KM/H", allow_hyphen_values = true, value_parser = speed_kmh)]
    fading: Option<f64>,
    /// A DMR carrier 12.5 kHz away is this much stronger
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    neighbour: Option<f64>,
    /// The level of af over nominal [default: anywhere from -20 to 0 dB]
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    audio_gain: Option<f64>,
}

fn offset_hz(text: &str) -> Result<f64> {
    quantity(text, "Hz", -12_500.0..=12_500.0)
}

fn percent(text: &str) -> Result<f64> {
    quantity(text, "%", -90.0..=100.0)
}

fn speed_kmh(text: &str) -> Result<f64> {
    quantity(text, "km/h", 0.0..=1000.0)
}

fn decibels(text: &str) -> Result<f64> {
    quantity(text, "dB", -100.0..=100.0)
}

fn amplitude(db: f64) -> f32 {
    10f64.powf(db / 20.0) as f32
}

impl Path {
    /// The options that were given, in words.
    pub fn describe(&self) -> Vec<String> {
        let words = [
            self.offset.map(|hz| format!("{hz} Hz off")),
            self.deviation.map(|by| format!("deviation {by:+}%")),
            self.fading.map(|kmh| format!("{kmh} km/h")),
            self.neighbour.map(|db| format!("neighbour {db:+} dB")),
            self.audio_gain.map(|db| format!("audio {db:+} dB")),
        ];
        words.into_iter().flatten().collect()
    }

    pub fn deviation_hz(&self) -> f64 {
        NOMINAL_DEVIATION_HZ * (1.0 + self.deviation.unwrap_or(0.0) / 100.0)
    }

    /// One sender's carrier offset.
    pub fn offset_hz(&self, random: &mut StdRng) -> f64 {
        let unknown = random.random_range(-UNKNOWN_OFFSET_HZ..UNKNOWN_OFFSET_HZ);
        self.offset.unwrap_or(unknown)
    }

    /// One radio's audio gain.
    pub fn audio_gain(&self, random: &mut StdRng) -> f32 {
        let unknown = random.random_range(-UNKNOWN_GAIN_DB..0.0);
        amplitude(self.audio_gain.unwrap_or(unknown))
    }

    /// What a radio makes of the transmissions.
    pub fn carry(
        &self,
        transmissions: Vec<Transmission>,
        ebn0_db: f64,
        length_s: f64,
        random: &mut StdRng,
    ) -> Vec<Wave> {
        let [noise_seed, fading_seed, neighbour_seed] = random.random();
        let mut carrier: Vec<_> = Modulator::new(transmissions).collect();
        carrier.resize((length_s * f64::from(TICK_HZ)) as usize, Complex32::ZERO);
        let mut headroom = 0.0;
        if let Some(kmh) = self.fading {
            let gains = rayleigh(kmh * DOPPLER_HZ_A_KMH, fading_seed);
            carrier
                .iter_mut()
                .zip(gains)
                .for_each(|(z, gain)| *z *= gain);
            headroom += 1.0;
        }
        if let Some(level) = self.neighbour.map(amplitude) {
            let side = if random.random() { 1.0 } else { -1.0 };
            let other = neighbour(side * CHANNEL_SPACING_HZ, length_s, neighbour_seed);
            carrier
                .iter_mut()
                .zip(other)
                .for_each(|(z, other)| *z += other * level);
            headroom += level;
        }
        let mut noise = Noise::new(ebn0_db, noise_seed).headroom(headroom);
        receive(carrier.into_iter().map(|z| noise.add_to(z))).collect()
    }
}
