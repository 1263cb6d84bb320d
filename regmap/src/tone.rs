//! The CTCSS tones, DCS codes and DTMF keys that FM's registers stand for.
//!
//! ```
//! use c6k_regmap::tone::{CTCSS_DECIHERTZ, dcs_aliases};
//!
//! assert_eq!(CTCSS_DECIHERTZ[8 - 1], 885);
//! assert!(dcs_aliases(0o023).eq([(0o023, false), (0o047, true)]));
//! ```

/// The CTCSS tones in tenths of a hertz. The registers number them from 1.
pub const CTCSS_DECIHERTZ: [u16; 51] = [
    670, 719, 744, 770, 797, 825, 854, 885, 915, 948, 974, 1000, 1035, 1072, 1109, 1148, 1188,
    1230, 1273, 1318, 1365, 1413, 1462, 1514, 1567, 1622, 1679, 1738, 1799, 1862, 1928, 2035, 2107,
    2181, 2257, 2336, 2418, 2503, 693, 625, 1598, 1655, 1713, 1773, 1835, 1899, 1966, 1995, 2065,
    2291, 2541,
];

/// The DCS codes that radios offer. The chip takes any other nine bits too.
pub const DCS_CODES: [u16; 104] = [
    0o023, 0o025, 0o026, 0o031, 0o032, 0o036, 0o043, 0o047, 0o051, 0o053, 0o054, 0o065, 0o071,
    0o072, 0o073, 0o074, 0o114, 0o115, 0o116, 0o122, 0o125, 0o131, 0o132, 0o134, 0o143, 0o145,
    0o152, 0o155, 0o156, 0o162, 0o165, 0o172, 0o174, 0o205, 0o212, 0o223, 0o225, 0o226, 0o243,
    0o244, 0o245, 0o246, 0o251, 0o252, 0o255, 0o261, 0o263, 0o265, 0o266, 0o271, 0o274, 0o306,
    0o311, 0o315, 0o325, 0o331, 0o332, 0o343, 0o346, 0o351, 0o356, 0o364, 0o365, 0o371, 0o411,
    0o412, 0o413, 0o423, 0o431, 0o432, 0o445, 0o446, 0o452, 0o454, 0o455, 0o462, 0o464, 0o465,
    0o466, 0o503, 0o506, 0o516, 0o523, 0o526, 0o532, 0o546, 0o565, 0o606, 0o612, 0o624, 0o627,
    0o631, 0o632, 0o654, 0o662, 0o664, 0o703, 0o712, 0o723, 0o731, 0o732, 0o734, 0o743, 0o754,
];

/// The DTMF key that each value of a nibble stands for.
pub const DTMF_KEYS: [char; 16] = [
    '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', 'A', 'B', 'C', 'D', '*', '#',
];

const WORD_BITS: u32 = 23;
const WORD_MASK: u32 = (1 << WORD_BITS) - 1;

/// The Golay (23, 12) word of a DCS code's low nine bits. Bit 0 is sent first, and a 1 raises the
/// frequency.
pub fn dcs_word(code: u16) -> u32 {
    const GENERATOR: u32 = 0xC75;
    let data = 0x800 | u32::from(code & 0x1FF);
    let parity = (0..12).rev().fold(data << 11, |rest, bit| {
        rest ^ ((rest >> (bit + 11) & 1) * (GENERATOR << bit))
    });
    parity << 12 | data
}

/// Those of [`DCS_CODES`] that are the same on air as `code`, each with whether it is inverted;
/// upright ones first. The word repeats with no mark at its start, so no receiver can tell them apart.
pub fn dcs_aliases(code: u16) -> impl Iterator<Item = (u16, bool)> {
    let word = dcs_word(code);
    let is_rotation = move |other: u32| {
        (0..WORD_BITS).any(|by| (word >> by | word << (WORD_BITS - by)) & WORD_MASK == other)
    };
    [false, true]
        .into_iter()
        .flat_map(|inverted| DCS_CODES.map(|other| (other, inverted)))
        .filter(move |&(other, inverted)| {
            is_rotation(dcs_word(other) ^ if inverted { WORD_MASK } else { 0 })
        })
}
