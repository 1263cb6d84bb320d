//! Builds the gateware into an image for the Alchitry Cu, measures it and flashes it.
//!
//! ```no_run
//! let built = c6k_toolchain::Image::default().build()?;
//! println!("{} cells at {:.1} MHz", built.size.cells, built.fmax_mhz);
//! c6k_toolchain::flash(&built.bitstream, "FT3KRFFN")?;
//! # Ok::<(), c6k_toolchain::Error>(())
//! ```

mod area;
mod bitstream;
mod delays;
mod error;
mod flash;
mod flash_timing;
mod flow;
mod icetime;
mod image;
mod inventory;
mod label;
mod mend;
mod netlist;
mod report;
mod spi_timing;
mod synthesis;
// Shared with `c6k` and `c6k-verify`, and no promise to anybody else.
#[doc(hidden)]
pub mod tool;
mod unpacked;

pub use area::{AreaGroup, Size};
pub use bitstream::Bitstream;
pub use c6k_hdl::vocoder::Vocoder;
pub use error::Error;
pub use flash::{flash, flash_board};
pub use flow::Built;
pub use image::{Converters, Image, Revision};
pub use spi_timing::SpiTiming;
