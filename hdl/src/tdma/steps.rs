//! From ticks to the steps of 100 us in which the RF timing registers count.

use rust_hdl::prelude::*;

use super::SLOT_TICKS;

/// The positions that share one entry of the table.
const STRETCH: i32 = 32;

/// What to add to a position in this stretch to get quarter steps. There are 25 to 24 ticks.
fn correction(stretch: i32) -> i32 {
    let slot = i32::from(SLOT_TICKS);
    let middle = stretch * STRETCH + STRETCH / 2;
    let origin = if middle < slot / 2 { 0 } else { slot };
    // Both stretches that touch the boundary add nothing, so the boundary itself is exact.
    let from_boundary = middle - origin;
    let extra = (f64::from(from_boundary) / 24.0).round() as i32;
    -origin
        + if from_boundary.abs() < STRETCH {
            0
        } else {
            extra
        }
}

/// Combinational, so it is right as soon as the timer has been moved. A step begins within 35 us
/// of its true time, and none is left out.
#[derive(LogicBlock)]
pub struct SlotSteps {
    /// Ticks since the slot began.
    pub position: Signal<In, Bits<11>>,
    /// Steps since the nearest boundary, negative before it. Signed.
    pub steps: Signal<Out, Bits<9>>,
    entry: Signal<Local, Bits<10>>,
    quarters: Signal<Local, Bits<11>>,
    /// 16 bits for each stretch.
    corrections: Constant<Bits<1024>>,
}

impl Default for SlotSteps {
    fn default() -> Self {
        // Stretches past the slot's end never occur; repeating others there saves logic.
        let stretch = |n: i32| if n < 32 { n } else { 32 + n % 4 };
        let bit = |n: u16| correction(stretch(i32::from(n) / 16)) >> (n % 16) & 1 == 1;
        defaults!(Self { corrections: crate::bus::truth_table(bit) } position steps entry quarters)
    }
}

impl Logic for SlotSteps {
    #[hdl_gen]
    fn update(&mut self) {
        self.entry.next = bit_cast::<10, 6>(self.position.val().get_bits::<6>(5)) << 4;
        self.quarters.next = self.position.val()
            + self
                .corrections
                .val()
                .get_bits::<11>(self.entry.val().index());
        self.steps.next = self.quarters.val().get_bits::<9>(2);
    }
}
