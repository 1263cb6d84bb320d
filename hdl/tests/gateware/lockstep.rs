//! The test benches themselves.

use c6k_hdl::testing::{Disagreement, Lockstep, area};
use rust_hdl::prelude::*;

/// Verilog widens this sum to 32 bits, so it does not wrap.
#[derive(LogicBlock, Default)]
struct Successor {
    pub a: Signal<In, Bits<8>>,
    pub b: Signal<In, Bits<8>>,
    pub follows: Signal<Out, Bit>,
}

impl Logic for Successor {
    #[hdl_gen]
    fn update(&mut self) {
        self.follows.next = self.a.val() + 1 == self.b.val();
    }
}

fn successor(a: u64, b: u64) -> Lockstep<Successor> {
    let mut bench = Lockstep::new(Successor::default());
    bench.a.next = a.into();
    bench.b.next = b.into();
    bench.settle();
    assert!(bench.follows.val());
    bench
}

#[test]
fn a_sum_that_wraps_only_in_rust_is_caught() {
    assert_eq!(successor(7, 8).compare(), Ok(()));
    let expected = Disagreement {
        step: 1,
        port: "follows".into(),
        rust: "1".into(),
        verilog: "0".into(),
    };
    assert_eq!(successor(255, 0).compare(), Err(expected));
}

#[test]
#[should_panic(expected = "follows")]
fn dropping_the_bench_compares() {
    successor(255, 0);
}

/// Overrides a default, which glitches in an event-driven simulator.
#[derive(LogicBlock, Default)]
struct Follower {
    pub level: Signal<In, Bit>,
    pub copy: Signal<Out, Bit>,
}

#[derive(LogicBlock, Default)]
struct Mailbox {
    pub clock: Signal<In, Clock>,
    pub read_clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<8>>,
    pub word: Signal<In, Bits<16>>,
    pub write: Signal<In, Bit>,
    pub read: Signal<Out, Bits<16>>,
    ram: RAM<Bits<16>, 8>,
    follower: Follower,
}

impl Logic for Follower {
    #[hdl_gen]
    fn update(&mut self) {
        self.copy.next = false;
        if self.level.val() {
            self.copy.next = true;
        }
    }
}

impl Logic for Mailbox {
    #[hdl_gen]
    fn update(&mut self) {
        self.follower.level.next = false;
        if self.write.val() {
            self.follower.level.next = true;
        }
        self.ram.write_clock.next = self.clock.val();
        self.ram.write_address.next = self.address.val();
        self.ram.write_data.next = self.word.val();
        self.ram.write_enable.next = self.follower.copy.val();
        self.ram.read_clock.next = !self.read_clock.val();
        self.ram.read_address.next = self.address.val();
        self.read.next = self.ram.read_data.val();
    }
}

#[test]
fn two_clocks_and_a_blank_ram_agree() {
    let mut bench = Lockstep::clocked(Mailbox::default(), |block| &mut block.clock);
    bench.word.next = 0xC6C6.into();
    bench.write.next = true;
    bench.tick();
    assert_eq!(bench.read.val(), 0);
    bench.pulse(|block| &mut block.read_clock);
    assert_eq!(bench.read.val(), 0xC6C6);
    bench.address.next = 1.into();
    bench.pulse(|block| &mut block.read_clock);
    assert_eq!(bench.read.val(), 0);
}

#[test]
fn a_ram_on_a_falling_edge_needs_no_logic() {
    let (mailbox, wire) = (area(Mailbox::default()), area(Follower::default()));
    assert_eq!(mailbox.rams, 1);
    // The constants 0 and 1, and the write mask, which is active low.
    assert!(mailbox.cells <= 3, "{mailbox:?}");
    assert_eq!(wire.rams, 0);
}
