//! Packet data and the module's protocol, without a chip.

mod data;
mod field_data;
mod module;
