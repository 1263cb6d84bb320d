//! Hosts on USB, hosts that are late, and hosts that die.

use c6k_radio::Event;
use c6k_regmap::Personality::C6000;
use c6k_tests::radios::{Air, Member, Record, Wire, settings};

use crate::radio::analogue::fm;
use crate::radio::support::*;

const CU: Wire = Wire::Cu { latency_us: 2000 };
const FT232H: Wire = Wire::Ft232h { latency_us: 2000 };
const KEY: Option<[u8; 8]> = Some([9; 8]);

/// Radios 1 and 2, which have started.
fn pair(wires: [Wire; 2], key: Option<[u8; 8]>) -> (Air, [Member; 2]) {
    let mut air = Air::boards(C6000);
    let radios = [(1, wires[0]), (2, wires[1])].map(|(id, wire)| {
        air.fit(C6000, wire);
        air.radio(impolite(with(settings(id), |radio| {
            radio.privacy_key = key
        })))
    });
    air.run_ms(90);
    (air, radios)
}

#[test]
fn both_usb_links_keep_up_at_2_ms_of_latency_and_a_slot_takes_three_round_trips_at_most() {
    let (mut air, [cu, ft232h]) = pair([CU, FT232H], KEY);
    for (caller, listener, id) in [(&cu, &ft232h, 1), (&ft232h, &cu, 2)] {
        let voice = say(caller, 6);
        assert_whole_call(&hear_call(&mut air, listener), id, &voice);
    }
    let record = cu.record();
    println!("round trips in each slot: {:?}", record.round_trips);
    assert!(
        record
            .round_trips
            .iter()
            .all(|trips| (1..=3).contains(trips))
    );
    assert_eq!((record.late_bursts, ft232h.record().late_bursts), (0, 0));
}

/// Stalls a host on USB once in each of a call's two slots, and checks that it has counted every
/// burst that was lost.
fn stall_twice(ms: u64, it_calls: bool, key: Option<[u8; 8]>) -> Record {
    let (mut air, [late, prompt]) = pair([CU, Wire::Pins], key);
    let (caller, listener) = if it_calls {
        (&late, &prompt)
    } else {
        (&prompt, &late)
    };
    let said = say(caller, 6);
    for wait_ms in [if key.is_some() { 240 } else { 180 }, 150] {
        air.run_ms(wait_ms);
        late.stall_ms(ms);
    }
    let events = hear_call(&mut air, listener);
    assert!(!call_in(&events).1);
    let heard = voice_in(&events);
    // The chip may take a sender's gap for a burst, but a listener must not be given one.
    assert!(it_calls || heard.iter().all(|voice| said.contains(voice)));
    let lost = said.iter().filter(|voice| !heard.contains(voice));
    let record = late.record();
    assert_eq!(record.late_bursts, lost.count() as u64);
    record
}

#[test]
fn a_late_sender_loses_one_burst_each_time_and_keeps_out_of_the_other_slot() {
    let record = stall_twice(62, true, KEY);
    assert_eq!(record.late_bursts, 2);
    let carrier = record.carrier_us;
    let in_frame_us = |time_us| (time_us - carrier[0].start + 1000) % 60_000;
    for span in &carrier {
        let (start_us, end_us) = (in_frame_us(span.start), in_frame_us(span.end));
        assert!(start_us < end_us && end_us < 38_000, "{carrier:?}");
    }
}

#[test]
fn a_late_listener_loses_one_burst_each_time_and_another_if_its_key_stream_is_late() {
    assert_eq!(stall_twice(40, false, None).late_bursts, 2);
    assert_eq!(stall_twice(40, false, KEY).late_bursts, 3);
}

#[test]
fn a_host_that_dies_leaves_the_transmitter_off_and_one_that_comes_back_goes_on() {
    for (settings, limit_ms) in [(settings(1), 65), (fm(1, None, None), 305)] {
        let mut air = Air::boards(C6000);
        let radio = air.radio(impolite(settings));
        radio.get().press();
        air.run_ms(180);
        radio.stall_ms(510);
        // It dies at the end of the step that is in progress.
        let latest_us = (air.now_ms() + 30 + limit_ms) * 1000;
        air.run_ms(510);
        let before = radio.record().carrier_us;
        assert!(before.last().unwrap().end < latest_us, "{before:?}");
        air.run_ms(150);
        assert!(radio.record().carrier_us.len() > before.len());
        assert_ne!(radio.record().late_bursts, 0);
        assert_eq!(radio.events(), [Event::TalkStarted]);
    }
}
