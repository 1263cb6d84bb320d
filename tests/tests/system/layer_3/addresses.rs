//! Which calls a radio takes, and how they end.

use c6k_dmr::{Burst, FullLc, Kind, TalkerAlias, voice_call};
use c6k_driver::{Call, Error, Event, Irq, Personality, Subscriber};
use c6k_regmap::{Register, field, reg};
use c6k_sim::air::Radio;
use c6k_tests::firmware::{FIRST_CENTRE_US, SLOT_US, hearing, mobile, speech};

use crate::layer_3::rig::*;

/// Of calls with these LCs, those that the radio takes after these writes.
fn taken(
    chip: Personality,
    groups: &[u32],
    writes: &[(Register, u8)],
    lcs: &[FullLc],
) -> Vec<FullLc> {
    let air = mobile(FIRST_CENTRE_US, lcs.iter().copied().map(Burst::header));
    let mut radio = Terminal::new(
        chip,
        hearing(air),
        Subscriber {
            groups,
            ..subscriber(CALLED)
        },
    );
    radio.mcu.write_all(writes);
    radio.run_until(FIRST_CENTRE_US + 2 * SLOT_US * lcs.len() as u64);
    radio.heard.iter().filter_map(Burst::link_control).collect()
}

fn to_groups(groups: impl IntoIterator<Item = u32>) -> Vec<FullLc> {
    groups
        .into_iter()
        .map(|group| FullLc::group_call(group, CALLER))
        .collect()
}

#[test]
fn each_of_33_groups_matches_and_no_neighbour_does() {
    // They share their last byte, which makes the search as slow as it can be.
    let groups: Vec<u32> = (1..=33).map(|index| index * 0x07_0500 + 0x42).collect();
    let last = groups[32];
    let strangers = [last ^ 1, last ^ 0x100, last ^ 0x80_0000, 0, CALLED];
    let lcs = to_groups(strangers.into_iter().chain(groups.clone()));
    assert_eq!(taken(Personality::C6000, &groups, &[], &lcs), lcs[5..]);
    assert_eq!(
        taken(Personality::C5000, &groups, &[], &lcs[2..8]),
        lcs[5..8]
    );
}

#[test]
fn a_private_call_needs_the_whole_address_unless_the_radio_monitors() {
    let lcs =
        [CALLED ^ 1, CALLED ^ 0x1_0000, GROUP, CALLED].map(|to| FullLc::private_call(to, CALLER));
    assert_eq!(taken(Personality::C5000, &[GROUP], &[], &lcs), lcs[3..]);
    let monitor = (reg::LOCAL_EMB, 0x10 | field::MONITOR_ADDRESSES.mask());
    assert_eq!(taken(Personality::C6000, &[], &[monitor], &lcs), lcs);
}

#[test]
fn registers_1d_and_1e_choose_the_unaddressed_calls_and_all_calls() {
    let lcs = to_groups([
        0xFF_FFE1, 0xFF_FFF4, 0xFF_FFF7, 0xFF_FFE4, 0xFF_FFF1, 0xFF_FFD1, 0,
    ]);
    let filters = [(reg::UNADDRESSED_CALL, 0x10), (reg::ALL_CALL, 0x43)];
    assert_eq!(taken(Personality::C5000, &[], &filters, &lcs), lcs[..3]);
}

#[test]
fn a_call_to_others_or_in_another_colour_code_raises_nothing_and_plays_nothing() {
    let voice = speech(6, 1);
    let calls = [(GROUP + 1, 1), (GROUP, 2)]
        .map(|(group, colour)| voice_call(FullLc::group_call(group, CALLER), colour, &voice));
    let air = hearing(mobile(FIRST_CENTRE_US, calls.into_iter().flatten()));
    let mut radio = Terminal::new(Personality::C6000, air, subscriber(CALLED));
    let before = radio.mcu.chip.read_voice().unwrap();
    radio.run_until(FIRST_CENTRE_US + 32 * SLOT_US);
    assert_eq!(radio.mcu.pulses(Irq::Sys), [0; 0]);
    assert_eq!(radio.mcu.chip.read_voice().unwrap(), before);
    assert_eq!(radio.mcu.read(reg::BURST_COUNT), 0);
}

#[test]
fn a_call_that_fades_is_lost_and_the_next_is_taken_on_its_own_timing() {
    let (lc, voice) = (FullLc::group_call(GROUP, CALLER), speech(6, 1));
    for (chip, superframes) in [(Personality::C6000, 1), (Personality::C5000, 3)] {
        let lost_us = FIRST_CENTRE_US + (2 + 12 * superframes) * SLOT_US;
        let mut air = mobile(FIRST_CENTRE_US, voice_call(lc, 1, &voice).take(3));
        air.extend(mobile(lost_us + 3 * SLOT_US + 11_000, [Burst::header(lc)]));
        let mut radio = Terminal::new(chip, hearing(air), subscriber(CALLED));
        if chip == Personality::C6000 {
            radio.mcu.write(reg::VOICE_TIMEOUT, 0);
        }
        radio.expect(|event| event == Event::CallLost);
        assert!(
            (lost_us..lost_us + 2 * SLOT_US).contains(&radio.mcu.now_us()),
            "{chip}"
        );
        if chip == Personality::C6000 {
            assert_eq!(radio.mcu.read(reg::VOICE_LOSS) & 0x07, 0x01);
        }
        radio.hear(Kind::VoiceHeader);
    }
}

#[test]
fn an_embedded_alias_is_passed_on_and_does_not_end_the_call() {
    let lc = FullLc::group_call(GROUP, CALLER);
    let alias = TalkerAlias::new("C6K").unwrap().lcs().next().unwrap();
    let mut bursts: Vec<_> = voice_call(alias, 1, &speech(6, 1)).collect();
    (bursts[0], bursts[7]) = (Burst::header(lc), Burst::terminator(lc));
    let air = hearing(mobile(FIRST_CENTRE_US, bursts.clone()));
    let mut radio = Terminal::new(Personality::C6000, air, subscriber(CALLED));
    radio.hear(Kind::Terminator);
    radio.assert_heard(bursts);
    assert_eq!((radio.heard[5].lc, radio.events), (Some(alias), vec![]));
}

#[test]
fn the_driver_names_what_does_not_fit() {
    let mut chip = Terminal::new(Personality::C6000, Radio::default(), subscriber(CALLER))
        .mcu
        .chip;
    let outcomes = [
        chip.start_calls(&subscriber(1 << 24)),
        chip.start_calls(&Subscriber {
            groups: &[1; 34],
            ..subscriber(1)
        }),
        chip.request_call(&Call::group(1 << 24)),
        chip.request_call(&Call {
            priority: 4,
            ..Call::group(1)
        }),
    ];
    let limits = outcomes.map(|outcome| match outcome {
        Err(Error::TooLarge { max, .. }) => max,
        other => panic!("{other:?}"),
    });
    assert_eq!(limits, [0xFF_FFFF, 33, 0xFF_FFFF, 3]);
    assert_eq!(chip.read(reg::SEND_REQUEST).unwrap(), 0);
}
