//! The registers that the slot timer keeps in flip-flops.

use c6k_regmap::reg;
use rust_hdl::prelude::*;

use crate::bus::{BankWrite, Snooper};

/// What registers 10, 12, 13, 40, 41, 60, 89, C0 and TEST ask for. Levels, unless said otherwise.
#[derive(LogicBlock)]
pub struct SlotSettings {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Writes to the bank.
    pub snoop: Signal<In, BankWrite>,
    /// Strobe: withdraws `send` until register 41 is written again.
    pub restart: Signal<In, Bit>,
    /// There is to be slot timing.
    pub enabled: Signal<Out, Bit>,
    /// It is to come from the chip's own clock.
    pub active: Signal<Out, Bit>,
    /// Strobe: a write drops sync or stops the timing.
    pub drop_sync: Signal<Out, Bit>,
    /// The next slot is to send.
    pub send: Signal<Out, Bit>,
    /// The next slot is to receive.
    pub receive: Signal<Out, Bit>,
    /// The mode is FM.
    pub fm: Signal<Out, Bit>,
    /// Counts the writes that release the FM transmitter's key.
    pub key_releases: Signal<Out, Bits<2>>,
    /// The modulator is looped back.
    pub loopback: Signal<Out, Bit>,
    /// RF_TX_INTER may pulse.
    pub tx_interrupt_on: Signal<Out, Bit>,
    /// RF_RX_INTER may pulse.
    pub rx_interrupt_on: Signal<Out, Bit>,
    /// RF_TX_INTER comes this many 100 us before the boundary.
    pub tx_lead: Signal<Out, Bits<6>>,
    /// RF_RX_INTER comes this many 100 us before the boundary.
    pub rx_lead: Signal<Out, Bits<6>>,
    /// An RF enable falls this many 100 us before the boundary.
    pub off_lead: Signal<Out, Bits<4>>,
    /// An RF enable rises this many 100 us after the boundary.
    pub on_delay: Signal<Out, Bits<4>>,
    sends: DFF<Bit>,
    releases: DFF<Bits<2>>,
    key: Snooper,
    mode: Snooper,
    tx_control: Snooper,
    guard: Snooper,
    timing: Snooper,
    next_slot: Snooper,
    rf_interrupts: Snooper,
    rx_control: Snooper,
    test: Snooper,
}

impl Default for SlotSettings {
    fn default() -> Self {
        defaults!(Self {
            key: Snooper::new(reg::SEND_REQUEST),
            mode: Snooper::new(reg::MODE),
            tx_control: Snooper::new(reg::TX_CONTROL),
            guard: Snooper::new(reg::RF_ENABLE_GUARD),
            timing: Snooper::new(reg::TIMING),
            next_slot: Snooper::new(reg::NEXT_SLOT),
            rf_interrupts: Snooper::new(reg::RF_INTERRUPTS),
            rx_control: Snooper::new(reg::RX_CONTROL),
            test: Snooper::new(reg::TEST)
        } clock snoop restart enabled active drop_sync send receive fm loopback tx_interrupt_on
            rx_interrupt_on tx_lead rx_lead off_lead on_delay sends key_releases releases)
    }
}

impl Logic for SlotSettings {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, tx_control, guard, timing, next_slot);
        clock!(self, clock, rf_interrupts, rx_control, test, key);
        self.key.snoop.next = self.snoop.val();
        self.mode.snoop.next = self.snoop.val();
        self.tx_control.snoop.next = self.snoop.val();
        self.guard.snoop.next = self.snoop.val();
        self.timing.snoop.next = self.snoop.val();
        self.next_slot.snoop.next = self.snoop.val();
        self.rf_interrupts.snoop.next = self.snoop.val();
        self.rx_control.snoop.next = self.snoop.val();
        self.test.snoop.next = self.snoop.val();

        dff_setup!(self, clock, sends, releases);
        if self.next_slot.written.val() {
            self.sends.d.next = (self.snoop.val().data & 0x80) != 0;
        }
        if self.restart.val() {
            self.sends.d.next = false;
        }
        self.send.next = self.sends.q.val();
        self.receive.next = self.next_slot.value.val().get_bit(6);
        self.enabled.next = self.timing.value.val().get_bits::<2>(6).any();
        self.active.next = self.enabled.val() & self.timing.value.val().get_bit(5);
        self.drop_sync.next = (self.next_slot.written.val()
            & ((self.snoop.val().data & 0x20) != 0))
            | (self.timing.written.val() & ((self.snoop.val().data & 0xC0) == 0));

        self.fm.next = self.mode.value.val().get_bit(7);
        if self.key.written.val() & ((self.snoop.val().data & 0x80) == 0) {
            self.releases.d.next = self.releases.q.val() + 1;
        }
        self.key_releases.next = self.releases.q.val();
        self.loopback.next = self.test.value.val().get_bit(0);
        self.tx_interrupt_on.next = self.rf_interrupts.value.val().get_bit(7);
        self.rx_interrupt_on.next = self.rf_interrupts.value.val().get_bit(6);
        self.tx_lead.next = self.tx_control.value.val().get_bits::<6>(0);
        self.rx_lead.next = self.rx_control.value.val().get_bits::<6>(0);
        self.off_lead.next = self.guard.value.val().get_bits::<4>(4);
        self.on_delay.next = self.guard.value.val().get_bits::<4>(0);
    }
}
