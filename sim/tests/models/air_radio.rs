//! The stand-in radio follows the registers, and radios on one air hear each other.

use std::iter::repeat;
use std::thread::spawn;

use c6k_sim::Analogue;
use c6k_sim::air::{AIR_DELAY_TICKS, Band, Channel, Complex32, Radio, Station, Wave, share_air};
use c6k_sim::board::{Drive, Outputs, Sample};

fn write(radio: &mut Radio, registers: &[(u16, u8)]) {
    for &(address, value) in registers {
        radio.register_written(4, address, value);
    }
}

fn sending(drive: Drive) -> Outputs {
    Outputs {
        drive,
        modulator_on: true,
        ..Outputs::default()
    }
}

#[test]
fn the_input_is_the_one_that_the_registers_select() {
    let wave = Wave {
        carrier: Complex32::new(1.0, 0.25),
        audio_hz: 1944.0,
    };
    let mut radio = Radio::default().hearing(repeat(wave));
    for (registers, i, q) in [
        ([(0x01, 0x38), (0xA1, 0x00)], 16384, 4096),
        ([(0x01, 0x78), (0xA1, 0x00)], 4096, 16384),
        ([(0x01, 0x38), (0xA1, 0x80)], 8192, 0),
        ([(0x01, 0x70), (0xA1, 0x80)], -8192, 0),
    ] {
        write(&mut radio, &registers);
        assert_eq!(
            radio.tick(&Outputs::default()),
            Sample { i, q },
            "{registers:02X?}"
        );
    }
    radio.chip_reset();
    write(&mut radio, &[(0xA1, 0x80)]);
    assert_eq!(radio.tick(&Outputs::default()), Sample { i: 8192, q: 0 });
}

#[test]
fn two_point_output_is_upright_nominal_and_free_of_trims() {
    let mut radio = Radio::default().taping();
    write(
        &mut radio,
        &[
            (0x01, 0xF0),
            (0x04, 0xE8),
            (0x46, 0x37),
            (0x48, 0x03),
            (0x47, 0xE8),
        ],
    );
    let drive = Drive {
        level_q: -56 * 44 - 24 * 66 - 24 * 64,
        level_i: -44,
        ..Drive::default()
    };
    radio.tick(&sending(drive));
    radio.tick(&Outputs {
        modulator_on: false,
        ..sending(drive)
    });
    assert_eq!(radio.tape()[0].audio_hz, 1944.0);
    assert_eq!(radio.tape()[1], Wave::default());
}

#[test]
fn swapped_iq_output_is_upright_and_nominal() {
    let mut radio = Radio::default().taping();
    write(&mut radio, &[(0x01, 0xA0), (0x45, 0x03)]);
    let drive = Drive {
        deviation: 1305,
        amplitude: 63,
        swap_outputs: true,
        ..Drive::default()
    };
    radio.tick(&sending(drive));
    radio.tick(&sending(drive));
    let Wave { carrier, audio_hz } = radio.tape()[1];
    assert!((audio_hz - 1944.6).abs() < 0.1 && (carrier.norm() - 1.0).abs() < 1e-5);
}

#[test]
fn stations_hear_their_channel_after_the_stated_delay() {
    let mobile = Station::new(Channel::Uplink, Channel::Downlink);
    let repeater = Station::new(Channel::Downlink, Channel::Uplink);
    let radios = share_air([mobile.clone(), mobile, repeater]);
    let heard = run_together(
        radios
            .into_iter()
            .zip([(100, 500), (200, 4000), (3000, 4000)]),
    );
    assert_eq!(heard, [vec![], vec![3000], vec![100, 200]]);
}

/// Keys the radio for one tick of so many, and gives the ticks at which those it heard were keyed.
fn run(radio: &mut Radio, keyed_at: usize, ticks: usize) -> Vec<usize> {
    write(radio, &[(0x01, 0x38)]);
    let heard = |&tick: &usize| {
        let outputs = Outputs {
            modulator_on: tick == keyed_at,
            ..Outputs::default()
        };
        radio.tick(&outputs) != Sample::default()
    };
    (0..ticks)
        .filter(heard)
        .map(|tick| tick - AIR_DELAY_TICKS)
        .collect()
}

fn run_together(radios: impl Iterator<Item = (Radio, (usize, usize))>) -> Vec<Vec<usize>> {
    let threads: Vec<_> = radios
        .map(|(mut radio, (keyed_at, ticks))| spawn(move || run(&mut radio, keyed_at, ticks)))
        .collect();
    (threads.into_iter().map(|thread| thread.join().unwrap())).collect()
}

#[test]
fn on_a_band_only_matching_frequencies_are_heard() {
    let band = Band::default();
    let radios = [(1, 1), (1, 1), (1, 2), (2, 1), (3, 3)].map(|(receive_hz, transmit_hz)| {
        let (radio, tuner) = band.join(None);
        tuner.tune(receive_hz, transmit_hz);
        radio
    });
    let plans = [(100, 250), (200, 900), (300, 900), (400, 900), (500, 900)];
    assert_eq!(
        run_together(radios.into_iter().zip(plans)),
        [
            vec![200],
            vec![100, 400],
            vec![100, 200, 400],
            vec![300],
            vec![]
        ]
    );
}

#[test]
fn a_carrier_that_has_gone_is_still_reported_once() {
    let band = Band::default();
    let [(talker, _), (listener, tuner)] = [1, 1].map(|hz| {
        let (radio, tuner) = band.join(None);
        tuner.tune(hz, hz);
        (radio, tuner)
    });
    run_together([(talker, (100, 250)), (listener, (usize::MAX, 900))].into_iter());
    assert_eq!([tuner.carrier(), tuner.carrier()], [true, false]);
}

#[test]
fn a_resting_radio_holds_nobody_up_and_wakes_for_the_first_tick_of_a_carrier() {
    let band = Band::default();
    let [(mut talker, _), listener, elsewhere] = [1, 1, 2].map(|hz| {
        let (radio, tuner) = band.join(None);
        tuner.tune(hz, hz);
        (radio, tuner)
    });
    let alarm = elsewhere.1.clone();
    let [listener, elsewhere] = [listener, elsewhere].map(|(mut radio, tuner)| {
        spawn(move || {
            tuner.rest();
            run(&mut radio, usize::MAX, 100)
        })
    });
    run(&mut talker, 5000, 6000);
    assert_eq!(listener.join().unwrap(), [0]);
    assert!(!elsewhere.is_finished());
    drop(talker);
    alarm.wake();
    assert_eq!(elsewhere.join().unwrap(), []);
}
