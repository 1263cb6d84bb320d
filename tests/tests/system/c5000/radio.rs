//! `c6k_radio` on an HR_C5000, with one on an HR_C6000 at the other end.

use c6k_radio::data::{self, Content, Options};
use c6k_radio::{Contact, Event};
use c6k_regmap::Personality::{C5000, C6000};
use c6k_tests::firmware::speech;
use c6k_tests::radios::{Air, Member, Wire, settings};

const IDS: [u32; 2] = [5000, 6000];

fn radios() -> (Air, [Member; 2]) {
    let mut air = Air::boards(C5000);
    let c5000 = air.radio(settings(IDS[0]));
    air.fit(C6000, Wire::Pins);
    let c6000 = air.radio(settings(IDS[1]));
    air.run_ms(30);
    (air, [c5000, c6000])
}

#[test]
fn each_hears_the_other_s_call_whole() {
    let (mut air, radios) = radios();
    for (from, to) in [(0, 1), (1, 0)] {
        let voice = speech(6, from as u64);
        radios[from].get().press();
        for burst in &voice {
            radios[from].get().speak(burst).unwrap();
        }
        radios[from].get().release();
        air.run_until(2000, || radios.iter().all(|radio| radio.get().is_idle()));

        let events = radios[to].events();
        let [
            Event::CallStarted(call),
            heard @ ..,
            Event::CallEnded { lost: false, .. },
        ] = &events[..]
        else {
            panic!("{events:?}");
        };
        assert_eq!(
            (call.from, call.to, call.late),
            (IDS[from], Contact::Group(1), false)
        );
        assert_eq!(heard, Vec::from_iter(voice.into_iter().map(Event::Voice)));
        assert_eq!(
            radios[from].events(),
            [Event::TalkStarted, Event::TalkEnded { timed_out: false }]
        );
    }
}

#[test]
fn each_confirms_the_other_s_message() {
    let (mut air, radios) = radios();
    for (from, to) in [(0, 1), (1, 0)] {
        let content = Content::Raw {
            ports: [1, 2],
            data: speech(1, from as u64).concat(),
        };
        let contact = Contact::Private(IDS[to]);
        let ticket = radios[from]
            .get()
            .send(contact, content.clone(), Options::CONFIRMED)
            .unwrap();
        air.run_until(2000, || radios.iter().all(|radio| radio.get().is_idle()));

        let events = radios[to].events();
        let [Event::Data(data::Event::Received(message))] = &events[..] else {
            panic!("{events:?}");
        };
        assert_eq!(
            (message.addresses.source, &message.content),
            (IDS[from], &content)
        );
        assert_eq!(
            radios[from].events(),
            [Event::Data(data::Event::Delivered(ticket))]
        );
    }
}
