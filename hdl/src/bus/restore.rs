//! Loads the registers' reset values after RESETn. Block RAM has no reset of its own.

use super::reset_image;
use crate::sequencer::ports::{HARD_RESET, RESTORING};
use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Source, routines};
use c6k_regmap::frame::tx;

const BANK: Location = bank::location(0);
/// The registers, and the part of TX RAM that firmware counts on being clear.
const END: u16 = bank::FRAME + tx::VOICE.address;

/// A word for each byte that is not 0: the byte, under its distance from the last. Register 00 is
/// left out, since writing it would restart the program.
fn reset_values() -> Vec<u16> {
    let image = reset_image();
    let mut last = 0;
    let mut words = Vec::new();
    for index in (1..bank::VOICE).filter(|index| image[usize::from(*index)] != 0) {
        assert!(index - last < 0x100, "the distance must fit");
        words.push((index - last) << 8 | u16::from(image[usize::from(index)]));
        last = index;
    }
    words
}

pub fn restore() -> Source {
    routines! {
        fn restore_registers() {
            if HARD_RESET == 0 {
                return;
            }
            RESTORING = 1;
            for index in (1..END).rev() {
                BANK[index] = 0;
            }
            let index = 0;
            for entry in 0..const { reset_values().len() } {
                let word = const { reset_values() }[entry];
                index += (word as u16) >> 8;
                BANK[index] = word;
            }
            RESTORING = 0;
        }
    }
}
