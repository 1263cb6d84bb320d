//! Packets against vectors made by other implementations, and against bursts from real radios.

use c6k_dmr::{AirBits, DataHeader, Response, ShortData};
use c6k_driver::{Event, PacketKind, PacketRequest, Personality, Subscriber};
use c6k_reference::vectors;
use c6k_regmap::{field, reg};
use c6k_sim::air::{Radio, Transmission};
use c6k_tests::firmware::{FIRST_CENTRE_US, SLOT_US, hearing};
use serde_json::Value;

use super::bench::*;
use crate::layer_3::rig::*;

fn hex_of(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap()).unwrap()
}

fn bits_of(value: &Value) -> AirBits {
    hex_of(value).try_into().unwrap()
}

fn all_bits(vector: &Value) -> Vec<AirBits> {
    vector["bursts"]
        .as_array()
        .unwrap()
        .iter()
        .map(bits_of)
        .collect()
}

fn number(vector: &Value, key: &str) -> u32 {
    vector[key].as_u64().unwrap() as u32
}

fn header_of(value: &Value) -> DataHeader {
    DataHeader(hex_of(value)[..10].try_into().unwrap())
}

/// The vectors have every kind of sync word, and layer 3 sends a mobile's.
fn without_sync(mut bits: AirBits) -> AirBits {
    bits[13] &= 0xF0;
    bits[14..19].fill(0);
    bits[19] &= 0x0F;
    bits
}

fn sent_by(modem: &Modem) -> Vec<AirBits> {
    modem
        .terminal
        .mcu
        .sent()
        .iter()
        .map(|sent| without_sync(sent.bits))
        .collect()
}

/// The chips take turns.
fn station(turn: usize, radio: Radio, vector: &Value, address: u32, group: u32) -> Modem {
    let subscriber = Subscriber {
        address,
        groups: &[group],
        ..Subscriber::default()
    };
    let mut terminal = Terminal::new(Personality::ALL[turn % 2], radio, subscriber);
    terminal
        .mcu
        .chip
        .set(field::COLOUR_CODE, number(vector, "cc") as u8)
        .unwrap();
    Modem {
        terminal,
        messages: vec![],
    }
}

/// The radio that these bursts are for, once it has heard and answered them.
fn after_hearing(turn: usize, vector: &Value, bursts: &[AirBits]) -> Modem {
    let times = (FIRST_CENTRE_US..).step_by(2 * SLOT_US as usize);
    let signal = times
        .zip(bursts)
        .map(|(time_us, bits)| Transmission::burst(time_us as f64 / 1e6, bits));
    let destination = number(vector, "dst");
    let mut called = station(
        turn,
        hearing(signal.collect()),
        vector,
        destination,
        destination,
    );
    called.run_slots(2 * bursts.len() as u64 + 4);
    called
}

#[test]
#[ignore = "needs the reference folder"]
fn packets_are_sent_bit_for_bit() {
    let packets = vectors("data_packet");
    assert_eq!(packets.len(), 36);
    for (turn, vector) in packets.iter().enumerate() {
        let mut caller = station(turn, Radio::default(), vector, number(vector, "src"), 0);
        caller
            .terminal
            .mcu
            .write_all(&[(reg::RESPONSE_WAIT, 1), (reg::PACKET_ATTEMPTS, 1)]);
        let (header, data) = (header_of(&vector["header"]), hex_of(&vector["data"]));
        let request = PacketRequest {
            group: vector["group"] == true,
            confirmed: vector["confirmed"] == true,
            rate: RATES[(number(vector, "data_type") as usize - 7).min(2)],
            ..PacketRequest::unconfirmed(number(vector, "dst"), ip(header.sequence()), &data)
        };
        caller.terminal.mcu.chip.request_packet(&request).unwrap();
        // The chip has not yet taken the request, and the driver has set a bit that the vectors lack.
        caller
            .terminal
            .mcu
            .chip
            .set(field::RESYNCHRONISE, 0)
            .unwrap();
        caller.outcome();
        let expected: Vec<_> = all_bits(vector).into_iter().map(without_sync).collect();
        assert_eq!(sent_by(&caller), expected, "{vector}");
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn packets_are_received_and_acknowledged() {
    let packets = vectors("data_packet");
    assert_eq!(packets.len(), 36);
    for (turn, vector) in packets.iter().enumerate() {
        let called = after_hearing(turn + 1, vector, &all_bits(vector));
        assert_eq!(called.messages, [hex_of(&vector["data"])], "{vector}");
        let ack = answer_to(&called.terminal.heard, Response::Ack, 0)
            .with_colour_code(number(vector, "cc") as u8);
        called
            .terminal
            .mcu
            .assert_sent((vector["confirmed"] == true).then_some(ack));
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn short_data_and_udt_headers_are_sent_bit_for_bit() {
    let mut compared = 0;
    for (turn, vector) in vectors("burst_data_header").iter().enumerate() {
        let header = header_of(&vector["payload"]);
        let room = usize::from(header.blocks().unwrap()) * 12;
        let (kind, length) = match header.short_data() {
            Some(kind @ ShortData::Status { .. }) => (PacketKind::Short(kind), 0),
            Some(kind) => (
                PacketKind::Short(kind),
                room - 4 - usize::from(header.pad_bytes()),
            ),
            // The chip pads whole bytes, and less than a block of them.
            None if header.name() == Some("udt")
                && header.0[8] & 8 == 0
                && header.0[8] >> 4 < 11 =>
            {
                let kind = PacketKind::Udt {
                    format: header.0[1] & 15,
                    opcode: header.0[9],
                };
                (kind, room - 2 - usize::from(header.0[8] >> 4))
            }
            None => continue,
        };
        let (addresses, data) = (header.addresses().unwrap(), bytes(length));
        let mut caller = station(turn, Radio::default(), vector, addresses.source, 0);
        let request = PacketRequest {
            group: addresses.group,
            ..PacketRequest::unconfirmed(addresses.destination, kind, &data)
        };
        caller.terminal.mcu.chip.request_packet(&request).unwrap();
        caller
            .terminal
            .expect(|event| event == Event::PacketStarted);
        caller.run_slots(2);
        assert_eq!(
            sent_by(&caller)[0],
            without_sync(bits_of(&vector["burst"])),
            "{vector}"
        );
        compared += 1;
    }
    assert!(compared >= 20, "{compared}");
}

#[test]
#[ignore = "needs the reference folder"]
fn a_real_radios_short_data_is_sent_and_answered_as_real_radios_did() {
    let real = vectors("real_bursts");
    let burst = |index: u32| {
        let is_it = |line: &&Value| {
            line["origin"].as_str().unwrap().ends_with("test_burst.py") && line["index"] == index
        };
        real.iter().find(is_it).unwrap()
    };
    let (header, block, ack) = (burst(20), burst(19), burst(18));
    let packet = [header, block].map(|line| bits_of(&line["burst"]));
    let text = b"\0\x01A\0H\0O\0J\0";

    let called = after_hearing(0, header, &packet);
    assert_eq!(called.messages, [text]);
    assert_eq!(sent_by(&called), [without_sync(bits_of(&ack["burst"]))]);

    let mut caller = station(1, Radio::default(), header, number(header, "src"), 0);
    caller
        .terminal
        .mcu
        .write_bytes(reg::DESTINATION, &number(header, "dst").to_le_bytes()[..3]);
    caller
        .terminal
        .mcu
        .chip
        .write_ram(c6k_driver::Ram::Tx, 0x30, text)
        .unwrap();
    caller.terminal.mcu.write_bytes(
        reg::PACKET_FLAGS,
        &[0x40, text.len() as u8, 0, 0xA0, 0, 0x05],
    );
    caller
        .terminal
        .mcu
        .write_all(&[(reg::PACKET_FORM, 0x35), (reg::SEND_REQUEST, 0x40)]);
    caller.run_slots(10);
    assert_eq!(sent_by(&caller), packet.map(without_sync));
}

#[test]
#[ignore = "needs the reference folder"]
fn real_radios_confirmed_texts_are_received() {
    let real = vectors("real_bursts");
    let mut lengths = vec![];
    for (turn, line) in real.iter().enumerate() {
        if line["origin"].as_str().unwrap().contains("msms") && line["dpf"] == 3 {
            let bursts =
                &real[turn..=turn + usize::from(header_of(&line["payload"]).blocks().unwrap())];
            let bursts: Vec<_> = bursts.iter().map(|line| bits_of(&line["burst"])).collect();
            let called = after_hearing(turn, line, &bursts);
            // An IPv4 header gives the length of the whole.
            let datagram = &called.messages[0];
            assert_eq!(datagram.len(), usize::from(datagram[3]));
            assert_eq!(called.terminal.mcu.sent().len(), 1);
            lengths.push(datagram.len());
        }
    }
    assert_eq!(lengths, [46, 62, 33]);
}
