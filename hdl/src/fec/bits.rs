//! Moves bits between packed words and `soft_bits`, interleaving them on the way.
//!
//! A *walk* is a path through `soft_bits`. Its positions count from the centre of the burst,
//! because every field of a burst lies symmetrically about that, with a hole for the fields within.
//! Once a burst has been read, and before one is laid out, the array is work space.

use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Source, routines};

/// The bits of a CACH, which come first in `soft_bits`.
pub const CACH_BITS: i16 = 24;
/// The bits of a CACH and a burst.
pub const SLOT_BITS: i16 = 288;
/// The index in `soft_bits` of the first bit after the centre of the burst.
pub const CENTRE: i16 = 156;
/// Up to 27 bytes: what a burst carries, check bytes included.
pub const PAYLOAD: Location = bank::location(bank::SCRATCH);

/// The info bits on each side of a data burst's centre. Interleaving walks wrap round here.
pub(super) const HALF_INFO: i16 = 98;
/// The bits of slot type and sync on each side of it.
pub(super) const INFO_HOLE: i16 = 34;

pub(super) fn routines() -> Source {
    routines! {
        /// In air order. Negative is a 1, and the size of a received bit, up to 31, is its
        /// confidence. An uncoded burst's 25th byte runs into the four spare words.
        static soft_bits: [i16; const { SLOT_BITS + 4 }];
        /// Encoders write `soft_bits` and decoders read it.
        static encoding: bool;

        /// The walk's next position.
        static walk_at: i16;
        /// How many bits it leaves out on each side of the centre.
        static walk_hole: i16;
        /// If not 0, it goes in steps of `walk_step`, and back by this much at `HALF_INFO`.
        static walk_wrap: i16;
        static walk_step: i16;
        /// The bits go the other way: an encoder reads them and a decoder writes them.
        static walk_reversed: bool;
        /// The top bit of the next word, or 0 to skip it.
        static word_top: i16;
        /// The same for the word after it. The two take turns.
        static other_top: i16;

        /// Moves words along the walk, top bit first. What follows is a plain walk from its end.
        fn move_words(mut words: i16, count: i16) {
            let writing = encoding ^ walk_reversed;
            if walk_wrap == 0 {
                walk_step = 1;
            }
            for _ in 0..count {
                let mut word = if writing { *words } else { 0 };
                let mut bit = word_top;
                word_top = other_top;
                other_top = bit;
                if bit != 0 {
                    loop {
                        let place = if walk_at < 0 { walk_at - walk_hole } else { walk_at + walk_hole };
                        if writing {
                            soft_bits[place + CENTRE] = -(word & bit);
                        } else if soft_bits[place + CENTRE] < 0 {
                            word |= bit;
                        }
                        walk_at += walk_step;
                        if walk_at >= HALF_INFO {
                            walk_at -= walk_wrap;
                        }
                        bit = (bit as u16) >> 1;
                        if bit == 0 {
                            break;
                        }
                    }
                }
                if !writing {
                    *words = word;
                }
                words += 1;
            }
            walk_hole = 0;
            walk_wrap = 0;
            walk_reversed = false;
        }

        /// Moves bytes along the walk.
        fn move_bytes(bytes: i16, count: i16) {
            word_top = 0x80;
            other_top = 0x80;
            move_words(bytes, count);
        }

        /// Moves a field that lies half on each side of the centre.
        fn move_field(bytes: i16, count: i16) {
            walk_at = count * -4;
            move_bytes(bytes, count);
        }

        /// Packs the bits from index `from` to the end, in half the time of `move_bytes`.
        fn pack_bits(mut from: i16, mut bytes: i16) {
            loop {
                // The marker reaches the sign after eight bits, and the bank keeps only those.
                let mut byte = 0x80;
                loop {
                    if soft_bits[from] < 0 {
                        byte = byte * 2 + 1;
                    } else {
                        byte = byte * 2;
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

        /// Zeroes the centre of the burst, out to the two nearest info bits on each side.
        fn clear_centre() {
            for bit in (0..const { 2 * INFO_HOLE + 4 }).rev() {
                soft_bits[bit + const { CENTRE - INFO_HOLE - 2 }] = 0;
            }
        }

        fn copy_bytes(mut from: i16, mut to: i16, count: i16) {
            for _ in 0..count {
                *to = *from;
                from += 1;
                to += 1;
            }
        }

        /// The two bytes at an address, high byte first.
        fn byte_pair(bytes: i16) -> i16 {
            *bytes << 8 | bytes[1]
        }
    }
}
