//! Multiplies by a five-level sine.

use rust_hdl::prelude::*;
use std::f64::consts::TAU;

/// Where the sine's magnitude is rounded up to 1 and to 2. Any lower and a full-scale square wave,
/// which is what an IF limiter delivers, would overflow the decimator.
const THRESHOLDS: [f64; 2] = [0.35, 0.85];

/// Multiplies by a sine rounded to -2, -1, 0, 1 or 2, which takes only a shift and an inversion.
///
/// Against white noise the rounding costs 0.25 dB. Latency: one clock.
#[derive(LogicBlock)]
pub struct Mixer<const W: usize> {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// The signal. Signed.
    pub signal: Signal<In, Bits<W>>,
    /// The sine's phase, in 32nds of a turn.
    pub phase: Signal<In, Bits<5>>,
    /// The product in bits 1 and up, in ones' complement: bit 0 is the carry that completes it.
    pub product: Signal<Out, Bits<W>>,
    at_least_one: Constant<Bits<32>>,
    at_least_two: Constant<Bits<32>>,
    scaled: Signal<Local, Bits<W>>,
    result: DFF<Bits<W>>,
}

/// One bit for each phase at which the sine's magnitude reaches `threshold`.
fn phases_reaching(threshold: f64) -> Constant<Bits<32>> {
    let reaches = |phase: &u32| (TAU * (f64::from(*phase) + 0.5) / 32.0).sin().abs() >= threshold;
    Constant::new(
        (0..32)
            .filter(reaches)
            .map(|phase| 1u64 << phase)
            .sum::<u64>()
            .into(),
    )
}

impl<const W: usize> Default for Mixer<W> {
    fn default() -> Self {
        defaults!(Self {
            at_least_one: phases_reaching(THRESHOLDS[0]),
            at_least_two: phases_reaching(THRESHOLDS[1])
        }
            clock signal phase product scaled result
        )
    }
}

impl<const W: usize> Logic for Mixer<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, result);
        self.scaled.next = 0.into();
        if self.at_least_two.val().get_bit(self.phase.val().index()) {
            self.scaled.next = self.signal.val() << 2;
        } else if self.at_least_one.val().get_bit(self.phase.val().index()) {
            self.scaled.next = self.signal.val() << 1;
        }
        self.result.d.next = self.scaled.val();
        if self.phase.val().get_bit(4) {
            self.result.d.next = !self.scaled.val();
        }
        self.product.next = self.result.q.val();
    }
}
