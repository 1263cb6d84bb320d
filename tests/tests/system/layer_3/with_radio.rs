//! An HR_C5000 in layer 3, and an HR_C6000 that `c6k_radio` runs in layer 2.

use c6k_dmr::{Burst, FullLc, Kind, voice_call};
use c6k_driver::{Call, Config, Driver, PacketKind, PacketRequest, Personality};
use c6k_radio::data::{self, Content, Options};
use c6k_radio::{Access, Contact, Event, Radio, Runner};
use c6k_sim::{VirtualBoard, air};
use c6k_tests::firmware::speech;
use c6k_tests::radios::settings;

use crate::layer_3::data::bench::{Modem, bytes};
use crate::layer_3::rig::*;

const PATIENCE_US: u64 = 4_000_000;

/// Runs the radio at [`CALLED`] up to an event that is `last`, and gives its events.
fn run_radio(
    air: air::Radio,
    mut react: impl FnMut(&mut Radio, &Event),
    last: impl Fn(&Event) -> bool,
) -> Vec<Event> {
    let mut settings = settings(CALLED);
    (settings.groups, settings.access) = (vec![GROUP], Access::Impolite);
    let radio = Radio::seeded(settings, 1).unwrap();
    let chip = Driver::new(VirtualBoard::for_chip(Personality::C6000, air));
    let mut runner = Runner::start(chip, &Config::default(), radio, ()).unwrap();
    let mut events = Vec::new();
    while !(events.iter().any(&last) && runner.station().is_idle()) {
        assert!(runner.now_us() < PATIENCE_US, "{events:?}");
        runner.step().unwrap();
        while let Some(event) = runner.station_mut().next_event() {
            react(runner.station_mut(), &event);
            events.push(event);
        }
    }
    events
}

#[test]
fn a_group_call_from_the_chip_is_answered_by_a_private_call_from_the_radio() {
    let (question, answer) = (speech(6, 1), speech(6, 2));
    let reply = |radio: &mut Radio, event: &Event| {
        if let Event::CallEnded { call, .. } = event {
            radio.press_for(Contact::Private(call.from)).unwrap();
            answer.iter().for_each(|voice| radio.speak(voice).unwrap());
            radio.release();
        }
    };
    let (_, events) = on_one_air(
        |air| {
            let mut caller = Terminal::new(Personality::C5000, air, subscriber(CALLER));
            caller.mcu.wait_until(60_000);
            assert_eq!(caller.call(Call::group(GROUP), &question), COMPLETE);
            caller.hear(Kind::Terminator);
            let lc = FullLc::private_call(CALLER, CALLED);
            caller
                .heard
                .dedup_by(|a, b| a == b && *a == Burst::header(lc));
            caller.assert_heard(voice_call(lc, 1, &answer));
        },
        |air| run_radio(air, reply, |event| matches!(event, Event::TalkEnded { .. })),
    );
    let [
        Event::CallStarted(call),
        heard @ ..,
        Event::CallEnded { lost: false, .. },
        Event::TalkStarted,
        Event::TalkEnded { timed_out: false },
    ] = &events[..]
    else {
        panic!("{events:?}");
    };
    assert_eq!(
        (call.from, call.to, call.late),
        (CALLER, Contact::Group(GROUP), false)
    );
    assert_eq!(
        heard,
        Vec::from_iter(question.into_iter().map(Event::Voice))
    );
}

#[test]
fn a_confirmed_packet_from_the_chip_is_echoed_by_a_confirmed_one_from_the_radio() {
    let data = bytes(24);
    let echo = |radio: &mut Radio, event: &Event| {
        if let Event::Data(data::Event::Received(message)) = event {
            let to = Contact::Private(message.addresses.source);
            (radio.send(to, message.content.clone(), Options::CONFIRMED)).unwrap();
        }
    };
    let is_delivery = |event: &Event| matches!(event, Event::Data(data::Event::Delivered(_)));
    let (_, events) = on_one_air(
        |air| {
            let mut caller = Modem::new(Personality::C5000, air, CALLER);
            caller.run_slots(2);
            let kind = PacketKind::Ip {
                service: 5,
                number: 3,
            };
            let request = PacketRequest::confirmed(CALLED, kind, &data);
            assert_eq!(caller.send(&request), COMPLETE);
            while caller.messages.is_empty() && caller.terminal.mcu.now_us() < PATIENCE_US {
                caller.run_slots(1);
            }
            caller.run_slots(6);
            assert_eq!(caller.messages, [&data[..]]);
        },
        |air| run_radio(air, echo, is_delivery),
    );
    let [Event::Data(data::Event::Received(message)), delivery] = &events[..] else {
        panic!("{events:?}");
    };
    assert_eq!(message.content, Content::Packet { service: 5, data });
    assert!(is_delivery(delivery), "{delivery:?}");
}
