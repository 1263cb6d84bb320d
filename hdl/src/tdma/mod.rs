//! The slot timer, RF switching and the transmit watchdog.

mod lead;
pub mod plan;
mod rf_control;
mod rf_interrupt;
mod rf_switch;
mod settings;
mod slot_timer;
pub mod status;
mod steps;
mod timebase;
mod watchdog;

use rust_hdl::prelude::*;

pub(crate) use rf_control::{RECEIVING_PINS, rf_control};
pub use slot_timer::{LATCH_POSITION, SLOT_TICKS};
pub use timebase::Timebase;

use crate::bus::{BankWrite, InterruptPulses};
use crate::sequencer::ports::{self, PortAccess, address_of};
use plan::SlotPlan;
use rf_interrupt::RfInterrupt;
use rf_switch::RfSwitch;
use settings::SlotSettings;
use slot_timer::SlotTimer;
use steps::SlotSteps;
use watchdog::Watchdog;

/// Slot timing and the pins that follow it. They need nothing from the program but the position of
/// a sender, so they keep time whatever it is doing.
///
/// The ports are `SLOT_POSITION`, `SLOT_STEPS` and `SLOT_STATUS`, whose bits are in [`status`],
/// and `SLOT_PLAN`, whose bits are in [`plan`].
/// The position changes in the clock after `tick`, and the state bits within two more.
#[derive(LogicBlock)]
pub struct Tdma {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Strobe: 38.4 kHz.
    pub tick: Signal<In, Bit>,
    /// Level: high with every 24th tick.
    pub leap: Signal<In, Bit>,
    /// Stops the timer and any burst, and clears what was written to `SLOT_STATUS`.
    pub restart: Signal<In, Bit>,
    /// Writes to the bank.
    pub snoop: Signal<In, BankWrite>,
    /// The sequencer's access to its ports.
    pub access: Signal<In, PortAccess>,
    /// The addressed port, or zero.
    pub port_data: Signal<Out, Bits<16>>,
    /// TIME_SLOT_INTER.
    pub time_slot_inter: Signal<Out, Bit>,
    /// RF_TX_INTER.
    pub rf_tx_inter: Signal<Out, Bit>,
    /// RF_RX_INTER.
    pub rf_rx_inter: Signal<Out, Bit>,
    /// RF_TX_EN.
    pub rf_tx_en: Signal<Out, Bit>,
    /// RF_RX_EN.
    pub rf_rx_en: Signal<Out, Bit>,
    /// Level: the program has set [`status::DUPLEX`].
    pub duplex: Signal<Out, Bit>,
    /// Strobe: the watchdog fires.
    pub watchdog_fires: Signal<Out, Bit>,
    /// Level: the watchdog keeps the transmitter off.
    pub blocked: Signal<Out, Bit>,
    /// Level: it does so against a slot or a program that is sending.
    pub muted: Signal<Out, Bit>,
    /// Level: nothing will change before the next tick, write or change of `restart`.
    pub quiet: Signal<Out, Bit>,
    /// What `SLOT_STATUS` will hold in the next clock.
    options_next: Signal<Local, Bits<4>>,
    unbroken: Signal<Local, Bit>,
    active: Signal<Local, Bit>,
    send: Signal<Local, Bit>,
    state: Signal<Local, Bits<16>>,
    disturbed: Signal<Local, Bit>,
    settings: SlotSettings,
    plan: SlotPlan,
    timer: SlotTimer,
    steps: SlotSteps,
    tx_interrupt: RfInterrupt,
    rx_interrupt: RfInterrupt,
    pulses: InterruptPulses<3>,
    switch: RfSwitch,
    watchdog: Watchdog,
    options: DFF<Bits<4>>,
    stepped: DFF<Bit>,
    was_restart: DFF<Bit>,
    /// One bit for each clock that a change can take to reach the pins.
    disturbances: DFF<Bits<6>>,
    position_port: Constant<Bits<5>>,
    status_port: Constant<Bits<5>>,
    steps_port: Constant<Bits<5>>,
}

impl Default for Tdma {
    fn default() -> Self {
        defaults!(Self {
            position_port: address_of(ports::SLOT_POSITION),
            status_port: address_of(ports::SLOT_STATUS),
            steps_port: address_of(ports::SLOT_STEPS)
        } clock tick restart snoop access port_data time_slot_inter rf_tx_inter rf_rx_inter rf_tx_en
            rf_rx_en duplex quiet options_next unbroken state disturbed settings timer steps
            tx_interrupt rx_interrupt pulses switch options stepped was_restart disturbances leap
            watchdog_fires blocked muted watchdog plan active send)
    }
}

impl Logic for Tdma {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            settings,
            timer,
            tx_interrupt,
            rx_interrupt,
            pulses,
            switch
        );
        clock!(self, clock, options, stepped, was_restart, disturbances);
        self.settings.snoop.next = self.snoop.val();

        clock!(self, clock, watchdog);
        self.watchdog.step.next = self.tick.val() & self.leap.val();
        self.watchdog.snoop.next = self.snoop.val();
        self.watchdog.restart.next = self.restart.val();
        self.watchdog.sending.next = self.timer.sending.val() | self.options.q.val().get_bit(2);
        self.watchdog_fires.next = self.watchdog.fires.val();
        self.blocked.next = self.watchdog.blocks.val();
        self.muted.next = self.blocked.val() & self.watchdog.sending.val();
        // Only as it begins, so that a request which is made during PWD is carried out after it.
        self.settings.restart.next =
            (self.restart.val() & !self.was_restart.q.val()) | self.watchdog.fires.val();

        clock!(self, clock, plan);
        self.plan.restart.next = self.restart.val();
        self.plan.snoop.next = self.snoop.val();
        self.plan.access.next = self.access.val();

        self.options_next.next = self.options.q.val();
        if self.access.val().write & (self.access.val().address == self.status_port.val()) {
            self.options_next.next = bit_cast::<4, 16>(self.access.val().data);
        }
        if self.restart.val() {
            self.options_next.next = 0.into();
        }
        self.options.d.next = self.options_next.val();
        self.duplex.next = self.options.q.val().get_bit(0);
        self.unbroken.next =
            self.options.q.val().get_bit(1) & self.timer.sending.val() & self.timer.will_send.val();

        self.timer.tick.next = self.tick.val();
        self.timer.restart.next = self.restart.val();
        self.timer.enabled.next = self.settings.enabled.val() | self.plan.in_charge.val();
        self.timer.receive.next = self.settings.receive.val() | self.plan.in_charge.val();
        if self.plan.in_charge.val() {
            self.active.next = self.plan.active.val();
            self.timer.drop_sync.next = self.plan.drop_sync.val();
            self.send.next = self.plan.send.val();
        } else {
            self.active.next = self.settings.active.val();
            self.timer.drop_sync.next = self.settings.drop_sync.val() | self.plan.drop_sync.val();
            self.send.next = self.settings.send.val();
        }
        self.timer.active.next = self.active.val();
        // A program that listens or sends in FM has no bursts to fill a slot with.
        self.timer.send.next = self.send.val()
            & self.plan.program_fits.val()
            & !self.options.q.val().get_bits::<2>(2).any();
        self.timer.last_burst.next = !self.plan.program_fits.val();
        self.timer.fm.next = self.settings.fm.val();
        self.timer.duplex.next = self.duplex.val();
        self.timer.jump.next =
            self.access.val().write & (self.access.val().address == self.position_port.val());
        self.timer.target.next = bit_cast::<11, 16>(self.access.val().data);
        self.steps.position.next = self.timer.position.val();
        self.stepped.d.next = self.tick.val();

        self.tx_interrupt.running.next = self.timer.running.val();
        self.tx_interrupt.stepped.next = self.stepped.q.val();
        self.tx_interrupt.boundary.next = self.timer.boundary.val();
        self.tx_interrupt.steps.next = self.steps.steps.val();
        self.tx_interrupt.lead.next = self.settings.tx_lead.val();
        self.tx_interrupt.wanted.next = self.timer.will_send.val()
            & self.settings.tx_interrupt_on.val()
            & !self.blocked.val()
            & !self.settings.loopback.val()
            & !self.unbroken.val();
        self.rx_interrupt.running.next = self.timer.running.val();
        self.rx_interrupt.stepped.next = self.stepped.q.val();
        self.rx_interrupt.boundary.next = self.timer.boundary.val();
        self.rx_interrupt.steps.next = self.steps.steps.val();
        self.rx_interrupt.lead.next = self.settings.rx_lead.val();
        self.rx_interrupt.wanted.next = self.timer.sending.val()
            & self.settings.rx_interrupt_on.val()
            & !self.settings.loopback.val()
            & !self.unbroken.val();
        self.pulses.trigger.next = bits::<3>(0)
            .replace_bit(0, self.timer.boundary.val() & !self.plan.silent.val())
            .replace_bit(1, self.tx_interrupt.fire.val())
            .replace_bit(2, self.rx_interrupt.fire.val());
        self.time_slot_inter.next = self.pulses.pins.val().get_bit(0);
        self.rf_tx_inter.next = self.pulses.pins.val().get_bit(1);
        self.rf_rx_inter.next = self.pulses.pins.val().get_bit(2);

        self.switch.steps.next = self.steps.steps.val();
        self.switch.on_delay.next = self.settings.on_delay.val();
        self.switch.off_lead.next = self.settings.off_lead.val();
        self.switch.idle.next = self.settings.loopback.val();
        self.switch.blocked.next = self.blocked.val();
        self.switch.duplex.next = self.options_next.val().get_bit(0);
        self.switch.fm_sending.next = self.options.q.val().get_bit(2);
        self.switch.fm_listening.next = self.options.q.val().get_bit(3);
        self.switch.sending.next = self.timer.sending.val();
        self.switch.will_send.next = self.timer.will_send.val();
        self.switch.receiving.next = self.timer.receiving.val();
        self.switch.will_receive.next = self.timer.will_receive.val();
        self.rf_tx_en.next = self.switch.tx_en.val();
        self.rf_rx_en.next = self.switch.rx_en.val();

        self.state.next = ((bit_cast::<16, 3>(self.timer.drops.val()) << 8)
            | (bit_cast::<16, 2>(self.settings.key_releases.val()) << 11))
            .replace_bit(0, self.timer.running.val())
            .replace_bit(1, self.active.val())
            .replace_bit(2, self.timer.sending.val())
            .replace_bit(3, self.timer.receiving.val())
            .replace_bit(4, self.timer.latched.val())
            .replace_bit(5, self.timer.will_send.val())
            .replace_bit(6, self.timer.will_receive.val())
            .replace_bit(7, self.timer.parity.val())
            .replace_bit(13, self.plan.requested.val())
            .replace_bit(14, self.plan.layer_3.val());
        self.port_data.next = 0.into();
        if self.access.val().address == self.position_port.val() {
            self.port_data.next = bit_cast::<16, 11>(self.timer.position.val());
        } else if self.access.val().address == self.status_port.val() {
            self.port_data.next = self.state.val();
        } else if self.access.val().address == self.steps_port.val() {
            self.port_data.next = bit_cast::<16, 9>(self.steps.steps.val());
            if self.steps.steps.val().get_bit(8) {
                self.port_data.next = bit_cast::<16, 9>(self.steps.steps.val()) | 0xFE00;
            }
        }

        self.was_restart.d.next = self.restart.val();
        self.disturbed.next = self.tick.val()
            | self.snoop.val().strobe
            | self.access.val().write
            | (self.restart.val() != self.was_restart.q.val());
        self.disturbances.d.next =
            (self.disturbances.q.val() << 1).replace_bit(0, self.disturbed.val());
        self.quiet.next =
            !self.disturbed.val() & !self.disturbances.q.val().any() & self.pulses.pins.val().all();
    }
}
