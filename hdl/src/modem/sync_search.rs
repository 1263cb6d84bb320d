//! The first stage of finding a sync word: at every sample, compare signs alone.
//!
//! All of a sync word's symbols are outer ones, so their signs survive noise well. They also sum to
//! zero, so the mean of the 24 symbols round each one is a good threshold, whatever the carrier's offset.

use super::time::{SAMPLE, SYMBOL, SYNC_SYMBOLS};
use c6k_microcode::memory::bank;
use c6k_microcode::{Source, routines};
use c6k_regmap::reg;

/// The words to look for: the four sync sources in their order, then the reverse channel.
pub const WORDS: i16 = 5;
pub const REVERSE_CHANNEL_WORD: i16 = 4;
/// A candidate has at most this many wrong signs. Noise gives about 70 a second.
const WRONG_SIGNS: i16 = 4;
/// From the centre of a sync word to the sample that shows it.
pub const LATENCY: i16 = (SYNC_SYMBOLS - 1) * SYMBOL / 2 + 95 * SAMPLE / 2;

fn word_addresses() -> Vec<u16> {
    let words = [
        reg::MS_SYNC,
        reg::BS_SYNC,
        reg::DIRECT_1_SYNC,
        reg::DIRECT_2_SYNC,
        reg::RC_SYNC,
    ];
    words.map(|word| bank::register(word).0).to_vec()
}

pub fn sync_search() -> Source {
    routines! {
        /// The signs of each data sync's first 8 and last 16 symbols; a set bit is negative.
        static word_early: [i16; WORDS];
        static word_late: [i16; WORDS];
        static word_to_read: i16;
        /// The same of the signal, for each of a symbol's four samples.
        static signs_early: [i16; 4];
        static signs_late: [i16; 4];
        /// 24 times the sum of the middle 4 of the last 96 samples, less the sum of them all.
        static balance: i16;
        /// 12 less the wrong signs; 0 for no candidate.
        static candidate_score: i16;
        static candidate_word: i16;
        static candidate_centre: i16;
        static candidate_seen: i16;

        /// Reads one of the words from the auxiliary page, a different one each time.
        fn read_a_sync_word() {
            if (word_to_read -= 1) < 0 {
                word_to_read = WORDS - 1;
            }
            let address = const { word_addresses() }[word_to_read];
            word_early[word_to_read] = signs_of(address);
            word_late[word_to_read] = (signs_of(address + 2) << 8) + signs_of(address + 4);
        }

        /// The first bits of the 8 dibits at an address.
        fn signs_of(address: i16) -> i16 {
            let dibits = byte_pair(address);
            let signs = 0;
            for _ in 0..8 {
                signs += signs;
                if dibits < 0 {
                    signs += 1;
                }
                dibits <<= 2;
            }
            signs
        }

        fn coarse_frequency(age: i16) -> i16 {
            frequency[(newest_frequency - age) & 511] >> 5
        }

        fn search_sync() {
            balance += (coarse_frequency(46) - coarse_frequency(50)) * 24 - coarse_frequency(0)
                + coarse_frequency(96);
            let phase = newest_frequency & 3;
            let early = signs_early[phase] << 1;
            if signs_late[phase] < 0 {
                early += 1;
            }
            signs_early[phase] = early;
            let late = signs_late[phase] << 1;
            if balance < 0 {
                late += 1;
            }
            signs_late[phase] = late;
            // Nothing would come of a candidate now, and decoding needs the clocks.
            if progress == const { super::tracks::HALF_IN } {
                return;
            }
            for word in (0..WORDS).rev() {
                // Far from half either way, since a voice sync is its data sync negated.
                let excess = (late ^ word_late[word]).count_ones() - 8;
                if excess.abs() >= 8 - WRONG_SIGNS {
                    let rest = ((early ^ word_early[word]) & 0xFF).count_ones() - 4;
                    note_candidate((rest + excess).abs(), word);
                }
            }
        }

        /// Keeps the best of neighbouring samples, or the middle of several as good.
        fn note_candidate(score: i16, word: i16) {
            if score < 12 - WRONG_SIGNS {
                return;
            }
            if score > candidate_score || now - candidate_seen > 2 * SYMBOL {
                candidate_score = score;
                candidate_word = word;
                candidate_centre = now - LATENCY;
            } else if score == candidate_score && now - candidate_seen == SAMPLE {
                candidate_centre += SAMPLE >> 1;
            } else {
                return;
            }
            candidate_seen = now;
        }
    }
}
