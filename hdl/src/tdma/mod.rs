//! The slot timer and RF switching.

mod timebase;

pub use timebase::Timebase;
