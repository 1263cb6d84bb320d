//! Radios through a repeater.

use c6k_dmr::{Burst, Csbk, Kind, SILENCE, Slot};
use c6k_radio::{Channel, Contact, Digital, Event, Outcome, Refusal, Route, Service};
use c6k_regmap::Personality;
use c6k_tests::radios::{Air, Member, Wire, through_repeater};

use crate::radio::services::ask;
use crate::radio::support::*;

fn users<const COUNT: usize>(air: &mut Air, ids: [u32; COUNT], slot: Slot) -> [Member; COUNT] {
    ids.map(|id| air.radio(through_repeater(id, slot)))
}

fn wake_ups(radio: &Member) -> usize {
    let wake_up = Csbk::wake_up(0xFF_FFFF, radio.get().settings().id);
    let is_one = |burst: &&Burst| burst.payload() == wake_up.0;
    radio.record().sent.iter().filter(is_one).count()
}

#[test]
fn it_is_woken_hangs_and_sleeps() {
    for slot in [Slot::One, Slot::Two] {
        let mut air = Air::software();
        let repeater = air.repeater(3000, 5000);
        let [caller, listener] = users(&mut air, [1, 2], slot);
        let [other_slot] = users(&mut air, [3], slot.other());
        air.run_ms(500);
        assert_eq!(repeater.record().carrier_us, []);
        let voice = say(&caller, 12);
        assert_whole_call(&hear_call(&mut air, &listener), 1, &voice);
        air.run_until(6000, || repeater.get().is_asleep());
        let last_inbound_us = caller.record().carrier_us.last().unwrap().end;
        assert!((5000..5200).contains(&(air.now_ms() - last_inbound_us / 1000)));
        let kinds = kinds_sent(&repeater);
        let terminators = kinds.iter().filter(|&&kind| kind == Kind::Terminator);
        assert_eq!(terminators.count(), 3000 / 60);
        assert_eq!((caller.events(), wake_ups(&caller)), (TALKED.to_vec(), 1));
        assert_eq!(other_slot.events(), []);
        settle(&mut air, &[&caller, &listener]);

        let voice = say(&listener, 6);
        assert_whole_call(&hear_call(&mut air, &caller), 2, &voice);
        assert_eq!(wake_ups(&listener), 1);
    }
}

#[test]
fn a_call_that_begins_as_it_goes_to_sleep_arrives_whole() {
    for delay_ms in (600..1500).step_by(30) {
        let mut air = Air::software();
        air.repeater(300, 1500);
        let [caller, listener] = users(&mut air, [1, 2], Slot::One);
        say(&caller, 6);
        hear_call(&mut air, &listener);
        air.run_ms(delay_ms);
        let voice = say(&caller, 12);
        assert_whole_call(&hear_call(&mut air, &listener), 1, &voice);
        assert_eq!(caller.events(), [TALKED, TALKED].concat());
    }
}

#[test]
fn two_wake_ups_with_no_answer_end_the_attempt() {
    let mut air = Air::software();
    let repeater = air.repeater(3000, 5000);
    let channel = Channel::Digital(Digital::new(Route::Repeater, 2, Slot::One));
    let radio = air.radio(with(through_repeater(1, Slot::One), |radio| {
        radio.channel = channel
    }));
    say(&radio, 6);
    air.run_ms(1500);
    assert_eq!(radio.events(), [Event::TalkRefused(Refusal::NoRepeater)]);
    assert_eq!(
        (kinds_sent(&radio), wake_ups(&radio)),
        (vec![Kind::Csbk; 2], 2)
    );
    let outcome = ask(&mut air, &radio, Service::CallAlert, 2);
    assert_eq!(outcome, Outcome::NotSent(Refusal::NoRepeater));
    assert_eq!(repeater.record().sent, []);
}

#[test]
fn the_hang_time_is_kept_for_those_in_the_call() {
    let mut air = Air::software();
    air.repeater(3000, 5000);
    let [caller, listener, outsider] = users(&mut air, [1, 2, 3], Slot::Two);
    change(&outsider, |radio| {
        (radio.contact, radio.groups) = (Contact::Group(5), vec![5])
    });
    say(&caller, 6);
    hear_call(&mut air, &listener);
    say(&outsider, 6);
    air.run_ms(1000);
    assert_eq!(
        outsider.events(),
        [Event::TalkRefused(Refusal::ChannelBusy)]
    );
    let voice = say(&listener, 6);
    assert_whole_call(&hear_call(&mut air, &caller), 2, &voice);
    air.run_ms(3100);
    say(&outsider, 6);
    air.run_ms(1000);
    assert_eq!(outsider.events(), TALKED);
    assert_eq!([&listener, &outsider].map(wake_ups), [0, 0]);
}

#[test]
fn one_slot_carries_a_private_call_while_the_other_carries_texts_and_requests() {
    let mut air = Air::software();
    air.repeater(3000, 5000);
    let [caller, listener] = users(&mut air, [1, 2], Slot::One);
    let [a, b] = users(&mut air, [3, 4], Slot::Two);
    for radio in [&caller, &listener] {
        change(radio, |radio| {
            (radio.privacy_key, radio.alias) = (Some([7; 8]), Some("Ян".into()))
        });
    }
    let voice = say(&caller, 90);
    pass_text(&mut air, &a, &b);
    pass_text(&mut air, &b, &a);
    assert_eq!(ask(&mut air, &a, Service::RadioCheck, 4), Outcome::Done);
    let events = hear_call(&mut air, &listener);
    assert_whole_call(&events, 1, &voice);
    assert!(events.contains(&Event::Alias("Ян".into())));
}

#[test]
fn it_fills_a_gap_with_silence_and_ends_a_call_whose_terminator_was_lost() {
    let mut air = Air::software();
    let repeater = air.repeater(3000, 5000);
    let [caller, listener] = users(&mut air, [1, 2], Slot::One);
    repeater.lose(|heard| matches!(heard.burst.kind(), Kind::VoiceC | Kind::Terminator));
    let mut voice = say(&caller, 12);
    (voice[2], voice[8]) = (SILENCE, SILENCE);
    voice.resize(24, SILENCE);
    assert_whole_call(&hear_call(&mut air, &listener), 1, &voice);
}

#[test]
fn a_call_and_a_text_pass_through_it_on_boards() {
    let mut air = Air::boards(Personality::C6000);
    let repeater = air.repeater(300, 900);
    let [caller] = users(&mut air, [1], Slot::Two);
    air.fit(Personality::C5000, Wire::Pins);
    let [listener] = users(&mut air, [2], Slot::Two);
    let voice = say(&caller, 6);
    assert_whole_call(&hear_call(&mut air, &listener), 1, &voice);
    assert_eq!(caller.events(), TALKED);
    pass_text(&mut air, &listener, &caller);
    assert_eq!([&caller, &listener].map(wake_ups), [1, 0]);
    air.run_until(1000, || repeater.get().is_asleep());
    air.run_ms(60);
    let record = repeater.record();
    assert_eq!((record.carrier_us.len(), record.late_bursts), (1, 0));
    assert!(record.carrier_us[0].end < (air.now_ms() - 45) * 1000);
}

/// Slot 1 is the wake-up's, whose timing the repeater must forget: the request comes 0.8 ms later.
#[test]
fn an_hr_c5000_repeats_on_boards() {
    let mut air = Air::boards(Personality::C5000);
    air.repeater(300, 900);
    let [asker, _] = users(&mut air, [1, 2], Slot::One);
    assert_eq!(ask(&mut air, &asker, Service::RadioCheck, 2), Outcome::Done);
    assert_eq!(asker.record().sent.len(), 2);
}
