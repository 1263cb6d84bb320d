//! Brings the band below 260 Hz down to 1 kHz, and reports the selected tone or code.

use super::dcs::{DCS_HZ, DCS_MARK};
use super::{CTCSS_TONES, SAMPLE_HZ, ctcss_steps, fraction, mode, phase_step};
use crate::sequencer::ports::RAISE;
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};
use std::f64::consts::TAU;

const EDGE_HZ: f64 = 260.0;
/// A sixth-order Chebyshev low-pass with 0.5 dB of ripple, as relative frequency and Q. The
/// sections run last to first, so that the sharpest meets the least signal.
const SECTIONS: [(f64, f64); 3] = [(1.0114, 6.513), (0.7681, 1.810), (0.3962, 0.684)];

/// A state-variable section's tuning, and what its band-pass state keeps from sample to sample.
fn section((frequency, q): (f64, f64)) -> [i16; 2] {
    let angle = TAU * frequency * EDGE_HZ / SAMPLE_HZ;
    let decay = (-angle / q).exp();
    [2.0 * (angle / 2.0).sin() * decay.powf(0.25), decay].map(fraction)
}

fn tunings() -> [i16; 3] {
    SECTIONS.map(|each| section(each)[0])
}

fn decays() -> [i16; 3] {
    SECTIONS.map(|each| section(each)[1])
}

pub fn hear_subtones() -> Source {
    routines! {
        /// The selected subtone is present, or none is selected.
        static tone_squelch_open: bool;
        static subtone_present: bool;
        /// What the detectors were last set for; changing it makes them start again.
        static subtone_settings: i16;
        static low_states: [i16; 3];
        static band_states: [i16; 3];
        /// Which sample of the millisecond this is. Each has its share of the work.
        static subtone_turn: i16;
        /// This millisecond's sample, two counts to the hertz, less the carrier's offset.
        static subaudio: i16;
        static carrier_offset: i16;
        static offset_residue: i16;
        /// Registers D3 and D2.
        static tone_window: i16;

        fn read_tone_settings() {
            tone_window = (field::TONE_WINDOW_HIGH << 8) + reg::TONE_WINDOW_LOW;
            let wanted = reg::RX_TONE;
            let step = 0;
            if field::CTCSS_ON {
                step = const { ctcss_steps() }[wanted.min(const { CTCSS_TONES + 1 })];
            } else if field::DCS_ON {
                step = const { phase_step(DCS_HZ) };
                wanted += (reg::TONE_DETECTOR & const { field::DCS_RX_HIGH.mask() }) * 16 + DCS_MARK;
                if field::DCS_RX_INVERT {
                    wanted ^= 0xFFF;
                }
            }
            mixer_step = step << 3;
            wanted_bits = wanted;
            // Never 0, so that a program that has just started clears what the last one reported.
            let settings = (reg::SIGNALLING << 9) ^ wanted | 0x8000;
            if settings != subtone_settings {
                subtone_settings = settings;
                steady_ms = 0;
                code_ms = 0;
                sequence_length = 0;
                subtone_present = false;
                reg::TONE_RESULT = 0;
            }
            tone_squelch_open = subtone_present || !(reg::SIGNALLING & mode::SUBTONE);
        }

        fn hear_subtones(deviation: i16) {
            let level = deviation >> 1;
            for section in (0..3).rev() {
                let tuning = const { tunings() }[section];
                let band = band_states[section];
                let low = (low_states[section] += band.scale(tuning));
                band_states[section] = (level - low).scale(tuning) + const { decays() }[section].scale(band);
                level = low;
            }
            subtone_turn = (subtone_turn + 1) & 7;
            if subtone_turn < 2 {
                mix_down(subtone_turn);
            } else if subtone_turn == 2 {
                report_subtone(if field::CTCSS_ON { ctcss_is_present() } else { field::DCS_ON && dcs_is_present() });
            } else if subtone_turn == 3 {
                remove_offset(level);
                feed_mixer();
            } else if subtone_turn == 4 {
                slice_dcs();
            }
        }

        /// Over 128 ms, since DCS has long runs of equal bits.
        fn remove_offset(level: i16) {
            subaudio = level - carrier_offset;
            carrier_offset += (offset_residue = (offset_residue & 127) + subaudio) >> 7;
        }

        /// Register 93 belongs to the in-band decoder if there is one.
        fn report_subtone(present: bool) {
            if present != subtone_present {
                subtone_present = present;
                if !(reg::SIGNALLING & mode::IN_BAND) {
                    report_tones(present);
                }
            }
        }

        fn report_tones(result: i16) {
            reg::TONE_RESULT = result;
            reg::MESSAGE_STATUS = const { field::TONE_DETECTED.mask() };
            RAISE = const { field::MESSAGE_RECEIVED.mask() };
        }
    }
}
