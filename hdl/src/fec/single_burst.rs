//! The single-burst BPTC: 11 bits in two rows of Hamming(16,11). In a reverse channel the second
//! row is inverted, and the message is a 4-bit command and its CRC-7.

use super::code;
use super::crc::CRC_7;
use super::parity_matrix::matrix_start;
use c6k_microcode::{Source, routines};

const START: i16 = matrix_start(32);
const WORDS: i16 = 2 * 2;
/// The bits of each byte on air that belong to the second row.
const SECOND_ROW: i16 = 0x55;
const CRC_7_MASK: i16 = 0x7A;

pub(super) fn routines() -> Source {
    routines! {
        /// The 32 bits on air, as bytes.
        static single_burst: [i16; 4];
        /// Not 0 for a reverse channel.
        static odd_columns: bool;

        /// Turns the second row by half its length, which undoes itself, and inverts it if need be.
        fn turn_second_row() {
            let inversion = if odd_columns { SECOND_ROW } else { 0 };
            for byte in (0..2).rev() {
                let change = (single_burst[byte + 2] ^ single_burst[byte]) & SECOND_ROW ^ inversion;
                single_burst[byte] ^= change;
                single_burst[byte + 2] ^= change;
            }
        }

        fn move_single_burst() {
            walk_at = START;
            walk_reversed = true;
            move_bytes(&single_burst, 4);
        }

        fn exchange_two_rows() {
            block_code = code::HAMMING_16_11;
            exchange_parity_matrix(START, WORDS);
        }

        fn encode_single_burst(message: i16) {
            matrix[0] = message;
            exchange_two_rows();
            move_single_burst();
            turn_second_row();
        }

        fn decode_single_burst() -> i16 {
            turn_second_row();
            move_single_burst();
            exchange_two_rows();
            matrix[0]
        }

        /// The bits in which a reverse-channel message's CRC is wrong.
        fn crc_7_errors(message: i16) -> i16 {
            crc = 0;
            crc_polynomial = CRC_7;
            crc_bits(message >> 3 & 0xF0, 4);
            (crc >> 9 ^ message ^ CRC_7_MASK) & 0x7F
        }
    }
}
