//! Assembles the burst that the registers and TX RAM describe.

use super::OUTGOING;
use super::fields::{EMB_PI, HALF_EMB, HALF_EMBEDDED, HALF_SYNC, LCSS};
use crate::fec::{CACH_BITS, CENTRE, PAYLOAD, SLOT_BITS};
use crate::sequencer::ports::SLOT_STATUS;
use crate::tdma::status::SENDING;
use c6k_microcode::{Source, routines};
use c6k_regmap::frame::{VOICE_BYTES, data_type, tx, voice_type};
use c6k_regmap::value::{coding, layer};
use c6k_regmap::{field, reg};

const SLOT_BYTES: i16 = SLOT_BITS / 8;
const CACH_BYTES: i16 = CACH_BITS / 8;
/// The symbols of a stand-alone RC on each side of the centre.
const HALF_RC_SYMBOLS: i16 = 24;
const BURST_F: i16 = 5;

pub(super) fn routines() -> Source {
    routines! {
        static first_symbol: i16;
        static end_symbol: i16;
        /// `TX_BURST`, as it was at the start of the assembly.
        static burst_wanted: i16;
        /// Layer 1: the half of TX RAM that is sent next.
        static raw_offset: i16;
        /// For each slot, the 16 bytes of the embedded LC that is going out.
        static sent_fragments: [i16; 32];
        /// The start of the last PI header, and the LCs embedded since it last was.
        static privacy_data: [i16; 9];
        static lcs_sent: i16;
        /// Bit 0: the burst last assembled ends a call or packet. Bit 1: the one before it does.
        static last_burst: i16;

        fn is_stand_alone_rc() -> bool {
            burst_wanted & const { field::TX_VOICE.mask() } && burst_wanted >= const { voice_type::TX_REVERSE_CHANNEL << 4 }
        }

        fn assemble_cach() {
            begin_coding(true);
            burst_wanted = reg::TX_BURST;
            first_symbol = 0;
            end_symbol = const { SLOT_BITS / 2 };
            if field::LAYER == layer::PHYSICAL {
                copy_bytes(&const { tx::RAW[0] }[raw_offset], &OUTGOING, CACH_BYTES);
            } else if !field::SLOTTED {
                encode_cach();
            } else if is_stand_alone_rc() {
                first_symbol = const { CENTRE / 2 - HALF_RC_SYMBOLS };
                end_symbol = const { CENTRE / 2 + HALF_RC_SYMBOLS };
            } else {
                first_symbol = const { CACH_BITS / 2 };
            }
        }

        /// Codes the 11 bits at the top of two bytes into `single_burst`.
        fn prepare_single_burst(bytes: i16) {
            let mut message = (byte_pair(bytes) as u16) >> 5;
            if odd_columns && field::FILL_RC_CHECK {
                message ^= crc_7_errors(message);
            }
            encode_single_burst(message);
        }

        fn prepare_reverse_channel(bytes: i16) {
            odd_columns = true;
            prepare_single_burst(bytes);
        }

        fn send_emb(pi_and_lcss: i16, hole: i16) {
            exchange_emb(hole, field::COLOUR_CODE << 3 | pi_and_lcss);
        }

        fn send_stand_alone_rc() {
            prepare_reverse_channel(&tx::REVERSE_CHANNEL);
            walk_hole = const { HALF_SYNC + HALF_EMB };
            move_embedded_field(&single_burst);
            send_emb(EMB_PI, HALF_SYNC);
            move_sync(&reg::TX_RC_SYNC);
        }

        /// Takes the LC that bursts B to E will carry or, when its turn has come, the privacy data.
        fn prepare_embedded_lc(fragments: i16) {
            let mut source = &tx::EMBEDDED_LC;
            // PI_ALTERNATION 1, 2 and 3 put 1, 2 and 4 LCs between two of them.
            let ratio = field::PI_ALTERNATION;
            lcs_sent += 1;
            if ratio != 0 && lcs_sent > (ratio >> 1 & ratio) + ratio {
                lcs_sent = 0;
                source = &privacy_data;
            }
            copy_bytes(source, &PAYLOAD, 10);
            encode_embedded_lc(fragments);
        }

        fn send_voice(letter: i16) {
            let pi = field::TX_PRIVACY << 2;
            let fragments = &sent_fragments[bank_number * 16];
            let mut embedded = &fragments[letter * 4 - 4];
            if letter == 0 {
                prepare_embedded_lc(fragments);
            }
            if letter == BURST_F {
                embedded = &tx::BURST_F_FIELD;
                if field::ENCODE_BURST_F {
                    odd_columns = pi;
                    prepare_single_burst(embedded);
                    embedded = &single_burst;
                }
            }
            copy_bytes(&tx::VOICE, &PAYLOAD, VOICE_BYTES);
            if apply_key_stream(&reg::SCRAMBLER_SEED) {
                reg::VOCODER_STATUS = const { field::KEY_STREAM_WANTED.mask() };
                raise_start(const { field::KEY_WANTED.mask() });
            }
            move_voice();
            if letter == 0 {
                // The voice sync is the data sync with the sign of each symbol turned.
                move_sync(&reg::TX_DATA_SYNC);
                for bit in (0..const { 2 * HALF_SYNC }).step_by(2) {
                    soft_bits[bit + const { CENTRE - HALF_SYNC }] ^= -1;
                }
            } else {
                move_embedded_field(embedded);
                send_emb(LCSS[letter - 1] | pi, HALF_EMBEDDED);
            }
        }

        fn note_data_type(kind: i16) {
            match kind {
                data_type::PI_HEADER => copy_bytes(&PAYLOAD, &privacy_data, 9),
                data_type::VOICE_HEADER => {
                    lcs_sent = 0;
                    raise_start(const { field::VOICE_STARTED.mask() });
                }
                data_type::TERMINATOR => last_burst |= 1,
                data_type::DATA_HEADER => raise_start(const { field::DATA_STARTED.mask() }),
                _ => {}
            }
        }

        fn send_data(kind: i16) {
            prepare_data_rc();
            choose_coding(kind);
            let source = if kind == data_type::IDLE {
                &tx::IDLE
            } else if payload_coding == coding::UNCODED {
                &tx::UNCODED
            } else {
                &tx::PAYLOAD
            };
            copy_bytes(source, &PAYLOAD, 25);
            note_data_type(kind);
            settle_payload(kind);
            exchange_payload();
            exchange_slot_type(field::COLOUR_CODE << 4 | kind);
            if !field::DATA_RC_ON {
                move_sync(&reg::TX_DATA_SYNC);
            } else if !field::ENCODE_DATA_RC {
                move_sync(&tx::DATA_EMBEDDED_RC);
            } else {
                move_embedded_field(&single_burst);
                send_emb(EMB_PI, HALF_EMBEDDED);
            }
        }

        fn prepare_data_rc() {
            if field::ENCODE_DATA_RC {
                prepare_reverse_channel(&tx::DATA_EMBEDDED_RC);
            }
        }

        fn assemble_burst() {
            begin_coding(true);
            if field::LAYER == layer::PHYSICAL {
                let source = &const { tx::RAW[0] }[raw_offset + CACH_BYTES];
                copy_bytes(source, &OUTGOING[CACH_BYTES], const { SLOT_BYTES - CACH_BYTES });
                raw_offset ^= SLOT_BYTES;
                return;
            }
            let kind = burst_wanted >> 4;
            if is_stand_alone_rc() {
                send_stand_alone_rc();
            } else if burst_wanted & const { field::TX_VOICE.mask() } {
                send_voice(kind);
            } else {
                send_data(kind);
            }
            pack_bits(CACH_BITS, &OUTGOING[CACH_BYTES]);
        }

        fn burst_sent() {
            // If this slot sends too, the burst last assembled is only now starting.
            let starting = if SLOT_STATUS & SENDING { last_burst & 1 } else { 0 };
            if last_burst != starting {
                raise_end(const { field::SEND_COMPLETE.mask() });
            }
            last_burst = starting * 2;
            if !field::SLOTTED {
                prepare_short_lc();
            }
        }
    }
}
