//! The driver sets up a call with the same bytes as OpenGD77.

use crate::mock::MockLink;
use c6k_dmr::{Burst, FullLc, SILENCE, voice_call};
use c6k_driver::{Driver, Irq, Pulse};

/// For each slot interrupt, the sorted writes that pick the next slot's burst.
fn slot_set_ups(script: &str, slot_interrupt: &str) -> Vec<Vec<String>> {
    let picks_burst = |line: &&str| {
        ["w 4 41", "w 4 50", "vw"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let set_up = |slot: &str| {
        let lines = slot.lines().filter(picks_burst);
        let mut writes: Vec<_> = lines
            .map(|line| line.split("  #").next().unwrap().to_owned())
            .collect();
        writes.sort();
        writes
    };
    script.split(slot_interrupt).skip(1).map(set_up).collect()
}

#[test]
#[ignore = "needs the reference folder"]
fn a_call_is_set_up_as_opengd77_does() {
    let trace = c6k_reference::text("traces/opengd77-c6000-tx-voice.txt");

    let mut link = MockLink::default();
    link.pulses.extend((1..30).map(|slot| Pulse {
        irq: Irq::Slot,
        time_us: 30_000 * slot,
    }));
    let lc = FullLc::group_call(9, 0x123456);
    let call = [Burst::header(lc); 2]
        .into_iter()
        .chain(voice_call(lc, 1, &[SILENCE]));
    Driver::new(&mut link).send(call).unwrap();

    let ours = slot_set_ups(&link.log.join("\n"), "Slot");
    let theirs = slot_set_ups(&trace, "wait_irq slot");
    assert_eq!(ours[..18], theirs[..18]);
    // The firmware also writes voice bytes with its terminator, which are not sent.
    assert_eq!(ours[18], theirs[18][1..]);
    let lc_write = link
        .log
        .iter()
        .find(|line| line.starts_with("w 2 00"))
        .unwrap();
    assert!(trace.contains(lc_write));
}
