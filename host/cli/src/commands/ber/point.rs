//! One point of a curve, and how it is printed.

use serde_json::json;

use super::rate::Rate;
use super::trial::{BITS_A_BURST, Count, Traffic};
use crate::signal::Kind;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub traffic: Traffic,
    pub input: Kind,
    pub ebn0_db: f64,
    pub chip: Rate,
    pub classic: Rate,
    pub bursts: u64,
    missed: u64,
    undetected: u64,
}

impl Point {
    pub fn new(traffic: Traffic, input: Kind, ebn0_db: f64) -> Self {
        Self {
            traffic,
            input,
            ebn0_db,
            chip: Rate::default(),
            classic: Rate::default(),
            bursts: 0,
            missed: 0,
            undetected: 0,
        }
    }

    pub fn add(&mut self, count: Count) {
        let tries = match self.traffic {
            Traffic::Call => count.bursts * BITS_A_BURST,
            Traffic::Csbks => count.bursts,
        };
        self.chip.add_trial(count.errors, tries);
        self.classic.add_trial(count.classic_errors, tries);
        self.bursts += count.bursts;
        self.missed += count.missed;
        self.undetected += count.undetected;
    }

    pub fn heading(traffic: Traffic) -> &'static str {
        match traffic {
            Traffic::Call => {
                "input Eb/N0 dB        bits    errors       BER          95% interval   classic   bursts  missed"
            }
            Traffic::Csbks => {
                "input Eb/N0 dB       CSBKs      lost     share          95% interval   classic    wrong  missed"
            }
        }
    }

    pub fn row(&self) -> String {
        let (low, high) = self.chip.interval();
        let [mean, low, high, classic] =
            [self.chip.mean(), low, high, self.classic.mean()].map(|rate| rate * 100.0);
        let Rate { tries, errors, .. } = self.chip;
        let (input, level, missed) = (self.input.name(), self.ebn0_db, self.missed);
        let count = match self.traffic {
            Traffic::Call => self.bursts,
            Traffic::Csbks => self.undetected,
        };
        format!(
            "{input:5} {level:8.2} {tries:11} {errors:9} {mean:8.4}% {low:8.4} to {high:8.4}% \
             {classic:8.4}% {count:8} {missed:7}"
        )
    }

    pub fn json(&self) -> String {
        let (low, high) = self.chip.interval();
        let object = match self.traffic {
            Traffic::Call => json!({
                "input": self.input.name(), "ebn0_db": self.ebn0_db,
                "bits": self.chip.tries, "errors": self.chip.errors,
                "ber": self.chip.mean(), "ber_low": low, "ber_high": high,
                "classic_ber": self.classic.mean(),
                "bursts": self.bursts, "bursts_missed": self.missed,
            }),
            Traffic::Csbks => json!({
                "input": self.input.name(), "ebn0_db": self.ebn0_db,
                "csbks_lost": self.chip.errors, "csbks_wrong": self.undetected,
                "loss": self.chip.mean(), "loss_low": low, "loss_high": high,
                "classic_loss": self.classic.mean(),
                "bursts": self.bursts, "bursts_missed": self.missed,
            }),
        };
        object.to_string()
    }
}
