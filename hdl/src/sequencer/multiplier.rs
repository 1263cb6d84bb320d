//! The multiply-accumulate engine that every filter shares.

use super::product::Product;
use crate::block_ram::BlockRam;
use rust_hdl::prelude::*;

/// How a filter walks its taps and its samples.
///
/// Kernels are symmetric, so half of each is kept: taps `n` and `-1 - n` are both at `base | n`.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Kernel {
    /// How many products to add, less one.
    pub last: Bits<7>,
    /// The tap number falls by this for each older sample.
    pub stride: Bits<6>,
    /// Where its taps begin.
    pub base: Bits<8>,
    /// The ring's size, less one.
    pub ring_mask: Bits<9>,
}

/// A product is ready two clocks after `start`, and a filter of n taps n + 3.
#[derive(LogicBlock)]
pub struct Multiplier {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Strobe: the inputs down to `first_tap` are taken.
    pub start: Signal<In, Bit>,
    /// The result is to be bits 30:15 of the sum, not 15:0.
    pub scales: Signal<In, Bit>,
    /// Run kernel `operand` over the ring whose newest sample is at `accumulator`.
    pub filters: Signal<In, Bit>,
    /// Signed.
    pub accumulator: Signal<In, Bits<16>>,
    /// Signed.
    pub operand: Signal<In, Bits<16>>,
    /// The newest sample's tap. Signed.
    pub first_tap: Signal<In, Bits<9>>,
    /// Level: work RAM must read `sample_address`.
    pub reading: Signal<Out, Bit>,
    /// The sample to read.
    pub sample_address: Signal<Out, Bits<12>>,
    /// That sample, a clock later. Signed.
    pub sample: Signal<In, Bits<16>>,
    /// Level: from `start` until the clock before `done`.
    pub busy: Signal<Out, Bit>,
    /// Strobe.
    pub done: Signal<Out, Bit>,
    /// Valid with `done`.
    pub result: Signal<Out, Bits<16>>,
    /// Which tap to replace.
    pub new_tap_address: Signal<In, Bits<8>>,
    /// Its value.
    pub new_tap: Signal<In, Bits<16>>,
    /// Strobe.
    pub write_tap: Signal<In, Bit>,
    kernels: ROM<Kernel, 3>,
    taps: BlockRam<16, 8>,
    kernel: DFF<Bits<3>>,
    pointer: DFF<Bits<12>>,
    tap: DFF<Bits<9>>,
    count: DFF<Bits<7>>,
    addressing: DFF<Bit>,
    fetching: DFF<Bit>,
    adding: DFF<Bit>,
    finished: DFF<Bit>,
    scaling: DFF<Bit>,
    left: DFF<Bits<16>>,
    right: DFF<Bits<16>>,
    sum: DFF<Bits<32>>,
    product: Product,
    ring_mask: Signal<Local, Bits<12>>,
    older: Signal<Local, Bits<12>>,
    folded_tap: Signal<Local, Bits<8>>,
}

impl Multiplier {
    /// With up to 8 kernels, whose 256 taps are fractions of 32768.
    pub fn new(kernels: &[Kernel], taps: &[i16; 256]) -> Self {
        defaults!(Self {
            kernels: kernels.iter().copied().into(),
            taps: BlockRam::preset(taps.map(|tap| tap as u16))
        } clock start scales filters accumulator operand first_tap reading sample_address sample
            busy done result new_tap_address new_tap write_tap kernel pointer tap count addressing
            fetching adding finished scaling left right sum product ring_mask older folded_tap)
    }
}

impl Logic for Multiplier {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, kernel, pointer, tap, count, addressing, fetching, adding
        );
        dff_setup!(self, clock, finished, scaling, left, right, sum);
        self.taps.clock.next = self.clock.val();
        self.taps.write_address.next = self.new_tap_address.val();
        self.taps.write_data.next = self.new_tap.val();
        self.taps.write_enable.next = self.write_tap.val();
        self.kernels.address.next = self.kernel.q.val();

        self.reading.next = self.addressing.q.val();
        self.sample_address.next = self.pointer.q.val();
        if self.tap.q.val().get_bit(8) {
            self.folded_tap.next = !self.tap.q.val().get_bits::<8>(0);
        } else {
            self.folded_tap.next = self.tap.q.val().get_bits::<8>(0);
        }
        self.taps.read_address.next = self.kernels.data.val().base | self.folded_tap.val();
        self.ring_mask.next = bit_cast::<12, 9>(self.kernels.data.val().ring_mask);
        self.older.next = self.pointer.q.val() - 1;
        if self.addressing.q.val() {
            self.pointer.d.next = (self.older.val() & self.ring_mask.val())
                | (self.pointer.q.val() & !self.ring_mask.val());
            self.tap.d.next = self.tap.q.val() - bit_cast::<9, 6>(self.kernels.data.val().stride);
            self.count.d.next = self.count.q.val() + 1;
            self.addressing.d.next = self.count.q.val() != self.kernels.data.val().last;
        }

        self.fetching.d.next = self.addressing.q.val();
        self.adding.d.next = self.fetching.q.val();
        if self.fetching.q.val() {
            self.left.d.next = self.sample.val();
            self.right.d.next = self.taps.read_data.val();
        }

        self.product.left.next = self.left.q.val();
        self.product.right.next = self.right.q.val();
        if self.adding.q.val() {
            self.sum.d.next = self.sum.q.val() + self.product.product.val();
        }
        self.finished.d.next = self.adding.q.val() & !self.fetching.q.val();

        if self.start.val() {
            self.kernel.d.next = self.operand.val().get_bits::<3>(0);
            self.pointer.d.next = self.accumulator.val().get_bits::<12>(0);
            self.tap.d.next = self.first_tap.val();
            self.count.d.next = 0.into();
            self.addressing.d.next = self.filters.val();
            self.adding.d.next = !self.filters.val();
            self.scaling.d.next = self.scales.val();
            self.left.d.next = self.accumulator.val();
            self.right.d.next = self.operand.val();
            self.sum.d.next = 0.into();
        }

        self.busy.next = self.start.val()
            | self.addressing.q.val()
            | self.fetching.q.val()
            | self.adding.q.val();
        self.done.next = self.finished.q.val();
        self.result.next = self.sum.q.val().get_bits::<16>(0);
        if self.scaling.q.val() {
            self.result.next = self.sum.q.val().get_bits::<16>(15);
        }
    }
}
