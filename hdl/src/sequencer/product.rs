//! A signed 16 x 16 multiplier shaped for the iCE40.
//!
//! A logic cell can add two bits and then choose between the sum and one of them, so "add the
//! factor or don't" costs one cell a bit. That is half of what `*` is synthesised to.

use rust_hdl::prelude::*;

/// One step of long multiplication.
#[derive(LogicBlock, Default)]
struct Row {
    /// The rows before, without the bits that are final. Signed.
    partial: Signal<In, Bits<16>>,
    /// Signed.
    factor: Signal<In, Bits<16>>,
    /// This row's bit of the other factor.
    counts: Signal<In, Bit>,
    /// It is the sign bit, whose weight is negative.
    negative: Signal<In, Bit>,
    /// Signed.
    total: Signal<Out, Bits<17>>,
    wide_partial: Signal<Local, Bits<17>>,
    wide_factor: Signal<Local, Bits<17>>,
}

impl Logic for Row {
    #[hdl_gen]
    fn update(&mut self) {
        self.wide_partial.next = bit_cast::<17, 16>(self.partial.val())
            | ((bit_cast::<17, 16>(self.partial.val()) & 0x8000) << 1);
        self.wide_factor.next = bit_cast::<17, 16>(self.factor.val())
            | ((bit_cast::<17, 16>(self.factor.val()) & 0x8000) << 1);
        if !self.counts.val() {
            self.total.next = self.wide_partial.val();
        } else if self.negative.val() {
            self.total.next = self.wide_partial.val() - self.wide_factor.val();
        } else {
            self.total.next = self.wide_partial.val() + self.wide_factor.val();
        }
    }
}

/// Four rows in a chain. Yosys would rearrange a longer one for speed, and lose the saving.
#[derive(LogicBlock, Default)]
struct NibbleProduct {
    /// Signed.
    factor: Signal<In, Bits<16>>,
    /// Four bits of the other factor.
    nibble: Signal<In, Bits<4>>,
    /// They are its highest.
    is_signed: Signal<In, Bit>,
    /// Signed.
    product: Signal<Out, Bits<20>>,
    rows: [Row; 4],
}

impl Logic for NibbleProduct {
    #[hdl_gen]
    fn update(&mut self) {
        self.rows[0].partial.next = 0.into();
        self.rows[3].negative.next = self.is_signed.val();
        for row in 0..4 {
            self.rows[row].factor.next = self.factor.val();
            self.rows[row].counts.next = self.nibble.val().get_bit(row);
        }
        for row in 0..3 {
            self.rows[row].negative.next = false;
            self.rows[row + 1].partial.next = self.rows[row].total.val().get_bits::<16>(1);
        }
        self.product.next = (bit_cast::<20, 17>(self.rows[3].total.val()) << 3)
            | ((bit_cast::<20, 17>(self.rows[2].total.val()) & 1) << 2)
            | ((bit_cast::<20, 17>(self.rows[1].total.val()) & 1) << 1)
            | (bit_cast::<20, 17>(self.rows[0].total.val()) & 1);
    }
}

/// `low + (high << (OUT - IN))`, all signed, with no adder for the bits that pass straight through.
#[derive(LogicBlock)]
struct Overlap<const IN: usize, const OUT: usize> {
    low: Signal<In, Bits<IN>>,
    high: Signal<In, Bits<IN>>,
    sum: Signal<Out, Bits<OUT>>,
    carried: Signal<Local, Bits<IN>>,
    upper: Signal<Local, Bits<IN>>,
    shift: Constant<Bits<4>>,
    passed_bits: Constant<Bits<IN>>,
    sign_bit: Constant<Bits<IN>>,
    sign_fill: Constant<Bits<IN>>,
}

impl<const IN: usize, const OUT: usize> Default for Overlap<IN, OUT> {
    fn default() -> Self {
        let shift = OUT - IN;
        let passed_bits: u64 = (1 << shift) - 1;
        defaults!(Self {
            shift: Constant::new(shift.to_bits()),
            passed_bits: Constant::new(bits(passed_bits)),
            sign_bit: Constant::new(bits(1 << (IN - 1))),
            sign_fill: Constant::new(bits(passed_bits << (IN - shift)))
        } low high sum carried upper)
    }
}

impl<const IN: usize, const OUT: usize> Logic for Overlap<IN, OUT> {
    #[hdl_gen]
    fn update(&mut self) {
        if (self.low.val() & self.sign_bit.val()).any() {
            self.carried.next = (self.low.val() >> self.shift.val()) | self.sign_fill.val();
        } else {
            self.carried.next = self.low.val() >> self.shift.val();
        }
        self.upper.next = self.high.val() + self.carried.val();
        self.sum.next = (bit_cast::<OUT, IN>(self.upper.val()) << self.shift.val())
            | bit_cast::<OUT, IN>(self.low.val() & self.passed_bits.val());
    }
}

/// Combinational.
#[derive(LogicBlock, Default)]
pub struct Product {
    /// Signed.
    pub left: Signal<In, Bits<16>>,
    /// Signed.
    pub right: Signal<In, Bits<16>>,
    /// Signed.
    pub product: Signal<Out, Bits<32>>,
    nibbles: [NibbleProduct; 4],
    bytes: [Overlap<20, 24>; 2],
    word: Overlap<24, 32>,
}

impl Logic for Product {
    #[hdl_gen]
    fn update(&mut self) {
        for n in 0..4 {
            self.nibbles[n].factor.next = self.left.val();
            self.nibbles[n].nibble.next = self.right.val().get_bits::<4>(4 * n);
            self.nibbles[n].is_signed.next = n == 3;
        }
        for n in 0..2 {
            self.bytes[n].low.next = self.nibbles[2 * n].product.val();
            self.bytes[n].high.next = self.nibbles[2 * n + 1].product.val();
        }
        self.word.low.next = self.bytes[0].sum.val();
        self.word.high.next = self.bytes[1].sum.val();
        self.product.next = self.word.sum.val();
    }
}
