//! The sequencer's instruction set, and the compiler for its routines.

pub mod memory;

pub use memory::Location;
