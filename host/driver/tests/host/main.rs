//! The driver, on a mock of the chip.

mod driver;
mod field_trace;
mod hal;
mod mock;
