//! A test set for MSK through the pins.
//!
//! It keeps clear of `c6k_hdl`, whose comparisons of integers would make `assert_eq!(times, [])`
//! ambiguous in every test that uses this crate.

mod signal;
mod trial;

pub use signal::*;
pub use trial::{Tally, Trial};

use crate::firmware::Mcu;
use crate::fm::Width;
use c6k_driver::{Config, FmChannel, Input, MskChannel, MskEvent, MskReport};
use c6k_sim::air::{Complex32, Noise, Radio, Wave, receive};
use c6k_sim::board::TICK_HZ;
use std::f64::consts::TAU;

/// The rate of the signals that a [`Radio`] hears.
pub const AIR_HZ: f64 = TICK_HZ as f64;
/// The samples of a bit at that rate.
pub const TICKS_A_BIT: f64 = AIR_HZ / BIT_HZ;

impl Mcu {
    /// A chip that searches for MSK, set up by the driver.
    pub fn msk(radio: Radio, input: Input, width: Width, channel: MskChannel) -> Self {
        let mut mcu = Self::new(radio);
        let config = Config {
            input,
            ..Config::default()
        };
        let fm = FmChannel {
            wide: width == Width::Wide,
            ..FmChannel::default()
        };
        mcu.chip.init(&config).unwrap();
        mcu.chip.start_fm(&fm).unwrap();
        mcu.chip.start_msk(channel).unwrap();
        mcu
    }

    /// The codewords that come in this much time.
    pub fn codewords_for(&mut self, ms: u64) -> Vec<MskReport> {
        let end_us = self.now_us() + 1000 * ms;
        let mut reports = Vec::new();
        while let Some(event) = (self.chip)
            .next_msk(end_us.saturating_sub(self.now_us()))
            .unwrap()
        {
            if let MskEvent::Heard(report) = event {
                reports.push(report);
            }
        }
        reports
    }

    /// Hears the trial as this signal, from now on.
    pub fn tally(
        &mut self,
        trial: &Trial,
        signal: impl Iterator<Item = Wave> + Send + 'static,
    ) -> Tally {
        let start_us = self.now_us();
        self.radio().hear(signal);
        let reports = self.codewords_for((trial.signal.len() as f64 / AIR_HZ * 1e3) as u64);
        let seconds = |report: &MskReport| (report.time_us - start_us) as f64 / 1e6;
        trial.tally((reports.iter()).map(|report| (seconds(report), report.codeword.0)))
    }
}

/// A carrier that these tones deviate by `deviation_hz`, `offset_hz` from the channel's centre.
pub fn carrier(
    tones: Vec<f64>,
    deviation_hz: f64,
    offset_hz: f64,
) -> impl Iterator<Item = Complex32> + Send {
    tones.into_iter().scan(0.0, move |phase: &mut f64, tone| {
        *phase = (*phase + TAU * (tone * deviation_hz + offset_hz) / AIR_HZ) % TAU;
        Some(Complex32::cis(*phase as f32))
    })
}

/// The trial on the air, with a carrier-to-noise ratio taken in 9.6 kHz.
pub fn by_radio(trial: &Trial, input: Input, width: Width, noise_db: f64, offset_hz: f64) -> Tally {
    let carrier = carrier(trial.signal.clone(), width.nominal_hz(), offset_hz);
    let signal = receive(Noise::new(noise_db, 1).over(carrier));
    Mcu::msk(Radio::default(), input, width, MskChannel::Traffic).tally(trial, signal)
}

/// The trial on the audio input, in white noise.
pub fn in_white_noise(trial: &Trial, ebn0_db: f64) -> Tally {
    in_white_noise_after(0, trial, ebn0_db)
}

/// The same samples, so many ticks later.
pub fn in_white_noise_after(ticks: u64, trial: &Trial, ebn0_db: f64) -> Tally {
    let width = Width::Narrow;
    let mut noise = white_noise(ebn0_db, AIR_HZ, 2);
    let signal = trial.signal.clone().into_iter().map(move |tone| Wave {
        audio_hz: (width.nominal_hz() * (tone + noise())) as f32,
        ..Wave::default()
    });
    let mut mcu = Mcu::msk(Radio::default(), Input::Af, width, MskChannel::Traffic);
    mcu.wait_until(mcu.now_us() + (ticks as f64 * 1e6 / AIR_HZ) as u64);
    mcu.tally(trial, signal)
}
