//! The CORDIC and the signal ports, in lockstep with their Verilog.

use std::f64::consts::TAU;

use c6k_hdl::modem::{Cordic, SignalPorts};
use c6k_hdl::sequencer::ports::*;
use c6k_hdl::testing::Lockstep;
use c6k_microcode::Location;
use rand::prelude::*;
use rust_hdl::prelude::*;

const CORDIC_GAIN: f64 = 0.41169;
const TURN: f64 = 65536.0;

fn access(port: Location, written: Option<i16>) -> PortAccess {
    PortAccess {
        address: port.0.to_bits(),
        write: written.is_some(),
        data: (written.unwrap_or(0) as u16).to_bits(),
    }
}

/// Runs one job, and returns x, y and the angle.
fn run(cordic: &mut Lockstep<Cordic>, [x, y]: [i16; 2], job: Location, angle: i16) -> [i16; 3] {
    for (port, word) in [(CORDIC_X, x), (CORDIC_Y, y), (job, angle)] {
        cordic.access.next = access(port, Some(word));
        cordic.settle();
        assert_eq!(cordic.busy.val(), port == job);
        cordic.tick();
    }
    cordic.access.next = access(SAMPLE_I, None);
    for _ in 0..15 {
        cordic.settle();
        assert!(cordic.busy.val() && cordic.read_data.val() == 0);
        cordic.tick();
    }
    assert!(!cordic.busy.val());
    [CORDIC_X, CORDIC_Y, CORDIC_ANGLE].map(|port| {
        cordic.access.next = access(port, None);
        cordic.settle();
        cordic.read_data.val().to_u16() as i16
    })
}

/// The corners and axes of the plane, then points all over it.
fn vectors(rng: &mut StdRng) -> Vec<[i16; 2]> {
    let ends = [i16::MIN, 0, i16::MAX];
    let edges = ends.into_iter().flat_map(|x| ends.map(|y| [x, y]));
    let all = edges.chain((0..150).map(|_| rng.random()));
    all.filter(|&[x, y]| f64::from(x).hypot(y.into()) > 2000.0)
        .collect()
}

#[test]
fn the_cordic_turns_a_vector_to_within_5_counts() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut cordic = Lockstep::clocked(Cordic::default(), |block| &mut block.clock);
    for vector in vectors(&mut rng) {
        let angle: i16 = rng.random();
        let (sine, cosine) = (f64::from(angle) / TURN * TAU).sin_cos();
        let [x, y] = vector.map(|each| f64::from(each) * CORDIC_GAIN);
        let [new_x, new_y, _] = run(&mut cordic, vector, CORDIC_ROTATE, angle).map(f64::from);
        let error = (x * cosine - y * sine - new_x).hypot(x * sine + y * cosine - new_y);
        assert!(error < 5.0, "{vector:?} by {angle} is off by {error}");
    }
}

#[test]
fn the_cordic_finds_length_and_angle_to_within_5_counts() {
    let mut rng = StdRng::seed_from_u64(2);
    let mut cordic = Lockstep::clocked(Cordic::default(), |block| &mut block.clock);
    for vector in vectors(&mut rng) {
        let start: i16 = rng.random();
        let [x, y] = vector.map(f64::from);
        let [length, _, angle] = run(&mut cordic, vector, CORDIC_ANGLE, start);
        let expected = (y.atan2(x) / TAU * TURN).round() as i32 as i16;
        let error = angle.wrapping_sub(start).wrapping_sub(expected);
        assert!(error.abs() < 5, "the angle of {vector:?} is off by {error}");
        assert!((f64::from(length) - x.hypot(y) * CORDIC_GAIN).abs() < 5.0);
    }
}

fn write(ports: &mut Lockstep<SignalPorts>, port: Location, word: i16) {
    ports.access.next = access(port, Some(word));
    ports.tick();
    ports.access.next.write = false;
}

#[test]
fn the_signal_crosses_only_at_a_tick() {
    let mut ports = Lockstep::clocked(SignalPorts::default(), |block| &mut block.clock);
    (ports.sample_i.next, ports.sample_q.next, ports.pps.next) = (bits(4), bits(5), true);
    for (port, word) in [(LEVEL_I, 1), (LEVEL_Q, 2), (DEVIATION, 3)] {
        write(&mut ports, port, word);
    }
    for (tick, sent, heard) in [(false, [0; 3], [0; 3]), (true, [1, 2, 3], [4, 5, 1])] {
        ports.tick.next = tick;
        ports.tick();
        let drive = ports.drive.val();
        assert_eq!(
            [drive.level_i, drive.level_q, drive.deviation].map(Bits::to_u16),
            sent
        );
        let read = [SAMPLE_I, SAMPLE_Q, PPS].map(|port| {
            ports.access.next = access(port, None);
            ports.settle();
            ports.read_data.val().to_u16()
        });
        assert_eq!(read, heard);
    }
}

#[test]
fn a_restart_turns_off_the_carrier_and_the_pins_and_keeps_the_mode() {
    let mut ports = Lockstep::clocked(SignalPorts::default(), |block| &mut block.clock);
    write(&mut ports, AMPLITUDE, 200);
    write(&mut ports, IF_STEP_LOW, 0x3456);
    write(&mut ports, IF_STEP_HIGH, 0x12);
    write(&mut ports, CONVERTER_MODE, 0x45);
    write(&mut ports, PINS, 0x1A5);
    for (restart, amplitude, pins) in [(false, 200, 0x1A5), (true, 0, 0)] {
        ports.restart.next = restart;
        ports.tick();
        let drive = ports.drive.val();
        assert_eq!(
            (drive.amplitude.to_u8(), ports.pins.val().to_u16()),
            (amplitude, pins)
        );
        assert_eq!(drive.if_step, 0x12_3456);
        assert!(drive.transmit_on_if && drive.receive_real && drive.swap_inputs);
        assert!(!drive.receive_on_if && !drive.clock_out && !drive.swap_outputs);
    }
}
