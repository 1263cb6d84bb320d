//! From one value a clock to one a tick.

use rust_hdl::prelude::*;

/// Bits of the second integrator. The lower bits of the first would only add to those it drops.
const SUM_BITS: usize = 20;

/// A second-order CIC filter: a mean over 651 clocks of a mean over 650.
///
/// The second integrator starts afresh at each tick, which does the work of one comb. Both stand
/// still for the extra clock of a leap, so that every tick has the same gain: 651 x 650 / 2^(W - 17).
#[derive(LogicBlock)]
pub struct Decimator<const W: usize> {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// Strobe: renews the sample.
    pub tick: Signal<In, Bit>,
    /// Strobe: this clock does not count.
    pub hold: Signal<In, Bit>,
    /// A [`Mixer`](super::mixer::Mixer)'s product.
    pub product: Signal<In, Bits<W>>,
    /// The filtered product, centred one tick before the last. Signed.
    pub sample: Signal<Out, Bits<16>>,
    dropped_bits: Constant<Bits<8>>,
    integral: DFF<Bits<W>>,
    pruned: Signal<Local, Bits<W>>,
    sum: DFF<Bits<SUM_BITS>>,
    last_sum_inverted: DFF<Bits<16>>,
    difference: DFF<Bits<16>>,
}

impl<const W: usize> Default for Decimator<W> {
    fn default() -> Self {
        defaults!(Self {
            dropped_bits: Constant::new((W - SUM_BITS).to_bits())
        }
            clock tick hold product sample integral pruned sum last_sum_inverted difference
        )
    }
}

impl<const W: usize> Logic for Decimator<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, integral, sum, last_sum_inverted, difference);
        self.pruned.next = self.integral.q.val() >> self.dropped_bits.val();
        if !self.hold.val() {
            self.integral.d.next = (self.integral.q.val() | 1) + self.product.val();
            self.sum.d.next = self.sum.q.val() + self.pruned.val().get_bits::<SUM_BITS>(0);
        }
        if self.tick.val() {
            self.sum.d.next = 0.into();
            // Inverted on the way in, where it is free, since the carry chain cannot subtract.
            self.last_sum_inverted.d.next = !self.sum.q.val().get_bits::<16>(4);
            self.difference.d.next =
                self.sum.q.val().get_bits::<16>(4) + self.last_sum_inverted.q.val() + 1;
        }
        self.sample.next = self.difference.q.val();
    }
}
