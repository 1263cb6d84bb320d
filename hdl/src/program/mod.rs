//! The sequencer's programs. Block RAM holds one at a time, and the registers say which.

mod dmr;
mod fm;
mod mixed;
mod slots;

use crate::fm::filters as fm_filters;
use crate::modem::filters;
use crate::sequencer::ports::LOAD_PROGRAM;
use crate::sequencer::{self, LOADABLE_WORDS, loader};
use c6k_microcode::{Program, Source, compile, routines};
use c6k_regmap::field;

/// Where in the configuration flash [`flash_contents`] must lie.
pub const FLASH_ADDRESS: usize = loader::FLASH_BASE + loader::FLASH_STRIDE;

/// A program, by its number in the flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// DMR both ways. The bitstream holds it, so DMR alone never reads the flash.
    Dmr = 1,
    /// FM both ways.
    Fm = 2,
    /// Listens for both, and sends nothing.
    Mixed = 3,
}

impl Mode {
    /// In the order of their numbers.
    pub const ALL: [Self; 3] = [Self::Dmr, Self::Fm, Self::Mixed];

    /// # Panics
    /// If its routines are at fault.
    pub fn program(self) -> Program {
        let mut sources = match self {
            Self::Dmr => dmr::routines(),
            Self::Fm => fm::routines(),
            Self::Mixed => mixed::routines(),
        };
        sources.push(self.hand_over());
        compile(&sources).unwrap_or_else(|error| panic!("the {self:?} program: {error}"))
    }

    /// Its filters' taps.
    pub fn taps(self) -> [i16; 256] {
        match self {
            Self::Dmr => filters::taps(),
            Self::Fm => fm_filters::taps(),
            Self::Mixed => fm_filters::mixed_taps(),
        }
    }

    fn hand_over(self) -> Source {
        routines! {
            /// Has another program loaded if the registers call for one. Call it while not sending.
            fn hand_over() {
                let sends = if field::FM { field::REQUEST_VOICE } else { field::SEND_NEXT };
                let wanted = if field::MIXED_RECEIVE && !sends && !keeps_program() {
                    const { Mode::Mixed as i16 }
                } else if field::FM {
                    const { Mode::Fm as i16 }
                } else {
                    const { Mode::Dmr as i16 }
                };
                if wanted != const { self as i16 } {
                    LOAD_PROGRAM = wanted;
                }
            }
        }
    }

    fn flash_words(self) -> Vec<u16> {
        let program = self.program();
        let size = program.code.len();
        assert!(
            self == Self::Dmr || size <= LOADABLE_WORDS,
            "the {self:?} program has {size} instructions"
        );
        let mut words = program.code.clone();
        words.resize(loader::TAPS_AT, 0);
        words.extend(self.taps().map(|tap| tap as u16));
        words.resize(loader::WORK_AT, 0);
        words.extend(sequencer::work_words(&program));
        words.resize(loader::WORDS, 0);
        words.insert(0, loader::MAGIC);
        words
    }
}

/// All programs, as the loader reads them.
pub fn flash_contents() -> Vec<u8> {
    let mut bytes = Vec::new();
    for (index, mode) in Mode::ALL.into_iter().enumerate() {
        bytes.resize(index * loader::FLASH_STRIDE, 0xFF);
        bytes.extend(mode.flash_words().into_iter().flat_map(u16::to_be_bytes));
    }
    bytes
}
