//! The pulses on the interrupt pins.

use rust_hdl::prelude::*;

/// Holds each of `N` pins low for 8 clocks (320 ns), from the clock after its trigger.
///
/// The pins share one counter: a trigger during a pulse joins that pulse.
#[derive(LogicBlock, Default)]
pub struct InterruptPulses<const N: usize> {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Strobes, one for each pin.
    pub trigger: Signal<In, Bits<N>>,
    /// The pins, which idle high.
    pub pins: Signal<Out, Bits<N>>,
    low: DFF<Bits<N>>,
    elapsed: DFF<Bits<3>>,
}

impl<const N: usize> Logic for InterruptPulses<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, elapsed);
        self.low.d.next = self.low.q.val() | self.trigger.val();
        if self.elapsed.q.val() == 7 {
            self.low.d.next = self.trigger.val();
        }
        if self.low.q.val().any() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
        }
        self.pins.next = !self.low.q.val();
    }
}
