//! Far instructions that come damaged, in lockstep with the Verilog.

use super::flash_checks::far_check;
use super::flash_reader::FlashReader;
use crate::testing::Lockstep;
use rust_hdl::prelude::*;

const PLACE: usize = 0x2A5C;
const INSTRUCTION: u16 = 0x6C09;

fn stored(place: usize, instruction: u16) -> u32 {
    u32::from(instruction) << 16 | u32::from(far_check(place, instruction))
}

/// Fetches from `PLACE` while the flash gives `bits`, and jumps away in clock `jump`.
/// Returns the instruction if it was ever ready, and whether the sequencer was halted.
fn fetch(bits: u32, jump: usize, compared_steps: usize) -> (Option<u16>, bool) {
    let reader = Lockstep::clocked(FlashReader::default(), |reader| &mut reader.clock);
    let mut reader = reader.compare_first(compared_steps);
    reader.place.next = PLACE.to_bits();
    let (mut pulses, mut instruction) = (0, None);
    for clock in 0..106 {
        reader.far_wanted.next = clock < jump;
        reader.far_moved.next = clock >= jump;
        if reader.flash.val().clock {
            reader.flash_data.next = u64::from(bits) << pulses >> 63 == 1;
            pulses += 1;
        }
        reader.tick();
        if reader.far_ready.val() {
            instruction = Some(reader.word.val().to_u16());
        }
    }
    (instruction, reader.halted.val() && reader.busy.val())
}

#[test]
fn a_damaged_instruction_is_never_ready_and_halts_the_sequencer() {
    let good = stored(PLACE, INSTRUCTION);
    let fetched = fetch(good, usize::MAX, usize::MAX);
    assert_eq!(fetched, (Some(INSTRUCTION), false));
    for bit in 0..32 {
        let rest = u32::MAX >> bit;
        let slipped = |shifted: u32| good & !rest | shifted & rest;
        let damage = [
            good ^ 1 << bit,
            good | rest,
            good & !rest,
            slipped(good << 1),
            slipped(good >> 1),
            stored(PLACE ^ 1 << (bit % 14), INSTRUCTION),
        ];
        for (kind, bits) in damage.into_iter().enumerate() {
            let compared_steps = if kind == 0 && bit < 2 { usize::MAX } else { 0 };
            if bits != good && (compared_steps > 0 || bit % 5 == kind % 5) {
                let fetched = fetch(bits, usize::MAX, compared_steps.max(1));
                assert_eq!(fetched, (None, true), "{bits:08X}");
            }
        }
    }
}

#[test]
fn a_fetch_that_is_broken_off_is_no_damage() {
    // Their last check bits are 0 and 1.
    let ending_in = |bit| {
        (0..)
            .find(|word| far_check(PLACE, *word) & 1 == bit)
            .unwrap()
    };
    for instruction in [0, 1].map(ending_in) {
        for jump in [67, 84, 98, 99, 100, 101] {
            assert!(!fetch(stored(PLACE, instruction), jump, 1).1, "{jump}");
        }
    }
}
