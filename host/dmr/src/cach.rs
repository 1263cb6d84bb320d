//! The 24 bits that a base station sends between bursts.

use crate::ShortLc;
use crate::fec::{HAMMING_7_4, short_lc};
use crate::layout::FRAGMENT_LCSS;

/// One of the two slots of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// Slot 1.
    One,
    /// Slot 2.
    Two,
}

impl Slot {
    /// The slot that a TC bit names.
    pub const fn from_tc(tc: bool) -> Self {
        if tc { Self::Two } else { Self::One }
    }

    /// 1 or 2.
    pub const fn number(self) -> u8 {
        self as u8 + 1
    }

    /// The slot that follows.
    pub const fn other(self) -> Self {
        Self::from_tc(matches!(self, Self::One))
    }
}

/// A common announcement channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cach {
    /// AT: the inbound slot that starts 30 ms later is busy.
    pub busy: bool,
    /// TC: the slot of the burst that follows.
    pub slot: Slot,
    /// Which part of a short LC the fragment is.
    pub lcss: u8,
    /// 17 bits of a coded short LC.
    pub fragment: u32,
}

/// Where the seven bits of the TACT lie among those of the fragment.
const TACT_POSITIONS: [u32; 7] = [0, 4, 8, 12, 14, 18, 22];

impl Cach {
    /// CACH number `index` of a run that repeats one short LC.
    pub fn carrying(message: ShortLc, index: usize, slot: Slot, busy: bool) -> Self {
        let fragment = short_lc::encode(message.0)[index % 4];
        Self {
            busy,
            slot,
            lcss: FRAGMENT_LCSS[index % 4],
            fragment,
        }
    }

    /// Its 24 bits.
    pub fn encode(&self) -> [u8; 3] {
        let message = u8::from(self.busy) << 3 | (self.slot as u8) << 2 | self.lcss & 3;
        let mut tact = HAMMING_7_4.encode(message.into()) << (32 - 7);
        let mut fragment = self.fragment << (32 - 17);
        let mut word = 0;
        for position in 0..24 {
            let from = if TACT_POSITIONS.contains(&position) {
                &mut tact
            } else {
                &mut fragment
            };
            word = word << 1 | *from >> 31;
            *from <<= 1;
        }
        let [_, bytes @ ..] = word.to_be_bytes();
        bytes
    }

    /// Reads 24 bits, correcting one of the TACT's.
    pub fn decode(bytes: [u8; 3]) -> Self {
        let word = u32::from_be_bytes([0, bytes[0], bytes[1], bytes[2]]);
        let (mut tact, mut fragment) = (0, 0);
        for position in 0..24 {
            let to = if TACT_POSITIONS.contains(&position) {
                &mut tact
            } else {
                &mut fragment
            };
            *to = *to << 1 | word >> (23 - position) & 1;
        }
        // The code is perfect: every word is within one bit of a codeword.
        let message = HAMMING_7_4.decode(tact).unwrap_or(tact >> 3) as u8;
        Self {
            busy: message & 8 != 0,
            slot: Slot::from_tc(message & 4 != 0),
            lcss: message & 3,
            fragment,
        }
    }
}
