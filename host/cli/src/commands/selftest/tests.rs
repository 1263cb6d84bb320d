//! Each failure, on the virtual board.

use std::convert::Infallible;

use c6k_driver::{Irq, Pin, Port, Pulse, Transfer};
use c6k_regmap::frame::command;
use c6k_regmap::{Personality, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::board::{Edge, FlashFault};

use super::*;

const DMR: usize = 0x2_4000;
const FM: usize = 0x2_8000;
const FAR_ROUTINES: std::ops::Range<usize> = 0x4_4000..0x5_0000;

/// Changes what a read gave, by its page and address.
type Distortion = fn(u8, u8, &mut [u8]);

/// The virtual board behind reads that a faulty image would answer differently.
struct Distorted(VirtualBoard, Distortion);

impl Link for Distorted {
    type Error = Infallible;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Infallible> {
        for transfer in transfers {
            let (first, address) = (transfer.bytes[0], transfer.bytes[1]);
            self.0.transfer(std::slice::from_mut(transfer))?;
            if transfer.port == Port::Control && first & command::READ != 0 {
                self.1(
                    first & command::PAGE_MASK,
                    address,
                    &mut transfer.bytes[2..],
                );
            }
        }
        Ok(())
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Infallible> {
        self.0.wait_irq(pins, timeout_us)
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Infallible> {
        self.0.wait_us(duration_us)
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Infallible> {
        self.0.set_pin(pin, high)
    }

    fn now_us(&self) -> u64 {
        self.0.now_us()
    }
}

fn undistorted(_: u8, _: u8, _: &mut [u8]) {}

fn without_safeguards(page: u8, address: u8, bytes: &mut [u8]) {
    if reg::SAFEGUARDS.page.number() == page && reg::SAFEGUARDS.address == u16::from(address) {
        bytes[0] = 0;
    }
}

fn with_flash(change: impl FnOnce(&mut Vec<u8>)) -> VirtualBoard {
    let mut board = VirtualBoard::default();
    let mut flash = board.flash().to_vec();
    change(&mut flash);
    board.set_flash(flash);
    board
}

/// All that the test says. The board must not send, then or afterwards.
#[track_caller]
fn said(mut link: Distorted, chip: Personality, contention: Option<&str>) -> String {
    link.0.record_edges();
    let mut driver = Driver::for_chip(link, chip);
    let mut text = String::new();
    let outcome = test(&mut driver, contention, |line| {
        text += &format!("{line}\n");
        Ok(())
    });
    driver.link_mut().0.run_ns(2_000_000);
    let sends = |edge: &Edge| {
        edge.after.rf_tx_en() || !edge.after.irq(Irq::RfTx) || edge.after.rf_control() != 0
    };
    assert!(
        !driver.link_mut().0.take_edges().iter().any(sends),
        "{text}"
    );
    text + &outcome
        .err()
        .map_or(String::new(), |error| format!("{error:#}"))
}

#[track_caller]
fn assert_says(board: VirtualBoard, distortion: Distortion, parts: &[&str]) {
    let text = said(Distorted(board, distortion), Personality::C6000, None);
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn an_hr_c5000_passes_with_the_programs_that_it_has_but_not_as_the_other_chip() {
    for (chip, part) in [
        (
            Personality::C5000,
            "FM, layer 3 and DMR load from the flash, and far routines run\n",
        ),
        (
            Personality::C6000,
            "runs the HR_C5000 image; give --chip c5000",
        ),
    ] {
        let board = VirtualBoard::for_chip(Personality::C5000, Default::default());
        let text = said(Distorted(board, undistorted), chip, None);
        assert!(text.contains(part), "{text}");
        assert_eq!(text.ends_with("passed\n"), chip == Personality::C5000);
    }
}

#[test]
fn a_flash_that_was_written_in_part_lacks_the_last_program() {
    let board = with_flash(|flash| flash.truncate(FAR_ROUTINES.start));
    let parts = ["failed: layer 3: not found", "a flash without programs"];
    assert_says(board, undistorted, &parts);
}

#[test]
fn contention_is_named_if_channel_a_was_not_released() {
    let mut board = VirtualBoard::default();
    board.set_flash_contention(true);
    let text = said(
        Distorted(board, undistorted),
        Personality::C6000,
        Some("it is in use"),
    );
    let expected = "FM, mixed and layer 3: not found in the flash; the likely cause is \
        contention from FTDI channel A, which could not be released (it is in use)";
    assert!(text.contains(expected), "{text}");
}

#[test]
fn damage_is_traced_to_its_program_or_its_far_routines() {
    let board = with_flash(|flash| {
        flash[FM + 1000] ^= 1;
        (flash[FAR_ROUTINES].iter_mut().step_by(64)).for_each(|byte| *byte ^= 1);
    });
    let parts = [
        "failed: FM and layer 3: read with a wrong check",
        "a damaged flash",
    ];
    assert_says(board, undistorted, &parts);
    let board = with_flash(|flash| flash[DMR + 1000] ^= 1);
    assert_says(
        board,
        undistorted,
        &["failed: DMR: read with a wrong check", "a damaged flash"],
    );
}

#[test]
fn one_bad_read_is_put_down_to_the_wires() {
    let mut board = VirtualBoard::default();
    board.set_flash_fault(Some(FlashFault::ExtraClock), 5_000);
    assert_says(
        board,
        undistorted,
        &[
            "failed: FM: read with a wrong check",
            "noise on the flash's",
        ],
    );
}

#[test]
fn wrong_bytes_from_the_outbound_copy_alone_are_put_down_to_its_clocks() {
    // Late writes may spoil any byte.
    let written_late: Distortion = |page, _, bytes| {
        if page != command::FRAME_RAM_CROSSED {
            bytes.iter_mut().for_each(|byte| *byte ^= 0x0C);
        }
    };
    // An early read misses the last bit of the address.
    let read_early: Distortion = |page, address, bytes| {
        if page == command::FRAME_RAM {
            bytes[0] ^= address << 7;
        }
    };
    for (distortion, check) in [(written_late, "identity test"), (read_early, "memory test")] {
        let parts = [check, "nextpnr before 0.6", "`c6k flash` mends"];
        assert_says(VirtualBoard::default(), distortion, &parts);
    }
    assert_says(
        VirtualBoard::default(),
        |_, _, bytes| bytes.fill(0),
        &["no C6K answers"],
    );
}

#[test]
fn an_image_that_checks_nothing_passes_with_advice() {
    let parts = ["does not check them for damage", "decoded\npassed\n"];
    assert_says(VirtualBoard::default(), without_safeguards, &parts);
}

#[test]
fn a_wrong_program_that_such_an_image_lets_through_cannot_send() {
    // It loads `FM_SENDING`, stores it in `SLOT_STATUS` and `PINS`, and jumps back.
    let keying = [0x0C04_u16, 0x6C09, 0x6C07, 0xE000].map(u16::to_be_bytes);
    let board = with_flash(|flash| {
        let (program, check) = flash[FM..].split_at_mut(0x3000);
        program[2..10].copy_from_slice(keying.as_flattened());
        let shift = |crc: u32, _| (crc << 1) ^ ((crc >> 31) * 0x741B_8CD7);
        let take = |crc, &byte: &u8| (0..8).fold(crc ^ (u32::from(byte) << 24), shift);
        check[..4].copy_from_slice(&program.iter().fold(0, take).to_be_bytes());
    });
    let parts = [
        "the FM program does not work",
        "blocked until the next reset",
    ];
    assert_says(board, without_safeguards, &parts);
}
