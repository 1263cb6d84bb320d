//! A strong signal with something wrong with it, and a host that collects the chip's reports.

use c6k_dmr::{Burst, FullLc, voice_call};
use c6k_driver::{Config, Driver, Input, Link, Report};
use c6k_regmap::field;
use c6k_sim::VirtualBoard;
use c6k_sim::air::{Complex32, Noise, Radio, Wave, receive};
use c6k_sim::board::TICK_HZ;

use crate::firmware::{FIRST_CENTRE_US, SLOT_US, speech};

/// The Eb/N0 of a strong signal.
pub const STRONG_DB: f64 = 25.0;

/// How the chip is set to listen.
#[derive(Clone, Copy, Debug)]
pub struct Listener {
    /// Its input.
    pub input: Input,
    /// It reports on any timing, as for `c6k rx`, and not by its slot timer, as in a radio.
    pub monitors: bool,
}

impl Listener {
    /// One on I/Q and one on audio. Successive cases swap which of them monitors.
    pub fn pair(case: usize) -> [Self; 2] {
        [(Input::Iq, 0), (Input::Af, 1)].map(|(input, turn)| Self {
            input,
            monitors: case % 2 == turn,
        })
    }

    /// The reports that the chip gives while the signal lasts.
    pub fn hear(self, signal: Vec<Wave>) -> Vec<Report> {
        let end_us = signal.len() as u64 * 1_000_000 / u64::from(TICK_HZ);
        let radio = Radio::default().hearing(signal.into_iter());
        let mut chip = Driver::new(VirtualBoard::new(radio));
        let config = Config {
            input: self.input,
            ..Config::default()
        };
        chip.init(&config).unwrap();
        chip.set(field::MONITOR, self.monitors.into()).unwrap();
        chip.listen().unwrap();
        let next = || {
            chip.next_report(end_us.saturating_sub(chip.link().now_us()))
                .unwrap()
        };
        std::iter::from_fn(next).collect()
    }
}

/// The ticks until the last of this many bursts, 60 ms apart, and a burst after it are reported.
pub fn ticks_for(frames: usize) -> usize {
    ((FIRST_CENTRE_US + 2 * SLOT_US * frames as u64) * u64::from(TICK_HZ) / 1_000_000) as usize
}

/// What a radio makes of a strong carrier over this many frames.
pub fn strong(carrier: impl Iterator<Item = Complex32>, frames: usize) -> Vec<Wave> {
    receive(Noise::new(STRONG_DB, 1).over(carrier))
        .take(ticks_for(frames))
        .collect()
}

/// The LC of every [`call`].
pub fn caller() -> FullLc {
    FullLc::group_call(9, 2_345_678)
}

/// A header, superframes of random voice and a terminator.
pub fn call(superframes: usize, seed: u64) -> Vec<Burst> {
    voice_call(caller(), 1, &speech(6 * superframes, seed)).collect()
}

/// How the reports fall short of the bursts sent, each once, in order, right and passing its check.
pub fn shortfall(reports: &[Report], sent: &[Burst]) -> Option<String> {
    let is = |report: &Report, sent: &Burst| {
        let same = |heard: Burst| (heard.kind(), heard.payload()) == (sent.kind(), sent.payload());
        report.ok && report.burst.is_some_and(same)
    };
    if reports.len() == sent.len()
        && reports
            .iter()
            .zip(sent)
            .all(|(report, sent)| is(report, sent))
    {
        return None;
    }
    let describe = |report: &Report| {
        let kind = report.burst.map_or("unknown", |burst| burst.kind().name());
        let right = sent.iter().any(|sent| is(report, sent));
        let verdict = if right {
            ""
        } else if report.ok {
            " WRONG"
        } else {
            " FAILED"
        };
        format!("{kind}{verdict} at {} ms", report.time_us / 1000)
    };
    let heard: Vec<_> = reports.iter().map(describe).collect();
    Some(format!(
        "of {} bursts, heard {}",
        sent.len(),
        heard.join(", ")
    ))
}
