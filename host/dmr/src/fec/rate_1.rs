//! Rate 1: 24 bytes with four zero bits in the middle.

use bitvec::prelude::*;

use super::Info;

/// Spreads 24 bytes.
pub fn encode(block: &[u8; 24]) -> Info {
    let mut info = Info::default();
    info[..12].copy_from_slice(&block[..12]);
    info.view_bits_mut::<Msb0>()[100..196].copy_from_bitslice(block[12..].view_bits());
    info
}

/// Gathers them again.
pub fn decode(info: &Info) -> [u8; 24] {
    let mut block = [0; 24];
    block[..12].copy_from_slice(&info[..12]);
    block[12..]
        .view_bits_mut()
        .copy_from_bitslice(&info.view_bits::<Msb0>()[100..196]);
    block
}
