//! The single-burst BPTC: 11 bits in two rows of Hamming(16,11). In a reverse channel the second
//! row is inverted, and the message is a 4-bit command and its CRC-7.

use super::Walk;
use super::crc::CRC_7;
use c6k_microcode::{Source, routines};

/// The bits on air that belong to the second row.
const SECOND_ROW: i16 = 0x5555;
const CRC_7_MASK: i16 = 0x7A;

pub(super) fn routines() -> Source {
    routines! {
        /// The 32 bits on air.
        static single_burst: [i16; 2];
        /// Not 0 for a reverse channel.
        static odd_columns: bool;

        fn move_single_burst(walk: i16) {
            begin_walk(walk);
            move_words(&single_burst);
        }

        /// Turns the second row by half its length, which undoes itself, and inverts it if need be.
        fn turn_second_row() {
            let inversion = if odd_columns { -1 } else { 0 };
            let change = (inversion ^ single_burst[0] ^ single_burst[1]) & SECOND_ROW;
            single_burst[0] ^= change;
            single_burst[1] ^= change;
        }

        fn encode_single_burst(message: i16) {
            matrix[0] = message;
            exchange_parity_matrix(Walk::SingleBurstRows);
            move_single_burst(Walk::SingleBurstField);
            turn_second_row();
        }

        fn decode_single_burst() -> i16 {
            turn_second_row();
            move_single_burst(Walk::SingleBurstField);
            exchange_parity_matrix(Walk::SingleBurstRows);
            matrix[0]
        }

        /// The bits in which a reverse channel's CRC is wrong. Other messages have none.
        fn crc_7_errors(message: i16) -> i16 {
            if !odd_columns {
                return 0;
            }
            begin_crc(CRC_7);
            crc_bits(message >> 3 & 0xF0, 4);
            (crc >> 9 ^ message ^ CRC_7_MASK) & 0x7F
        }
    }
}
