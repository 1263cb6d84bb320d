//! Counts the ticks of a slot and decides what each slot does.

use rust_hdl::prelude::*;

use crate::bus::truth_table;

/// The ticks of a slot: 30 ms.
pub const SLOT_TICKS: u16 = 1152;
/// The position at which register 41 is latched: 27 ms.
pub const LATCH_POSITION: u16 = 1037;
/// Where a stopped timer waits, so that active timing has its first boundary after 1.2 ms.
const START_POSITION: u16 = SLOT_TICKS - 47;

/// The slot timer. All ports are levels, unless said otherwise.
///
/// A sync drop or a stop during a sending slot waits for that slot's end. Active timing runs on
/// through a sync drop. The slot in which the timer starts is too late to ask for the next to send
/// if it starts past the latch.
#[derive(LogicBlock)]
pub struct SlotTimer {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// Strobe: 38.4 kHz.
    pub tick: Signal<In, Bit>,
    /// Stops everything at once.
    pub restart: Signal<In, Bit>,
    /// There is to be slot timing.
    pub enabled: Signal<In, Bit>,
    /// It is to come from the chip's own clock.
    pub active: Signal<In, Bit>,
    /// Strobe: drop sync. It must come whenever `enabled` falls.
    pub drop_sync: Signal<In, Bit>,
    /// The next slot is to send.
    pub send: Signal<In, Bit>,
    /// If this slot sends, the next does not, even if it has been latched.
    pub last_burst: Signal<In, Bit>,
    /// The next slot is to receive.
    pub receive: Signal<In, Bit>,
    /// Nothing may be sent.
    pub fm: Signal<In, Bit>,
    /// A slot may both send and receive. If not, sending wins.
    pub duplex: Signal<In, Bit>,
    /// Strobe: go to `target`, and start if `enabled`.
    pub jump: Signal<In, Bit>,
    /// The position to go to.
    pub target: Signal<In, Bits<11>>,
    /// Ticks since the slot began.
    pub position: Signal<Out, Bits<11>>,
    /// Strobe, with `tick`: the next clock is in a new slot.
    pub boundary: Signal<Out, Bit>,
    /// The timer runs.
    pub running: Signal<Out, Bit>,
    /// This slot sends.
    pub sending: Signal<Out, Bit>,
    /// This slot receives, or the search does.
    pub receiving: Signal<Out, Bit>,
    /// 27 ms of it have passed.
    pub latched: Signal<Out, Bit>,
    /// The next slot sends.
    pub will_send: Signal<Out, Bit>,
    /// The next slot receives.
    pub will_receive: Signal<Out, Bit>,
    /// Flips at each boundary.
    pub parity: Signal<Out, Bit>,
    /// Counts the sync drops and stops that have taken effect.
    pub drops: Signal<Out, Bits<3>>,
    low_ticks: Signal<Local, Bits<7>>,
    past_latch: Signal<Local, Bit>,
    drops_now: Signal<Local, Bit>,
    ticks: DFF<Bits<11>>,
    runs: DFF<Bit>,
    frozen: DFF<Bit>,
    sends: DFF<Bit>,
    receives: DFF<Bit>,
    sends_next: DFF<Bit>,
    receives_next: DFF<Bit>,
    dropping: DFF<Bit>,
    odd: DFF<Bit>,
    drop_count: DFF<Bits<3>>,
    last_position: Constant<Bits<11>>,
    /// Which of the positions from 1024 on are past the latch: smaller than a comparator.
    late_ticks: Constant<Bits<128>>,
    start_position: Constant<Bits<11>>,
}

impl Default for SlotTimer {
    fn default() -> Self {
        let position = |ticks: u16| Constant::new(bits(ticks.into()));
        defaults!(Self {
            last_position: position(SLOT_TICKS - 1),
            late_ticks: truth_table(|ticks| 1024 + ticks >= LATCH_POSITION),
            start_position: position(START_POSITION)
        } clock tick restart enabled active drop_sync send last_burst receive fm duplex jump target position
            boundary running sending receiving latched will_send will_receive parity drops
            low_ticks past_latch drops_now ticks runs frozen sends receives sends_next receives_next dropping
            odd drop_count)
    }
}

impl Logic for SlotTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ticks, runs, frozen, sends, receives);
        dff_setup!(
            self,
            clock,
            sends_next,
            receives_next,
            dropping,
            odd,
            drop_count
        );
        self.position.next = self.ticks.q.val();
        self.running.next = self.runs.q.val();
        self.latched.next = self.frozen.q.val();
        self.sending.next = self.sends.q.val();
        self.parity.next = self.odd.q.val();
        self.drops.next = self.drop_count.q.val();

        // No lower position has all of the last one's bits, and a stopped timer is not there.
        self.boundary.next = self.tick.val()
            & self.running.val()
            & ((self.position.val() & self.last_position.val()) == self.last_position.val());
        if self.jump.val() {
            self.ticks.d.next = self.target.val();
        } else if !self.running.val() {
            self.ticks.d.next = self.start_position.val();
        } else if self.boundary.val() {
            self.ticks.d.next = 0.into();
        } else if self.tick.val() {
            self.ticks.d.next = self.position.val() + 1;
        }
        self.odd.d.next = self.parity.val() ^ self.boundary.val();

        self.drops_now.next = self.dropping.q.val() & (!self.sending.val() | self.boundary.val());
        self.dropping.d.next =
            self.drop_sync.val() | (self.dropping.q.val() & !self.drops_now.val());
        if self.drops_now.val() {
            self.drop_count.d.next = self.drops.val() + 1;
        }
        self.runs.d.next = !self.restart.val()
            & (self.active.val()
                | (!self.drops_now.val()
                    & (self.running.val() | (self.jump.val() & self.enabled.val()))));

        self.low_ticks.next = self.position.val().get_bits::<7>(0);
        // The latch stays closed if the timer is moved back across it.
        self.past_latch.next = self.latched.val()
            | (self.position.val().get_bit(10)
                & self.late_ticks.val().get_bit(self.low_ticks.val().index()));
        self.frozen.d.next = self.running.val() & self.past_latch.val() & !self.boundary.val();

        self.will_send.next = self.sends_next.q.val()
            & self.running.val()
            & (self.active.val() | !self.dropping.q.val());
        self.sends_next.d.next = self.will_send.val();
        if !self.past_latch.val() {
            self.sends_next.d.next = self.send.val();
        }
        if self.last_burst.val() & self.sending.val() {
            self.sends_next.d.next = false;
        }
        // Nothing has to be prepared for receiving, so a late request still counts.
        self.receives_next.d.next = self.enabled.val()
            & (self.receive.val() | (self.latched.val() & self.receives_next.q.val()));
        if self.boundary.val() | !self.running.val() {
            self.sends.d.next = self.will_send.val();
            self.receives.d.next = self.receives_next.q.val();
        }
        if self.restart.val() | self.fm.val() {
            self.sends.d.next = false;
            self.sends_next.d.next = false;
        }
        if self.restart.val() {
            self.receives.d.next = false;
        }
        self.receiving.next = self.receives.q.val() & (self.duplex.val() | !self.sending.val());
        self.will_receive.next =
            self.receives_next.q.val() & (self.duplex.val() | !self.will_send.val());
    }
}
