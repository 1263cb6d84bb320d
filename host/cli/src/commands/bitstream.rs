//! `c6k bitstream`, and the build options that `area` and `flash` share with it.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use c6k_toolchain::tool::{TO_BUILD, Workspace};
use c6k_toolchain::{Built, Converters, Image, Revision, Size, Vocoder};
use clap::{Args, ValueEnum};

use crate::failure::{Usage, tell};
use crate::files::{Output, is_standard_stream, print_line};
use crate::target::Target;

#[derive(Debug, Args)]
pub struct ImageOptions {
    /// The Cu's revision [default: v2, or that of the board being flashed]
    #[arg(long, value_enum, ignore_case = true)]
    board: Option<BoardOption>,
    /// The outside parts on the signal pins [default: one-bit]
    #[arg(long, value_enum, ignore_case = true)]
    converters: Option<ConvertersOption>,
    /// The vocoder chip to have a port for [default: none, or ambe3000 with --needs vocoder]
    #[arg(long, value_enum, ignore_case = true)]
    vocoder: Option<VocoderOption>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum BoardOption {
    V1,
    V2,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ConvertersOption {
    /// Comparators and RC networks
    OneBit,
    /// Parallel 10-bit ADCs and DACs
    Parallel,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum VocoderOption {
    /// Voice bits go through V_SPI only
    None,
    /// On McBSP
    #[value(alias = "ambe-3000")]
    Ambe3000,
    /// On the HR_C6000's CHS pins
    #[value(alias = "ambe-1000")]
    Ambe1000,
    /// On the same pins
    #[value(alias = "ambe-2000")]
    Ambe2000,
    /// On the HR_C5000's C-BUS
    Cmx638,
}

impl ImageOptions {
    pub fn any_given(&self) -> bool {
        self.board.is_some() || self.converters.is_some() || self.vocoder.is_some()
    }

    pub fn image(&self, target: &Target, usual: Revision) -> Result<Image> {
        let revision = match self.board {
            Some(BoardOption::V1) => Revision::V1,
            Some(BoardOption::V2) => Revision::V2,
            None => usual,
        };
        let converters = match self.converters {
            Some(ConvertersOption::Parallel) => Converters::Parallel,
            Some(ConvertersOption::OneBit) | None => Converters::OneBit,
        };
        let vocoder = match self.vocoder {
            Some(VocoderOption::None) if target.needs_vocoder() => {
                bail!(Usage("--vocoder none contradicts --needs vocoder".into()))
            }
            Some(VocoderOption::None) => None,
            Some(VocoderOption::Ambe3000) => Some(Vocoder::Ambe3000),
            Some(VocoderOption::Ambe1000) => Some(Vocoder::Ambe1000),
            Some(VocoderOption::Ambe2000) => Some(Vocoder::Ambe2000),
            Some(VocoderOption::Cmx638) => Some(Vocoder::Cmx638),
            None => target.needs_vocoder().then_some(Vocoder::Ambe3000),
        };
        let image = Image::new(revision, converters)
            .with_personality(target.chip())
            .with_vocoder(vocoder);
        image.check().map_err(|error| Usage(error.to_string()))?;
        Ok(image)
    }
}

#[derive(Debug, Args)]
pub struct Bitstream {
    #[command(flatten)]
    options: ImageOptions,
    /// The image to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print its size and speed as JSON
    #[arg(long)]
    json: bool,
}

impl Bitstream {
    pub fn run(self, target: &Target) -> Result<()> {
        let piped = is_standard_stream(&self.output);
        if piped && self.json {
            bail!(Usage("--json and -o - both need standard output".into()));
        }
        let image = self.options.image(target, Revision::default())?;
        let output = Output::create(&self.output)?;
        let built = build(image)?;
        (output.draft()?.write_all(built.bitstream.bytes()))
            .with_context(|| output.cannot_write())?;
        output.commit()?;
        if piped {
            tell(&summary(&built));
            Ok(())
        } else if self.json {
            print_line(&json(&built))
        } else {
            print_line(&summary(&built))
        }
    }
}

pub fn build(image: Image) -> Result<Built> {
    let Image {
        revision,
        personality,
        ..
    } = image;
    // A refusal is then the only line.
    Workspace::new()?.require(&TO_BUILD)?;
    let port = (image.vocoder).map_or(String::new(), |vocoder| format!(" with the {vocoder} port"));
    tell(&format!(
        "building the {personality} image{port} for a Cu {revision:?}; this takes a few minutes"
    ));
    let built = image.build()?;
    if built.icetime_mhz.is_none() {
        tell(
            "icetime gave no second opinion on timing; \
            it needs the packages fpga-icestorm and fpga-icestorm-chipdb",
        );
    }
    Ok(built)
}

fn summary(built: &Built) -> String {
    let by_icetime =
        (built.icetime_mhz).map_or(String::new(), |mhz| format!(", or at {mhz:.1} by icetime"));
    format!(
        "{} of {} cells, {} of {} block RAMs\n\
        the {} MHz core clock could run at {:.1} MHz{by_icetime}\n\
        its slowest path is {}\n\
        SPI inputs need {:.1} ns of set-up and {:.1} of hold, and SDO is valid after {:.1}\n\
        unpacked again, its block RAMs, flip-flops and pads are as designed",
        built.size.cells,
        Size::HX8K.cells,
        built.size.rams,
        Size::HX8K.rams,
        built.clock_mhz,
        built.fmax_mhz,
        built.critical_path,
        built.spi.setup_ns,
        built.spi.hold_ns,
        built.spi.output_ns,
    )
}

fn json(built: &Built) -> String {
    let rounded_down = |mhz: f64| (mhz * 100.0).floor() / 100.0;
    let rounded_up = |ns: f64| (ns * 10.0).ceil() / 10.0;
    serde_json::json!({
        "cells": built.size.cells,
        "rams": built.size.rams,
        "fmax_mhz": rounded_down(built.fmax_mhz),
        "icetime_mhz": built.icetime_mhz.map(rounded_down),
        "clock_mhz": built.clock_mhz,
        "critical_path": built.critical_path,
        "spi_setup_ns": rounded_up(built.spi.setup_ns),
        "spi_hold_ns": rounded_up(built.spi.hold_ns),
        "spi_output_ns": rounded_up(built.spi.output_ns),
    })
    .to_string()
}
