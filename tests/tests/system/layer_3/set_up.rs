//! The CSBK services: a private call's set-up, and the reply that a feature is not supported.

use c6k_dmr::{Burst, Csbk, FullLc, Kind, voice_call};
use c6k_driver::{Call, Config, Ending, Event, Personality};
use c6k_regmap::reg;
use c6k_sim::air::Radio;
use c6k_tests::firmware::{Mcu, SLOT_US, speech};

use crate::layer_3::rig::*;

fn call() -> Call {
    Call {
        set_up: true,
        priority: 1,
        ..Call::private(CALLED)
    }
}

fn request() -> Burst {
    Burst::csbk(Csbk::call_request(CALLED, CALLER, 1))
}

fn answer(proceed: bool) -> Burst {
    Burst::csbk(Csbk::call_answer(CALLER, CALLED, 0, proceed))
}

#[test]
fn a_call_follows_the_answer_to_its_second_request() {
    let voice = speech(6, 1);
    let lc = FullLc::private_call(CALLED, CALLER).with_options(1);
    let bursts = || [request(); 2].into_iter().chain(voice_call(lc, 1, &voice));
    on_one_air(
        |radio| {
            let mut caller = Terminal::new(Personality::C5000, radio, subscriber(CALLER));
            caller.mcu.write(reg::ANSWER_WAIT, 2);
            caller.press(call(), &voice);
            for (event, cause) in [
                (Event::CallRequested, 0x40),
                (Event::CallRequested, 0x20),
                (Event::VoiceStarted, 0x80),
            ] {
                caller.expect(|next| next == event);
                assert_eq!(caller.mcu.read(reg::START_FLAGS), cause);
            }
            assert_eq!(caller.outcome(), COMPLETE);
            caller.assert_heard([answer(true)]);
            caller.mcu.assert_sent(bursts());
        },
        |radio| {
            let mut called = Terminal::new(Personality::C6000, radio, subscriber(CALLED));
            called.hear(Kind::Csbk);
            called.hear(Kind::Csbk);
            // As the HR_C5000's manual has it, with a plain request.
            called
                .mcu
                .write_bytes(reg::DESTINATION, &CALLER.to_le_bytes()[..3]);
            called.mcu.write_all(&[
                (reg::CSBK_FORM, 0x0A),
                (reg::CSBK_ANSWER, 0x20),
                (reg::SEND_REQUEST, 0x80),
            ]);
            called.hear(Kind::Terminator);
            called.assert_heard(bursts());
            called.mcu.assert_sent([answer(true)]);
            assert_eq!(called.events, [COMPLETE]);
        },
    );
}

#[test]
fn a_call_that_is_declined_a_while_later_sends_no_voice() {
    on_one_air(
        |radio| {
            let mut caller = Terminal::new(Personality::C6000, radio, subscriber(CALLER));
            caller.call(call(), &speech(6, 1));
            assert_eq!(caller.events, [Event::CallRequested, COMPLETE]);
            caller.assert_heard([answer(false)]);
            caller.mcu.assert_sent([request()]);
        },
        |radio| {
            let mut called = Terminal::new(Personality::C5000, radio, subscriber(CALLED));
            called.hear(Kind::Csbk);
            called.run_until(called.mcu.now_us() + 5 * SLOT_US);
            called.mcu.chip.answer_call(CALLER, false).unwrap();
            assert_eq!(called.outcome(), COMPLETE);
            called.mcu.assert_sent([answer(false)]);
        },
    );
}

#[test]
fn two_requests_without_an_answer_time_out() {
    for chip in Personality::ALL {
        let mut caller = Terminal::new(chip, Radio::default(), subscriber(CALLER));
        caller.mcu.write(reg::ANSWER_WAIT, 1);
        caller.call(call(), &speech(6, 1));
        assert_eq!(
            caller.events,
            [
                Event::CallRequested,
                Event::CallRequested,
                Event::Ended(Ending::Unanswered)
            ]
        );
        assert_eq!(caller.mcu.read(reg::END_FLAGS), 0x20);
        caller.mcu.assert_sent([request(); 2]);
    }
}

#[test]
fn the_chip_itself_replies_that_a_feature_is_not_supported() {
    const OPCODE: u8 = 0x1F;
    let unknown = |destination| {
        let mut csbk = Csbk::call_request(destination, CALLER, 0);
        csbk.0[0] = 0x80 | OPCODE;
        Burst::csbk(csbk)
    };
    let reply = Burst::csbk(Csbk::refusal(CALLER, CALLED, OPCODE));
    on_one_air(
        |radio| {
            let mut asker = Mcu::new(radio);
            asker.chip.init(&Config::default()).unwrap();
            asker
                .chip
                .send([unknown(CALLED + 1), unknown(CALLED)])
                .unwrap();
            asker.chip.listen().unwrap();
            let report = asker.chip.next_report(4 * SLOT_US).unwrap().unwrap();
            assert_eq!((report.burst, report.ok), (Some(reply), true));
        },
        |radio| {
            let mut asked = Terminal::new(Personality::C5000, radio, subscriber(CALLED));
            asked.run_until(9 * SLOT_US);
            asked.assert_heard([unknown(CALLED)]);
            asked.mcu.assert_sent([reply]);
            assert_eq!(asked.events, []);
        },
    );
}

#[test]
fn a_reply_that_calls_are_not_supported_ends_the_set_up() {
    let reply = Burst::csbk(Csbk::refusal(CALLER, CALLED, 4));
    on_one_air(
        |radio| {
            let mut caller = Terminal::new(Personality::C5000, radio, subscriber(CALLER));
            caller.call(call(), &speech(6, 1));
            assert_eq!(caller.events, [Event::CallRequested, COMPLETE]);
            caller.assert_heard([reply]);
        },
        |radio| {
            let mut called = Terminal::new(Personality::C6000, radio, subscriber(CALLED));
            called.hear(Kind::Csbk);
            called
                .mcu
                .write_bytes(reg::DESTINATION, &CALLER.to_le_bytes()[..3]);
            called.mcu.write_all(&[
                (reg::CSBK_FORM, 0x26 << 1),
                (reg::CSBK_SERVICE, 0xC4),
                (reg::CSBK_ANSWER, 0x21),
                (reg::SEND_REQUEST, 0x40),
            ]);
            assert_eq!(called.outcome(), COMPLETE);
            called.mcu.assert_sent([reply]);
        },
    );
}
