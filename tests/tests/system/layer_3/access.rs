//! Polite access, refusal, and requests that make no sense.

use std::iter::repeat;

use c6k_dmr::{Burst, FullLc, Kind, voice_call};
use c6k_driver::{Call, Config, Event, Input, Irq, Personality, Politeness, Subscriber};
use c6k_regmap::{field, reg};
use c6k_sim::air::{Complex32, Radio, receive};
use c6k_tests::firmware::{FIRST_CENTRE_US, SLOT_US, hearing, mobile, speech};

use crate::layer_3::rig::*;

/// Whether a request starts a call. It is made once the radio has listened for a while.
fn gets_channel(mut radio: Terminal) -> bool {
    radio.run_until(3 * SLOT_US);
    radio.press(Call::group(GROUP), &[]);
    let event = radio.expect(|event| matches!(event, Event::Refused | Event::VoiceStarted));
    let keyed = radio.mcu.times_when(|pins| pins.rf_tx_en());
    assert_eq!(keyed.is_empty(), event == Event::Refused);
    event == Event::VoiceStarted
}

fn with(politeness: Politeness) -> Subscriber<'static> {
    Subscriber {
        politeness,
        ..subscriber(CALLED)
    }
}

#[test]
fn a_busy_channel_refuses_a_request_and_takes_it_once_it_is_free() {
    let voice = speech(6, 1);
    let lc = FullLc::private_call(CALLER, CALLED);
    on_one_air(
        |radio| {
            let mut first = Terminal::new(Personality::C6000, radio, subscriber(CALLER));
            first.call(Call::group(GROUP + 1), &voice);
            assert_eq!(first.hear(Kind::VoiceHeader), Burst::header(lc));
        },
        |radio| {
            let mut second = Terminal::new(Personality::C5000, radio, subscriber(CALLED));
            second.run_until(7 * SLOT_US);
            assert_eq!(second.call(Call::private(CALLER), &voice), Event::Refused);
            second.run_until(21 * SLOT_US);
            assert_eq!(second.mcu.pulses(Irq::RfTx), [0; 0]);
            second.press(Call::private(CALLER), &voice);
            second.expect(|event| event == Event::VoiceStarted);
            second.run_until(second.mcu.now_us() + SLOT_US);
        },
    );
}

#[test]
fn the_policy_decides_whose_calls_count_as_busy() {
    for (politeness, colour_code, sends) in [
        (Politeness::Impolite, 1, true),
        (Politeness::ToColourCode, 1, false),
        (Politeness::ToColourCode, 2, true),
        (Politeness::ToAll, 2, false),
    ] {
        let voice = speech(6, 1);
        let call = voice_call(FullLc::group_call(5, 6), colour_code, &voice);
        let radio = Terminal::new(
            Personality::C6000,
            hearing(mobile(FIRST_CENTRE_US, call)),
            with(politeness),
        );
        assert_eq!(
            gets_channel(radio),
            sends,
            "{politeness:?}, colour code {colour_code}"
        );
    }
}

#[test]
fn a_bare_carrier_stops_only_a_radio_that_is_polite_to_all() {
    for (politeness, amplitude, sends) in [
        (Politeness::ToAll, 1.0, false),
        (Politeness::ToAll, 0.3, true),
        (Politeness::ToColourCode, 1.0, true),
    ] {
        let carrier = Radio::default().hearing(receive(repeat(Complex32::from(amplitude))));
        let config = Config {
            input: Input::Iq,
            ..Config::default()
        };
        let radio = Terminal::wired(Personality::C5000, carrier, with(politeness), config);
        assert_eq!(gets_channel(radio), sends, "{politeness:?} at {amplitude}");
    }
}

#[test]
fn the_mcu_can_sense_the_carrier_and_have_slot_interrupts() {
    let sensing = |present| {
        let mut radio = Terminal::new(
            Personality::C6000,
            Radio::default(),
            with(Politeness::ToAll),
        );
        radio.mcu.write(
            reg::CARRIER_SENSE,
            field::CARRIER_PRESENT.put(0xA0, present),
        );
        radio
    };
    assert!(!gets_channel(sensing(1)));
    let mut radio = sensing(0);
    radio.press(Call::group(GROUP), &[]);
    radio.expect(|event| event == Event::VoiceStarted);
    let slots = radio.mcu.pulses(Irq::Slot);
    assert_eq!(slots[1] - slots[0], SLOT_US);
}

#[test]
fn senseless_requests_are_refused_and_a_call_follows_them() {
    let voice = speech(6, 1);
    for chip in Personality::ALL {
        let mut radio = Terminal::new(chip, Radio::default(), subscriber(CALLER));
        for call in [
            Call::group(0),
            Call {
                broadcast: true,
                ..Call::private(CALLED)
            },
        ] {
            assert_eq!(radio.call(call, &voice), Event::Refused, "{call:?}");
        }
        radio.mcu.chip.answer_call(CALLED, true).unwrap();
        assert_eq!(radio.outcome(), Event::Refused, "an answer to nothing");

        radio.press(Call::group(GROUP), &voice);
        radio.expect(|event| event == Event::VoiceStarted);
        radio.mcu.chip.request_call(&Call::private(CALLED)).unwrap();
        assert_eq!(radio.outcome(), Event::Refused, "a call during a call");
        assert_eq!(radio.outcome(), COMPLETE);
        radio
            .mcu
            .assert_sent(voice_call(FullLc::group_call(GROUP, CALLER), 1, &voice));

        radio.press(Call::private(CALLED), &voice);
        radio.expect(|event| event == Event::VoiceStarted);
    }
}

#[test]
fn a_soft_reset_or_a_change_of_layer_stops_a_call_and_leaves_the_chip_usable() {
    let mut radio = Terminal::new(Personality::C6000, Radio::default(), subscriber(CALLER));
    for (register, byte) in [(reg::RESET, 0x7F), (reg::MODE, 0x6A)] {
        radio.press(Call::group(GROUP), &[]);
        radio.expect(|event| event == Event::VoiceStarted);
        radio.mcu.write(register, byte);
        let stopped_us = radio.mcu.now_us();
        radio.run_until(stopped_us + 4 * SLOT_US);
        assert!(
            radio.mcu.pulses(Irq::RfTx).last() < Some(&stopped_us),
            "{}",
            register.name
        );
    }
    let header = Burst::header(FullLc::group_call(1, 2));
    radio.mcu.chip.send([header]).unwrap();
    assert_eq!(
        radio.mcu.sent().last().unwrap().bits,
        header.encode(c6k_dmr::Source::Ms)
    );
}
