//! Names the CTCSS tone or DCS code on the air, on C6K's own page, without being told what to expect.
//!
//! A Goertzel resonator for each of the 51 tones runs for a quarter of a second. The strongest is
//! named if it has a good share of the band's power twice running.

use super::dcs::{DCS_MARK, RECURRENCE};
use super::{CTCSS_TONES, fraction};
use c6k_microcode::{Source, routines};
use c6k_regmap::tone::CTCSS_DECIHERTZ;
use c6k_regmap::{field, reg};
use std::f64::consts::TAU;

const BLOCK_MS: i16 = 256;
/// Resonators that each of a millisecond's eight samples runs.
const SHARE: i16 = 7;
/// A tone of 60 Hz deviation.
const LEAST_POWER: i16 = 14;
/// A code is forgotten after this many blocks without it.
const CODE_BLOCKS: i16 = 3;
/// Above every code with its mark.
const NO_CODE: i16 = DCS_MARK + 0x200;

fn cosines() -> [i16; CTCSS_TONES] {
    CTCSS_DECIHERTZ.map(|tone| fraction((TAU * f64::from(tone) / 10_000.0).cos()))
}

pub fn survey() -> Source {
    routines! {
        static survey_newer: [i16; CTCSS_TONES];
        static survey_older: [i16; CTCSS_TONES];
        static survey_input: i16;
        /// Milliseconds of the block that are left. At 0 the resonators are read, one a sample.
        static survey_ms: i16;
        /// How many resonators are yet to be run or read.
        static survey_left: i16;
        static strongest_power: i16;
        static strongest_tone: i16;
        static last_strongest: i16;
        /// The most that the band's power has been during the block.
        static survey_power: i16;
        static code_blocks: i16;
        /// A word that is being turned through all 23 places, and the lowest code so far.
        static turning_bits: i16;
        static turns_left: i16;
        static lowest_code: i16;

        fn survey_subtones() {
            if survey_ms == 0 {
                read_survey_resonator();
                return;
            }
            if subtone_turn == 0 {
                // One count to 16 Hz, which the lowest tone's resonator has room for.
                survey_input = (mixer_input + 128) >> 8;
                survey_power = subaudio_power.max(survey_power);
                survey_left = CTCSS_TONES;
                if (survey_ms -= 1) == 0 {
                    return;
                }
            }
            let last = (survey_left - SHARE).max(0);
            for tone in (last..survey_left).rev() {
                let newer = survey_newer[tone];
                survey_newer[tone] = (const { cosines() }[tone].scale(newer) << 1) + survey_input - survey_older[tone];
                survey_older[tone] = newer;
            }
            survey_left = last;
            if subtone_turn == 7 {
                name_code();
            }
        }

        fn read_survey_resonator() {
            if survey_left == 0 {
                name_tone();
                return;
            }
            let tone = (survey_left -= 1);
            let power = resonator_power(survey_newer[tone], survey_older[tone], const { cosines() }[tone]);
            survey_newer[tone] = 0;
            survey_older[tone] = 0;
            if power > strongest_power {
                strongest_power = power;
                strongest_tone = tone + 1;
            }
        }

        /// A lone tone's resonator has the band's power. One line of a DCS code may have a third.
        fn name_tone() {
            if code_blocks {
                strongest_tone = 0;
                code_blocks -= 1;
            }
            if code_blocks == 0 {
                reg::HEARD_DCS = 0;
            }
            if strongest_power < (survey_power >> 2).max(LEAST_POWER) {
                strongest_tone = 0;
            }
            reg::HEARD_CTCSS = if strongest_tone == last_strongest { strongest_tone } else { 0 };
            last_strongest = strongest_tone;
            strongest_power = 0;
            survey_power = 0;
            survey_ms = BLOCK_MS;
        }

        fn name_code() {
            if turns_left == 0 {
                if turning_bits = sure_bits {
                    sure_bits = 0;
                    turns_left = 23;
                    lowest_code = NO_CODE;
                }
                return;
            }
            turning_bits = (((turning_bits & RECURRENCE).count_ones() & 1) << 11) + (turning_bits >> 1);
            if turning_bits >= DCS_MARK {
                lowest_code = turning_bits.min(lowest_code);
            }
            if (turns_left -= 1) == 0 && lowest_code != NO_CODE {
                reg::HEARD_DCS_LOW = lowest_code;
                reg::HEARD_DCS = (lowest_code >> 8 & 1) + const { field::DCS_HEARD.mask() };
                code_blocks = CODE_BLOCKS;
            }
        }
    }
}
