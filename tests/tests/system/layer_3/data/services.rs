//! Every kind of packet between two boards, bit for bit as the reference codecs make it.

use c6k_dmr::{Kind, Rate, Response, ShortData, Slot};
use c6k_driver::{Confirmation, Event, PacketKind, PacketRequest, Personality, Route};
use c6k_sim::air::{Channel, Noise, Station, share_air};
use c6k_tests::firmware::{SLOT_US, repeat};

use super::bench::*;
use crate::layer_3::rig::*;

const DEFINED: PacketKind = PacketKind::Short(ShortData::Defined { format: 21 });
const RAW: PacketKind = PacketKind::Short(ShortData::Raw { ports: [5, 2] });
const STATUS: PacketKind = PacketKind::Short(ShortData::Status {
    ports: [1, 6],
    status: 0x2A5,
});
const UDT: PacketKind = PacketKind::Udt {
    format: 7,
    opcode: 0x1B,
};

/// Sends the packets one after another, from each chip to the other.
fn exchange(requests: &[PacketRequest<'_>]) {
    let packets: Vec<_> = requests.iter().map(bursts_of).collect();
    let confirmed = packets
        .iter()
        .zip(requests)
        .filter(|(_, request)| request.confirmed);
    let acks: Vec<_> = confirmed
        .map(|(packet, _)| answer_to(packet, Response::Ack, 0))
        .collect();
    let messages = requests.iter().filter(|request| request.kind != STATUS);
    let messages: Vec<_> = messages.map(|request| request.data).collect();
    for chips in BOTH_WAYS {
        let script = |caller: &mut Modem| {
            for request in requests {
                assert_eq!(caller.send(request), COMPLETE, "{request:?}");
            }
        };
        Air::default().run(chips, script, |caller, called| {
            caller.terminal.mcu.assert_sent(packets.concat());
            called.terminal.mcu.assert_sent(acks.clone());
            caller.terminal.assert_heard(acks.clone());
            called.terminal.assert_heard(
                packets
                    .concat()
                    .into_iter()
                    .filter(|burst| burst.kind() == Kind::DataHeader),
            );
            assert_eq!(called.messages, messages);
            assert_eq!(
                called.terminal.events,
                vec![Event::MessageReceived; messages.len()]
            );
            let events = requests.iter().flat_map(|request| {
                let waits = request.confirmed && chips[0] == Personality::C6000;
                [
                    Some(Event::PacketStarted),
                    waits.then_some(Event::AwaitingResponse),
                    Some(COMPLETE),
                ]
            });
            assert_eq!(caller.terminal.events, events.flatten().collect::<Vec<_>>());
        });
    }
}

#[test]
fn unconfirmed_data_goes_at_every_rate() {
    // No filler, a last block without data, and more than 15 bytes of filler.
    let data = [8, 17, 21].map(bytes);
    let mut requests = [0, 1, 2].map(|n| PacketRequest {
        rate: RATES[n],
        ..PacketRequest::unconfirmed(CALLED, ip(0), &data[n])
    });
    (requests[1].destination, requests[1].group) = (GROUP, true);
    exchange(&requests);
}

#[test]
fn confirmed_data_goes_at_every_rate() {
    let data = [16, 13, 0].map(bytes);
    exchange(&[0, 1, 2].map(|n| PacketRequest {
        rate: RATES[n],
        ..PacketRequest::confirmed(CALLED, ip(n as u8 + 5), &data[n])
    }));
}

#[test]
fn short_data_and_statuses_go_confirmed_or_not() {
    let (short, long) = (bytes(5), bytes(13));
    exchange(&[
        PacketRequest::unconfirmed(CALLED, DEFINED, &short),
        PacketRequest {
            rate: Rate::ThreeQuarters,
            ..PacketRequest::confirmed(CALLED, DEFINED, &long)
        },
        PacketRequest {
            rate: Rate::Full,
            ..PacketRequest::unconfirmed(CALLED, RAW, &long)
        },
        PacketRequest::confirmed(CALLED, RAW, &long),
        PacketRequest::unconfirmed(CALLED, STATUS, &[]),
        PacketRequest::confirmed(CALLED, STATUS, &[]),
    ]);
}

#[test]
fn udt_goes_confirmed_or_not() {
    exchange(&[
        PacketRequest {
            rate: Rate::Full,
            ..PacketRequest::unconfirmed(CALLED, UDT, &bytes(11))
        },
        PacketRequest::confirmed(CALLED, UDT, &bytes(10)),
    ]);
}

#[test]
fn a_proprietary_header_goes_second() {
    let data = bytes(5);
    let requests = [
        PacketRequest::confirmed(CALLED, ip(3), &data),
        PacketRequest::unconfirmed(CALLED, RAW, &data),
        PacketRequest::unconfirmed(CALLED, UDT, &data),
        PacketRequest::confirmed(CALLED, STATUS, &[]),
    ];
    exchange(&requests.map(|request| PacketRequest {
        second_header: Some(SECOND_HEADER),
        ..request
    }));
}

#[test]
fn in_tier_one_the_copy_stands_in_for_a_burst_that_is_lost() {
    let data = bytes(16);
    let script = |caller: &mut Modem| {
        caller.send(&PacketRequest::confirmed(CALLED, ip(1), &data));
        caller.run_slots(2);
        caller.send(&PacketRequest::unconfirmed(CALLED, ip(0), &data));
    };
    Air {
        route: Route::TierOne,
        lost: [&[2, 5], &[]],
    }
    .run(BOTH_WAYS[1], script, |caller, called| {
        assert_eq!(caller.events(), [Event::PacketStarted, COMPLETE].repeat(2));
        assert_eq!(called.messages, [&data[..]; 2]);
    });
}

#[test]
fn a_confirmed_packet_wakes_a_repeater_and_goes_through_it() {
    let mobile =
        |seed| Station::new(Channel::Uplink, Channel::Downlink).with_noise(Noise::new(20.0, seed));
    let [first, second, third] = share_air([
        mobile(1),
        mobile(2),
        Station::new(Channel::Downlink, Channel::Uplink),
    ]);
    let (data, route) = (bytes(16), Route::Repeater(Slot::Two));
    std::thread::scope(|scope| {
        scope.spawn(|| repeat(third, 32 * SLOT_US));
        scope.spawn(|| {
            let mut caller = Modem::on_route(Personality::C5000, first, CALLER, route);
            caller.send(&PacketRequest::confirmed(CALLED, ip(2), &data));
            assert_eq!(caller.events(), [Event::PacketStarted, COMPLETE]);
            assert_eq!(
                caller.terminal.mcu.chip.confirmation().unwrap(),
                Some(Confirmation::Ack(2))
            );
        });
        let mut called = Modem::on_route(Personality::C6000, second, CALLED, route);
        called.run_slots(30);
        assert_eq!(called.messages, [&data[..]]);
    });
}
