//! What firmware counts on when it receives.

use std::sync::LazyLock;

use c6k_dmr::fec::{crc, embedded_lc, reed_solomon};
use c6k_dmr::{Burst, Csbk, FullLc, Kind, Position, Slot, Source, TalkerAlias, voice_call};
use c6k_driver::Irq;
use c6k_regmap::{field, reg};
use c6k_sim::air::Transmission;
use c6k_tests::firmware::*;

/// Register 51 through a header, a superframe and a terminator.
const CALL_REPORTS: [u8; 8] = [0x12, 0x91, 0xA0, 0xB0, 0xC0, 0xD0, 0xE0, 0x22];
const IDLE_REPORT: u8 = 0x92;

fn lc() -> FullLc {
    FullLc::group_call(9, 0x123457)
}

fn csbk() -> Burst {
    Burst::csbk(Csbk::call_request(1, 2, 0))
}

/// Just after the report of the burst in this slot, counting from that of the first burst.
fn after_slot(slot: u64) -> u64 {
    FIRST_CENTRE_US + SLOT_US * slot + 22_000
}

fn types(reports: &[Status]) -> Vec<u8> {
    reports.iter().map(|report| report.burst).collect()
}

/// What a radio has made of a signal.
struct Heard {
    reports: Vec<Status>,
    slots: Vec<(u64, u8)>,
    played: Vec<[u8; 27]>,
    lcs: Vec<FullLc>,
    ended_idle: bool,
}

fn hear(transmissions: Vec<Transmission>, slot: Slot, end_us: u64) -> Heard {
    let mut radio = OpenGd77::new(hearing(transmissions));
    radio.slot = slot;
    radio.run_until(end_us);
    let ended_idle = radio.is_idle();
    let OpenGd77 {
        reports,
        slots,
        played,
        lcs,
        ..
    } = radio;
    Heard {
        reports,
        slots,
        played,
        lcs,
        ended_idle,
    }
}

/// A direct call, with someone else's CSBK in the other slot after burst B.
static DIRECT: LazyLock<Heard> = LazyLock::new(|| {
    let mut air = mobile(FIRST_CENTRE_US, voice_call(lc(), 1, &speech(6, 1)));
    air.splice(3..3, mobile(FIRST_CENTRE_US + 5 * SLOT_US, [csbk()]));
    hear(air, Slot::One, after_slot(17))
});

/// A repeater that comes up idle and then carries a call in each slot.
static REPEATER: LazyLock<Heard> = LazyLock::new(|| {
    let call = |lc, seed| {
        [Burst::idle(); 3]
            .into_iter()
            .chain(voice_call(lc, 1, &speech(6, seed)))
            .collect::<Vec<_>>()
    };
    let air = downlink(
        FIRST_CENTRE_US,
        &call(FullLc::private_call(5, 6), 2),
        &call(lc(), 3),
    );
    hear(air, Slot::Two, after_slot(21))
});

#[test]
fn a_direct_call_is_played_whole_and_ends_at_its_terminator() {
    assert_eq!(DIRECT.played, speech(6, 1));
    assert_eq!(DIRECT.lcs, [lc()]);
    assert!(DIRECT.ended_idle);
}

#[test]
fn each_burst_of_an_open_slot_is_reported_once_and_a_closed_slot_is_silent() {
    assert_eq!(types(&DIRECT.reports), CALL_REPORTS);
}

#[test]
fn a_report_comes_2_to_4_ms_after_the_slot_interrupt_that_ends_its_slot() {
    for (heard, slots_apart) in [(&DIRECT, 2), (&REPEATER, 1)] {
        for (report, index) in heard.reports.iter().zip(0..) {
            let slot_end = FIRST_CENTRE_US + SLOT_US / 2 + SLOT_US * slots_apart * index;
            let interrupt = heard
                .slots
                .iter()
                .find(|(time, _)| time.abs_diff(slot_end) < 500);
            let delay = report.time_us - interrupt.expect("a slot interrupt as the slot ends").0;
            assert!((2000..=4000).contains(&delay), "report {index}: {delay} us");
        }
    }
}

#[test]
fn the_colour_code_and_the_sync_source_last_through_bursts_that_have_none() {
    for (heard, source) in [(&DIRECT, 0xF0), (&REPEATER, 0xF1)] {
        assert!(!heard.reports.is_empty());
        for report in &heard.reports {
            assert_eq!(
                (report.channel >> 4, report.sync),
                (1, source),
                "{report:02X?}"
            );
        }
    }
}

#[test]
fn rx_ram_has_the_lc_with_its_parity_or_its_checksum() {
    assert_eq!(DIRECT.reports[0].ram[..9], lc().0);
    let parity = &DIRECT.reports[0].ram[9..12];
    assert!(
        [0, 0x969696]
            .iter()
            .any(|&mask| reed_solomon::encode(&lc().0, mask)[9..] == *parity)
    );
    assert!(
        DIRECT.reports[1..5]
            .iter()
            .all(|report| report.ram == DIRECT.reports[0].ram)
    );
    assert_eq!(
        DIRECT.reports[5].ram[9] >> 3,
        embedded_lc::checksum(&lc().0)
    );
}

#[test]
fn the_slot_interrupts_stop_when_firmware_drops_sync() {
    let restart = DIRECT.reports[7].time_us + SLOT_US;
    assert!(
        DIRECT.slots.iter().all(|&(time, _)| time < restart),
        "{:?}",
        DIRECT.slots
    );
}

#[test]
fn a_repeater_gives_a_report_in_every_slot_idle_or_not() {
    let both_slots = CALL_REPORTS.into_iter().flat_map(|report| [report; 2]);
    assert_eq!(
        types(&REPEATER.reports),
        [IDLE_REPORT; 6]
            .into_iter()
            .chain(both_slots)
            .collect::<Vec<_>>()
    );
}

#[test]
fn tc_names_the_slot_that_has_just_ended() {
    let tc = |channel| field::RX_TC.get(channel);
    let at_slot_interrupts: Vec<_> = REPEATER
        .slots
        .iter()
        .map(|&(_, channel)| tc(channel))
        .collect();
    let at_reports: Vec<_> = REPEATER
        .reports
        .iter()
        .map(|report| tc(report.channel))
        .collect();
    assert_eq!(at_slot_interrupts, [0, 1].repeat(11));
    assert_eq!(at_reports, [0, 1].repeat(11));
}

#[test]
fn the_two_slots_voices_and_embedded_lcs_stay_apart() {
    assert_eq!(REPEATER.played, speech(6, 3));
    let at_burst_e = REPEATER
        .reports
        .iter()
        .filter(|report| report.burst == 0xD0);
    let lcs: Vec<_> = at_burst_e
        .map(|report| FullLc(*report.ram.first_chunk().unwrap()))
        .collect();
    assert_eq!(lcs, [FullLc::private_call(5, 6), lc()]);
}

#[test]
fn late_entry_brings_the_voice_the_lc_the_alias_and_the_position() {
    let alias = TalkerAlias::new("OK1XYZ").unwrap().lcs().next().unwrap();
    let gps = FullLc::gps(Position {
        latitude: 50.08,
        longitude: 14.42,
        error: 1,
    });
    let (embedded, voice) = ([lc(), lc(), alias, gps], speech(24, 4));
    let from_burst_e =
        (4..24).map(|index| Burst::voice(index, &voice[index], Some(embedded[index / 6])));
    let heard = hear(
        mobile(FIRST_CENTRE_US, from_burst_e),
        Slot::One,
        after_slot(38),
    );

    assert_eq!(types(&heard.reports), CALL_REPORTS[1..7].repeat(3));
    // The first burst A comes before any colour code.
    assert_eq!(heard.played, voice[7..]);
    assert_eq!(heard.lcs, embedded[1..]);
    let late_entries = heard
        .reports
        .iter()
        .filter(|report| field::LATE_ENTRY.is_set(report.flags));
    assert_eq!(
        late_entries.map(|report| report.burst).collect::<Vec<_>>(),
        [0xD0; 3]
    );
}

#[test]
fn a_foreign_colour_code_is_reported_so_that_firmware_can_take_it_on() {
    let voice = speech(6, 5);
    let call = [Burst::header(lc()).with_colour_code(11)]
        .into_iter()
        .chain(voice_call(lc(), 11, &voice))
        .take(4);
    let mut radio = OpenGd77::new(hearing(mobile(FIRST_CENTRE_US, call)));
    radio.searches_colour_code = true;
    radio.run_until(after_slot(6));
    assert_eq!(radio.reports[0].channel >> 4, 11);
    assert_eq!((radio.played, radio.lcs), (voice[..2].to_vec(), vec![lc()]));
}

#[test]
fn every_data_type_is_reported_with_its_payload_whatever_its_addresses() {
    let bytes = speech(11, 6);
    let burst = |(kind, bytes): (Kind, &[u8; 27])| {
        Burst::new(kind, &bytes[..kind.payload_bytes()]).unwrap()
    };
    let bursts: Vec<_> = Kind::DATA.into_iter().zip(&bytes).map(burst).collect();
    let slot = |first: usize| {
        bursts[first..]
            .iter()
            .step_by(2)
            .copied()
            .collect::<Vec<_>>()
    };
    let mut mcu = Mcu::gd77(hearing(downlink(FIRST_CENTRE_US, &slot(0), &slot(1))));
    let reports = mcu.reports_until(after_slot(10));

    assert_eq!(
        types(&reports),
        [
            0x02, 0x12, 0x22, 0x32, 0x42, 0x52, 0x62, 0x72, 0x82, 0x92, 0xA2
        ]
    );
    for (report, burst) in reports.iter().zip(&bursts) {
        assert!(
            report.ram.starts_with(burst.payload()),
            "{:?}",
            burst.kind()
        );
    }
    assert_eq!(
        reports[3].ram[10..12],
        crc::crc_16(bursts[3].payload(), 0xA5A5).to_be_bytes()
    );
}

#[test]
fn a_ruined_burst_is_reported_as_failed() {
    let mut bits = csbk().encode(Source::Ms);
    bits[..8].iter_mut().for_each(|byte| *byte ^= 0x5B);
    let mut mcu = Mcu::gd77(hearing(vec![Transmission::burst(
        FIRST_CENTRE_US as f64 / 1e6,
        &bits,
    )]));
    assert_eq!(types(&mcu.reports_until(after_slot(0))), [0x36]);
}

#[test]
fn timing_starts_with_a_sync_and_runs_on_while_the_report_stands() {
    let centre_us = FIRST_CENTRE_US + 2 * SLOT_US;
    let mut mcu = Mcu::gd77(hearing(mobile(centre_us, [csbk()])));
    let reports = mcu.reports_until(after_slot(6));
    assert_eq!(types(&reports), [0x32]);

    let slots = mcu.pulses(Irq::Slot);
    assert!(slots.len() == 5 && slots[0] > centre_us, "{slots:?}");
    assert!(
        slots
            .windows(2)
            .all(|pair| (pair[1] - pair[0]).abs_diff(SLOT_US) <= 1),
        "{slots:?}"
    );
    let pulse = c6k_driver::Pulse {
        irq: Irq::Sys,
        time_us: reports[0].time_us,
    };
    assert_eq!(
        mcu.serve(pulse),
        Status {
            flags: 0,
            ..reports[0]
        }
    );
}

#[test]
fn sys_pulses_for_each_report_even_if_its_flag_was_never_cleared() {
    let mut mcu = Mcu::gd77(hearing(mobile(FIRST_CENTRE_US, [csbk(); 3])));
    mcu.write(reg::INTERRUPT_ENABLE, 0x19);
    mcu.wait_until(after_slot(2));
    assert_eq!(mcu.pulses(Irq::Sys).len(), 2);

    mcu.write_all(&[(reg::INTERRUPT_ENABLE, 0x00), (reg::INTERRUPT_CLEAR, 0xFF)]);
    mcu.wait_until(after_slot(4));
    assert_eq!(
        (mcu.pulses(Irq::Sys).len(), mcu.read(reg::INTERRUPT_FLAGS)),
        (2, 0x08),
        "a masked flag still shows"
    );
}

#[test]
fn only_the_sync_words_enabled_in_5f_are_found() {
    let centre_s = |index: u64| (FIRST_CENTRE_US + 2 * SLOT_US * index) as f64 / 1e6;
    let air = (0..)
        .zip(Source::ALL)
        .map(|(index, source)| Transmission::burst(centre_s(index), &csbk().encode(source)));
    let mut mcu = Mcu::gd77(hearing(air.collect()));
    mcu.write(reg::SYNC_CONTROL, 0x30);
    let reports = mcu.reports_until(after_slot(6));
    assert_eq!(
        reports.iter().map(|report| report.sync).collect::<Vec<_>>(),
        [0x32, 0x33]
    );
}

#[test]
fn the_set_up_of_openrtx_receives_from_an_if() {
    let mut mcu = Mcu::new(hearing(mobile(FIRST_CENTRE_US, [csbk()])));
    mcu.write_all(&[
        (reg::MODE, 0xF3),
        (reg::MODE, 0x6B),
        (reg::MODE, 0x6A),
        (reg::INTERRUPT_ENABLE, 0xFF),
    ]);
    mcu.write_all(&[
        (reg::NEXT_SLOT, 0x00),
        (reg::TIMING, 0x03),
        (reg::NEXT_SLOT, 0x20),
    ]);
    mcu.write_all(&[(reg::NEXT_SLOT, 0x40), (reg::TIMING, 0x43)]);
    assert_eq!(types(&mcu.reports_until(after_slot(0))), [0x32]);
}
