//! `c6k ber`: the receiver's bit error rate in white noise.

mod plot;
mod trial;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::{Result, bail};
use clap::Args;
use serde::Serialize;

use crate::failure::ReaderGone;
use crate::files::{self, print_line};
use crate::signal::Kind;
use crate::target::Target;
use crate::{number, progress};
use plot::Plot;
use trial::{BITS_A_BURST, Count, Trial};

/// The bursts that one board hears. The split is fixed, so results do not depend on the cores.
const BURSTS_A_TRIAL: u64 = 50;
const MOST_BITS: u64 = 10_000_000_000;
const MOST_POINTS: usize = 1000;

#[derive(Debug, Args)]
pub struct Ber {
    /// The points, in dB: a list such as 5,7,9, or FROM:TO or FROM:STEP:TO
    #[arg(long, value_name = "LIST", required = true, allow_hyphen_values = true, value_parser = levels)]
    ebn0: Vec<Levels>,
    /// The chip's input; af is a limiter-discriminator behind a 12 kHz IF filter
    #[arg(long, value_enum, ignore_case = true, default_value_t = Kind::Af)]
    input: Kind,
    /// At least this many bits a point
    #[arg(long, value_name = "N", default_value = "20000", value_parser = bits)]
    bits: u64,
    /// The seed of the data and the noise
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Print each point as a line of JSON
    #[arg(long)]
    json: bool,
    /// Also draw the curve, into a .svg or .png file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

#[derive(Clone, Debug)]
struct Levels(Vec<f64>);

fn levels(list: &str) -> Result<Levels> {
    let mut levels = Vec::new();
    for item in list
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|item| !item.is_empty())
    {
        let numbers = item
            .split(':')
            .map(number::ebn0_db)
            .collect::<Result<Vec<_>>>()?;
        let (from, step, to) = match numbers[..] {
            [only] => (only, 1.0, only),
            [from, to] if from <= to => (from, 1.0, to),
            [from, step, to] if from <= to && step > 0.0 => (from, step, to),
            _ => bail!("a range is FROM:TO or FROM:STEP:TO, and rises"),
        };
        let range = (0..).map(|index| ((from + step * f64::from(index)) * 1e6).round() / 1e6);
        levels.extend(
            range
                .take_while(|level| *level <= to + 1e-6)
                .take(MOST_POINTS + 1),
        );
        if levels.len() > MOST_POINTS {
            bail!("there can be at most {MOST_POINTS} points");
        }
    }
    if levels.is_empty() {
        bail!("the list is empty");
    }
    Ok(Levels(levels))
}

fn bits(text: &str) -> Result<u64> {
    match text.replace('_', "").parse::<f64>() {
        Ok(bits) if (1.0..=MOST_BITS as f64).contains(&bits) => Ok(bits.ceil() as u64),
        _ => bail!("give a number from 1 to {MOST_BITS}"),
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Point {
    ebn0_db: f64,
    bits: u64,
    errors: u64,
    ber: f64,
    bursts: u64,
    bursts_missed: u64,
}

impl Point {
    fn new(
        ebn0_db: f64,
        Count {
            bursts,
            missed,
            errors,
        }: Count,
    ) -> Self {
        let bits = bursts * BITS_A_BURST;
        Self {
            ebn0_db,
            bits,
            errors,
            ber: errors as f64 / bits as f64,
            bursts,
            bursts_missed: missed,
        }
    }

    fn row(&self) -> String {
        let Self {
            ebn0_db,
            bits,
            errors,
            ber,
            bursts,
            bursts_missed,
        } = self;
        format!(
            "{ebn0_db:8.2} {bits:11} {errors:9} {:9.4}% {bursts:8} {bursts_missed:7}",
            ber * 100.0
        )
    }
}

impl Ber {
    pub fn run(self, target: &Target) -> Result<()> {
        target.require_virtual("ber")?;
        let plot = self.plot.as_deref().map(Plot::create).transpose()?;
        let stdout_is_taken = self.plot.as_deref().is_some_and(files::is_standard_stream);
        let print = |line: &str| match (!stdout_is_taken).then(|| print_line(line)) {
            Some(Err(error)) if plot.is_none() || !error.is::<ReaderGone>() => Err(error),
            _ => Ok(()),
        };
        if !self.json {
            print("Eb/N0 dB        bits    errors        BER   bursts  missed")?;
        }
        let mut points = Vec::new();
        self.measure(|point| {
            points.push(point);
            print(&if self.json {
                serde_json::to_string(&point)?
            } else {
                point.row()
            })
        })?;
        plot.map_or(Ok(()), |plot| plot.draw(self.input, &points))
    }

    /// Runs the trials on all cores and gives each point, in order, as soon as it is complete.
    fn measure(&self, mut each_point: impl FnMut(Point) -> Result<()>) -> Result<()> {
        let levels: Vec<f64> = self
            .ebn0
            .iter()
            .flat_map(|levels| levels.0.clone())
            .collect();
        let bursts = self.bits.div_ceil(BITS_A_BURST);
        let trials = bursts.div_ceil(BURSTS_A_TRIAL);
        let bar = progress::bar(Some(bursts * levels.len() as u64), "bursts");
        let next_job = AtomicU64::new(0);
        let take_job = || {
            let job = next_job.fetch_add(1, Ordering::Relaxed);
            let (point, number) = ((job / trials) as usize, job % trials);
            let bursts = (bursts - number * BURSTS_A_TRIAL).min(BURSTS_A_TRIAL);
            let ebn0_db = *levels.get(point)?;
            Some((
                point,
                Trial {
                    ebn0_db,
                    input: self.input.input(),
                    bursts,
                    seed: self.seed,
                    number,
                },
            ))
        };
        thread::scope(|scope| {
            let (results, finished) = mpsc::channel();
            for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
                let (results, take_job, bar) = (results.clone(), &take_job, &bar);
                scope.spawn(move || {
                    std::iter::from_fn(take_job)
                        .try_for_each(|(point, trial)| results.send((point, trial.run(bar))))
                });
            }
            drop(results);
            let mut counts = BTreeMap::<usize, Count>::new();
            let mut due = 0;
            for (point, count) in finished {
                counts.entry(point).or_default().add(count?);
                while let Some(&count) = counts.get(&due).filter(|count| count.bursts == bursts) {
                    bar.suspend(|| each_point(Point::new(levels[due], count)))?;
                    due += 1;
                }
            }
            Ok(())
        })
    }
}
