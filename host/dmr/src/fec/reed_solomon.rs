//! Reed-Solomon (12,9) over GF(256), which guards a full LC.

/// (x + a)(x + a^2)(x + a^3) below its top term, where a = 2.
const GENERATOR: [u8; 3] = [0x0E, 0x38, 0x40];

fn multiply(left: u8, right: u8) -> u8 {
    (0..8).rev().fold(0, |product: u8, bit| {
        let doubled = product << 1 ^ ((product >> 7) * 0x1D);
        doubled ^ ((right >> bit & 1) * left)
    })
}

fn masked(mut block: [u8; 12], mask: u32) -> [u8; 12] {
    for (byte, mask) in block[9..].iter_mut().zip(&mask.to_be_bytes()[1..]) {
        *byte ^= mask;
    }
    block
}

/// The LC and its three parity bytes, XOR a 24-bit mask.
pub fn encode(lc: &[u8; 9], mask: u32) -> [u8; 12] {
    let parity = lc.iter().fold([0; 3], |[first, second, third], byte| {
        let feedback = GENERATOR.map(|coefficient| multiply(byte ^ first, coefficient));
        [second ^ feedback[0], third ^ feedback[1], feedback[2]]
    });
    let mut block = [0; 12];
    block[..9].copy_from_slice(lc);
    block[9..].copy_from_slice(&parity);
    masked(block, mask)
}

/// The LC, correcting one wrong byte and refusing any two.
pub fn decode(block: &[u8; 12], mask: u32) -> Option<[u8; 9]> {
    let mut word = masked(*block, mask);
    let syndromes =
        [2, 4, 8].map(|root| word.iter().fold(0, |sum, byte| multiply(sum, root) ^ byte));
    if syndromes != [0; 3] {
        // One error e at x^n gives syndromes e X, e X^2 and e X^3, where X = a^n.
        let locators = core::iter::successors(Some(1), |&locator| Some(multiply(locator, 2)));
        let (index, locator) = (0..12).rev().zip(locators).find(|&(_, locator)| {
            syndromes
                .windows(2)
                .all(|pair| multiply(pair[0], locator) == pair[1])
        })?;
        word[index] ^= (1..=u8::MAX).find(|&error| multiply(error, locator) == syndromes[0])?;
    }
    word.first_chunk().copied()
}
