//! The error correction round AMBE+2 frames.

use c6k_dmr::{SILENCE, ambe};
use rand::prelude::*;

#[test]
fn the_silence_frame_holds_the_well_known_49_bits() {
    let speech = 0xF8_01A9_9F8C_E080 >> 7;
    let frame = ambe::encode(speech);
    assert_eq!(frame, SILENCE[..9]);
    assert_eq!(ambe::decode(&frame), ambe::Decoded { speech, errors: 0 });
}

#[test]
fn three_errors_in_each_golay_word_are_corrected_and_counted() {
    let mut random = StdRng::seed_from_u64(1);
    for _ in 0..200 {
        let speech = random.random::<u64>() >> 15;
        let mut frame = ambe::encode(speech);
        for word in [0..24, 24..47] {
            for place in word.choose_multiple(&mut random, 3) {
                let bit = place % 18 * 4 + place / 18;
                frame[bit / 8] ^= 0x80 >> (bit % 8);
            }
        }
        assert_eq!(ambe::decode(&frame), ambe::Decoded { speech, errors: 6 });
    }
}
