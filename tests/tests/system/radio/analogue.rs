//! FM channels, and those that listen for both.

use c6k_driver::Subtone;
use c6k_radio::data::Options;
use c6k_radio::{
    Access, Analogue, Channel, Contact, Digital, Event, Mode, Outcome, Refusal, Service, Settings,
    Station,
};
use c6k_regmap::Personality;
use c6k_tests::fm::{NOMINAL, Sine, assert_level};
use c6k_tests::radios::{Air, MICROPHONE_HZ, Member, Wire, settings};

use crate::radio::services::ask;
use crate::radio::support::*;

const HEARD: [Event; 2] = [Event::AnalogueStarted, Event::AnalogueEnded];
const CTCSS: Option<Subtone> = Some(Subtone::Ctcss { decihertz: 885 });
const DCS: Option<Subtone> = Some(Subtone::Dcs {
    code: 0o023,
    inverted: false,
});

pub fn fm(id: u32, receive_tone: Option<Subtone>, send_tone: Option<Subtone>) -> Settings {
    let channel = Channel::Analogue(Analogue {
        receive_tone,
        send_tone,
        ..Analogue::default()
    });
    with(settings(id), |settings| settings.channel = channel)
}

fn mixed(id: u32) -> Settings {
    let channel = Channel::Mixed {
        digital: Digital::default(),
        analogue: Analogue::default(),
        prefers_analogue: false,
        reply_s: 2,
    };
    with(settings(id), |settings| settings.channel = channel)
}

/// Talks until the listener's squelch has been open for a while, and gives what it played last.
#[track_caller]
fn talk_fm(air: &mut Air, talker: &Member, listener: &Member) -> Vec<f64> {
    talker.get().press();
    let mut events = events_until(air, listener, |event| *event == HEARD[0]);
    air.run_ms(90);
    let speaker = listener.record().speaker;
    talker.get().release();
    events.extend(events_until(air, listener, |event| *event == HEARD[1]));
    assert_eq!((events, talker.events()), (HEARD.to_vec(), TALKED.to_vec()));
    speaker
        .iter()
        .rev()
        .take(400)
        .map(|&sample| sample.into())
        .collect()
}

#[track_caller]
fn assert_is_the_microphone(played: &[f64]) {
    let sine = Sine::in_audio(played, MICROPHONE_HZ);
    assert_level(sine.amplitude, NOMINAL, 2.0);
    assert!(sine.sinad_db > 15.0, "{} dB", sine.sinad_db);
}

#[test]
fn ctcss_one_way_and_dcs_the_other_open_only_their_own_squelch_on_boards() {
    let mut air = Air::boards(Personality::C6000);
    let a = air.radio(fm(1, DCS, CTCSS));
    let other = air.radio(fm(3, Some(Subtone::Ctcss { decihertz: 915 }), None));
    air.fit(Personality::C5000, Wire::Pins);
    let b = air.radio(fm(2, CTCSS, DCS));
    assert_is_the_microphone(&talk_fm(&mut air, &a, &b));
    assert_is_the_microphone(&talk_fm(&mut air, &b, &a));
    assert_eq!(other.events(), []);
    assert!(other.record().speaker.iter().all(|&sample| sample == 0));
}

#[test]
fn a_monitor_hears_any_tone_and_a_polite_radio_yields_by_its_rule() {
    for (access, tone, refused) in [
        (Access::Impolite, CTCSS, false),
        (Access::PoliteToOwn, CTCSS, true),
        (Access::PoliteToOwn, DCS, false),
        (Access::PoliteToAll, DCS, true),
    ] {
        let mut air = Air::software();
        let talker = air.radio(fm(1, None, CTCSS));
        let radio = air.radio(with(fm(2, tone, None), |radio| radio.access = access));
        talker.get().press();
        air.run_ms(500);
        assert_eq!(radio.events().len(), usize::from(tone == CTCSS));
        radio.get().press();
        air.run_ms(500);
        radio.get().release();
        let refusal = Event::TalkRefused(Refusal::ChannelBusy);
        assert_eq!(radio.events().contains(&refusal), refused);
        assert_eq!(radio.record().carrier_us.is_empty(), refused);

        let monitor = air.radio(with(fm(3, tone, None), |radio| radio.monitor = true));
        air.run_ms(200);
        assert_eq!(monitor.events(), [Event::AnalogueStarted]);
    }
}

#[test]
fn fm_times_out_and_carries_no_requests() {
    let mut air = Air::software();
    let radio = air.radio(with(fm(1, None, None), |radio| radio.time_out_s = 3));
    radio.get().press();
    air.run_ms(5000);
    assert_eq!(
        radio.events(),
        [Event::TalkStarted, Event::TalkEnded { timed_out: true }]
    );
    let carrier = radio.record().carrier_us;
    assert_eq!(
        (carrier.len(), carrier[0].end - carrier[0].start),
        (1, 3_000_000)
    );
    let outcome = ask(&mut air, &radio, Service::RadioCheck, 2);
    assert_eq!(outcome, Outcome::NotSent(Refusal::NotDigital));
}

#[test]
fn a_mixed_channel_replies_in_kind_and_then_goes_back_to_its_preference() {
    let mut air = Air::software();
    let (both, analogue) = (air.radio(mixed(1)), air.radio(fm(2, None, None)));
    let digital = air.radio(settings(3));
    talk_fm(&mut air, &analogue, &both);
    talk_fm(&mut air, &both, &analogue);
    air.run_ms(2000);
    let voice = say(&both, 6);
    assert_whole_call(&hear_call(&mut air, &digital), 1, &voice);
    assert_eq!(
        (both.events(), analogue.events()),
        (TALKED.to_vec(), vec![])
    );
    pass_text(&mut air, &digital, &both);
}

/// A change of mode would cost a board the first half of a burst.
#[test]
fn a_mixed_channel_keeps_its_mode_through_a_text_that_follows_its_own() {
    let mut air = Air::software();
    let (both, other) = (air.radio(mixed(1)), air.radio(impolite(settings(2))));
    pass_text(&mut air, &both, &other);
    settle(&mut air, &[&both, &other]);
    let to = Contact::Private(1);
    other.get().send(to, text(), Options::UNCONFIRMED).unwrap();
    while !(other.get().is_idle() && both.get().is_idle()) {
        air.run_ms(30);
        assert!(matches!(both.get().set_up().mode, Mode::Mixed(_)));
    }
    assert!(matches!(both.events()[..], [Event::Data(_)]));
}

#[test]
fn a_mixed_channel_hears_and_answers_both_on_boards() {
    let mut air = Air::boards(Personality::C6000);
    let (both, other) = (air.radio(mixed(1)), air.radio(impolite(fm(2, None, None))));
    assert_is_the_microphone(&talk_fm(&mut air, &other, &both));
    assert_is_the_microphone(&talk_fm(&mut air, &both, &other));
    change(&other, |radio| {
        radio.channel = Channel::Digital(Digital::default())
    });
    for (caller, listener, id) in [(&other, &both, 2), (&both, &other, 1)] {
        let voice = say(caller, 6);
        let events = hear_call(&mut air, listener);
        assert_whole_call(&events, id, &voice);
        assert_eq!((events.len(), caller.events()), (8, TALKED.to_vec()));
    }
    assert_eq!(ask(&mut air, &other, Service::RadioCheck, 1), Outcome::Done);
}
