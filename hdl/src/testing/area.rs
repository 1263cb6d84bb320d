//! The size of one block on the iCE40.

use super::{run, tool};
use crate::board::synthesis_script;
use rust_hdl::prelude::*;

/// What a block takes of the FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    /// Logic cells, after packing.
    pub cells: usize,
    /// Block RAMs.
    pub rams: usize,
}

/// Synthesises and packs `block` alone, and prints its size.
pub fn area<B: Block>(mut block: B) -> Area {
    block.connect_all();
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("top.v"), generate_verilog(&block))
        .expect("room for the Verilog");
    run(tool("yosys")
        .args(["-q", "-p", &synthesis_script("top")])
        .current_dir(&folder));
    let log = run(tool("nextpnr-ice40")
        .args(["--hx8k", "--package", "ct256", "--pack-only"])
        .args(["--json", "top.json"])
        .current_dir(&folder));
    let used = |resource: &str| {
        let (_, rest) = log.split_once(resource)?;
        rest.split('/').next()?.trim().parse().ok()
    };
    let area = Area {
        cells: used("ICESTORM_LC:").expect("a count of cells"),
        rams: used("ICESTORM_RAM:").expect("a count of RAMs"),
    };
    println!("{}: {area:?}", std::any::type_name::<B>());
    area
}
