//! The two ways into the core clock's domain.

use rust_hdl::prelude::*;

/// Carries events from an SCLK to the core clock.
///
/// Each event flips one flip-flop, whose level is all that crosses, so the source clock may stop
/// straight afterwards. Data that goes with an event does not cross here: the source holds it still
/// until the event has been taken. An event is `pending` two or three clocks after its edge.
#[derive(LogicBlock, Default)]
pub struct EventCrossing {
    /// The source's clock.
    pub source_clock: Signal<In, Clock>,
    /// Strobe on `source_clock`: an event. The one before it must have been taken.
    pub happened: Signal<In, Bit>,
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Level: an event is waiting.
    pub pending: Signal<Out, Bit>,
    /// Level: if an event is waiting, it is dealt with in this clock.
    pub take: Signal<In, Bit>,
    sent: DFF<Bit>,
    arrived: LevelCrossing,
    taken: DFF<Bit>,
}

impl Logic for EventCrossing {
    #[hdl_gen]
    fn update(&mut self) {
        self.sent.clock.next = self.source_clock.val();
        self.sent.d.next = self.sent.q.val() ^ self.happened.val();
        clock!(self, clock, arrived);
        self.arrived.level.next = self.sent.q.val();
        dff_setup!(self, clock, taken);
        if self.take.val() {
            self.taken.d.next = self.arrived.synchronised.val();
        }
        self.pending.next = self.arrived.synchronised.val() ^ self.taken.q.val();
    }
}

/// Brings a level onto the core clock. The first flip-flop has a whole clock to make up its mind.
#[derive(LogicBlock, Default)]
pub struct LevelCrossing {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The level, which may change at any time.
    pub level: Signal<In, Bit>,
    /// The level, two clocks later. Low after configuration.
    pub synchronised: Signal<Out, Bit>,
    first: DFF<Bit>,
    second: DFF<Bit>,
}

impl Logic for LevelCrossing {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second);
        self.first.d.next = self.level.val();
        self.second.d.next = self.first.q.val();
        self.synchronised.next = self.second.q.val();
    }
}
