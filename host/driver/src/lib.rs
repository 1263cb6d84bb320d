//! Driver for C6K and the HR_C6000.
#![no_std]

mod link;

pub use link::{Irq, Link, Pin, Port, Pulse, Transfer};
