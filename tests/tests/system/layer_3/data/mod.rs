//! Packets: IP data, short data and UDT.

pub mod bench;
mod field_vectors;
mod host_radio;
mod refusals;
mod retries;
mod services;
mod strangers;
mod window;
