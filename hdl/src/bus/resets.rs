//! RESETn, PWD and register 00.

use c6k_regmap::reg;
use rust_hdl::prelude::*;

use super::{BankWrite, LevelCrossing, Snooper};

/// None of the three touches the bank. After RESETn the program puts the reset values back.
#[derive(LogicBlock)]
pub struct Resets {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// RESETn. Asynchronous.
    pub reset_n: Signal<In, Bit>,
    /// PWD. Asynchronous.
    pub power_down: Signal<In, Bit>,
    /// Writes to the bank.
    pub snoop: Signal<In, BankWrite>,
    /// Strobe: the program starts to restore registers.
    pub begin_restoring: Signal<In, Bit>,
    /// Strobe: it has finished.
    pub end_restoring: Signal<In, Bit>,
    /// Level: RESETn is low.
    pub reset: Signal<Out, Bit>,
    /// A strobe after a soft reset of the DMR blocks; a level while RESETn is low or PWD is high.
    pub restart: Signal<Out, Bit>,
    /// Level: the program is restoring registers.
    pub restoring: Signal<Out, Bit>,
    /// Level: RESETn has been low since it last finished.
    pub must_restore: Signal<Out, Bit>,
    /// Level: `restart` is not about to change.
    pub quiet: Signal<Out, Bit>,
    cause: Signal<Local, Bit>,
    resetting: LevelCrossing,
    sleeping: LevelCrossing,
    soft_reset: Snooper,
    restarting: DFF<Bit>,
    under_way: DFF<Bit>,
    owed: DFF<Bit>,
}

impl Default for Resets {
    fn default() -> Self {
        defaults!(Self { soft_reset: Snooper::new(reg::RESET) }
            clock reset_n power_down snoop begin_restoring end_restoring reset restart restoring
            must_restore quiet cause resetting sleeping restarting under_way owed)
    }
}

impl Logic for Resets {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, resetting, sleeping, soft_reset, restarting, under_way, owed
        );
        self.resetting.level.next = !self.reset_n.val();
        self.sleeping.level.next = self.power_down.val();
        self.soft_reset.snoop.next = self.snoop.val();
        self.reset.next = self.resetting.synchronised.val();

        self.cause.next = self.reset.val()
            | self.sleeping.synchronised.val()
            | (self.soft_reset.written.val() & ((self.snoop.val().data & 0xE0) != 0xE0));
        self.restarting.d.next = self.cause.val();
        self.restart.next = self.restarting.q.val();
        self.quiet.next = self.restarting.q.val() == self.cause.val();

        self.under_way.d.next = (self.under_way.q.val() | self.begin_restoring.val())
            & !self.end_restoring.val()
            & !self.restarting.q.val();
        self.restoring.next = self.under_way.q.val();
        self.owed.d.next = self.reset.val() | (self.owed.q.val() & !self.end_restoring.val());
        self.must_restore.next = self.owed.q.val();
    }
}
