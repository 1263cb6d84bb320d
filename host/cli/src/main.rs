//! The c6k command.

fn main() {}
