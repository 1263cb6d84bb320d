//! Radio check, call alert, remote monitor, disable and enable.

use c6k_dmr::{Burst, Csbk, Source};
use c6k_radio::data::Options;
use c6k_radio::{Beat, Contact, Event, Heard, Outcome, Radio, Refusal, Service, Station};
use c6k_tests::radios::{Air, Member, settings};

use crate::radio::support::*;

/// Radio 1, and radio 2, which obeys it.
fn pair(air: &mut Air) -> [Member; 2] {
    [1, 2].map(|id| {
        air.radio(impolite(with(settings(id), |radio| {
            radio.remote_control = id == 2
        })))
    })
}

#[track_caller]
pub fn ask(air: &mut Air, asker: &Member, service: Service, id: u32) -> Outcome {
    asker.get().ask(service, id).unwrap();
    match events_until(air, asker, |event| matches!(event, Event::Answered { .. }))[..] {
        [
            Event::Answered {
                service: answered,
                by,
                outcome,
            },
        ] if (answered, by) == (service, id) => outcome,
        ref others => panic!("{others:?}"),
    }
}

#[test]
fn each_request_and_its_answer_have_the_bytes_that_other_radios_use() {
    for (service, request, answer) in [
        (
            Service::RadioCheck,
            "a4100000000001000002",
            "a4100080000001000002",
        ),
        (
            Service::Disable,
            "a410007f000001000002",
            "a41000ff000001000002",
        ),
        (
            Service::Enable,
            "a410007e000001000002",
            "a41000fe000001000002",
        ),
        (
            Service::CallAlert,
            "9f100000000002000001",
            "a0109f00000001000002",
        ),
    ] {
        let mut air = Air::software();
        let [asker, asked] = pair(&mut air);
        let bystander = air.radio(settings(3));
        assert_eq!(ask(&mut air, &asker, service, 2), Outcome::Done);
        assert_eq!(asked.events(), [Event::Asked { service, by: 1 }]);
        for (radio, bytes) in [(asker, request), (asked, answer)] {
            let sent = radio.record().sent;
            assert_eq!(
                Vec::from_iter(sent.iter().map(|burst| hex::encode(burst.payload()))),
                [bytes]
            );
        }
        assert_eq!(
            (bystander.events(), bystander.record().sent),
            (vec![], vec![])
        );
    }
}

#[test]
fn a_request_is_made_three_times() {
    let mut air = Air::software();
    let [asker, _] = pair(&mut air);
    assert_eq!(
        ask(&mut air, &asker, Service::RadioCheck, 5),
        Outcome::NoAnswer
    );
    assert_eq!(asker.record().sent.len(), 3);
    let mut answers = 0..;
    asker.lose(move |_| answers.next() < Some(2));
    assert_eq!(ask(&mut air, &asker, Service::RadioCheck, 2), Outcome::Done);
    assert_eq!(asker.record().sent.len(), 6);
}

#[test]
fn a_monitored_radio_calls_back_for_ten_seconds() {
    let mut air = Air::software();
    let [asker, asked] = pair(&mut air);
    assert_eq!(
        ask(&mut air, &asker, Service::RemoteMonitor, 2),
        Outcome::Done
    );
    settle(&mut air, &[&asker, &asked]);
    let (call, lost) = call_in(&asker.events());
    assert_eq!(
        (call.from, call.to, call.late, lost),
        (2, Contact::Private(1), false, false)
    );
    assert!((9_600..=10_100).contains(&(60 * asked.record().sent.len())));
    assert_eq!(asked.events()[1..], TALKED);
}

#[test]
fn a_disabled_radio_neither_sends_nor_hears_until_it_is_enabled() {
    let mut air = Air::software();
    let [asker, asked] = pair(&mut air);
    assert_eq!(ask(&mut air, &asker, Service::Disable, 2), Outcome::Done);
    assert!(asked.get().is_disabled());
    asked.events();
    say(&asker, 6);
    asker
        .get()
        .send(Contact::Private(2), text(), Options::UNCONFIRMED)
        .unwrap();
    say(&asked, 6);
    settle(&mut air, &[&asker, &asked]);
    assert_eq!(asked.events(), [Event::TalkRefused(Refusal::Disabled)]);
    asker.events();
    for (service, outcome) in [
        (Service::CallAlert, Outcome::Denied),
        (Service::RemoteMonitor, Outcome::Denied),
        (Service::RadioCheck, Outcome::Done),
        (Service::Enable, Outcome::Done),
    ] {
        assert_eq!(ask(&mut air, &asker, service, 2), outcome);
    }
    let voice = say(&asked, 6);
    assert_whole_call(&hear_call(&mut air, &asker), 2, &voice);
}

#[test]
fn remote_control_is_denied_by_default() {
    let mut air = Air::software();
    let [asked, asker] = pair(&mut air);
    for service in [Service::Disable, Service::RemoteMonitor] {
        assert_eq!(ask(&mut air, &asker, service, 1), Outcome::Denied);
    }
    air.run_ms(1000);
    assert_eq!((asked.events(), asked.get().is_disabled()), (vec![], false));
}

#[test]
fn a_private_call_request_is_granted_and_an_unknown_csbk_refused() {
    let request = Csbk::call_request(2, 1, 0);
    let mut unknown = request;
    unknown.0[0] = 0x80 | 0x2A;
    for (csbk, answer) in [
        (request, Some(Csbk::call_answer(1, 2, 0, true))),
        (Csbk::call_request(3, 1, 0), None),
        (unknown, Some(Csbk::refusal(1, 2, 0x2A))),
        (Csbk::refusal(1, 2, 0x2A), None),
    ] {
        let mut radio = Radio::new(settings(2)).unwrap();
        radio.step(0, Beat::Slot);
        radio.hear(&Heard {
            burst: Burst::csbk(csbk),
            ok: true,
            source: Source::Ms,
            slot: None,
            other_slot_busy: false,
        });
        let sent = (1..20).find_map(|slot| radio.step(slot * 30_000, Beat::Slot).send);
        assert_eq!(sent, answer.map(|answer| (Burst::csbk(answer), Source::Ms)));
    }
}
