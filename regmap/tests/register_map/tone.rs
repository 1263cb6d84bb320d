//! The tone tables agree with what is published about CTCSS and DCS.

use c6k_regmap::tone::{CTCSS_DECIHERTZ, DCS_CODES, dcs_aliases, dcs_word};

#[test]
fn ctcss_tones_are_at_least_2_3_hz_apart() {
    let mut tones = CTCSS_DECIHERTZ;
    tones.sort_unstable();
    assert!(tones.windows(2).all(|pair| pair[1] - pair[0] >= 23));
    assert_eq!((tones[0], tones[50]), (625, 2541));
}

#[test]
fn code_023_has_its_well_known_word_and_aliases() {
    assert_eq!(dcs_word(0o023), 0x76_3813);
    for alias in [0o340, 0o766] {
        assert!(dcs_aliases(alias).eq(dcs_aliases(0o023)));
    }
}

#[test]
fn each_standard_code_is_the_inverse_of_exactly_one_other() {
    for code in DCS_CODES {
        let aliases: Vec<_> = dcs_aliases(code).collect();
        assert!(
            matches!(aliases[..], [(same, false), (other, true)] if same == code && other != code),
            "{code:03o}: {aliases:?}"
        );
    }
    for (code, inverse) in [(0o025, 0o244), (0o114, 0o712), (0o754, 0o116)] {
        assert_eq!(dcs_aliases(code).last(), Some((inverse, true)));
    }
}
