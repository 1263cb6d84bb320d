//! The kinds of burst.

/// What a burst carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Privacy header.
    PiHeader,
    /// Voice LC header.
    VoiceHeader,
    /// Terminator with LC.
    Terminator,
    /// Control signalling block.
    Csbk,
    /// First block of multi-block control.
    MbcHeader,
    /// Later block of multi-block control.
    MbcBlock,
    /// Data header.
    DataHeader,
    /// Rate 1/2 data.
    Rate1_2,
    /// Rate 3/4 data.
    Rate3_4,
    /// Idle.
    Idle,
    /// Rate 1 data.
    Rate1,
    /// Unified single block data.
    Usbd,
    /// The voice burst that has the sync.
    VoiceA,
    /// The voice burst that begins the embedded LC.
    VoiceB,
    /// The third voice burst.
    VoiceC,
    /// The fourth voice burst.
    VoiceD,
    /// The voice burst that ends the embedded LC.
    VoiceE,
    /// The last voice burst of a superframe.
    VoiceF,
    /// Stand-alone reverse channel.
    ReverseChannel,
}

use Kind::*;

impl Kind {
    /// The data bursts, indexed by data type.
    pub const DATA: [Self; 12] = [
        PiHeader,
        VoiceHeader,
        Terminator,
        Csbk,
        MbcHeader,
        MbcBlock,
        DataHeader,
        Rate1_2,
        Rate3_4,
        Idle,
        Rate1,
        Usbd,
    ];
    /// The voice bursts of a superframe, in order.
    pub const VOICE: [Self; 6] = [VoiceA, VoiceB, VoiceC, VoiceD, VoiceE, VoiceF];

    /// Every kind.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::DATA
            .into_iter()
            .chain(Self::VOICE)
            .chain([ReverseChannel])
    }

    /// The data type in its slot type, if it is a data burst.
    pub fn data_type(self) -> Option<u8> {
        (0..)
            .zip(Self::DATA)
            .find_map(|(number, kind)| (kind == self).then_some(number))
    }

    /// 0 to 5 for voice bursts A to F.
    pub fn voice_index(self) -> Option<u8> {
        (0..)
            .zip(Self::VOICE)
            .find_map(|(index, kind)| (kind == self).then_some(index))
    }

    /// Its name in a burst's JSON.
    pub const fn name(self) -> &'static str {
        match self {
            PiHeader => "pi_header",
            VoiceHeader => "voice_header",
            Terminator => "terminator",
            Csbk => "csbk",
            MbcHeader => "mbc_header",
            MbcBlock => "mbc_block",
            DataHeader => "data_header",
            Rate1_2 => "rate_1_2",
            Rate3_4 => "rate_3_4",
            Idle => "idle",
            Rate1 => "rate_1",
            Usbd => "usbd",
            VoiceA => "voice_a",
            VoiceB => "voice_b",
            VoiceC => "voice_c",
            VoiceD => "voice_d",
            VoiceE => "voice_e",
            VoiceF => "voice_f",
            ReverseChannel => "rc",
        }
    }

    /// The kind of this name, in either case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    /// The size of its payload, without the check bytes.
    pub const fn payload_bytes(self) -> usize {
        match self {
            ReverseChannel => 2,
            VoiceHeader | Terminator => 9,
            PiHeader | Csbk | MbcHeader | DataHeader | Usbd => 10,
            MbcBlock | Rate1_2 | Idle => 12,
            Rate3_4 => 18,
            Rate1 => 24,
            VoiceA | VoiceB | VoiceC | VoiceD | VoiceE | VoiceF => 27,
        }
    }

    /// What is XORed onto its check bytes, if it has any.
    pub const fn check_mask(self) -> Option<u32> {
        match self {
            PiHeader => Some(0x6969),
            VoiceHeader => Some(0x96_9696),
            Terminator => Some(0x99_9999),
            Csbk => Some(0xA5A5),
            MbcHeader => Some(0xAAAA),
            DataHeader => Some(0xCCCC),
            Usbd => Some(0x3333),
            _ => None,
        }
    }
}
