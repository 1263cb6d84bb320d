//! Sends a list of DTMF digits, selective-call tones or XTCSS symbols.

use super::{COUNTS_PER_HZ, SAMPLES_PER_MS, fraction, keypad, mode, xtcss};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// The manual gives 1.8 kHz for 39.
const DEVIATION_STEP: i16 = 126;
const MOST_DEVIATION: i16 = 5000 * COUNTS_PER_HZ;
/// Tones rise and fall in 2 ms.
const RAMP_STEP: i16 = 0x3FF;
const RAMP_TOP: i16 = 2 * SAMPLES_PER_MS * RAMP_STEP;
/// The low tone of a pair is 2.5 dB below the high one.
const LOW_SHARE: f64 = 0.4285;

pub fn send_in_band() -> Source {
    routines! {
        /// The bit of register A1 that picked the list.
        static list_mode: i16;
        static list_length: i16;
        static list_position: i16;
        /// What is left of the tone or gap: milliseconds, and samples of the present one.
        static list_ms: i16;
        static list_samples: i16;
        /// What `envelope` changes by in a sample: positive in a tone, negative otherwise.
        static envelope_slope: i16;
        static envelope: i16;
        static xtcss_mark: i16;
        /// Offsets into the tone table. A single tone has both the same.
        static low_entry: i16;
        static high_entry: i16;
        static low_phase: i16;
        static high_phase: i16;

        /// Of the in-band kinds in register A1 the highest wins.
        fn picked_list() -> i16 {
            if field::FIVE_TONE_ON {
                mode::FIVE_TONE
            } else if field::TWO_TONE_ON {
                mode::TWO_TONE
            } else if field::DTMF_ON {
                mode::DTMF
            } else {
                reg::SIGNALLING & mode::XTCSS
            }
        }

        fn start_list() {
            list_mode = picked_list();
            list_length = if list_mode & mode::FIVE_TONE {
                5
            } else if list_mode & mode::TWO_TONE {
                if list_nibble(2) & 8 { 2 } else { 1 }
            } else if list_mode & mode::DTMF {
                field::DTMF_DIGITS.min(16)
            } else {
                list_mode * 5
            };
            xtcss_mark = xtcss::CALL_MARK;
            rewind_list(if list_mode == mode::XTCSS { xtcss::GAP_MS } else { 0 });
            tones_mute_voice = list_length != 0;
        }

        /// Firmware ends a tone burst by releasing the key in the middle of a long list.
        fn end_list() {
            if list_mode & picked_list() == mode::XTCSS && field::XTCSS_TAIL {
                xtcss_mark = xtcss::END_MARK;
                rewind_list(xtcss::GAP_MS);
                tones_mute_voice = true;
            } else {
                cut_list();
            }
        }

        /// Lets the tone fall, and gives the voice back.
        fn cut_list() {
            list_mode = 0;
            list_length = 0;
            rewind_list(2);
        }

        fn rewind_list(gap_ms: i16) {
            list_ms = gap_ms;
            list_samples = 0;
            list_position = 0;
            envelope_slope = -RAMP_STEP;
        }

        /// Counted from the high nibble of register AF.
        fn list_nibble(position: i16) -> i16 {
            let byte = reg::TX_TONES[7 - (position >> 1)];
            if position & 1 { byte & 15 } else { byte >> 4 }
        }

        fn list_sample() -> i16 {
            if !tones_mute_voice {
                return 0;
            }
            if (list_samples -= 1) < 0 {
                list_samples = const { SAMPLES_PER_MS - 1 };
                if list_ms <= 0 {
                    advance_list();
                }
                list_ms -= 1;
            } else if list_mode && list_mode != picked_list() {
                // Firmware ends a digit this way, with the key still down. The check waits for a
                // sample in which the list does not advance, since those are the longest.
                cut_list();
            }
            envelope = (envelope + envelope_slope).max(0).min(RAMP_TOP);
            if envelope == 0 {
                low_phase = 0;
                high_phase = 0;
                return 0;
            }
            let deviation = (reg::TONE_DEVIATION * DEVIATION_STEP).min(MOST_DEVIATION);
            (envelope << 1).scale(deviation).scale(tone_pair())
        }

        fn advance_list() {
            if envelope_slope > 0 {
                envelope_slope = -RAMP_STEP;
                if list_position == list_length {
                    list_ms = 2;
                    return;
                }
                list_ms = if list_mode == mode::XTCSS { xtcss::GAP_MS } else { list_time(reg::TONE_GAP) };
                if list_ms {
                    return;
                }
            }
            if list_position == list_length {
                tones_mute_voice = false;
                return;
            }
            envelope_slope = RAMP_STEP;
            list_ms = list_time(reg::FIRST_TONE_LENGTH);
            if list_mode & mode::SELECTIVE {
                choose_selective_tone();
            } else if list_mode & mode::DTMF {
                choose_pair(list_nibble(list_position));
            } else {
                list_ms = field::XTCSS_LENGTH * 20 + 40;
                choose_pair(xtcss_symbol());
            }
            list_position += 1;
        }

        /// A timing register in milliseconds.
        fn list_time(steps: i16) -> i16 {
            if list_mode & mode::SELECTIVE { steps * 100 } else { steps << 1 }
        }

        /// A to F are the table's first six tones, 8 and 9 its last two; any other nibble is a rest.
        fn choose_selective_tone() {
            if list_length == 1 {
                list_ms = list_time(reg::LONG_TONE_LENGTH);
            } else if list_length == 2 && list_position {
                list_ms = list_time(reg::SECOND_TONE_LENGTH);
            }
            let tone = list_nibble(list_position + 1);
            if tone & 8 {
                high_entry = low_entry = ((tone - 0xA) & 7) << 1;
            } else {
                envelope_slope = -RAMP_STEP;
                if list_position + 1 != list_length {
                    list_ms += list_time(reg::TONE_GAP);
                }
            }
        }

        fn choose_pair(digit: i16) {
            let place = const { keypad() }[digit & 15];
            low_entry = (place >> 4) << 1;
            high_entry = (place & 7) << 1;
        }

        /// In the low nibble.
        fn xtcss_symbol() -> i16 {
            let byte = reg::TX_TONES[(list_position + 1) >> 1];
            if list_position == 0 {
                byte = reg::TX_TONES[1] ^ reg::TX_TONES[2];
                (byte >> 4) ^ byte ^ xtcss_mark
            } else if list_position & 1 {
                byte >> 4
            } else {
                byte
            }
        }

        /// The table is read at every sample, and is in steps at 32 kHz.
        fn table_step(entry: i16) -> i16 {
            ((reg::TONE_STEPS[entry + 1] << 8) + reg::TONE_STEPS[entry]) << 2
        }

        fn tone_pair() -> i16 {
            let low_step = table_step(low_entry);
            let high_step = table_step(high_entry);
            low_phase += low_step;
            // Equal entries make one tone. They are rewritten one after the other, and the two
            // halves would drift apart meanwhile and cancel.
            high_phase = if high_step == low_step { low_phase } else { high_phase + high_step };
            let low = tone_sine(low_phase).scale(const { fraction(LOW_SHARE) });
            tone_sine(high_phase).scale(const { fraction(1.0 - LOW_SHARE) }) + low
        }
    }
}
