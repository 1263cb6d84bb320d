//! Changes of mode and layer, resets and PWD: what they do to the transmitter, to requests and to
//! the status registers.

mod registers;
mod requests;
mod rig;
mod sending;
