//! What the module says unasked.

use c6k_dmr::FullLc;
use c6k_radio::data::{self, Content, Endpoint, Failure, Options};
use c6k_radio::module::{Dialect, Module, START_UP_TEXT};
use c6k_radio::{Event, Outcome, Refusal, Service};

use crate::module::rig::*;

#[test]
fn the_start_up_text_waits_for_a_host_and_comes_once() {
    let mut module = Module::new(Dialect::Manual);
    module.set_host_present(false);
    assert_eq!(module.next_output(), None);
    module.set_host_present(true);
    assert_eq!(
        hex::encode_upper(START_UP_TEXT),
        "BFAABBFAB3F5CABCBBAFCDEAB3C9"
    );
    assert_eq!(module.next_output().unwrap(), START_UP_TEXT);
    assert_eq!(module.next_output(), None);
}

#[test]
fn every_event_is_retried_five_times_or_until_it_is_acknowledged() {
    let status = Content::Status {
        ports: [0; 2],
        status: 0,
    };
    let ticket = Endpoint::new(1)
        .send(2, false, status, Options::CONFIRMED)
        .unwrap();
    let [started, ended] = call(FullLc::group_call(1, 5));
    let plain = [
        started.clone(),
        ended.clone(),
        Event::TalkStarted,
        Event::TalkEnded { timed_out: false },
        text_from(5, false, "Hi"),
        Event::TalkRefused(Refusal::NoRepeater),
        Event::TalkRefused(Refusal::ChannelBusy),
        Event::Data(data::Event::Delivered(ticket)),
        Event::Data(data::Event::Failed(ticket, Failure::NoAnswer)),
    ];
    let on_mixed = [started, ended, Event::AnalogueStarted, Event::AnalogueEnded];
    for acknowledged_after in [0, 2, 5, usize::MAX] {
        let mut rig = Rig::new();
        for (number, cause) in (1..).zip(plain.iter().chain(&on_mixed)) {
            if number == 0x0A {
                rig.accept(0x38, &mixed());
            }
            assert_eq!(rig.report(cause), [event(number)]);
            for _ in 0..acknowledged_after.min(5) {
                assert!(rig.wait_ms(499).is_empty());
                assert_eq!(rig.wait_ms(1), [event(number)]);
            }
            if acknowledged_after <= 5 {
                assert!(rig.feed(&ACKNOWLEDGEMENT).is_empty());
            }
            assert!(rig.wait_ms(60_000).is_empty());
        }
    }
}

#[test]
fn events_keep_their_order_and_commands_are_answered_between_them() {
    let mut rig = Rig::new();
    assert!(rig.feed(&ACKNOWLEDGEMENT).is_empty());
    assert_eq!(rig.report(&Event::AnalogueStarted), [event(1)]);
    assert!(rig.report(&Event::AnalogueEnded).is_empty());
    assert!(rig.report(&Event::TalkStarted).is_empty());
    rig.accept(0x27, &[1]);
    assert_eq!(rig.feed(&ACKNOWLEDGEMENT), [event(2)]);
    assert_eq!(
        rig.wait_ms(60_000),
        [vec![event(2); 5], vec![event(3); 6]].concat()
    );
}

#[test]
fn the_manuals_misprinted_acknowledgement_gets_status_2_and_acknowledges_nothing() {
    let mut rig = Rig::new();
    rig.report(&Event::TalkStarted);
    assert_eq!(
        rig.feed(&with(&ACKNOWLEDGEMENT, 5, &[0x87])),
        [reply(0x36, 2, &[])]
    );
    assert_eq!(rig.wait_ms(500), [event(3)]);
}

#[test]
fn a_host_that_never_acknowledges_is_told_everything_and_falls_only_so_far_behind() {
    let mut rig = Rig::new();
    let said: Vec<_> = (0..100)
        .flat_map(|_| rig.report(&Event::TalkStarted))
        .collect();
    assert_eq!(said.len(), 100 - 15);
    assert_eq!(rig.wait_ms(600_000).len(), 5 + 15 * 6);
}

#[test]
fn events_wait_while_no_host_is_there() {
    let mut rig = Rig::new();
    rig.module.set_host_present(false);
    assert!(rig.report(&text_from(5, false, "Hi")).is_empty());
    assert!(rig.wait_ms(60_000).is_empty());
    rig.module.set_host_present(true);
    assert_eq!(rig.feed(&[]), [event(5)]);
}

#[test]
fn the_last_call_can_be_asked_for_during_it_and_after() {
    let mut rig = Rig::new();
    rig.assert_reply(0x2B, &[1], 0, &[0; 9]);
    for (lc, kind, destination) in [
        (FullLc::private_call(888, 0x10_6810), 0, 888u32),
        (FullLc::group_call(1, 0x10_6810), 1, 1),
        (FullLc::group_call(0xFF_FFFF, 0x10_6810), 2, 0xFF_FFFF),
    ] {
        let expected = [
            addressed(kind, 0x10_6810, ""),
            destination.to_le_bytes().into(),
        ]
        .concat();
        for (event, speaker) in call(lc).iter().zip([true, false]) {
            rig.announce(event);
            rig.assert_reply(0x2B, &[1], 0, &expected);
            assert_eq!(rig.module.speaker_enabled(), speaker);
        }
    }
}

#[test]
fn texts_that_arrive_before_the_last_was_fetched_are_queued() {
    let mut rig = Rig::new();
    let texts = || (1..=1024).map(|source| (source, source % 2 == 0, format!("№{source}")));
    for (source, group, text) in texts() {
        assert_eq!(rig.announce(&text_from(source, group, &text)), [event(5)]);
    }
    for (source, group, text) in texts() {
        rig.assert_reply(0x2D, &[1], 1, &addressed(group.into(), source, &text));
    }
    rig.refuse(0x2D, &[1]);
}

#[test]
fn a_text_raises_spk_en_for_the_time_that_command_3c_gives() {
    let mut rig = Rig::new();
    rig.announce(&text_from(5, false, "Hi"));
    assert!(!rig.module.speaker_enabled());
    rig.accept(0x3C, &[200]);
    rig.announce(&text_from(5, false, "Hi"));
    rig.wait_ms(199);
    assert!(rig.module.speaker_enabled());
    rig.wait_ms(1);
    assert!(!rig.module.speaker_enabled());
}

#[test]
fn functions_of_other_radios_are_reported_and_a_disabled_module_sends_nothing() {
    let mut rig = Rig::new();
    let asked = |service| Event::Asked { service, by: 77 };
    assert!(rig.report(&asked(Service::RadioCheck)).is_empty());
    assert_eq!(
        rig.report(&asked(Service::CallAlert)),
        [frame(0x28, 2, 0, &addressed(2, 77, ""))]
    );
    assert_eq!(
        rig.report(&asked(Service::Disable)),
        [frame(0x28, 2, 0, &[4])]
    );
    rig.refuse(0x26, &[1]);
    rig.refuse(0x2C, &addressed(2, 77, "Hi"));
    assert_eq!(
        rig.report(&asked(Service::Enable)),
        [frame(0x28, 2, 0, &[5])]
    );
    rig.accept(0x26, &[1]);

    let answered = Event::Answered {
        service: Service::CallAlert,
        by: 77,
        outcome: Outcome::Done,
    };
    assert_eq!(
        rig.report(&answered),
        [frame(0x28, 2, 0, &addressed(1, 77, ""))]
    );
    assert!(rig.wait_ms(60_000).is_empty());
}

#[test]
fn a_repeater_that_does_not_wake_fails_calls_and_texts() {
    let mut rig = Rig::new();
    rig.accept(0x22, &with(&digital(), 4, &406_025_000u32.to_le_bytes()));
    rig.accept(0x26, &[1]);
    assert_eq!(rig.run_ms(9000), [event(6)]);
    rig.accept(0x2C, &addressed(1, 77, "Hi"));
    assert_eq!(rig.run_ms(9000), [event(6), event(9)]);
}

#[test]
fn the_time_out_ends_a_call_and_the_next_press_starts_another() {
    let mut rig = Rig::new();
    rig.accept(0x3B, &[2]);
    for _ in 0..2 {
        rig.accept(0x26, &[1]);
        assert_eq!(rig.run_ms(3000), [event(3), event(4)]);
    }
}
