//! The program for FM.

use crate::modem;
use c6k_microcode::{Source, routines};

pub fn routines() -> Vec<Source> {
    [vec![schedule()], modem::routines()].concat()
}

fn schedule() -> Source {
    routines! {
        fn tick() {
            drive_outputs();
        }

        fn main() {
            clear_statics();
            loop {
                hand_over();
                read_settings();
                for _ in 0..32 {
                    sleep();
                }
            }
        }

        fn keeps_program() -> bool {
            false
        }
    }
}
