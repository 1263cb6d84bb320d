//! Calls through a repeater: waking it, its slots, its busy flag and its hang time.

use std::thread;

use c6k_dmr::{Burst, Cach, Csbk, FullLc, Kind, ShortLc, Slot, Source, voice_call};
use c6k_driver::{Call, Ending, Event, Personality, Route, Subscriber};
use c6k_regmap::{field, reg};
use c6k_sim::air::{Channel, Noise, Radio, Station, Transmission, share_air};
use c6k_tests::firmware::{FIRST_CENTRE_US, SLOT_US, downlink, hearing, repeat, speech};

use crate::layer_3::rig::*;

fn in_slot(slot: Slot, address: u32) -> Subscriber<'static> {
    Subscriber {
        route: Route::Repeater(slot),
        ..subscriber(address)
    }
}

/// A repeater that repeats this burst in slot 1, whose users it may flag as busy.
fn holding_slot_1(burst: Burst, busy: bool) -> Radio {
    let slot = |index: usize| {
        let slot = Slot::from_tc(index % 2 == 1);
        // With aligned timing, the flag for slot 1 comes in front of slot 2.
        let cach = Cach::carrying(ShortLc::NULL, index, slot, busy && slot == Slot::Two);
        (
            cach.encode(),
            [burst, Burst::idle()][index % 2].encode(Source::Bs),
        )
    };
    let slots: Vec<_> = (0..16).map(slot).collect();
    hearing(vec![Transmission::repeater(
        FIRST_CENTRE_US as f64 / 1e6,
        &slots,
    )])
}

/// The slot of the repeater during which a request's header goes out, unless it is refused.
fn slot_granted(mut radio: Terminal, call: Call) -> Option<Slot> {
    radio.run_until(4 * SLOT_US);
    radio.press(call, &[]);
    radio.expect(|event| matches!(event, Event::Refused | Event::VoiceStarted));
    radio.run_until(radio.mcu.now_us() + SLOT_US);
    let since_first_us = radio.mcu.sent().first()?.centre_us - FIRST_CENTRE_US;
    assert!(since_first_us % SLOT_US < 1000, "{since_first_us}");
    Some(Slot::from_tc(since_first_us / SLOT_US % 2 == 1))
}

#[test]
fn a_call_wakes_a_third_board_and_goes_through_it() {
    let mobile =
        |seed| Station::new(Channel::Uplink, Channel::Downlink).with_noise(Noise::new(20.0, seed));
    let [first, second, third] = share_air([
        mobile(1),
        mobile(2),
        Station::new(Channel::Downlink, Channel::Uplink),
    ]);
    let (voice, lc) = (speech(6, 1), FullLc::group_call(GROUP, CALLER));
    thread::scope(|scope| {
        scope.spawn(|| repeat(third, 34 * SLOT_US));
        scope.spawn(|| {
            let mut caller = Terminal::new(Personality::C6000, first, in_slot(Slot::Two, CALLER));
            caller.call(Call::group(GROUP), &voice);
            caller.run_until(caller.mcu.now_us() + 3 * SLOT_US);
            assert_eq!(caller.events, [Event::VoiceStarted, COMPLETE]);
            caller.assert_heard([]);
            let wake_up = Burst::csbk(Csbk::wake_up(0xFF_FFFF, CALLER));
            caller
                .mcu
                .assert_sent([wake_up].into_iter().chain(voice_call(lc, 1, &voice)));
        });
        let mut called = Terminal::new(Personality::C5000, second, in_slot(Slot::Two, CALLED));
        called.hear(Kind::Terminator);
        called.assert_heard(voice_call(lc, 1, &voice));
    });
}

#[test]
fn a_repeater_that_does_not_wake_times_out() {
    let outcomes = [Event::Ended(Ending::RepeaterAsleep), Event::Refused];
    for (chip, outcome) in [Personality::C6000, Personality::C5000]
        .into_iter()
        .zip(outcomes)
    {
        let mut caller = Terminal::new(chip, Radio::default(), in_slot(Slot::One, CALLER));
        caller.mcu.write_bytes(reg::BS_ADDRESS, &[0x56, 0x34, 0x12]);
        caller.mcu.write_bytes(reg::WAKE_UP_BYTES, &[0xAB, 0xCD]);
        caller.mcu.write(reg::WAKE_WAIT, 1);
        caller.call(Call::group(GROUP), &[]);
        assert_eq!(caller.events, [outcome]);
        let mut wake_up = Csbk::wake_up(0x12_3456, CALLER);
        wake_up.0[2..4].copy_from_slice(&[0xAB, 0xCD]);
        caller.mcu.assert_sent([Burst::csbk(wake_up); 2]);
    }
}

#[test]
fn only_the_call_in_the_radios_own_slot_is_taken() {
    let call = |source| {
        voice_call(
            FullLc::group_call(GROUP, source),
            1,
            &speech(6, source.into()),
        )
        .collect::<Vec<_>>()
    };
    let calls = [call(1), call(2)];
    for (chip, slot) in Personality::ALL.into_iter().zip([Slot::One, Slot::Two]) {
        let air = hearing(downlink(FIRST_CENTRE_US, &calls[0], &calls[1]));
        let mut radio = Terminal::new(chip, air, in_slot(slot, CALLED));
        radio.hear(Kind::Terminator);
        radio.assert_heard(calls[slot as usize].clone());
    }
}

#[test]
fn the_busy_flag_refuses_one_slot_and_offset_timing_sends_in_the_other() {
    for (slot, busy, aligned, granted) in [
        (Slot::One, true, 1, None),
        (Slot::Two, true, 1, Some(Slot::Two)),
        (Slot::One, false, 1, Some(Slot::One)),
        (Slot::One, false, 0, Some(Slot::Two)),
    ] {
        let mut radio = Terminal::new(
            Personality::C5000,
            holding_slot_1(Burst::idle(), busy),
            in_slot(slot, CALLED),
        );
        radio.mcu.chip.set(field::ALIGNED, aligned).unwrap();
        assert_eq!(
            slot_granted(radio, Call::group(GROUP)),
            granted,
            "{slot:?}, {busy}, {aligned}"
        );
    }
}

#[test]
fn hang_time_keeps_the_slot_for_a_reply_unless_the_call_was_a_broadcast() {
    let to_group = FullLc::group_call(GROUP, CALLER);
    for (last, call, granted) in [
        (to_group, Call::group(GROUP), true),
        (to_group, Call::group(GROUP + 1), false),
        (to_group.with_options(0x08), Call::group(GROUP), false),
        (
            FullLc::private_call(CALLED, CALLER),
            Call::private(CALLER),
            true,
        ),
    ] {
        let air = holding_slot_1(Burst::terminator(last), true);
        let radio = Terminal::new(Personality::C6000, air, in_slot(Slot::One, CALLED));
        assert_eq!(
            slot_granted(radio, call),
            granted.then_some(Slot::One),
            "{last:?}, {call:?}"
        );
    }
}
