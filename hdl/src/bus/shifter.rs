//! What U_SPI and V_SPI share: bits into bytes, and the command byte.

use rust_hdl::prelude::*;

/// The bit-level half of an SPI slave, clocked by SCLK alone.
///
/// There is no clock edge while chip select is high and no asynchronous reset. Instead the rising
/// edge of chip select makes two flip-flops equal, and the first clock of the next transfer makes
/// them differ. While they are equal, all other state counts as idle.
#[derive(LogicBlock, Default)]
pub struct SpiShifter {
    /// SCLK inverted: SDI is taken when this rises, and `reply_bit` changes when it falls.
    pub clock: Signal<In, Clock>,
    /// Chip select, active low.
    pub cs: Signal<In, Bit>,
    /// Data in.
    pub sdi: Signal<In, Bit>,
    /// Taken with the last bit of each byte after the command: the next byte is answered.
    pub will_reply: Signal<In, Bit>,
    /// The answer. Bit 7 is taken half a clock before the byte's first edge, the rest at that edge.
    pub reply: Signal<In, Bits<8>>,
    /// How many bits of this byte have been taken.
    pub count: Signal<Out, Bits<3>>,
    /// The latest bits, ending with the one on SDI: a whole byte when `count` is 7.
    pub incoming: Signal<Out, Bits<8>>,
    /// The last whole byte.
    pub received: Signal<Out, Bits<8>>,
    /// The last whole command byte.
    pub command: Signal<Out, Bits<8>>,
    /// Level: this transfer's command byte is in.
    pub commanded: Signal<Out, Bit>,
    /// Level: this byte is being answered.
    pub replying: Signal<Out, Bit>,
    /// The bit for SDO, which means something only while `commanded`.
    pub reply_bit: Signal<Out, Bit>,
    idle: Signal<Local, Bit>,
    ended: DFF<Bit>,
    begun: DFF<Bit>,
    bits_taken: DFF<Bits<3>>,
    shift: DFF<Bits<8>>,
    last_byte: DFF<Bits<8>>,
    last_command: DFF<Bits<8>>,
    has_command: DFF<Bit>,
    answering: DFF<Bit>,
    out: DFF<Bit>,
}

impl Logic for SpiShifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, begun, bits_taken, shift, last_byte);
        dff_setup!(self, clock, last_command, has_command, answering);
        self.ended.clock.next = self.cs.val().into();
        self.ended.d.next = self.begun.q.val();
        if !self.cs.val() {
            self.begun.d.next = !self.ended.q.val();
        }
        self.idle.next = self.begun.q.val() == self.ended.q.val();

        self.count.next = self.bits_taken.q.val();
        if self.idle.val() {
            self.count.next = 0.into();
        }
        self.commanded.next = self.has_command.q.val() & !self.idle.val();
        self.bits_taken.d.next = self.count.val() + 1;
        self.has_command.d.next = self.commanded.val() | (self.count.val() == 7);

        self.incoming.next = (self.shift.q.val() << 1).replace_bit(0, self.sdi.val());
        self.shift.d.next = self.incoming.val();
        if self.bits_taken.q.val() == 0 {
            self.shift.d.next = (self.reply.val() << 1).replace_bit(0, self.sdi.val());
        }
        if self.count.val() == 7 {
            self.last_byte.d.next = self.incoming.val();
            self.answering.d.next = self.will_reply.val();
            if !self.has_command.q.val() {
                self.last_command.d.next = self.incoming.val();
            }
        }
        if !self.commanded.val() {
            self.answering.d.next = false;
        }

        self.out.clock.next = !self.clock.val();
        self.out.d.next = self.answering.q.val() & self.shift.q.val().get_bit(7);
        if self.bits_taken.q.val() == 0 {
            self.out.d.next = self.answering.q.val() & self.reply.val().get_bit(7);
        }

        self.received.next = self.last_byte.q.val();
        self.command.next = self.last_command.q.val();
        self.replying.next = self.answering.q.val();
        self.reply_bit.next = self.out.q.val();
    }
}
