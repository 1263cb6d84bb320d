//! Both kinds of converter, in lockstep with their Verilog, with their outputs wired to their inputs.

use c6k_hdl::modem::ConverterDrive;
use c6k_hdl::modem::converter::{ConverterPort, OneBitConverters, ParallelConverters};
use c6k_hdl::testing::{Lockstep, area};
use rust_hdl::prelude::*;
use std::f64::consts::TAU;

/// The sample that a full-scale input gives at zero frequency, and at the IF.
const BASEBAND_GAIN: f64 = 26_447.0 / 32_768.0;
const IF_GAIN: f64 = 24_900.0 / 32_768.0;
const STEP_HZ: f64 = 25e6 / 16_777_216.0;

/// Converters with a model of the outside parts that loops them back.
trait Looped: Block + Default {
    type Outside: Default;
    fn port(&mut self) -> &mut ConverterPort;
    fn loop_back(&mut self, outside: &mut Self::Outside);
}

impl Looped for OneBitConverters {
    /// The charge on the two summing nodes.
    type Outside = [f64; 2];

    fn port(&mut self) -> &mut ConverterPort {
        &mut self.port
    }

    fn loop_back(&mut self, nodes: &mut [f64; 2]) {
        let swing = |pin: &Signal<Out, Bit>| if pin.val() { 1.0 } else { -1.0 };
        nodes[0] += swing(&self.pins.dac_i) + swing(&self.pins.feedback_i);
        nodes[1] += swing(&self.pins.dac_q) + swing(&self.pins.feedback_q);
        self.pins.comparator_i.next = nodes[0] > 0.0;
        self.pins.comparator_q.next = nodes[1] > 0.0;
    }
}

impl Looped for ParallelConverters {
    type Outside = ();

    fn port(&mut self) -> &mut ConverterPort {
        &mut self.port
    }

    fn loop_back(&mut self, _: &mut ()) {
        if self.pins.adc_clock.val() {
            self.pins.adc_i.next = self.pins.dac_i.val();
            self.pins.adc_q.next = self.pins.dac_q.val();
        }
    }
}

struct Bench<C: Looped> {
    converters: Lockstep<C>,
    outside: C::Outside,
}

impl<C: Looped> Bench<C> {
    fn new() -> Self {
        Self {
            converters: Lockstep::clocked(C::default(), |block| &mut block.port().clock),
            outside: Default::default(),
        }
    }

    /// Runs a tick, with a leap in it, and returns its sample.
    fn tick(&mut self) -> (f64, f64) {
        for clock in 0..652 {
            self.converters.port().leap.next = clock > 0;
            self.converters.port().tick.next = clock == 651;
            self.converters.loop_back(&mut self.outside);
            self.converters.tick();
        }
        let port = self.converters.port();
        let [i, q] = [&port.sample_i, &port.sample_q].map(|sample| sample.val().to_u16() as i16);
        (i.into(), q.into())
    }

    /// The first sample that owes nothing to the drive before.
    fn settled(&mut self, drive: ConverterDrive) -> (f64, f64) {
        self.converters.port().drive.next = drive;
        self.tick();
        self.tick();
        self.tick()
    }
}

fn word(value: i16) -> Bits<16> {
    (value as u16).to_bits()
}

fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!(
        (measured - expected).abs() <= tolerance,
        "{measured} is not {expected}"
    );
}

fn levels_come_back<C: Looped>() {
    let mut bench = Bench::<C>::new();
    for (level_i, level_q, swap_inputs) in [(12_800, -32_000, false), (-640, 32_000, true)] {
        let (i, q) = bench.settled(ConverterDrive {
            level_i: word(level_i),
            level_q: word(level_q),
            swap_inputs,
            ..Default::default()
        });
        let (i, q) = if swap_inputs { (q, i) } else { (i, q) };
        assert_near(i, f64::from(level_i) * BASEBAND_GAIN, 100.0);
        assert_near(q, f64::from(level_q) * BASEBAND_GAIN, 100.0);
    }
}

fn a_carrier_comes_back<C: Looped>() {
    let mut bench = Bench::<C>::new();
    for (if_hz, real, swap_outputs, swap_inputs, deviation_hz, heard_hz) in [
        (0.0, false, false, false, 1944.0, 1944.0),
        (0.0, false, true, false, 1944.0, -1944.0),
        (450e3, false, false, false, -1944.0, -1944.0),
        (455e3, true, false, false, 1944.0, 1944.0),
        (455e3, true, false, true, 1944.0, -1944.0),
    ] {
        let on_if = if_hz > 0.0;
        let first = bench.settled(ConverterDrive {
            deviation: word((deviation_hz / STEP_HZ) as i16),
            amplitude: 160.into(),
            if_step: ((if_hz / STEP_HZ) as u64).into(),
            transmit_on_if: on_if,
            receive_on_if: on_if,
            receive_real: real,
            swap_outputs,
            swap_inputs,
            ..Default::default()
        });
        let sent = 160.0 / 255.0 * 1.3625 / 1.65 * 32_768.0;
        // Holding each output for 400 ns costs 5% at the IF.
        let gain = if on_if {
            IF_GAIN * 0.947
        } else {
            BASEBAND_GAIN
        };
        assert_near(first.0.hypot(first.1) / (sent * gain), 1.0, 0.03);
        bench.tick();
        bench.tick();
        let last = bench.tick();
        let turn = (first.0 * last.1 - first.1 * last.0).atan2(first.0 * last.0 + first.1 * last.1);
        assert_near(turn / TAU * 25e6 / (3.0 * 652.0), heard_hz, 150.0);
    }
}

#[test]
fn levels_come_back_through_one_bit_converters() {
    levels_come_back::<OneBitConverters>();
}

#[test]
fn levels_come_back_through_parallel_converters() {
    levels_come_back::<ParallelConverters>();
}

#[test]
fn a_carrier_comes_back_through_one_bit_converters() {
    a_carrier_comes_back::<OneBitConverters>();
}

#[test]
fn a_carrier_comes_back_through_parallel_converters() {
    a_carrier_comes_back::<ParallelConverters>();
}

#[test]
fn the_converters_keep_to_their_budget() {
    for size in [
        area(OneBitConverters::default()),
        area(ParallelConverters::default()),
    ] {
        assert!(size.cells <= 650 && size.rams == 1, "{size:?}");
    }
}
