//! Boards on one air: a call through a third board as repeater, and a full-duplex call.

use std::thread;

use c6k_dmr::{Burst, FullLc, Kind, Voice, voice_call};
use c6k_driver::{Config, Irq, Report};
use c6k_sim::air::{Channel, Noise, Radio, Station, share_air};
use c6k_tests::firmware::*;

fn station(sends_on: Channel, listens_to: Channel, seed: u64) -> Station {
    Station::new(sends_on, listens_to).with_noise(Noise::new(20.0, seed))
}

fn initialised(radio: Radio) -> Mcu {
    let mut mcu = Mcu::new(radio);
    mcu.chip.init(&Config::default()).unwrap();
    mcu
}

#[test]
fn two_radios_hold_a_call_through_a_third_board_as_repeater() {
    const END_US: u64 = 40 * SLOT_US;
    let [caller, listener, repeater] = share_air([
        station(Channel::Uplink, Channel::Downlink, 1),
        station(Channel::Uplink, Channel::Downlink, 2),
        station(Channel::Downlink, Channel::Uplink, 3),
    ]);
    let call = Call {
        lc: FullLc::group_call(9, 2345678),
        voice: speech(6, 1),
        extras: vec![],
    };
    let (played, lcs) = thread::scope(|scope| {
        scope.spawn(|| repeat(repeater, END_US));
        scope.spawn(|| {
            let mut caller = OpenGd77::new(caller);
            caller.run_until(10_000);
            caller.wake_and_call(call.clone());
            caller.run_until(END_US);
        });
        let mut listener = OpenGd77::new(listener);
        listener.run_until(END_US);
        assert!(
            listener.reports.iter().any(|report| report.burst == 0x22),
            "{:02X?}",
            listener.reports
        );
        (listener.played, listener.lcs)
    });
    assert_eq!((played, lcs), (call.voice, vec![call.lc]));
}

/// Hears a first burst, then sends in the other slot on the sender's timing and listens between.
fn answer(radio: Radio, mut bursts: impl Iterator<Item = Burst>, end_us: u64) -> Vec<Report> {
    let mut mcu = initialised(radio);
    mcu.chip.listen().unwrap();
    let mut reports = Vec::from_iter(mcu.chip.next_report(end_us).unwrap());
    let mut in_callers_slot = false;
    while let Some(pulse) = mcu.pulse_before(&[Irq::Slot, Irq::Sys], end_us) {
        if pulse.irq == Irq::Sys {
            reports.extend(mcu.chip.fetch_report(pulse.time_us).unwrap());
            continue;
        }
        in_callers_slot = !in_callers_slot;
        match in_callers_slot.then(|| bursts.next()).flatten() {
            Some(burst) => mcu.chip.send_next(&burst).unwrap(),
            None => mcu.chip.receive_next().unwrap(),
        }
    }
    assert_eq!(
        mcu.times_when(|pins| pins.rf_tx_en() && pins.rf_rx_en()),
        [0; 0]
    );
    reports
}

#[track_caller]
fn assert_heard(reports: &[Report], lc: FullLc, voice: &[Voice]) {
    let content = |burst: Burst| (burst.kind(), burst.payload().to_vec());
    let good = reports
        .iter()
        .filter(|report| report.ok)
        .filter_map(|report| report.burst);
    let heard: Vec<_> = good
        .clone()
        .skip_while(|burst| burst.kind() == Kind::VoiceHeader)
        .map(content)
        .collect();
    assert_eq!(
        heard,
        voice_call(lc, 1, voice)
            .skip(1)
            .map(content)
            .collect::<Vec<_>>()
    );
    assert_eq!(good.filter_map(|burst| burst.lc).collect::<Vec<_>>(), [lc]);
}

#[test]
fn two_boards_hold_a_full_duplex_call() {
    let [first, second] =
        share_air([1, 2].map(|seed| station(Channel::Direct, Channel::Direct, seed)));
    let (there, back) = (FullLc::private_call(2, 1), FullLc::private_call(1, 2));
    let (question, reply) = (speech(6, 1), speech(6, 2));
    let mut heard_by_caller = Vec::new();
    let heard_by_called = thread::scope(|scope| {
        let called = scope.spawn(|| answer(second, voice_call(back, 1, &reply), 22 * SLOT_US));
        // The second header covers the frame that the other board needs to join in.
        let call = [Burst::header(there)]
            .into_iter()
            .chain(voice_call(there, 1, &question));
        initialised(first)
            .chip
            .send_and_receive(call, |report| heard_by_caller.push(report))
            .unwrap();
        called.join().unwrap()
    });
    assert_heard(&heard_by_called, there, &question);
    assert_heard(&heard_by_caller, back, &reply);
}
