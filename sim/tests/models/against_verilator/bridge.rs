//! The USB bridge.

use c6k_wire::{BAUD, Kind, Word};
use rand::prelude::*;

use super::Players;

/// Bits of the shim's inputs. The rest are the interrupts and the chip's data outputs.
const HEADER: u32 = 0xFF;
const HEADER_AT_REST: u32 = 0x49;
const UART: u32 = 1 << 12;
const CORE_HZ: u32 = 25_000_000;

/// Good and damaged words from the PC, while the chip's pins move and a master on the header comes and goes.
fn script(random: &mut StdRng) -> String {
    let mut text = format!("{} 100\n", HEADER_AT_REST | UART);
    for session in 0..60 {
        for count in 0..12 {
            let kind = match count {
                0 => Kind::Start,
                _ => *[Kind::Control, Kind::Shift].choose(random).unwrap(),
            };
            let data = random.random();
            let mut bytes = Word { kind, count, data }.encode();
            bytes[1] ^= u8::from(random.random_ratio(1, 40)) << 3;
            let frames = bytes.map(|byte| 0b11 << 9 | u32::from(byte) << 1);
            let levels = (frames.iter()).flat_map(|frame| (0..11).map(move |bit| frame >> bit & 1));
            for (bit, level) in (0..).zip(levels) {
                let mut pins = random.random::<u32>() & 0xFFFF & !UART | (level * UART);
                if session % 4 != 3 {
                    pins = pins & !HEADER | HEADER_AT_REST;
                }
                let clocks = (bit + 1) * CORE_HZ / BAUD - bit * CORE_HZ / BAUD;
                text += &format!("{pins} {clocks}\n");
            }
        }
    }
    text
}

#[test]
fn the_bridge_gives_every_output_as_verilator_does() {
    let script = script(&mut StdRng::seed_from_u64(1));
    let moved = Players::build("ftdi", "Bridge").agree_on(&script, &[]);
    assert_eq!(moved, [0x1FFF], "the script has grown idle");
}
