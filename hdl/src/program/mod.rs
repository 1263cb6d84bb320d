//! The sequencer's programs. Block RAM holds one at a time, and the registers say which.

mod calls;
mod dmr;
mod fm;
mod mixed;
mod slot_events;
mod slots;

use crate::fm::filters as fm_filters;
use crate::modem::filters;
use crate::sequencer::ports::{self, LOAD_PROGRAM, RAISE, SLOT_STATUS};
use crate::sequencer::{self, LOADABLE_WORDS, far_fetch, flash_checks, loader};
use crate::tdma::status::LAYER_3;
use c6k_microcode::instruction::PAGE_WORDS;
use c6k_microcode::{Program, Source, compile_for, routines};
use c6k_regmap::{Personality, field, reg};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

/// Where in the configuration flash [`flash_contents`] must lie.
pub const FLASH_ADDRESS: usize = loader::flash_address(Mode::Dmr as usize);

/// The bit that asks to send. `hand_over` shifts two others onto it.
const SENDS: u8 = field::SEND_NEXT.mask();
const _: () = assert!(
    field::REQUEST_VOICE.mask() == SENDS
        && field::ACTIVE_TIMING.mask() << 2 == SENDS
        && field::LAST_CHANCE.mask() << 3 == SENDS
);

/// A program, by its number in the flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// DMR both ways. The bitstream holds it, so DMR alone never reads the flash.
    Dmr = 1,
    /// FM both ways.
    Fm = 2,
    /// Listens for both, and sends nothing.
    Mixed = 3,
    /// DMR with call control, most of which runs from the flash.
    Calls = 4,
}

impl Mode {
    /// In the order of their numbers.
    pub const ALL: [Self; 4] = [Self::Dmr, Self::Fm, Self::Mixed, Self::Calls];

    /// The HR_C6000's program.
    pub fn program(self) -> Program {
        self.program_for(Personality::C6000)
    }

    /// Either chip's. It is compiled once.
    ///
    /// # Panics
    /// If its routines are at fault.
    pub fn program_for(self, personality: Personality) -> Program {
        static COMPILED: LazyLock<Mutex<HashMap<(Mode, Personality), Program>>> =
            LazyLock::new(Mutex::default);
        let mut compiled = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = compiled.entry((self, personality));
        entry.or_insert_with(|| self.compile(personality)).clone()
    }

    /// Whether this chip's registers can call for it.
    fn exists_on(self, personality: Personality) -> bool {
        self != Self::Mixed || personality.has_field(field::MIXED_RECEIVE)
    }

    fn compile(self, personality: Personality) -> Program {
        let mut sources = match self {
            Self::Dmr => dmr::routines(),
            Self::Fm => fm::routines(),
            Self::Mixed => mixed::routines(),
            Self::Calls => calls::routines(),
        };
        sources.push(self.hand_over());
        compile_for(personality, &sources)
            .unwrap_or_else(|error| panic!("the {personality}'s {self:?} program: {error}"))
    }

    /// Its filters' taps.
    pub fn taps(self) -> [i16; 256] {
        match self {
            Self::Dmr | Self::Calls => filters::taps(),
            Self::Fm => fm_filters::taps(),
            Self::Mixed => fm_filters::mixed_taps(),
        }
    }

    fn hand_over(self) -> Source {
        routines! {
            /// Has another program loaded if the registers call for one. Call it while not sending.
            fn hand_over() {
                let wanted = if SLOT_STATUS & LAYER_3 {
                    const { Mode::Calls as i16 }
                } else if field::MIXED_RECEIVE && send_requests() & SENDS == 0 && !keeps_program() {
                    const { Mode::Mixed as i16 }
                } else if field::FM {
                    const { Mode::Fm as i16 }
                } else {
                    const { Mode::Dmr as i16 }
                };
                if wanted != const { self as i16 } {
                    LOAD_PROGRAM = wanted;
                    // Reached only if the loader has sought that program before, and not found it.
                    RAISE = const { ports::error(field::PROGRAM_MISSING) };
                }
            }

            /// Firmware that keys up and then waits for the 27 ms interrupt leaves no time to load.
            fn send_requests() -> i16 {
                if field::FM {
                    reg::SEND_REQUEST
                } else {
                    (reg::END_ENABLE << 1 & reg::TIMING) << 2 | reg::NEXT_SLOT
                }
            }
        }
    }

    fn flash_words(self, program: &Program) -> Vec<u16> {
        let size = program.code.len();
        assert!(
            self == Self::Dmr || size <= LOADABLE_WORDS,
            "the {self:?} program has {size} instructions"
        );
        let mut words = program.code.clone();
        words.resize(loader::TAPS_AT, 0);
        words.extend(self.taps().map(|tap| tap as u16));
        words.resize(loader::WORK_AT, 0);
        words.extend(sequencer::work_words(program));
        words.resize(loader::WORDS, 0);
        words.insert(0, loader::MAGIC + self as u16);
        words.extend(flash_checks::program_check(&words));
        words
    }

    /// Where in the flash its first far page lies. A check word follows each instruction.
    ///
    /// # Panics
    /// If it is one of the programs that the flash sleeps through.
    pub fn far_address(self) -> usize {
        let Some(place) = (self as usize).checked_sub(loader::FIRST_WITH_FAR) else {
            panic!("the {self:?} program may have no far routines");
        };
        let start = far_fetch::FAR_BASE + place * far_fetch::FAR_STRIDE;
        assert!(start < loader::UPPER_BASE, "no room for its far routines");
        start + far_fetch::FAR_BYTES * PAGE_WORDS
    }
}

/// Each far instruction, and its check.
fn far_words(program: &Program) -> Vec<u16> {
    let checked = |(place, &word)| [word, flash_checks::far_check(place, word)];
    let placed = (PAGE_WORDS..).zip(&program.far_code);
    placed.flat_map(checked).collect()
}

/// All of the HR_C6000's programs, as the loader reads them.
pub fn flash_contents() -> Vec<u8> {
    flash_contents_for(Personality::C6000)
}

/// The same for either chip.
pub fn flash_contents_for(personality: Personality) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut put = |address: usize, words: &[u16]| {
        let (start, length) = (address - FLASH_ADDRESS, 2 * words.len());
        bytes.resize(bytes.len().max(start + length), 0xFF);
        let new = words.iter().flat_map(|word| word.to_be_bytes());
        bytes.splice(start..start + length, new);
    };
    for mode in Mode::ALL
        .into_iter()
        .filter(|mode| mode.exists_on(personality))
    {
        let program = mode.program_for(personality);
        put(
            loader::flash_address(mode as usize),
            &mode.flash_words(&program),
        );
        if !program.far_code.is_empty() {
            put(mode.far_address(), &far_words(&program));
        }
    }
    bytes
}
