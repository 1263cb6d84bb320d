//! Timing on every seed, and a build that repeats.

use anyhow::{Result, ensure};
use c6k_toolchain::{Bitstream, Image};

pub fn run(given: &Bitstream, image: Image) -> Result<()> {
    println!("seed  cells  RAMs   MHz  icetime   SPI, ns: set-up  hold   SDO");
    let (mut first, mut failures) = (None, 0);
    for (seed, placement) in (1..).zip(image.placements()?) {
        match placement {
            Ok(built) => {
                println!(
                    "{seed:4}{:7}{:6}{:6.1}{:9.1}{:18.1}{:6.1}{:6.1}",
                    built.size.cells,
                    built.size.rams,
                    built.fmax_mhz,
                    built.icetime_mhz.unwrap_or(f64::NAN),
                    built.spi.setup_ns,
                    built.spi.hold_ns,
                    built.spi.output_ns,
                );
                first.get_or_insert(built.bitstream);
            }
            Err(error) => {
                println!("{seed:4}  {error}");
                failures += 1;
            }
        }
    }
    ensure!(failures == 0, "{failures} of the seeds failed");
    ensure!(
        first.as_ref() == Some(given),
        "this build's bytes differ from the file's"
    );
    println!(
        "seed 1 gives the file's {} bytes again",
        given.bytes().len()
    );
    Ok(())
}
