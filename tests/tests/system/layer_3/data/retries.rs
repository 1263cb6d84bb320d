//! Confirmed delivery between two boards that lose bursts.

use c6k_dmr::{Burst, Rate, Response, ShortData};
use c6k_driver::{Ending, Event, PacketKind, PacketRequest, Personality, Route};
use c6k_regmap::reg;

use super::bench::*;
use crate::layer_3::rig::*;
use Event::{FullRetry, MessageFailed, MessageReceived, PacketStarted, PartialRetry};

const RAW: PacketKind = PacketKind::Short(ShortData::Raw { ports: [0, 1] });

/// A direct channel needs no longer a wait for a response.
fn hurry(modem: &mut Modem) {
    modem.terminal.mcu.write(reg::RESPONSE_WAIT, 3);
}

fn send_once(
    air: Air<'_>,
    chips: [Personality; 2],
    request: PacketRequest<'_>,
    check: impl FnOnce(&Modem, &Modem),
) {
    let script = |caller: &mut Modem| {
        hurry(caller);
        caller.send(&request);
    };
    air.run(chips, script, |caller, called| {
        check(caller, called);
        assert_eq!(called.messages, [request.data]);
    });
}

fn losing<'a>(from_caller: &'a [usize], from_called: &'a [usize]) -> Air<'a> {
    Air {
        lost: [from_caller, from_called],
        ..Air::default()
    }
}

#[test]
fn only_the_blocks_that_were_lost_go_again() {
    let data = bytes(33);
    for (chips, kind) in BOTH_WAYS.into_iter().zip([ip(6), RAW]) {
        let request = PacketRequest::confirmed(CALLED, kind, &data);
        send_once(losing(&[2, 4], &[]), chips, request, |caller, called| {
            assert_eq!(caller.events(), [PacketStarted, PartialRetry, COMPLETE]);
            assert_eq!(called.events(), [MessageFailed, MessageReceived]);
            let packet = bursts_of(&request);
            let retry = [
                Burst::data_header(header_in(&packet[0]).partial_retry(2)),
                packet[2],
                packet[4],
            ];
            caller
                .terminal
                .mcu
                .assert_sent([&packet[..], &retry].concat());
            let flags = [0b1111_0101, 255, 255, 255, 255, 255, 255, 255];
            called.terminal.mcu.assert_sent([
                answer_to(&packet, Response::Sack, 1),
                bursts_of(&PacketRequest::unconfirmed(CALLER, ip(0), &flags))[1],
                answer_to(&packet, Response::Ack, 0),
            ]);
        });
    }
}

#[test]
fn a_packet_whose_ack_is_lost_goes_again_and_arrives_once() {
    let data = bytes(6);
    for (chips, kind) in BOTH_WAYS.into_iter().zip([RAW, ip(1)]) {
        let request = PacketRequest::confirmed(CALLED, kind, &data);
        send_once(losing(&[], &[0]), chips, request, |caller, called| {
            assert_eq!(caller.events(), [PacketStarted, FullRetry, COMPLETE]);
            assert_eq!(called.events(), [MessageReceived]);
            assert_eq!(called.terminal.heard.len(), 2);
        });
    }
}

#[test]
fn the_same_short_data_sent_twice_arrives_twice() {
    // It fills its block, so the second needs another for its mark.
    let data = bytes(6);
    let script = |caller: &mut Modem| {
        for _ in 0..2 {
            assert_eq!(
                caller.send(&PacketRequest::confirmed(CALLED, RAW, &data)),
                COMPLETE
            );
        }
    };
    Air::default().run(BOTH_WAYS[0], script, |_, called| {
        assert_eq!(called.messages, [&data[..]; 2])
    });
}

#[test]
fn udt_has_no_partial_retry_and_goes_again_whole() {
    let data = bytes(12);
    let request = PacketRequest::confirmed(
        CALLED,
        PacketKind::Udt {
            format: 0,
            opcode: 0,
        },
        &data,
    );
    send_once(
        losing(&[1], &[]),
        BOTH_WAYS[1],
        request,
        |caller, called| {
            assert_eq!(caller.events(), [PacketStarted, FullRetry, COMPLETE]);
            let answers = [Response::Nack(1), Response::Ack];
            called
                .terminal
                .mcu
                .assert_sent(answers.map(|answer| answer_to(&bursts_of(&request), answer, 0)));
        },
    );
}

#[test]
fn a_packet_whose_second_header_is_lost_goes_again_whole() {
    let data = bytes(6);
    let request = PacketRequest {
        second_header: Some(SECOND_HEADER),
        ..PacketRequest::confirmed(CALLED, ip(0), &data)
    };
    send_once(losing(&[1], &[]), BOTH_WAYS[0], request, |caller, _| {
        assert_eq!(caller.events(), [PacketStarted, FullRetry, COMPLETE]);
    });
}

/// It has 73 blocks, so its SACK has two.
#[test]
fn a_packet_that_fills_the_ram_is_mended_in_continuous_mode() {
    let data = bytes(PacketRequest::MOST_BYTES);
    let request = PacketRequest {
        rate: Rate::ThreeQuarters,
        ..PacketRequest::confirmed(CALLED, ip(7), &data)
    };
    let air = Air {
        route: Route::Continuous,
        lost: [&[2, 70], &[]],
    };
    send_once(air, BOTH_WAYS[1], request, |caller, called| {
        assert_eq!(caller.events(), [PacketStarted, PartialRetry, COMPLETE]);
        let retry = header_in(&bursts_of(&request)[0]).partial_retry(2);
        assert_eq!(called.terminal.heard[1], Burst::data_header(retry));
        // At a block every 60 ms it would take 4.4 s.
        assert!(caller.terminal.mcu.now_us() < 3_000_000);
    });
}

#[test]
fn two_packets_that_collide_both_arrive() {
    let (there, back) = (bytes(5), bytes(6));
    let send = |modem: &mut Modem, destination, data: &[u8]| {
        hurry(modem);
        assert_eq!(
            modem.send(&PacketRequest::confirmed(destination, ip(0), data)),
            COMPLETE
        );
        while modem.messages.is_empty() && modem.terminal.mcu.now_us() < 3_000_000 {
            modem.run_slots(1);
        }
        modem.run_slots(3);
    };
    Air::default().run_both(
        BOTH_WAYS[0],
        |caller| send(caller, CALLED, &there),
        |called| send(called, CALLER, &back),
        |caller, called| {
            assert!(caller.events().contains(&FullRetry) && called.events().contains(&FullRetry));
            assert_eq!(called.messages, [&there[..]]);
            assert_eq!(caller.messages, [&back[..]]);
        },
    );
}

#[test]
fn a_packet_that_nobody_answers_is_given_up() {
    let status = PacketKind::Short(ShortData::Status {
        ports: [0, 0],
        status: 1,
    });
    let request = PacketRequest::confirmed(CALLED, status, &[]);
    for (chip, outcome) in Personality::ALL
        .into_iter()
        .zip([Event::Refused, Event::Ended(Ending::Unanswered)])
    {
        let mut caller = Modem::new(chip, Default::default(), CALLER);
        caller
            .terminal
            .mcu
            .write_all(&[(reg::RESPONSE_WAIT, 1), (reg::PACKET_ATTEMPTS, 2)]);
        caller.send(&request);
        assert_eq!(caller.events(), [PacketStarted, FullRetry, outcome]);
        assert_eq!(caller.terminal.mcu.chip.confirmation().unwrap(), None);
        caller
            .terminal
            .mcu
            .assert_sent(bursts_of(&request).repeat(2));
    }
}

#[test]
fn a_packet_is_not_sent_again_after_its_time_limit() {
    let mut caller = Modem::new(Personality::C5000, Default::default(), CALLER);
    caller
        .terminal
        .mcu
        .write_all(&[(reg::RESPONSE_WAIT, 14), (reg::PACKET_LIMIT, 1)]);
    caller.send(&PacketRequest::confirmed(CALLED, ip(0), &[1]));
    assert_eq!(
        caller.events(),
        [PacketStarted, Event::Ended(Ending::TimedOut)]
    );
}
