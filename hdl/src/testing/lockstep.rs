//! Runs a block in rust-hdl's simulator and holds its Verilog to the same outputs.

use super::{icarus, ports};
use rust_hdl::prelude::*;
use std::ops::{Deref, DerefMut};

/// Passes over the block after which it is taken to oscillate.
const SETTLE_LIMIT: usize = 200;

/// Picks a clock input of a block.
type ClockOf<B> = fn(&mut B) -> &mut Signal<In, Clock>;

/// The first output on which the two simulators differ.
#[derive(Debug, PartialEq, Eq)]
pub struct Disagreement {
    /// Steps before it. [`Lockstep::tick`] makes three.
    pub step: usize,
    /// The output's name.
    pub port: String,
    /// Its value in rust-hdl's simulator, in hex.
    pub rust: String,
    /// Its value under Icarus, in hex.
    pub verilog: String,
}

/// A block under test, reached through `Deref`.
///
/// Every step is recorded. When the bench is dropped the inputs are replayed on the block's
/// Verilog, and the test fails if any output differs at any step.
///
/// ```
/// # use c6k_hdl::testing::Lockstep;
/// # use rust_hdl::prelude::*;
/// let mut bench = Lockstep::clocked(DFF::<Bits<8>>::default(), |dff| &mut dff.clock);
/// bench.d.next = 5.into();
/// bench.tick();
/// assert_eq!(bench.q.val(), 5);
/// ```
pub struct Lockstep<B: Block> {
    block: B,
    /// Emitted before the first step, because a RAM emits whatever it holds as its preset.
    verilog: String,
    clock: Option<ClockOf<B>>,
    trace: String,
    steps: usize,
    step_limit: usize,
    compared: bool,
}

impl<B: Block> Lockstep<B> {
    /// Starts a block that has no main clock.
    pub fn new(mut block: B) -> Self {
        block.connect_all();
        let mut bench = Self {
            verilog: generate_verilog(&block),
            block,
            clock: None,
            trace: String::new(),
            steps: 0,
            step_limit: usize::MAX,
            compared: false,
        };
        bench.settle();
        bench
    }

    /// Starts a block whose main clock [`Self::tick`] drives.
    pub fn clocked(block: B, clock: ClockOf<B>) -> Self {
        let mut bench = Self::new(block);
        bench.clock = Some(clock);
        bench
    }

    /// Compares only the first `steps` steps, so that a long test stays quick.
    pub fn compare_first(mut self, steps: usize) -> Self {
        self.step_limit = steps;
        self
    }

    /// One step: lets the inputs set since the last one take effect.
    pub fn settle(&mut self) {
        assert!(
            simulate(&mut self.block, SETTLE_LIMIT),
            "the block does not settle"
        );
        if self.steps < self.step_limit {
            ports::record(&self.block, &mut self.trace);
            self.steps += 1;
        }
    }

    /// One cycle of the main clock.
    pub fn tick(&mut self) {
        self.pulse(self.clock.expect("made by `Lockstep::clocked`"));
    }

    /// Several cycles of the main clock.
    pub fn ticks(&mut self, count: usize) {
        (0..count).for_each(|_| self.tick());
    }

    /// One cycle of any clock: the inputs settle, then it rises, then it falls.
    pub fn pulse(&mut self, clock: ClockOf<B>) {
        self.settle();
        self.drive(clock, true);
        self.drive(clock, false);
    }

    /// Moves one clock to a level. Settle its data first, or the two race.
    pub fn drive(&mut self, clock: ClockOf<B>, high: bool) {
        clock(&mut self.block).next = high.into();
        self.settle();
    }

    /// Compares now, and returns a disagreement where dropping the bench would panic.
    pub fn compare(mut self) -> Result<(), Disagreement> {
        self.compared = true;
        icarus::replay(&self.block, &self.verilog, &self.trace, self.steps)
    }
}

impl<B: Block> Drop for Lockstep<B> {
    fn drop(&mut self) {
        if !self.compared && !std::thread::panicking() {
            icarus::replay(&self.block, &self.verilog, &self.trace, self.steps)
                .expect("the Verilog does what the Rust does");
        }
    }
}

impl<B: Block> Deref for Lockstep<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.block
    }
}

impl<B: Block> DerefMut for Lockstep<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.block
    }
}
