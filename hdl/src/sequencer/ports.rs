//! The ports through which the sequencer reaches its peripherals.
//!
//! A read and a write at one address are separate ports.
#![allow(missing_docs, reason = "LogicStruct derives undocumented methods")]

use c6k_microcode::Location;
use c6k_regmap::Field;
use rust_hdl::prelude::*;

/// The sequencer's access to a port in this clock, as every peripheral sees it.
///
/// A peripheral answers in the same clock on its own `read_data`, which is zero unless one of its
/// ports is addressed. Reading has no side effects.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct PortAccess {
    /// The port.
    pub address: Bits<5>,
    /// Strobe: `data` is written to it.
    pub write: Bit,
    /// The word to write.
    pub data: Bits<16>,
}

/// A port's address, for a peripheral to compare with [`PortAccess::address`].
pub fn address_of(port: Location) -> Constant<Bits<5>> {
    Constant::new(bits(port.0.into()))
}

/// The word for [`RAISE`] that sets this flag of `ERRORS`.
pub const fn error(flag: Field) -> i16 {
    (flag.mask() as i16) << 8
}

/// Read: the I sample, or discriminator audio, of this tick. Signed.
pub const SAMPLE_I: Location = Location(0x00);
/// Read: the Q sample of this tick. Signed.
pub const SAMPLE_Q: Location = Location(0x01);
/// Read: the level of the GPS pulse input at this tick.
pub const PPS: Location = Location(0x02);
/// Write: the level of the I output. Signed; full scale is 1.65 V either side of the centre.
pub const LEVEL_I: Location = Location(0x00);
/// Write: the level of the Q output.
pub const LEVEL_Q: Location = Location(0x01);
/// Write: the carrier's deviation, in steps of 25 MHz / 2^24. Signed.
pub const DEVIATION: Location = Location(0x02);
/// Write: the carrier's amplitude, 0 to 255.
pub const AMPLITUDE: Location = Location(0x03);
/// Write: bits 15:0 of the IF, in steps of 25 MHz / 2^24.
pub const IF_STEP_LOW: Location = Location(0x04);
/// Write: bits 23:16 of the IF.
pub const IF_STEP_HIGH: Location = Location(0x05);
/// Write: the converters' mode bits.
pub const CONVERTER_MODE: Location = Location(0x06);
/// Write: the timed RF control pins and the LEDs.
pub const PINS: Location = Location(0x07);

/// Read: ticks since the slot began. Write: moves the timer there, and starts it if it is searching.
pub const SLOT_POSITION: Location = Location(0x08);
/// Read: the slot timer's state bits.
pub const SLOT_STATUS: Location = Location(0x09);
/// Read: steps of 100 us since the nearest slot boundary, negative before it.
pub const SLOT_STEPS: Location = Location(0x0A);
/// Write: what call control wants of the slot timer, in place of registers 40 and 41.
pub const SLOT_PLAN: Location = Location(0x0A);

/// Write: sets these flags of register 82, and pulses SYS_INTER if register 81 enables one.
/// The high byte sets flags of `ERRORS`: see [`error`].
pub const RAISE: Location = Location(0x0B);
/// Read: the flags of register 82.
pub const FLAGS: Location = Location(0x0B);

/// Write: stops the program, loads the one with this number from the flash, and starts that. If the
/// flash lacks it, the old program starts again, and a second such write does nothing until a
/// restart. If it is damaged, the DMR program is loaded.
pub const LOAD_PROGRAM: Location = Location(0x0F);

/// Write and read: the CORDIC's x.
pub const CORDIC_X: Location = Location(0x10);
/// Write and read: the CORDIC's y.
pub const CORDIC_Y: Location = Location(0x11);
/// Write: turns (x, y) by this angle, where 65536 is a whole turn.
pub const CORDIC_ROTATE: Location = Location(0x12);
/// Write: turns (x, y) onto the x axis. Read: the word written, plus the angle that it had.
pub const CORDIC_ANGLE: Location = Location(0x13);

/// Read: how far from TX RAM's voice the next burst's lies: there, with a vocoder port, or the silence.
pub const VOICE_OFFSET: Location = Location(0x14);

/// Read: the bits of [`msk::requests`](crate::msk::requests). Write: clears those that are 1.
pub const MSK_REQUESTS: Location = Location(0x18);

/// Read: the microphone's sample, or 0 if it is switched off. Signed, like the next three.
pub const MICROPHONE: Location = Location(0x1C);
/// Write: the speaker's next sample. It also moves the prompt FIFO on.
pub const SPEAKER: Location = Location(0x1C);
/// Read: the sample from the vocoder.
pub const PCM_IN: Location = Location(0x1D);
/// Write: the next sample for the vocoder.
pub const PCM_OUT: Location = Location(0x1D);
/// Read: the time from the last audio sample to this tick, in 24ths of a sample.
pub const AUDIO_PHASE: Location = Location(0x1E);
/// Read: the address of the prompt sample to play, or 0 if there is none.
pub const NEXT_PROMPT: Location = Location(0x1F);
