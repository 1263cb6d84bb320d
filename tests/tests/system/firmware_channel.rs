//! Firmware on a channel that is not ideal: fades, noise, senders that move, and turns to talk.

use c6k_dmr::{Burst, Csbk, FullLc, Slot, voice_call};
use c6k_driver::Irq;
use c6k_regmap::reg;
use c6k_sim::air::{Modulator, Noise, Radio, receive};
use c6k_tests::firmware::*;

const FRAME_US: u64 = 2 * SLOT_US;

fn lc() -> FullLc {
    FullLc::group_call(9, 0x123457)
}

#[test]
fn a_call_that_fades_plays_no_noise_and_the_watchdog_frees_the_receiver() {
    let (first, second) = (speech(6, 1), speech(6, 2));
    let next_call_us = FIRST_CENTRE_US + 10 * FRAME_US + 13_000;
    let mut air = mobile(FIRST_CENTRE_US, voice_call(lc(), 1, &first).take(3));
    air.extend(mobile(next_call_us, voice_call(lc(), 1, &second).take(3)));
    let mut radio = OpenGd77::new(hearing(air));
    radio.run_until(next_call_us + 3 * FRAME_US);
    assert_eq!(radio.played, [&first[..2], &second[..2]].concat());
}

#[test]
fn the_letters_stay_right_across_lost_bursts() {
    let voice = speech(12, 3);
    let mut air = mobile(FIRST_CENTRE_US, voice_call(lc(), 1, &voice).take(10));
    let [burst_c, second_burst_a] = [3, 7];
    air.remove(second_burst_a);
    air.remove(burst_c);
    let mut radio = OpenGd77::new(hearing(air));
    radio.run_until(FIRST_CENTRE_US + 10 * FRAME_US);
    let good = radio
        .reports
        .iter()
        .map(|report| report.burst)
        .filter(|burst| burst & 0x04 == 0);
    assert_eq!(
        good.collect::<Vec<_>>(),
        [0x12, 0x91, 0xA0, 0xC0, 0xD0, 0xE0, 0xA0, 0xB0]
    );
    assert_eq!(
        radio.played,
        [0, 1, 3, 4, 5, 7, 8].map(|index| voice[index])
    );
}

#[test]
fn a_weak_call_off_frequency_gives_one_good_report_a_burst() {
    let air = mobile(FIRST_CENTRE_US, voice_call(lc(), 1, &speech(6, 4)));
    let signal = Modulator::new(air.into_iter().map(|burst| burst.carrier_offset(-400.0)))
        .clock_offset(40.0);
    let mut radio =
        OpenGd77::new(Radio::default().hearing(receive(Noise::new(11.0, 4).over(signal))));
    radio.run_until(FIRST_CENTRE_US + 8 * FRAME_US);
    let reports: Vec<_> = radio.reports.iter().map(|report| report.burst).collect();
    assert_eq!(reports, [0x12, 0x91, 0xA0, 0xB0, 0xC0, 0xD0, 0xE0, 0x22]);
    assert_eq!(radio.lcs, [lc()]);
}

#[test]
fn passive_timing_follows_a_sender_that_moves_by_up_to_1_25_ms() {
    let shifts = [1_200, 0, 1_200, 2_400, 1_200];
    let centres: Vec<_> = (0..)
        .zip(shifts)
        .map(|(frame, shift)| FIRST_CENTRE_US + frame * FRAME_US + shift)
        .collect();
    let csbk = Burst::csbk(Csbk::wake_up(1, 2));
    let mut mcu = Mcu::gd77(hearing(
        centres
            .iter()
            .flat_map(|&centre| mobile(centre, [csbk]))
            .collect(),
    ));
    assert_eq!(mcu.reports_until(centres[4] + SLOT_US).len(), 5);

    let slots = mcu.pulses(Irq::Slot);
    assert_eq!(slots.len(), 9, "{slots:?}");
    for (end, centre) in slots.iter().step_by(2).zip(&centres) {
        assert!((end - centre).abs_diff(SLOT_US / 2) < 100, "{slots:?}");
    }
}

#[test]
fn a_report_is_published_after_the_slot_interrupt_and_not_before() {
    let mut mcu = Mcu::gd77(hearing(mobile(
        FIRST_CENTRE_US,
        voice_call(lc(), 1, &speech(6, 5)),
    )));
    let header = mcu.reports_until(FIRST_CENTRE_US + FRAME_US)[0];
    let slot_end = mcu.pulse_before(&[Irq::Slot], mcu.now_us());
    assert!(slot_end.is_some_and(|pulse| pulse.time_us > header.time_us));
    let toggle = mcu.read(reg::SLOT_TOGGLE);
    mcu.next_slot();
    assert_eq!(mcu.read(reg::RX_BURST), 0x12);
    assert_eq!(mcu.reports_until(mcu.now_us() + 4_000)[0].burst, 0x91);
    assert_eq!((mcu.read(reg::SLOT_TOGGLE) ^ toggle).count_ones(), 1);
}

#[test]
fn a_repeater_call_is_played_with_the_other_slot_closed() {
    let call = |seed| {
        [Burst::idle(); 3]
            .into_iter()
            .chain(voice_call(lc(), 1, &speech(6, seed)))
            .collect::<Vec<_>>()
    };
    let mut radio = OpenGd77::new(hearing(downlink(FIRST_CENTRE_US, &call(6), &call(7))));
    (radio.slot, radio.closes_other_slot) = (Slot::Two, true);
    radio.run_until(FIRST_CENTRE_US + 11 * FRAME_US);
    assert_eq!(radio.played, speech(6, 7));
    let voice_reports = radio
        .reports
        .iter()
        .filter(|report| report.burst & 0x03 != 0x02);
    assert_eq!(
        voice_reports
            .map(|report| report.channel & 0x04)
            .collect::<Vec<_>>(),
        [0x04; 6]
    );
}

#[test]
fn radios_take_turns_each_on_its_own_timing() {
    let short_call = |lc| [Burst::header(lc), Burst::terminator(lc)];
    let (ours, third) = (FullLc::group_call(9, 1), FullLc::group_call(9, 3));
    let third_us = FIRST_CENTRE_US + 7 * FRAME_US + 21_000;
    let mut air = mobile(FIRST_CENTRE_US, short_call(lc()));
    air.extend(mobile(third_us, short_call(third)));
    let mut radio = OpenGd77::new(hearing(air));
    radio.run_until(FIRST_CENTRE_US + 2 * FRAME_US + 5_000);
    let reply = Call {
        lc: ours,
        voice: vec![],
        extras: vec![],
    };
    radio.call_direct(reply.clone());
    radio.run_until(third_us + 2 * FRAME_US);
    radio.mcu.assert_sent(reply.bursts());
    assert_eq!(radio.lcs, [lc(), third]);
}
