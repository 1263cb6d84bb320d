//! Requests as firmware writes them, sensible and senseless.

use c6k_dmr::{Burst, DataHeader, ShortData};
use c6k_driver::{Error, Event, PacketKind, PacketRequest, Personality, Ram};
use c6k_regmap::reg;

use super::bench::*;
use crate::layer_3::rig::*;

/// Writes registers 64, 65, 6E and 6F, and then the request.
fn request(modem: &mut Modem, [headers, form, flags, length]: [u8; 4]) -> Event {
    let mcu = &mut modem.terminal.mcu;
    mcu.write_bytes(reg::CALL_FORM, &[headers, form]);
    mcu.write_bytes(reg::PACKET_FLAGS, &[flags, length]);
    mcu.write(reg::SEND_REQUEST, 0x40);
    modem.outcome()
}

fn address(modem: &mut Modem, destination: u32) {
    modem
        .terminal
        .mcu
        .write_bytes(reg::DESTINATION, &destination.to_le_bytes()[..3]);
}

#[test]
fn senseless_requests_are_refused_and_leave_the_chip_usable() {
    let senseless = [
        ("a byte past the RAM", [0, 0x0B, 0x04, 0x81]),
        ("the longest length", [0, 0x08, 0x07, 0xFF]),
        ("rate 2", [0, 0x0A, 0, 1]),
        ("a reserved format", [0, 0x13, 0, 1]),
        ("a proprietary header first", [0, 0x3F, 0, 1]),
        ("a response from a group", [0, 0x0F, 0xC0, 1]),
        ("47 bytes of UDT", [0, 0x03, 0, 47]),
        ("64 blocks of short data", [0, 0x3B, 0x02, 0xF1]),
        ("63 and a second header", [0x40, 0x3B, 0x02, 0xF0]),
        ("three blocks of flags", [0, 0x07, 0, 21]),
    ];
    for chip in Personality::ALL {
        let mut caller = Modem::new(chip, Default::default(), CALLER);
        address(&mut caller, 0);
        assert_eq!(
            request(&mut caller, [0, 0x0B, 0, 1]),
            Event::Refused,
            "no destination"
        );
        address(&mut caller, CALLED);
        for (what, registers) in senseless {
            assert_eq!(request(&mut caller, registers), Event::Refused, "{what}");
        }
        let packet = PacketRequest::unconfirmed(CALLED, ip(0), b"fine");
        assert_eq!(caller.send(&packet), COMPLETE);
        caller.terminal.mcu.assert_sent(bursts_of(&packet));
    }
}

#[test]
fn a_request_during_a_packet_is_refused_and_does_not_harm_it() {
    let data = bytes(20);
    let packet = PacketRequest::unconfirmed(CALLED, ip(0), &data);
    let mut caller = Modem::new(Personality::C6000, Default::default(), CALLER);
    caller.terminal.mcu.chip.request_packet(&packet).unwrap();
    caller
        .terminal
        .expect(|event| event == Event::PacketStarted);
    assert_eq!(request(&mut caller, [0x40, 0x0C, 0x40, 99]), Event::Refused);
    assert_eq!(caller.outcome(), COMPLETE);
    caller.terminal.mcu.assert_sent(bursts_of(&packet));
}

/// HR_C5000 manual, 4.2, item 14.
#[test]
fn the_response_bit_alone_makes_data_confirmed() {
    let mut caller = Modem::new(Personality::C5000, Default::default(), CALLER);
    address(&mut caller, CALLED);
    caller
        .terminal
        .mcu
        .chip
        .write_ram(Ram::Tx, 0x30, b"abc")
        .unwrap();
    caller.terminal.mcu.write_all(&[
        (reg::PACKET_SEQUENCE, 0b0101_0000),
        (reg::ACCESS_POINTS, 0x40),
        (reg::RESPONSE_WAIT, 1),
        (reg::PACKET_ATTEMPTS, 0),
    ]);
    request(&mut caller, [0, 0x0B, 0x70, 3]);
    let mut expected = bursts_of(&PacketRequest::confirmed(CALLED, ip(2), b"abc"));
    let mut compressed = header_in(&expected[0]);
    compressed.0[0] |= 0x20;
    expected[0] = Burst::data_header(compressed);
    caller.terminal.mcu.assert_sent(expected);
}

#[test]
fn firmware_can_send_a_response_of_its_own() {
    let mut caller = Modem::new(Personality::C6000, Default::default(), CALLER);
    address(&mut caller, CALLED);
    caller
        .terminal
        .mcu
        .write_all(&[(reg::RESPONSE, 0o143), (reg::ACCESS_POINTS, 0x40)]);
    assert_eq!(request(&mut caller, [0, 0x04, 0, 0]), COMPLETE);
    let nack = DataHeader([0x01, 0x40, 0x12, 0x80, 0xFE, 0x23, 0xCA, 0xCE, 0, 0o143]);
    caller.terminal.mcu.assert_sent([Burst::data_header(nack)]);
}

#[test]
fn the_driver_names_what_does_not_fit() {
    let mut caller = Modem::new(Personality::C6000, Default::default(), CALLER);
    let mut refusal = |kind, length| {
        let data = bytes(length);
        let outcome = caller
            .terminal
            .mcu
            .chip
            .request_packet(&PacketRequest::confirmed(CALLED, kind, &data));
        outcome.unwrap_err()
    };
    let status = |status| {
        PacketKind::Short(ShortData::Status {
            ports: [0, 0],
            status,
        })
    };
    let raw = |port| PacketKind::Short(ShortData::Raw { ports: [0, port] });
    assert_eq!(
        refusal(ip(0), 1153).to_string(),
        "a packet's length is at most 1152, not 1153"
    );
    assert!(matches!(
        refusal(ip(8), 1),
        Error::TooLarge {
            value: 8,
            max: 7,
            ..
        }
    ));
    assert!(matches!(
        refusal(raw(8), 1),
        Error::TooLarge {
            value: 8,
            max: 7,
            ..
        }
    ));
    assert!(matches!(
        refusal(status(1024), 0),
        Error::TooLarge { max: 1023, .. }
    ));
    assert!(matches!(
        refusal(status(0), 1),
        Error::TooLarge { max: 0, .. }
    ));
    assert_eq!(
        refusal(raw(0), 0).to_string(),
        "raw short data cannot be empty"
    );
}
