//! Faults of a strong signal that trouble other modems. None may cost a burst.

use std::fmt::Debug;

use c6k_dmr::{Burst, Kind};
use c6k_driver::Input;
use c6k_sim::air::{
    Complex32, Modulator, Noise, Transmission, Wave, ac_coupled, neighbour, receive,
};
use c6k_tests::conditions::*;
use c6k_tests::firmware::{FIRST_CENTRE_US, downlink, mobile};

const BOTH: &[Input] = &[Input::Iq, Input::Af];
const SLOT_TICKS: usize = 1152;

/// Checks that every case, on each input, gives the bursts sent.
#[track_caller]
fn assert_heard<C: Copy + Debug>(
    cases: &[C],
    inputs: &[Input],
    sent: &[Burst],
    signal: impl Fn(C) -> Vec<Wave>,
) {
    assert_heard_after(0, cases, inputs, sent, signal);
}

/// The same, where the first `spared` bursts may be lost.
#[track_caller]
fn assert_heard_after<C: Copy + Debug>(
    spared: usize,
    cases: &[C],
    inputs: &[Input],
    sent: &[Burst],
    signal: impl Fn(C) -> Vec<Wave>,
) {
    let mut faults = Vec::new();
    for (index, &case) in cases.iter().enumerate() {
        for listener in Listener::pair(index)
            .into_iter()
            .filter(|it| inputs.contains(&it.input))
        {
            let reports = listener.hear(signal(case));
            let extra = reports
                .len()
                .saturating_sub(sent.len() - spared)
                .min(spared);
            let fault = shortfall(&reports[extra..], &sent[spared..]);
            faults.extend(fault.map(|fault| format!("{case:?}, {listener:?}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn handheld(sent: &[Burst], fault: impl Fn(Transmission) -> Transmission) -> Vec<Wave> {
    let bursts = mobile(FIRST_CENTRE_US, sent.iter().copied());
    strong(Modulator::new(bursts.into_iter().map(fault)), sent.len())
}

#[track_caller]
fn assert_heard_off_frequency(hz: f64, spared: usize) {
    let sent = &call(1, hz as u64)[..5];
    assert_heard_after(spared, &[hz, -hz], BOTH, sent, |hz| {
        handheld(sent, |burst| burst.carrier_offset(hz))
    });
}

#[test]
fn a_carrier_70_hz_off() {
    assert_heard_off_frequency(70.0, 0);
}

#[test]
fn a_carrier_1_khz_off() {
    assert_heard_off_frequency(1000.0, 0);
}

#[test]
fn a_carrier_3_khz_off_costs_at_most_the_first_burst() {
    assert_heard_off_frequency(3000.0, 1);
}

#[test]
fn deviation_15_percent_high_or_low() {
    let sent = &call(1, 1)[..5];
    assert_heard(&[1.15, 0.85], BOTH, sent, |scale| {
        handheld(sent, |burst| burst.deviation(1944.0 * scale))
    });
}

#[test]
fn a_symbol_clock_100_ppm_off() {
    let sent = call(2, 2);
    assert_heard(&[100.0, -100.0], BOTH, &sent, |ppm| {
        let bursts = mobile(FIRST_CENTRE_US, sent.clone());
        strong(Modulator::new(bursts).clock_offset(ppm), sent.len())
    });
}

/// On audio, it is the radio's IF filter that rejects a neighbour.
#[test]
fn a_neighbour_40_db_stronger() {
    let sent = &call(1, 3)[..5];
    assert_heard(&[12_500.0, -12_500.0], &[Input::Iq], sent, |hz| {
        let wanted = Modulator::new(mobile(FIRST_CENTRE_US, sent.to_vec()));
        let both = (wanted.chain(std::iter::repeat(Complex32::ZERO)))
            .zip(neighbour(hz, 0.4, 1))
            .map(|(wanted, other)| wanted + 100.0 * other);
        let noisy = Noise::new(STRONG_DB, 1).headroom(100.0).over(both);
        receive(noisy).take(ticks_for(sent.len())).collect()
    });
}

#[test]
fn a_handheld_s_audio_high_passed_at_20_hz() {
    let sent = call(1, 4);
    assert_heard(&[0.0, 300.0, -1000.0], &[Input::Af], &sent, |hz| {
        ac_coupled(handheld(&sent, |burst| burst.carrier_offset(hz)), 20.0).collect()
    });
}

#[test]
fn a_repeater_s_audio_high_passed_at_20_hz() {
    let (one, two) = (call(1, 5), call(1, 6));
    let sent: Vec<_> = one
        .iter()
        .zip(&two)
        .flat_map(|(one, two)| [*one, *two])
        .collect();
    assert_heard(&[20.0, 20.0], &[Input::Af], &sent, |corner_hz| {
        let stream = Modulator::new(downlink(FIRST_CENTRE_US, &one, &two));
        ac_coupled(strong(stream, one.len()), corner_hz).collect()
    });
}

#[test]
fn a_carrier_that_drops_straight_after_a_rate_3_4_burst() {
    let block = |fill: u8| Burst::new(Kind::Rate3_4, &[fill; 18]).unwrap();
    let sent = [0x00, 0x5A, 0xC7, 0xFF].map(block);
    assert_heard(&[0.0, 500.0], BOTH, &sent, |hz| {
        handheld(&sent, |burst| burst.carrier_offset(hz).cut_off())
    });
}

/// The noise is as strong as the signal, or 20 dB stronger, and fills the other slot to its edges.
#[test]
fn loud_noise_in_the_unused_slot() {
    let sent = call(1, 7);
    let first_slot_end = ticks_for(0) + SLOT_TICKS / 2;
    assert_heard(&[1.0, 0.1], BOTH, &sent, |amplitude| {
        let mut roar = Noise::new(-30.0, 2);
        let wanted = handheld(&sent, |burst| burst).into_iter().enumerate();
        let with_roar = wanted.map(|(tick, wave)| {
            let is_unused =
                (tick + 2 * SLOT_TICKS - first_slot_end) % (2 * SLOT_TICKS) < SLOT_TICKS;
            if is_unused {
                roar.add_to(Complex32::ZERO)
            } else {
                wave.carrier * amplitude
            }
        });
        receive(with_roar).collect()
    });
}

#[test]
fn the_hiss_behind_a_closed_squelch_is_no_burst() {
    let hiss = receive(Noise::new(10.0, 1).over(std::iter::empty())).take(ticks_for(12));
    // It grows from nothing to a hundredth of an open squelch's noise.
    let rising = hiss.enumerate().map(|(tick, wave)| Wave {
        audio_hz: wave.audio_hz * 0.01 * tick as f32 / ticks_for(12) as f32,
        ..wave
    });
    let listener = Listener {
        input: Input::Af,
        monitors: true,
    };
    assert_eq!(listener.hear(rising.collect()).len(), 0);
}
