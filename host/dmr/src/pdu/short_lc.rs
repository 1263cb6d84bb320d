//! Short link control.

use crate::Slot;
use crate::fec::crc::crc_8;

const ACTIVITY_UPDATE: u8 = 1;

/// The 28 bits that four CACHs carry: a 4-bit opcode and 24 bits of data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShortLc(pub u32);

impl ShortLc {
    /// The message that says nothing.
    pub const NULL: Self = Self(0);

    /// An activity update, from each slot's activity (0 none, 8 group voice...) and destination.
    pub fn activity_update(slots: [(u8, u32); 2]) -> Self {
        let [first, second] = slots.map(|(activity, _)| activity & 15);
        let hashes = slots.map(|(_, destination)| crc_8(destination & 0xFF_FFFF));
        Self(u32::from_be_bytes([
            ACTIVITY_UPDATE,
            first << 4 | second,
            hashes[0],
            hashes[1],
        ]))
    }

    /// The SLCO.
    pub fn opcode(self) -> u8 {
        (self.0 >> 24) as u8 & 15
    }

    /// In an activity update: a slot's activity, and the hash of its destination.
    pub fn activity(self, slot: Slot) -> Option<(u8, u8)> {
        let [_, activities, first_hash, second_hash] = self.0.to_be_bytes();
        (self.opcode() == ACTIVITY_UPDATE).then_some(match slot {
            Slot::One => (activities >> 4, first_hash),
            Slot::Two => (activities & 15, second_hash),
        })
    }
}
