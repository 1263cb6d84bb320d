//! The core clock and CLKOUT, from the Cu's oscillator.

use rust_hdl::prelude::*;
use rust_hdl_bsp_alchitry_cu::pins::CLOCK_SPEED_100MHZ;

/// The core clock's frequency.
pub const CORE_HZ: u64 = CLOCK_SPEED_100MHZ / 4;
/// What the HR_C6000 gives on CLKOUT after reset.
const CLOCK_OUT_HZ: u64 = 24_576_000;
/// With this many bits the mean of CLKOUT is right to 0.2 ppm.
const PHASE_BITS: usize = 19;

/// Divides the oscillator. No PLL setting gives a better rate, and a divider can be simulated.
#[derive(LogicBlock)]
pub struct Clocks {
    /// 100 MHz.
    pub oscillator: Signal<In, Clock>,
    /// Level, from the core clock's domain: CLKOUT runs.
    pub clock_out_enable: Signal<In, Bit>,
    /// 25 MHz. It starts 10 us after configuration: until then the block RAMs can read as zero.
    pub core: Signal<Out, Clock>,
    /// 24.576 MHz on average, in periods of 40 and 50 ns.
    pub clock_out: Signal<Out, Bit>,
    phase_step: Constant<Bits<PHASE_BITS>>,
    start_up: DFF<Bits<11>>,
    divider: DFF<Bits<2>>,
    enable_early: DFF<Bit>,
    enable: DFF<Bit>,
    phase: DFF<Bits<PHASE_BITS>>,
}

impl Default for Clocks {
    fn default() -> Self {
        defaults!(Self {
            phase_step: Constant::new(((CLOCK_OUT_HZ << PHASE_BITS) / CLOCK_SPEED_100MHZ).into())
        }
            oscillator clock_out_enable core clock_out start_up divider enable_early enable phase
        )
    }
}

impl Logic for Clocks {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            oscillator,
            start_up,
            divider,
            enable_early,
            enable,
            phase
        );
        if self.start_up.q.val().get_bit(10) {
            self.divider.d.next = self.divider.q.val() + 1;
        } else {
            self.start_up.d.next = self.start_up.q.val() + 1;
        }
        self.core.next = self.divider.q.val().get_bit(1).into();

        self.enable_early.d.next = self.clock_out_enable.val();
        self.enable.d.next = self.enable_early.q.val();
        // It stops only while low, so that the last pulse is a whole one.
        if self.enable.q.val() | self.phase.q.val().get_bit(18) {
            self.phase.d.next = self.phase.q.val() + self.phase_step.val();
        }
        self.clock_out.next = self.phase.q.val().get_bit(18);
    }
}
