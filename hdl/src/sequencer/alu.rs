//! The sequencer's arithmetic and logic.

use super::decode::Control;
use rust_hdl::prelude::*;

/// How many of four bits are set.
#[derive(LogicBlock)]
struct NibbleWeight {
    nibble: Signal<In, Bits<4>>,
    weight: Signal<Out, Bits<5>>,
    /// Four bits for each nibble.
    weights: Constant<Bits<64>>,
}

impl Default for NibbleWeight {
    fn default() -> Self {
        let entry = |nibble: u64| u64::from(nibble.count_ones()) << (4 * nibble);
        let weights: u64 = (0..16).map(entry).sum();
        defaults!(Self { weights: Constant::new(weights.to_bits()) } nibble weight)
    }
}

impl Logic for NibbleWeight {
    #[hdl_gen]
    fn update(&mut self) {
        self.weight.next = bit_cast::<5, 3>(
            self.weights
                .val()
                .get_bits::<3>((bit_cast::<6, 4>(self.nibble.val()) << 2).index()),
        );
    }
}

/// Combinational.
#[derive(LogicBlock, Default)]
pub struct Alu {
    /// What to compute.
    pub control: Signal<In, Control>,
    /// The accumulator.
    pub accumulator: Signal<In, Bits<16>>,
    /// The operand; zero for an instruction that has none.
    pub operand: Signal<In, Bits<16>>,
    /// The index register.
    pub index: Signal<In, Bits<12>>,
    /// Zero if `control` selects nothing.
    pub result: Signal<Out, Bits<16>>,
    addend: Signal<Local, Bits<16>>,
    left: Signal<Local, Bits<16>>,
    right: Signal<Local, Bits<16>>,
    sum: Signal<Local, Bits<16>>,
    nibbles: [NibbleWeight; 4],
    // Each of these is zero unless `control` selects it.
    weight: Signal<Local, Bits<5>>,
    bitwise: Signal<Local, Bits<16>>,
    shifted: Signal<Local, Bits<16>>,
    shown: Signal<Local, Bits<12>>,
    from_adder: Signal<Local, Bits<16>>,
}

impl Logic for Alu {
    #[hdl_gen]
    fn update(&mut self) {
        if self.control.val().adds_accumulator {
            self.addend.next = self.accumulator.val();
        } else {
            self.addend.next = 0.into();
        }
        if self.control.val().inverts_left {
            self.left.next = !self.addend.val();
        } else {
            self.left.next = self.addend.val();
        }
        if self.control.val().inverts_right {
            self.right.next = !self.operand.val();
        } else {
            self.right.next = self.operand.val();
        }
        self.sum.next =
            self.left.val() + self.right.val() + bit_cast::<16, 1>(self.control.val().carry.into());
        if self.control.val().sums {
            self.from_adder.next = self.sum.val();
        } else if !self.control.val().chooses {
            self.from_adder.next = 0.into();
        } else if self.sum.val().get_bit(15) == self.control.val().prefers_less {
            self.from_adder.next = self.accumulator.val();
        } else {
            self.from_adder.next = self.operand.val();
        }

        for nibble in 0..4 {
            self.nibbles[nibble].nibble.next = self.accumulator.val().get_bits::<4>(4 * nibble);
        }
        if self.control.val().counts {
            self.weight.next = self.nibbles[0].weight.val()
                + self.nibbles[1].weight.val()
                + self.nibbles[2].weight.val()
                + self.nibbles[3].weight.val();
        } else {
            self.weight.next = 0.into();
        }

        if self.control.val().keeps_common & self.control.val().keeps_differing {
            self.bitwise.next = self.accumulator.val() | self.operand.val();
        } else if self.control.val().keeps_common {
            self.bitwise.next = self.accumulator.val() & self.operand.val();
        } else if self.control.val().keeps_differing {
            self.bitwise.next = self.accumulator.val() ^ self.operand.val();
        } else {
            self.bitwise.next = 0.into();
        }

        if self.control.val().shifts_left {
            self.shifted.next = self.accumulator.val() << 1;
        } else if !self.control.val().shifts_right {
            self.shifted.next = 0.into();
        } else if self.control.val().keeps_sign {
            self.shifted.next = (self.accumulator.val() >> 1) | (self.accumulator.val() & 0x8000);
        } else {
            self.shifted.next = self.accumulator.val() >> 1;
        }

        if self.control.val().shows_index {
            self.shown.next = self.index.val();
        } else {
            self.shown.next = 0.into();
        }
        self.result.next = self.from_adder.val()
            | self.bitwise.val()
            | self.shifted.val()
            | bit_cast::<16, 12>(self.shown.val())
            | bit_cast::<16, 5>(self.weight.val());
    }
}
