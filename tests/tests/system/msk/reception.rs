//! The receiver under load and in noise.

use c6k_driver::{FmChannel, Input, MskChannel, Subtone};
use c6k_regmap::field;
use c6k_sim::air::{Radio, receive};
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::Width;
use c6k_tests::msk::{AIR_HZ, Trial, by_radio, carrier, coherent_ber, in_white_noise_after};

#[test]
fn it_keeps_up_beside_the_busiest_fm_receiver() {
    let mut mcu = Mcu::msk(
        Radio::default(),
        Input::Iq,
        Width::Narrow,
        MskChannel::Traffic,
    );
    let busy = FmChannel {
        subtone: Some(Subtone::Ctcss { decihertz: 1000 }),
        hear_digits: true,
        ..FmChannel::default()
    };
    mcu.chip.start_fm(&busy).unwrap();
    mcu.chip.set(field::FM_COMPANDER, 1).unwrap();
    let trial = Trial::new(1, AIR_HZ);
    let signal = receive(carrier(trial.signal.clone(), 1500.0, 1000.0));
    let tally = mcu.tally(&trial, signal);
    assert_eq!((tally.missed, tally.errors), (0, 0));
}

#[test]
fn weak_signals_are_heard_as_on_the_model() {
    let trial = Trial::new(4, AIR_HZ);
    // The receiver keeps one sample in four, and which one depends on when its program started.
    let white = [0, 1, 2, 3].map(|ticks| in_white_noise_after(ticks, &trial, 6.0));
    let missed: usize = white.iter().map(|tally| tally.missed).sum();
    let codewords: usize = white.iter().map(|tally| tally.codewords).sum();
    assert!(16 * missed <= codewords, "{white:?}");
    assert!(
        white.iter().all(|tally| tally.ber() < coherent_ber(4.5)),
        "{white:?}"
    );
    let fm = by_radio(&trial, Input::Iq, Width::Narrow, 6.0, 500.0);
    assert!(fm.missed == 0 && fm.ber() < 0.01, "{fm:?}");
}
