//! The tone routines on the sequencer's reference model, which is fast enough to try every tone and
//! code. With `--nocapture` the tests print the figures that `docs/performance.md` quotes.

mod air;
mod bench;
mod calls;
mod ctcss;
mod dcs;
mod dtmf;
mod withdrawal;

use bench::{Bench, Routine};
use c6k_microcode::memory::BANK_END;
use c6k_microcode::{compile, routines};
use c6k_regmap::reg;
use rand::prelude::*;

#[test]
fn the_routines_fit_their_share_of_the_program() {
    let listener = routines! {
        fn main() {
            loop {
                read_tone_settings();
                hear_subtones(reg::MODE);
                sleep();
            }
        }
    };
    let subtones = compile(&[c6k_hdl::fm::tones::routines(), vec![listener]].concat()).unwrap();
    let (subtones, all) = (subtones.code.len(), bench::PROGRAM.code.len());
    println!("instructions: {subtones} to hear subtones, {all} in all");
    let words = bench::PROGRAM.data.len() - usize::from(BANK_END);
    println!("words of arrays and tables: {words}");
    assert!(words <= 400);
    assert!(subtones <= 350 && all <= 1500);
}

#[test]
fn no_setting_makes_a_routine_overrun_or_leaves_the_carrier_on() {
    let mut random = StdRng::seed_from_u64(1);
    let mut bench = Bench::new(0);
    for round in 0..300 {
        for first in [reg::TONE_DEVIATION, reg::DTMF_CONTROL, reg::TONE_STEPS] {
            bench.write(first, &random.random::<[u8; 16]>());
        }
        bench.write(reg::ADDED_SUBTONE, &random.random::<[u8; 3]>());
        if round >= 200 {
            bench.write(reg::TONE_COEFFICIENTS, &random.random::<[u8; 24]>());
        }
        let sent = bench.transmit(0.1);
        assert!(sent.len() < air::samples(0.9));
        assert!(sent.iter().all(|hz| hz.abs() <= 7000.0));
        bench.hear(&sent);
    }
    let most =
        [Routine::Send, Routine::Subtones, Routine::Signalling].map(|r| bench.most_clocks(r));
    println!("most clocks to send, hear subtones and hear signalling: {most:?}");
    assert!(most[0] <= 360 && most[1] <= 200 && most[2] <= 400);
}
