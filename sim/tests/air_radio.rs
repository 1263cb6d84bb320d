//! The stand-in radio follows the registers, and radios on one air hear each other.

use std::iter::repeat;

use c6k_sim::Analogue;
use c6k_sim::air::{AIR_DELAY_TICKS, Channel, Complex32, Radio, Station, Wave, share_air};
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
    let keyed_at = [100, 200, 3000];
    let run = |mut radio: Radio, keyed_at: usize, ticks: usize| -> Vec<usize> {
        write(&mut radio, &[(0x01, 0x38)]);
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
    };
    let heard: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (radios.into_iter().zip(keyed_at).zip([500, 4000, 4000]))
            .map(|((radio, keyed_at), ticks)| scope.spawn(move || run(radio, keyed_at, ticks)))
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .collect()
    });
    assert_eq!(heard, [vec![], vec![3000], vec![100, 200]]);
}
