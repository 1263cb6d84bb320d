//! The check bits that go into the flash, for `FlashInput` to compare.

/// Koopman's CRC-32K, which finds any three wrong bits in up to 114,663.
pub const POLYNOMIAL: u32 = 0x741B_8CD7;
/// A far instruction's CRC is the top 15 bits of the same register.
pub const SHORT_CRC: u32 = !0 << SEED_SHIFT;
/// It starts from the instruction's place, so that no other place's instruction passes.
pub const SEED_SHIFT: usize = 17;

fn remainder(seed: u32, polynomial: u32, words: &[u16]) -> u32 {
    let shift = |crc: u32, _| (crc << 1) ^ if crc >> 31 == 1 { polynomial } else { 0 };
    (words.iter()).fold(seed, |crc, &word| {
        (0..16).fold(crc ^ (u32::from(word) << 16), shift)
    })
}

/// The two words that follow a program.
pub fn program_check(words: &[u16]) -> [u16; 2] {
    let crc = remainder(0, POLYNOMIAL, words);
    [(crc >> 16) as u16, crc as u16]
}

/// The word that follows a far instruction: its CRC, then the inverse of that CRC's last bit, which
/// a stuck line cannot give.
pub fn far_check(place: usize, instruction: u16) -> u16 {
    let seed = (place as u32) << SEED_SHIFT;
    let crc = (remainder(seed, POLYNOMIAL & SHORT_CRC, &[instruction]) >> 16) as u16;
    crc | ((!crc >> 1) & 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_far_instruction_needs_six_wrong_bits_to_pass_as_another() {
        let distance = |word: u16| {
            word.count_ones() + (far_check(0x1000, word) ^ far_check(0x1000, 0)).count_ones()
        };
        assert_eq!((1..=u16::MAX).map(distance).min(), Some(6));
    }

    #[test]
    fn no_two_places_share_a_check() {
        let checks = (0..0x4000).map(|place| far_check(place, 0x1234));
        assert_eq!(
            std::collections::HashSet::<_>::from_iter(checks).len(),
            0x4000
        );
    }

    #[test]
    fn no_three_wrong_bits_in_a_program_cancel() {
        // What each bit adds to the remainder, from the last bit back. The code is cyclic, so the
        // first of any wrong bits may be taken as that one.
        let bits = 16 * (super::super::loader::WORDS + 2);
        let next = |crc: &u32| Some((crc << 1) ^ if crc >> 31 == 1 { POLYNOMIAL } else { 0 });
        let effects: std::collections::HashSet<u32> =
            std::iter::successors(Some(1), next).take(bits).collect();
        assert_eq!(effects.len(), bits);
        assert!(
            effects
                .iter()
                .all(|effect| !effects.contains(&(effect ^ 1)))
        );
    }
}
