//! Who hears a call, and what comes with it.

use c6k_dmr::{FullLc, Kind, Position, SILENCE, Slot, voice_call};
use c6k_radio::data::Options;
use c6k_radio::{ALL_CALLS, Channel, Contact, Digital, Event, Route, Settings};
use c6k_regmap::Personality;
use c6k_tests::radios::{Air, settings};

use crate::radio::support::*;

const EVERYONE: Contact = Contact::All(16_777_215);

fn programmed(id: u32, contact: Contact, groups: &[u32]) -> Settings {
    with(settings(id), |settings| {
        (settings.contact, settings.groups) = (contact, groups.to_vec())
    })
}

/// Whether a call arrives whole, and a text with it. If not, nothing at all may.
fn reaches(caller: &Settings, listener: &Settings) -> bool {
    let mut air = Air::software();
    let (a, b) = (air.radio(caller.clone()), air.radio(listener.clone()));
    let voice = say(&a, 6);
    settle(&mut air, &[&a, &b]);
    assert_eq!(a.events(), TALKED);
    let events = b.events();
    if !events.is_empty() {
        assert_whole_call(&events, caller.id, &voice);
        assert_eq!(call_in(&events).0.to, caller.contact);
    }
    a.get()
        .send(caller.contact, text(), Options::UNCONFIRMED)
        .unwrap();
    settle(&mut air, &[&a, &b]);
    assert_eq!(
        b.events().len(),
        usize::from(!events.is_empty() && !listener.monitor)
    );
    !events.is_empty()
}

/// Section 2.05 of the module's manual: A's contact, B's contact and B's receive list.
fn examples() -> impl Iterator<Item = (Settings, Settings)> {
    use Contact::{Group, Private};
    let examples: [(_, _, &[u32]); 9] = [
        (Private(1), Private(8), &[]),
        (Private(1), Group(6), &[]),
        (Private(1), EVERYONE, &[]),
        (Group(1), Private(8), &[1]),
        (Group(1), Group(6), &[1]),
        (Group(1), EVERYONE, &[1]),
        (EVERYONE, Private(8), &[]),
        (EVERYONE, Group(6), &[]),
        (EVERYONE, EVERYONE, &[]),
    ];
    (examples.into_iter()).map(|(a, b, groups)| (programmed(8, a, &[6]), programmed(1, b, groups)))
}

#[test]
fn the_manuals_nine_pairs_hear_each_other() {
    for (a, b) in examples() {
        assert!(reaches(&a, &b) && reaches(&b, &a), "{a:?} {b:?}");
    }
}

#[test]
fn with_another_address_or_list_only_the_all_calls_get_through() {
    for (a, b) in examples() {
        for (caller, listener) in [(&a, &b), (&b, &a)] {
            // The address called is there, but as the wrong kind and as the contact.
            let wrong = match caller.contact {
                Contact::Private(id) => programmed(77, caller.contact, &[id]),
                Contact::Group(group) => programmed(group, caller.contact, &[2, 3]),
                Contact::All(_) => programmed(77, listener.contact, &[]),
            };
            assert_eq!(
                reaches(caller, &wrong),
                caller.contact == EVERYONE,
                "{caller:?}"
            );
        }
    }
}

#[test]
fn another_colour_code_or_frequency_stops_all_nine() {
    for (a, b) in examples() {
        let channel = Channel::Digital(Digital::new(Route::Direct, 2, Slot::One));
        assert!(!reaches(&a, &with(b.clone(), |b| b.channel = channel)));
        assert!(!reaches(&a, &with(b, |b| b.tuning.receive_hz += 12_500)));
    }
}

#[test]
fn all_32_groups_and_every_all_call_are_heard_and_a_monitor_hears_the_rest() {
    let listener = programmed(1, EVERYONE, &Vec::from_iter(101..=132));
    let calling = |contact| programmed(8, contact, &[]);
    for group in 100..=133 {
        let heard = reaches(&calling(Contact::Group(group)), &listener);
        assert_eq!(heard, listener.groups.contains(&group));
    }
    assert!(
        ALL_CALLS
            .into_iter()
            .all(|all| reaches(&calling(Contact::All(all)), &listener))
    );
    let monitor = with(listener, |listener| listener.monitor = true);
    assert!(reaches(&calling(Contact::Private(5)), &monitor));
}

#[test]
fn a_call_is_filled_up_with_silence_and_has_a_second_header() {
    let mut air = Air::software();
    let caller = air.radio(settings(8));
    let mut voice = say(&caller, 8);
    settle(&mut air, &[&caller]);
    voice.resize(12, SILENCE);
    let expected: Vec<_> = voice_call(FullLc::group_call(1, 8), 1, &voice).collect();
    let sent = caller.record().sent;
    assert_eq!((sent[0], &sent[1..]), (expected[0], &expected[..]));
}

#[test]
fn calls_that_wait_keep_their_own_contacts_and_voice() {
    let mut air = Air::software();
    let [caller, first, second] = [8, 1, 2].map(|id| air.radio(settings(id)));
    for id in [1, 2] {
        let mut radio = caller.get();
        radio.press_for(Contact::Private(id)).unwrap();
        (0..6).for_each(|_| radio.speak(&[id as u8; 27]).unwrap());
        radio.release();
    }
    settle(&mut air, &[&caller, &first, &second]);
    assert_eq!(caller.events(), [TALKED, TALKED].concat());
    assert_whole_call(&first.events(), 8, &[[1; 27]; 6]);
    assert_whole_call(&second.events(), 8, &[[2; 27]; 6]);
}

fn join_late(mut air: Air) {
    let caller = air.radio(impolite(with(settings(8), |caller| {
        caller.alias = Some("Ян".into())
    })));
    let voice = say(&caller, 24);
    air.run_ms(300);
    let listener = air.radio(settings(1));
    let events = hear_call(&mut air, &listener);
    let (call, lost) = call_in(&events);
    assert_eq!((call.from, call.late, lost), (8, true, false));
    // The second superframe has the alias, and the third names the call with its burst E.
    assert_eq!(voice_in(&events), voice[16..]);
    assert!(events.contains(&Event::Alias("Ян".into())));
}

#[test]
fn a_call_is_joined_late() {
    join_late(Air::software());
}

#[test]
fn a_call_is_joined_late_on_boards() {
    join_late(Air::boards(Personality::C6000));
}

#[test]
fn the_longest_alias_comes_once_without_its_control_characters_and_so_does_the_position() {
    let position = Position {
        latitude: -33.8568,
        longitude: 151.2153,
        error: 2,
    };
    let mut air = Air::software();
    let caller = air.radio(with(settings(8), |caller| {
        (caller.alias, caller.position) = (Some("VK2ABC \x1b[2J Сергей xy".into()), Some(position));
    }));
    assert_eq!(caller.get().settings().alias.as_ref().unwrap().len(), 27);
    let listener = air.radio(settings(1));
    let voice = say(&caller, 6 * 18);
    let mut events = hear_call(&mut air, &listener);
    assert_whole_call(&events, 8, &voice);
    events.retain(|event| matches!(event, Event::Alias(_) | Event::Position(_)));
    let [Event::Alias(alias), Event::Position(heard)] = &events[..] else {
        panic!("{events:?}");
    };
    assert_eq!(alias, "VK2ABC \u{FFFD}[2J Сергей xy");
    assert!((heard.latitude - position.latitude).abs() < 1e-5);
    assert!((heard.longitude - position.longitude).abs() < 1e-5);
}

#[test]
fn a_call_with_no_terminator_is_lost_after_two_superframes() {
    let mut air = Air::software();
    let [caller, listener] = [8, 1].map(|id| air.radio(settings(id)));
    listener.lose(|heard| heard.burst.kind() == Kind::Terminator);
    say(&caller, 6);
    settle(&mut air, &[&caller]);
    let ended_ms = air.now_ms();
    assert!(call_in(&hear_call(&mut air, &listener)).1);
    assert!((600..=750).contains(&(air.now_ms() - ended_ms)));
}

#[test]
fn the_time_out_timer_ends_a_call_properly_within_its_limit() {
    let mut air = Air::software();
    let caller = air.radio(with(settings(8), |caller| caller.time_out_s = 3));
    let listener = air.radio(settings(1));
    caller.get().press();
    assert!(!call_in(&hear_call(&mut air, &listener)).1);
    air.run_ms(2000);
    assert_eq!(
        caller.events(),
        [Event::TalkStarted, Event::TalkEnded { timed_out: true }]
    );
    assert!((2640..=3000).contains(&(60 * caller.record().sent.len())));
}

#[test]
fn a_change_of_channel_ends_the_call_on_the_old_one() {
    let mut air = Air::software();
    let [caller, stays] = [8, 1].map(|id| air.radio(settings(id)));
    let retune = |radio: &mut Settings| (radio.tuning.receive_hz, radio.tuning.send_hz) = (1, 1);
    let waits = air.radio(with(settings(2), retune));
    caller.get().press();
    air.run_ms(800);
    change(&caller, retune);
    assert!(!call_in(&hear_call(&mut air, &stays)).1);
    let voice = say(&caller, 6);
    assert_whole_call(&hear_call(&mut air, &waits), 8, &voice);
    assert_eq!(stays.events(), []);
}

fn in_slot(id: u32, slot: Slot) -> Settings {
    let channel = Channel::Digital(Digital::new(Route::TwoSlotDirect, 7, slot));
    with(settings(id), |settings| settings.channel = channel)
}

fn share_a_frequency(mut air: Air) {
    let first = air.radio(impolite(in_slot(11, Slot::One)));
    let first_listener = air.radio(in_slot(12, Slot::One));
    let [second, second_listener] = [21, 22].map(|id| air.radio(in_slot(id, Slot::Two)));
    let voices = [say(&first, 12), say(&second, 6)];
    assert_whole_call(&hear_call(&mut air, &first_listener), 11, &voices[0]);
    assert_whole_call(&hear_call(&mut air, &second_listener), 21, &voices[1]);
    let [one, two] = [first, second].map(|caller| caller.record().carrier_us);
    assert!(
        two[0].start < one.last().unwrap().start,
        "they did not overlap"
    );
}

#[test]
fn two_direct_calls_share_a_frequency() {
    share_a_frequency(Air::software());
}

#[test]
fn two_direct_calls_share_a_frequency_on_boards() {
    share_a_frequency(Air::boards(Personality::C6000));
}

#[test]
fn a_text_is_confirmed_in_either_direct_slot() {
    for slot in [Slot::One, Slot::Two] {
        let mut air = Air::software();
        let [a, b] = [1, 2].map(|id| air.radio(in_slot(id, slot)));
        pass_text(&mut air, &a, &b);
        pass_text(&mut air, &b, &a);
    }
}
