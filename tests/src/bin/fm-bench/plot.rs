//! Frequency responses side by side, as SVG.

use anyhow::{Result, anyhow};
use plotters::prelude::*;

const SIZE: (u32, u32) = (1100, 480);
const FONT: &str = "sans-serif";
const FLOOR_DB: f64 = -50.0;
const COLOURS: [RGBColor; 4] = [
    RGBColor(0xC2, 0x4A, 0x1A),
    RGBColor(0x1F, 0x5F, 0xA8),
    RGBColor(0x2A, 0x85, 0x45),
    RGBColor(0x80, 0x80, 0x80),
];

pub struct Curve {
    pub label: String,
    /// Hertz and decibels.
    pub points: Vec<(f64, f64)>,
}

pub struct Panel {
    pub title: &'static str,
    pub curves: [Curve; 4],
}

pub fn draw(panels: &[Panel]) -> Result<String> {
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| anyhow!("the built-in font is damaged"))?;
    let mut svg = String::new();
    draw_on(SVGBackend::with_string(&mut svg, SIZE), panels)?;
    Ok(svg)
}

fn draw_on(backend: SVGBackend, panels: &[Panel]) -> Result<()> {
    let page = backend.into_drawing_area();
    page.fill(&WHITE)?;
    for (area, panel) in page.split_evenly((1, panels.len())).iter().zip(panels) {
        let marks = vec![100.0, 200.0, 300.0, 500.0, 1000.0, 2000.0, 3000.0];
        let hertz = (100.0..4000.0).log_scale().with_key_points(marks);
        let mut chart = ChartBuilder::on(area)
            .caption(panel.title, (FONT, 22))
            .margin(16)
            .x_label_area_size(45)
            .y_label_area_size(55)
            .build_cartesian_2d(hertz, FLOOR_DB..20.0)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style((FONT, 16))
            .x_desc("Hz")
            .y_desc("dB")
            .x_label_formatter(&|hz| format!("{hz:.0}"))
            .y_label_formatter(&|db| format!("{db:.0}"))
            .draw()?;
        for (curve, colour) in panel.curves.iter().zip(COLOURS).rev() {
            let style = colour.stroke_width(2);
            let points = curve.points.iter().map(|&(hz, db)| (hz, db.max(FLOOR_DB)));
            chart
                .draw_series(LineSeries::new(points, style))?
                .label(&curve.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::Coordinate(165, 280))
            .label_font((FONT, 15))
            .background_style(WHITE)
            .draw()?;
    }
    Ok(page.present()?)
}
