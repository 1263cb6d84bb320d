//! The virtual board itself: time, skipping, interrupt latches, waveforms and threads.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};
use std::thread;

use c6k_driver::{Driver, Irq, Link, Pin, Port, Transfer};
use c6k_regmap::reg;
use c6k_sim::board::{Edge, MAX_SPI_HZ, Outputs, Sample, SpiMode, SpiRateError, TICK_HZ};
use c6k_sim::{Analogue, VirtualBoard};
use rand::prelude::*;

/// A radio that hears noise and notes all that it is shown.
struct Recorder {
    noise: StdRng,
    outputs: Vec<Outputs>,
    writes: Vec<(u8, u16, u8)>,
    resets: usize,
}

impl Analogue for Recorder {
    fn tick(&mut self, outputs: &Outputs) -> Sample {
        self.outputs.push(*outputs);
        Sample {
            i: self.noise.random_range(-9000..9000),
            q: self.noise.random_range(-9000..9000),
        }
    }

    fn register_written(&mut self, page: u8, address: u16, value: u8) {
        self.writes.push((page, address, value));
    }

    fn chip_reset(&mut self) {
        self.resets += 1;
    }
}

fn recording_board() -> VirtualBoard<Recorder> {
    VirtualBoard::new(Recorder {
        noise: StdRng::seed_from_u64(1),
        outputs: Vec::new(),
        writes: Vec::new(),
        resets: 0,
    })
}

fn exchange<A: Analogue>(board: &mut VirtualBoard<A>, port: Port, bytes: &[u8]) -> Vec<u8> {
    let mut answer = bytes.to_vec();
    let bytes = &mut answer;
    board.transfer(&mut [Transfer { port, bytes }]).unwrap();
    answer
}

/// Receives, sends, sleeps and resets, with traffic at odd moments. Returns all that came out.
fn busy_session(mut board: VirtualBoard<Recorder>) -> (Vec<Edge>, Vec<Outputs>, Vec<u8>) {
    let mut rng = StdRng::seed_from_u64(2);
    let mut answers = Vec::new();
    let mut poll_for = |board: &mut VirtualBoard<Recorder>, duration_us: u64| {
        let end_us = board.now_us() + duration_us;
        while board.now_us() < end_us {
            for _ in 0..rng.random_range(1..20) {
                board.run_ns(1 << rng.random_range(0..20));
            }
            answers.extend(exchange(board, Port::Control, &[0x84, 0x42, 0, 0, 0]));
            answers.extend(exchange(board, Port::Control, &[0x86, 0x30, 0]));
            answers.extend(exchange(board, Port::Voice, &[0x03, 0, rng.random()]));
        }
    };
    board.record_edges();
    let set_up = [
        [0x10, 0x6E],
        [0x12, 21],
        [0x13, 0x23],
        [0x46, 0x80],
        [0x50, 0x10],
        [0x40, 0xE3],
    ];
    for [address, value] in set_up {
        exchange(&mut board, Port::Control, &[0x04, address, value]);
    }
    for (next_slot, duration_us) in [(0x40, 6000), (0x80, 30_000), (0x00, 30_000)] {
        exchange(&mut board, Port::Control, &[0x04, 0x41, next_slot]);
        poll_for(&mut board, duration_us);
    }
    for (pin, rest) in [(Pin::PowerDown, false), (Pin::Reset, true)] {
        for level in [!rest, rest] {
            board.set_pin(pin, level).unwrap();
            poll_for(&mut board, 2000);
        }
    }
    (board.take_edges(), board.into_analogue().outputs, answers)
}

#[test]
fn skipping_idle_clocks_changes_no_output() {
    let mut plodding = recording_board();
    plodding.set_skipping(false);
    let (edges, outputs, answers) = busy_session(plodding);
    assert!(edges.iter().any(|edge| edge.after.rf_tx_en()));
    let skipped = busy_session(recording_board());
    assert_eq!(skipped.0, edges);
    assert!(skipped.1 == outputs, "the signal outputs differ");
    assert_eq!(skipped.2, answers);
}

#[test]
fn boards_run_side_by_side_on_other_threads() {
    let threads = [0x11, 0x22, 0x33].map(|value| {
        let mut chip = Driver::new(VirtualBoard::default());
        chip.write(reg::LOCAL_EMB, value).unwrap();
        thread::spawn(move || {
            chip.link_mut().wait_us(5000).unwrap();
            chip.read(reg::LOCAL_EMB).unwrap()
        })
    });
    assert_eq!(
        threads.map(|thread| thread.join().unwrap()),
        [0x11, 0x22, 0x33]
    );
}

#[test]
fn the_radio_is_asked_for_each_sample_on_time() {
    let mut board = recording_board();
    for sample in 0..100 {
        let due_ns = sample * 1_000_000_000 / u64::from(TICK_HZ);
        board.run_ns(due_ns.saturating_sub(40) - board.now_ns());
        assert_eq!(board.analogue().outputs.len() as u64, sample);
        board.run_ns(120);
        assert_eq!(board.analogue().outputs.len() as u64, sample + 1);
    }
}

#[test]
fn the_radio_is_shown_writes_and_resets_only() {
    let mut board = recording_board();
    exchange(&mut board, Port::Control, &[0x04, 0x45, 1, 2]);
    exchange(&mut board, Port::Control, &[0x84, 0x45, 3]);
    exchange(&mut board, Port::Voice, &[0x03, 0x00, 4]);
    board.set_spi(MAX_SPI_HZ, SpiMode::IdleHigh).unwrap();
    exchange(&mut board, Port::Control, &[0x41, 0x1A, 0x01, 5]);
    board.set_pin(Pin::Reset, false).unwrap();
    board.set_pin(Pin::Reset, true).unwrap();
    let radio = board.into_analogue();
    assert_eq!(radio.writes, [(4, 0x45, 1), (4, 0x46, 2), (1, 0x11A, 5)]);
    assert_eq!(radio.resets, 1);
}

#[test]
fn pulses_wait_to_be_taken_oldest_first_and_a_newer_one_drops_older_ones() {
    let sending_board = || {
        let mut board = VirtualBoard::default();
        for [address, value] in [[0x10, 0x6E], [0x12, 20], [0x40, 0xE3], [0x41, 0x80]] {
            exchange(&mut board, Port::Control, &[0x04, address, value]);
        }
        board.wait_us(32_000).unwrap();
        board
    };
    let take = |board: &mut VirtualBoard, pins: &[Irq]| board.wait_irq(pins, 0).unwrap();
    let both = [Irq::Slot, Irq::RfTx];

    let mut board = sending_board();
    let (first, second) = (
        take(&mut board, &both).unwrap(),
        take(&mut board, &both).unwrap(),
    );
    assert_eq!((first.irq, second.irq), (Irq::RfTx, Irq::Slot));
    assert!((1950..2050).contains(&(second.time_us - first.time_us)));
    assert_eq!(take(&mut board, &both), None);

    let mut board = sending_board();
    assert_eq!(take(&mut board, &[Irq::Slot]), Some(second));
    assert_eq!(take(&mut board, &both), None);
}

#[test]
fn a_wait_for_a_pulse_that_never_comes_takes_its_timeout() {
    let mut board = VirtualBoard::default();
    assert_eq!(board.wait_irq(&[Irq::Slot, Irq::Sys], 1234), Ok(None));
    assert_eq!(board.now_us(), 1234);
}

#[test]
fn a_rate_that_the_chip_cannot_follow_is_refused() {
    let mut board = VirtualBoard::default();
    for rate_hz in [0, MAX_SPI_HZ + 1] {
        assert_eq!(
            board.set_spi(rate_hz, SpiMode::IdleLow),
            Err(SpiRateError(rate_hz))
        );
    }
}

#[derive(Clone, Default)]
struct SharedFile(Arc<Mutex<Vec<u8>>>);

impl Write for SharedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The time and level of each entry for a one-bit signal.
fn levels_in(vcd: &str, signal: &str) -> Vec<(u64, bool)> {
    let declaration = vcd
        .lines()
        .find(|line| line.ends_with(&format!(" {signal} $end")));
    let code = declaration.unwrap().split(' ').nth(3).unwrap();
    let mut time_ns = 0;
    let mut levels = Vec::new();
    for line in vcd.lines() {
        match line.split_at(1) {
            ("#", time) => time_ns = time.parse().unwrap(),
            (level @ ("0" | "1"), other) if other == code => levels.push((time_ns, level == "1")),
            _ => {}
        }
    }
    levels
}

#[test]
fn the_waveform_shows_the_pins_at_their_times() {
    let file = SharedFile::default();
    let mut board = VirtualBoard::default();
    board.start_vcd(file.clone());
    exchange(&mut board, Port::Control, &[0x04, 0x40, 0xE3]);
    board.wait_irq(&[Irq::Slot], 2000).unwrap().unwrap();
    let pulse_ns = board.now_ns();
    board.wait_us(10).unwrap();
    board.finish_vcd().unwrap();

    let vcd = String::from_utf8(file.0.lock().unwrap().clone()).unwrap();
    assert!(vcd.contains("$timescale 1 ns $end"));
    let pulse = [(0, true), (pulse_ns, false), (pulse_ns + 320, true)];
    assert_eq!(levels_in(&vcd, "time_slot_inter"), pulse);
    assert_eq!(levels_in(&vcd, "u_sclk").len(), 1 + 2 * 24);
}

#[test]
fn a_waveform_that_cannot_be_written_is_an_error() {
    let mut board = VirtualBoard::default();
    board.start_vcd(io::Cursor::new([0; 64]));
    board.wait_us(100).unwrap();
    assert!(board.finish_vcd().is_err());
}
