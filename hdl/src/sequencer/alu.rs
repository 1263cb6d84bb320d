//! The sequencer's arithmetic and logic.

use super::decode::Control;
use rust_hdl::prelude::*;

/// How many of four bits are set.
#[derive(LogicBlock, Default)]
struct NibbleWeight {
    bits: Signal<In, Bits<4>>,
    weight: Signal<Out, Bits<5>>,
}

impl Logic for NibbleWeight {
    #[hdl_gen]
    fn update(&mut self) {
        self.weight.next = 0.into();
        if self.bits.val().all() {
            self.weight.next = 4.into();
        } else if (self.bits.val()
            & ((self.bits.val() >> 1) | (self.bits.val() >> 2) | (self.bits.val() >> 3)))
            .any()
        {
            self.weight.next = 2.into();
        }
        self.weight.next = self.weight.val() | bit_cast::<5, 1>(self.bits.val().xor().into());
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
    left: Signal<Local, Bits<16>>,
    right: Signal<Local, Bits<16>>,
    sum: Signal<Local, Bits<16>>,
    nibbles: [NibbleWeight; 4],
    weight: Signal<Local, Bits<5>>,
    others: Signal<Local, Bits<16>>,
}

impl Logic for Alu {
    #[hdl_gen]
    fn update(&mut self) {
        self.left.next = 0.into();
        if self.control.val().adds_accumulator {
            self.left.next = self.accumulator.val();
        }
        if self.control.val().inverts_left {
            self.left.next = !self.left.val();
        }
        self.right.next = self.operand.val();
        if self.control.val().inverts_right {
            self.right.next = !self.operand.val();
        }
        self.sum.next =
            self.left.val() + self.right.val() + bit_cast::<16, 1>(self.control.val().carry.into());

        self.others.next = 0.into();
        self.nibbles[0].bits.next = self.accumulator.val().get_bits::<4>(0);
        self.nibbles[1].bits.next = self.accumulator.val().get_bits::<4>(4);
        self.nibbles[2].bits.next = self.accumulator.val().get_bits::<4>(8);
        self.nibbles[3].bits.next = self.accumulator.val().get_bits::<4>(12);
        self.weight.next = self.nibbles[0].weight.val()
            + self.nibbles[1].weight.val()
            + self.nibbles[2].weight.val()
            + self.nibbles[3].weight.val();
        if self.control.val().counts {
            self.others.next = bit_cast::<16, 5>(self.weight.val());
        }
        if self.control.val().shifts_left {
            self.others.next = self.others.val() | (self.accumulator.val() << 1);
        }
        if self.control.val().shifts_right {
            self.others.next = self.others.val() | (self.accumulator.val() >> 1);
        }
        if self.control.val().keeps_sign {
            self.others.next = self.others.val() | (self.accumulator.val() & 0x8000);
        }
        if self.control.val().shows_index {
            self.others.next = self.others.val() | bit_cast::<16, 12>(self.index.val());
        }
        if self.control.val().keeps_common {
            self.others.next = self.others.val() | (self.accumulator.val() & self.operand.val());
        }
        if self.control.val().keeps_differing {
            self.others.next = self.others.val() | (self.accumulator.val() ^ self.operand.val());
        }
        self.result.next = self.others.val();
        if self.control.val().sums {
            self.result.next = self.sum.val();
        }
        if self.control.val().chooses {
            self.result.next = self.accumulator.val();
            if self.sum.val().get_bit(15) != self.control.val().prefers_less {
                self.result.next = self.operand.val();
            }
        }
    }
}
