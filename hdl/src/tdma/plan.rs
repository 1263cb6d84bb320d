//! Layer 3's hold on the slot timer, and the bits of the `SLOT_PLAN` port.

use c6k_microcode::memory::bank;
use c6k_regmap::reg;
use rust_hdl::prelude::*;

use crate::bus::{BankWrite, Snooper};
use crate::sequencer::ports::{LOAD_PROGRAM, PortAccess, SLOT_PLAN, SLOT_STATUS, address_of};

/// Registers 40 and 41 are ignored, and every slot that does not send receives.
pub const IN_CHARGE: u16 = 1 << 0;
/// The next slot is to send.
pub const SEND: u16 = 1 << 1;
/// Slots come from the chip's own clock.
pub const OWN_TIMING: u16 = 1 << 2;
/// TIME_SLOT_INTER does not pulse.
pub const SILENT: u16 = 1 << 3;
/// Once: drops sync.
pub const SEARCH: u16 = 1 << 4;
/// Once: clears [`REQUESTED`](super::status::REQUESTED).
pub const TAKE_REQUEST: u16 = 1 << 5;

/// Holds what the program last wrote to `SLOT_PLAN`, and notes the MCU's requests. The plan ends,
/// with a sync drop, when another program is loaded. All ports are levels, unless said otherwise.
#[derive(LogicBlock)]
pub(super) struct SlotPlan {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Ends the plan. A request stays, for the program to take once it runs again.
    pub restart: Signal<In, Bit>,
    /// Writes to the bank.
    pub snoop: Signal<In, BankWrite>,
    /// The sequencer's access to its ports.
    pub access: Signal<In, PortAccess>,
    /// [`IN_CHARGE`].
    pub in_charge: Signal<Out, Bit>,
    /// [`SEND`].
    pub send: Signal<Out, Bit>,
    /// [`OWN_TIMING`].
    pub active: Signal<Out, Bit>,
    /// [`SILENT`].
    pub silent: Signal<Out, Bit>,
    /// Strobe: drop sync.
    pub drop_sync: Signal<Out, Bit>,
    /// [`REQUESTED`](super::status::REQUESTED).
    pub requested: Signal<Out, Bit>,
    /// [`LAYER_3`](super::status::LAYER_3).
    pub layer_3: Signal<Out, Bit>,
    /// The program that runs is of the layer that register 10 selects, and has read its settings.
    pub program_fits: Signal<Out, Bit>,
    loads: Signal<Local, Bit>,
    index: Signal<Local, Bits<11>>,
    plan: DFF<Bits<6>>,
    pending: DFF<Bit>,
    /// From the start of a load until the new program writes `SLOT_STATUS`.
    loading: DFF<Bit>,
    /// The next write to register 10 is that of its reset value.
    restoring: DFF<Bit>,
    chosen: DFF<Bit>,
    selected: DFF<Bit>,
    mode: Snooper,
    request: Snooper,
    plan_port: Constant<Bits<5>>,
    load_port: Constant<Bits<5>>,
    status_port: Constant<Bits<5>>,
    /// A part of the bank that only the reset values are written to, and before the registers.
    unreachable_part: Constant<Bits<4>>,
}

impl Default for SlotPlan {
    fn default() -> Self {
        defaults!(Self {
            mode: Snooper::new(reg::MODE),
            request: Snooper::new(reg::SEND_REQUEST),
            plan_port: address_of(SLOT_PLAN),
            load_port: address_of(LOAD_PROGRAM),
            status_port: address_of(SLOT_STATUS),
            unreachable_part: Constant::new(bits((bank::SCRATCH >> 7).into()))
        } clock restart snoop access in_charge send active silent drop_sync requested layer_3 plan
            index pending restoring chosen selected program_fits loads loading)
    }
}

impl Logic for SlotPlan {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, plan, pending, restoring, chosen, selected);
        dff_setup!(self, clock, loading);
        clock!(self, clock, mode, request);
        self.mode.snoop.next = self.snoop.val();
        self.request.snoop.next = self.snoop.val();
        self.in_charge.next = self.plan.q.val().get_bit(0);
        self.send.next = self.plan.q.val().get_bit(1);
        self.active.next = self.plan.q.val().get_bit(2);
        self.silent.next = self.plan.q.val().get_bit(3);
        self.drop_sync.next = self.plan.q.val().get_bit(4);
        self.requested.next = self.pending.q.val();
        self.layer_3.next = self.selected.q.val();

        self.loads.next =
            self.access.val().write & (self.access.val().address == self.load_port.val());
        if self.loads.val() {
            self.loading.d.next = true;
        } else if self.access.val().write & (self.access.val().address == self.status_port.val()) {
            self.loading.d.next = false;
        }
        self.program_fits.next =
            !self.loading.q.val() & (self.in_charge.val() == self.layer_3.val());

        self.plan.d.next = self.plan.q.val() & 0x0F;
        if self.access.val().write & (self.access.val().address == self.plan_port.val()) {
            self.plan.d.next = bit_cast::<6, 16>(self.access.val().data);
        }
        if self.restart.val() | self.loads.val() {
            self.plan.d.next = bits::<6>(0).replace_bit(4, self.in_charge.val());
        }

        if self.plan.q.val().get_bit(5) {
            self.pending.d.next = false;
        }
        if self.request.written.val() {
            self.pending.d.next = (self.snoop.val().data & 0xC0) != 0;
        }

        self.index.next = self.snoop.val().index;
        if self.snoop.val().strobe
            & (self.index.val().get_bits::<4>(7) == self.unreachable_part.val())
        {
            self.restoring.d.next = true;
        }
        self.chosen.d.next = self.chosen.q.val() | self.requested.val();
        if self.mode.written.val() {
            self.chosen.d.next = !self.restoring.q.val();
            self.restoring.d.next = false;
        }
        self.selected.d.next = self.chosen.q.val() & ((self.mode.value.val() & 0x98) == 0x10);
    }
}
