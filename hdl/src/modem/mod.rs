//! The 4FSK modem.

mod cordic;
mod drive;
pub(crate) mod filters;
mod signal_ports;

pub use cordic::Cordic;
pub use drive::ConverterDrive;
pub use signal_ports::SignalPorts;
