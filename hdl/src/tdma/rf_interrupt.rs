//! Times RF_TX_INTER or RF_RX_INTER.

use rust_hdl::prelude::*;

use super::lead::Lead;

/// Fires once in each slot in which it is wanted: at its lead, or as soon after as it is wanted,
/// and with the boundary at the latest.
#[derive(LogicBlock, Default)]
pub struct RfInterrupt {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: the slot timer runs.
    pub running: Signal<In, Bit>,
    /// Strobe: `steps` has just been renewed.
    pub stepped: Signal<In, Bit>,
    /// Strobe: the slot ends.
    pub boundary: Signal<In, Bit>,
    /// Steps of 100 us since the nearest boundary. Signed.
    pub steps: Signal<In, Bits<9>>,
    /// How many steps before the boundary to fire.
    pub lead: Signal<In, Bits<6>>,
    /// Level: this slot needs the interrupt.
    pub wanted: Signal<In, Bit>,
    /// Strobe, with `stepped` or `boundary`.
    pub fire: Signal<Out, Bit>,
    early: Lead,
    fired: DFF<Bit>,
}

impl Logic for RfInterrupt {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fired);
        self.early.steps.next = self.steps.val();
        self.early.lead.next = self.lead.val();
        self.fire.next = self.wanted.val()
            & !self.fired.q.val()
            & (self.boundary.val() | (self.stepped.val() & self.early.due.val()));
        self.fired.d.next =
            (self.fired.q.val() | self.fire.val()) & self.running.val() & !self.boundary.val();
    }
}
