//! Only RESETn makes the status registers forget what was heard.

use c6k_dmr::{Burst, Cach, Csbk, FullLc, SILENCE, ShortLc, Slot, Source};
use c6k_driver::{Config, Personality};
use c6k_regmap::{field, reg};
use c6k_sim::air::Transmission;
use c6k_tests::firmware::*;

use super::rig::*;

const COLOUR_CODE: u8 = 5;
const BURST_A: u8 = 0x91;
/// When the change is made: the first signal has been reported.
const CHANGE_US: u64 = FIRST_CENTRE_US + 3 * SLOT_US;
const BURST_A_US: u64 = CHANGE_US + 45_000;

fn voice(letter: usize) -> Burst {
    Burst::voice(letter, &SILENCE, Some(FullLc::group_call(9, 1))).with_colour_code(COLOUR_CODE)
}

/// A repeater sends voice bursts A and B, with a damaged CSBK between them. After the change a
/// handheld's burst A follows, which has no colour code, CACH or EMB.
fn air() -> Vec<Transmission> {
    let csbk = Burst::csbk(Csbk::wake_up(1, 2)).with_colour_code(COLOUR_CODE);
    let mut damaged = csbk.encode(Source::Bs);
    damaged[..10].iter_mut().for_each(|byte| *byte ^= 0xA7);
    let cach = |index, slot| Cach::carrying(ShortLc::NULL, index, slot, true).encode();
    let slots = [
        (cach(0, Slot::Two), voice(0).encode(Source::Bs)),
        (cach(1, Slot::One), damaged),
        (cach(2, Slot::Two), voice(1).encode(Source::Bs)),
    ];
    let repeater = Transmission::repeater(FIRST_CENTRE_US as f64 / 1e6, &slots);
    [vec![repeater], mobile(BURST_A_US, [voice(0)])].concat()
}

/// Registers 52 and 54, and the counts of reports and of errors, before the changes and after burst A.
fn around(chip: Personality, changes: &[Change]) -> [[u8; 4]; 2] {
    let mut mcu = Mcu::for_chip(chip, hearing(air()));
    let start = |mcu: &mut Mcu| {
        mcu.chip.init(&Config::default()).unwrap();
        mcu.chip.set(field::MONITOR, 1).unwrap();
    };
    let read = |mcu: &mut Mcu| {
        [
            reg::CHANNEL,
            reg::RC_STATUS,
            reg::BURST_COUNT,
            reg::ERROR_COUNT,
        ]
        .map(|register| mcu.read(register))
    };
    start(&mut mcu);
    mcu.wait_until(CHANGE_US);
    let before = read(&mut mcu);
    for &change in changes {
        if change == Change::HardReset {
            start(&mut mcu);
        } else {
            change.make(&mut mcu);
        }
        mcu.wait_ms(10);
    }
    mcu.wait_until(BURST_A_US + 25_000);
    assert_eq!(mcu.read(reg::RX_BURST), BURST_A, "{chip}, {changes:?}");
    [before, read(&mut mcu)]
}

#[test]
fn burst_a_leaves_the_colour_code_and_all_else_that_it_lacks_as_they_were() {
    let cases: [&[Change]; 5] = [
        &[Change::SoftReset],
        &[Change::PowerDown],
        &[Change::ToFm, Change::ToLayer2],
        &[Change::ToLayer3, Change::ToLayer2],
        &[Change::ToMixed],
    ];
    for changes in cases {
        for chip in Personality::ALL {
            if !changes[0].exists_on(chip) {
                continue;
            }
            let [[channel, rc_status, bursts, errors], after] = around(chip, changes);
            assert_eq!(field::RX_COLOUR_CODE.get(channel), COLOUR_CODE);
            assert!(field::RX_AT.is_set(channel) && field::RX_LCSS.is_set(rc_status));
            assert_eq!((bursts, errors), (3, 1));
            assert_eq!(after, [channel, rc_status, 4, 1], "{chip}, {changes:?}");
        }
    }
}

#[test]
fn resetn_forgets_them() {
    for chip in Personality::ALL {
        assert_eq!(around(chip, &[Change::HardReset])[1], [0, 0, 1, 0]);
    }
}
