//! Turns the blocks' symbols into DTMF digits, selective calls and XTCSS messages, and reports them.

use super::hear_in_band::{PAUSE, SILENCE};
use super::{mode, xtcss};
use crate::link::kept::DIGITS_HEARD;
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// A sequence has ended when a silence is this much longer than register A3's gap.
const PATIENCE_MS: i16 = 100;
/// Longer than any register can ask for.
const LONGEST_MS: i16 = 30_000;
const EVERYONE_CALLED: i16 = 1;
const STATION_CALLED: i16 = 2;

pub fn calls() -> Source {
    routines! {
        static last_symbol: i16;
        /// The latest symbol that filled two blocks running, and for how long it has been heard.
        static held_symbol: i16;
        static held_ms: i16;
        /// It has been added to the sequence.
        static held_counted: bool;
        /// The sequence so far: its length, its last four nibbles and the one before them.
        static sequence_length: i16;
        static sequence_nibbles: i16;
        static sequence_head: i16;

        fn follow_symbol(symbol: i16) {
            let block_ms = (block_length + PAUSE) >> 3;
            if symbol == last_symbol && symbol != held_symbol {
                held_symbol = symbol;
                held_ms = block_ms;
                held_counted = false;
            }
            last_symbol = symbol;
            if symbol != held_symbol {
                return;
            }
            held_ms = (held_ms + block_ms).min(LONGEST_MS);
            if symbol == SILENCE {
                follow_silence();
            } else if field::FIVE_TONE_ON {
                follow_five_tone();
            } else if field::TWO_TONE_ON {
                follow_two_tone();
            } else if !held_counted {
                if field::DTMF_ON {
                    take_digit();
                } else if field::XTCSS_ON {
                    take_xtcss_symbol();
                }
            }
        }

        /// Returns the sequence's new length.
        fn count_symbol() -> i16 {
            held_counted = true;
            sequence_head = sequence_nibbles >> 12 & 15;
            sequence_nibbles = (sequence_nibbles << 4) + (held_symbol & 15);
            sequence_length += 1
        }

        fn follow_silence() {
            let gap = if reg::SIGNALLING & mode::SELECTIVE {
                reg::TONE_GAP * 100
            } else if field::DTMF_ON {
                reg::TONE_GAP << 1
            } else {
                0
            };
            if held_ms - PATIENCE_MS > gap && sequence_length {
                sequence_length = 0;
                if reg::SIGNALLING & const { mode::SELECTIVE | mode::DTMF } == mode::DTMF {
                    report_tones((sequence_nibbles & 15) + const { field::DTMF_ENDED.mask() });
                }
            }
        }

        /// A digit is reported once it is known whether it was the last.
        fn take_digit() {
            if sequence_length {
                report_tones(sequence_nibbles & 15);
            }
            count_symbol();
            sequence_length = 1;
            reg::HEARD_DTMF = (DIGITS_HEARD += 16) + (held_symbol & 15);
        }

        /// With no gaps, only its length shows that a tone is repeated.
        fn follow_five_tone() {
            let length = reg::FIRST_TONE_LENGTH * 100;
            if held_ms < length >> 1 || held_counted && (reg::TONE_GAP || !length) {
                return;
            }
            held_ms -= length;
            if count_symbol() >= 5 {
                reg::TONE_RESULT_HIGH[1] = sequence_head;
                report_sequence(sequence_nibbles);
            }
        }

        fn follow_two_tone() {
            if held_counted {
                if sequence_length == 1 && is_long_tone() {
                    report_sequence((sequence_nibbles & 15) << 8);
                }
                return;
            }
            let length = if sequence_length { reg::SECOND_TONE_LENGTH } else { reg::FIRST_TONE_LENGTH };
            if held_ms >= length * 50 && count_symbol() >= 2 {
                report_sequence(sequence_nibbles & 0xFF);
            }
        }

        /// Nearer to a long tone's length than to a first tone's.
        fn is_long_tone() -> bool {
            let extra = reg::LONG_TONE_LENGTH - reg::FIRST_TONE_LENGTH;
            extra > 0 && held_ms - extra * 50 > reg::FIRST_TONE_LENGTH * 100
        }

        fn take_xtcss_symbol() {
            if count_symbol() < 5 {
                return;
            }
            // The window slides on, in case the first symbols were those of a message cut short.
            sequence_length = 4;
            let address = sequence_nibbles >> 8 & 0xFF;
            let folded = address ^ sequence_nibbles;
            let mark = ((folded >> 4) ^ folded ^ sequence_head) & 15;
            let called = if address == xtcss::EVERYONE {
                const { EVERYONE_CALLED << 8 }
            } else if address == reg::RX_TONE {
                const { STATION_CALLED << 8 }
            } else {
                0
            };
            if mark == xtcss::CALL_MARK || mark == xtcss::END_MARK {
                sequence_length = 0;
                if called {
                    report_sequence((sequence_nibbles & 0xFF) + if mark == xtcss::CALL_MARK { called } else { 0 });
                }
            }
        }

        fn report_sequence(result: i16) {
            sequence_length = 0;
            reg::TONE_RESULT_HIGH = result >> 8;
            report_tones(result);
        }
    }
}
