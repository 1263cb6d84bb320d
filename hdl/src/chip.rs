//! The whole chip, behind its converters.

use c6k_regmap::Personality;
use rust_hdl::prelude::*;

use crate::audio::{AudioMode, AudioPorts};
use crate::bus::{Bus, VocoderAccess, VocoderView};
use crate::modem::{ConverterDrive, Cordic, SignalPorts};
use crate::msk::MskRequests;
use crate::program::Mode;
use crate::sequencer::{FlashPins, Interlock, Sequencer};
use crate::tdma::{Tdma, Timebase};

/// The chip without converters or USB: what the virtual board simulates and the board top wraps.
#[derive(LogicBlock, Default)]
pub struct Chip {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// RESETn: low resets the chip. Asynchronous.
    pub reset_n: Signal<In, Bit>,
    /// PWD: high puts it to sleep. Asynchronous.
    pub power_down: Signal<In, Bit>,
    /// U_SPI chip select, active low.
    pub u_cs: Signal<In, Bit>,
    /// U_SPI clock.
    pub u_sclk: Signal<In, Bit>,
    /// U_SPI data in.
    pub u_sdi: Signal<In, Bit>,
    /// V_SPI chip select, active low.
    pub v_cs: Signal<In, Bit>,
    /// V_SPI clock.
    pub v_sclk: Signal<In, Bit>,
    /// V_SPI data in.
    pub v_sdi: Signal<In, Bit>,
    /// The GPS pulse. Asynchronous.
    pub pps: Signal<In, Bit>,
    /// The I sample or discriminator audio, taken at `tick`. Signed.
    pub sample_i: Signal<In, Bits<16>>,
    /// The Q sample, taken at `tick`. Signed.
    pub sample_q: Signal<In, Bits<16>>,
    /// From the configuration flash.
    pub flash_data: Signal<In, Bit>,
    /// The microphone's sample, steady from one 8 kHz instant to the next. Signed.
    pub microphone: Signal<In, Bits<16>>,
    /// The same from the vocoder.
    pub pcm_in: Signal<In, Bits<16>>,
    /// From a vocoder port; zeros if there is none.
    pub vocoder: Signal<In, VocoderAccess>,
    /// To it.
    pub vocoder_view: Signal<Out, VocoderView>,
    /// Simulation only, low on a board: jumps to just before the next tick.
    pub skip: Signal<In, Bit>,
    /// U_SPI data out.
    pub u_sdo: Signal<Out, Bit>,
    /// V_SPI data out.
    pub v_sdo: Signal<Out, Bit>,
    /// Low for 8 clocks when a slot begins.
    pub time_slot_inter: Signal<Out, Bit>,
    /// Low for 8 clocks when an enabled flag of register 82 is raised.
    pub sys_inter: Signal<Out, Bit>,
    /// Low for 8 clocks ahead of a sending slot.
    pub rf_tx_inter: Signal<Out, Bit>,
    /// Low for 8 clocks as a sending slot ends.
    pub rf_rx_inter: Signal<Out, Bit>,
    /// Level: the transmitter is to be on.
    pub rf_tx_en: Signal<Out, Bit>,
    /// Level: the receiver is to be on.
    pub rf_rx_en: Signal<Out, Bit>,
    /// The five timed RF control pins.
    pub rf_control: Signal<Out, Bits<5>>,
    /// Bit 0 slot, 1 sync, 2 transmit, 3 error.
    pub leds: Signal<Out, Bits<4>>,
    /// Strobe: 38.4 kHz.
    pub tick: Signal<Out, Bit>,
    /// Level: this tick's period has 652 clocks, not 651.
    pub leap: Signal<Out, Bit>,
    /// The transmit signal and the converters' mode.
    pub drive: Signal<Out, ConverterDrive>,
    /// To the configuration flash.
    pub flash: Signal<Out, FlashPins>,
    /// The speaker's sample, to be taken at each 8 kHz instant. Signed.
    pub speaker: Signal<Out, Bits<16>>,
    /// The same for the vocoder.
    pub pcm_out: Signal<Out, Bits<16>>,
    /// Level: the coming tick is the first at or after an instant. A leap's tick is at one.
    pub audio_due: Signal<Out, Bit>,
    /// Writes to the registers, for the logic round the chip.
    pub snoop: Signal<Out, crate::bus::BankWrite>,
    /// How the audio pins are to work.
    pub audio_mode: Signal<Out, AudioMode>,
    /// Level: nothing will change before the next tick or pin edge.
    pub quiet: Signal<Out, Bit>,
    /// Clocks until `tick` is high.
    pub until_tick: Signal<Out, Bits<10>>,
    timebase: Timebase,
    bus: Bus,
    tdma: Tdma,
    sequencer: Sequencer,
    interlock: Interlock,
    cordic: Cordic,
    signals: SignalPorts,
    audio: AudioPorts,
    msk: MskRequests,
}

impl Chip {
    /// The chip as an HR_C6000 or an HR_C5000. The two differ only in constants and in what their
    /// memories hold, which lets the virtual board be either.
    pub fn new(personality: Personality) -> Self {
        Self {
            bus: Bus::new(personality),
            sequencer: Sequencer::new(&Mode::Dmr.program_for(personality)),
            audio: AudioPorts::new(personality),
            ..Self::default()
        }
    }
}

impl Logic for Chip {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timebase, bus, tdma, sequencer, cordic, signals);
        self.timebase.skip.next = self.skip.val();
        self.tick.next = self.timebase.tick.val();
        self.leap.next = self.timebase.leap.val();
        self.until_tick.next = self.timebase.until_tick.val();

        self.bus.reset_n.next = self.reset_n.val();
        self.bus.power_down.next = self.power_down.val();
        self.bus.u_cs.next = self.u_cs.val();
        self.bus.u_sclk.next = self.u_sclk.val();
        self.bus.u_sdi.next = self.u_sdi.val();
        self.u_sdo.next = self.bus.u_sdo.val();
        self.bus.v_cs.next = self.v_cs.val();
        self.bus.v_sclk.next = self.v_sclk.val();
        self.bus.v_sdi.next = self.v_sdi.val();
        self.v_sdo.next = self.bus.v_sdo.val();
        self.bus.vocoder.next = self.vocoder.val();
        self.vocoder_view.next = self.bus.vocoder_view.val();
        self.sys_inter.next = self.bus.sys_inter.val();

        self.tdma.tick.next = self.timebase.tick.val();
        self.tdma.leap.next = self.timebase.leap.val();
        self.bus.raise_errors.next = bits::<4>(0).replace_bit(0, self.tdma.watchdog_fires.val());
        self.bus.program_damaged.next = self.sequencer.halted.val();
        self.tdma.restart.next = self.bus.restart.val() | self.sequencer.halted.val();
        self.tdma.snoop.next = self.bus.snoop.val();
        self.time_slot_inter.next = self.tdma.time_slot_inter.val();
        self.rf_tx_inter.next = self.tdma.rf_tx_inter.val();
        clock!(self, clock, interlock);
        self.interlock.loading.next = self.sequencer.loading.val();
        self.interlock.halted.next = self.sequencer.halted.val();
        self.interlock.timer_tx_en.next = self.tdma.rf_tx_en.val();
        self.interlock.timer_tx_inter.next = self.tdma.rf_tx_inter.val();
        self.interlock.timer_rx_inter.next = self.tdma.rf_rx_inter.val();
        self.rf_rx_inter.next = self.interlock.rf_rx_inter.val();
        self.rf_tx_en.next = self.interlock.rf_tx_en.val();
        self.rf_rx_en.next = self.tdma.rf_rx_en.val();
        self.quiet.next = self.bus.quiet.val()
            & self.tdma.quiet.val()
            & self.audio.quiet.val()
            & (self.sequencer.idle.val() | self.bus.restart.val())
            & !self.sequencer.loading.val();

        self.sequencer.restart.next = self.bus.restart.val();
        self.sequencer.tick.next = self.timebase.tick.val();
        self.sequencer.flash_data.next = self.flash_data.val();
        self.flash.next = self.sequencer.flash.val();
        self.bus.read.next = self.sequencer.read.val();
        self.bus.read_index.next = self.sequencer.read_index.val();
        self.sequencer.read_data.next = self.bus.read_data.val();
        self.bus.write.next = self.sequencer.write.val();
        self.bus.write_index.next = self.sequencer.write_index.val();
        self.bus.write_data.next = self.sequencer.write_data.val();
        self.bus.access.next = self.sequencer.access.val();
        self.tdma.access.next = self.sequencer.access.val();
        self.cordic.access.next = self.sequencer.access.val();
        self.signals.access.next = self.sequencer.access.val();
        clock!(self, clock, msk);
        self.msk.snoop.next = self.bus.snoop.val();
        self.msk.access.next = self.sequencer.access.val();
        self.sequencer.port_data.next = self.bus.port_data.val()
            | self.tdma.port_data.val()
            | self.audio.read_data.val()
            | self.msk.read_data.val()
            | self.cordic.read_data.val()
            | self.signals.read_data.val();
        self.sequencer.port_busy.next = self.cordic.busy.val();

        self.signals.tick.next = self.timebase.tick.val();
        self.signals.restart.next = self.bus.restart.val() | self.sequencer.loading.val();
        self.signals.blocked.next = self.tdma.blocked.val();
        self.signals.muted.next = self.tdma.muted.val();
        self.signals.sample_i.next = self.sample_i.val();
        self.signals.sample_q.next = self.sample_q.val();
        self.signals.pps.next = self.pps.val();
        self.drive.next = self.signals.drive.val();
        self.rf_control.next = self.signals.pins.val().get_bits::<5>(0);
        self.leds.next = self.signals.pins.val().get_bits::<4>(5);

        clock!(self, clock, audio);
        self.audio.tick.next = self.timebase.tick.val();
        self.audio.leap.next = self.timebase.leap.val();
        self.audio.snoop.next = self.bus.snoop.val();
        self.audio.access.next = self.sequencer.access.val();
        self.audio.microphone.next = self.microphone.val();
        self.audio.pcm_in.next = self.pcm_in.val();
        self.speaker.next = self.audio.speaker.val();
        self.pcm_out.next = self.audio.pcm_out.val();
        self.snoop.next = self.bus.snoop.val();
        self.audio_due.next = self.audio.due.val();
        self.audio_mode.next = self.audio.mode.val();
        self.audio.prompt_written.next = self.bus.prompt_written.val();
        self.bus.prompt_full.next = self.audio.prompt_full.val();
        self.sequencer.store.next = self.audio.store.val();
        self.sequencer.store_address.next = self.audio.store_address.val();
        self.sequencer.store_data.next = self.audio.store_data.val();
        self.audio.may_store.next = self.sequencer.may_store.val();
    }
}
