//! Layer 3: the chip runs whole calls. `docs/layer-3.md` says what firmware sees of it.
//!
//! Two events drive it: `pass_slot()` once a slot, and `take_burst()` for each burst decoded.
//! One service at a time may send, and goes through these states:
//!
//! ```text
//!           request                free                    last burst
//!   IDLE ───────────► SEEKING ───────────────► SENDING ───────────────► ENDING ──► IDLE
//!    ▲                │ │  ▲ ▲                    │ a question             ▲
//!    └── refusal ─────┘ │  │ └─ again, or go on ─ AWAITING_ANSWER ─────────┘
//!        no repeater    ▼  │ it is up
//!                  WAKING ◄─► AWAITING_REPEATER
//! ```

mod access;
mod addresses;
mod bursts;
mod channel;
mod control;
mod data;
mod events;
mod hear_voice;
mod send_voice;
mod signalling;

use c6k_microcode::Source;

/// Where the service that sends has got to.
mod state {
    pub const IDLE: i16 = 0;
    pub const SEEKING: i16 = 1;
    pub const WAKING: i16 = 2;
    pub const AWAITING_REPEATER: i16 = 3;
    pub const SENDING: i16 = 4;
    pub const AWAITING_ANSWER: i16 = 5;
    /// Its last burst may still be on the air.
    pub const ENDING: i16 = 6;
}

/// What is sent.
mod service {
    pub const VOICE: i16 = 0;
    pub const CALL_REQUEST: i16 = 1;
    /// The CSBK in `own_message`.
    pub const REPLY: i16 = 2;
    pub const PACKET: i16 = 3;
}

/// How a service gets the channel.
mod manner {
    /// By the access policies; a busy channel refuses it.
    pub const POLITE: i16 = 0;
    /// The same, but it waits for a busy channel, and then for a random time.
    pub const PATIENT: i16 = 1;
    /// As `ANSWER`, but with `POLITE_RESPONSE` it waits for a busy channel.
    pub const POLITE_ANSWER: i16 = 2;
    /// At once, in the slot last heard.
    pub const ANSWER: i16 = 3;
    /// At once, beside the call being heard.
    pub const DUPLEX: i16 = 4;
}

/// The routines of layer 3. They need those of [`link`](crate::link), and replace some of them.
///
/// The program calls `start_calls()` once, `run_calls()` about every millisecond, and `end_calls()`
/// whenever it might hand over to another.
pub fn routines() -> Vec<Source> {
    let core = vec![
        access::routines(),
        addresses::routines(),
        bursts::routines(),
        channel::routines(),
        control::routines(),
        events::routines(),
        hear_voice::routines(),
        send_voice::routines(),
        signalling::routines(),
    ];
    [core, data::routines()].concat()
}
