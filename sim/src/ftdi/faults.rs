//! What a test can make go wrong, and what it can count.

/// How USB and the wires misbehave. By default they do not.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    /// Packets with nothing but status that come before each one with data.
    pub empty_packets: usize,
    /// The most data in one packet.
    pub packet_limit: Option<usize>,
    /// Extra time that each write and each read takes, as on a busy PC.
    pub delay_us: u64,
    /// Strikes one byte on its way to the board.
    pub to_board: Option<Damage>,
    /// Strikes one byte on its way to the PC.
    pub to_pc: Option<Damage>,
    /// Nothing passes between the FTDI chip and the FPGA, as if that were blank or not wired.
    pub silent_board: bool,
    /// The cable is out from this time on.
    pub unplugged_at_us: Option<u64>,
}

/// The fate of one byte.
#[derive(Clone, Copy, Debug)]
pub enum Damage {
    /// The byte is lost.
    Lose {
        /// The bytes that pass unharmed first.
        after: usize,
    },
    /// Some of its bits are inverted.
    Flip {
        /// The bytes that pass unharmed first.
        after: usize,
        /// The bits.
        mask: u8,
    },
}

impl Damage {
    /// What arrives of `byte`. The damage is used up when it strikes.
    pub(super) fn apply(pending: &mut Option<Self>, byte: u8) -> Option<u8> {
        match pending {
            None => Some(byte),
            Some(Self::Lose { after } | Self::Flip { after, .. }) if *after > 0 => {
                *after -= 1;
                Some(byte)
            }
            Some(_) => match pending.take()? {
                Self::Lose { .. } => None,
                Self::Flip { mask, .. } => Some(byte ^ mask),
            },
        }
    }
}

/// Counts of what has passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// Writes, each of which begins a round trip.
    pub writes: usize,
    /// Reads that returned nothing.
    pub empty_reads: usize,
    /// Reads that returned something, but less than was asked for.
    pub short_reads: usize,
    /// Bytes from the UART that found the buffer full.
    pub overruns: usize,
}
