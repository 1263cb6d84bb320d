//! Eleven bits in one embedded field: a reverse channel, or a maker's own message.

use super::crc::crc_7;
use super::{HAMMING_16_11, bits_of, number_of, parity_matrix};

/// The parity of the two rows' columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// A single-burst message.
    Even,
    /// A reverse channel.
    Odd,
}

impl Parity {
    /// What is XORed onto the second row.
    fn inversion(self) -> u16 {
        match self {
            Self::Even => 0,
            Self::Odd => 0xFFFF,
        }
    }
}

/// The 32-bit field.
pub fn encode(message: u16, parity: Parity) -> u32 {
    let first = HAMMING_16_11.encode(message.into());
    let second = (first as u16 ^ parity.inversion()).swap_bytes();
    number_of(
        bits_of(first, 16)
            .zip(bits_of(second.into(), 16))
            .flat_map(<[bool; 2]>::from),
    )
}

/// The 11 bits, correcting any three wrong ones.
pub fn decode(field: u32, parity: Parity) -> Option<u16> {
    let [first, second] = [0, 1].map(|row| number_of(bits_of(field, 32).skip(row).step_by(2)));
    let second = (second as u16).swap_bytes() ^ parity.inversion();
    parity_matrix::decode(&HAMMING_16_11, [first, second.into()], 3).map(|rows| rows[0] as u16)
}

/// The 11 bits of a 4-bit reverse-channel command and its CRC.
pub fn message_of(command: u8) -> u16 {
    u16::from(command & 15) << 7 | u16::from(crc_7(command))
}

/// The command in a reverse channel's 11 bits, if its CRC is right.
pub fn command_of(message: u16) -> Option<u8> {
    let command = (message >> 7) as u8;
    (message_of(command) == message).then_some(command)
}
