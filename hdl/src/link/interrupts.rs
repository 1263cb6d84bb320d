//! The interrupts that have a register of causes behind them: 84 and 86.

use crate::sequencer::ports::{FLAGS, RAISE};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

const SEND_ENDED: u8 = field::SEND_ENDED.mask();

pub(super) fn routines() -> Source {
    routines! {
        /// A copy of `END_FLAGS`, which the sequencer cannot read back.
        static end_causes: i16;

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
                if FLAGS & SEND_ENDED == 0 {
                    end_causes = 0;
                }
                end_causes |= cause;
                reg::END_FLAGS = end_causes;
                RAISE = SEND_ENDED;
            }
        }
    }
}
