//! Checks a built image without a board. `docs/verification.md` says what that proves.

mod board;
mod checks;
mod header;
mod pair;
mod pins;
mod rebuild;
mod uart;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use c6k_toolchain::{Bitstream, Image};
use clap::Parser;

/// Checks an image that `c6k bitstream` built from this version of the sources
#[derive(Parser)]
enum Job {
    /// Unpack it and simulate it beside the gateware's Verilog
    Simulate {
        /// The image
        file: PathBuf,
        /// For the phases, the data and the undefined bits
        #[arg(long, default_value_t = 1)]
        seed: u32,
        /// Run only the checks whose names contain this
        #[arg(long, value_name = "TEXT")]
        only: Option<String>,
    },
    /// Synthesise again, and compare its block RAMs, flip-flops and pads with the netlist
    Compare {
        /// The image, which the same version of yosys must have built
        file: PathBuf,
    },
    /// Place it with five seeds: all must meet timing, and the first must give the same bytes
    Rebuild {
        /// The image
        file: PathBuf,
    },
}

fn main() -> ExitCode {
    match run(Job::parse()) {
        Ok(()) => {
            println!("passed");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("c6k-verify: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(job: Job) -> Result<()> {
    let (Job::Simulate { file, .. } | Job::Compare { file } | Job::Rebuild { file }) = &job;
    let (bitstream, image) = read(file).with_context(|| file.display().to_string())?;
    match job {
        Job::Simulate { seed, only, .. } => {
            // A simulation without delays would pass it.
            ensure!(
                bitstream.mended().is_none(),
                "nextpnr before 0.6 has swapped its block RAMs' clock edges; build it again"
            );
            println!("unpacking and compiling; this takes a minute or two");
            checks::run(
                &pair::Pair::build(&bitstream, image)?,
                seed,
                only.as_deref(),
            )
        }
        Job::Compare { .. } => Ok(image.compare(&bitstream)?),
        Job::Rebuild { .. } => rebuild::run(&bitstream, image),
    }
}

fn read(file: &Path) -> Result<(Bitstream, Image)> {
    let mut bytes = Vec::new();
    (File::open(file)?.take(Bitstream::LIMIT as u64 + 1)).read_to_end(&mut bytes)?;
    let bitstream = Bitstream::new(bytes)?;
    let image =
        (bitstream.image()).context("it does not name its build options; build it again")?;
    Ok((bitstream, image))
}
