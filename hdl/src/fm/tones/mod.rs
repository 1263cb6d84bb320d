//! FM signalling: CTCSS, DCS, DTMF, two-tone, five-tone and XTCSS (HR_C6000 manual, appendix A2).
//!
//! Everything runs at 8 kHz on deviation, four counts to the hertz. `docs/tones.md` gives the
//! behaviour.
//!
//! | routine | when |
//! |---|---|
//! | `read_tone_settings()` | with the chores |
//! | `start_tones()`, `end_tones()` | on key-up and key-down |
//! | `tone_sample()` | each sample sent: the deviation to add |
//! | `hear_subtones(deviation)` | each sample heard: looks for the selected CTCSS tone or DCS code |
//! | `hear_signalling(deviation)` | after it: decodes in-band tones, and names any subtone |
//!
//! Sending and hearing share no function, so either may run in `tick`. The work of hearing is
//! spread evenly over the samples.

mod calls;
mod ctcss;
mod dcs;
mod hear_in_band;
mod hear_subtones;
mod send;
mod send_in_band;
mod send_subtones;
mod survey;

use c6k_microcode::Source;
use c6k_regmap::field;
use c6k_regmap::tone::CTCSS_DECIHERTZ;

const SAMPLE_HZ: f64 = 8000.0;
const SAMPLES_PER_MS: i16 = 8;
const COUNTS_PER_HZ: i16 = 4;
const CTCSS_TONES: usize = CTCSS_DECIHERTZ.len();
const QUARTER_TURN: i16 = 0x4000;

/// Bits of register A1.
mod mode {
    use super::field;

    pub const FIVE_TONE: u8 = field::FIVE_TONE_ON.mask();
    pub const TWO_TONE: u8 = field::TWO_TONE_ON.mask();
    pub const CTCSS: u8 = field::CTCSS_ON.mask();
    pub const DCS: u8 = field::DCS_ON.mask();
    pub const DTMF: u8 = field::DTMF_ON.mask();
    pub const XTCSS: u8 = field::XTCSS_ON.mask();
    pub const SUBTONE: u8 = CTCSS | DCS;
    pub const SELECTIVE: u8 = FIVE_TONE | TWO_TONE;
    pub const IN_BAND: u8 = SELECTIVE | DTMF | XTCSS;
}

/// C6K's XTCSS message is five DTMF symbols: a check, then the address and the type, high nibble
/// first. The check is the XOR of the other four and a mark.
mod xtcss {
    pub const CALL_MARK: i16 = 0xA;
    pub const END_MARK: i16 = 0x5;
    pub const EVERYONE: i16 = 0xFF;
    pub const GAP_MS: i16 = 40;
}

/// The row (0 to 3) and column (4 to 7) of the tone table for each DTMF digit, a nibble each.
fn keypad() -> [i16; 16] {
    const KEYS: &str = "123A456B789C*0#D";
    c6k_regmap::tone::DTMF_KEYS.map(|key| {
        let place = KEYS.find(key).expect("every key is on the keypad") as i16;
        ((place / 4) << 4) + place % 4 + 4
    })
}

/// How far a tone turns in a sample, where 65536 is a whole turn.
fn phase_step(hz: f64) -> i16 {
    (hz / SAMPLE_HZ * 65536.0).round() as i16
}

/// Phase steps by the registers' CTCSS index. Index 0 and the one after the last have no tone.
fn ctcss_steps() -> Vec<i16> {
    let steps = CTCSS_DECIHERTZ.map(|tone| phase_step(f64::from(tone) / 10.0));
    [&[0], &steps[..], &[0]].concat()
}

/// A factor for `scale`.
const fn fraction(value: f64) -> i16 {
    (value * 32768.0 + 0.5_f64.copysign(value)) as i16
}

/// The routines that send and hear tones.
pub fn routines() -> Vec<Source> {
    vec![
        send::send(),
        send_subtones::send_subtones(),
        send_in_band::send_in_band(),
        hear_subtones::hear_subtones(),
        ctcss::ctcss(),
        dcs::dcs(),
        survey::survey(),
        hear_in_band::hear_in_band(),
        calls::calls(),
    ]
}
