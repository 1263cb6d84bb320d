//! A board in layer 3, and one in layer 2 whose host runs `c6k_radio::data`.

use c6k_dmr::{Burst, ShortData};
use c6k_driver::{Config, Event, PacketKind, PacketRequest, Personality};
use c6k_radio::data::{self, Content, Endpoint, Options};
use c6k_sim::air::Radio;
use c6k_tests::firmware::{Mcu, SLOT_US};

use super::bench::*;
use crate::layer_3::rig::*;

/// Runs the endpoint up to its first event and the end of what it owes. Each side's first try loses
/// the block with this serial number.
fn run_host(radio: Radio, mut endpoint: Endpoint, lost_serial: u8) -> data::Event {
    let mut mcu = Mcu::new(radio);
    mcu.chip.init(&Config::default()).unwrap();
    mcu.wait_until(SLOT_US);
    mcu.chip.listen().unwrap();
    let mut to_lose = Some(lost_serial);
    let mut is_lost = |burst: &Burst| {
        to_lose
            .take_if(|serial| c6k_dmr::Packet::serial_of(burst) == Some(*serial))
            .is_some()
    };
    loop {
        let now_us = mcu.now_us();
        assert!(now_us < 3_000_000, "{endpoint:?}");
        endpoint.tick(now_us);
        if endpoint.wants_channel().is_some() {
            let times = (now_us..).step_by(2 * SLOT_US as usize);
            let bursts = times.map_while(|time_us| endpoint.next_burst(time_us));
            let bursts: Vec<_> = bursts
                .map(|burst| {
                    if is_lost(&burst) {
                        Burst::idle()
                    } else {
                        burst
                    }
                })
                .collect();
            mcu.chip.send(bursts).unwrap();
            mcu.chip.listen().unwrap();
        } else if let Some(event) = endpoint.next_event() {
            return event;
        } else if let Some(report) = mcu.chip.next_report(SLOT_US / 3).unwrap()
            && let Some(burst) = report.burst.filter(|burst| report.ok && !is_lost(burst))
        {
            endpoint.hear(report.time_us, &burst);
        }
    }
}

/// The same message as each side names it.
fn messages(data: &[u8]) -> [(PacketKind, Content); 2] {
    [
        (
            PacketKind::Ip {
                service: 5,
                number: 3,
            },
            Content::Packet {
                service: 5,
                data: data.to_vec(),
            },
        ),
        (
            PacketKind::Short(ShortData::Raw { ports: [3, 4] }),
            Content::Raw {
                ports: [3, 4],
                data: data.to_vec(),
            },
        ),
    ]
}

#[test]
fn the_chip_mends_its_packet_by_the_hosts_sack() {
    let data = bytes(16);
    for (chip, (kind, content)) in Personality::ALL.into_iter().zip(messages(&data)) {
        let (_, event) = on_one_air(
            |radio| {
                let mut caller = Modem::new(chip, radio, CALLER);
                caller.send(&PacketRequest::confirmed(CALLED, kind, &data));
                assert_eq!(
                    caller.events(),
                    [Event::PacketStarted, Event::PartialRetry, COMPLETE]
                );
            },
            |radio| run_host(radio, Endpoint::new(CALLED), 0),
        );
        assert!(
            matches!(&event, data::Event::Received(got) if got.content == content),
            "{event:?}"
        );
    }
}

#[test]
fn the_host_mends_its_packet_by_the_chips_sack() {
    let data = bytes(20);
    for (chip, (_, content)) in Personality::ALL.into_iter().rev().zip(messages(&data)) {
        let mut endpoint = Endpoint::new(CALLER);
        let options = Options {
            preambles: 0,
            ..Options::CONFIRMED
        };
        let ticket = endpoint.send(CALLED, false, content, options).unwrap();
        let (_, event) = on_one_air(
            |radio| {
                let mut called = Modem::new(chip, radio, CALLED);
                while called.messages.is_empty() && called.terminal.mcu.now_us() < 2_000_000 {
                    called.run_slots(1);
                }
                called.run_slots(3);
                assert_eq!(
                    called.events(),
                    [Event::MessageFailed, Event::MessageReceived]
                );
                assert_eq!(called.messages, [&data[..]]);
                assert!(header_in(&called.terminal.heard[1]).is_partial_retry());
            },
            |radio| run_host(radio, endpoint, 0),
        );
        assert_eq!(event, data::Event::Delivered(ticket));
    }
}
