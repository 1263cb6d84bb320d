//! Where each field lies in a burst. Fields are taken and put as they are on air, still coded.

use core::ops::Range;

use bitvec::prelude::*;

use crate::fec::{Info, QR_16_7};
use crate::{AirBits, Voice};

const CENTRE: Range<usize> = 108..156;

/// A field that has one half on each side of the burst's centre.
type Halves = [Range<usize>; 2];
const VOICE: Halves = [0..108, 156..264];
const INFO: Halves = [0..98, 166..264];
const SLOT_TYPE: Halves = [98..108, 156..166];
const EMB: Halves = [108..116, 148..156];
const RC_EMB: Halves = [100..108, 156..164];
const RC_FIELD: Halves = [84..100, 164..180];

fn take<const BYTES: usize>(bits: &AirBits, halves: Halves) -> [u8; BYTES] {
    let mut field = [0; BYTES];
    for (to, from) in halves.into_iter().flatten().enumerate() {
        field
            .view_bits_mut::<Msb0>()
            .set(to, bits.view_bits::<Msb0>()[from]);
    }
    field
}

fn put(bits: &mut AirBits, halves: Halves, field: &[u8]) {
    for (from, to) in halves.into_iter().flatten().enumerate() {
        bits.view_bits_mut::<Msb0>()
            .set(to, field.view_bits::<Msb0>()[from]);
    }
}

fn with_centre(centre: u64) -> AirBits {
    let mut bits = [0; 33];
    bits.view_bits_mut::<Msb0>()[CENTRE].store_be(centre);
    bits
}

/// The LCSS of the four fragments of an embedded or short LC: first, middle, middle, last.
pub const FRAGMENT_LCSS: [u8; 4] = [1, 3, 3, 2];

/// What an EMB says about the embedded field beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Emb {
    /// The colour code.
    pub colour_code: u8,
    /// The field is a reverse channel for the other slot.
    pub pi: bool,
    /// 0 for a single fragment, or one of [`FRAGMENT_LCSS`].
    pub lcss: u8,
}

impl Emb {
    /// Its 16 bits.
    pub fn encode(self) -> u16 {
        let message = (self.colour_code & 15) << 3 | u8::from(self.pi) << 2 | self.lcss & 3;
        QR_16_7.encode(message.into()) as u16
    }

    /// Reads 16 bits, correcting two.
    pub fn decode(word: u16) -> Option<Self> {
        let message = QR_16_7.decode(word.into())? as u8;
        Some(Self {
            colour_code: message >> 3,
            pi: message & 4 != 0,
            lcss: message & 3,
        })
    }

    /// The 48 centre bits made of this EMB around an embedded field.
    pub fn around(self, field: u32) -> u64 {
        let [first, last] = self.encode().to_be_bytes().map(u64::from);
        first << 40 | u64::from(field) << 8 | last
    }
}

/// A voice burst around a sync word, or around an EMB and its field.
pub fn voice_burst(voice: &Voice, centre: u64) -> AirBits {
    let mut bits = with_centre(centre);
    put(&mut bits, VOICE, voice);
    bits
}

/// A data burst with a 20-bit slot type.
pub fn data_burst(info: &Info, slot_type: u32, centre: u64) -> AirBits {
    let mut bits = with_centre(centre);
    put(&mut bits, INFO, info);
    put(&mut bits, SLOT_TYPE, &(slot_type << 12).to_be_bytes());
    bits
}

/// A stand-alone reverse-channel burst: 96 bits in the middle, and zeros where nothing is sent.
pub fn reverse_channel_burst(emb: u16, field: u32, centre: u64) -> AirBits {
    let mut bits = with_centre(centre);
    put(&mut bits, RC_EMB, &emb.to_be_bytes());
    put(&mut bits, RC_FIELD, &field.to_be_bytes());
    bits
}

/// The 48 bits at the centre.
pub fn centre(bits: &AirBits) -> u64 {
    bits.view_bits::<Msb0>()[CENTRE].load_be()
}

/// A voice burst's 216 bits.
pub fn voice(bits: &AirBits) -> Voice {
    take(bits, VOICE)
}

/// A data burst's 196 bits.
pub fn info(bits: &AirBits) -> Info {
    take(bits, INFO)
}

/// A data burst's 20-bit slot type.
pub fn slot_type(bits: &AirBits) -> u32 {
    u32::from_be_bytes(take(bits, SLOT_TYPE)) >> 12
}

/// The EMB and the embedded field of a burst that has no sync.
pub fn embedded(bits: &AirBits) -> (u16, u32) {
    (
        u16::from_be_bytes(take(bits, EMB)),
        (centre(bits) >> 8) as u32,
    )
}

/// The EMB and the field of a stand-alone reverse-channel burst.
pub fn reverse_channel(bits: &AirBits) -> (u16, u32) {
    (
        u16::from_be_bytes(take(bits, RC_EMB)),
        u32::from_be_bytes(take(bits, RC_FIELD)),
    )
}
