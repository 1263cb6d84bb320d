//! What firmware counts on when it sends.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use c6k_dmr::fec::bptc;
use c6k_dmr::layout::{self, Emb};
use c6k_dmr::{Burst, Csbk, FullLc, Kind, Slot, TalkerAlias};
use c6k_driver::{Irq, Ram};
use c6k_regmap::frame::tx;
use c6k_regmap::{field, reg};
use c6k_sim::air::Radio;
use c6k_tests::firmware::*;

fn lc() -> FullLc {
    FullLc::group_call(9, 0x123456)
}

fn call_with_alias() -> Call {
    let extras = TalkerAlias::new("OK1XYZ").unwrap().lcs().collect();
    Call {
        lc: lc(),
        voice: speech(12, 1),
        extras,
    }
}

/// The radio after that call on a direct channel: 16 bursts.
fn after_direct_call() -> MutexGuard<'static, OpenGd77> {
    static RADIO: LazyLock<Mutex<OpenGd77>> = LazyLock::new(|| {
        let mut radio = OpenGd77::new(hearing(vec![]));
        radio.call_direct(call_with_alias());
        radio.run_until(35 * SLOT_US);
        Mutex::new(radio)
    });
    RADIO.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Asserts that there is one event for each sending slot, this long after its start.
#[track_caller]
fn assert_in_each_sending_slot(mcu: &mut Mcu, events: &[u64], offset_us: i64) {
    let starts = mcu.pulses(Irq::Slot).into_iter().skip(1).step_by(2);
    let offsets: Vec<_> = events
        .iter()
        .zip(starts)
        .map(|(&event, start)| event as i64 - start as i64)
        .collect();
    assert_eq!(events.len(), 16);
    assert!(
        offsets
            .iter()
            .all(|offset| offset.abs_diff(offset_us) <= 60),
        "{offsets:?}"
    );
}

/// A chip on its own timing, at its first slot interrupt, whose time is given too.
fn keyed_up() -> (Mcu, u64) {
    let mut mcu = Mcu::gd77(Radio::default());
    mcu.key_up();
    let start_us = mcu.next_slot();
    (mcu, start_us)
}

/// Sends one burst in the next slot, and returns as that slot ends.
fn send_one(mcu: &mut Mcu, register_50: u8) {
    mcu.write_all(&[(reg::NEXT_SLOT, 0x80), (reg::TX_BURST, register_50)]);
    mcu.next_slot();
    mcu.write(reg::NEXT_SLOT, 0x00);
    mcu.next_slot();
}

#[test]
fn a_direct_call_with_an_alias_is_bit_exact_down_to_a_terminator_sent_under_a_sync_drop() {
    after_direct_call()
        .mcu
        .assert_sent(call_with_alias().bursts());
}

#[test]
fn a_burst_is_in_the_middle_of_the_slot_after_the_one_in_which_it_was_set_up() {
    let mcu = &mut after_direct_call().mcu;
    let centres: Vec<_> = mcu.sent().iter().map(|sent| sent.centre_us).collect();
    assert_in_each_sending_slot(mcu, &centres, 15_000);
}

#[test]
fn rf_tx_and_rf_rx_lead_the_start_and_end_of_every_burst() {
    let mcu = &mut after_direct_call().mcu;
    let (rf_tx, rf_rx) = (mcu.pulses(Irq::RfTx), mcu.pulses(Irq::RfRx));
    assert_in_each_sending_slot(mcu, &rf_tx, -2_100);
    assert_in_each_sending_slot(mcu, &rf_rx, 29_000);
}

#[test]
fn one_slot_interrupt_follows_the_sync_drop_and_then_none() {
    let radio = after_direct_call();
    assert_eq!(radio.slots.len(), 2 * 16 + 1);
    assert!(radio.is_idle());
    assert_eq!(radio.reports, []);
}

#[test]
fn a_repeater_is_woken_and_called_in_its_own_slot_without_refusal() {
    const DOWNLINK_US: u64 = 97_400;
    let call = Call {
        lc: lc(),
        voice: speech(6, 2),
        extras: vec![],
    };
    let mut radio = OpenGd77::new(hearing(downlink(DOWNLINK_US, &[Burst::idle(); 17], &[])));
    radio.slot = Slot::Two;
    radio.wake_and_call(call.clone());
    radio.run_until(DOWNLINK_US + 32 * SLOT_US);

    let wake_up = Burst::csbk(Csbk::wake_up(0, 0x123456));
    radio
        .mcu
        .assert_sent([wake_up].into_iter().chain(call.bursts()));
    let sent = radio.mcu.sent();
    for burst in &sent[1..] {
        let into_frame = (burst.centre_us - DOWNLINK_US) % (2 * SLOT_US);
        assert!(
            into_frame.abs_diff(SLOT_US) <= 208,
            "{into_frame} us is over a symbol from slot 2"
        );
    }
    let during_call = sent[1].centre_us..sent[10].centre_us;
    assert!(
        radio
            .reports
            .iter()
            .all(|report| !during_call.contains(&report.time_us) && report.flags == 0x08)
    );
    assert!(
        radio.reports.last().unwrap().time_us > during_call.end,
        "it hears the repeater again"
    );
}

#[test]
fn every_data_type_gets_its_checks_and_its_coding() {
    let (mut mcu, _) = keyed_up();
    mcu.write(reg::LOCAL_EMB, 0xD0);
    let mut expected = Vec::new();
    for (kind, bytes) in Kind::DATA.into_iter().zip(speech(11, 3)) {
        let burst = Burst::new(kind, &bytes[..kind.payload_bytes()]).unwrap();
        match kind {
            Kind::Idle => mcu
                .chip
                .write_ram(Ram::Tx, tx::IDLE.address, burst.payload())
                .unwrap(),
            _ => mcu.write_block(burst.payload()),
        }
        send_one(&mut mcu, kind.data_type().unwrap() << 4);
        expected.push(burst.with_colour_code(13));
    }
    mcu.assert_sent(expected);
}

#[test]
fn with_40_bit_3_all_96_bits_go_out_as_written() {
    let (mut mcu, _) = keyed_up();
    mcu.write(reg::TIMING, 0xEB);
    mcu.write_block(b"twelve bytes");
    send_one(&mut mcu, 0x30);
    assert_eq!(
        &bptc::decode(&layout::info(&mcu.sent()[0].bits)),
        b"twelve bytes"
    );
}

#[test]
fn a_slot_can_be_set_up_until_27_ms_and_41_stays_in_force() {
    let (mut mcu, start_us) = keyed_up();
    let [first, second] = [1, 2].map(|source| Csbk::wake_up(0, source));
    mcu.write_all(&[(reg::NEXT_SLOT, 0x00), (reg::TX_BURST, 0x10)]);
    mcu.wait_until(start_us + 26_800);
    mcu.write_all(&[(reg::NEXT_SLOT, 0x80), (reg::TX_BURST, 0x30)]);
    mcu.write_block(&first.0);
    mcu.next_slot();
    assert_eq!(mcu.read(reg::THIS_SLOT), 0xA0);
    mcu.write_block(&second.0);
    mcu.next_slot();
    mcu.write(reg::NEXT_SLOT, 0x00);
    mcu.next_slot();
    assert_eq!(mcu.chip.get(field::SENDING), Ok(0));
    mcu.assert_sent([first, second].map(Burst::csbk));
}

#[test]
fn register_2e_sends_earlier() {
    let (mut mcu, start_us) = keyed_up();
    mcu.write(reg::TX_TIMING, 0x06);
    send_one(&mut mcu, 0x30);
    let into_slot = mcu.sent()[0].centre_us - start_us - SLOT_US;
    assert!(into_slot.abs_diff(14_800) <= 30, "{into_slot} us");
}

#[test]
fn the_lc_is_taken_with_burst_a_the_pi_bit_from_1f_and_the_field_of_f_from_ram() {
    let (mut mcu, _) = keyed_up();
    mcu.write(reg::LOCAL_EMB, 0x18);
    mcu.write_block(&lc().0);
    mcu.chip
        .write_ram(
            Ram::Tx,
            tx::BURST_F_FIELD.address,
            &[0x12, 0x34, 0x56, 0x78],
        )
        .unwrap();
    // The manual's values, which carry an LCSS.
    for register_50 in [0x08, 0x19, 0x2B, 0x3B, 0x4A, 0x58] {
        send_one(&mut mcu, register_50);
        mcu.write_block(&[0xEE; 9]);
    }
    let fields = c6k_dmr::fec::embedded_lc::encode(&lc().0)
        .into_iter()
        .chain([0x12345678]);
    let expected = [1, 3, 3, 2, 0]
        .into_iter()
        .zip(fields)
        .map(|(lcss, field)| {
            Emb {
                colour_code: 1,
                pi: true,
                lcss,
            }
            .around(field)
        });
    let centres: Vec<_> = mcu.sent()[1..]
        .iter()
        .map(|sent| layout::centre(&sent.bits))
        .collect();
    assert_eq!(centres, expected.collect::<Vec<_>>());
}
