//! Tones, codes and digits as people type them, and as the command names them.

use c6k_driver::Subtone;
use c6k_regmap::tone::{CTCSS_DECIHERTZ, DCS_CODES, DTMF_KEYS, dcs_aliases};

use crate::number::quoted;

/// Ten minutes of them.
const MOST_DIGITS: usize = 4000;

/// `88.5`, `88,5` or `100 Hz`.
pub fn ctcss(text: &str) -> Result<Subtone, String> {
    let text = text.trim().to_ascii_lowercase().replace(',', ".");
    let wanted = match text.trim_end_matches("hz").trim_end().parse::<f64>() {
        Ok(hz) if hz.is_finite() => 10.0 * hz,
        _ => {
            return Err(
                "a CTCSS tone is a frequency from 62.5 to 254.1 Hz, such as 88.5".to_owned(),
            );
        }
    };
    let tones = CTCSS_DECIHERTZ.map(f64::from);
    match tones.iter().position(|tone| (tone - wanted).abs() < 0.5) {
        Some(place) => Ok(Subtone::Ctcss {
            decihertz: CTCSS_DECIHERTZ[place],
        }),
        None => {
            let [low, high] = neighbours(&tones, wanted).map(|tone| tone / 10.0);
            Err(format!(
                "no such CTCSS tone; the nearest are {low:.1} and {high:.1} Hz"
            ))
        }
    }
}

/// `023`, `23`, `D023N`, or with `I` or `R` for the inverse.
pub fn dcs(text: &str) -> Result<Subtone, String> {
    let text = text.trim().to_ascii_uppercase();
    let digits = text.strip_prefix('D').unwrap_or(&text);
    let digits = digits.strip_suffix(['N', 'I', 'R']).unwrap_or(digits);
    let Ok(wanted) = digits.parse::<u32>() else {
        return Err(
            "a DCS code is three octal digits from 023 to 754, and I if inverted".to_owned(),
        );
    };
    // As the digits read in decimal, so that a code with an 8 or a 9 has neighbours too.
    let codes =
        DCS_CODES.map(|code| f64::from((code >> 6) * 100 + (code >> 3 & 7) * 10 + (code & 7)));
    match codes.iter().position(|&code| code == f64::from(wanted)) {
        Some(place) => Ok(Subtone::Dcs {
            code: DCS_CODES[place],
            inverted: text.ends_with(['I', 'R']),
        }),
        None => {
            let [low, high] = neighbours(&codes, wanted.into());
            Err(format!(
                "no such DCS code; the nearest are {low:03} and {high:03}"
            ))
        }
    }
}

/// The values either side of `wanted`, or the last two if it is beyond them.
fn neighbours(values: &[f64], wanted: f64) -> [f64; 2] {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    let above = values
        .partition_point(|&value| value < wanted)
        .clamp(1, values.len() - 1);
    [values[above - 1], values[above]]
}

/// DTMF keys in either case. Spaces, hyphens and brackets are left out, as in a telephone number.
pub fn digits(text: &str) -> Result<String, String> {
    let digits = text.to_ascii_uppercase().replace([' ', '-', '(', ')'], "");
    match digits.chars().find(|digit| !DTMF_KEYS.contains(digit)) {
        Some(other) => Err(format!(
            "{} is no DTMF digit; they are 0 to 9, A to D, * and #",
            quoted(&other.to_string())
        )),
        None if (1..=MOST_DIGITS).contains(&digits.len()) => Ok(digits),
        None => Err(format!("give from 1 to {MOST_DIGITS} digits")),
    }
}

/// `CTCSS 88.5 Hz`, or a DCS code by all its usual names: `DCS 023N = 047I`.
pub fn name(subtone: Subtone) -> String {
    let dcs_name =
        |(code, inverted): (u16, bool)| format!("{code:03o}{}", if inverted { 'I' } else { 'N' });
    match subtone {
        Subtone::Ctcss { decihertz } => format!("CTCSS {:.1} Hz", f64::from(decihertz) / 10.0),
        Subtone::Dcs { code, inverted } => {
            let mut aliases: Vec<_> = dcs_aliases(code)
                .map(|(code, other)| (code, other != inverted))
                .collect();
            if aliases.is_empty() {
                aliases.push((code, inverted));
            }
            let names: Vec<_> = aliases.into_iter().map(dcs_name).collect();
            format!("DCS {}", names.join(" = "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tones_and_codes_are_read_as_people_write_them() {
        for text in ["88.5", "88,5", " 88.50 Hz", "88.5hz"] {
            assert_eq!(ctcss(text), Ok(Subtone::Ctcss { decihertz: 885 }));
        }
        for (text, inverted) in [
            ("023", false),
            ("23", false),
            ("D023N", false),
            ("d023i", true),
            ("023R", true),
        ] {
            assert_eq!(
                dcs(text),
                Ok(Subtone::Dcs {
                    code: 0o023,
                    inverted
                })
            );
        }
        assert_eq!(digits("(555) 01-ab*#").as_deref(), Ok("55501AB*#"));
    }

    #[test]
    fn unknown_ones_are_refused_with_their_neighbours() {
        for (outcome, nearest) in [
            (ctcss("90"), "88.5 and 91.5 Hz"),
            (ctcss("68"), "67.0 and 69.3 Hz"),
            (ctcss("0"), "62.5 and 67.0 Hz"),
            (ctcss("1750"), "250.3 and 254.1 Hz"),
            (ctcss("nan"), "such as 88.5"),
            (dcs("024"), "023 and 025"),
            (dcs("089"), "074 and 114"),
            (dcs("999"), "743 and 754"),
            (dcs(""), "I if inverted"),
        ] {
            assert!(
                outcome
                    .as_ref()
                    .is_err_and(|error| error.ends_with(nearest)),
                "{outcome:?}"
            );
        }
    }

    #[test]
    fn a_code_is_named_with_its_aliases() {
        let named = |code, inverted| name(Subtone::Dcs { code, inverted });
        assert_eq!(named(0o023, false), "DCS 023N = 047I");
        assert_eq!(named(0o023, true), "DCS 023I = 047N");
        assert_eq!(named(0o000, false), "DCS 000N");
    }
}
