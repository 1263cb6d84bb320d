//! The loader against a model of the flash, in lockstep with its Verilog.

use super::flash_checks::program_check;
use super::flash_reader::FlashReader;
use super::loader::{FLASH_BASE, FLASH_STRIDE, MAGIC, TAPS_AT, WORDS, WORK_AT, flash_address};
use super::ports::{LOAD_PROGRAM, PortAccess};
use crate::testing::Lockstep;
use rust_hdl::prelude::*;

/// What a load did: each chip-select period's first 32 bits and length, and the words stored.
#[derive(Default)]
struct Load {
    commands: Vec<(u32, usize)>,
    code: Vec<(usize, u16)>,
    taps: Vec<(usize, u16)>,
    work: Vec<(usize, u16)>,
    clocks: usize,
    halted_clocks: usize,
    stays_driven: bool,
}

fn word_at(address: usize) -> u16 {
    (address as u16).wrapping_mul(0x9E37)
}

fn request(loader: &mut Lockstep<FlashReader>, number: u64) {
    loader.access.next = PortAccess {
        address: LOAD_PROGRAM.0.to_bits(),
        write: true,
        data: bits(number),
    };
    loader.tick();
    loader.access.next = PortAccess::default();
}

/// `first_word`, then a pattern and the check of both.
fn program(first_word: u16) -> Vec<u16> {
    let mut words: Vec<u16> = (0..WORDS).map(word_at).collect();
    words.insert(0, first_word);
    words.extend(program_check(&words));
    words
}

fn bench() -> Lockstep<FlashReader> {
    Lockstep::clocked(FlashReader::default(), |l| &mut l.clock).compare_first(3000)
}

/// Loads from a flash that answers any read with a program that begins with `first_word`.
fn load(number: u64, first_word: u16) -> Load {
    let mut loader = bench();
    loader.ticks(40);
    assert_eq!(loader.flash.val(), Default::default(), "the pins rest");
    request(&mut loader, number);
    serve(&mut loader, &[program(first_word)])
}

/// Answers each read with the next of `reads`, until the sequencer may run.
fn serve(loader: &mut Lockstep<FlashReader>, reads: &[Vec<u16>]) -> Load {
    let mut reads = reads.iter();
    let mut words = &Vec::new();
    let mut load = Load::default();
    let (mut command, mut count) = (0, 0);
    while loader.busy.val() {
        let pins = loader.flash.val();
        assert!(pins.selected || !pins.clock, "a clock while not selected");
        assert!(pins.driven || !pins.selected);
        if pins.clock && count < 32 {
            command = command << 1 | u32::from(pins.data);
        } else if pins.clock {
            if count == 32 {
                words = reads.next().expect("no more reads");
            }
            let word = words[(count - 32) / 16usize];
            loader.flash_data.next = word << (count % 16) & 0x8000 != 0;
        }
        count += usize::from(pins.clock);
        if !pins.selected && count > 0 {
            load.commands.push((command, count));
            (command, count) = (0, 0);
        }
        let stored = (loader.address.val().index(), loader.word.val().to_u16());
        load.code.extend(loader.write_code.val().then_some(stored));
        load.taps.extend(loader.write_tap.val().then_some(stored));
        load.work.extend(loader.write_work.val().then_some(stored));
        load.clocks += 1;
        load.halted_clocks += usize::from(loader.halted.val());
        loader.tick();
    }
    loader.tick();
    let pins = loader.flash.val();
    assert!(!pins.selected && !pins.clock && !pins.data, "the pins rest");
    load.stays_driven = pins.driven;
    load
}

#[test]
fn a_program_is_read_between_a_wake_and_a_sleep_command() {
    let load = load(3, MAGIC + 3);
    let read = 0x0300_0000 + (FLASH_BASE + 3 * FLASH_STRIDE) as u32;
    assert_eq!(
        load.commands,
        [(0xAB, 8), (read, 32 + 16 * (WORDS + 3)), (0xB9, 8)]
    );
    let words = |from: usize, to: usize| -> Vec<_> {
        (from..to).map(|at| (at % WORK_AT, word_at(at))).collect()
    };
    assert_eq!(load.code, words(0, WORK_AT));
    assert_eq!(load.taps, words(TAPS_AT, TAPS_AT + 256));
    let before_the_ring = WORDS + 1 - usize::from(c6k_microcode::memory::RING_WORDS);
    assert_eq!(load.work, words(WORK_AT, before_the_ring));
    assert!(!load.stays_driven, "the pins are let go");
    assert!(load.clocks < 200_000, "8 ms");
    assert_eq!(load.halted_clocks, 0);
}

#[test]
fn the_flash_stays_awake_for_a_program_with_far_routines() {
    let load = load(5, MAGIC + 5);
    let read = 0x0300_0000 + flash_address(5) as u32;
    assert_eq!(load.commands, [(0xAB, 8), (read, 32 + 16 * (WORDS + 3))]);
    assert!(load.stays_driven);
}

#[test]
fn a_program_that_was_not_found_is_not_sought_again() {
    let mut loader = bench();
    for (number, loads) in [(4, true), (4, false), (2, true)] {
        request(&mut loader, number);
        assert_eq!(loader.busy.val(), loads, "program {number}");
        while number == 4 && loader.busy.val() {
            loader.tick();
        }
    }
}

#[test]
fn a_damaged_program_is_replaced_by_the_dmr_program_before_anything_runs() {
    let mut damaged = program(MAGIC + 2);
    damaged[WORDS + 2] ^= 1;
    let mut loader = bench();
    request(&mut loader, 2);
    let load = serve(&mut loader, &[damaged, program(MAGIC + 1)]);
    let [fm, dmr] = [2, 1].map(|number| 0x0300_0000 + flash_address(number) as u32);
    let commands = load.commands.iter().map(|command| command.0);
    assert!(commands.eq([0xAB, fm, 0xAB, dmr, 0xB9]));
    assert!(load.halted_clocks > load.clocks * 49 / 100);
}

#[test]
fn a_blank_flash_overwrites_nothing() {
    let load = load(4, 0xFFFF);
    assert_eq!(load.commands.len(), 3);
    assert!(!load.stays_driven, "the pins are let go");
    assert!(load.code.is_empty() && load.taps.is_empty() && load.work.is_empty());
}
