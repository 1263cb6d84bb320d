//! `fm-bench PLOT.svg`: measures FM's sensitivity and filters on the virtual board.

mod plot;

use anyhow::{Context, Result};
use c6k_tests::fm::{
    BAND_PASS, VOICE, Width, receive_response, reference_sinad_db, sinad_db, transmit_response,
};
use plot::{Curve, Panel};

const CARRIER_TO_NOISE_DB: [f64; 4] = [6.0, 7.0, 8.0, 9.0];
const SPAN_MS: u64 = 2000;
const WANTED_SINAD_DB: f64 = 12.0;

fn main() -> Result<()> {
    let path = std::env::args_os()
        .nth(1)
        .context("usage: fm-bench PLOT.svg")?;
    let panels = [
        panel("Microphone to deviation", transmit_response),
        panel("IQ input to speaker", receive_response),
    ];
    std::fs::write(&path, plot::draw(&panels)?)
        .with_context(|| format!("cannot write {}", path.display()))?;
    for width in Width::ALL {
        println!(
            "FM {}: 12 dB SINAD at a C/N of {:.1} dB in 9.6 kHz; a floating-point receiver needs {:.1} dB",
            name(width),
            sensitivity(|level| sinad_db(width, level, SPAN_MS))?,
            sensitivity(|level| reference_sinad_db(width, level, SPAN_MS))?,
        );
    }
    Ok(())
}

fn name(width: Width) -> &'static str {
    width.pick("12.5 kHz", "25 kHz")
}

/// The carrier-to-noise ratio for the wanted SINAD, between the two measured ones on either side.
fn sensitivity(sinad_at: impl Fn(f64) -> f64) -> Result<f64> {
    let mut below = None;
    for level in CARRIER_TO_NOISE_DB {
        let sinad = sinad_at(level);
        if sinad >= WANTED_SINAD_DB {
            let (last_level, last_sinad): (f64, f64) =
                below.context("the weakest carrier measured is already enough")?;
            let share = (WANTED_SINAD_DB - last_sinad) / (sinad - last_sinad);
            return Ok(last_level + share * (level - last_level));
        }
        below = Some((level, sinad));
    }
    anyhow::bail!("the strongest carrier measured is not enough")
}

type Measure = fn(Width, u8, &[f64]) -> Vec<(f64, f64)>;

fn panel(title: &'static str, measure: Measure) -> Panel {
    let steps = [(100, 340, 10), (350, 1000, 50), (1000, 4000, 100)];
    let frequencies = steps.map(|(from, to, step)| (from..to).step_by(step).map(f64::from));
    let mut frequencies: Vec<f64> = frequencies.into_iter().flatten().collect();
    frequencies.push(2550.0);
    frequencies.sort_by(f64::total_cmp);
    let settings = [
        (Width::Narrow, BAND_PASS, "band-pass"),
        (Width::Wide, BAND_PASS, "band-pass"),
        (Width::Wide, VOICE, "band-pass and emphasis"),
        (Width::Wide, 0, "flat"),
    ];
    let curves = settings.map(|(width, processing, label)| Curve {
        label: format!("{}, {label}", name(width)),
        points: measure(width, processing, &frequencies),
    });
    for curve in &curves {
        let shown = [250.0, 300.0, 1000.0, 2000.0, 2550.0, 3000.0];
        let points = curve.points.iter().filter(|(hz, _)| shown.contains(hz));
        let gains: Vec<_> = points.map(|(hz, db)| format!("{hz} Hz {db:+.1}")).collect();
        println!("{title}, {}: {} dB", curve.label, gains.join(", "));
    }
    Panel { title, curves }
}
