//! The curve of bit error rate, drawn with a built-in font.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use plotters::coord::Shift;
use plotters::prelude::*;

use super::Point;
use crate::failure::Usage;
use crate::files::Output;
use crate::signal::Kind;

const SIZE: (u32, u32) = (800, 560);
const FONT: &str = "sans-serif";
const CURVE: RGBColor = RGBColor(0x1F, 0x5F, 0xA8);
const CLAIM: RGBColor = RGBColor(0xC2, 0x4A, 0x1A);
/// The sensitivity that the HR_C6000's manual claims.
const CLAIMED: (f64, f64) = (7.0, 0.05);

pub struct Plot {
    output: Output,
    is_png: bool,
}

impl Plot {
    pub fn create(path: &Path) -> Result<Self> {
        let is_png = match path
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == "png" => true,
            Some(extension) if extension != "svg" => {
                bail!(Usage(format!(
                    "--plot {}: name a .svg or .png file",
                    path.display()
                )))
            }
            _ => false,
        };
        Ok(Self {
            output: Output::create(path)?,
            is_png,
        })
    }

    pub fn draw(self, input: Kind, points: &[Point]) -> Result<()> {
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the built-in font is damaged"))?;
        let mut file = Vec::new();
        if self.is_png {
            let mut pixels = vec![0; 3 * (SIZE.0 * SIZE.1) as usize];
            chart(
                BitMapBackend::with_buffer(&mut pixels, SIZE).into(),
                input,
                points,
            )?;
            let mut encoder = png::Encoder::new(&mut file, SIZE.0, SIZE.1);
            encoder.set_color(png::ColorType::Rgb);
            encoder.write_header()?.write_image_data(&pixels)?;
        } else {
            let mut svg = String::new();
            chart(
                SVGBackend::with_string(&mut svg, SIZE).into(),
                input,
                points,
            )?;
            file = svg.into_bytes();
        }
        self.output
            .draft()?
            .write_all(&file)
            .with_context(|| self.output.cannot_write())?;
        self.output.commit()
    }
}

fn chart<B>(area: DrawingArea<B, Shift>, input: Kind, points: &[Point]) -> Result<()>
where
    B: DrawingBackend<ErrorType: 'static>,
{
    let levels = || points.iter().map(|point| point.ebn0_db).chain([CLAIMED.0]);
    let (left, right) = (
        levels().fold(f64::MAX, f64::min),
        levels().fold(f64::MIN, f64::max),
    );
    let bits = points.first().map_or(1, |point| point.bits);
    let floor = 10f64.powf(-(bits as f64).log10().ceil());
    // A point with no errors has no place on a logarithmic scale, so it is marked on the axis.
    let (mut curve, clean): (Vec<_>, Vec<_>) = points
        .iter()
        .map(|point| (point.ebn0_db, point.ber))
        .partition(|(_, ber)| *ber > 0.0);
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));

    area.fill(&WHITE)?;
    let title = format!(
        "Bit error rate on the {} input, {bits} bits a point",
        input.name()
    );
    let mut chart = ChartBuilder::on(&area)
        .caption(title, (FONT, 22))
        .margin(20)
        .x_label_area_size(50)
        .y_label_area_size(70)
        .build_cartesian_2d(left - 0.5..right + 0.5, (floor..1.0).log_scale())?;
    chart
        .configure_mesh()
        .light_line_style(BLACK.mix(0.04))
        .label_style((FONT, 16))
        .x_desc("Eb/N0, dB")
        .y_desc("BER")
        .y_label_formatter(&|ber| format!("{ber:.0e}"))
        .draw()?;
    chart
        .draw_series(LineSeries::new(curve, CURVE.filled().stroke_width(2)).point_size(4))?
        .label("C6K")
        .legend(|(x, y)| Circle::new((x + 10, y), 4, CURVE.filled()));
    if !clean.is_empty() {
        chart
            .draw_series(
                clean
                    .iter()
                    .map(|&(level, _)| Circle::new((level, floor), 5, CURVE)),
            )?
            .label("C6K, no errors")
            .legend(|(x, y)| Circle::new((x + 10, y), 5, CURVE));
    }
    chart
        .draw_series([Cross::new(CLAIMED, 5, CLAIM.stroke_width(2))])?
        .label("HR_C6000, as its manual claims")
        .legend(|(x, y)| Cross::new((x + 10, y), 5, CLAIM.stroke_width(2)));
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font((FONT, 16))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}
