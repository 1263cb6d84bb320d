//! The converters between the modem's ticks and the signal pins.
//!
//! The downconverter and the upconverter are the same in every image. [`OneBitConverters`] and
//! [`ParallelConverters`] put them on the pins that two kinds of outside parts need.

mod channel;
mod decimator;
mod down;
mod mixer;
mod one_bit;
mod parallel;
mod port;
mod scaler;
mod sigma_delta;
mod up;

use down::Downconverter;
pub use one_bit::{OneBitConverters, OneBitPins};
pub use parallel::{ParallelConverters, ParallelPins};
pub use port::{ConverterPort, ModemPort};
pub(crate) use sigma_delta::SigmaDeltaAdc;
use up::Upconverter;
