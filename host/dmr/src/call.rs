//! Whole voice calls, and the standard fillers.

use core::iter::once;

use crate::{Burst, FullLc, Voice};

/// Three vocoder frames of silence.
pub const SILENCE: Voice = *b"\xB9\xE8\x81\x52\x61\x73\x00\x2A\x6B\
                              \xB9\xE8\x81\x52\x61\x73\x00\x2A\x6B\
                              \xB9\xE8\x81\x52\x61\x73\x00\x2A\x6B";

/// The payload of an idle burst.
pub const IDLE_PAYLOAD: [u8; 12] = *b"\xFF\x83\xDF\x17\x32\x09\x4E\xD1\xE7\xCD\x8A\x91";

/// One header, the voice with its last superframe filled up with silence, and a terminator.
pub fn voice_call(lc: FullLc, colour_code: u8, voice: &[Voice]) -> impl Iterator<Item = Burst> {
    let speech = (0..voice.len().next_multiple_of(6))
        .map(move |index| Burst::voice(index, voice.get(index).unwrap_or(&SILENCE), Some(lc)));
    once(Burst::header(lc))
        .chain(speech)
        .chain(once(Burst::terminator(lc)))
        .map(move |burst| burst.with_colour_code(colour_code))
}
