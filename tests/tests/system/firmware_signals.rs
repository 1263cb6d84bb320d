//! The registers that trim and measure the RF interface, and the RF control pins.

use c6k_dmr::{Burst, Csbk, Kind, Source};
use c6k_driver::{Config, Driver, Input, Irq, Link, Output};
use c6k_regmap::{Register, field, reg};
use c6k_sim::air::{Modulator, Noise, Radio, Transmission, receive};
use c6k_sim::board::{Drive, Outputs, Sample};
use c6k_sim::{Analogue, VirtualBoard};
use c6k_tests::firmware::*;

/// Longer than the chip takes to notice a setting, and its meters to settle.
const SETTLE_US: u64 = 2_000;
/// Full scale is 1.65 V from the centre.
const MILLIVOLTS_A_COUNT: f64 = 1650.0 / 32768.0;

/// A steady input, and an oscilloscope on the outputs: a radio that calibrates nothing away.
#[derive(Default)]
struct Probe {
    input: Sample,
    trace: Vec<Drive>,
}

impl Analogue for Probe {
    fn tick(&mut self, outputs: &Outputs) -> Sample {
        self.trace.push(outputs.drive);
        self.input
    }
}

type Chip = Driver<VirtualBoard<Probe>>;

fn probed(config: Config, writes: &[(Register, u8)]) -> Chip {
    let mut chip = Driver::new(VirtualBoard::new(Probe::default()));
    chip.init(&config).unwrap();
    writes
        .iter()
        .for_each(|&(register, byte)| chip.write(register, byte).unwrap());
    chip.link_mut().wait_us(SETTLE_US).unwrap();
    chip.link_mut().analogue_mut().trace.clear();
    chip
}

fn trace(chip: &mut Chip, duration_us: u64) -> Vec<Drive> {
    chip.link_mut().wait_us(duration_us).unwrap();
    std::mem::take(&mut chip.link_mut().analogue_mut().trace)
}

fn trace_of_a_burst(chip: &mut Chip) -> Vec<Drive> {
    chip.send([Burst::idle()]).unwrap();
    trace(chip, 0)
}

#[track_caller]
fn assert_millivolts(counts: i16, expected: f64) {
    let millivolts = f64::from(counts) * MILLIVOLTS_A_COUNT;
    assert!(
        (millivolts - expected).abs() <= 0.02 * expected.abs(),
        "{millivolts} mV, not {expected}"
    );
}

#[test]
fn offsets_and_the_bias_hold_while_the_chip_is_not_sending() {
    let offsets = [(reg::TX_OFFSET_I, 0x40), (reg::TX_OFFSET_Q, 0xE8)];
    let drive = trace(&mut probed(Config::default(), &offsets), 100)[0];
    assert_millivolts(drive.level_i, 64.0 * 3.3);
    assert_millivolts(drive.level_q, -24.0 * 3.3);

    let bias = [(reg::BIAS_CONTROL, 0x03), (reg::BIAS_LOW, 0xE8)];
    let drive = trace(&mut probed(Config::default(), &bias), 100)[0];
    assert_eq!(drive.level_i, 0);
    assert_millivolts(drive.level_q, -24.0 * 3300.0 / 1024.0);
}

#[test]
fn the_test_wave_has_40_hz_and_follows_each_gain() {
    let writes = [
        (reg::MOD1_GAIN, 0x3F),
        (reg::MOD2_GAIN, 0xFF),
        (reg::TX_CONTROL, field::TEST_WAVE.mask()),
    ];
    let wave = trace(&mut probed(Config::default(), &writes), 55_000);
    let halves: Vec<_> = wave.chunk_by(|a, b| a == b).collect();
    assert_eq!([halves[1].len(), halves[2].len()], [38_400 / 80; 2]);
    let (first, second) = (halves[1][0], halves[2][0]);
    assert_eq!(
        (first.level_i, first.level_q),
        (-second.level_i, -second.level_q)
    );
    assert_eq!(
        (first.level_i.abs(), first.level_i / first.level_q),
        (256 * 44, 4)
    );
}

#[test]
fn two_point_outputs_can_be_inverted_limited_and_ramped_from_zero() {
    let mod1 = |config, writes: &[_]| -> Vec<i16> {
        trace_of_a_burst(&mut probed(config, writes))
            .iter()
            .map(|drive| drive.level_q)
            .collect()
    };
    let plain = mod1(Config::default(), &[]);
    let peak = |levels: &[i16]| *levels.iter().max().unwrap();
    assert!(peak(&plain) > 10_000);

    let inverted = mod1(
        Config {
            invert_output: true,
            ..Config::default()
        },
        &[],
    );
    assert!(plain.iter().zip(&inverted).all(|(a, b)| (a + b).abs() <= 8));

    // 5800 is the deviation of an outer symbol, which the driver's gain makes 8184 counts.
    let limited = mod1(Config::default(), &[(reg::DEVIATION_LIMIT, 0x58)]);
    assert!(peak(&limited).abs_diff(8184) <= 8, "{}", peak(&limited));

    let ramped = mod1(
        Config::default(),
        &[(reg::TX_CONTROL, field::RAMP_FROM_ZERO.mask())],
    );
    let mid_burst = 46 * 38_400 / 1000;
    assert_eq!((ramped[0], ramped[mid_burst]), (i16::MIN, plain[mid_burst]));
}

#[test]
fn the_iq_outputs_have_their_gain_their_swap_and_a_balance_test() {
    let config = Config {
        output: Output::Iq,
        invert_output: true,
        ..Config::default()
    };
    let burst = trace_of_a_burst(&mut probed(config, &[(reg::MOD2_GAIN, 0x07)]));
    assert_eq!(burst.iter().map(|drive| drive.amplitude).max(), Some(127));
    assert!(burst.iter().all(|drive| drive.swap_outputs));
    assert!(
        burst
            .windows(2)
            .all(|pair| pair[0].amplitude.abs_diff(pair[1].amplitude) <= 8)
    );

    let burst = trace_of_a_burst(&mut probed(
        config,
        &[(reg::RF_INTERFACE, 0x22), (reg::TX_OFFSET_I, 1)],
    ));
    assert!(
        burst
            .iter()
            .all(|drive| drive.amplitude == 0 && drive.level_i > 0)
    );
}

#[test]
fn the_if_and_clkout_follow_their_registers() {
    for (if_hz, clock_out) in [(450_000, true), (455_000, false), (1_000_000, true)] {
        let config = Config {
            input: Input::If,
            output: Output::If,
            if_hz,
            ..Config::default()
        };
        let drive = trace(
            &mut probed(config, &[(reg::CLOCK_CONTROL, clock_out.into())]),
            100,
        )[0];
        let hz = f64::from(drive.if_step) * 25e6 / f64::from(1 << 24);
        assert!((hz - f64::from(if_hz)).abs() < 20.0, "{hz} Hz");
        assert!(drive.transmit_on_if && drive.receive_on_if && drive.receive_real);
        assert_eq!(drive.clock_out, clock_out);
    }
}

#[test]
fn the_dc_on_each_input_is_measured_in_the_steps_of_its_trim() {
    let mut chip = probed(
        Config {
            input: Input::Iq,
            ..Config::default()
        },
        &[],
    );
    chip.link_mut().analogue_mut().input = Sample {
        i: 20 * 64 + 32,
        q: -50 * 64 + 32,
    };
    trace(&mut chip, 40_000);
    let [i, q] =
        [reg::INPUT_BIAS_I, reg::INPUT_BIAS_Q].map(|register| chip.read(register).unwrap() as i8);
    assert!(i.abs_diff(20) <= 1 && q.abs_diff(-50) <= 1, "{i}, {q}");
}

#[test]
fn rssi_is_within_2_db_of_the_manuals_table() {
    // HR_C6000 manual, table B.1. 0 dBm is 1.5 V peak to peak, and the nominal carrier 1.65 V.
    let table = [
        (-22, 4),
        (-16, 19),
        (-10, 75),
        (-4, 294),
        (0, 790),
        (3, 1980),
    ];
    // An IF passes the one-bit converters, and through them the lowest level reads 0.
    let inputs = [(Input::Iq, &table[..]), (Input::If, &table[1..])];
    let cases = inputs
        .iter()
        .flat_map(|&(input, rows)| rows.iter().map(move |&row| (input, row)));
    for (input, (dbm, expected)) in cases {
        let amplitude = 1.5 / 1.65 * 10f64.powf(f64::from(dbm) / 20.0);
        let burst =
            Transmission::burst(0.015, &Burst::idle().encode(Source::Ms)).amplitude(amplitude);
        let mut mcu = Mcu::new(Radio::default().hearing(receive(Modulator::new([burst]))));
        mcu.chip
            .init(&Config {
                input,
                ..Config::default()
            })
            .unwrap();
        mcu.wait_until(10_000);
        let mut bytes = [0; 2];
        mcu.chip
            .read_bytes(reg::RSSI.page, reg::RSSI.address, &mut bytes)
            .unwrap();
        let error_db = 10.0 * (f64::from(u16::from_be_bytes(bytes)) / f64::from(expected)).log10();
        assert!(error_db.abs() <= 2.0, "{input:?}, {dbm} dBm: {bytes:?}");
    }
}

#[test]
fn fsk_error_and_evm_grow_with_noise_and_sync_errors_are_counted() {
    let measure = |ebn0_db, control, sync_damage| {
        let mut bits = Burst::new(Kind::Rate1, &speech(1, 1)[0][..24])
            .unwrap()
            .encode(Source::Ms);
        bits[16] ^= sync_damage;
        let signal =
            Noise::new(ebn0_db, 1).over(Modulator::new([Transmission::burst(0.02, &bits)]));
        let mut mcu = Mcu::gd77(Radio::default().hearing(receive(signal)));
        mcu.write(reg::BIAS_CONTROL, control);
        assert_eq!(mcu.reports_until(40_000).len(), 1);
        (
            mcu.read(reg::SIGNAL_ERROR),
            mcu.chip.get(field::SYNC_ERRORS).unwrap(),
        )
    };
    let fsk = field::SHOW_FSK_ERROR.mask();
    let ((clean, errors), (noisy, _), (evm, _)) = (
        measure(50.0, fsk, 0),
        measure(16.0, fsk, 0),
        measure(16.0, 0, 0),
    );
    assert!(
        clean <= 30 && noisy > 2 * clean && errors == 0,
        "{clean}, {noisy}, {errors}"
    );
    // EVM is over the rms symbol, the root of 5, and FSK error over the outer one.
    assert!(
        (f64::from(evm) / f64::from(noisy) - 3.0 / 5f64.sqrt()).abs() < 0.05,
        "{evm}, {noisy}"
    );
    assert_eq!(measure(50.0, fsk, 0x41).1, 2);
}

#[test]
fn each_rf_control_pin_has_its_own_edges_round_the_slots_that_it_follows() {
    let mut mcu = Mcu::gd77(Radio::default());
    // In steps of 100 us; a negative one is before the boundary.
    let edges: [(i8, i8); 5] = [(-20, 5), (-3, -7), (12, 30), (-10, 10), (6, -15)];
    let byte = |steps: i8| field::RF_3TC_ON_AFTER.put(steps.unsigned_abs(), (steps > 0).into());
    let bytes = edges.map(|(on, off)| [field::RF_3TC_SELECT.put(byte(on), 1), byte(off)]);
    mcu.write(reg::NEXT_SLOT, 0x00);
    mcu.write_bytes(reg::RF_3TC_ON, bytes.as_flattened());
    mcu.chip
        .send_and_receive([Burst::csbk(Csbk::wake_up(0, 1))], drop)
        .unwrap();

    let slots = mcu.pulses(Irq::Slot);
    for (pin, (on, off)) in edges.into_iter().enumerate() {
        let slot = if pin < 3 { 1 } else { 2 };
        for (level, boundary, steps) in [(1, slots[slot], on), (0, slots[slot + 1], off)] {
            let times = mcu.times_when(|pins| pins.rf_control() >> pin & 1 == level);
            let due = boundary.saturating_add_signed(100 * i64::from(steps));
            assert!(
                matches!(times[..], [time] if time.abs_diff(due) <= 100),
                "pin {pin}: {times:?}, not {due}"
            );
        }
    }
}

#[test]
fn an_inverted_input_is_received_through_every_interface_with_its_trims() {
    for input in [Input::Af, Input::Iq, Input::If, Input::IfIq] {
        let burst = Burst::csbk(Csbk::wake_up(0, 1));
        let mut mcu = Mcu::new(hearing(mobile(FIRST_CENTRE_US, [burst])));
        mcu.chip
            .init(&Config {
                input,
                invert_input: true,
                ..Config::default()
            })
            .unwrap();
        mcu.write_all(&[(reg::RX_OFFSET_I, 0x7F), (reg::RX_OFFSET_Q, 0x81)]);
        mcu.chip.listen().unwrap();
        let report = mcu
            .chip
            .next_report(2 * SLOT_US)
            .unwrap()
            .expect("a report");
        assert_eq!(
            report.detail.unwrap().bits,
            burst.encode(Source::Ms),
            "{input:?}"
        );
    }
}
