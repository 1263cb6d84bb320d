//! Framing: bursts, embedded signalling and the CACH, between the registers and the modem.
//!
//! The modem calls these routines; `docs/framing.md` says what firmware sees of them.
//!
//! | routine | when |
//! |---|---|
//! | `decode_cach()` | in the middle of an open slot whose signal has a CACH |
//! | `decode_burst() -> bool` | after an open slot; if true, the burst is in the registers |
//! | `report_burst()` | when a decoded burst's interrupt is due |
//! | `burst_missed()` | after an open slot of a live track that gave no burst |
//! | `forget_call()` | when a track is dropped |
//! | `in_voice_call() -> bool` | to ask whether a burst without a sync is due |
//! | `burst_was_bad() -> bool` | to ask whether the last burst failed a check |
//! | `assemble_cach()`, `assemble_burst()` | in that order, before a sending slot |
//! | `burst_sent()` | after a sending slot |
//!
//! The modem fills `soft_bits` just before each decoding call, since every routine uses it as work
//! space. It declares and sets `sync_class`, `bank_number` and the banked `sync_source`. It sends
//! the symbols of [`OUTGOING`] from `first_symbol` up to `end_symbol`.
//!
//! What the MCU decides in layer 2 is kept in small routines, which layer 3 replaces.

mod cach;
mod checks;
mod fields;
mod interrupts;
pub(crate) mod kept;
mod packet;
mod receive;
mod superframe;
mod transmit;

pub(crate) use cach::sort_cach_without_table;
pub(crate) use transmit::VOICE_BURSTS;

use crate::fec::PAYLOAD;
use c6k_microcode::{Location, Source};

/// The slot to send: 3 bytes of CACH and 33 of burst.
pub const OUTGOING: Location = PAYLOAD.offset(28);
/// The first ten bytes of the last PI header that was sent.
const PRIVACY_DATA: Location = OUTGOING.offset(36);
/// Ten bytes of the scratch space that layers 1 and 2 leave alone.
pub(crate) const SPARE_BYTES: Location = PRIVACY_DATA.offset(10);

/// The routines of layers 1 and 2. They need those of [`fec`](crate::fec).
pub fn routines() -> Vec<Source> {
    vec![
        cach::routines(),
        checks::routines(),
        fields::routines(),
        interrupts::routines(),
        packet::routines(),
        receive::routines(),
        superframe::routines(),
        transmit::routines(),
    ]
}
