//! Voice privacy.

use c6k_dmr::{Kind, Voice};
use c6k_driver::KeyStream;
use c6k_radio::{Beat, Radio, Settings, Station};
use c6k_regmap::Personality;
use c6k_tests::radios::{Air, Wire, settings};

use crate::radio::support::*;

const KEY: [u8; 8] = *b"12345678";

fn keyed(id: u32, key: Option<[u8; 8]>) -> Settings {
    impolite(with(settings(id), |settings| settings.privacy_key = key))
}

#[test]
fn only_the_right_key_gives_voice_and_a_clear_call_needs_none() {
    let mut air = Air::software();
    let keys = [Some(KEY), Some(KEY), Some(*b"12345679"), None];
    let mut ids = 1..;
    let [caller, friend, stranger, clear] =
        keys.map(|key| air.radio(keyed(ids.next().unwrap(), key)));
    let voice = say(&caller, 30);
    assert_whole_call(&hear_call(&mut air, &friend), 1, &voice);
    for other in [&stranger, &clear] {
        let events = other.events();
        assert_whole_call(&events, 1, &[]);
        assert!(call_in(&events).0.privacy);
    }
    let voice = say(&clear, 6);
    assert_whole_call(&hear_call(&mut air, &friend), 4, &voice);
}

#[test]
fn a_listener_that_missed_the_start_finds_the_key_stream() {
    for missed in [&[Kind::PiHeader][..], &[Kind::PiHeader, Kind::VoiceHeader]] {
        let mut air = Air::software();
        let [caller, listener] = [1, 2].map(|id| air.radio(keyed(id, Some(KEY))));
        listener.lose(|heard| missed.contains(&heard.burst.kind()));
        let voice = say(&caller, 30);
        // The second superframe's embedded LC gives its number.
        assert_eq!(voice_in(&hear_call(&mut air, &listener)), voice[11..]);
    }
}

#[test]
fn no_key_stream_is_used_twice() {
    let mut streams: Vec<Voice> = Vec::new();
    for _ in 0..3 {
        let mut radio = Radio::new(keyed(1, Some(KEY))).unwrap();
        radio.press();
        for slot in 0..200 {
            let plan = radio.step(slot * 30_000, Beat::Slot);
            if let (Some(_), Some(KeyStream::Sending(stream))) = (plan.send, plan.key_stream) {
                assert!(!streams.contains(&stream));
                streams.push(stream);
            }
        }
    }
    assert_eq!(streams.len(), 3 * 97);
}

/// The HR_C6000 adds the stream itself and the HR_C5000's runner does, so each checks the other.
#[test]
fn the_two_chips_talk_in_private_and_pass_a_text_on_boards() {
    let mut air = Air::boards(Personality::C6000);
    let c6000 = air.radio(keyed(1, Some(KEY)));
    air.fit(Personality::C5000, Wire::Pins);
    let c5000 = air.radio(keyed(2, Some(KEY)));
    for (caller, listener, id) in [(&c6000, &c5000, 1), (&c5000, &c6000, 2)] {
        let voice = say(caller, 6);
        assert_whole_call(&hear_call(&mut air, listener), id, &voice);
        assert_eq!(caller.events(), TALKED);
    }
    pass_text(&mut air, &c6000, &c5000);
    assert_eq!(
        [c6000, c5000].map(|radio| radio.record().late_bursts),
        [0, 0]
    );
}
