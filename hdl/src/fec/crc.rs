//! The CRCs, and the comparison of any check with the bytes that carry it.

use super::PAYLOAD;
use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Source, routines};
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

/// The mask of a check that has none: the last four bytes of the scratch space, which stay zero.
pub(crate) const NO_MASK: Location = bank::location(bank::FRAME - 4);

pub(super) fn routines() -> Source {
    routines! {
        /// The register and the generator. Their low halves are 0 in all but a CRC-32.
        static crc: i16;
        static crc_low: i16;
        static crc_polynomial: i16;
        static crc_polynomial_low: i16;

        /// The next byte of `PAYLOAD` to take in or to settle, and the address of the next mask.
        static check_at: i16;
        static mask_at: i16;
        /// Check bytes are overwritten, not compared.
        static filling: bool;
        /// Not 0 if one has differed since `begin_check`.
        static mismatch: i16;

        fn begin_check(mask: i16) {
            mask_at = mask;
            check_at = 0;
            mismatch = 0;
        }

        /// Fills in the next check byte or compares it, unless the MCU does that itself. Returns
        /// the bits in which it still differs.
        fn settle(expected: i16) -> i16 {
            let mut difference = (expected ^ *mask_at ^ PAYLOAD[check_at]) & 0xFF;
            if field::MCU_CHECKS {
                difference = 0;
            }
            if filling {
                PAYLOAD[check_at] ^= difference;
                difference = 0;
            }
            check_at += 1;
            mask_at += 1;
            mismatch += difference;
            difference
        }

        fn settle_word(expected: i16) {
            settle(expected >> 8);
            settle(expected);
        }

        fn begin_crc(polynomial: i16) {
            crc_polynomial = polynomial;
            crc_polynomial_low = 0;
            crc = 0;
            crc_low = 0;
        }

        fn begin_crc_32() {
            crc_polynomial = const { CRC_32 >> 16 };
            crc_polynomial_low = const { CRC_32 & 0xFFFF };
        }

        /// Takes in the top bits of a byte, whose other bits must be zero.
        fn crc_bits(byte: i16, mut count: i16) {
            crc ^= byte << 8;
            loop {
                let top = crc;
                crc += top;
                if crc_low < 0 {
                    crc += 1;
                }
                crc_low += crc_low;
                if top < 0 {
                    crc ^= crc_polynomial;
                    crc_low ^= crc_polynomial_low;
                }
                count -= 1;
                if count == 0 {
                    break;
                }
            }
        }

        /// Takes in the bytes from `check_at` up to `end`; a CRC-32 takes each pair in reverse.
        fn crc_until(end: i16) {
            loop {
                crc_bits(PAYLOAD[crc_polynomial_low & 1 ^ check_at], 8);
                check_at += 1;
                if check_at == end {
                    break;
                }
            }
        }

        fn settle_crc_16() {
            settle_word(!crc);
        }

        fn settle_low_first(expected: i16) {
            settle(expected);
            settle(expected >> 8);
        }

        fn settle_crc_32() {
            settle_low_first(crc_low);
            settle_low_first(crc);
        }

        /// The CRC of the confirmed block in `PAYLOAD` follows its serial number, which it covers last.
        fn settle_crc_9(mask: i16, end: i16) {
            begin_check(mask);
            begin_crc(CRC_9);
            crc = byte_pair(&reg::CRC_9_START) << 7;
            check_at = 2;
            crc_until(end);
            check_at = 0;
            let serial = PAYLOAD[0] & 0xFE;
            crc_bits(serial, 7);
            settle_word((!crc as u16) >> 7 | serial << 8);
        }
    }
}
