//! Keeps the transmitter off while no checked program runs.

use crate::bus::InterruptPulses;
use rust_hdl::prelude::*;

/// Lies between the slot timer and two RF pins, since that timer sends without any program.
#[derive(LogicBlock, Default)]
pub struct Interlock {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: the program in memory is being replaced, or is damaged.
    pub loading: Signal<In, Bit>,
    /// Level: damage has stopped the slot timer.
    pub halted: Signal<In, Bit>,
    /// The slot timer's RF_TX_EN.
    pub timer_tx_en: Signal<In, Bit>,
    /// Its RF_TX_INTER.
    pub timer_tx_inter: Signal<In, Bit>,
    /// Its RF_RX_INTER.
    pub timer_rx_inter: Signal<In, Bit>,
    /// RF_TX_EN, which is low while `loading`.
    pub rf_tx_en: Signal<Out, Bit>,
    /// RF_RX_INTER. It also pulses if the timer stops after RF_TX_INTER, because firmware leaves its
    /// power amplifier on from one to the other.
    pub rf_rx_inter: Signal<Out, Bit>,
    announced: DFF<Bit>,
    ending: InterruptPulses<1>,
}

impl Logic for Interlock {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, announced, ending);
        self.rf_tx_en.next = self.timer_tx_en.val() & !self.loading.val();
        self.ending.trigger.next = (self.halted.val() & self.announced.q.val()).into();
        self.rf_rx_inter.next = self.timer_rx_inter.val() & self.ending.pins.val().all();
        self.announced.d.next =
            !self.timer_tx_inter.val() | (self.announced.q.val() & self.rf_rx_inter.val());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Lockstep;

    /// The clocks for which RF_RX_INTER is low after a halt that follows these TX and RX levels.
    fn pulse_after(levels: &[(bool, bool)]) -> usize {
        let mut bench = Lockstep::clocked(Interlock::default(), |block| &mut block.clock);
        bench.timer_tx_en.next = true;
        for &(tx, rx) in levels.iter().chain(&[(true, true)]) {
            (bench.timer_tx_inter.next, bench.timer_rx_inter.next) = (tx, rx);
            bench.tick();
            assert!(bench.rf_tx_en.val() && bench.rf_rx_inter.val() == rx);
        }
        (bench.loading.next, bench.halted.next) = (true, true);
        let is_low = |_: &usize| {
            bench.tick();
            assert!(!bench.rf_tx_en.val());
            !bench.rf_rx_inter.val()
        };
        (0..30).filter(is_low).count()
    }

    #[test]
    fn a_halt_ends_only_a_transmission_that_was_announced() {
        assert_eq!(pulse_after(&[]), 0);
        assert_eq!(pulse_after(&[(false, true)]), 8);
        assert_eq!(pulse_after(&[(false, true), (true, false)]), 0);
    }
}
