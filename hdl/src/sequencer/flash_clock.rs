//! The flash's clock pin.

use rust_hdl::prelude::*;

/// Makes a pulse in the second half of each core clock that asks for one, so up to 25 MHz.
///
/// One flip-flop raises the pin and another lowers it, so it cannot glitch as a gated clock could.
#[derive(LogicBlock, Default)]
pub struct FlashClock {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Strobe: there is to be a pulse in this clock.
    pub pulse: Signal<In, Bit>,
    /// The pin.
    pub pin: Signal<Out, Bit>,
    raised: DFF<Bit>,
    lowered: DFF<Bit>,
}

impl Logic for FlashClock {
    #[hdl_gen]
    fn update(&mut self) {
        self.raised.clock.next = !self.clock.val();
        self.raised.d.next = self.lowered.q.val() ^ self.pulse.val();
        self.lowered.clock.next = self.clock.val();
        self.lowered.d.next = self.raised.q.val();
        self.pin.next = self.raised.q.val() ^ self.lowered.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Lockstep;

    #[test]
    fn the_pin_is_high_in_the_second_half_of_each_clock_that_asks() {
        let mut bench = Lockstep::new(FlashClock::default());
        for pulse in [0, 1, 0, 1, 1, 1, 0, 0, 1, 1, 0].map(|bit| bit == 1) {
            bench.drive(|block| &mut block.clock, true);
            bench.pulse.next = pulse;
            bench.settle();
            assert!(!bench.pin.val());
            bench.drive(|block| &mut block.clock, false);
            assert_eq!(bench.pin.val(), pulse);
        }
    }
}
