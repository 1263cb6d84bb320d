//! V_SPI: the 27 bytes of a voice burst.

use c6k_microcode::memory::bank;
use c6k_regmap::frame::{VOICE_BYTES, command, tx};
use rust_hdl::prelude::*;

use super::crossing::EventCrossing;
use super::layout::{constant, truth_table};
use super::shifter::SpiShifter;

/// The V_SPI slave, clocked by its own SCLK.
///
/// The address byte means nothing: every transfer starts at the first voice byte. So each byte of
/// a read can be fetched by the core half a byte ahead. The position steps at that moment too,
/// which leaves the core 8 clocks at 12.5 MHz for either a fetch or a write.
#[derive(LogicBlock)]
pub struct VoicePort {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// SCLK inverted.
    pub spi_clock: Signal<In, Clock>,
    /// Chip select, active low.
    pub cs: Signal<In, Bit>,
    /// Data in.
    pub sdi: Signal<In, Bit>,
    /// Data out; low unless it carries an answer.
    pub sdo: Signal<Out, Bit>,
    /// Level: the inbound copy is to be read at `read_index`.
    pub wants_read: Signal<Out, Bit>,
    /// Where.
    pub read_index: Signal<Out, Bits<11>>,
    /// Level: the read port is free in this clock.
    pub may_read: Signal<In, Bit>,
    /// The inbound copy's read data.
    pub inbound: Signal<In, Bits<8>>,
    /// Level: `data` is to be written to the inbound copy at `write_index`.
    pub wants_write: Signal<Out, Bit>,
    /// Where.
    pub write_index: Signal<Out, Bits<11>>,
    /// The byte to write.
    pub data: Signal<Out, Bits<8>>,
    /// Level: the write port is free in this clock.
    pub may_write: Signal<In, Bit>,
    /// Level: nothing is under way on the core clock.
    pub quiet: Signal<Out, Bit>,
    reading: Signal<Local, Bit>,
    in_range: Signal<Local, Bit>,
    mid_byte: Signal<Local, Bit>,
    last_bit: Signal<Local, Bit>,
    shifter: SpiShifter,
    requests: EventCrossing,
    /// The voice byte that is being written, or the next to be read. It starts below zero.
    position: DFF<Bits<5>>,
    arriving: DFF<Bit>,
    fetched: DFF<Bits<8>>,
    voice_page: Constant<Bits<3>>,
    length: Constant<Bits<5>>,
    positions_in_range: Constant<Bits<32>>,
    read_start: Constant<Bits<11>>,
    write_start: Constant<Bits<11>>,
    write_second_row: Constant<Bits<11>>,
}

impl Default for VoicePort {
    fn default() -> Self {
        // The indices are put together without adders.
        const WRITE_START: u16 = bank::FRAME + tx::VOICE.address;
        const { assert!(bank::VOICE.is_multiple_of(32) && WRITE_START.is_multiple_of(16)) };
        defaults!(Self {
            voice_page: constant(command::VOICE_WRITE),
            length: constant(VOICE_BYTES as u64),
            positions_in_range: truth_table(|position| usize::from(position) < VOICE_BYTES),
            read_start: constant(bank::VOICE),
            write_start: constant(WRITE_START),
            write_second_row: constant(WRITE_START + 16)
        } clock spi_clock cs sdi sdo wants_read read_index may_read inbound wants_write write_index
            data may_write quiet reading in_range mid_byte last_bit shifter requests position
            arriving fetched)
    }
}

impl Logic for VoicePort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, spi_clock, position);
        self.shifter.clock.next = self.spi_clock.val();
        self.shifter.cs.next = self.cs.val();
        self.shifter.sdi.next = self.sdi.val();
        self.reading.next = self.shifter.command.val().get_bit(7);
        self.mid_byte.next = self.shifter.commanded.val() & (self.shifter.count.val() == 3);
        self.last_bit.next = self.shifter.count.val() == 7;
        self.in_range.next = self
            .positions_in_range
            .val()
            .get_bit(self.position.q.val().index())
            & (self.shifter.command.val().get_bits::<3>(0) == self.voice_page.val());

        if self.last_bit.val() & !self.shifter.commanded.val() {
            self.position.d.next =
                bits::<5>(30).replace_bit(0, self.shifter.incoming.val().get_bit(7));
        }
        if self.mid_byte.val() & (self.position.q.val() != self.length.val()) {
            self.position.d.next = self.position.q.val() + 1;
        }
        self.shifter.will_reply.next = self.reading.val() & self.in_range.val();
        self.shifter.reply.next = self.fetched.q.val();
        self.sdo.next = self.shifter.commanded.val() & self.shifter.reply_bit.val();

        self.requests.source_clock.next = self.spi_clock.val();
        self.requests.clock.next = self.clock.val();
        self.requests.happened.next =
            self.last_bit.val() & self.shifter.commanded.val() & self.in_range.val();
        self.requests.take.next = self.may_write.val();
        if self.reading.val() {
            self.requests.happened.next = self.mid_byte.val();
            self.requests.take.next = self.may_read.val();
        }
        self.wants_read.next = self.requests.pending.val() & self.reading.val();
        self.wants_write.next = self.requests.pending.val() & !self.reading.val();

        dff_setup!(self, clock, arriving, fetched);
        self.arriving.d.next = self.wants_read.val() & self.may_read.val();
        if self.arriving.q.val() {
            self.fetched.d.next = self.inbound.val();
        }
        self.quiet.next = !self.requests.pending.val() & !self.arriving.q.val();

        self.read_index.next = self.read_start.val() | bit_cast::<11, 5>(self.position.q.val());
        self.write_index.next =
            self.write_start.val() | bit_cast::<11, 4>(self.position.q.val().get_bits::<4>(0));
        if self.position.q.val().get_bit(4) {
            self.write_index.next = self.write_second_row.val()
                | bit_cast::<11, 4>(self.position.q.val().get_bits::<4>(0));
        }
        self.data.next = self.shifter.received.val();
    }
}
