//! The radio: its logic on stand-ins for the chip, and each kind of channel on virtual boards.

mod access;
mod analogue;
mod calls;
mod hosts;
mod privacy;
mod refusals;
mod repeater;
mod services;
mod support;
