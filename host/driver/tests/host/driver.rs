//! The bytes that the driver puts on the bus, and what it makes of those it reads.

use crate::mock::{MockLink, VOICE};
use c6k_dmr::{Burst, Csbk, FullLc, Kind, SILENCE, Slot, Source, voice_call};
use c6k_driver::{Config, Driver, Error, Input, Irq, Output, Pulse, Ram};
use c6k_regmap::{Page, field, reg};

fn driver() -> Driver<MockLink> {
    Driver::new(MockLink::default())
}

fn with_slots(numbers: impl IntoIterator<Item = u64>) -> Driver<MockLink> {
    let mut chip = driver();
    let pulse = |number| Pulse {
        irq: Irq::Slot,
        time_us: 1200 + 30_000 * number,
    };
    chip.link_mut()
        .pulses
        .extend(numbers.into_iter().map(pulse));
    chip
}

fn lc() -> FullLc {
    FullLc::group_call(9, 0x123456)
}

fn writes_to<'a>(chip: &'a Driver<MockLink>, start: &str) -> Vec<&'a str> {
    chip.link()
        .log
        .iter()
        .filter_map(|line| line.strip_prefix(start))
        .collect()
}

#[test]
fn addresses_above_ff_take_the_long_form_low_byte_first() {
    let mut chip = driver();
    chip.write_bytes(Page::Auxiliary, 0x11A, &[0x00, 0x0E])
        .unwrap();
    chip.write_ram(Ram::Tx, 0x495, &[1]).unwrap();
    chip.write_ram(Ram::Rx, 0x30, &[2]).unwrap();
    assert_eq!(
        chip.link().log,
        ["w 1 11A 00 0E", "w 2 495 01", "w 6 30 02"]
    );
}

#[test]
fn a_whole_ram_is_one_transfer() {
    let mut chip = driver();
    chip.link_mut().load(2, 1199, &[0xAB]);
    let mut bytes = [0xFF; 1200];
    chip.read_ram(Ram::Rx, 0, &mut bytes).unwrap();
    assert_eq!((bytes[0], bytes[1199], chip.link().batches), (0, 0xAB, 1));
}

#[test]
fn a_field_is_changed_and_its_neighbours_kept() {
    let mut chip = driver();
    chip.write(reg::LOCAL_EMB, 0x18).unwrap();
    chip.set(field::COLOUR_CODE, 7).unwrap();
    assert_eq!(chip.get(field::COLOUR_CODE), Ok(7));
    chip.send_next(&Burst::idle().with_colour_code(3)).unwrap();
    assert_eq!(writes_to(&chip, "w 4 1F "), ["18", "78", "38"]);
}

#[test]
fn a_field_of_a_command_register_sends_no_other_command() {
    let mut chip = driver();
    chip.link_mut().load(4, 0x52, &[0xFF]);
    chip.set(field::RUN_FM, 0).unwrap();
    chip.set(field::TX_TC, 1).unwrap();
    assert_eq!(chip.link().log, ["w 4 00 EF", "w 4 52 04"]);
}

#[test]
fn bad_requests_are_named_and_reach_no_bus() {
    let mut chip = driver();
    let errors = [
        chip.set(field::COLOUR_CODE, 16),
        chip.send_next(&Burst::idle().with_colour_code(16)),
        chip.set(field::SYNC_SOURCE, 1),
        chip.write(reg::RX_BURST, 0),
        chip.write_ram(Ram::Tx, 1199, &[0; 2]),
        chip.init(&Config {
            if_hz: 10_700_000,
            ..Config::default()
        }),
    ];
    let expected = [
        "COLOUR_CODE is at most 15, not 16",
        "COLOUR_CODE is at most 15, not 16",
        "SYNC_SOURCE is read-only",
        "RX_BURST is read-only",
        "2 bytes from address 4AF run past the last address, 4AF",
        "the IF in Hz is at most 1000000, not 10700000",
    ];
    assert_eq!(errors.map(|error| error.unwrap_err().to_string()), expected);
    assert_eq!(chip.link().batches, 0);
}

#[test]
fn only_c6k_has_an_identity() {
    let mut chip = driver();
    assert_eq!(chip.identify(), Ok(None));
    chip.link_mut().load(0, 0, b"C6K\x01");
    assert_eq!(chip.identify(), Ok(Some(1)));
}

#[test]
fn init_resets_the_chip_and_selects_the_interface() {
    let mut chip = driver();
    chip.init(&Config::default()).unwrap();
    let config = Config {
        input: Input::Iq,
        output: Output::IfIq,
        invert_input: true,
        if_hz: 455_000,
        ..Config::default()
    };
    chip.init(&config).unwrap();
    assert_eq!(chip.link().log[..3], ["PowerDown 0", "Reset 0", "Reset 1"]);
    assert_eq!(writes_to(&chip, "w 4 01 "), ["30", "58"]);
    assert_eq!(writes_to(&chip, "w 4 A1 "), ["80", "00"]);
    assert_eq!(writes_to(&chip, "w 4 07 "), ["0B B8 00", "0B D9 55"]);
    assert_eq!(writes_to(&chip, "w 4 10 "), ["6A", "6A"]);
}

#[test]
fn init_notices_an_empty_socket() {
    let mut chip = driver();
    chip.link_mut().unplugged = true;
    assert_eq!(
        chip.init(&Config::default()),
        Err(Error::NoChip {
            wrote: 0x6A,
            read: 0
        })
    );
}

#[test]
fn a_call_sends_in_every_other_slot_with_one_batch_a_slot() {
    let mut chip = with_slots(0..17);
    chip.send(voice_call(lc(), 1, &[SILENCE])).unwrap();
    assert_eq!(
        writes_to(&chip, "w 4 50 "),
        ["10", "08", "18", "28", "38", "48", "58", "20"]
    );
    assert_eq!(writes_to(&chip, "w 4 41 ")[1..17], ["80", "00"].repeat(8));
    assert_eq!(writes_to(&chip, "w 4 40 "), ["E3", "03"]);
    assert_eq!(chip.link().batches, 17 + 2);
}

#[test]
fn burst_a_embeds_its_own_lc_or_that_of_the_last_header() {
    let mut chip = driver();
    let other = Some(FullLc([7; 9]));
    let csbk = Burst::csbk(Csbk::wake_up(0, 1));
    for burst in [
        Burst::header(lc()),
        Burst::voice(0, &SILENCE, other),
        csbk,
        Burst::voice(0, &SILENCE, None),
    ] {
        chip.send_next(&burst).unwrap();
    }
    let ram = writes_to(&chip, "w 2 00 ");
    assert_eq!(
        (ram[1], ram[3]),
        ("07 07 07 07 07 07 07 07 07", "00 00 00 00 00 09 12 34 56")
    );
}

#[test]
fn sending_fails_and_keys_down_when_a_slot_is_late_missed_or_absent() {
    let mut slow = with_slots(0..9);
    slow.link_mut().latency_us = 28_000;
    for (mut chip, error) in [
        (slow, Error::Late(27_800)),
        (with_slots([0, 2]), Error::Late(3_000)),
        (driver(), Error::NoSlot),
    ] {
        assert_eq!(chip.send([Burst::idle(); 2]), Err(error));
        assert_eq!(writes_to(&chip, "w 4 40 "), ["E3", "03"]);
    }
}

/// A chip whose SYS pulse at 50 ms reports register 51 as given, with colour code 7 and BS sync.
fn reporting(flags: u8, register_51: u8) -> Driver<MockLink> {
    let mut chip = driver();
    let link = chip.link_mut();
    link.pulses.push_back(Pulse {
        irq: Irq::Sys,
        time_us: 50_000,
    });
    link.load(4, 0x82, &[flags]);
    link.load(4, 0x51, &[register_51, 0x70, 0x8A, 0x05]);
    link.load(4, 0x5F, &[0xF1]);
    link.load(2, 0x00, &lc().0);
    link.load(VOICE, 0, &SILENCE);
    chip
}

#[test]
fn register_51_decides_where_a_reports_payload_is() {
    for (flags, register_51, burst, ok) in [
        (0x08, 0x12, Some(Burst::header(lc())), true),
        (0x08, 0x26, Some(Burst::terminator(lc())), false),
        (0x08, 0x91, Some(Burst::voice(0, &SILENCE, None)), true),
        (
            0x18,
            0xD0,
            Some(Burst::voice(4, &SILENCE, Some(lc()))),
            true,
        ),
        (
            0x08,
            0x03,
            Burst::new(Kind::ReverseChannel, &[0x8A, 0xA0]).ok(),
            true,
        ),
        (0x08, 0xF2, None, false),
    ] {
        let mut chip = reporting(flags, register_51);
        let report = chip.next_report(60_000).unwrap().unwrap();
        assert_eq!(
            (report.burst, report.ok),
            (burst.map(|burst| burst.with_colour_code(7)), ok)
        );
        assert_eq!((report.source, report.detail), (Source::Bs, None));
        assert_eq!(
            (writes_to(&chip, "w 4 83 "), chip.link().batches),
            (vec!["18"], 1)
        );
    }
}

#[test]
fn a_pulse_for_something_else_is_no_report() {
    let mut chip = reporting(0x20, 0x12);
    assert_eq!(chip.next_report(60_000), Ok(None));
    assert_eq!(chip.link().now_us, 60_000);
}

#[test]
fn c6k_adds_the_time_the_slot_and_the_bits() {
    let mut chip = reporting(0x08, 0x92);
    let link = chip.link_mut();
    link.load(0, 0x00, b"C6K");
    link.load(0, 0x10, &[0x03, 0x00, 0x07, 42]);
    link.load(2, 0x60, &[0x55; 33]);
    link.load(2, 0x1C8, &[0x21; 264]);
    let report = chip.next_report(60_000).unwrap().unwrap();
    let detail = report.detail.unwrap();
    assert_eq!(report.burst.unwrap().kind(), Kind::Idle);
    assert_eq!(
        (detail.centre_us, detail.slot, detail.count),
        (30_000, Some(Slot::Two), 42)
    );
    assert_eq!(
        (detail.bits, chip.soft_bits(&detail)),
        ([0x55; 33], Ok([0x21; 264]))
    );
}

#[test]
fn feeding_the_watchdog_takes_no_round_trip_of_its_own() {
    let mut chip = driver();
    chip.arm_watchdog(195).unwrap();
    chip.send_next(&Burst::header(lc())).unwrap();
    assert_eq!(writes_to(&chip, "w 0 09 "), ["14", "14"]);
    assert_eq!(chip.link().batches, 2);
}
