//! The timebase and the slot timer, in lockstep with their Verilog, as the sequencer sees them.

use c6k_hdl::bus::BankWrite;
use c6k_hdl::sequencer::ports::{
    LOAD_PROGRAM, PortAccess, SLOT_PLAN, SLOT_POSITION, SLOT_STATUS, SLOT_STEPS,
};
use c6k_hdl::tdma::status::*;
use c6k_hdl::tdma::{LATCH_POSITION, SLOT_TICKS, Tdma, Timebase, plan};
use c6k_hdl::testing::Lockstep;
use c6k_microcode::Location;
use rand::prelude::*;
use rust_hdl::prelude::*;

const MODE: u16 = 0x10;
const TIMING: u16 = 0x40;
const NEXT_SLOT: u16 = 0x41;
const NEAR_THE_END: u16 = SLOT_TICKS - 4;

/// The timer with a tick every other clock, and a count of the pulses on each interrupt pin.
struct Bench {
    tdma: Lockstep<Tdma>,
    slot_pulses: usize,
    tx_pulses: usize,
    rx_pulses: usize,
}

impl Bench {
    fn new(timing: u8, next_slot: u8) -> Self {
        let mut bench = Self {
            tdma: Lockstep::clocked(Tdma::default(), |tdma| &mut tdma.clock),
            slot_pulses: 0,
            tx_pulses: 0,
            rx_pulses: 0,
        };
        bench.write(TIMING, timing);
        bench.write(NEXT_SLOT, next_slot);
        bench
    }

    /// Slot, RF_TX and RF_RX interrupts, then the two enables.
    fn pins(&self) -> [bool; 5] {
        let tdma = &self.tdma;
        let (tx_en, rx_en) = (&tdma.rf_tx_en, &tdma.rf_rx_en);
        [
            &tdma.time_slot_inter,
            &tdma.rf_tx_inter,
            &tdma.rf_rx_inter,
            tx_en,
            rx_en,
        ]
        .map(|pin| pin.val())
    }

    fn clocks(&mut self, count: usize) {
        for _ in 0..count {
            let before = self.pins();
            self.tdma.tick();
            let after = self.pins();
            let fell = |pin: usize| usize::from(before[pin] && !after[pin]);
            self.slot_pulses += fell(0);
            self.tx_pulses += fell(1);
            self.rx_pulses += fell(2);
            let tdma = &mut *self.tdma;
            (tdma.tick.next, tdma.restart.next) = (false, false);
            (tdma.snoop.next.strobe, tdma.access.next.write) = (false, false);
        }
    }

    fn ticks(&mut self, count: u16) {
        for _ in 0..count {
            self.tdma.tick.next = true;
            self.clocks(2);
        }
    }

    fn start_write(&mut self, index: u16, data: u8) {
        self.tdma.snoop.next = BankWrite {
            index: bits(index.into()),
            data: bits(data.into()),
            strobe: true,
        };
    }

    fn write(&mut self, index: u16, data: u8) {
        self.start_write(index, data);
        self.clocks(6);
    }

    fn start_port_write(&mut self, port: Location, data: u16) {
        self.tdma.access.next = PortAccess {
            address: bits(port.0.into()),
            write: true,
            data: bits(data.into()),
        };
    }

    fn write_port(&mut self, port: Location, data: u16) {
        self.start_port_write(port, data);
        self.clocks(4);
    }

    fn read(&mut self, port: Location) -> u16 {
        self.tdma.access.next.address = bits(port.0.into());
        self.tdma.settle();
        self.tdma.port_data.val().index() as u16
    }

    fn status(&mut self, mask: u16) -> u16 {
        self.read(SLOT_STATUS) & mask
    }

    /// Hurries through the rest of this slot, and a little way into the next.
    fn finish_slot(&mut self) {
        self.write_port(SLOT_POSITION, NEAR_THE_END);
        self.ticks(10);
    }
}

#[test]
fn twenty_four_ticks_take_15625_clocks_with_one_leap() {
    let mut timebase = Lockstep::clocked(Timebase::default(), |block| &mut block.clock);
    let mut next_period = |skipping: bool| {
        let mut clocks = 0;
        loop {
            let until_tick = timebase.until_tick.val().index();
            timebase.skip.next = skipping && until_tick >= 2;
            clocks += if timebase.skip.next {
                until_tick - 1
            } else {
                1
            };
            timebase.tick();
            assert_eq!(timebase.tick.val(), timebase.until_tick.val() == 0);
            if timebase.tick.val() {
                return (clocks, timebase.leap.val());
            }
        }
    };
    for _ in 0..9 {
        next_period(true);
    }
    for skipping in [false, true, true] {
        let mut periods = [skipping; 24].map(&mut next_period);
        periods.sort();
        assert_eq!(periods[..23], [(651, false); 23]);
        assert_eq!(periods[23], (652, true));
    }
}

#[test]
fn steps_follow_the_position_within_35_us_and_miss_none() {
    let mut bench = Bench::new(0xE3, 0);
    bench.write_port(SLOT_POSITION, SLOT_TICKS / 2);
    let mut last_step = -150;
    for ticks in -576..576_i16 {
        assert_eq!(
            bench.read(SLOT_POSITION) as i16,
            ticks.rem_euclid(SLOT_TICKS as i16)
        );
        let step = bench.read(SLOT_STEPS) as i16;
        if step != last_step {
            assert_eq!(step, last_step + 1);
            let error_us = f64::from(ticks) * 1e6 / 38_400.0 - 100.0 * f64::from(step);
            assert!(error_us.abs() <= 35.0, "step {step} is {error_us} us late");
        }
        assert_eq!(step < 0, ticks < 0);
        last_step = step;
        bench.ticks(1);
    }
    assert_eq!(last_step, 149);
    assert_eq!(bench.read(Location(SLOT_STEPS.0 + 1)), 0);
}

#[test]
fn a_position_starts_passive_timing_unless_it_is_off() {
    let mut bench = Bench::new(0x03, 0x40);
    bench.write_port(SLOT_POSITION, 700);
    assert_eq!(bench.status(!SEARCH_TOGGLE), 0);
    bench.write(TIMING, 0xC3);
    bench.ticks(60);
    assert_eq!(bench.status(!SEARCH_TOGGLE), RECEIVING | WILL_RECEIVE);

    bench.write_port(SLOT_POSITION, 700);
    assert_eq!(
        bench.status(!SEARCH_TOGGLE),
        RUNNING | RECEIVING | WILL_RECEIVE
    );
    bench.ticks(SLOT_TICKS - 700 - 1);
    assert_eq!(bench.slot_pulses, 0);
    bench.ticks(1);
    assert_eq!((bench.slot_pulses, bench.read(SLOT_POSITION)), (1, 0));
}

#[test]
fn the_status_tells_this_slot_from_the_next() {
    let mut bench = Bench::new(0xE3, 0x80);
    let timed = RUNNING | ACTIVE;
    assert_eq!(bench.read(SLOT_STATUS), timed | LATCHED);
    bench.finish_slot();
    bench.write_port(SLOT_POSITION, LATCH_POSITION - 1);
    assert_eq!(bench.read(SLOT_STATUS), timed | PARITY | WILL_SEND);
    bench.ticks(1);
    bench.write(NEXT_SLOT, 0x40);
    assert_eq!(
        bench.read(SLOT_STATUS),
        timed | PARITY | WILL_SEND | LATCHED
    );
    bench.finish_slot();
    assert_eq!(bench.read(SLOT_STATUS), timed | SENDING | WILL_RECEIVE);
    bench.finish_slot();
    assert_eq!(
        bench.read(SLOT_STATUS),
        timed | PARITY | RECEIVING | WILL_RECEIVE
    );
}

#[test]
fn a_correction_neither_loses_nor_doubles_anything() {
    for (from, to) in [
        (560, 608),
        (600, 552),
        (1020, 1068),
        (1068, 1020),
        (1100, 1052),
    ] {
        let mut bench = Bench::new(0xC3, 0x80);
        bench.write(0x12, 21);
        bench.write(0xC0, 28);
        bench.write_port(SLOT_POSITION, 500);
        bench.finish_slot();
        (bench.slot_pulses, bench.tx_pulses) = (0, 0);

        bench.write_port(SLOT_POSITION, from - 5);
        bench.ticks(5);
        bench.write_port(SLOT_POSITION, to);
        let latched = from.max(to) >= LATCH_POSITION;
        assert_eq!(bench.status(LATCHED) != 0, latched);
        bench.ticks(SLOT_TICKS - to);
        assert_eq!(
            (bench.slot_pulses, bench.tx_pulses, bench.rx_pulses),
            (1, 1, 1)
        );
        assert_eq!(
            (bench.read(SLOT_POSITION), bench.status(SENDING)),
            (0, SENDING)
        );
    }
}

#[test]
fn a_sync_drop_stops_passive_timing_but_not_a_burst() {
    let mut bench = Bench::new(0xC3, 0x80);
    let watched = RUNNING | SENDING | WILL_SEND | SEARCH_TOGGLE;
    bench.write_port(SLOT_POSITION, 500);
    bench.finish_slot();
    bench.write(NEXT_SLOT, 0xA0);
    assert_eq!(bench.status(watched), RUNNING | SENDING);
    bench.finish_slot();
    assert_eq!((bench.status(watched), bench.slot_pulses), (1 << 8, 2));

    bench.write_port(SLOT_POSITION, 500);
    bench.write(NEXT_SLOT, 0x20);
    bench.write(NEXT_SLOT, 0x20);
    assert_eq!(bench.status(watched), 3 << 8);
}

#[test]
fn duplex_lets_a_slot_send_and_receive_until_a_restart() {
    let mut bench = Bench::new(0xE3, 0xC0);
    bench.finish_slot();
    bench.finish_slot();
    for (options, receives) in [(0, false), (DUPLEX, true), (0, false), (DUPLEX, true)] {
        bench.write_port(SLOT_STATUS, options);
        assert_eq!(bench.pins()[3..], [true, receives]);
        assert_eq!(bench.status(RECEIVING) != 0, receives);
    }
    bench.tdma.restart.next = true;
    bench.clocks(6);
    assert!(!bench.tdma.duplex.val());
    assert_eq!(bench.status(SENDING | WILL_SEND), 0);
}

#[test]
fn fm_switches_the_enables_with_no_slots_until_a_restart() {
    let mut bench = Bench::new(0x03, 0x00);
    for (options, enables) in [
        (FM_LISTENING, [false, true]),
        (FM_SENDING, [true, false]),
        (0, [false, false]),
        (FM_SENDING | FM_LISTENING, [true, false]),
    ] {
        bench.write_port(SLOT_STATUS, options);
        assert_eq!(bench.pins()[3..], enables);
    }
    bench.tdma.restart.next = true;
    bench.clocks(6);
    assert_eq!(bench.pins()[3..], [false, false]);
}

#[test]
fn releases_of_the_fm_key_are_counted() {
    let mut bench = Bench::new(0x03, 0x00);
    let counts = [0x80, 0x00, 0x80, 0xC0, 0x40].map(|byte| {
        bench.write(0x60, byte);
        bench.status(KEY_RELEASES) >> KEY_RELEASES.trailing_zeros()
    });
    assert_eq!(counts, [0, 1, 1, 1, 2]);
}

#[test]
fn an_unbroken_transmission_has_one_rf_interrupt_at_each_end() {
    let mut bench = Bench::new(0xE3, 0x80);
    bench.write_port(SLOT_STATUS, UNBROKEN);
    (0..4).for_each(|_| bench.finish_slot());
    assert_eq!((bench.tx_pulses, bench.rx_pulses), (1, 0));
    bench.write(NEXT_SLOT, 0);
    bench.finish_slot();
    assert_eq!((bench.tx_pulses, bench.rx_pulses), (1, 1));
}

#[test]
fn nothing_changes_once_it_says_that_it_is_quiet() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut bench = Bench::new(0xE3, 0);
    for _ in 0..5000 {
        let register = *[0x12, 0x13, TIMING, 0x89, 0xC0].choose(&mut rng).unwrap();
        match rng.random_range(0..100) {
            0 => bench.tdma.restart.next = true,
            1..8 => bench.start_write(register, rng.random()),
            8..18 => bench.start_write(NEXT_SLOT, rng.random::<u8>() & 0xC0),
            18..20 => bench.start_write(NEXT_SLOT, rng.random()),
            20..23 => bench.start_port_write(SLOT_STATUS, rng.random()),
            23..28 => bench.start_port_write(SLOT_POSITION, rng.random_range(0..SLOT_TICKS)),
            28..45 => bench.start_port_write(SLOT_POSITION, SLOT_TICKS - 2),
            _ => bench.tdma.tick.next = true,
        }
        bench.clocks(1);
        bench.tdma.settle();
        while !bench.tdma.quiet.val() {
            bench.clocks(1);
        }
        let settled = (bench.pins(), bench.read(SLOT_STATUS));
        bench.clocks(2);
        assert_eq!((bench.pins(), bench.read(SLOT_STATUS)), settled);
    }
    assert!(
        bench.tx_pulses > 10 && bench.rx_pulses > 10,
        "the traffic reaches sending slots"
    );
}

#[test]
fn a_watchdog_that_has_fired_wants_both_food_and_a_new_request() {
    const WATCHDOG: u16 = 0x249;
    for (register, idle, request) in [(NEXT_SLOT, 0x40, 0x80), (0x60, 0, 0x80), (0xD5, 0x40, 0x48)]
    {
        let mut bench = Bench::new(0, 0);
        bench.tdma.leap.next = true;
        bench.write_port(SLOT_STATUS, FM_SENDING);
        bench.write(WATCHDOG, 2);
        bench.ticks(32);
        assert!(bench.tdma.rf_tx_en.val());
        bench.ticks(1);
        assert!(!bench.tdma.rf_tx_en.val() && bench.tdma.muted.val());
        for (index, data) in [(register, request), (WATCHDOG, 0), (register, idle)] {
            bench.write(index, data);
            assert!(!bench.tdma.rf_tx_en.val());
        }
        bench.write(register, request);
        bench.ticks(40);
        assert!(bench.tdma.rf_tx_en.val() && !bench.tdma.blocked.val());
    }
}

#[test]
fn a_plan_takes_the_place_of_40_and_41_until_another_program_is_loaded() {
    let mut bench = Bench::new(0x03, 0x80);
    bench.write(MODE, 0x73);
    bench.write_port(SLOT_PLAN, plan::IN_CHARGE);
    assert_eq!(bench.status(RUNNING | RECEIVING), RECEIVING);
    bench.write_port(SLOT_PLAN, plan::IN_CHARGE | plan::OWN_TIMING);
    bench.finish_slot();
    let searches = bench.status(SEARCH_TOGGLE);
    bench.write(NEXT_SLOT, 0xA0);
    bench.finish_slot();
    assert_eq!(bench.status(SENDING | SEARCH_TOGGLE), searches);
    assert_eq!(bench.slot_pulses, 2);

    bench.write_port(SLOT_PLAN, plan::IN_CHARGE | plan::SEND | plan::SILENT);
    bench.finish_slot();
    assert_eq!(bench.status(SENDING | ACTIVE), SENDING);
    bench.write_port(SLOT_PLAN, plan::IN_CHARGE | plan::SEARCH | plan::SILENT);
    assert_eq!(bench.status(RUNNING), RUNNING, "the burst goes out whole");
    bench.finish_slot();
    assert_eq!((bench.status(RUNNING), bench.slot_pulses), (0, 2));

    bench.write_port(SLOT_PLAN, plan::IN_CHARGE | plan::OWN_TIMING);
    bench.write_port(LOAD_PROGRAM, 1);
    bench.clocks(4);
    assert_eq!(bench.status(RUNNING | RECEIVING), 0);
}

#[test]
fn layer_3_counts_only_once_the_mcu_has_chosen_it_or_made_a_request() {
    const SEND_REQUEST: u16 = 0x60;
    let mut bench = Bench::new(0x03, 0x00);
    let mut after = |index, data| {
        bench.write(index, data);
        bench.status(LAYER_3 | REQUESTED)
    };
    assert_eq!(after(SEND_REQUEST, 0x00), 0);
    assert_eq!(after(MODE, 0x73), LAYER_3);
    assert_eq!([after(MODE, 0xF3), after(MODE, 0x6B)], [0, 0]);
    // RESETn writes the bank from the top down.
    assert_eq!([after(0x2A0, 0x00), after(MODE, 0x73)], [0, 0]);
    assert_eq!(after(SEND_REQUEST, 0x40), LAYER_3 | REQUESTED);
    assert_eq!(after(SEND_REQUEST, 0x00), LAYER_3);
    assert_eq!(after(SEND_REQUEST, 0x80), LAYER_3 | REQUESTED);
    bench.write_port(SLOT_PLAN, plan::TAKE_REQUEST);
    assert_eq!(bench.status(LAYER_3 | REQUESTED), LAYER_3);
}

#[test]
fn a_change_of_layer_lets_no_slot_follow_the_one_that_is_sending() {
    for position in [100, LATCH_POSITION + 10] {
        for from_layer_3 in [false, true] {
            let mut bench = Bench::new(0xE3, 0x80);
            if from_layer_3 {
                bench.write(MODE, 0x73);
                bench.write_port(SLOT_PLAN, plan::IN_CHARGE | plan::OWN_TIMING | plan::SEND);
            }
            bench.write_port(SLOT_STATUS, UNBROKEN);
            (0..2).for_each(|_| bench.finish_slot());
            bench.write_port(SLOT_POSITION, position);
            assert_eq!(bench.status(SENDING | WILL_SEND), SENDING | WILL_SEND);
            bench.write(MODE, if from_layer_3 { 0x6E } else { 0x73 });
            assert_eq!(bench.status(SENDING | WILL_SEND), SENDING);
            (0..2).for_each(|_| bench.finish_slot());
            assert_eq!(bench.status(SENDING | WILL_SEND), 0);
            assert_eq!((bench.tx_pulses, bench.rx_pulses), (1, 1));
        }
    }
}

#[test]
fn register_41_waits_for_a_program_that_can_send_bursts() {
    let mut bench = Bench::new(0xE3, 0x80);
    for (port, data, will_send) in [
        (SLOT_STATUS, FM_LISTENING, 0),
        (SLOT_STATUS, 0, WILL_SEND),
        (LOAD_PROGRAM, 1, 0),
        (SLOT_STATUS, 0, WILL_SEND),
    ] {
        bench.write_port(port, data);
        bench.finish_slot();
        assert_eq!(bench.status(WILL_SEND), will_send);
    }
}
