//! The speaker's one-bit DAC.

use super::frame::FrameTiming;
use rust_hdl::prelude::*;

/// A third-order CIC interpolator to 128 kHz, whose droop the outside filter makes up, and a
/// first-order sigma-delta modulator.
///
/// The interpolator joins the samples by parabolas that never leave their range. The modulator runs
/// at only 12.5 MHz, since a pin's unequal edges distort in proportion to their number.
#[derive(LogicBlock, Default)]
pub struct SpeakerDac {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// The frame.
    pub timing: Signal<In, FrameTiming>,
    /// Taken at each instant. Signed; full scale is the pin's whole swing.
    pub sample: Signal<In, Bits<16>>,
    /// The sample last taken.
    pub latest: Signal<Out, Bits<16>>,
    /// The bit stream.
    pub stream: Signal<Out, Bit>,
    rise: Signal<Local, Bits<18>>,
    wide_bend: Signal<Local, Bits<21>>,
    wide_slope: Signal<Local, Bits<24>>,
    last_sample: DFF<Bits<16>>,
    last_rise: DFF<Bits<18>>,
    bend: DFF<Bits<18>>,
    slope: DFF<Bits<21>>,
    level: DFF<Bits<24>>,
    halfway: DFF<Bit>,
    error: DFF<Bits<17>>,
}

impl Logic for SpeakerDac {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            last_sample,
            last_rise,
            bend,
            slope,
            level,
            halfway,
            error
        );
        // Flipping the sign bits makes both unsigned, and leaves their difference as it is.
        self.rise.next = bit_cast::<18, 16>(self.sample.val() ^ 0x8000)
            - bit_cast::<18, 16>(self.last_sample.q.val() ^ 0x8000);
        if self.timing.val().instant {
            self.last_sample.d.next = self.sample.val();
            self.last_rise.d.next = self.rise.val();
            self.bend.d.next = self.rise.val() - self.last_rise.q.val();
        }
        self.latest.next = self.last_sample.q.val();

        self.wide_bend.next = bit_cast::<21, 18>(self.bend.q.val());
        if self.bend.q.val().get_bit(17) {
            self.wide_bend.next = bit_cast::<21, 18>(self.bend.q.val()) | 0x1C_0000;
        }
        self.wide_slope.next = bit_cast::<24, 21>(self.slope.q.val());
        if self.slope.q.val().get_bit(20) {
            self.wide_slope.next = bit_cast::<24, 21>(self.slope.q.val()) | 0xE0_0000;
        }
        if self.timing.val().step {
            self.slope.d.next = self.slope.q.val() + self.wide_bend.val();
            self.level.d.next = self.level.q.val() + self.wide_slope.val();
        }

        self.halfway.d.next = !self.halfway.q.val();
        if self.halfway.q.val() {
            self.error.d.next = (self.error.q.val() & 0xFFFF)
                + bit_cast::<17, 16>(self.level.q.val().get_bits::<16>(8) ^ 0x8000);
        }
        self.stream.next = self.error.q.val().get_bit(16);
    }
}
