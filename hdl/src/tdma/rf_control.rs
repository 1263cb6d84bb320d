//! The five RF control pins, each high for a slot that sends or receives, with edges of its own.

use super::status::{RECEIVING, RUNNING, SENDING, WILL_SEND};
use crate::sequencer::ports::{SLOT_STATUS, SLOT_STEPS};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// 3TC, 5TC and ANT follow sending slots; 3RC and 5RC, the higher bits, receiving ones.
const FIRST_RECEIVE_PIN: i16 = 3;
pub const RECEIVING_PINS: i16 = 3 << FIRST_RECEIVE_PIN;
/// From the next slot's status bits to this slot's.
const NEXT_TO_THIS: u32 = (WILL_SEND / SENDING).ilog2();
/// Further from a boundary than any edge.
const MID_SLOT: i16 = -100;
/// The bit above an edge's steps, which puts it after the boundary.
const AFTER: i16 = field::RF_3TC_ON_AFTER.mask() as i16;

pub fn rf_control() -> Source {
    routines! {
        /// The status of the slot that ends at the nearest boundary.
        static ending_status: i16;
        /// The pins' levels, and the slot timer's step and status that they were worked out for.
        static rf_levels: i16;
        static rf_moment: i16;

        fn uses_rf_control() -> bool {
            // The settings may have changed while the slot timer stands still.
            rf_moment ^= -1;
            if looped {
                return false;
            }
            (reg::RF_3TC_ON | reg::RF_5TC_ON | reg::RF_ANT_ON | reg::RF_3RC_ON | reg::RF_5RC_ON)
                & const { field::RF_3TC_SELECT.mask() }
        }

        /// The pins that have this function. FM has no slots to time them by.
        fn selected_rf_pins() -> i16 {
            let pins = 0;
            for pin in (0..5).rev() {
                pins = (pins << 1) + (reg::RF_3TC_ON[pin << 1] >> 7);
            }
            if looped { 0 } else { pins }
        }

        fn edge_step(setting: i16) -> i16 {
            let steps = (setting & const { AFTER | field::RF_3TC_ON_STEPS.mask() as i16 }) - AFTER;
            if steps < 0 { -AFTER - steps } else { steps }
        }

        /// A step lasts almost four ticks, and the receiver needs the clocks of the other three.
        fn rf_control_levels() -> i16 {
            let moment = SLOT_STEPS ^ SLOT_STATUS;
            if moment != rf_moment {
                rf_moment = moment;
                time_rf_pins();
            }
            rf_levels
        }

        fn time_rf_pins() {
            let starting = SLOT_STATUS;
            let step = if starting & RUNNING != 0 { SLOT_STEPS } else { MID_SLOT };
            if step < 0 {
                ending_status = starting;
                starting >>= NEXT_TO_THIS;
            }
            rf_levels = 0;
            // Each pin has two registers.
            let pair = 2 * 4;
            loop {
                let follows = if pair < 2 * FIRST_RECEIVE_PIN { SENDING } else { RECEIVING };
                rf_levels += rf_levels;
                let on = reg::RF_3TC_ON[pair];
                if on & const { field::RF_3TC_SELECT.mask() } != 0
                    && (starting & follows != 0 && step >= edge_step(on)
                        || ending_status & follows != 0 && step < edge_step(reg::RF_3TC_OFF[pair]))
                {
                    rf_levels += 1;
                }
                if (pair -= 2) < 0 {
                    break;
                }
            }
        }
    }
}
