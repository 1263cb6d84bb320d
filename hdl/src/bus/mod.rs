//! U_SPI, V_SPI, the register bank with frame RAM, SYS_INTER and the resets.

mod address_map;
mod bank;
mod control_port;
mod crossed_read;
mod crossing;
mod errors;
mod interrupts;
mod layout;
mod pulses;
mod resets;
mod restore;
mod shifter;
mod snoop;
mod vocoder_link;
mod voice_port;

use c6k_microcode::memory::bank::{FRAME, VOICE};
use c6k_regmap::{Personality, field};
use rust_hdl::prelude::*;

pub use crossing::LevelCrossing;
pub use layout::{BANK_BYTES, index_of, reset_image, reset_image_for};
pub(crate) use layout::{constant, truth_table};
pub use pulses::InterruptPulses;
pub use shifter::SpiShifter;
pub use snoop::{BankWrite, Snooper};
pub use vocoder_link::{VocoderAccess, VocoderView};

use crate::sequencer::ports::{self, PortAccess, address_of};
use bank::Bank;
use control_port::ControlPort;
use errors::ErrorFlags;
use interrupts::SystemInterrupts;
use resets::Resets;
use restore::Restorer;
use vocoder_link::VoiceState;
use voice_port::VoicePort;

/// Everything between the MCU's pins and the sequencer.
///
/// The sequencer has the bank whenever it asks, then come V_SPI, U_SPI and a vocoder port. It must
/// not read, or write, in two consecutive clocks. A byte from the MCU is stored within 8 clocks of
/// its last bit. Its writes are lost while RESETn is low, and for 41 us from its fall.
#[derive(LogicBlock)]
pub struct Bus {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// RESETn. Asynchronous.
    pub reset_n: Signal<In, Bit>,
    /// PWD. Asynchronous.
    pub power_down: Signal<In, Bit>,
    /// U_SPI chip select, active low.
    pub u_cs: Signal<In, Bit>,
    /// U_SPI clock.
    pub u_sclk: Signal<In, Bit>,
    /// U_SPI data in.
    pub u_sdi: Signal<In, Bit>,
    /// U_SPI data out.
    pub u_sdo: Signal<Out, Bit>,
    /// V_SPI chip select, active low.
    pub v_cs: Signal<In, Bit>,
    /// V_SPI clock.
    pub v_sclk: Signal<In, Bit>,
    /// V_SPI data in.
    pub v_sdi: Signal<In, Bit>,
    /// V_SPI data out.
    pub v_sdo: Signal<Out, Bit>,
    /// SYS_INTER.
    pub sys_inter: Signal<Out, Bit>,
    /// Strobe: the sequencer reads the inbound copy.
    pub read: Signal<In, Bit>,
    /// Where.
    pub read_index: Signal<In, Bits<11>>,
    /// What was there, in the clock after `read` only.
    pub read_data: Signal<Out, Bits<8>>,
    /// Strobe: the sequencer writes the outbound copy, and from `VOICE` to `FRAME` both.
    pub write: Signal<In, Bit>,
    /// Where.
    pub write_index: Signal<In, Bits<11>>,
    /// What.
    pub write_data: Signal<In, Bits<8>>,
    /// The sequencer's access to its ports.
    pub access: Signal<In, PortAccess>,
    /// `FLAGS` or `VOICE_OFFSET` if addressed, and otherwise zero.
    pub port_data: Signal<Out, Bits<16>>,
    /// The writes that change a setting.
    pub snoop: Signal<Out, BankWrite>,
    /// The writes to page 3. Only the low six bits of the index mean anything.
    pub prompt_written: Signal<Out, BankWrite>,
    /// Level: bit 0 of register 88.
    pub prompt_full: Signal<In, Bit>,
    /// Strobes: sets these flags of `ERRORS`.
    pub raise_errors: Signal<In, Bits<4>>,
    /// Level: sets `PROGRAM_DAMAGED`.
    pub program_damaged: Signal<In, Bit>,
    /// From the vocoder port.
    pub vocoder: Signal<In, VocoderAccess>,
    /// To it.
    pub vocoder_view: Signal<Out, VocoderView>,
    /// A strobe after a soft reset of the DMR blocks; a level while RESETn is low, while the
    /// reset values are put back, and while PWD is high.
    pub restart: Signal<Out, Bit>,
    /// Level: nothing will change before the next pin edge or access by the sequencer.
    pub quiet: Signal<Out, Bit>,
    index: Signal<Local, Bits<11>>,
    data: Signal<Local, Bits<8>>,
    /// The sequencer writes in this one of the bank's sixteen parts.
    part: Signal<Local, Bits<4>>,
    control_writes: Signal<Local, Bit>,
    is_setting: Signal<Local, Bit>,
    port_reads: Signal<Local, Bit>,
    port_wants_write: Signal<Local, Bit>,
    port_writes: Signal<Local, Bit>,
    stores: Signal<Local, Bit>,
    raised: Signal<Local, Bits<8>>,
    errors_raised: Signal<Local, Bits<5>>,
    port_served: DFF<Bit>,
    voice_state: VoiceState,
    control: ControlPort,
    voice: VoicePort,
    bank: Bank,
    interrupts: SystemInterrupts,
    errors: ErrorFlags,
    resets: Resets,
    restorer: Restorer,
    additions: Snooper,
    shared_parts: Constant<Bits<16>>,
    flags_port: Constant<Bits<5>>,
    voice_offset_port: Constant<Bits<5>>,
}

impl Default for Bus {
    fn default() -> Self {
        Self::new(Personality::default())
    }
}

impl Bus {
    /// With this chip's pages and reset values.
    pub fn new(personality: Personality) -> Self {
        const { assert!(field::ALLOW_SIGNALLING.shift == 0) };
        const { assert!(field::SEND_STARTED.shift == 6 && field::VOCODER_MISSING.shift == 2) };
        const { assert!(field::PROGRAM_DAMAGED.shift == 4) };
        const PART: u16 = BANK_BYTES as u16 / 16;
        const { assert!(VOICE.is_multiple_of(PART) && FRAME.is_multiple_of(PART)) };
        const { assert!(ports::RAISE.0 == ports::FLAGS.0) };
        defaults!(Self {
            control: ControlPort::new(personality),
            bank: Bank::new(personality),
            restorer: Restorer::new(personality),
            additions: Snooper::new(field::ALLOW_SIGNALLING.register),
            shared_parts: truth_table(|part| (VOICE..FRAME).contains(&(part * PART))),
            voice_offset_port: address_of(ports::VOICE_OFFSET),
            flags_port: address_of(ports::FLAGS)
        } clock reset_n power_down u_cs u_sclk u_sdi u_sdo v_cs v_sclk v_sdi v_sdo sys_inter read
            read_index read_data write write_index write_data access port_data snoop restart quiet
            index data part control_writes is_setting voice interrupts resets
            prompt_written prompt_full raise_errors errors vocoder vocoder_view port_reads
            port_wants_write port_writes stores raised errors_raised port_served voice_state
            program_damaged)
    }
}

impl Logic for Bus {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, control, voice, bank, interrupts, resets, restorer
        );
        self.control.spi_clock.next = (!self.u_sclk.val()).into();
        self.control.cs.next = self.u_cs.val();
        self.control.sdi.next = self.u_sdi.val();
        self.u_sdo.next = self.control.sdo.val();
        self.voice.spi_clock.next = (!self.v_sclk.val()).into();
        self.voice.cs.next = self.v_cs.val();
        self.voice.sdi.next = self.v_sdi.val();
        self.v_sdo.next = self.voice.sdo.val();

        // The read ports.
        self.bank.outbound_clock.next = (!self.u_sclk.val()).into();
        self.bank.outbound_index.next = self.control.index.val();
        self.control.outbound.next = self.bank.outbound_data.val();
        self.control.flags.next = self.interrupts.flags.val();
        self.control.errors.next = self.errors.flags.val();
        self.control.prompt_full.next = self.prompt_full.val();
        self.voice.may_read.next = !self.read.val();
        clock!(self, clock, port_served, voice_state);
        self.control.vocoder.next = self.vocoder.val();
        self.port_reads.next = self.vocoder.val().load
            & !self.port_served.q.val()
            & !self.read.val()
            & !self.voice.wants_read.val();
        self.control.lent.next =
            !self.read.val() & !self.voice.wants_read.val() & !self.port_reads.val();
        if self.read.val() {
            self.bank.inbound_index.next = self.read_index.val();
        } else if self.voice.wants_read.val() {
            self.bank.inbound_index.next = self.voice.read_index.val();
        } else if self.vocoder.val().load & !self.port_served.q.val() {
            self.bank.inbound_index.next = self.vocoder.val().index;
        } else {
            self.bank.inbound_index.next = self.control.index.val();
        }
        self.read_data.next = self.bank.inbound_data.val();
        self.voice.inbound.next = self.bank.inbound_data.val();
        self.control.inbound.next = self.bank.inbound_data.val();

        // The write port.
        self.voice.may_write.next = !self.write.val();
        self.control.take.next = !self.write.val() & !self.voice.wants_write.val();
        self.prompt_written.next.index = self.control.index.val();
        self.prompt_written.next.data = self.control.data.val();
        self.prompt_written.next.strobe =
            self.control.pending.val() & self.control.prompt.val() & self.control.take.val();
        self.port_wants_write.next = (self.vocoder.val().store | self.vocoder.val().show)
            & !self.port_served.q.val()
            & !self.control.pending.val();
        self.part.next = self.write_index.val().get_bits::<4>(7);
        if self.restorer.writing.val() {
            self.index.next = bit_cast::<11, 10>(self.restorer.index.val());
            self.data.next = self.restorer.data.val();
        } else if self.write.val() {
            self.index.next = self.write_index.val();
            self.data.next = self.write_data.val();
        } else if self.voice.wants_write.val() {
            self.index.next = self.voice.write_index.val();
            self.data.next = self.voice.data.val();
        } else if self.port_wants_write.val() {
            self.index.next = self.vocoder.val().index;
            self.data.next = self.vocoder.val().data;
        } else {
            self.index.next = self.control.index.val();
            self.data.next = self.control.data.val();
        }
        self.control_writes.next =
            self.control.pending.val() & !self.control.prompt.val() & self.control.take.val();
        if self.restorer.writing.val() | self.resets.reset.val() {
            self.is_setting.next = self.restorer.writing.val();
            self.port_writes.next = false;
            self.stores.next = self.restorer.writing.val();
            self.bank.write_settings.next = self.restorer.writing.val();
            self.bank.write_status.next = self.restorer.writing.val();
        } else {
            self.is_setting.next = self.control_writes.val() & self.control.acts.val();
            self.bank.write_settings.next = self.control_writes.val() & self.control.shows.val();
            self.port_writes.next = self.port_wants_write.val() & self.control.take.val();
            self.bank.write_status.next =
                self.write.val() | (self.port_writes.val() & self.vocoder.val().show);
            if self.write.val() {
                self.stores.next = self.shared_parts.val().get_bit(self.part.val().index());
            } else {
                self.stores.next = self.is_setting.val()
                    | self.voice.wants_write.val()
                    | (self.port_writes.val() & self.vocoder.val().store);
            }
        }
        self.bank.write_inbound.next = self.stores.val();
        self.bank.write_index.next = self.index.val();
        self.bank.write_data.next = self.data.val();
        self.snoop.next.index = self.index.val();
        self.snoop.next.data = self.data.val();
        self.snoop.next.strobe = self.is_setting.val();
        clock!(self, clock, additions);
        self.additions.snoop.next = self.snoop.val();
        self.control.signalling_allowed.next = self.additions.value.val().get_bit(0);

        // The voice buffers and the vocoder port.
        self.voice_state.snoop.next = self.snoop.val();
        self.voice_state.stored.next = self.stores.val();
        self.voice_state.restoring.next = self.restorer.writing.val();
        self.voice_state.read.next = self.read.val();
        self.voice_state.read_index.next = self.read_index.val();
        self.voice_state.write.next = self.write.val();
        self.voice_state.port.next = self.vocoder.val();
        self.port_served.d.next = self.port_reads.val() | self.port_writes.val();
        self.vocoder_view.next.index = self.index.val();
        self.vocoder_view.next.data = self.data.val();
        self.vocoder_view.next.written = self.is_setting.val();
        self.vocoder_view.next.u_cs = self.u_cs.val();
        self.vocoder_view.next.reset = self.resets.reset.val() | self.restorer.writing.val();
        self.vocoder_view.next.served = self.port_served.q.val();
        self.vocoder_view.next.read_data = self.bank.inbound_data.val();
        self.vocoder_view.next.voice_waiting = self.voice_state.waiting.val();
        self.vocoder_view.next.voice_heard = self.voice_state.heard.val();
        self.raised.next = bits::<8>(0).replace_bit(6, self.vocoder.val().raise);
        self.errors_raised.next = bit_cast::<5, 4>(self.raise_errors.val())
            | bits::<5>(0)
                .replace_bit(2, self.voice_state.port_missing.val())
                .replace_bit(4, self.program_damaged.val());

        // The sequencer's ports.
        self.port_data.next = 0.into();
        self.interrupts.raise.next = self.raised.val();
        self.errors.raise.next = self.errors_raised.val();
        if self.access.val().address == self.voice_offset_port.val() {
            self.port_data.next = self.voice_state.offset.val();
        }
        if self.access.val().address == self.flags_port.val() {
            self.port_data.next = bit_cast::<16, 8>(self.interrupts.flags.val());
            if self.access.val().write {
                self.interrupts.raise.next =
                    self.raised.val() | bit_cast::<8, 16>(self.access.val().data);
                self.errors.raise.next = self.errors_raised.val()
                    | (bit_cast::<5, 16>(self.access.val().data >> 8) & 0x0F);
            }
        }

        self.restorer.reset.next = self.resets.reset.val();
        self.resets.restoring.next = self.restorer.writing.val();
        self.resets.reset_n.next = self.reset_n.val();
        self.resets.power_down.next = self.power_down.val();
        self.resets.snoop.next = self.snoop.val();
        self.restart.next = self.resets.restart.val();
        self.interrupts.reset.next = self.resets.reset.val();
        self.interrupts.snoop.next = self.snoop.val();
        clock!(self, clock, errors);
        self.errors.reset.next = self.resets.reset.val();
        self.errors.snoop.next = self.snoop.val();
        self.sys_inter.next = self.interrupts.sys_inter.val();
        self.quiet.next = !self.control.pending.val()
            & !self.restorer.writing.val()
            & !(self.vocoder.val().load | self.vocoder.val().store | self.vocoder.val().show)
            & self.voice.quiet.val()
            & self.resets.quiet.val()
            & self.sys_inter.val();
    }
}
