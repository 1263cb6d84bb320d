//! One board, and packets that another C6K would not send.

use c6k_dmr::{Burst, Rate, Response};
use c6k_driver::{Event, PacketRequest, Personality};
use c6k_regmap::{field, reg};
use c6k_tests::firmware::{FIRST_CENTRE_US, SLOT_US, hearing, mobile};

use super::bench::*;
use crate::layer_3::rig::*;

/// [`CALLED`], once it has heard these transmissions and had time to answer each.
fn after_hearing(chip: Personality, tries: &[&[Burst]]) -> Modem {
    let mut slots = 0;
    let transmissions = tries.iter().flat_map(|bursts| {
        let start_us = FIRST_CENTRE_US + slots * SLOT_US;
        slots += 2 * bursts.len() as u64 + 8;
        mobile(start_us, bursts.to_vec())
    });
    let mut called = Modem::new(chip, hearing(transmissions.collect()), CALLED);
    called.run_slots(slots + 2);
    called
}

fn spoilt(block: Burst) -> Burst {
    let mut payload = block.payload().to_vec();
    payload[5] ^= 0x10;
    Burst::new(block.kind(), &payload).unwrap()
}

#[test]
fn each_chip_shows_damage_and_a_packet_broken_off_in_its_own_way() {
    let packet = bursts_of(&PacketRequest::unconfirmed(CALLED, ip(0), &bytes(20)));
    let damaged = [packet[0], spoilt(packet[1]), packet[2]];
    let cases: [(&[Burst], _); 3] = [
        (&packet, [0x80, 0]),
        (&damaged, [0, 0x80]),
        (&packet[..2], [0x40, 0x80]),
    ];
    for (bursts, statuses) in cases {
        for (chip, status) in Personality::ALL.into_iter().zip(statuses) {
            let mut called = after_hearing(chip, &[bursts]);
            assert_eq!(called.events().len(), 1);
            assert_eq!(
                called.terminal.mcu.read(reg::MESSAGE_STATUS),
                status,
                "{chip}"
            );
        }
    }
}

#[test]
fn blocks_may_come_in_any_order_and_more_than_once() {
    let data = bytes(26);
    let packet = bursts_of(&PacketRequest::confirmed(CALLED, ip(4), &data));
    let retry = Burst::data_header(header_in(&packet[0]).partial_retry(3));
    let first_try = [packet[0], spoilt(packet[1]), packet[2], spoilt(packet[3])];
    let called = after_hearing(
        Personality::C6000,
        &[&first_try, &[retry, packet[3], packet[2], packet[1]]],
    );
    assert_eq!(called.messages, [data]);
    assert_eq!(called.terminal.mcu.sent().len(), 3);
}

#[test]
fn good_blocks_that_fail_the_crc_32_get_a_nack() {
    let mut packet = bursts_of(&PacketRequest::confirmed(CALLED, ip(4), &bytes(16)));
    packet[1] = bursts_of(&PacketRequest::confirmed(CALLED, ip(4), &bytes(15)))[1];
    let called = after_hearing(Personality::C5000, &[&packet]);
    assert_eq!(called.events(), [Event::MessageFailed]);
    called
        .terminal
        .mcu
        .assert_sent([answer_to(&packet, Response::Nack(1), 0)]);
}

#[test]
fn a_packet_longer_than_the_ram_is_answered_with_memory_full() {
    let data = bytes(PacketRequest::MOST_BYTES + 1);
    let packet = bursts_of(&PacketRequest {
        rate: Rate::Full,
        ..PacketRequest::confirmed(CALLED, ip(1), &data)
    });
    // A terminator spares the test the blocks in between.
    let terminator = Burst::terminator(c6k_dmr::FullLc([0x30, 0, 0, 0, 0, 0, 0, 0, 0]));
    let called = after_hearing(
        Personality::C6000,
        &[&[packet[0], packet[packet.len() - 1], terminator]],
    );
    assert_eq!(called.events(), [Event::MessageFailed]);
    called
        .terminal
        .mcu
        .assert_sent([answer_to(&packet, Response::Nack(2), 0)]);
}

#[test]
fn a_packet_for_another_radio_is_taken_only_by_a_monitor_and_never_answered() {
    let packet = bursts_of(&PacketRequest::confirmed(CALLED + 1, ip(0), b"theirs"));
    for monitors in [0, 1] {
        let mut other = Modem::new(
            Personality::C6000,
            hearing(mobile(FIRST_CENTRE_US, packet.clone())),
            CALLED,
        );
        other
            .terminal
            .mcu
            .chip
            .set(field::MONITOR_ADDRESSES, monitors)
            .unwrap();
        other.run_slots(8);
        assert_eq!(other.terminal.heard.len(), usize::from(monitors));
        assert_eq!(other.messages, vec![b"theirs"; usize::from(monitors)]);
        other.terminal.mcu.assert_sent([]);
    }
}
