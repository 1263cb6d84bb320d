//! What can go wrong.

use std::io;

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
    /// The bytes would not configure the FPGA.
    #[error("not a whole iCE40 HX8K image: {0}")]
    BadImage(&'static str),
    /// iceprog would erase nothing and fail to verify.
    #[error("iceprog cannot unlock this board's SST26 flash; install the package openfpgaloader")]
    LockedFlash,
    /// The working files could not be written or read.
    #[error("cannot use the temporary folder: {0}")]
    Scratch(io::Error),
}
