//! Steps that many tests take.

use c6k_dmr::{Kind, Voice};
use c6k_radio::data::{self, Content, Options, TextFormat};
use c6k_radio::{Access, Call, Contact, Event, Settings};
use c6k_tests::firmware::speech;
use c6k_tests::radios::{Air, Member};

pub const TALKED: [Event; 2] = [Event::TalkStarted, Event::TalkEnded { timed_out: false }];

pub fn with(mut settings: Settings, change: impl FnOnce(&mut Settings)) -> Settings {
    change(&mut settings);
    settings
}

/// It saves a board the time for which a polite radio first listens.
pub fn impolite(settings: Settings) -> Settings {
    with(settings, |settings| settings.access = Access::Impolite)
}

pub fn change(radio: &Member, change: impl FnOnce(&mut Settings)) {
    let settings = with(radio.get().settings().clone(), change);
    radio.get().configure(settings).unwrap();
}

/// Queues a whole call to the contact, and gives its voice.
pub fn say(radio: &Member, bursts: usize) -> Vec<Voice> {
    let mut radio = radio.get();
    let voice = speech(bursts, radio.settings().id.into());
    radio.press();
    voice.iter().for_each(|voice| radio.speak(voice).unwrap());
    radio.release();
    voice
}

#[track_caller]
pub fn settle(air: &mut Air, radios: &[&Member]) {
    air.run_until(30_000, || radios.iter().all(|radio| radio.get().is_idle()));
}

/// Takes the radio's events up to the first that is `last`.
#[track_caller]
pub fn events_until(air: &mut Air, radio: &Member, last: fn(&Event) -> bool) -> Vec<Event> {
    let mut events = Vec::new();
    air.run_until(10_000, || {
        events.extend(radio.events());
        events.iter().any(last)
    });
    events
}

#[track_caller]
pub fn hear_call(air: &mut Air, radio: &Member) -> Vec<Event> {
    events_until(air, radio, |event| matches!(event, Event::CallEnded { .. }))
}

pub fn voice_in(events: &[Event]) -> Vec<Voice> {
    let voice = |event: &Event| match event {
        Event::Voice(voice) => Some(*voice),
        _ => None,
    };
    events.iter().filter_map(voice).collect()
}

/// The one call among the events, and whether it was lost.
#[track_caller]
pub fn call_in(events: &[Event]) -> (Call, bool) {
    let edges = |event: &&Event| matches!(event, Event::CallStarted(_) | Event::CallEnded { .. });
    match events.iter().filter(edges).collect::<Vec<_>>()[..] {
        [Event::CallStarted(first), Event::CallEnded { call, lost }] if first == call => {
            (*call, *lost)
        }
        ref others => panic!("not one call: {others:?}"),
    }
}

#[track_caller]
pub fn assert_whole_call(events: &[Event], from: u32, voice: &[Voice]) {
    let (call, lost) = call_in(events);
    assert_eq!((call.from, call.late, lost), (from, false, false));
    assert_eq!(voice_in(events), voice);
}

pub fn kinds_sent<S>(station: &Member<S>) -> Vec<Kind> {
    station
        .record()
        .sent
        .iter()
        .map(|burst| burst.kind())
        .collect()
}

pub fn text() -> Content {
    Content::Text {
        format: TextFormat::Motorola,
        text: "Привет".into(),
    }
}

/// Sends a confirmed text, which must arrive once and be acknowledged.
#[track_caller]
pub fn pass_text(air: &mut Air, from: &Member, to: &Member) {
    let address = Contact::Private(to.get().settings().id);
    let ticket = from
        .get()
        .send(address, text(), Options::CONFIRMED)
        .unwrap();
    let fate = events_until(air, from, |event| matches!(event, Event::Data(_)));
    assert_eq!(fate, [Event::Data(data::Event::Delivered(ticket))]);
    match &to.events()[..] {
        [Event::Data(data::Event::Received(message))] => assert_eq!(message.content, text()),
        others => panic!("not one text: {others:?}"),
    }
}
