//! The check that each data type has: filled in when sending, tested when receiving.

use crate::fec::{NO_MASK, PAYLOAD};
use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Source, routines};
use c6k_regmap::frame::data_type;
use c6k_regmap::value::coding;
use c6k_regmap::{Register, field, reg};

const AUXILIARY: Location = bank::location(bank::AUXILIARY);

/// For each data type, where its mask (bits 15:7) and start value (6:0) are, from `AUXILIARY`.
fn masks_and_starts() -> Vec<u16> {
    let offset = |register: Register| bank::register(register).0 - AUXILIARY.0;
    let entry = |kind| {
        let (mask, start) = match kind {
            data_type::PI_HEADER => (reg::PI_HEADER_MASK, reg::PI_HEADER_START),
            data_type::VOICE_HEADER => (reg::VOICE_HEADER_MASK, reg::VOICE_HEADER_START),
            data_type::TERMINATOR => (reg::TERMINATOR_MASK, reg::TERMINATOR_START),
            data_type::CSBK => (reg::CSBK_MASK, reg::CSBK_START),
            data_type::MBC_HEADER => (reg::MBC_HEADER_MASK, reg::MBC_START),
            data_type::DATA_HEADER => (reg::DATA_HEADER_MASK, reg::DATA_HEADER_START),
            data_type::RATE_1_2 => (reg::RATE_1_2_MASK, reg::CRC_9_START),
            data_type::RATE_3_4 => (reg::RATE_3_4_MASK, reg::CRC_9_START),
            data_type::RATE_1 => (reg::RATE_1_MASK, reg::CRC_9_START),
            _ => (reg::USBD_MASK, reg::CSBK_START),
        };
        offset(mask) << 7 | offset(start)
    };
    (0..=data_type::USBD).map(entry).collect()
}

pub(super) fn routines() -> Source {
    routines! {
        /// The burst's bits of `CHECK_FAILURES`.
        static failures: i16;
        /// Its bits 3:2 of `RX_BURST`.
        static burst_flags: i16;

        /// Notes a failure that makes the whole burst bad.
        fn fail_burst(check: i16) {
            failures |= check;
            burst_flags |= const { field::RX_CHECK_FAILED.mask() };
        }

        /// The CRC-16 from `from` up to the check that has been begun.
        fn settle_crc_16(start: i16, from: i16) {
            crc = byte_pair(start);
            crc_16_bytes(from);
            settle_word(!crc);
            if mismatch {
                fail_burst(const { field::CRC_16_FAILED.mask() });
            }
        }

        fn settle_payload(kind: i16) {
            if field::MCU_CHECKS {
                return;
            }
            if payload_coding == coding::BPTC_72 {
                begin_check(&PAYLOAD[9], &NO_MASK);
                settle_crc_16(&reg::CSBK_START, &PAYLOAD[2]);
                return;
            }
            if kind >= data_type::USBD && kind + payload_coding != data_type::USBD {
                return;
            }
            let entry = const { masks_and_starts() }[kind];
            let start = &AUXILIARY[entry & 0x7F];
            begin_check(&PAYLOAD[10], &AUXILIARY[(entry as u16) >> 7]);
            match kind {
                data_type::IDLE => {}
                data_type::VOICE_HEADER | data_type::TERMINATOR => {
                    check_at -= 1;
                    if !settle_reed_solomon(start) {
                        fail_burst(const { field::RS_FAILED.mask() });
                    }
                }
                data_type::MBC_BLOCK | data_type::RATE_1_2 | data_type::RATE_3_4 | data_type::RATE_1 => {
                    follow_block(kind);
                }
                _ => {
                    settle_crc_16(start, &PAYLOAD);
                    follow_header(kind);
                }
            }
        }
    }
}
