//! Rate 1 data, and custom bursts with no code at all.

use super::PAYLOAD;
use super::bits::{HALF_INFO, INFO_HOLE};
use c6k_microcode::{Source, routines};

pub(super) fn routines() -> Source {
    routines! {
        /// 24 bytes, with four zeros in the middle.
        fn exchange_rate_1() {
            clear_centre();
            walk_hole = const { INFO_HOLE + 2 };
            move_field(&PAYLOAD, 24);
        }

        /// All 196 info bits.
        fn exchange_uncoded() {
            walk_hole = INFO_HOLE;
            walk_at = -HALF_INFO;
            move_bytes(&PAYLOAD, 25);
            PAYLOAD[24] &= 0xF0;
        }
    }
}
