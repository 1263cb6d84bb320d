//! Slot timing and the RF pins, as the MCU sees them on the virtual board.

use c6k_driver::{Driver, Irq, Link, Pin};
use c6k_regmap::{Register, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::board::{Edge, Pins};
use rand::prelude::*;

const SLOT_US: i64 = 30_000;
/// How far from its true time a step of 100 us may begin.
const STEP_ERROR_US: i64 = 35;
const LAYER_2: u8 = 0x6E;
const ACTIVE: u8 = 0xE3;
const PASSIVE: u8 = 0xC3;
const STOPPED: u8 = 0x03;
const SEND: u8 = 0x80;
const RECEIVE: u8 = 0x40;
const DROP_SYNC: u8 = 0x20;

/// A chip in layer 2, and all that its pins have done.
struct Radio {
    chip: Driver<VirtualBoard>,
    edges: Vec<Edge>,
    /// The first slot interrupt, from which all times count.
    origin_ns: u64,
}

impl Radio {
    fn new() -> Self {
        let mut radio = Self {
            chip: Driver::new(VirtualBoard::default()),
            edges: Vec::new(),
            origin_ns: 0,
        };
        radio.board().record_edges();
        radio.write(reg::MODE, LAYER_2);
        radio
    }

    /// On active timing, at its first slot interrupt.
    fn keyed_up(settings: &[(Register, u8)]) -> Self {
        let mut radio = Self::new();
        for &(register, value) in settings {
            radio.write(register, value);
        }
        radio.write(reg::TIMING, ACTIVE);
        radio.next_slot();
        radio.origin_ns = radio.board().now_ns();
        radio
    }

    fn board(&mut self) -> &mut VirtualBoard {
        self.chip.link_mut()
    }

    fn write(&mut self, register: Register, value: u8) {
        self.chip.write(register, value).unwrap();
    }

    fn next_slot(&mut self) {
        let pulse = self.board().wait_irq(&[Irq::Slot], 31_000).unwrap();
        pulse.expect("a slot interrupt");
    }

    fn run_to(&mut self, time_us: u64) {
        let remaining_ns = self.origin_ns + time_us * 1000 - self.board().now_ns();
        self.board().run_ns(remaining_ns);
    }

    /// Writes register 41 now and at each slot interrupt, and runs to just after the last slot.
    fn run_slots(&mut self, plan: &[u8]) {
        for &next_slot in plan {
            self.write(reg::NEXT_SLOT, next_slot);
            self.next_slot();
        }
        self.board().run_ns(10_000);
    }

    /// The times at which `pin` changed.
    fn changes_ns(&mut self, pin: impl Fn(Pins) -> bool) -> Vec<i64> {
        self.edges.extend(self.chip.link_mut().take_edges());
        let changed = (self.edges.iter()).filter(|edge| pin(edge.before) != pin(edge.after));
        changed
            .map(|edge| edge.time_ns as i64 - self.origin_ns as i64)
            .collect()
    }

    fn changes_us(&mut self, pin: impl Fn(Pins) -> bool) -> Vec<i64> {
        self.changes_ns(pin)
            .iter()
            .map(|time_ns| time_ns / 1000)
            .collect()
    }

    fn pulses_us(&mut self, irq: Irq) -> Vec<i64> {
        self.changes_us(|pins| pins.irq(irq))
            .into_iter()
            .step_by(2)
            .collect()
    }

    fn assert_nothing_sent(&mut self) {
        assert_eq!(self.changes_us(Pins::rf_tx_en), [0; 0]);
        assert_eq!(self.pulses_us(Irq::RfTx), [0; 0]);
        assert_eq!(self.pulses_us(Irq::RfRx), [0; 0]);
    }
}

#[track_caller]
fn assert_near(times_us: Vec<i64>, expected_us: &[i64]) {
    let near = |(time, expected): (&i64, &i64)| (time - expected).abs() <= STEP_ERROR_US;
    let agree = times_us.len() == expected_us.len() && times_us.iter().zip(expected_us).all(near);
    assert!(agree, "{times_us:?} is not {expected_us:?}");
}

#[test]
fn slots_last_exactly_30_ms_and_pulses_8_clocks() {
    let mut radio = Radio::keyed_up(&[]);
    radio.run_to(91_000);
    let expected = (0..4).flat_map(|slot| [slot * 30_000_000, slot * 30_000_000 + 320]);
    let changes = radio.changes_ns(|pins| pins.irq(Irq::Slot));
    assert_eq!(changes, expected.collect::<Vec<_>>());
}

#[test]
fn the_first_pulse_comes_1_2_ms_after_the_write() {
    for timing in [ACTIVE, 0xA3, 0x63] {
        let mut radio = Radio::new();
        radio.write(reg::TIMING, timing);
        radio.origin_ns = radio.board().now_ns();
        radio.run_to(2000);
        assert_near(radio.pulses_us(Irq::Slot), &[1200]);
    }
}

#[test]
fn a_running_timer_keeps_its_phase_until_it_is_stopped() {
    let mut radio = Radio::keyed_up(&[]);
    radio.run_to(7000);
    radio.write(reg::TIMING, ACTIVE);
    radio.write(reg::NEXT_SLOT, DROP_SYNC);
    radio.run_to(37_000);
    radio.write(reg::TIMING, PASSIVE);
    radio.run_to(67_000);
    radio.write(reg::TIMING, STOPPED);
    radio.run_to(95_000);
    assert_eq!(radio.pulses_us(Irq::Slot), [0, SLOT_US, 2 * SLOT_US]);
}

#[test]
fn passive_timing_listens_in_silence_and_never_sends() {
    let mut radio = Radio::new();
    radio.write(reg::TIMING, PASSIVE);
    radio.write(reg::NEXT_SLOT, SEND | RECEIVE);
    radio.run_to(65_000);
    assert_eq!(radio.pulses_us(Irq::Slot), [0; 0]);
    assert_eq!(radio.changes_us(Pins::rf_rx_en).len(), 1);
    radio.assert_nothing_sent();
}

#[test]
fn the_rf_interrupts_come_at_their_leads() {
    for (tx_lead, rx_lead) in [(0, 0), (21, 10), (63, 45)] {
        let mut radio = Radio::keyed_up(&[(reg::TX_CONTROL, tx_lead), (reg::RX_CONTROL, rx_lead)]);
        radio.run_slots(&[SEND, 0]);
        assert_near(
            radio.pulses_us(Irq::RfTx),
            &[SLOT_US - 100 * i64::from(tx_lead)],
        );
        assert_near(
            radio.pulses_us(Irq::RfRx),
            &[2 * SLOT_US - 100 * i64::from(rx_lead)],
        );
        assert_eq!(radio.changes_us(Pins::rf_tx_en), [SLOT_US, 2 * SLOT_US]);
    }
}

#[test]
fn register_89_masks_each_rf_interrupt() {
    for (enables, tx_pulses, rx_pulses) in [(0x80, 1, 0), (0x40, 0, 1)] {
        let mut radio = Radio::keyed_up(&[(reg::RF_INTERRUPTS, enables)]);
        radio.run_slots(&[SEND, 0]);
        assert_eq!(radio.pulses_us(Irq::RfTx).len(), tx_pulses);
        assert_eq!(radio.pulses_us(Irq::RfRx).len(), rx_pulses);
    }
}

#[test]
fn register_13_puts_a_guard_between_the_enables() {
    let mut radio = Radio::keyed_up(&[(reg::RF_ENABLE_GUARD, 0xB5)]);
    radio.run_slots(&[RECEIVE, RECEIVE, SEND | RECEIVE, RECEIVE, 0]);
    let span = |first: i64, end: i64| [first * SLOT_US + 500, end * SLOT_US - 1100];
    assert_near(radio.changes_us(Pins::rf_tx_en), &span(3, 4));
    assert_near(
        radio.changes_us(Pins::rf_rx_en),
        &[span(1, 3), span(4, 5)].concat(),
    );
}

#[test]
fn register_41_is_latched_at_27_ms_and_stays_in_force() {
    let mut radio = Radio::keyed_up(&[]);
    radio.run_to(27_050);
    radio.write(reg::NEXT_SLOT, SEND);
    radio.run_to(2 * 30_000 + 27_050);
    radio.write(reg::NEXT_SLOT, 0);
    radio.run_to(4 * 30_000 + 100);
    assert_eq!(radio.changes_us(Pins::rf_tx_en), [2 * SLOT_US, 4 * SLOT_US]);
    assert_eq!(radio.pulses_us(Irq::RfTx), [2 * SLOT_US, 3 * SLOT_US]);
    assert_eq!(radio.pulses_us(Irq::RfRx), [3 * SLOT_US, 4 * SLOT_US]);
}

#[test]
fn a_request_after_its_lead_still_gets_its_interrupt() {
    let mut radio = Radio::keyed_up(&[(reg::TX_CONTROL, 50)]);
    radio.run_to(26_950);
    radio.write(reg::NEXT_SLOT, SEND);
    radio.run_to(30_100);
    assert_near(radio.pulses_us(Irq::RfTx), &[26_975]);
    assert_eq!(radio.changes_us(Pins::rf_tx_en), [SLOT_US]);
}

#[test]
fn a_request_to_receive_counts_until_the_boundary() {
    let mut radio = Radio::keyed_up(&[]);
    radio.run_to(29_900);
    radio.write(reg::NEXT_SLOT, RECEIVE);
    radio.run_to(30_100);
    assert_eq!(radio.changes_us(Pins::rf_rx_en), [SLOT_US]);
}

#[test]
fn a_restart_of_the_receiver_waits_for_the_burst_to_end() {
    let (timing, next_slot) = (reg::TIMING, reg::NEXT_SLOT);
    let restarts = [
        // OpenGD77, OpenRTX, and a bare stop that leaves the request to send standing.
        &[
            (timing, PASSIVE),
            (next_slot, 0x20),
            (next_slot, 0),
            (next_slot, 0x20),
            (next_slot, 0x50),
        ][..],
        &[
            (next_slot, 0),
            (timing, STOPPED),
            (next_slot, 0x20),
            (next_slot, 0x40),
            (timing, 0x43),
        ],
        &[(timing, STOPPED)],
    ];
    for restart in restarts {
        let mut radio = Radio::keyed_up(&[(reg::TX_CONTROL, 21), (reg::RX_CONTROL, 10)]);
        radio.run_slots(&[SEND]);
        for &(register, value) in restart {
            radio.write(register, value);
        }
        radio.run_to(91_000);
        assert_eq!(radio.pulses_us(Irq::Slot), [0, SLOT_US, 2 * SLOT_US]);
        assert_eq!(radio.changes_us(Pins::rf_tx_en), [SLOT_US, 2 * SLOT_US]);
        assert_near(radio.pulses_us(Irq::RfTx), &[27_900]);
        assert_near(radio.pulses_us(Irq::RfRx), &[59_000]);
        assert_eq!(radio.board().pins().rf_rx_en(), restart.len() > 1);
    }
}

#[test]
fn fm_mode_and_loopback_leave_the_transmitter_off() {
    for setting in [(reg::MODE, 0x80), (reg::TEST, 0x01)] {
        let mut radio = Radio::keyed_up(&[setting]);
        radio.run_slots(&[SEND, 0]);
        radio.assert_nothing_sent();
    }
}

#[test]
fn a_reset_or_sleep_ends_a_burst_and_sends_no_other() {
    let interruptions: [fn(&mut Radio); 3] = [
        |radio| radio.write(reg::RESET, 0x3F),
        |radio| radio.board().set_pin(Pin::PowerDown, true).unwrap(),
        |radio| radio.board().set_pin(Pin::Reset, false).unwrap(),
    ];
    for interrupt in interruptions {
        let mut radio = Radio::keyed_up(&[]);
        radio.run_slots(&[SEND]);
        radio.run_to(35_000);
        interrupt(&mut radio);
        radio.board().set_pin(Pin::PowerDown, false).unwrap();
        radio.board().set_pin(Pin::Reset, true).unwrap();
        radio.run_to(67_000);
        assert_near(radio.changes_us(Pins::rf_tx_en), &[SLOT_US, 35_000]);
    }
}

#[test]
fn a_soft_reset_of_other_blocks_leaves_the_timer_alone() {
    let mut radio = Radio::keyed_up(&[]);
    radio.write(reg::NEXT_SLOT, SEND);
    radio.write(reg::RESET, 0xE0);
    radio.run_to(30_100);
    assert_eq!(radio.pulses_us(Irq::Slot), [0, SLOT_US]);
    assert_eq!(radio.changes_us(Pins::rf_tx_en), [SLOT_US]);
}

#[test]
fn random_writes_never_key_the_transmitter_unasked_or_wedge_the_timer() {
    let mut rng = StdRng::seed_from_u64(1);
    let registers = [
        reg::MODE,
        reg::TX_CONTROL,
        reg::RF_ENABLE_GUARD,
        reg::TIMING,
        reg::NEXT_SLOT,
        reg::RX_CONTROL,
    ];
    let mut radio = Radio::new();
    for _ in 0..100 {
        let register = *registers.choose(&mut rng).unwrap();
        let allowed = if register == reg::NEXT_SLOT {
            !SEND
        } else {
            0xFF
        };
        radio.write(register, rng.random::<u8>() & allowed);
        radio.board().run_ns(rng.random_range(0..4_000_000));
    }
    radio.assert_nothing_sent();

    for register in registers {
        radio.write(register, if register == reg::MODE { LAYER_2 } else { 0 });
    }
    radio.board().wait_irq(&[Irq::Slot], 0).unwrap();
    radio.write(reg::TIMING, ACTIVE);
    radio.next_slot();
    radio.origin_ns = radio.board().now_ns();
    radio.run_slots(&[SEND, 0]);
    assert_eq!(radio.changes_us(Pins::rf_tx_en), [SLOT_US, 2 * SLOT_US]);
}
