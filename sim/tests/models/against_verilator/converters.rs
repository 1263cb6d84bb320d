//! Both kinds of converter.

use rand::prelude::*;

use super::{BUILT, Players};

const TICK_CLOCKS: u32 = 651;

/// The drive port's last field is one bit wide.
fn drive_width() -> u32 {
    let layout = std::fs::read_to_string(format!("{BUILT}/drive_layout.rs")).unwrap();
    let offsets = layout
        .split([' ', ';'])
        .filter_map(|word| word.parse::<u32>().ok());
    offsets.max().unwrap() + 1
}

/// Any levels and modes for a few ticks each, and noise on the inputs.
fn script(random: &mut StdRng) -> String {
    let (mut text, width) = (String::new(), drive_width());
    for tick in 0..240 {
        if tick % 4 == 0 {
            let drive = random.random::<u128>() >> (128 - width);
            let [low, middle, high] = [0, 32, 64].map(|shift| (drive >> shift) as u32);
            text += &format!("drive {low} {middle} {high}\n");
        }
        let leap = u32::from(tick % 24 == 0);
        for clock in 0..TICK_CLOCKS + leap {
            let [i, q] = [(); 2].map(|()| random.random_range(0..1024));
            text += &format!("clock {} {leap} {i} {q}\n", u8::from(clock == 0));
        }
    }
    text
}

#[test]
fn the_converters_give_every_output_as_verilator_does() {
    let players = Players::build("converters", "Converters");
    let script = script(&mut StdRng::seed_from_u64(1));
    // The one-bit converters use only the lowest pin of each DAC.
    for (parallel, pins) in [("0", 0xF0_0401), ("1", 0xFF_FFFF)] {
        let moved = players.agree_on(&script, &[parallel]);
        assert_eq!(moved, [pins, 0xFFFF_FFFF], "the script has grown idle");
    }
}
