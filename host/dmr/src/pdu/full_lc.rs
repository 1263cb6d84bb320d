//! Full link control.

use bitvec::prelude::*;

use super::{Addresses, addressed};

const GROUP_VOICE: u8 = 0x00;
const PRIVATE_VOICE: u8 = 0x03;
const GPS: u8 = 0x08;
const DATA_TERMINATOR: u8 = 0x30;

/// Degrees in a step of longitude (360 / 2^25) and of latitude (180 / 2^24).
const DEGREES_A_STEP: f64 = 360.0 / (1 << 25) as f64;

/// The nine bytes of a voice header, a terminator or an embedded LC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FullLc(pub [u8; 9]);

/// Where the talker is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
    /// 0 to 5: within 2 x 10^n metres. 6: worse. 7: not known.
    pub error: u8,
}

impl FullLc {
    /// A call to a group.
    pub fn group_call(group: u32, source: u32) -> Self {
        Self(addressed(&[GROUP_VOICE, 0, 0], group, source))
    }

    /// A call to one radio.
    pub fn private_call(destination: u32, source: u32) -> Self {
        Self(addressed(&[PRIVATE_VOICE, 0, 0], destination, source))
    }

    /// A position report.
    pub fn gps(position: Position) -> Self {
        let steps = |degrees: f64| (degrees / DEGREES_A_STEP + 0.5f64.copysign(degrees)) as i32;
        let mut bytes = [GPS, 0, 0, 0, 0, 0, 0, 0, 0];
        let bits = bytes.view_bits_mut::<Msb0>();
        bits[20..23].store_be(position.error);
        bits[23..48].store_be(steps(position.longitude));
        // Longitude wraps round at the date line, but latitude must not at the pole.
        bits[48..72].store_be(steps(position.latitude).clamp(-(1 << 23), (1 << 23) - 1));
        Self(bytes)
    }

    /// The same call with these service options.
    pub fn with_options(mut self, options: u8) -> Self {
        self.0[2] = options;
        self
    }

    /// The FLCO.
    pub fn opcode(&self) -> u8 {
        self.0[0] & 0x3F
    }

    /// The FID; 0 is the standard's own.
    pub fn feature_set(&self) -> u8 {
        self.0[1]
    }

    /// A voice call's service options: 80 emergency, 40 privacy, 08 broadcast, 03 priority.
    pub fn options(&self) -> u8 {
        self.0[2]
    }

    /// Who calls whom, in a voice call or a data terminator.
    pub fn addresses(&self) -> Option<Addresses> {
        match self.opcode() {
            GROUP_VOICE => Some(Addresses::read(&self.0[3..], true)),
            PRIVATE_VOICE => Some(Addresses::read(&self.0[3..], false)),
            DATA_TERMINATOR => Some(Addresses::read(&self.0[2..], self.0[8] & 0x80 != 0)),
            _ => None,
        }
    }

    /// The position in a position report.
    pub fn position(&self) -> Option<Position> {
        let bits = self.0.view_bits::<Msb0>();
        (self.opcode() == GPS).then(|| Position {
            error: bits[20..23].load_be(),
            longitude: f64::from(bits[23..48].load_be::<i32>()) * DEGREES_A_STEP,
            latitude: f64::from(bits[48..72].load_be::<i32>()) * DEGREES_A_STEP,
        })
    }
}
