//! Data headers.

use super::{Addresses, addressed};
use crate::Packet;

const UDT: u8 = 0x0;
const RESPONSE: u8 = 0x1;
const UNCONFIRMED: u8 = 0x2;
const CONFIRMED: u8 = 0x3;
const DEFINED: u8 = 0xD;
const RAW_OR_STATUS: u8 = 0xE;
const PROPRIETARY: u8 = 0xF;

const TO_GROUP: u8 = 0x80;
const RESPONSE_WANTED: u8 = 0x40;

/// The ten bytes of a data header before its CRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DataHeader(pub [u8; 10]);

impl DataHeader {
    /// The header of a packet's first try, in a single fragment.
    pub(crate) fn of_packet(packet: &Packet<'_>, blocks: u8, pad: u8) -> Self {
        const FULL_MESSAGE: u8 = 0x80;
        const ONLY_FRAGMENT: u8 = 8;
        let Addresses {
            destination,
            source,
            group,
        } = packet.addresses;
        let (format, sequence) = match packet.confirmed {
            Some(number) => (
                RESPONSE_WANTED | CONFIRMED,
                (number & 7) << 4 | ONLY_FRAGMENT,
            ),
            None => (UNCONFIRMED, 0),
        };
        let first = if group { TO_GROUP } else { 0 } | pad & 0x10 | format;
        let mut bytes = addressed(
            &[first, packet.service << 4 | pad & 15],
            destination,
            source,
        );
        bytes[8..].copy_from_slice(&[FULL_MESSAGE | blocks, sequence]);
        Self(bytes)
    }

    /// The DPF.
    pub fn format(&self) -> u8 {
        self.0[0] & 15
    }

    /// A word for its format, unless that is a reserved one.
    pub fn name(&self) -> Option<&'static str> {
        match self.format() {
            UDT => Some("udt"),
            RESPONSE => Some("response"),
            UNCONFIRMED => Some("unconfirmed"),
            CONFIRMED => Some("confirmed"),
            DEFINED => Some("defined"),
            RAW_OR_STATUS if self.blocks() == Some(0) => Some("status"),
            RAW_OR_STATUS => Some("raw"),
            PROPRIETARY => Some("proprietary"),
            _ => None,
        }
    }

    /// The SAP: 0 UDT, 2 and 3 compressed IP, 4 IP, 5 ARP, 9 proprietary, 10 short data.
    pub fn service(&self) -> u8 {
        self.0[usize::from(self.format() != PROPRIETARY)] >> 4
    }

    /// Who sends to whom; a proprietary header does not say.
    pub fn addresses(&self) -> Option<Addresses> {
        self.blocks()
            .map(|_| Addresses::read(&self.0[2..], self.0[0] & TO_GROUP != 0))
    }

    /// How many blocks follow; a proprietary header does not say.
    pub fn blocks(&self) -> Option<u8> {
        match self.format() {
            UDT => Some((self.0[8] & 3) + 1),
            RESPONSE | UNCONFIRMED | CONFIRMED => Some(self.0[8] & 0x7F),
            DEFINED | RAW_OR_STATUS => Some(self.0[0] & 0x30 | self.0[1] & 15),
            _ => None,
        }
    }

    /// Its blocks each begin with a serial number and a CRC-9.
    pub fn has_confirmed_blocks(&self) -> bool {
        match self.format() {
            DEFINED | RAW_OR_STATUS => self.0[0] & RESPONSE_WANTED != 0,
            format => format == CONFIRMED,
        }
    }

    /// The whole bytes of filler before the CRC-32.
    pub fn pad_bytes(&self) -> u8 {
        match self.format() {
            UNCONFIRMED | CONFIRMED => self.0[0] & 0x10 | self.0[1] & 15,
            DEFINED | RAW_OR_STATUS if self.blocks() != Some(0) => self.0[9] / 8,
            _ => 0,
        }
    }
}
