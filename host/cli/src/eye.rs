//! The eye diagram of a recording.
//!
//! The chip gives one value a symbol, so the lines between symbols come from a matched filter here,
//! on the audio that the radio heard. The chip says where the bursts are and what their bits are.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use c6k_dmr::Kind;
use c6k_sim::air::{Slicer, Wave};
use c6k_sim::board::TICK_HZ;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::heard::Heard;
use crate::number::counted;
use crate::picture::{BLUE_INK, Chart, FONT, Picture};
use crate::signal::lock;

/// Ample for a burst that has just been reported.
const KEPT_TICKS: usize = TICK_HZ as usize / 5;
const MOST_BURSTS: usize = 32;
const HIGHEST_LEVEL: f64 = 6.0;

#[derive(Default)]
struct RecentAudio {
    first_tick: u64,
    hz: VecDeque<f32>,
}

/// The traces of bursts spread evenly over a recording of any length.
#[derive(Default)]
struct Traces {
    kept: Vec<Vec<f64>>,
    bursts: u64,
    /// How often every other trace has been dropped.
    halvings: u32,
}

pub struct Eye {
    picture: Picture,
    audio: Arc<Mutex<RecentAudio>>,
    traces: Traces,
}

impl Eye {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self {
            picture: Picture::create("--eye", path)?,
            audio: Arc::default(),
            traces: Traces::default(),
        })
    }

    /// What must see every wave that the radio hears, from time 0.
    pub fn probe(&self) -> impl FnMut(&Wave) + Send + 'static {
        let audio = Arc::clone(&self.audio);
        move |wave| {
            let mut audio = lock(&audio);
            if audio.hz.len() == KEPT_TICKS {
                audio.hz.pop_front();
                audio.first_tick += 1;
            }
            audio.hz.push_back(wave.audio_hz);
        }
    }

    pub fn add(&mut self, heard: &Heard) {
        let burst = heard.report.burst;
        if burst.is_none_or(|burst| burst.kind() == Kind::ReverseChannel) {
            return;
        }
        self.traces.offer(|| {
            let mut audio = lock(&self.audio);
            let start_s = audio.first_tick as f64 / f64::from(TICK_HZ);
            let centre_s = heard.detail.centre_us as f64 / 1e6 - start_s;
            let hz = audio.hz.make_contiguous();
            Slicer::fitted(hz, centre_s, &heard.detail.bits).trace(hz)
        });
    }

    pub fn save(self) -> Result<()> {
        self.picture.save(&self.traces)
    }
}

impl Traces {
    fn offer(&mut self, trace: impl FnOnce() -> Vec<f64>) {
        // An odd stride takes from both slots of a repeater.
        let is_due = self.bursts.is_multiple_of((1 << self.halvings) | 1);
        self.bursts += 1;
        if !is_due {
            return;
        }
        if self.kept.len() == MOST_BURSTS {
            let pairs = self.kept.chunks(4).flat_map(|four| &four[..2]);
            self.kept = pairs.cloned().collect();
            self.halvings += 1;
        }
        self.kept.push(trace());
    }
}

impl Chart for Traces {
    fn draw<B>(&self, area: &DrawingArea<B, Shift>) -> Result<()>
    where
        B: DrawingBackend<ErrorType: 'static>,
    {
        let (kept, bursts) = (self.kept.len(), counted(self.bursts, "burst"));
        let mut chart = ChartBuilder::on(area)
            .caption(format!("Eye diagram, {kept} of {bursts}"), (FONT, 22))
            .margin(20)
            .x_label_area_size(50)
            .y_label_area_size(60)
            .build_cartesian_2d(-1.0..1.0, -HIGHEST_LEVEL..HIGHEST_LEVEL)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .label_style((FONT, 16))
            .x_labels(5)
            .y_labels(13)
            .y_label_formatter(&|level| format!("{level:.0}"))
            .x_desc("Time, symbols")
            .y_desc("Level after the matched filter")
            .draw()?;
        let steps = Slicer::TRACE_STEPS;
        let ink = BLUE_INK.mix((2.0 / kept as f64).clamp(0.08, 0.5));
        let point = |(step, level): (usize, &f64)| {
            let time = step as f64 / steps as f64 - 1.0;
            (time, level.clamp(-HIGHEST_LEVEL, HIGHEST_LEVEL))
        };
        let sweeps = (self.kept.iter())
            .flat_map(|trace| trace.windows(2 * steps + 1).step_by(2 * steps))
            .filter(|sweep| sweep.iter().all(|level| level.is_finite()))
            .map(|sweep| sweep.iter().enumerate().map(point).collect::<Vec<_>>());
        chart.draw_series(sweeps.map(|sweep| PathElement::new(sweep, ink)))?;
        Ok(())
    }
}
