//! Sends CTCSS and DCS, and their tails.

use super::dcs::{DCS_HZ, DCS_MARK, RECURRENCE};
use super::{
    COUNTS_PER_HZ, CTCSS_TONES, QUARTER_TURN, SAMPLES_PER_MS, ctcss_steps, mode, phase_step,
};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// The manual gives 350 Hz for 0D with CTCSS and for 03 with DCS.
const CTCSS_STEP: i16 = 108;
const DCS_STEP: i16 = 467;
const MOST_DEVIATION: i16 = 2000 * COUNTS_PER_HZ;
const CTCSS_TAIL_MS: i16 = 155;
const TURN_OFF_MS: i16 = 180;
/// 240, 180 and 120 degrees, by register A2.
const TAIL_SHIFTS: [u16; 4] = [0, 0xAAAB, 0x8000, 0x5555];

pub fn send_subtones() -> Source {
    routines! {
        static subtone_released: bool;
        static tail_samples: i16;
        static tail_shift: i16;
        /// The subtone bits of register A1 when the key was released.
        static tail_mode: i16;
        /// Gains a bit with each sample of a subtone, so it is negative after 2 ms.
        static subtone_history: i16;
        /// Of the tone, or of the DCS bit clock.
        static subtone_phase: i16;
        /// The code being sent with its mark, and its next twelve bits from bit 0.
        static marked_code: i16;
        static bits_to_send: i16;
        /// 1 or -1, for this bit and the one before.
        static bit_level: i16;
        static last_bit_level: i16;

        /// Phase and bits run on, since firmware keys again at once to send another list.
        fn start_subtone() {
            subtone_released = false;
            tail_samples = 0;
            tail_shift = 0;
        }

        fn end_subtone() {
            subtone_released = true;
            tail_mode = reg::SIGNALLING & mode::SUBTONE;
            // Firmware may choose a tone to listen for before the key's release has been noticed.
            if subtone_history >= 0 {
                return;
            }
            if field::CTCSS_ON {
                if field::CTCSS_TAIL {
                    tail_shift = TAIL_SHIFTS[field::CTCSS_TAIL];
                    tail_samples = const { CTCSS_TAIL_MS * SAMPLES_PER_MS };
                }
            } else if field::DCS_ON && field::DCS_TAIL {
                tail_samples = const { TURN_OFF_MS * SAMPLES_PER_MS };
            }
        }

        /// The registers are read at every sample, since firmware may set them after keying up.
        fn subtone_sample() -> i16 {
            if subtone_released {
                // A tail belongs to its subtone, and does not turn into the other kind's.
                if !tail_samples || reg::SIGNALLING & mode::SUBTONE != tail_mode {
                    tail_samples = 0;
                    return 0;
                }
                tail_samples -= 1;
            }
            let choice = reg::TX_TONES;
            let deviation = reg::TONE_DEVIATION * CTCSS_STEP;
            if reg::SIGNALLING & mode::IN_BAND {
                choice = (reg::ADDED_SUBTONE << 8) + reg::ADDED_SUBTONE[1];
                deviation = reg::ADDED_DEVIATION * CTCSS_STEP;
            } else if !field::CTCSS_ON {
                choice = (reg::TX_TONES[4] << 8) + reg::TX_TONES[3];
                deviation = reg::TONE_DEVIATION.min(const { i16::MAX / DCS_STEP }) * DCS_STEP;
            }
            let wave = if field::CTCSS_ON {
                ctcss_wave(choice & 0x1FF)
            } else if field::DCS_ON {
                dcs_wave(choice & 0x1FF)
            } else {
                subtone_history = 0;
                return 0;
            };
            subtone_history += subtone_history + 1;
            deviation.min(MOST_DEVIATION).scale(wave)
        }

        fn ctcss_wave(index: i16) -> i16 {
            let step = const { ctcss_steps() }[index.min(const { CTCSS_TONES + 1 })];
            if step { tone_sine((subtone_phase += step) + tail_shift) } else { 0 }
        }

        /// An edge is half a cosine over half a bit, which keeps the code out of the voice band.
        fn dcs_wave(code: i16) -> i16 {
            if code + DCS_MARK != marked_code {
                bits_to_send = marked_code = code + DCS_MARK;
                subtone_phase = -1;
            }
            let before = subtone_phase;
            subtone_phase += const { phase_step(DCS_HZ) };
            if subtone_released {
                return tone_sine(subtone_phase);
            }
            if subtone_phase >= 0 && before < 0 {
                next_dcs_bit();
            }
            if subtone_phase >= 0 && bit_level != last_bit_level {
                tone_sine(subtone_phase + QUARTER_TURN) * last_bit_level
            } else {
                bit_level * 0x7FFF
            }
        }

        fn next_dcs_bit() {
            last_bit_level = bit_level;
            bit_level = if (bits_to_send ^ field::DCS_TX_INVERT) & 1 { 1 } else { -1 };
            bits_to_send = (((bits_to_send & RECURRENCE).count_ones() & 1) << 11) + (bits_to_send >> 1);
        }
    }
}
