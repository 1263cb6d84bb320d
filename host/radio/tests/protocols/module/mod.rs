//! The module's UART protocol, byte by byte and with no chip.

mod bad_frames;
mod client;
mod commands;
mod events;
mod fuzz;
mod operator;
mod real_clients;
mod rig;
