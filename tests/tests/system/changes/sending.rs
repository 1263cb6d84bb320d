//! A change while the chip sends. It goes on only if the registers ask for that in the new mode.

use c6k_driver::{Irq, Personality, Politeness};
use c6k_tests::firmware::SLOT_US;

use super::rig::*;

/// Times from the start of a signal, in us: at once, in mid-burst, round the slot timer's latch,
/// as the burst ends, and in the next slot.
const MOMENTS_US: [u64; 7] = [0, 15_000, 26_500, 27_500, 29_500, 44_000, 58_000];
/// An FM carrier takes 4 ms to fall.
const FALL_US: u64 = 5_000;
/// The next burst of a call would have come by then.
const WATCH_US: u64 = 2 * SLOT_US + 5_000;

fn goes_on(sending: Sending, change: Change) -> bool {
    match change {
        Change::ToLayer1 | Change::ToLayer2 => sending.is_by_slots(),
        Change::ToLayer3 => sending.is_layer_3() || sending.is_by_key(),
        Change::ToFm => sending == Sending::Msk || sending.is_by_key(),
        // That program has no MSK, but it is not loaded until the message has gone.
        Change::ToMixed => true,
        Change::SoftReset | Change::PowerDown => sending == Sending::FmVoice,
        Change::HardReset => false,
    }
}

fn fault(chip: Personality, sending: Sending, change: Change, moment_us: u64) -> Option<String> {
    let mut mcu = sending.prepare(chip, Politeness::Impolite);
    sending.request(&mut mcu);
    if !sends_soon(&mut mcu) {
        return Some("it never sends".into());
    }
    let started_us = mcu.now_us();
    mcu.wait_until(started_us + moment_us);
    let (changed_us, was_keyed) = (mcu.now_us(), is_keyed(&mcu));
    change.make(&mut mcu);

    let changes_layer = matches!(
        change,
        Change::ToLayer1 | Change::ToLayer2 | Change::ToLayer3
    );
    let finishes_slot = changes_layer && (sending.is_by_slots() || sending.is_layer_3());
    let end_us = if finishes_slot {
        // A slot that has been latched during a pause goes out too.
        let is_latched = !was_keyed && moment_us % SLOT_US > 27_000;
        started_us + (moment_us / SLOT_US + 1 + u64::from(is_latched)) * SLOT_US
    } else if changes_layer {
        changed_us + FALL_US
    } else {
        changed_us + 100
    };
    mcu.wait_until(end_us.max(changed_us + FALL_US) + 100);
    if goes_on(sending, change) {
        if !sends_soon(&mut mcu) {
            return Some("it stops".into());
        }
        mcu.wait_ms(3);
    } else {
        mcu.wait_until(mcu.now_us() + WATCH_US);
        let late_us = last_keyed_us(&mut mcu)?.saturating_sub(end_us);
        if late_us > 0 {
            return Some(format!("it is keyed {late_us} us too long"));
        }
        // A radio may turn its amplifier off on RF_RX_INTER alone.
        let last_burst_us = end_us.saturating_sub(SLOT_US);
        if finishes_slot && was_keyed && mcu.pulses(Irq::RfRx).pop() < Some(last_burst_us) {
            return Some("no RF_RX_INTER ends it".into());
        }
    }
    if was_refused(&mut mcu) && !(sending.is_layer_3() && moment_us == 0) {
        return Some("it is refused".into());
    }
    empty_carrier_us(&mut mcu).map(|at_us| format!("it sends an empty carrier at {at_us} us"))
}

#[track_caller]
fn assert_every_change_is_followed(ways: &[Sending]) {
    let mut faults = Vec::new();
    for &sending in ways {
        for change in Change::ALL {
            let case = sending as usize + change as usize;
            let moments = if tries_every_case() {
                &MOMENTS_US[..]
            } else {
                &MOMENTS_US[case % MOMENTS_US.len()..][..1]
            };
            for chip in chips_for(case, |chip| {
                sending.exists_on(chip) && change.exists_on(chip)
            }) {
                for &moment_us in moments {
                    faults.extend(fault(chip, sending, change, moment_us).map(|fault| {
                        format!("{chip}, {sending:?}, {change:?} after {moment_us} us: {fault}")
                    }));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_change_while_layer_1_or_2_sends() {
    assert_every_change_is_followed(&Sending::ALL[..4]);
}

#[test]
fn every_change_while_fm_sends() {
    assert_every_change_is_followed(&Sending::ALL[4..6]);
}

#[test]
fn every_change_while_layer_3_sends() {
    assert_every_change_is_followed(&Sending::ALL[6..]);
}
