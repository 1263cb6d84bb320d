//! Parses a received burst and publishes it in the registers and RX RAM.

use super::RECEIVED_FRAGMENTS;
use super::fields::{EMB_LCSS, EMB_PI, HALF_EMB, HALF_EMBEDDED, HALF_SYNC, PAYLOAD_BYTES};
use crate::fec::{CACH_BITS, PAYLOAD, SLOT_BITS};
use crate::sequencer::ports::RAISE;
use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Source, routines};
use c6k_regmap::frame::{Region, VOICE_BYTES, rx, voice_type};
use c6k_regmap::value::{coding, layer, sync_class, sync_source};
use c6k_regmap::{field, reg};

const VOICE: Location = bank::location(bank::VOICE);
const COLOUR_CODE: u8 = field::RX_COLOUR_CODE.mask();
const PRIVACY: u8 = field::RX_PRIVACY.mask();
/// The type that `RX_BURST` shows for a stand-alone RC, and for a slot type that was unreadable.
const NO_TYPE: i16 = 15;
const BURST_E: i16 = 4;
const BURST_F: i16 = 5;

/// From the first slot's region to the second's.
const fn spacing(regions: [Region; 2]) -> u16 {
    regions[1].address - regions[0].address
}

pub(super) fn routines() -> Source {
    routines! {
        /// The interrupt flags that the burst will raise.
        static report_flags: i16;
        /// Its bits 4:3 of `BURST_INFO`.
        static burst_info: i16;
        /// Its EMB's message.
        static emb: i16;
        /// The two parts of `RC_STATUS`.
        static heard_lcss: i16;
        static heard_rc_low: i16;
        static burst_count: i16;
        static error_count: i16;

        /// A quarter of all words are within two bits of an EMB, so one that far from its codeword
        /// is trusted only if it keeps to the superframe's colour code.
        fn read_emb(hole: i16) -> bool {
            emb = exchange_emb(hole, 0);
            if last_emb != 0 && (!last_emb ^ emb) >> 3 != 0 {
                corrections += 1;
            }
            corrections <= 2
        }

        fn accept_emb() {
            last_emb = !emb;
            heard_colour = emb * 2 & COLOUR_CODE;
            burst_flags |= emb * 2 & PRIVACY;
            heard_lcss = emb << 6;
        }

        fn publish_bits(from: i16, to: i16) {
            pack_bits(from, to);
            let mut soft = &const { rx::SOFT_BITS[0] }[bank_number * const { spacing(rx::SOFT_BITS) }];
            for bit in CACH_BITS..SLOT_BITS {
                *soft = soft_bits[bit] & 0x3F;
                soft += 1;
            }
            move_sync(&const { rx::CENTRE[0] }[bank_number * const { spacing(rx::CENTRE) }]);
        }

        fn publish_reverse_channel(message: i16) {
            heard_rc_low = message & 7;
            reg::RC_HIGH = message >> 3;
        }

        /// Decodes `single_burst`, which is a reverse channel if the EMB's PI is set.
        fn receive_single_burst() {
            odd_columns = emb & EMB_PI;
            let message = decode_single_burst();
            publish_reverse_channel(message);
            if corrections > 7 || odd_columns && !field::MCU_CHECKS && crc_7_errors(message) {
                failures |= const { field::RC_FAILED.mask() };
            }
        }

        fn receive_stand_alone_rc() {
            last_emb = 0;
            if read_emb(HALF_SYNC) {
                accept_emb();
            } else {
                fail_burst(const { field::QR_FAILED.mask() });
            }
            emb = EMB_PI;
            walk_hole = const { HALF_SYNC + HALF_EMB };
            move_embedded_field(&single_burst);
            receive_single_burst();
            if failures {
                fail_burst(0);
            }
        }

        fn receive_fragment() {
            let fragments = &RECEIVED_FRAGMENTS[bank_number * 16];
            move_embedded_field(&fragments[letter * 4 - 4]);
            // Null fields would pass for an LC of zeros.
            if in_doubt || emb & EMB_LCSS {
                fragments_heard += 1;
            }
            if letter == BURST_E && fragments_heard == 4 {
                if decode_embedded_lc(fragments) {
                    copy_bytes(&PAYLOAD, &rx::EMBEDDED_LC, 10);
                    burst_info = const { field::LC_COMPLETE.mask() };
                    report_flags |= const { field::LATE_ENTRY.mask() };
                } else {
                    failures |= const { field::CHECKSUM_FAILED.mask() };
                }
            }
        }

        /// Returns the type for `RX_BURST`.
        fn receive_voice() -> i16 {
            move_voice();
            apply_key_stream(&reg::DESCRAMBLER_SEED);
            copy_bytes(&PAYLOAD, &VOICE, VOICE_BYTES);
            if letter == BURST_F {
                if !in_doubt {
                    move_embedded_field(&single_burst);
                    receive_single_burst();
                }
            } else if letter != 0 {
                receive_fragment();
            }
            let kind = letter + voice_type::RX_A;
            pass_burst();
            kind
        }

        fn receive_data(slot_type: i16) -> i16 {
            heard_colour = slot_type & COLOUR_CODE;
            let kind = slot_type & 0x0F;
            move_embedded_field(&single_burst);
            choose_coding(kind);
            exchange_payload();
            settle_payload(kind);
            let mut payload = &PAYLOAD;
            if payload_coding == coding::BPTC_72 {
                publish_reverse_channel(byte_pair(&PAYLOAD) >> 5);
                payload = &PAYLOAD[2];
            }
            copy_bytes(payload, &rx::PAYLOAD, PAYLOAD_BYTES[payload_coding]);
            if sync_class == sync_class::NONE {
                receive_single_burst();
            }
            kind
        }

        fn publish_status(status: i16) {
            reg::RX_BURST = status | burst_flags;
            show_channel();
            reg::RC_STATUS = heard_lcss | heard_rc_low;
            reg::CHECK_FAILURES = failures | short_lc_failure;
            reg::SYNC_CONTROL = sync_source;
            let slot = if sync_source >= sync_source::DIRECT_1 {
                sync_source * 4 - const { 4 * sync_source::DIRECT_1 - field::SLOT_KNOWN.mask() }
            } else {
                sync_source * slot_info
            };
            reg::BURST_INFO = slot | burst_info | bank_number;
            burst_count += 1;
            reg::BURST_COUNT = burst_count;
            if burst_flags & const { field::RX_CHECK_FAILED.mask() } {
                error_count += 1;
            }
            reg::ERROR_COUNT = error_count;
        }

        fn decode_burst() -> bool {
            begin_coding(false);
            failures = 0;
            burst_flags = 0;
            burst_info = 0;
            let mut class = sync_class;
            if field::LAYER == layer::PHYSICAL {
                publish_bits(0, &rx::RAW);
                publish_status(class);
                report_flags = const { field::RAW_RECEIVED.mask() };
                return true;
            }
            let mut slot_type;
            if class == sync_class::NONE {
                let trusted = read_emb(HALF_EMBEDDED);
                if !in_voice_call() {
                    // A data burst with a reverse channel in place of its sync?
                    if !trusted || emb & const { EMB_PI | EMB_LCSS } != EMB_PI {
                        return false;
                    }
                    class = sync_class::DATA;
                } else if trusted {
                    in_doubt = false;
                    accept_emb();
                } else if in_doubt {
                    return false;
                } else {
                    in_doubt = true;
                    fail_burst(const { field::QR_FAILED.mask() });
                }
            }
            if class == sync_class::DATA {
                slot_type = exchange_slot_type(0);
                if corrections > 3 {
                    slot_type = -1;
                }
                if sync_class == sync_class::NONE {
                    if (slot_type >> 1 ^ emb) >> 3 != 0 {
                        return false;
                    }
                    accept_emb();
                }
            }
            report_flags = const { field::BURST_RECEIVED.mask() };
            publish_bits(CACH_BITS, &const { rx::HARD_BITS[0] }[bank_number * const { spacing(rx::HARD_BITS) }]);
            let mut kind = NO_TYPE;
            if class == sync_class::REVERSE_CHANNEL {
                receive_stand_alone_rc();
            } else {
                if class != sync_class::NONE {
                    begin_superframe();
                }
                if class != sync_class::DATA {
                    kind = receive_voice();
                } else if slot_type >= 0 {
                    kind = receive_data(slot_type);
                } else {
                    burst_info = const { field::TYPE_UNKNOWN.mask() };
                    fail_burst(const { field::GOLAY_FAILED.mask() });
                }
            }
            publish_status(kind << 4 | class);
            true
        }

        fn report_burst() {
            RAISE = report_flags;
        }
    }
}
