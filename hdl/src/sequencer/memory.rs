//! Block RAM whose size is the sum of two powers of two.

use rust_hdl::prelude::*;

/// `2^LOWER + 2^UPPER` words, where `UPPER` is at most `LOWER`. A read takes one clock, and gives
/// anything if that word is being written.
#[derive(LogicBlock)]
pub struct SplitRam<const LOWER: usize, const UPPER: usize> {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The word to read. Bits above `LOWER` are ignored.
    pub read_address: Signal<In, Bits<12>>,
    /// That word.
    pub read_data: Signal<Out, Bits<16>>,
    /// The word to write.
    pub write_address: Signal<In, Bits<12>>,
    /// Its value.
    pub write_data: Signal<In, Bits<16>>,
    /// Strobe.
    pub write: Signal<In, Bit>,
    lower: RAM<Bits<16>, LOWER>,
    upper: RAM<Bits<16>, UPPER>,
    upper_bit: Constant<Bits<12>>,
    read_upper: DFF<Bit>,
    write_upper: Signal<Local, Bit>,
}

impl<const LOWER: usize, const UPPER: usize> SplitRam<LOWER, UPPER> {
    /// Preset with `words`, then zeros.
    pub fn new(words: &[u16]) -> Self {
        let (lower, upper) = (1 << LOWER, 1 << UPPER);
        assert!(
            words.len() <= lower + upper,
            "{} words do not fit a memory of {}",
            words.len(),
            lower + upper
        );
        let word = |address: usize| words.get(address).copied().unwrap_or(0).to_bits();
        Self {
            clock: Signal::default(),
            read_address: Signal::default(),
            read_data: Signal::default(),
            write_address: Signal::default(),
            write_data: Signal::default(),
            write: Signal::default(),
            lower: (0..lower).map(word).into(),
            upper: (lower..lower + upper).map(word).into(),
            upper_bit: Constant::new(lower.to_bits()),
            read_upper: DFF::default(),
            write_upper: Signal::default(),
        }
    }
}

impl<const LOWER: usize, const UPPER: usize> Logic for SplitRam<LOWER, UPPER> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, read_upper);
        self.lower.read_clock.next = self.clock.val();
        self.upper.read_clock.next = self.clock.val();
        self.lower.read_address.next = self.read_address.val().get_bits::<LOWER>(0);
        self.upper.read_address.next = self.read_address.val().get_bits::<UPPER>(0);
        self.read_upper.d.next = (self.read_address.val() & self.upper_bit.val()).any();
        self.read_data.next = self.lower.read_data.val();
        if self.read_upper.q.val() {
            self.read_data.next = self.upper.read_data.val();
        }

        self.lower.write_clock.next = self.clock.val();
        self.upper.write_clock.next = self.clock.val();
        self.lower.write_address.next = self.write_address.val().get_bits::<LOWER>(0);
        self.upper.write_address.next = self.write_address.val().get_bits::<UPPER>(0);
        self.lower.write_data.next = self.write_data.val();
        self.upper.write_data.next = self.write_data.val();
        self.write_upper.next = (self.write_address.val() & self.upper_bit.val()).any();
        self.lower.write_enable.next = self.write.val() & !self.write_upper.val();
        self.upper.write_enable.next = self.write.val() & self.write_upper.val();
    }
}
