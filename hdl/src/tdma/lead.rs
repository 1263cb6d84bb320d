//! Tells when the slot boundary is near.

use rust_hdl::prelude::*;

/// Combinational.
#[derive(LogicBlock, Default)]
pub struct Lead {
    /// Steps of 100 us since the nearest boundary. Signed.
    pub steps: Signal<In, Bits<9>>,
    /// How many steps early.
    pub lead: Signal<In, Bits<6>>,
    /// Level: the boundary is no more than `lead` steps ahead. Never with a lead of 0.
    pub due: Signal<Out, Bit>,
    sum: Signal<Local, Bits<7>>,
}

impl Logic for Lead {
    #[hdl_gen]
    fn update(&mut self) {
        self.sum.next =
            bit_cast::<7, 6>(self.steps.val().get_bits::<6>(0)) + bit_cast::<7, 6>(self.lead.val());
        self.due.next = self.steps.val().get_bits::<3>(6).all() & self.sum.val().get_bit(6);
    }
}
