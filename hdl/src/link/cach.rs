//! The CACH: a TACT and a quarter of a short LC before each burst of a continuous signal.

use super::fields::LCSS;
use super::kept::{HEARD_COLOUR, HEARD_TACT, SHORT_LC_FAILURE};
use crate::fec::{CACH_BITS, CENTRE, PAYLOAD, Walk};
use c6k_microcode::{Source, routines};
use c6k_regmap::frame::{rx, tx};
use c6k_regmap::{field, reg};

const TACT_PLACES: [i16; 7] = [0, 4, 8, 12, 14, 18, 22];
const FIRST_FRAGMENT: i16 = 1;
/// Four fragments, of two words each.
const WORDS: i16 = 8;
/// The first byte of the two short LCs that end in a frame number (ETSI TS 102 361-4, 7.1.2),
/// and the bits of it to compare.
const SYSTEM_PARAMETERS: i16 = 0x20;
const EITHER_OPCODE: i16 = 0xE0;

/// The bits of a CACH with those of the TACT first.
fn sorted_places() -> Vec<i16> {
    let others = (0..CACH_BITS).filter(|place| !TACT_PLACES.contains(place));
    TACT_PLACES.into_iter().chain(others).collect()
}

pub(super) fn routines() -> Source {
    routines! {
        /// This slot's bits 2:1 of `BURST_INFO`.
        #[banked] static slot_info: i16;

        static short_lc_in: [i16; WORDS];
        static words_heard: i16;
        static short_lc_out: [i16; WORDS];
        static words_sent: i16;

        /// Exchanges the CACH with a sorted copy that starts at the centre.
        fn sort_cach() {
            for bit in (0..CACH_BITS).rev() {
                let sorted = soft_bits[bit + CENTRE];
                let place = const { sorted_places() }[bit];
                let on_air = soft_bits[place];
                soft_bits[place] = sorted;
                soft_bits[bit + CENTRE] = on_air;
            }
        }

        fn show_channel() {
            reg::CHANNEL = HEARD_COLOUR | HEARD_TACT;
        }

        fn publish_short_lc() {
            store_payload(4, &rx::SHORT_LC);
            if on_c5000 {
                return;
            }
            if PAYLOAD[0] & EITHER_OPCODE == SYSTEM_PARAMETERS {
                let number = byte_pair(&PAYLOAD[2]) >> 4;
                reg::FRAME_NUMBER[1] = number;
                reg::FRAME_NUMBER = number >> 8 & 1;
            }
            raise_end(const { field::SHORT_LC_RECEIVED.mask() });
        }

        fn decode_cach() {
            begin_coding(false);
            sort_cach();
            let tact = exchange_codeword(Walk::Tact);
            // An HR_C5000's bit names the slot that starts next.
            HEARD_TACT = if on_c5000 { tact ^ const { field::RX_TC.mask() } } else { tact };
            slot_info = tact & const { field::RX_TC.mask() } | const { field::SLOT_KNOWN.mask() };
            show_channel();
            if tact & const { field::RX_CACH_LCSS.mask() } == FIRST_FRAGMENT {
                words_heard = 0;
            }
            if words_heard == WORDS {
                return;
            }
            begin_walk(Walk::CachFragment);
            move_words(&short_lc_in[words_heard]);
            words_heard += 2;
            if words_heard == WORDS {
                SHORT_LC_FAILURE = const { field::CRC_8_FAILED.mask() };
                if decode_short_lc(&short_lc_in) == 0 {
                    SHORT_LC_FAILURE = 0;
                    publish_short_lc();
                }
            }
        }

        fn cach_flags() -> i16 {
            reg::CHANNEL & const { field::TX_AT.mask() | field::TX_TC.mask() }
        }

        fn encode_cach() {
            let lcss = LCSS[words_sent >> 1];
            write_codeword(cach_flags() | lcss, Walk::Tact);
            begin_walk(Walk::CachFragment);
            move_words(&short_lc_out[words_sent]);
            words_sent = words_sent + 2 & const { WORDS - 1 };
            sort_cach();
        }

        /// Takes the next short LC from TX RAM, if the last has gone out.
        fn prepare_short_lc() {
            if words_sent == 0 {
                begin_coding(true);
                load_payload(&tx::SHORT_LC);
                // The MCU's CRC has a byte to itself, and closes up.
                let check = PAYLOAD[4] >> 4;
                PAYLOAD[4] <<= 4;
                PAYLOAD[3] = PAYLOAD[3] & 0xF0 | check;
                encode_short_lc(&short_lc_out);
            }
        }
    }
}

/// `sort_cach` for a program that has instructions to spare, but no work RAM for the table.
pub fn sort_cach_without_table() -> Source {
    // From the top: which pairs of bits begin with one of the TACT's.
    let tact_marks: u16 = TACT_PLACES.iter().map(|place| 0x8000 >> (place / 2)).sum();
    routines! {
        #[replaces]
        fn sort_cach() {
            let mut marks = const { tact_marks };
            let mut tacts = 0;
            for place in 0..CACH_BITS {
                let mut bit = place - tacts + const { TACT_PLACES.len() };
                if place & 1 == 0 {
                    if marks < 0 {
                        bit = tacts;
                        tacts += 1;
                    }
                    marks += marks;
                }
                let sorted = soft_bits[bit + CENTRE];
                let on_air = soft_bits[place];
                soft_bits[place] = sorted;
                soft_bits[bit + CENTRE] = on_air;
            }
        }
    }
}
