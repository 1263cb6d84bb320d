//! One virtual board hears a run of random bursts in noise.

use anyhow::Result;
use c6k_dmr::{Burst, Kind, Source, Voice};
use c6k_driver::{Driver, Input, Link};
use c6k_sim::VirtualBoard;
use c6k_sim::air::{Modulator, Noise, Radio, Transmission, receive};
use indicatif::ProgressBar;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::heard::start_monitor;
use crate::number::differing_bits;

/// The bits of a burst that are not its sync word.
pub const BITS_A_BURST: u64 = 216;

const SLOT_S: f64 = 0.03;
const FIRST_CENTRE_S: f64 = 0.025;
/// A report further than this from a burst's centre is not of that burst.
const TOLERANCE_S: f64 = 0.001;
const CARRIER_ERROR_HZ: f64 = 300.0;
const TIMING_ERROR_S: f64 = 0.1e-3;

#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    pub bursts: u64,
    pub missed: u64,
    pub errors: u64,
}

impl Count {
    pub fn add(&mut self, other: Self) {
        self.bursts += other.bursts;
        self.missed += other.missed;
        self.errors += other.errors;
    }
}

/// Two mobiles, one in each slot, send voice bursts A, each with its own timing and carrier error.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub ebn0_db: f64,
    pub input: Input,
    pub bursts: u64,
    pub seed: u64,
    /// Which of a point's trials this is.
    pub number: u64,
}

impl Trial {
    pub fn run(&self, bar: &ProgressBar) -> Result<Count> {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&self.seed.to_le_bytes());
        key[8..16].copy_from_slice(&self.number.to_le_bytes());
        let mut random = StdRng::from_seed(key);
        let sent: Vec<Voice> = (0..self.bursts).map(|_| random.random()).collect();
        let transmissions: Vec<_> = (sent.iter().enumerate())
            .map(|(index, voice)| {
                let centre_s =
                    centre_s(index) + random.random_range(-TIMING_ERROR_S..TIMING_ERROR_S);
                Transmission::burst(centre_s, &Burst::voice(0, voice, None).encode(Source::Ms))
                    .carrier_offset(random.random_range(-CARRIER_ERROR_HZ..CARRIER_ERROR_HZ))
            })
            .collect();
        let signal = Noise::new(self.ebn0_db, random.random()).over(Modulator::new(transmissions));
        let mut chip = Driver::new(VirtualBoard::new(Radio::default().hearing(receive(signal))));
        start_monitor(&mut chip, self.input)?;

        let mut errors = vec![None; sent.len()];
        for slot in 0..=sent.len() {
            let end_us = ((centre_s(slot) + SLOT_S / 2.0) * 1e6) as u64;
            while let Some(report) =
                chip.next_report(end_us.saturating_sub(chip.link().now_us()))?
            {
                let voice = report
                    .burst
                    .filter(|burst| Kind::VOICE.contains(&burst.kind()));
                let Some((voice, detail)) = voice.zip(report.detail) else {
                    continue;
                };
                let is_it = |&index: &usize| {
                    (centre_s(index) - detail.centre_us as f64 / 1e6).abs() < TOLERANCE_S
                };
                if let Some(index) = (0..sent.len()).find(is_it) {
                    errors[index].get_or_insert(differing_bits(voice.payload(), &sent[index]));
                }
            }
            bar.inc(u64::from(slot > 0));
        }
        Ok(Count {
            bursts: self.bursts,
            missed: errors.iter().filter(|errors| errors.is_none()).count() as u64,
            errors: errors
                .iter()
                .map(|errors| errors.unwrap_or(BITS_A_BURST / 2))
                .sum(),
        })
    }
}

fn centre_s(index: usize) -> f64 {
    FIRST_CENTRE_S + SLOT_S * index as f64
}
