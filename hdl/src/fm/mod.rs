//! Analogue FM: the routines of the Fm and Mixed programs. `docs/fm.md` says what firmware sees.
//!
//! The discriminator and the modulator run at 19.2 kHz. The voice path runs at 8 kHz, and is cut
//! into steps so that each of a sample's four or five ticks has one.

mod agc;
mod band_pass;
mod buffers;
mod compander;
mod discriminator;
mod emphasis;
pub(crate) mod filters;
mod keying;
mod levels;
mod modulator;
mod receiver;
mod squelch;
pub mod tones;
mod transmitter;

use c6k_microcode::Source;

/// The receiver. `beside_dmr` says that the DMR receiver runs too.
pub(crate) fn receiving(beside_dmr: bool) -> Vec<Source> {
    vec![
        levels::levels(),
        filters::voice_filter(beside_dmr),
        band_pass::band_pass(),
        emphasis::emphasis(),
        compander::compander(),
        discriminator::discriminator(beside_dmr),
        squelch::squelch(),
        receiver::receiver(),
    ]
}

/// What the transmitter adds to it, and the sample buffers.
pub(crate) fn sending() -> Vec<Source> {
    vec![
        agc::agc(),
        buffers::buffers(),
        keying::keying(),
        transmitter::transmitter(),
        modulator::modulator(),
    ]
}
