//! Bytes that last as long as the registers do.
//!
//! A soft reset, PWD and a change of program all clear the statics, but only RESETn changes a
//! register. So whatever a register's next value is built from lies here, in the register bank, where
//! RESETn alone clears it. Each use costs an instruction more than a static would.

use c6k_microcode::Location;
use c6k_microcode::memory::bank;
use c6k_regmap::frame::VOICE_BYTES;

use super::SPARE_BYTES;
use crate::fec::{NO_MASK, PAYLOAD};

/// The gap between the voice that V_SPI reads and the byte before `PAYLOAD`.
const LOWER: Location = bank::location(bank::VOICE + VOICE_BYTES as u16);
/// The four bytes before `NO_MASK`.
const UPPER: Location = SPARE_BYTES.offset(10);

/// The two halves of `CHANNEL`.
pub const HEARD_COLOUR: Location = LOWER;
pub const HEARD_TACT: Location = LOWER.offset(4);
/// The two parts of `RC_STATUS`.
pub const HEARD_LCSS: Location = LOWER.offset(1);
pub const HEARD_RC_LOW: Location = LOWER.offset(5);
/// The last short LC's bit of `CHECK_FAILURES`.
pub const SHORT_LC_FAILURE: Location = LOWER.offset(2);
/// Copies of `BURST_COUNT`, `ERROR_COUNT` and `END_FLAGS`, which the sequencer cannot read back.
pub const BURSTS_HEARD: Location = UPPER.offset(3);
pub const ERRORS_HEARD: Location = UPPER;
pub const END_CAUSES: Location = UPPER.offset(2);
/// The count in `HEARD_DTMF`.
pub const DIGITS_HEARD: Location = LOWER.offset(3);
/// Layer 3 has taken a request, and has neither sent anything for it nor refused it.
pub const REQUEST_IS_OPEN: Location = LOWER.offset(6);

const _: () = assert!(LOWER.0 + 7 < PAYLOAD.0 && UPPER.0 + 4 <= NO_MASK.0);
