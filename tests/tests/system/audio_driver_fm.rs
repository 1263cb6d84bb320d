//! The driver's FM calls.

use c6k_dmr::{Burst, FullLc};
use c6k_driver::{Config, Error, FmChannel, Subtone};
use c6k_regmap::{field, reg};
use c6k_sim::air::{Complex32, Noise, Radio, receive};
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::{NOMINAL, Sine, assert_level, test_carrier, tone};

fn started(radio: Radio) -> Mcu {
    let mut mcu = Mcu::new(radio);
    mcu.chip.init(&Config::default()).unwrap();
    mcu
}

#[test]
fn it_sends_speech_with_a_tone_and_goes_back_to_dmr() {
    let mut mcu = started(Radio::default().speaking(tone(1000.0, NOMINAL)));
    let subtone = Some(Subtone::Ctcss { decihertz: 1000 });
    mcu.chip
        .start_fm(&FmChannel {
            wide: true,
            subtone,
            ..FmChannel::default()
        })
        .unwrap();
    mcu.chip.key_up_fm().unwrap();
    let sent = mcu.deviation(30, 50);
    assert_level(Sine::in_deviation(&sent, 1000.0).amplitude, 3000.0, 0.5);
    assert_level(Sine::in_deviation(&sent, 100.0).amplitude, 700.0, 0.5);
    mcu.chip.key_down_fm().unwrap();
    assert!(!mcu.chip.link().pins().rf_tx_en());

    mcu.chip.stop_fm().unwrap();
    let header = Burst::header(FullLc::group_call(9, 1234));
    mcu.chip.send([header]).unwrap();
    mcu.wait_ms(30);
    mcu.assert_sent([header]);
}

#[test]
fn its_squelch_opens_for_a_carrier_and_not_for_noise() {
    let empty = std::iter::repeat(Complex32::ZERO);
    let mut mcu = started(Radio::default().hearing(receive(Noise::new(20.0, 1).over(empty))));
    mcu.chip
        .start_fm(&FmChannel {
            squelch: 0x1C,
            ..FmChannel::default()
        })
        .unwrap();
    assert!(mcu.played(0, 60).iter().all(|&sample| sample == 0.0));
    let closed = mcu.chip.fm_status().unwrap();

    mcu.radio().hear(receive(test_carrier(1500.0)));
    assert_level(
        Sine::in_audio(&mcu.played(60, 20), 1000.0).amplitude,
        NOMINAL,
        0.5,
    );
    let open = mcu.chip.fm_status().unwrap();
    assert!(!closed.open && open.open && open.noise < closed.noise / 4);
    assert_eq!(open.subtone, None);
}

#[test]
fn what_the_chip_cannot_do_is_refused_before_anything_changes() {
    let mut mcu = started(Radio::default());
    let with = |subtone| FmChannel {
        subtone: Some(subtone),
        ..FmChannel::default()
    };
    let unknown = mcu.chip.start_fm(&with(Subtone::Ctcss { decihertz: 900 }));
    assert_eq!(
        unknown.unwrap_err().to_string(),
        "90.0 Hz is not one of the 51 CTCSS tones"
    );
    for channel in [
        with(Subtone::Dcs {
            code: 0o1000,
            inverted: false,
        }),
        FmChannel {
            squelch: 128,
            ..FmChannel::default()
        },
    ] {
        assert!(matches!(
            mcu.chip.start_fm(&channel),
            Err(Error::TooLarge { .. })
        ));
    }
    assert_eq!(mcu.chip.send_digits("12é"), Err(Error::UnknownDigit('é')));
    assert_eq!(mcu.chip.get(field::FM), Ok(0));
    assert_eq!(mcu.read(reg::SEND_REQUEST), 0);
}
