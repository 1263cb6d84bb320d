//! The program that listens for DMR and FM at once.

use c6k_microcode::Source;

pub fn routines() -> Vec<Source> {
    super::fm::routines()
}
