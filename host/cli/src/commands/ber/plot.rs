//! The measured curves beside their yardsticks.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::point::Point;
use super::trial::Traffic;
use crate::picture::{BLUE_INK, Chart, FONT};
use crate::signal::Kind;

/// The sensitivity that the HR_C6000's manual claims.
const CLAIMED: (f64, f64) = (7.0, 0.05);
/// A simulation, made apart from this program, of a coherent detector that is very near maximum
/// likelihood and is given timing, carrier and deviation, on an endless stream in white noise.
const LIMIT: [(f64, f64); 3] = [(2.5, 0.05), (4.8, 0.01), (7.1, 0.001)];

const INKS: [(Kind, RGBColor); 3] = [
    (Kind::Iq, BLUE_INK),
    (Kind::If, RGBColor(0x2A, 0x9D, 0x6F)),
    (Kind::Af, RGBColor(0x8E, 0x44, 0xAD)),
];
const CLAIM_INK: RGBColor = RGBColor(0xC2, 0x4A, 0x1A);
const CLASSIC_INK: RGBColor = RGBColor(0x99, 0x99, 0x99);

pub struct Plot {
    pub traffic: Traffic,
    /// What was done to the signal.
    pub conditions: Vec<String>,
    /// In rising order of Eb/N0.
    pub points: Vec<Point>,
}

impl Plot {
    fn on(&self, input: Kind) -> impl Iterator<Item = &Point> {
        self.points.iter().filter(move |point| point.input == input)
    }
}

fn stroke(colour: RGBColor) -> impl Fn((i32, i32)) -> PathElement<(i32, i32)> {
    move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2))
}

impl Chart for Plot {
    fn draw<B>(&self, area: &DrawingArea<B, Shift>) -> Result<()>
    where
        B: DrawingBackend<ErrorType: 'static>,
    {
        let (title, quantity, landmarks) = match self.traffic {
            Traffic::Call => ("A handheld's voice call", "BER", &LIMIT[..]),
            Traffic::Csbks => ("Control blocks", "Share lost", &[][..]),
        };
        let levels = (self.points.iter().map(|point| point.ebn0_db))
            .chain(landmarks.iter().map(|point| point.0));
        let (left, right) = levels.fold((f64::MAX, f64::MIN), |(left, right), level| {
            (left.min(level), right.max(level))
        });
        let tries = self.points.first().map_or(1, |point| point.chip.tries);
        let floor = 10f64.powf(-(tries as f64).log10().ceil()).min(1e-3);

        let title = [&[title.to_owned()], &self.conditions[..]]
            .concat()
            .join(", ");
        let mut chart = ChartBuilder::on(area)
            .caption(
                title,
                (FONT, if self.conditions.len() > 2 { 15 } else { 22 }),
            )
            .margin(20)
            .x_label_area_size(50)
            .y_label_area_size(70)
            .build_cartesian_2d(left - 0.5..right + 0.5, (floor..1.0).log_scale())?;
        chart
            .configure_mesh()
            .bold_line_style(BLACK.mix(0.12))
            .light_line_style(TRANSPARENT)
            .label_style((FONT, 16))
            .x_desc("Eb/N0, dB")
            .y_desc(quantity)
            .y_label_formatter(&|rate| format!("{rate:.0e}"))
            .draw()?;

        let measured = || {
            INKS.into_iter()
                .filter(|&(input, _)| self.on(input).count() > 0)
        };
        for (input, ink) in measured() {
            let curve = self.on(input).filter(|point| point.chip.errors > 0);
            let curve = curve.map(|point| (point.ebn0_db, point.chip.mean()));
            chart
                .draw_series(LineSeries::new(curve, ink.stroke_width(2)))?
                .label(format!("C6K on {}, with 95% intervals", input.name()))
                .legend(stroke(ink));
            // A logarithmic scale has no zero, so a point with no errors sits on the axis.
            for point in self.on(input) {
                let at = |rate: f64| (point.ebn0_db, rate.max(floor));
                let (low, high) = point.chip.interval();
                chart.draw_series([PathElement::new([at(low), at(high)], ink)])?;
                chart.draw_series([Circle::new(at(point.chip.mean()), 3, ink.filled())])?;
            }
        }
        if let Some((input, _)) = measured().next() {
            let curve = self.on(input).filter(|point| point.classic.errors > 0);
            let curve = curve.map(|point| (point.ebn0_db, point.classic.mean()));
            let style = CLASSIC_INK.filled().stroke_width(2);
            chart
                .draw_series(LineSeries::new(curve, style).point_size(2))?
                .label(format!("Ideal classic receiver on {}", input.name()))
                .legend(stroke(CLASSIC_INK));
        }
        if self.traffic == Traffic::Call {
            chart
                .draw_series(LineSeries::new(LIMIT, BLACK.stroke_width(2)))?
                .label("Limit in white noise, from a simulation")
                .legend(stroke(BLACK));
            chart
                .draw_series([Cross::new(CLAIMED, 5, CLAIM_INK.stroke_width(2))])?
                .label("HR_C6000, as its manual claims")
                .legend(|(x, y)| Cross::new((x + 10, y), 5, CLAIM_INK.stroke_width(2)));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerLeft)
            .label_font((FONT, 15))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        Ok(())
    }
}
