//! The 4FSK modem.

mod drive;

pub use drive::ConverterDrive;
