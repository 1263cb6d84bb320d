//! From the bits of one slot's bursts to their content.

use crate::fec::single_burst::{self, Parity};
use crate::fec::{GOLAY_20_8, bptc, embedded_lc, rate_1, reed_solomon, trellis};
use crate::layout::{self, Emb, FRAGMENT_LCSS};
use crate::{AirBits, Burst, FullLc, Kind, Source, Sync};

/// A decoded burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parsed {
    /// Its content, after error correction. Burst A keeps the colour code last seen, or 1.
    pub burst: Burst,
    /// It passed every check that its kind has.
    pub ok: bool,
    /// The sender that its sync word names, or that of burst A for bursts B to F.
    pub source: Source,
}

/// Decodes the successive bursts of one slot; it counts voice bursts and gathers their LC.
#[derive(Clone, Debug, Default)]
pub struct Parser {
    colour_code: Option<u8>,
    superframe: Option<Superframe>,
}

#[derive(Clone, Debug)]
struct Superframe {
    source: Source,
    last_index: usize,
    fragments: [u32; 4],
    fragments_in_order: usize,
}

/// Decodes one slot's bursts with a new [`Parser`].
pub fn parse_all(
    bursts: impl IntoIterator<Item = AirBits>,
) -> impl Iterator<Item = Option<Parsed>> {
    let mut parser = Parser::default();
    bursts.into_iter().map(move |bits| parser.parse(&bits))
}

impl Parser {
    /// Decodes the slot's next burst, unless its kind cannot be told.
    pub fn parse(&mut self, bits: &AirBits) -> Option<Parsed> {
        let superframe = self.superframe.take();
        let parsed = match Sync::recognise(layout::centre(bits)) {
            Some(Sync::Data(source)) => parse_data(bits, source)?,
            Some(Sync::ReverseChannel) => parse_reverse_channel(bits)?,
            Some(Sync::Voice(source)) => self.begin_superframe(bits, source),
            None => self.continue_superframe(bits, superframe?),
        };
        self.colour_code = Some(parsed.burst.colour_code);
        Some(parsed)
    }

    fn voice(&self, index: usize, bits: &AirBits) -> Burst {
        let burst = Burst::voice(index, &layout::voice(bits), None);
        burst.with_colour_code(self.colour_code.unwrap_or(burst.colour_code))
    }

    fn begin_superframe(&mut self, bits: &AirBits, source: Source) -> Parsed {
        self.superframe = Some(Superframe {
            source,
            last_index: 0,
            fragments: [0; 4],
            fragments_in_order: 0,
        });
        Parsed {
            burst: self.voice(0, bits),
            ok: true,
            source,
        }
    }

    fn continue_superframe(&mut self, bits: &AirBits, mut superframe: Superframe) -> Parsed {
        superframe.last_index += 1;
        let (index, source) = (superframe.last_index, superframe.source);
        let mut burst = self.voice(index, bits);
        let (emb, field) = layout::embedded(bits);
        let emb = Emb::decode(emb);
        if let Some(emb) = emb {
            burst.colour_code = emb.colour_code;
            if FRAGMENT_LCSS.get(index - 1) == Some(&emb.lcss) {
                superframe.fragments[index - 1] = field;
                superframe.fragments_in_order += 1;
            }
        }
        if burst.kind() == Kind::VoiceE && superframe.fragments_in_order == 4 {
            burst.lc = embedded_lc::decode(&superframe.fragments).map(FullLc);
        }
        self.superframe = (burst.kind() != Kind::VoiceF).then_some(superframe);
        Parsed {
            burst,
            ok: emb.is_some(),
            source,
        }
    }
}

fn parse_data(bits: &AirBits, source: Source) -> Option<Parsed> {
    let slot_type = GOLAY_20_8.decode(layout::slot_type(bits))? as u8;
    let kind = *Kind::DATA.get(usize::from(slot_type & 15))?;
    let info = layout::info(bits);
    let (burst, ok) = match kind {
        Kind::Rate3_4 => (Burst::from_start_of(kind, &trellis::decode(&info)), true),
        Kind::Rate1 => (Burst::from_start_of(kind, &rate_1::decode(&info)), true),
        _ => check_block(kind, bptc::decode(&info)),
    };
    Some(Parsed {
        burst: burst.with_colour_code(slot_type >> 4),
        ok,
        source,
    })
}

fn check_block(kind: Kind, block: [u8; 12]) -> (Burst, bool) {
    if let (Kind::VoiceHeader | Kind::Terminator, Some(mask)) = (kind, kind.check_mask())
        && let Some(lc) = reed_solomon::decode(&block, mask)
    {
        return (Burst::from_start_of(kind, &lc), true);
    }
    let burst = Burst::from_start_of(kind, &block);
    (burst, burst.block() == block)
}

fn parse_reverse_channel(bits: &AirBits) -> Option<Parsed> {
    let (emb, field) = layout::reverse_channel(bits);
    let message = single_burst::decode(field, Parity::Odd)?;
    let burst = Burst::from_start_of(Kind::ReverseChannel, &(message << 5).to_be_bytes());
    Some(Parsed {
        burst: burst.with_colour_code(Emb::decode(emb)?.colour_code),
        ok: single_burst::command_of(message).is_some(),
        source: Source::Ms,
    })
}
