//! The sync words.

/// Who sends a burst, as far as its sync word tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// A mobile station.
    Ms,
    /// A base station.
    Bs,
    /// A mobile in slot 1 of two-slot direct mode.
    Direct1,
    /// A mobile in slot 2 of two-slot direct mode.
    Direct2,
}

impl Source {
    /// Every source, in the order of the HR_C6000's register 5F.
    pub const ALL: [Self; 4] = [Self::Ms, Self::Bs, Self::Direct1, Self::Direct2];

    /// Its name in a burst's JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ms => "ms",
            Self::Bs => "bs",
            Self::Direct1 => "direct_1",
            Self::Direct2 => "direct_2",
        }
    }
}

/// A sync word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sync {
    /// That of voice burst A.
    Voice(Source),
    /// That of a data or control burst.
    Data(Source),
    /// That of a stand-alone reverse-channel burst.
    ReverseChannel,
}

impl Sync {
    /// Its 48 bits.
    pub const fn word(self) -> u64 {
        const SIGN_BITS: u64 = 0xAAAA_AAAA_AAAA;
        match self {
            Self::Voice(source) => Self::Data(source).word() ^ SIGN_BITS,
            Self::Data(Source::Ms) => 0xD5D7_F77F_D757,
            Self::Data(Source::Bs) => 0xDFF5_7D75_DF5D,
            Self::Data(Source::Direct1) => 0xF7FD_D5DD_FD55,
            Self::Data(Source::Direct2) => 0xD755_7F5F_F7F5,
            Self::ReverseChannel => 0x77D5_5F7D_FD77,
        }
    }

    /// The sync word that these 48 bits are, with at most four of them wrong.
    ///
    /// Any two sync words differ in ten bits or more, so at most one fits.
    pub fn recognise(centre: u64) -> Option<Self> {
        Source::ALL
            .into_iter()
            .flat_map(|source| [Self::Voice(source), Self::Data(source)])
            .chain([Self::ReverseChannel])
            .find(|sync| (sync.word() ^ centre).count_ones() <= 4)
    }
}
