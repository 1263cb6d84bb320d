//! The interrupts that have a register of causes behind them: 84 and 86.

use super::kept::END_CAUSES;
use crate::sequencer::ports::{FLAGS, RAISE};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

const SEND_ENDED: u8 = field::SEND_ENDED.mask();

pub(super) fn routines() -> Source {
    routines! {
        fn raise_start(cause: i16) {
            let enabled = cause & reg::START_ENABLE;
            if enabled {
                reg::START_FLAGS = enabled;
                RAISE = const { field::SEND_STARTED.mask() };
            }
        }

        /// Causes add up until the MCU clears the interrupt.
        fn raise_end(cause: i16) {
            if cause & reg::END_ENABLE {
                reg::END_FLAGS = END_CAUSES = (if FLAGS & SEND_ENDED { END_CAUSES } else { 0 }) | cause;
                RAISE = SEND_ENDED;
            }
        }
    }
}
