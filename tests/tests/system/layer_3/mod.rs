//! Layer 3 through the pins: the chip runs whole calls.

mod access;
mod addresses;
mod data;
mod repeater;
mod rig;
mod set_up;
mod voice;
mod with_radio;
