//! U_SPI: registers and frame RAM.

use c6k_regmap::frame::command::PROMPT;
use c6k_regmap::{Personality, reg};
use rust_hdl::prelude::*;

use super::VocoderAccess;
use super::address_map::AddressMap;
use super::crossed_read::CrossedRead;
use super::crossing::EventCrossing;
use super::layout::{constant, index_of};
use super::shifter::SpiShifter;

/// The byte that is coming in after the command.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    AddressLow,
    AddressHigh,
    FirstData,
    LaterData,
}

/// The U_SPI slave, clocked by its own SCLK.
///
/// An address is complete but for one bit a clock before its byte ends. That bit goes from SDI
/// straight to the RAM, which reads at the same edge, so the next byte can already be data.
/// The address also steps a clock before a byte ends: ahead of the next byte when reading, and
/// seven bits after the last one when writing, which gives the core 14 clocks to store that.
#[derive(LogicBlock)]
pub struct ControlPort {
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
    /// The bank index to read, or to write while `pending`.
    pub index: Signal<Out, Bits<11>>,
    /// The outbound copy at `index`, read on `spi_clock`.
    pub outbound: Signal<In, Bits<8>>,
    /// The inbound copy's read data.
    pub inbound: Signal<In, Bits<8>>,
    /// Strobe: the inbound copy is read at `index` in this clock.
    pub lent: Signal<In, Bit>,
    /// Register 82. Its bits are independent, and each has half an SCLK period to settle.
    pub flags: Signal<In, Bits<8>>,
    /// Register `ERRORS`, likewise.
    pub errors: Signal<In, Bits<5>>,
    /// Bit 0 of register 88, which settles likewise.
    pub prompt_full: Signal<In, Bit>,
    /// The vocoder port: its page, and its bits of register 88, which settle likewise.
    pub vocoder: Signal<In, VocoderAccess>,
    /// Level: `data` waits to be written.
    pub pending: Signal<Out, Bit>,
    /// Level: the bank is free for that write in this clock.
    pub take: Signal<In, Bit>,
    /// The byte to write.
    pub data: Signal<Out, Bits<8>>,
    /// Level: writes to register A1 act on an HR_C5000 too.
    pub signalling_allowed: Signal<In, Bit>,
    /// The write is for the inbound copy.
    pub acts: Signal<Out, Bit>,
    /// The write is for the outbound copy.
    pub shows: Signal<Out, Bit>,
    /// The write is on page 3, so not for the bank.
    pub prompt: Signal<Out, Bit>,
    writable: Signal<Local, Bit>,
    reading: Signal<Local, Bit>,
    in_data: Signal<Local, Bit>,
    last_bit: Signal<Local, Bit>,
    last_but_one: Signal<Local, Bit>,
    long_address_goes_on: Signal<Local, Bit>,
    steps: Signal<Local, Bit>,
    with_sdi: Signal<Local, Bits<11>>,
    shifter: SpiShifter,
    map: AddressMap,
    writes: EventCrossing,
    crossed_read: CrossedRead,
    phase: DFF<Phase>,
    address: DFF<Bits<11>>,
    at_flags: DFF<Bit>,
    at_errors: DFF<Bit>,
    at_prompt_status: DFF<Bit>,
    flags_index: Constant<Bits<11>>,
    errors_index: Constant<Bits<11>>,
    prompt_status_index: Constant<Bits<11>>,
    prompt_page: Constant<Bits<3>>,
    has_long_addresses: Constant<Bit>,
}

impl ControlPort {
    pub fn new(personality: Personality) -> Self {
        defaults!(Self {
            map: AddressMap::new(personality),
            has_long_addresses: Constant::new(personality.has_long_addresses()),
            flags_index: index_of(reg::INTERRUPT_FLAGS),
            errors_index: index_of(reg::ERRORS),
            prompt_status_index: index_of(reg::VOCODER_STATUS),
            prompt_page: constant(PROMPT)
        }
            clock spi_clock cs sdi sdo index outbound inbound lent flags pending take data acts
            shows reading in_data last_bit last_but_one long_address_goes_on steps with_sdi
            shifter signalling_allowed writes crossed_read phase address at_flags prompt_full prompt writable
            at_prompt_status errors at_errors vocoder)
    }
}

impl Logic for ControlPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, spi_clock, phase, address, at_flags, at_prompt_status);
        dff_setup!(self, spi_clock, at_errors);
        self.shifter.clock.next = self.spi_clock.val();
        self.shifter.cs.next = self.cs.val();
        self.shifter.sdi.next = self.sdi.val();
        self.reading.next = self.shifter.command.val().get_bit(7);
        self.last_bit.next = self.shifter.count.val() == 7;
        self.last_but_one.next = self.shifter.count.val() == 6;
        self.in_data.next =
            (self.phase.q.val() == Phase::FirstData) | (self.phase.q.val() == Phase::LaterData);
        self.long_address_goes_on.next = (self.phase.q.val() == Phase::AddressLow)
            & self.shifter.command.val().get_bit(6)
            & self.has_long_addresses.val();

        if self.last_bit.val() {
            if !self.shifter.commanded.val() {
                self.phase.d.next = Phase::AddressLow;
            } else if self.long_address_goes_on.val() {
                self.phase.d.next = Phase::AddressHigh;
            } else if self.in_data.val() {
                self.phase.d.next = Phase::LaterData;
            } else {
                self.phase.d.next = Phase::FirstData;
            }
        }

        self.with_sdi.next = self.address.q.val();
        if self.phase.q.val() == Phase::AddressLow {
            self.with_sdi.next = self.address.q.val().replace_bit(0, self.sdi.val());
        }
        if self.phase.q.val() == Phase::AddressHigh {
            self.with_sdi.next = self.address.q.val().replace_bit(8, self.sdi.val());
        }
        self.map.page.next = self.shifter.command.val().get_bits::<3>(0);
        self.map.signalling_allowed.next = self.signalling_allowed.val();
        self.map.vocoder_page.next = self.vocoder.val().page;
        self.map.address.next = self.with_sdi.val();
        self.index.next = self.map.index.val();
        self.prompt.next = self.map.page.val() == self.prompt_page.val();
        self.writable.next = self.map.valid.val() | self.prompt.val();

        // Page 6 is read bit by bit as it goes out, so its address must last to the byte's end.
        self.steps.next = self.last_but_one.val()
            & (self.reading.val() | (self.phase.q.val() == Phase::LaterData));
        if self.reading.val() & self.map.crossed.val() {
            self.steps.next = self.last_bit.val();
        }
        self.address.d.next = self.with_sdi.val();
        if self.in_data.val() {
            // Past the page's end it stays there, and so never wraps round.
            if self.steps.val() & self.writable.val() {
                self.address.d.next = self.address.q.val() + 1;
            }
        } else if self.last_but_one.val() {
            if self.phase.q.val() == Phase::AddressLow {
                self.address.d.next =
                    bit_cast::<11, 7>(self.shifter.incoming.val().get_bits::<7>(0)) << 1;
            } else {
                self.address.d.next =
                    (bit_cast::<11, 2>(self.shifter.incoming.val().get_bits::<2>(0)) << 9)
                        | bit_cast::<11, 8>(self.address.q.val().get_bits::<8>(0));
            }
        }

        self.at_flags.d.next = self.map.index.val() == self.flags_index.val();
        self.shifter.will_reply.next =
            self.reading.val() & self.map.valid.val() & !self.long_address_goes_on.val();
        self.shifter.reply.next = self.outbound.val();
        if self.at_flags.q.val() {
            self.shifter.reply.next = self.flags.val();
        }
        self.at_errors.d.next = self.map.index.val() == self.errors_index.val();
        if self.at_errors.q.val() {
            self.shifter.reply.next = self.outbound.val() | bit_cast::<8, 5>(self.errors.val());
        }
        self.at_prompt_status.d.next = self.map.index.val() == self.prompt_status_index.val();
        if self.at_prompt_status.q.val() {
            self.shifter.reply.next = self
                .outbound
                .val()
                .replace_bit(0, self.prompt_full.val())
                .replace_bit(6, self.vocoder.val().failed)
                .replace_bit(7, self.vocoder.val().set_up);
        }

        self.crossed_read.clock.next = self.clock.val();
        self.crossed_read.spi_clock.next = self.spi_clock.val();
        // The shifter decided to reply before the address stepped, perhaps past the end.
        self.crossed_read.replying.next = self.shifter.replying.val() & self.map.valid.val();
        self.crossed_read.count.next = self.shifter.count.val();
        self.crossed_read.inbound.next = self.inbound.val();
        self.crossed_read.lent.next = self.lent.val();
        self.sdo.next = self.shifter.commanded.val() & self.shifter.reply_bit.val();
        if self.map.crossed.val() {
            self.sdo.next = self.shifter.commanded.val() & self.crossed_read.reply_bit.val();
        }

        self.writes.source_clock.next = self.spi_clock.val();
        self.writes.happened.next = self.last_bit.val()
            & self.shifter.commanded.val()
            & self.in_data.val()
            & self.writable.val()
            & !self.reading.val();
        self.writes.clock.next = self.clock.val();
        self.writes.take.next = self.take.val();
        self.pending.next = self.writes.pending.val();
        self.data.next = self.shifter.received.val();
        self.acts.next = self.map.acts.val();
        self.shows.next = self.map.shows.val();
    }
}
