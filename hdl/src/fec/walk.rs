//! Moves bits between packed words and `soft_bits`, interleaving them on the way.
//!
//! A *walk* is a path through `soft_bits`. Its positions count from the centre of the burst,
//! because every field of a burst lies symmetrically about that, with a hole for the fields within.
//! Once a burst has been read, and before one is laid out, the array is work space.

use super::PAYLOAD;
use super::block::code::*;
use super::block::{CODES, word_tops};
use c6k_microcode::{Constant, Source, routines};

/// The bits of a CACH, which come first in `soft_bits`.
pub const CACH_BITS: i16 = 24;
/// The bits of a CACH and a burst.
pub const SLOT_BITS: i16 = 288;
/// The index in `soft_bits` of the first bit after the centre of the burst.
pub const CENTRE: i16 = 156;

/// The info bits on each side of a data burst's centre. Interleaving walks wrap round here.
pub(super) const HALF_INFO: i16 = 98;
/// The bits of slot type and sync on each side of it.
pub(super) const INFO_HOLE: i16 = 34;

/// Words have the widths of a block code's message and parity in turn, or one of these.
const PLAIN_WIDTHS: [u32; 3] = [4, 8, 16];
const NIBBLES: i16 = CODES.len() as i16;
const BYTES: i16 = NIBBLES + 1;
const WORDS: i16 = NIBBLES + 2;

struct Path {
    start: i16,
    /// How many bits it leaves out on each side of the centre. Always even.
    hole: i16,
    /// An encoder reads the bits and a decoder writes them.
    reversed: bool,
    words: i16,
    shape: i16,
}

const fn path(start: i16, hole: i16, words: i16, shape: i16) -> Path {
    Path {
        start,
        hole,
        reversed: false,
        words,
        shape,
    }
}

/// Part of the work space that ends where an interleaver wraps.
const fn work(bits: i16, words: i16, shape: i16) -> Path {
    path(HALF_INFO - bits, 0, words, shape)
}

const fn reversed(path: Path) -> Path {
    Path {
        reversed: true,
        ..path
    }
}

macro_rules! walks {
    ($($name:ident $meaning:literal $path:expr;)+) => {
        /// The argument of `begin_walk`.
        #[derive(Clone, Copy, Debug)]
        pub enum Walk {
            $(#[doc = $meaning] $name,)+
        }

        const PATHS: &[Path] = &[$($path),+];
    };
}

walks! {
    Sync "The centre field." path(-24, 0, 6, BYTES);
    SlotType "A data burst's slot type." path(-10, 24, 2, GOLAY_20_8);
    Emb "The EMB round an embedded field." path(-8, 16, 2, QR_16_7);
    Embedded "That field." path(-16, 0, 2, WORDS);
    EmbeddedBytes "The same, from TX RAM." path(-16, 0, 4, BYTES);
    RcEmb "The EMB of a stand-alone RC." path(-8, 24, 2, QR_16_7);
    RcField "Its 32 bits." path(-16, 32, 2, WORDS);
    Voice "The voice bits." path(-108, 24, 27, BYTES);
    Bptc "The 13 rows of a BPTC(196,96)." path(181 - HALF_INFO, INFO_HOLE, 26, HAMMING_15_11);
    Point "The first step of the trellis code." path(-HALF_INFO, INFO_HOLE, 1, NIBBLES);
    Rate1 "Rate 1 data, without the zeros in its middle." path(-96, INFO_HOLE + 2, 24, BYTES);
    Uncoded "All the info bits, and four spare." path(-HALF_INFO, INFO_HOLE, 25, BYTES);
    RawBurst "The whole burst." path(-132, 0, 33, BYTES);
    RawCach "The CACH." path(-CENTRE, 0, 3, BYTES);
    FinishedCach "The same, on its way out." reversed(path(-CENTRE, 0, 3, BYTES));
    Tact "The TACT of a sorted CACH." path(0, 0, 2, HAMMING_7_4);
    CachFragment "The rest of it." path(7, 0, 2, HAMMING_17_12);
    LcRows "The rows of an embedded LC." work(128, 16, HAMMING_16_11);
    LcFragments "Its fragments." reversed(work(128, 8, WORDS));
    ShortLcRows "The rows of a short LC." work(68, 8, HAMMING_17_12);
    ShortLcFragments "Its fragments." reversed(work(68, 8, HAMMING_17_12));
    SingleBurstRows "The rows of a single burst." work(32, 4, HAMMING_16_11);
    SingleBurstField "Its field." reversed(work(32, 2, WORDS));
}

impl From<Walk> for Constant {
    fn from(walk: Walk) -> Self {
        Self::Integer(walk as i64)
    }
}

fn places() -> Vec<i16> {
    let entry = |path: &Path| path.start << 6 | path.hole | i16::from(path.reversed);
    PATHS.iter().map(entry).collect()
}

fn sizes() -> Vec<i16> {
    let entry = |path: &Path| path.words << 4 | path.shape;
    PATHS.iter().map(entry).collect()
}

/// By shape, the top bit of a walk's first word (0) or second (1).
pub(super) fn tops(word: usize) -> Vec<i16> {
    let plain = PLAIN_WIDTHS.map(|width| 1 << (width - 1));
    word_tops().map(|tops| tops[word]).chain(plain).collect()
}

pub(super) fn routines() -> Source {
    routines! {
        /// In air order. Negative is a 1, and the size of a received bit, up to 31, is its
        /// confidence. An uncoded burst's 25th byte runs into the four spare words.
        static soft_bits: [i16; const { SLOT_BITS + 4 }];
        /// Encoders write `soft_bits` and decoders read it.
        static encoding: bool;

        static walk_at: i16;
        static walk_hole: i16;
        static walk_writes: bool;
        static walk_words: i16;
        static walk_shape: i16;
        /// An interleaver goes in longer steps, and adds `walk_wrap` on reaching `HALF_INFO`.
        static walk_step: i16;
        static walk_wrap: i16;

        fn begin_walk(walk: i16) {
            walk_at = const { places() }[walk] >> 6;
            walk_hole = const { places() }[walk] & 0x3E;
            walk_writes = const { places() }[walk] & 1 ^ encoding;
            walk_words = const { sizes() }[walk] >> 4;
            walk_shape = const { sizes() }[walk] & 0x0F;
            walk_step = 1;
            walk_wrap = 0;
        }

        /// Moves the words at this address along the walk, top bit first.
        fn move_words(mut words: i16) {
            let mut top = const { tops(0) }[walk_shape];
            let turn = top ^ const { tops(1) }[walk_shape];
            for _ in 0..walk_words {
                let mut word = if walk_writes { *words } else { 0 };
                let mut bit = top;
                top ^= turn;
                loop {
                    let place = if walk_at < 0 { walk_at - walk_hole } else { walk_at + walk_hole };
                    if walk_writes {
                        soft_bits[place + CENTRE] = -(word & bit);
                    } else if soft_bits[place + CENTRE] < 0 {
                        word += bit;
                    }
                    walk_at += walk_step;
                    if walk_at >= HALF_INFO {
                        walk_at += walk_wrap;
                    }
                    bit = (bit as u16) >> 1;
                    if bit == 0 {
                        break;
                    }
                }
                if !walk_writes {
                    *words = word;
                }
                words += 1;
            }
        }

        fn move_payload(walk: i16) {
            begin_walk(walk);
            move_words(&PAYLOAD);
        }

        /// Packs the bits from index `from` to the end, in a third of the time of a walk.
        fn pack_bits(mut from: i16, mut bytes: i16) {
            loop {
                // The marker reaches the sign after eight bits, and the bank keeps only those.
                let mut byte = 0x80;
                loop {
                    byte += byte;
                    if soft_bits[from] < 0 {
                        byte += 1;
                    }
                    from += 1;
                    if byte < 0 {
                        break;
                    }
                }
                *bytes = byte;
                bytes += 1;
                if from == SLOT_BITS {
                    break;
                }
            }
        }

        /// Rate 1 has no code, only four zeros in the middle.
        fn exchange_rate_1() {
            for bit in (0..const { 2 * INFO_HOLE + 4 }).rev() {
                soft_bits[bit + const { CENTRE - INFO_HOLE - 2 }] = 0;
            }
            move_payload(Walk::Rate1);
        }
    }
}
