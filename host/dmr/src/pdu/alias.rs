//! The talker alias: a name sent in up to four embedded LCs.

use bitvec::prelude::*;

use super::FullLc;

/// The header's opcode; those of the three blocks follow it.
const HEADER: u8 = 0x04;
const BYTES_AN_LC: usize = 7;

const SEVEN_BIT: u8 = 0;
const ISO_8_BIT: u8 = 1;
const UTF_8: u8 = 2;

/// A talker alias, whole or as far as it has been received.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TalkerAlias {
    /// Format (2 bits), length (5 bits) and text.
    bytes: [u8; 4 * BYTES_AN_LC],
    /// A bit for each LC that is present.
    parts: u8,
}

impl TalkerAlias {
    /// An alias in UTF-8, unless it has more than 27 bytes.
    pub fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; 4 * BYTES_AN_LC];
        bytes
            .get_mut(1..=text.len())?
            .copy_from_slice(text.as_bytes());
        bytes[0] = UTF_8 << 6 | (text.chars().count() as u8) << 1;
        Some(Self {
            bytes,
            parts: (2 << (text.len() / BYTES_AN_LC)) - 1,
        })
    }

    /// The LCs that carry it.
    pub fn lcs(&self) -> impl Iterator<Item = FullLc> {
        let parts = (0..).zip(self.bytes.chunks(BYTES_AN_LC));
        parts
            .filter(|(part, _)| self.parts >> part & 1 != 0)
            .map(|(part, text)| {
                let mut lc = [HEADER + part, 0, 0, 0, 0, 0, 0, 0, 0];
                lc[2..].copy_from_slice(text);
                FullLc(lc)
            })
    }

    /// Takes in an LC, and says whether it was part of an alias.
    pub fn add(&mut self, lc: &FullLc) -> bool {
        let part = lc.opcode().wrapping_sub(HEADER);
        let Some(text) = self.bytes.chunks_mut(BYTES_AN_LC).nth(part.into()) else {
            return false;
        };
        text.copy_from_slice(&lc.0[2..]);
        self.parts |= 1 << part;
        true
    }

    /// Its characters, once all have arrived. They come from the air and may be control characters.
    pub fn text(&self) -> Option<impl Iterator<Item = char> + use<>> {
        let received = &self.bytes[..self.parts.trailing_ones() as usize * BYTES_AN_LC];
        let (header, text) = received.split_first()?;
        let length = usize::from(header >> 1 & 31);
        let mut characters = ['\0'; 31];
        let mut fill = |decoded: &mut dyn Iterator<Item = char>| {
            characters
                .iter_mut()
                .zip(decoded)
                .map(|(place, character)| *place = character)
                .count()
        };
        let count = match header >> 6 {
            SEVEN_BIT => {
                let codes = received.view_bits::<Msb0>()[7..].chunks_exact(7);
                fill(&mut codes.map(|code| code.load_be::<u8>().into()))
            }
            ISO_8_BIT => fill(&mut text.iter().map(|&byte| byte.into())),
            UTF_8 => fill(&mut text.utf8_chunks().next()?.valid().chars()),
            _ => {
                let units = text
                    .chunks_exact(2)
                    .map(|unit| u16::from_be_bytes([unit[0], unit[1]]));
                fill(&mut char::decode_utf16(units).map_while(Result::ok))
            }
        };
        (count >= length).then(|| characters.into_iter().take(length))
    }
}
