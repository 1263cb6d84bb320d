//! Detects one DCS code.
//!
//! The code is cyclic, so each bit of the endless word is a parity of the twelve before it, and any
//! twelve say which word it is. A long enough run of bits that obey the rule is a code, wherever in
//! the word it began. Four lanes slice a quarter of a bit apart, in place of a recovered clock.

use super::ctcss::THRESHOLD_STEP;
use super::fraction;
use c6k_microcode::{Source, routines};
use c6k_regmap::reg;

/// The bit rate, and the frequency of the turn-off tone.
pub const DCS_HZ: f64 = 134.4;
/// The three bits that follow the nine of a code.
pub const DCS_MARK: i16 = 0x800;
/// Of twelve bits, oldest in bit 0, those whose parity is the next: (x^23 + 1) over the Golay
/// code's generator, reversed.
pub const RECURRENCE: i16 = 0x49F;

/// Noise obeys the rule for this many bits once in a week or so.
const SURE_RUN: i16 = 28;
/// A run this long, ending in the wanted bits, keeps an open squelch open...
const KEEPING_RUN: i16 = 4;
/// ...for two and a half words.
const HOLD_MS: i16 = 430;
/// Quarter bits a millisecond, in 4096ths.
const QUARTER_STEP: i16 = (4.0 * DCS_HZ / 1000.0 * 4096.0) as i16;

pub fn dcs() -> Source {
    routines! {
        /// The code and its mark, as they look on air.
        static wanted_bits: i16;
        static smooth_subaudio: i16;
        /// Bits 13:12 are the lane.
        static lane_clock: i16;
        static lane_bits: [i16; 4];
        static lane_runs: [i16; 4];
        /// The wanted bits came by during the run.
        static lane_matches: [i16; 4];
        /// How much longer the code counts as present.
        static code_ms: i16;
        /// Twelve bits of whichever code is surely on the air, for the survey to take.
        static sure_bits: i16;

        fn slice_dcs() {
            smooth_subaudio += (subaudio - smooth_subaudio).scale(const { fraction(0.4) });
            let before = lane_clock;
            if ((lane_clock += QUARTER_STEP) ^ before) & 0x1000 == 0 {
                return;
            }
            let lane = (lane_clock >> 12) & 3;
            let bits = lane_bits[lane];
            if smooth_subaudio > 0 {
                bits += 0x1000;
            }
            let run = if (bits & const { 0x1000 + RECURRENCE }).count_ones() & 1 {
                lane_matches[lane] = 0
            } else {
                (lane_runs[lane] + 1).min(255)
            };
            lane_runs[lane] = run;
            lane_bits[lane] = (bits >>= 1);
            if run >= SURE_RUN {
                sure_bits = bits;
            }
            if bits == wanted_bits {
                lane_matches[lane] = true;
            }
            // Register D2 and D3's usual 100 ms ask for a word and a half.
            let needed = if subtone_present { KEEPING_RUN } else { (tone_window >> 6) + 10 };
            if lane_matches[lane] && run >= needed {
                code_ms = HOLD_MS;
            }
        }

        /// The mixer is tuned to the turn-off tone, where a code has no power.
        fn dcs_is_present() -> bool {
            let threshold = reg::TONE_THRESHOLD * const { THRESHOLD_STEP * 5 / 7 };
            if phasor_power > subaudio_power || subaudio_power < threshold.scale(threshold) {
                code_ms = 0;
            }
            if code_ms {
                code_ms -= 1;
            }
            code_ms != 0
        }
    }
}
