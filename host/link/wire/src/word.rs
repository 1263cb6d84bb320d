//! The three-byte word that travels both ways on the bridge's UART.

/// x^7 + x^3 + 1, for a register that shifts right.
pub const CHECK_POLYNOMIAL: u8 = 0x48;

/// What a word asks for. Its reply is of the same kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Never a request: a [status](crate::status) that the bridge sends unasked.
    Event = 0,
    /// Ends a halt and any transfer, and sets the count. The reply echoes the data.
    Start = 1,
    /// Sets the [control](crate::control) lines. The reply is a [status](crate::status).
    Control = 2,
    /// Sends a byte on the selected port. The reply is the byte read meanwhile.
    Shift = 3,
}

/// A request or a reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// What the data means.
    pub kind: Kind,
    /// One more than that of the sender's previous word, modulo [`Word::COUNTS`].
    pub count: u8,
    /// The byte carried.
    pub data: u8,
}

impl Word {
    /// A word's length on the wire.
    pub const BYTES: usize = 3;
    /// Where the count wraps.
    pub const COUNTS: u8 = 16;

    /// Each byte holds seven bits above a mark, which is set in the first byte only.
    pub fn encode(self) -> [u8; Self::BYTES] {
        let count = u16::from(self.count % Self::COUNTS);
        let payload = u16::from(self.data) | (self.kind as u16) << 8 | count << 10;
        let (low, high) = (payload as u8 & 0x7F, (payload >> 7) as u8);
        [low << 1 | 1, high << 1, check(payload) << 1]
    }

    /// The word, unless a mark or the check is wrong.
    pub fn decode(bytes: [u8; Self::BYTES]) -> Option<Self> {
        let payload = u16::from(bytes[0] >> 1) | u16::from(bytes[1] >> 1) << 7;
        let kinds = [Kind::Event, Kind::Start, Kind::Control, Kind::Shift];
        let word = Self {
            kind: kinds[usize::from(payload >> 8 & 3)],
            count: (payload >> 10) as u8,
            data: payload as u8,
        };
        (word.encode() == bytes).then_some(word)
    }
}

fn check(payload: u16) -> u8 {
    (0..14).fold(0, |crc, bit| {
        let feedback = (crc ^ (payload >> bit) as u8) & 1;
        (crc >> 1) ^ (feedback * CHECK_POLYNOMIAL)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn every_word() -> impl Iterator<Item = Word> {
        [Kind::Event, Kind::Start, Kind::Control, Kind::Shift]
            .into_iter()
            .flat_map(|kind| (0..Word::COUNTS).map(move |count| (kind, count)))
            .flat_map(|(kind, count)| (0..=255).map(move |data| Word { kind, count, data }))
    }

    #[test]
    fn every_word_comes_back() {
        for word in every_word() {
            assert_eq!(Word::decode(word.encode()), Some(word));
        }
    }

    #[test]
    fn any_damage_to_one_byte_is_noticed() {
        for word in every_word() {
            for place in 0..Word::BYTES {
                for damage in 1..=255 {
                    let mut bytes = word.encode();
                    bytes[place] ^= damage;
                    assert_eq!(Word::decode(bytes), None);
                }
            }
        }
    }
}
