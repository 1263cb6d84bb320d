//! What C6K's USB bridge, its host and its emulator agree on. `docs/usb.md` explains the protocol.

mod pipe;
mod word;

pub use pipe::{Mode, Pipe};
pub use word::{CHECK_POLYNOMIAL, Kind, Word};

/// The bridge's baud rate.
pub const BAUD: u32 = 4_000_000;

/// The level of the `IRQ_HELD` pins while `IRQ_TAKE` is low. Loose wires do not read like this.
pub const HELD_AT_REST: u8 = 0b1010;

/// The data bits of a [`Kind::Control`] request.
pub mod control {
    /// Selects U_SPI.
    pub const SELECT_U: u8 = 1 << 0;
    /// Selects V_SPI.
    pub const SELECT_V: u8 = 1 << 1;
    /// Holds RESETn low.
    pub const RESET: u8 = 1 << 2;
    /// Holds PWD high.
    pub const POWER_DOWN: u8 = 1 << 3;
}

/// The data bits of a [`Kind::Control`] reply and of a [`Kind::Event`].
pub mod status {
    /// The interrupts since the last status: slot, sys, RF TX and RF RX, from bit 0 up.
    pub const INTERRUPTS: u8 = 0x0F;
    /// The bridge obeys nothing until the next start.
    pub const HALTED: u8 = 1 << 4;
    /// The bridge and a master on the header wanted the chip at the same time.
    pub const CLASH: u8 = 1 << 5;
}
