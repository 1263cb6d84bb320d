//! From Verilog to a bitstream.

use c6k_hdl::board::CORE_HZ;

use crate::delays::Delays;
use crate::icetime::second_opinion;
use crate::inventory::Inventory;
use crate::netlist::designed;
use crate::report::{CORE_TARGET_MHZ, Report};
use crate::synthesis::synthesise;
use crate::tool::{ICEPACK, NEXTPNR, TO_BUILD, Workspace};
use crate::unpacked::unpack;
use crate::{Bitstream, Error, Image, Size, SpiTiming, flash_timing};

const CLOCKS: &str = include_str!("../../constraints/clocks.pcf");
pub const DEVICE: [&str; 3] = ["--hx8k", "--package", "cb132"];
/// Placements that are tried, in this order, until one meets timing.
const SEEDS: [u8; 5] = [1, 2, 3, 4, 5];

/// An image that is as designed, and meets timing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// What to flash.
    pub bitstream: Bitstream,
    /// What it takes of the FPGA.
    pub size: Size,
    /// The core clock's rate.
    pub clock_mhz: f64,
    /// The fastest that the core clock could run.
    pub fmax_mhz: f64,
    /// The same by icetime, from the packed image. It is `None` if icetime or its database is not installed.
    pub icetime_mhz: Option<f64>,
    /// The ends of the path that sets `fmax_mhz`.
    pub critical_path: String,
    /// What its SPI ports need at the pins.
    pub spi: SpiTiming,
}

impl Image {
    /// Synthesises, places, routes and packs, then unpacks the result and compares it with the
    /// netlist. The same tools give the same bytes every time.
    pub fn build(self) -> Result<Built, Error> {
        let mut last_miss = None;
        for placement in self.placements()? {
            match placement {
                Err(Error::TimingMissed { .. } | Error::PinTimingMissed { .. }) => {
                    last_miss = Some(placement);
                }
                _ => return placement,
            }
        }
        last_miss.expect("there are seeds")
    }

    /// Synthesises once, then gives the outcome of each of the placer's seeds 1 to 5.
    /// [`build`](Self::build) takes the first that meets timing.
    pub fn placements(self) -> Result<impl Iterator<Item = Result<Built, Error>>, Error> {
        let (workspace, meant) = self.synthesised()?;
        Ok((SEEDS.into_iter()).map(move |seed| self.place(&workspace, &meant, seed)))
    }

    /// Synthesises, and fails unless `bitstream` is as the netlist and the pin files say.
    // For `c6k-verify`, and no promise to anybody else.
    #[doc(hidden)]
    pub fn compare(self, bitstream: &Bitstream) -> Result<(), Error> {
        let (workspace, meant) = self.synthesised()?;
        compare(&workspace, &meant, bitstream)
    }

    fn synthesised(self) -> Result<(Workspace, Inventory), Error> {
        self.check()?;
        let workspace = prepare(&self.verilog(), &(self.pins() + CLOCKS))?;
        designed(&workspace).map(|meant| (workspace, meant))
    }

    fn place(self, workspace: &Workspace, meant: &Inventory, seed: u8) -> Result<Built, Error> {
        let report = route(workspace, seed)?;
        let (fmax_mhz, critical_path) = report.core_clock()?;
        let delays = Delays::parse(&String::from_utf8_lossy(&workspace.read("top.sdf")?));
        let spi = SpiTiming::checked(&delays)?;
        flash_timing::check(&delays)?;
        let packed = Bitstream::with_programs(pack(workspace)?, self)?;
        let bitstream = packed.mended().unwrap_or(packed);
        compare(workspace, meant, &bitstream)?;
        Ok(Built {
            spi,
            bitstream,
            icetime_mhz: second_opinion(workspace)?,
            size: report.size(),
            clock_mhz: CORE_HZ as f64 / 1e6,
            fmax_mhz,
            critical_path,
        })
    }
}

/// A workspace with all that nextpnr needs.
fn prepare(verilog: &str, constraints: &str) -> Result<Workspace, Error> {
    let workspace = Workspace::new()?;
    workspace.require(&TO_BUILD)?;
    workspace.write("top.v", verilog)?;
    workspace.write("top.pcf", constraints)?;
    synthesise(&workspace, "top")?;
    Ok(workspace)
}

pub fn pack(workspace: &Workspace) -> Result<Vec<u8>, Error> {
    // Without -s the FPGA sends the flash to sleep once it has loaded.
    workspace.run(ICEPACK, &["top.asc", "top.bin"])?;
    workspace.read("top.bin")
}

fn compare(workspace: &Workspace, meant: &Inventory, bitstream: &Bitstream) -> Result<(), Error> {
    let differences = meant.differences(&unpack(workspace, bitstream.bytes())?);
    match differences.is_empty() {
        true => Ok(()),
        false => Err(Error::NotAsDesigned(differences.join("; "))),
    }
}

/// Fails if timing is missed.
fn route(workspace: &Workspace, seed: u8) -> Result<Report, Error> {
    let files = ["--pcf", "top.pcf", "--asc", "top.asc", "--sdf", "top.sdf"];
    let (seed, target) = (seed.to_string(), format!("{CORE_TARGET_MHZ:.3}"));
    let options = ["--seed", &seed, "--freq", &target, "--timing-allow-fail"];
    let report = nextpnr(workspace, &[&files[..], &options].concat())?;
    report.check_timing()?;
    Ok(report)
}

pub fn nextpnr(workspace: &Workspace, options: &[&str]) -> Result<Report, Error> {
    let files = ["-q", "--json", "top.json", "--report", "report.json"];
    workspace.run(NEXTPNR, &[&DEVICE[..], &files, options].concat())?;
    serde_json::from_slice(&workspace.read("report.json")?)
        .map_err(|error| NEXTPNR.failed(format!("its report cannot be read: {error}")))
}

#[cfg(test)]
mod tests;
