//! Control signalling blocks of the standard's feature set.

use super::{Addresses, addressed};

const LAST_BLOCK: u8 = 0x80;

const CALL_REQUEST: u8 = 0x04;
const CALL_ANSWER: u8 = 0x05;
const REFUSAL: u8 = 0x26;
const WAKE_UP: u8 = 0x38;
const PREAMBLE: u8 = 0x3D;

/// In a preamble's third byte.
const TO_GROUP: u8 = 0x40;

/// The ten bytes of a CSBK before its CRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Csbk(pub [u8; 10]);

impl Csbk {
    fn standard(opcode: u8, data: [u8; 2], first: u32, second: u32) -> Self {
        Self(addressed(
            &[LAST_BLOCK | opcode, 0, data[0], data[1]],
            first,
            second,
        ))
    }

    /// BS_Dwn_Act: wakes a repeater.
    pub fn wake_up(base_station: u32, source: u32) -> Self {
        Self::standard(WAKE_UP, [0, 0], base_station, source)
    }

    /// UU_V_Req: asks for a private call.
    pub fn call_request(destination: u32, source: u32, options: u8) -> Self {
        Self::standard(CALL_REQUEST, [options, 0], destination, source)
    }

    /// UU_Ans_Rsp: answers that request.
    pub fn call_answer(destination: u32, source: u32, options: u8, proceed: bool) -> Self {
        let answer = if proceed { 0x20 } else { 0x21 };
        Self::standard(CALL_ANSWER, [options, answer], destination, source)
    }

    /// NACK_Rsp: a mobile does not support the CSBK with this opcode.
    pub fn refusal(destination: u32, source: u32, opcode: u8) -> Self {
        Self::standard(REFUSAL, [0xC0 | opcode, 0x21], source, destination)
    }

    /// A preamble to data or to another CSBK; `blocks` counts every burst still to come.
    pub fn preamble(addresses: Addresses, data_follows: bool, blocks: u8) -> Self {
        let flags = u8::from(data_follows) << 7 | if addresses.group { TO_GROUP } else { 0 };
        Self::standard(
            PREAMBLE,
            [flags, blocks],
            addresses.destination,
            addresses.source,
        )
    }

    /// The CSBKO.
    pub fn opcode(&self) -> u8 {
        self.0[0] & 0x3F
    }

    /// The FID; 0 is the standard's own.
    pub fn feature_set(&self) -> u8 {
        self.0[1]
    }

    /// The standard's name for it, if it is one of the five built here.
    pub fn name(&self) -> Option<&'static str> {
        match (self.feature_set(), self.opcode()) {
            (0, CALL_REQUEST) => Some("UU_V_Req"),
            (0, CALL_ANSWER) => Some("UU_Ans_Rsp"),
            (0, REFUSAL) => Some("NACK_Rsp"),
            (0, WAKE_UP) => Some("BS_Dwn_Act"),
            (0, PREAMBLE) => Some("Preamble"),
            _ => None,
        }
    }

    /// Who calls whom, if it is one of those five.
    pub fn addresses(&self) -> Option<Addresses> {
        self.name()?;
        let group = self.opcode() == PREAMBLE && self.0[2] & TO_GROUP != 0;
        let mut addresses = Addresses::read(&self.0[4..], group);
        if self.opcode() == REFUSAL {
            core::mem::swap(&mut addresses.source, &mut addresses.destination);
        }
        Some(addresses)
    }
}
