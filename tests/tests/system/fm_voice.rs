//! FM's voice path, from the microphone to the air and from the air to the speaker.

use c6k_regmap::{field, reg};
use c6k_sim::air::{Channel, Radio, Station, receive, share_air};
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::*;
use rand::prelude::*;
use std::f64::consts::{PI, TAU};

fn sending(width: Width, processing: u8) -> Mcu {
    let mut mcu = Mcu::fm(Radio::default(), width, processing);
    mcu.key_fm(true);
    mcu
}

/// The deviation that 1 kHz at this amplitude gives.
fn sent_sine(mcu: &mut Mcu, amplitude: f64, settling_ms: u64) -> Sine {
    mcu.radio().speak(tone(1000.0, amplitude));
    Sine::in_deviation(&mcu.deviation(settling_ms, 20), 1000.0)
}

/// What the speaker makes of 1 kHz at this deviation.
fn played_sine(mcu: &mut Mcu, deviation_hz: f64, settling_ms: u64) -> Sine {
    mcu.radio().hear(receive(test_carrier(deviation_hz)));
    Sine::in_audio(&mcu.played(settling_ms, 20), 1000.0)
}

/// Nominal speech at one board's microphone, as it leaves another's speaker.
fn across_two_boards(width: Width, processing: u8, interface: u8, signalling: u8) -> Sine {
    let stations = [(); 2].map(|()| Station::new(Channel::Direct, Channel::Direct));
    let [talker, listener] = share_air(stations);
    let set_up = |radio| {
        let mut mcu = Mcu::fm(radio, width, processing);
        mcu.write_all(&[
            (reg::RF_INTERFACE, interface),
            (reg::SIGNALLING, signalling),
        ]);
        mcu
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut mcu = set_up(talker.speaking(tone(1000.0, NOMINAL)));
            mcu.key_fm(true);
            mcu.wait_ms(165);
        });
        Sine::in_audio(&set_up(listener).played(120, 40), 1000.0)
    })
}

#[test]
fn a_tone_crosses_two_boards_with_40_db_sinad_on_every_interface() {
    let (audio_input, inverted) = (field::AF_INPUT.mask(), 0xC0);
    for (width, processing, interface, signalling) in [
        (Width::Narrow, VOICE, 0x30 | inverted, audio_input),
        (Width::Wide, VOICE, 0x30, audio_input),
        (Width::Narrow, VOICE | COMPANDER, 0x28, 0),
        (Width::Wide, VOICE, 0x14 | inverted, 0),
        (Width::Narrow, VOICE, 0x00, 0),
    ] {
        let heard = across_two_boards(width, processing, interface, signalling);
        println!("{width:?}, register 01 = {interface:02X}: {heard:.1?}");
        assert!(heard.sinad_db >= 40.0);
        assert_level(heard.amplitude, NOMINAL, 1.0);
    }
}

#[test]
fn the_receiver_is_within_1_db_of_a_floating_point_one() {
    for width in Width::ALL {
        let (chip, reference) = (
            sinad_db(width, 8.0, 500),
            reference_sinad_db(width, 7.0, 500),
        );
        assert!(
            chip > reference,
            "{width:?}: {chip:.1} and {reference:.1} dB"
        );
    }
}

#[test]
fn emphasis_is_6_db_an_octave_within_plus_1_and_minus_3() {
    for width in Width::ALL {
        let band = [
            300.0,
            400.0,
            650.0,
            1000.0,
            1500.0,
            2100.0,
            width.voice_hz(),
        ];
        let sent = transmit_response(width, VOICE, &band);
        let heard = receive_response(width, VOICE, &band);
        for (slope, response) in [(1.0, sent), (-1.0, heard)] {
            for (hz, gain_db) in response {
                let error = gain_db - slope * decibels(hz / 1000.0);
                assert!(
                    (-3.0..=1.0).contains(&error),
                    "{width:?}, {hz} Hz: {error:.1} dB"
                );
            }
        }
    }
}

#[test]
fn the_filters_keep_out_subtones_and_what_is_above_the_channel() {
    let frequencies = [70.0, 160.0, 250.0, 1010.0, 3000.0, 3900.0];
    for measure in [transmit_response, receive_response] {
        let gains = |width, processing| measure(width, processing, &frequencies);
        let (narrow, wide) = (gains(Width::Narrow, BAND_PASS), gains(Width::Wide, 0));
        assert!(narrow[..3].iter().all(|(_, db)| *db < -35.0), "{narrow:?}");
        assert!(
            narrow[3].1.abs() < 0.5 && narrow[4].1 < -4.0 && narrow[5].1 < -30.0,
            "{narrow:?}"
        );
        assert!(wide[..5].iter().all(|(_, db)| db.abs() < 1.5), "{wide:?}");
    }
}

#[test]
fn the_compressor_halves_changes_of_level_and_the_expander_doubles_them() {
    let mut mcu = sending(Width::Wide, COMPANDER);
    for input_db in [-36.0, -18.0, 0.0, 6.0] {
        let ratio = 10f64.powf(input_db / 20.0);
        let sent = sent_sine(&mut mcu, NOMINAL * ratio, 60);
        assert_level(sent.amplitude, 3000.0 * ratio.sqrt(), 0.5);
    }
    mcu.key_fm(false);
    for deviation_hz in [375.0, 1500.0, 3000.0, 4000.0] {
        let played = played_sine(&mut mcu, deviation_hz, 80);
        assert_level(
            played.amplitude,
            NOMINAL * (deviation_hz / 3000.0).powi(2),
            0.7,
        );
    }
}

#[test]
fn register_2d_moves_the_companders_unity_levels() {
    let mut mcu = sending(Width::Wide, COMPANDER);
    mcu.write(reg::COMPANDER_LEVEL, 0x83);
    assert_level(
        sent_sine(&mut mcu, NOMINAL / 2.0, 60).amplitude,
        1500.0,
        0.5,
    );
    mcu.key_fm(false);
    assert_level(
        played_sine(&mut mcu, 1500.0, 80).amplitude,
        NOMINAL / 2.0,
        0.7,
    );
}

#[test]
fn registers_35_and_3e_scale_the_audio() {
    let mut mcu = sending(Width::Wide, 0);
    for setting in [0x12, 0x24, 0x50] {
        mcu.write(reg::FM_TX_DEVIATION, setting);
        let sent = sent_sine(&mut mcu, NOMINAL, 10);
        assert_level(sent.amplitude, 50.0 * f64::from(setting), 0.1);
    }
    mcu.key_fm(false);
    for setting in [6, 8, 20] {
        mcu.write(reg::FM_RX_SCALE, setting);
        let played = played_sine(&mut mcu, 3000.0, 10);
        assert_level(played.amplitude, NOMINAL * f64::from(setting) / 8.0, 0.2);
    }
}

#[test]
fn the_limiter_holds_the_peak_of_any_input_and_keeps_a_loud_tone_clean() {
    for (width, setting) in [
        (Width::Narrow, 0x10),
        (Width::Wide, 0x10),
        (Width::Wide, 0x04),
    ] {
        let limit_hz = width.most_hz() * f64::from(setting + 64) / 80.0;
        let mut mcu = sending(width, VOICE);
        mcu.write_all(&[(reg::FM_LIMIT, setting), (reg::FM_TX_DEVIATION, 0x73)]);
        mcu.radio().speak(StdRng::seed_from_u64(1).random_iter());
        assert_level(peak(&mcu.deviation(0, 40)), limit_hz, 0.05);

        mcu.radio().speak(tone(1000.0, 32_000.0));
        let sent = mcu.deviation(150, 20);
        let sine = Sine::in_deviation(&sent, 1000.0);
        assert!(
            peak(&sent) < limit_hz * 1.005 && sine.sinad_db > 43.0,
            "{sine:?}"
        );
        assert_level(sine.amplitude, limit_hz, 0.5);
    }
}

#[test]
fn an_overloaded_receiver_clips_and_recovers() {
    let mut mcu = Mcu::fm(Radio::default(), Width::Narrow, VOICE | COMPANDER);
    mcu.write(reg::FM_RX_SCALE, 0xFF);
    let square = |s: f64| 4000.0 * (TAU * 300.0 * s).sin().signum() + 1000.0;
    mcu.radio().hear(receive(carrier(square)));
    assert!(Sine::in_audio(&mcu.played(40, 40), 300.0).amplitude > 30_000.0);
    mcu.write(reg::FM_RX_SCALE, 8);
    assert!(played_sine(&mut mcu, 1500.0, 180).sinad_db > 40.0);
}

#[test]
fn a_carrier_1_khz_off_is_heard_cleanly() {
    let signal = carrier(|s| 1000.0 + 1500.0 * (TAU * 1000.0 * s).sin());
    let radio = Radio::default().hearing(receive(signal));
    let played = Mcu::fm(radio, Width::Narrow, EMPHASIS).played(150, 20);
    let heard = Sine::in_audio(&played, 1000.0);
    assert!(
        heard.sinad_db > 35.0 && heard.mean.abs() < 100.0,
        "{heard:?}"
    );
    assert_level(heard.amplitude, NOMINAL, 0.5);
}

#[test]
fn the_microphone_agc_brings_speech_to_its_target_and_leaves_silence_alone() {
    let cycle = tone(1000.0, NOMINAL).take(8);
    let nominal_mean = cycle.map(|sample| f64::from(sample).abs()).sum::<f64>() / 8.0;
    let at_target_hz = 3000.0 * 2048.0 / nominal_mean;
    let mut mcu = sending(Width::Wide, 0);
    mcu.write(reg::MICROPHONE_AGC, field::AGC_ON.mask());
    assert_level(
        sent_sine(&mut mcu, 120.0, 100).amplitude,
        3000.0 * 120.0 / NOMINAL,
        0.5,
    );
    assert_level(
        sent_sine(&mut mcu, 1600.0, 300).amplitude,
        at_target_hz,
        1.0,
    );
    let loud = sent_sine(&mut mcu, 16_000.0, 200);
    assert_level(loud.amplitude, at_target_hz, 1.0);
    assert!(loud.sinad_db > 40.0, "{loud:?}");
}

/// M17's pulse at `t` symbols: a root raised cosine with a roll-off of a half.
fn m17_pulse(t: f64) -> f64 {
    // Off its poles, at 0 and half a symbol.
    let t = t + 1e-6;
    ((PI * t / 2.0).sin() + 2.0 * t * (1.5 * PI * t).cos()) / (PI * t * (1.0 - 4.0 * t * t))
}

#[test]
fn the_flat_path_carries_m17() {
    const BAUD: f64 = 4800.0;
    let mut random = StdRng::seed_from_u64(17);
    let symbols = [(); 300].map(|()| *[-3.0, -1.0, 1.0, 3.0].choose(&mut random).unwrap());
    let shaped = move |n: u32| {
        let pulses = symbols.iter().zip(0..).map(|(level, index)| {
            level * m17_pulse(f64::from(n) * BAUD / 8000.0 - f64::from(index))
        });
        (pulses.sum::<f64>() * 800.0 / 3000.0 * NOMINAL) as i16
    };
    let mut mcu = sending(Width::Wide, 0);
    mcu.write_all(&[(reg::FM_FILTERS, 0x10), (reg::RF_INTERFACE, 0xB0)]);
    mcu.wait_ms(3);
    mcu.radio().speak((0..).map(shaped));
    let sent = mcu.deviation(0, 70);

    let matched = |centre: f64| {
        let ticks =
            (centre as usize - 40..centre as usize + 40).map(|tick| (tick as f64, sent[tick]));
        ticks
            .map(|(tick, hz)| hz * m17_pulse((tick - centre) / 8.0) / 8.0)
            .sum::<f64>()
    };
    let worst_error_hz = |delay: f64| {
        let error = |index: usize| matched(delay + 8.0 * index as f64) - 800.0 * symbols[index];
        peak(&(10..290).map(error).collect::<Vec<_>>())
    };
    let errors = (0..600).map(|quarter_ticks| worst_error_hz(f64::from(quarter_ticks) / 4.0));
    let worst = errors.fold(f64::MAX, f64::min);
    assert!(
        worst < 120.0,
        "a symbol is {worst:.0} Hz off, where 800 would be an error"
    );
}
