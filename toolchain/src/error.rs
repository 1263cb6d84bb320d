//! What can go wrong.

use std::io;

use c6k_hdl::vocoder::Vocoder;
use c6k_regmap::Personality;

/// Why an image could not be built or flashed. Each is one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A program is not on the path.
    #[error("{tool} is not installed; install the package {package}, or run `make setup`")]
    MissingTool {
        /// The program.
        tool: &'static str,
        /// Its Debian package.
        package: &'static str,
    },
    /// A program is too old, or the environment names one that is not there.
    #[error("{0}")]
    UnsuitableTool(String),
    /// The packed image is not what the netlist and the pin files ask for.
    #[error("the image is not what was designed: {0}")]
    NotAsDesigned(String),
    /// A program could not do its job.
    #[error("{tool} failed: {reason}")]
    ToolFailed {
        /// The program.
        tool: &'static str,
        /// What it said.
        reason: String,
    },
    /// The routed design is too slow.
    #[error(
        "timing is missed: the path {path} reaches {reached_mhz:.1} MHz and needs {needed_mhz:.1}"
    )]
    TimingMissed {
        /// The ends of the slowest path.
        path: String,
        /// The fastest that it could run.
        reached_mhz: f64,
        /// Its rate, with the margin.
        needed_mhz: f64,
    },
    /// An SPI port, or the link to the flash, would not work at its rate.
    #[error("timing is missed: {what} is {ns:.1} ns, and the limit is {limit_ns}")]
    PinTimingMissed {
        /// The port and the delay.
        what: String,
        /// How long that is.
        ns: f64,
        /// How long it may be.
        limit_ns: f64,
    },
    /// The chip's registers cannot select this vocoder.
    #[error("an {personality} has no port for the {vocoder}")]
    NoSuchPort {
        /// The chip.
        personality: Personality,
        /// The vocoder.
        vocoder: Vocoder,
    },
    /// Every free ball is taken.
    #[error("the parallel converters leave no pins for a vocoder port; use the one-bit ones")]
    NoPinsForPort,
    /// The bytes would not configure the FPGA.
    #[error("not a whole iCE40 HX8K image: {0}")]
    BadImage(&'static str),
    /// iceprog would erase nothing and fail to verify.
    #[error("iceprog cannot unlock this board's SST26 flash; install the package openfpgaloader")]
    LockedFlash,
    /// The board to flash is absent, or cannot be told from another. Nothing was written.
    #[error("{0}")]
    NoSingleBoard(String),
    /// The image is in the flash, but the FTDI chip may keep the gateware from reading its programs.
    #[error("written and verified, but the flash's wires could not be released: {0}")]
    FlashNotReleased(String),
    /// The working files could not be written or read.
    #[error("cannot use the temporary folder: {0}")]
    Scratch(io::Error),
}
