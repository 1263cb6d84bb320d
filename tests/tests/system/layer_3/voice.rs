//! Voice calls between two boards.

use c6k_dmr::layout;
use c6k_dmr::{Burst, Csbk, FullLc, Kind, Source, voice_call};
use c6k_driver::{Call, Ending, Event, Irq, Personality, Route, Subscriber};
use c6k_regmap::{field, reg};
use c6k_sim::air::Radio;
use c6k_tests::firmware::{SLOT_US, speech};

use crate::layer_3::rig::*;

/// Makes the call, and checks its bits on air and what a member of these groups is told of it.
fn exchange([sender, receiver]: [Personality; 2], call: Call, groups: &[u32], lc: FullLc) {
    let voice = speech(6, call.destination.into());
    let mut bursts: Vec<_> = voice_call(lc, 1, &voice).collect();
    if let Some(header) = call.privacy_header {
        bursts.insert(1, Burst::new(Kind::PiHeader, &header).unwrap());
    }
    on_one_air(
        |radio| {
            let mut caller = Terminal::new(sender, radio, subscriber(CALLER));
            caller.call(call, &voice);
            assert_eq!(caller.events, [Event::VoiceStarted, COMPLETE]);
            caller.mcu.assert_sent(bursts.clone());
            assert_eq!(caller.mcu.pulses(Irq::RfTx).len(), bursts.len());
        },
        |radio| {
            let mut called = Terminal::new(
                receiver,
                radio,
                Subscriber {
                    groups,
                    ..subscriber(CALLED)
                },
            );
            called.hear(Kind::Terminator);
            called.assert_heard(bursts.clone());
            assert_eq!(called.events, []);
        },
    );
}

#[test]
fn a_group_call_crosses_between_the_two_chips() {
    for chips in BOTH_WAYS {
        exchange(
            chips,
            Call::group(GROUP),
            &[GROUP],
            FullLc::group_call(GROUP, CALLER),
        );
    }
}

#[test]
fn a_private_call_carries_its_options_and_a_privacy_header() {
    let call = Call {
        emergency: true,
        priority: 2,
        privacy_header: Some(*b"ten secret"),
        ..Call::private(CALLED)
    };
    exchange(
        BOTH_WAYS[0],
        call,
        &[],
        FullLc::private_call(CALLED, CALLER).with_options(0xC2),
    );
}

#[test]
fn an_all_call_and_an_unaddressed_call_need_no_group_and_are_never_open() {
    for (chips, address) in BOTH_WAYS.into_iter().zip([0xFF_FFFF, 0xFF_FFE3]) {
        let call = Call {
            open_channel: true,
            ..Call::group(address)
        };
        exchange(chips, call, &[], FullLc::group_call(address, CALLER));
    }
}

#[test]
fn a_broadcast_reaches_everyone() {
    let call = Call {
        broadcast: true,
        ..Call::group(0xFF_FFF5)
    };
    exchange(
        BOTH_WAYS[1],
        call,
        &[],
        FullLc::group_call(0xFF_FFF5, CALLER).with_options(0x08),
    );
}

#[test]
fn an_open_channel_call_is_heard_by_a_radio_that_it_does_not_name() {
    let call = Call {
        open_channel: true,
        ..Call::private(77)
    };
    exchange(
        BOTH_WAYS[0],
        call,
        &[],
        FullLc::private_call(77, CALLER).with_options(0x04),
    );
}

#[test]
fn a_radio_that_comes_late_joins_at_the_embedded_lc_and_replies() {
    let (voice, lc) = (speech(12, 1), FullLc::group_call(GROUP, CALLER));
    on_one_air(
        |radio| {
            let mut caller = Terminal::new(Personality::C6000, radio, subscriber(CALLER));
            caller.call(Call::group(GROUP), &voice);
            assert_eq!(
                caller.hear(Kind::VoiceHeader),
                Burst::header(FullLc::private_call(CALLER, CALLED))
            );
        },
        |radio| {
            let mut late = Terminal::new(Personality::C5000, radio, subscriber(CALLED));
            late.mcu.write(reg::LOCAL_EMB, field::COLOUR_CODE.put(0, 2));
            late.run_until(8 * SLOT_US);
            late.mcu.write(reg::LOCAL_EMB, field::COLOUR_CODE.put(0, 1));
            late.hear(Kind::Terminator);
            assert_eq!(late.events, [Event::LateEntry(lc)]);
            late.assert_heard(voice_call(lc, 1, &voice).skip(6));
            late.press(Call::private(CALLER), &voice);
            late.expect(|event| event == Event::VoiceStarted);
            late.run_until(late.mcu.now_us() + SLOT_US);
        },
    );
}

#[test]
fn tier_1_sends_every_burst_twice_without_a_break_and_it_is_heard_once() {
    let (voice, lc) = (speech(6, 2), FullLc::group_call(GROUP, CALLER));
    let tier_1 = |address| Subscriber {
        route: Route::TierOne,
        ..subscriber(address)
    };
    on_one_air(
        |radio| {
            let mut caller = Terminal::new(Personality::C5000, radio, tier_1(CALLER));
            assert_eq!(caller.call(Call::group(GROUP), &voice), COMPLETE);
            caller
                .mcu
                .assert_sent(voice_call(lc, 1, &voice).flat_map(|burst| [burst; 2]));
            assert_eq!(caller.mcu.times_when(|pins| pins.rf_tx_en()).len(), 1);
            assert_eq!(caller.mcu.pulses(Irq::RfTx).len(), 1);
        },
        |radio| {
            let mut called = Terminal::new(Personality::C6000, radio, tier_1(CALLED));
            called.hear(Kind::Terminator);
            called.run_until(called.mcu.now_us() + 2 * SLOT_US);
            called.assert_heard(voice_call(lc, 1, &voice));
            assert_eq!(called.events, []);
        },
    );
}

#[test]
fn a_duplex_call_is_set_up_one_way_and_carries_voice_both_ways() {
    let (question, reply) = (speech(6, 3), speech(6, 4));
    let lc = |to, from| FullLc::private_call(to, from).with_options(0x10);
    let (there, back) = (lc(CALLED, CALLER), lc(CALLER, CALLED));
    let duplex = |address| Subscriber {
        duplex: true,
        ..subscriber(address)
    };
    let set_up = |to| Call {
        set_up: true,
        ..Call::private(to)
    };
    on_one_air(
        |radio| {
            let mut caller = Terminal::new(Personality::C6000, radio, duplex(CALLER));
            caller.press(set_up(CALLED), &question);
            caller.hear(Kind::Csbk);
            caller.heard.clear();
            caller.hear(Kind::Terminator);
            let request = Burst::csbk(Csbk::call_request(CALLED, CALLER, 0x10));
            caller
                .mcu
                .assert_sent([request].into_iter().chain(voice_call(there, 1, &question)));
            caller.assert_heard(voice_call(back, 1, &reply));
            assert_eq!(
                caller.events,
                [Event::CallRequested, Event::VoiceStarted, COMPLETE]
            );
        },
        |radio| {
            let mut called = Terminal::new(Personality::C5000, radio, duplex(CALLED));
            called.hear(Kind::Csbk);
            called.mcu.chip.answer_call(CALLER, true).unwrap();
            called.heard.clear();
            called.hear(Kind::VoiceHeader);
            assert_eq!(called.call(set_up(CALLER), &reply), COMPLETE);
            let answer = Burst::csbk(Csbk::call_answer(CALLER, CALLED, 0, true));
            called
                .mcu
                .assert_sent([answer].into_iter().chain(voice_call(back, 1, &reply)));
            called.assert_heard(voice_call(there, 1, &question));
            assert_eq!(
                called
                    .mcu
                    .times_when(|pins| pins.rf_tx_en() && pins.rf_rx_en()),
                [0; 0]
            );
        },
    );
}

#[test]
fn a_call_is_cut_off_at_the_talk_limit() {
    let mut caller = Terminal::new(Personality::C5000, Radio::default(), subscriber(CALLER));
    caller.mcu.write(reg::TALK_LIMIT, 1);
    let voice = speech(30, 5);
    assert_eq!(
        caller.call(Call::group(GROUP), &voice),
        Event::Ended(Ending::TimedOut)
    );
    assert_eq!(caller.mcu.read(reg::END_FLAGS), 0x40);
    caller.mcu.assert_sent(voice_call(
        FullLc::group_call(GROUP, CALLER),
        1,
        &voice[..18],
    ));
    // The key is still down, and starts nothing.
    caller.run_until(caller.mcu.now_us() + 5 * SLOT_US);
    assert_eq!(caller.mcu.pulses(Irq::RfTx).len(), 20);
}

/// The manual's own steps, with no driver: all else keeps its reset value.
#[test]
fn an_address_and_a_request_are_all_that_a_chip_needs_after_a_reset() {
    let mut mcu = c6k_tests::firmware::Mcu::new(Radio::default());
    mcu.write_bytes(reg::DESTINATION, &[9, 0, 0]);
    mcu.write(reg::SEND_REQUEST, 0x80);
    mcu.wait_until(8 * SLOT_US);
    mcu.write(reg::SEND_REQUEST, 0x00);
    mcu.wait_until(22 * SLOT_US);
    let expected = voice_call(FullLc::group_call(9, 1), 1, &[c6k_dmr::SILENCE; 6]);
    let signalling = |kind: Kind, bits| (layout::centre(&bits), kind.data_type().map(|_| bits));
    let sent = mcu.sent();
    assert_eq!(sent.len(), 8);
    for (sent, burst) in sent.iter().zip(expected) {
        assert_eq!(
            signalling(burst.kind(), sent.bits),
            signalling(burst.kind(), burst.encode(Source::Ms))
        );
    }
    assert_eq!(mcu.pulses(Irq::Slot), [0; 0]);
}
