//! The CRCs, and the comparison of any check with the bytes that carry it.

use super::PAYLOAD;
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// A generator without its top term, at the top of a word, where the register is kept too.
const fn aligned(generator: u32) -> u16 {
    (generator << (16 - generator.ilog2())) as u16
}

pub(super) const CRC_7: u16 = aligned(0xA7);
pub(super) const CRC_8: u16 = aligned(0x107);
const CRC_9: u16 = aligned(0x259);
pub(crate) const CRC_16: u16 = aligned(0x1_1021);
const CRC_32: u32 = 0x04C1_1DB7;

/// The mask of a check that has none.
pub(crate) const NO_MASK: [i16; 4] = [0; 4];

pub(super) fn routines() -> Source {
    routines! {
        static crc: i16;
        /// The low half of a CRC-32.
        static crc_low: i16;
        static crc_polynomial: i16;

        /// The next check byte, and its mask.
        static check_at: i16;
        static mask_at: i16;
        /// Check bytes are overwritten, not compared.
        static filling: bool;
        /// Not 0 if one has differed since `begin_check`.
        static mismatch: i16;

        fn begin_check(check: i16, mask: i16) {
            check_at = check;
            mask_at = mask;
            mismatch = 0;
        }

        /// Fills in the next check byte or compares it, unless the MCU does that itself. Returns
        /// the bits in which it still differs.
        fn settle(expected: i16) -> i16 {
            let mut difference = (expected ^ *mask_at ^ *check_at) & 0xFF;
            if field::MCU_CHECKS {
                difference = 0;
            }
            if filling {
                *check_at ^= difference;
                difference = 0;
            }
            check_at += 1;
            mask_at += 1;
            mismatch |= difference;
            difference
        }

        fn settle_word(expected: i16) {
            settle(expected >> 8);
            settle(expected);
        }

        /// Takes in the top bits of a byte, whose other bits must be zero.
        fn crc_bits(byte: i16, count: i16) {
            crc ^= byte << 8;
            for _ in 0..count {
                crc = if crc < 0 { crc * 2 ^ crc_polynomial } else { crc * 2 };
            }
        }

        fn crc_bytes(from: i16, to: i16) {
            for byte in from..to {
                crc_bits(*byte, 8);
            }
        }

        /// Takes the bytes from `from` up to `check_at` into a CRC-16.
        fn crc_16_bytes(from: i16) {
            crc_polynomial = CRC_16;
            crc_bytes(from, check_at);
        }

        /// The same for a CRC-32, which takes each pair of bytes in reverse.
        fn crc_32_bytes(from: i16) {
            for pair in (from..check_at).step_by(2) {
                crc ^= pair[1] << 8 | *pair;
                for _ in 0..16 {
                    let top = crc;
                    crc = if crc_low < 0 { crc * 2 + 1 } else { crc * 2 };
                    crc_low += crc_low;
                    if top < 0 {
                        crc ^= const { CRC_32 >> 16 };
                        crc_low ^= const { CRC_32 & 0xFFFF };
                    }
                }
            }
        }

        /// A CRC-32 is sent low byte first.
        fn settle_crc_32() {
            settle(crc_low);
            settle(crc_low >> 8);
            settle(crc);
            settle(crc >> 8);
        }

        /// The CRC of the confirmed block in `PAYLOAD` follows its serial number, which it covers last.
        fn settle_crc_9(mask: i16, end: i16) {
            begin_check(&PAYLOAD, mask);
            crc = byte_pair(&reg::CRC_9_START) << 7;
            crc_polynomial = CRC_9;
            crc_bytes(&PAYLOAD[2], end);
            let serial = PAYLOAD[0] & 0xFE;
            crc_bits(serial, 7);
            settle_word(!crc >> 7 & 0x1FF | serial << 8);
        }
    }
}
