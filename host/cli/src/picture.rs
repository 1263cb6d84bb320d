//! Charts in SVG or PNG files, drawn with a built-in font.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::failure::Usage;
use crate::files::Output;

const SIZE: (u32, u32) = (800, 560);
pub const FONT: &str = "sans-serif";
pub const BLUE_INK: RGBColor = RGBColor(0x1F, 0x5F, 0xA8);

pub trait Chart {
    fn draw<B>(&self, area: &DrawingArea<B, Shift>) -> Result<()>
    where
        B: DrawingBackend<ErrorType: 'static>;
}

pub struct Picture {
    output: Output,
    is_png: bool,
}

impl Picture {
    /// Fails now if the file that `option` names cannot be made.
    pub fn create(option: &str, path: &Path) -> Result<Self> {
        let is_png = match path.extension().map(|end| end.to_ascii_lowercase()) {
            Some(extension) if extension == "png" => true,
            Some(extension) if extension != "svg" => {
                bail!(Usage(format!(
                    "{option} {}: name a .svg or .png file",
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

    pub fn save(self, chart: &impl Chart) -> Result<()> {
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the built-in font is damaged"))?;
        let mut file = Vec::new();
        if self.is_png {
            let mut pixels = vec![0; 3 * (SIZE.0 * SIZE.1) as usize];
            render(chart, BitMapBackend::with_buffer(&mut pixels, SIZE))?;
            let mut encoder = png::Encoder::new(&mut file, SIZE.0, SIZE.1);
            encoder.set_color(png::ColorType::Rgb);
            encoder.write_header()?.write_image_data(&pixels)?;
        } else {
            let mut svg = String::new();
            render(chart, SVGBackend::with_string(&mut svg, SIZE))?;
            file = svg.into_bytes();
        }
        self.output
            .draft()?
            .write_all(&file)
            .with_context(|| self.output.cannot_write())?;
        self.output.commit()
    }
}

fn render(chart: &impl Chart, backend: impl DrawingBackend<ErrorType: 'static>) -> Result<()> {
    let area = backend.into_drawing_area();
    area.fill(&WHITE)?;
    chart.draw(&area)?;
    Ok(area.present()?)
}
