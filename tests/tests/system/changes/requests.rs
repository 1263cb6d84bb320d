//! A request that meets a change is carried out or, in layer 3 alone, refused.

use c6k_driver::{Personality, Politeness};
use c6k_regmap::{field, reg};
use c6k_tests::firmware::{Mcu, SLOT_US};

use super::rig::*;

#[track_caller]
fn assert_carried_out(mcu: &mut Mcu, case: &str) {
    assert!(sends_soon(mcu), "{case}: nothing is sent");
    mcu.wait_ms(3);
    assert_eq!(empty_carrier_us(mcu), None, "{case}: an empty carrier");
    assert!(!was_refused(mcu), "{case}: it is refused too");
}

#[test]
fn a_request_during_pwd_is_carried_out_after_waking() {
    for sending in Sending::ALL {
        for chip in chips_for(sending as usize, |chip| sending.exists_on(chip)) {
            let mut mcu = sending.prepare(chip, Politeness::Impolite);
            while_powered_down(&mut mcu, |mcu| sending.request(mcu));
            assert_carried_out(&mut mcu, &format!("{chip}, {sending:?}"));
        }
    }
}

/// The slot timer's latch passes while the program for DMR is being loaded.
#[test]
fn a_slot_is_not_keyed_until_there_is_a_program_to_fill_it() {
    for before in [Sending::BurstsFromMixed, Sending::FmVoice, Sending::Call] {
        for chip in chips_for(before as usize, |chip| before.exists_on(chip)) {
            let mut mcu = before.prepare(chip, Politeness::Impolite);
            // In layer 3 the timer stands still, and starts with the load.
            if !before.is_layer_3() {
                mcu.wait_until(SLOT_US + 24_000);
            }
            Change::ToLayer2.make(&mut mcu);
            Sending::Bursts.request(&mut mcu);
            assert_carried_out(&mut mcu, &format!("{chip}, after {before:?}"));
        }
    }
}

/// A polite chip listens for 90 ms first, so after 50 ms it has taken a request and sent nothing.
#[test]
fn a_layer_3_request_that_a_change_overtakes_is_sent_or_refused() {
    let changes = [
        Change::ToLayer2,
        Change::ToFm,
        Change::SoftReset,
        Change::PowerDown,
    ];
    for (sending, waited_ms) in [
        (Sending::Call, 0),
        (Sending::Call, 50),
        (Sending::Packet, 50),
    ] {
        for change in changes {
            for chip in chips_for(change as usize, |_| true) {
                let mut mcu = sending.prepare(chip, Politeness::ToAll);
                sending.request(&mut mcu);
                mcu.wait_ms(waited_ms);
                assert_eq!(last_keyed_us(&mut mcu), None);
                change.make(&mut mcu);

                let case = format!("{chip}, {sending:?}, {change:?} after {waited_ms} ms");
                let can_be_sent = match change {
                    Change::ToLayer2 => false,
                    Change::ToFm => sending.is_by_key(),
                    _ => waited_ms == 0,
                };
                if can_be_sent {
                    assert_carried_out(&mut mcu, &case);
                } else {
                    mcu.wait_ms(3);
                    assert!(was_refused(&mut mcu), "{case}");
                }
            }
        }
    }
}

#[test]
fn a_request_that_was_refused_on_leaving_layer_3_is_over_when_it_returns() {
    let mut mcu = Sending::Call.prepare(Personality::C6000, Politeness::Impolite);
    Sending::Call.request(&mut mcu);
    Change::ToLayer2.make(&mut mcu);
    mcu.wait_ms(12);
    assert!(was_refused(&mut mcu));
    mcu.write(reg::INTERRUPT_CLEAR, field::SEND_REFUSED.mask());
    Change::ToLayer3.make(&mut mcu);
    assert!(!sends_soon(&mut mcu) && !was_refused(&mut mcu));
}
