//! The checks of data blocks and MBC continuations.
//!
//! A block does not say whether it is confirmed or the last, and neither does the MCU, so the chip
//! follows the header before it. It does that for each slot and direction.

use super::fields::PAYLOAD_BYTES;
use crate::fec::{NO_MASK, PAYLOAD};
use c6k_microcode::{Source, routines};
use c6k_regmap::frame::data_type;
use c6k_regmap::{field, reg};

/// The formats in a data header's first byte (ETSI TS 102 361-1, table 9.30).
const FORMAT: i16 = 0x0F;
const UDT: i16 = 0x0;
const CONFIRMED: i16 = 0x3;
const FIRST_SHORT_DATA: i16 = 0xD;
const PROPRIETARY: i16 = 0xF;
const RESPONSE_WANTED: i16 = 0x40;
/// In an MBC continuation's first byte.
const LAST_BLOCK: i16 = 0x80;

/// The style of blocks that end in a CRC-16. Others end in a CRC-32, and a positive style means
/// that they are confirmed.
const SHORT_CHECK: i16 = -1;

pub(super) fn routines() -> Source {
    routines! {
        static blocks_left: [i16; 4];
        static block_style: [i16; 4];
        static running_crc: [i16; 4];
        static running_crc_low: [i16; 4];

        fn packet_index() -> i16 {
            encoding * 2 + bank_number
        }

        fn show_packet_status(status: i16) {
            if !encoding {
                reg::MESSAGE_STATUS = status;
            }
        }

        /// Follows a burst whose CRC-16 has just been settled.
        fn follow_header(kind: i16) {
            let packet = packet_index();
            let format = PAYLOAD[0] & FORMAT;
            let mut blocks = PAYLOAD[8] & 0x7F;
            let mut style = SHORT_CHECK;
            if kind == data_type::MBC_HEADER {
                blocks = 0x7F;
            } else if kind != data_type::DATA_HEADER {
                return;
            } else if format == PROPRIETARY {
                // A second header, which counts as a block of the first.
                blocks_left[packet] += -1;
                return;
            } else if format == UDT {
                blocks = (blocks & 3) + 1;
            } else if format >= FIRST_SHORT_DATA {
                blocks = PAYLOAD[1] & 0x0F;
                blocks |= PAYLOAD[0] & 0x30;
                style = PAYLOAD[0] & RESPONSE_WANTED;
            } else {
                style = format == CONFIRMED;
            }
            if mismatch {
                blocks = 0;
            }
            blocks_left[packet] = blocks;
            block_style[packet] = style;
            running_crc[packet] = byte_pair(if style < 0 { &reg::MBC_START } else { &reg::CRC_32_START });
            running_crc_low[packet] = byte_pair(&reg::CRC_32_START[2]);
            show_packet_status(0);
        }

        /// Follows a block whose check has been begun with its CRC-9's mask. What fails shows in
        /// `failures`, but leaves the burst good: firmware that checks blocks itself expects that.
        fn follow_block(kind: i16) {
            let packet = packet_index();
            let mut left = blocks_left[packet] - 1;
            if left < 0 {
                return;
            }
            if kind == data_type::MBC_BLOCK && PAYLOAD[0] & LAST_BLOCK {
                left = 0;
            }
            blocks_left[packet] = left;
            let style = block_style[packet];
            crc = running_crc[packet];
            crc_low = running_crc_low[packet];
            if !field::FILL_BLOCK_CHECKS {
                filling = false;
            }
            let mask = mask_at;
            let end = &PAYLOAD[PAYLOAD_BYTES[payload_coding]];
            begin_check(end, &NO_MASK);
            if style < 0 {
                if left == 0 {
                    check_at -= 2;
                }
                crc_16_bytes(&PAYLOAD);
                if left == 0 {
                    settle_word(!crc);
                    if mismatch {
                        failures |= const { field::CRC_16_FAILED.mask() };
                    }
                }
            } else {
                if left == 0 {
                    check_at -= 4;
                }
                crc_32_bytes(if style { &PAYLOAD[2] } else { &PAYLOAD });
                if left == 0 {
                    settle_crc_32();
                }
            }
            running_crc[packet] = crc;
            running_crc_low[packet] = crc_low;
            if left == 0 {
                last_burst |= encoding;
                if mismatch == 0 {
                    show_packet_status(const { field::PACKET_GOOD.mask() });
                }
            }
            if style > 0 {
                settle_crc_9(mask, end);
                if mismatch {
                    failures |= const { field::CRC_9_FAILED.mask() };
                }
            }
        }
    }
}
