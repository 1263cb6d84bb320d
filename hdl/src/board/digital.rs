//! All of the board but its converters.

use super::bridge::Bridge;
use super::{Clocks, CuPins, Dividers};
use crate::audio::AudioLines;
use crate::bus::{VocoderAccess, VocoderView};
use crate::chip::Chip;
use crate::modem::converter::ModemPort;
use crate::sequencer::FlashClock;
use c6k_regmap::Personality;
use rust_hdl::prelude::*;

/// The chip with its clock, behind the USB bridge.
#[derive(LogicBlock, Default)]
pub struct Digital {
    /// To the Cu.
    pub pins: CuPins,
    /// To the converters.
    pub modem: ModemPort,
    /// From a vocoder port; zeros if there is none.
    pub vocoder: Signal<In, VocoderAccess>,
    /// To it.
    pub vocoder_view: Signal<Out, VocoderView>,
    /// TIME_SLOT_INTER, for it.
    pub time_slot_inter: Signal<Out, Bit>,
    clocks: Clocks,
    bridge: Bridge,
    chip: Chip,
    dividers: Dividers,
    u_sdo: TristateBuffer<Bit>,
    v_sdo: TristateBuffer<Bit>,
    flash_clock: FlashClock,
    flash_cs: TristateBuffer<Bit>,
    flash_sck: TristateBuffer<Bit>,
    flash_mosi: TristateBuffer<Bit>,
    audio: AudioLines,
    i2s_ck: TristateBuffer<Bit>,
    i2s_fs: TristateBuffer<Bit>,
    header_used: DFF<Bit>,
    interrupts: Signal<Local, Bits<4>>,
}

impl Digital {
    pub fn new(personality: Personality) -> Self {
        Self {
            chip: Chip::new(personality),
            dividers: Dividers::new(personality),
            ..Self::default()
        }
    }
}

impl Logic for Digital {
    #[hdl_gen]
    fn update(&mut self) {
        self.clocks.oscillator.next = self.pins.oscillator.val();
        self.clocks.clock_out_enable.next = self.chip.drive.val().clock_out;
        self.pins.clock_out.next = self.clocks.clock_out.val();
        self.bridge.clock.next = self.clocks.core.val();
        self.chip.clock.next = self.clocks.core.val();
        self.chip.skip.next = false;

        // The iCE40 has no pull-downs, and on a bare board an open PWD must not stop the chip.
        self.header_used.clock.next = self.clocks.core.val();
        self.header_used.d.next = self.header_used.q.val() | !self.pins.u_cs.val();
        self.bridge.header_power_down.next = self.pins.power_down.val() & self.header_used.q.val();
        self.bridge.header_reset_n.next = self.pins.reset_n.val() & self.pins.button_n.val();
        self.chip.power_down.next = self.bridge.power_down.val();
        self.chip.reset_n.next = self.bridge.reset_n.val();
        self.chip.pps.next = self.pins.pps.val();

        self.chip.flash_data.next = self.pins.flash_miso.val();
        self.flash_cs.write_data.next = !self.chip.flash.val().selected;
        self.flash_clock.clock.next = self.clocks.core.val();
        self.flash_clock.pulse.next = self.chip.flash.val().clock;
        self.flash_sck.write_data.next = self.flash_clock.pin.val();
        self.flash_mosi.write_data.next = self.chip.flash.val().data;
        self.flash_cs.write_enable.next = self.chip.flash.val().driven;
        self.flash_sck.write_enable.next = self.chip.flash.val().driven;
        self.flash_mosi.write_enable.next = self.chip.flash.val().driven;
        Signal::<InOut, Bit>::link(&mut self.pins.flash_cs, &mut self.flash_cs.bus);
        Signal::<InOut, Bit>::link(&mut self.pins.flash_sck, &mut self.flash_sck.bus);
        Signal::<InOut, Bit>::link(&mut self.pins.flash_mosi, &mut self.flash_mosi.bus);

        self.bridge.uart_rx.next = self.pins.uart_rx.val();
        self.pins.uart_tx.next = self.bridge.uart_tx.val();

        self.bridge.header_u_cs.next = self.pins.u_cs.val();
        self.bridge.header_u_sclk.next = self.pins.u_sclk.val();
        self.bridge.header_u_sdi.next = self.pins.u_sdi.val();
        self.chip.u_cs.next = self.bridge.u_cs.val();
        self.chip.u_sclk.next = self.bridge.u_sclk.val();
        self.chip.u_sdi.next = self.bridge.u_sdi.val();
        self.bridge.u_sdo.next = self.chip.u_sdo.val();
        self.u_sdo.write_data.next = self.chip.u_sdo.val();
        self.u_sdo.write_enable.next = !self.pins.u_cs.val();
        Signal::<InOut, Bit>::link(&mut self.pins.u_sdo, &mut self.u_sdo.bus);

        self.bridge.header_v_cs.next = self.pins.v_cs.val();
        self.bridge.header_v_sclk.next = self.pins.v_sclk.val();
        self.bridge.header_v_sdi.next = self.pins.v_sdi.val();
        self.chip.v_cs.next = self.bridge.v_cs.val();
        self.chip.v_sclk.next = self.bridge.v_sclk.val();
        self.chip.v_sdi.next = self.bridge.v_sdi.val();
        self.bridge.v_sdo.next = self.chip.v_sdo.val();
        self.v_sdo.write_data.next = self.chip.v_sdo.val();
        self.v_sdo.write_enable.next = !self.pins.v_cs.val();
        Signal::<InOut, Bit>::link(&mut self.pins.v_sdo, &mut self.v_sdo.bus);

        self.pins.time_slot_inter.next = self.chip.time_slot_inter.val();
        self.pins.sys_inter.next = self.chip.sys_inter.val();
        self.pins.rf_tx_inter.next = self.chip.rf_tx_inter.val();
        self.pins.rf_rx_inter.next = self.chip.rf_rx_inter.val();
        self.interrupts.next = bit_cast::<4, 1>(self.chip.time_slot_inter.val().into())
            | (bit_cast::<4, 1>(self.chip.sys_inter.val().into()) << 1)
            | (bit_cast::<4, 1>(self.chip.rf_tx_inter.val().into()) << 2)
            | (bit_cast::<4, 1>(self.chip.rf_rx_inter.val().into()) << 3);
        self.bridge.interrupts.next = self.interrupts.val();
        self.bridge.irq_take.next = self.pins.irq_take.val();
        self.pins.irq_held.next = self.bridge.irq_held.val();

        self.pins.rf_tx_en.next = self.chip.rf_tx_en.val();
        self.pins.rf_rx_en.next = self.chip.rf_rx_en.val();
        self.pins.rf_control.next = self.chip.rf_control.val();
        self.pins.leds.next = bit_cast::<8, 4>(self.chip.leds.val()) | 0x80;

        self.dividers.clock.next = self.clocks.core.val();
        self.dividers.snoop.next = self.chip.snoop.val();
        self.dividers.on_i2s.next = self.chip.audio_mode.val().on_i2s;
        self.clocks.clock_out_divider.next = self.dividers.clock_out.val();
        self.audio.vocoder_divider.next = self.dividers.vocoder.val();
        self.audio.codec_divider.next = self.dividers.codec.val();

        self.audio.clock.next = self.clocks.core.val();
        self.audio.leap_tick.next = self.chip.tick.val() & self.chip.leap.val();
        self.audio.mode.next = self.chip.audio_mode.val();
        self.audio.speaker.next = self.chip.speaker.val();
        self.audio.pcm_out.next = self.chip.pcm_out.val();
        self.chip.microphone.next = self.audio.microphone.val();
        self.chip.pcm_in.next = self.audio.pcm_in.val();
        self.i2s_ck.write_data.next = self.audio.i2s_ck_out.val();
        self.i2s_ck.write_enable.next = self.audio.i2s_driven.val();
        self.audio.i2s_ck_in.next = self.i2s_ck.read_data.val();
        Signal::<InOut, Bit>::link(&mut self.pins.i2s_ck, &mut self.i2s_ck.bus);
        self.i2s_fs.write_data.next = self.audio.i2s_fs_out.val();
        self.i2s_fs.write_enable.next = self.audio.i2s_driven.val();
        self.audio.i2s_fs_in.next = self.i2s_fs.read_data.val();
        Signal::<InOut, Bit>::link(&mut self.pins.i2s_fs, &mut self.i2s_fs.bus);
        self.audio.i2s_rx.next = self.pins.i2s_rx.val();
        self.pins.i2s_tx.next = self.audio.i2s_tx.val();
        self.audio.audio_in.next = self.pins.audio_in.val();
        self.pins.audio_feedback.next = self.audio.audio_feedback.val();
        self.pins.audio_out.next = self.audio.audio_out.val();
        self.pins.codec_bclk.next = self.audio.codec_bclk.val();
        self.pins.codec_lrck.next = self.audio.codec_lrck.val();

        self.chip.vocoder.next = self.vocoder.val();
        self.vocoder_view.next = self.chip.vocoder_view.val();
        self.time_slot_inter.next = self.chip.time_slot_inter.val();

        self.modem.clock.next = self.clocks.core.val();
        self.modem.tick.next = self.chip.tick.val();
        self.modem.leap.next = self.chip.leap.val();
        self.modem.drive.next = self.chip.drive.val();
        self.chip.sample_i.next = self.modem.sample_i.val();
        self.chip.sample_q.next = self.modem.sample_q.val();
    }
}
