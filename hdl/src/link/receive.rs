//! Parses a received burst and publishes it in the registers and RX RAM.

use super::checks::{BAD_BURST, fatal};
use super::fields::{BURST_E, BURST_F, EMB_LCSS, EMB_PI, LAST_BYTES};
use super::kept::{
    BURSTS_HEARD, ERRORS_HEARD, HEARD_COLOUR, HEARD_LCSS, HEARD_RC_LOW, SHORT_LC_FAILURE,
};
use crate::fec::{CACH_BITS, PAYLOAD, SLOT_BITS, UNCORRECTABLE, Walk};
use crate::sequencer::ports::RAISE;
use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Source, routines};
use c6k_regmap::frame::{Region, VOICE_BYTES, c5000, rx, voice_type};
use c6k_regmap::value::{coding, layer, sync_class, sync_source};
use c6k_regmap::{field, reg};

const VOICE: Location = bank::location(bank::VOICE);
const BURST_BITS: i16 = SLOT_BITS - CACH_BITS;
const COLOUR_CODE: u8 = field::RX_COLOUR_CODE.mask();
const PRIVACY: u16 = (field::RX_PRIVACY.mask() as u16) << 8;
/// The type that `RX_BURST` shows for a stand-alone RC, and for a slot type that was unreadable.
const NO_TYPE: u8 = 0xF0;

const KNOWN: u8 = field::SLOT_KNOWN.mask();
const KNOWN_TWO: u8 = KNOWN | field::SLOT_TWO.mask();
/// By `sync_source`: the bits of `BURST_INFO` that the sync gives.
const SLOT_FROM_SYNC: [u8; 4] = [0, 0, KNOWN, KNOWN_TWO];

/// From the first slot's region to the second's.
const fn spacing(regions: [Region; 2]) -> u16 {
    regions[1].address - regions[0].address
}

pub(super) fn routines() -> Source {
    routines! {
        /// The interrupt flags that the burst will raise.
        static report_flags: i16;
        /// Its bits of `BURST_INFO`, but for the slot.
        static burst_info: i16;
        /// Its EMB's message, and not 0 if that cannot be trusted.
        static emb: i16;
        static emb_failed: bool;

        /// A quarter of all words are within two bits of an EMB, so from burst C on, one that far
        /// from its codeword is trusted only if it keeps to the colour code.
        fn read_emb(walk: i16) {
            emb = exchange_codeword(walk);
            if (emb * 2 ^ HEARD_COLOUR) & COLOUR_CODE && letter > 1 {
                corrections += 1;
            }
            emb_failed = (corrections - 2).max(0);
        }

        fn take_emb() {
            odd_columns = emb & EMB_PI;
            note(if emb_failed {
                const { fatal(field::QR_FAILED) }
            } else {
                HEARD_COLOUR = emb * 2 & COLOUR_CODE;
                HEARD_LCSS = emb << 6;
                odd_columns * const { PRIVACY / EMB_PI as u16 }
            });
        }

        fn publish_bits() {
            pack_bits(CACH_BITS, &const { rx::HARD_BITS[0] }[bank_number * const { spacing(rx::HARD_BITS) }]);
            let mut soft = &const { rx::SOFT_BITS[0] }[bank_number * const { spacing(rx::SOFT_BITS) } + BURST_BITS];
            for bit in (0..BURST_BITS).rev() {
                soft -= 1;
                *soft = soft_bits[bit + CACH_BITS] & 0x3F;
            }
            move_sync(&const { rx::CENTRE[0] }[bank_number * const { spacing(rx::CENTRE) }]);
        }

        fn receive_raw() {
            publish_bits();
            pack_bits(0, if on_c5000 { &c5000::RAW } else { &rx::RAW });
            report_flags = const { field::RAW_RECEIVED.mask() };
        }

        fn publish_payload() {
            store_payload(LAST_BYTES[payload_coding], &rx::PAYLOAD);
        }

        fn publish_embedded_lc() {
            store_payload(9, &rx::EMBEDDED_LC);
        }

        fn wants_voice() -> bool {
            true
        }

        /// `status` is the burst's type and class, for `RX_BURST`.
        fn take_burst(status: i16) {
            publish_status(status);
        }

        fn publish_reverse_channel(message: i16) {
            HEARD_RC_LOW = message & 7;
            reg::RC_HIGH = message >> 3;
        }

        fn receive_single_burst() {
            let message = decode_single_burst();
            publish_reverse_channel(message);
            mismatch = if field::MCU_CHECKS { 0 } else { crc_7_errors(message) };
            if matrix_faults() {
                note(const { field::RC_FAILED.mask() });
            }
        }

        fn receive_stand_alone_rc() {
            read_emb(Walk::RcEmb);
            take_emb();
            odd_columns = true;
            move_single_burst(Walk::RcField);
            receive_single_burst();
            if findings & 0xFF {
                note(BAD_BURST);
            }
        }

        fn receive_fragment() {
            move_lc_fragment(letter);
            // Null fields would pass for an LC of zeros.
            if emb & EMB_LCSS | emb_failed {
                fragments_heard += 1;
            }
            if fragments_heard == BURST_E {
                if decode_embedded_lc(lc_fragment(1)) {
                    note(const { field::CHECKSUM_FAILED.mask() });
                } else {
                    publish_embedded_lc();
                    burst_info += const { field::LC_COMPLETE.mask() };
                    report_flags += const { field::LATE_ENTRY.mask() };
                }
            }
        }

        /// Returns the type for `RX_BURST`.
        fn receive_voice() -> i16 {
            if on_c5000 && !field::REPORT_VOICE && !field::MONITOR {
                report_flags = 0;
            }
            move_payload(Walk::Voice);
            apply_key_stream(&reg::DESCRAMBLER_SEED);
            if wants_voice() {
                store_payload(const { VOICE_BYTES - 1 }, &VOICE);
            }
            if letter != 0 {
                take_emb();
                if letter != BURST_F {
                    receive_fragment();
                } else if !emb_failed {
                    move_single_burst(Walk::Embedded);
                    receive_single_burst();
                }
            }
            let kind = (letter + voice_type::RX_A) << 4;
            pass_burst();
            kind
        }

        fn receive_data(slot_type: i16) {
            HEARD_COLOUR = slot_type & COLOUR_CODE;
            choose_coding(slot_type & 0x0F);
            if sync_class == sync_class::NONE {
                take_emb();
                move_single_burst(Walk::Embedded);
            }
            exchange_payload();
            settle_payload();
            if payload_coding == coding::BPTC_72 {
                publish_reverse_channel(byte_pair(&PAYLOAD) >> 5);
                load_payload(&PAYLOAD[2]);
            }
            publish_payload();
            if sync_class == sync_class::NONE {
                receive_single_burst();
            }
        }

        fn publish_status(status: i16) {
            reg::RX_BURST = findings >> 8 | status;
            show_channel();
            reg::RC_STATUS = HEARD_LCSS | HEARD_RC_LOW;
            reg::CHECK_FAILURES = findings | SHORT_LC_FAILURE;
            if on_c5000 {
                burst_info += sync_source << const { field::BURST_SOURCE.shift };
            } else {
                reg::SYNC_CONTROL = sync_source;
            }
            let slot = if sync_source == sync_source::BS { slot_info } else { SLOT_FROM_SYNC[sync_source] };
            reg::BURST_INFO = slot | burst_info;
            reg::BURST_COUNT = (BURSTS_HEARD += 1);
            if findings & BAD_BURST {
                reg::ERROR_COUNT = (ERRORS_HEARD += 1);
            }
        }

        /// The class of sync that a burst without one stands for: voice, data with a reverse
        /// channel in the sync's place, or none if it is no burst.
        fn classify() -> i16 {
            read_emb(Walk::Emb);
            if in_voice_call() {
                if emb_failed && in_doubt {
                    return sync_class::NONE;
                }
                in_doubt = emb_failed;
                return sync_class::VOICE;
            }
            let expected = exchange_codeword(Walk::SlotType) >> 1 & 0x78 | EMB_PI;
            if expected ^ emb | emb_failed | corrections & UNCORRECTABLE {
                return sync_class::NONE;
            }
            sync_class::DATA
        }

        fn decode_burst() -> bool {
            begin_coding(false);
            findings = 0;
            burst_info = bank_number;
            let mut status = sync_class;
            if field::LAYER == layer::PHYSICAL {
                receive_raw();
            } else {
                let mut class = status;
                if class == sync_class::NONE {
                    class = classify();
                    if class == sync_class::NONE {
                        return false;
                    }
                } else if class == sync_class::VOICE {
                    end_voice_call();
                }
                report_flags = const { field::BURST_RECEIVED.mask() };
                publish_bits();
                status = if class < sync_class::DATA {
                    receive_voice() | status
                } else if class > sync_class::DATA {
                    receive_stand_alone_rc();
                    const { NO_TYPE | sync_class::REVERSE_CHANNEL }
                } else {
                    end_voice_call();
                    let slot_type = read_slot_type();
                    if corrections == UNCORRECTABLE {
                        burst_info += const { field::TYPE_UNKNOWN.mask() };
                        note(const { fatal(field::GOLAY_FAILED) });
                        const { NO_TYPE | sync_class::DATA }
                    } else {
                        receive_data(slot_type);
                        data_type << 4 | sync_class::DATA
                    }
                };
            }
            take_burst(status);
            true
        }

        fn report_burst() {
            RAISE = report_flags;
        }
    }
}
