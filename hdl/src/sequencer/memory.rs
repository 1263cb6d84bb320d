//! The sequencer's program memory.

use crate::block_ram::BlockRam;
use rust_hdl::prelude::*;

/// The instructions that block RAM holds, and so the most that can be loaded.
pub const LOADABLE_WORDS: usize = 0xE00;

/// 14 block RAMs, and behind them the rest of the first program as logic, at about 2 cells a word.
///
/// A read takes one clock.
#[derive(LogicBlock)]
pub struct ProgramMemory {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The word to read.
    pub read_address: Signal<In, Bits<12>>,
    /// Level: it is not wanted, but `far_word`.
    pub far: Signal<In, Bit>,
    /// The instruction from the flash.
    pub far_word: Signal<In, Bits<16>>,
    /// That word.
    pub read_data: Signal<Out, Bits<16>>,
    /// The word to write. Those in logic stay as they are.
    pub write_address: Signal<In, Bits<12>>,
    /// Its value.
    pub write_data: Signal<In, Bits<16>>,
    /// Strobe.
    pub write: Signal<In, Bit>,
    first: BlockRam<16, 11>,
    second: BlockRam<16, 10>,
    third: BlockRam<16, 9>,
    rest: ROM<Bits<16>, 9>,
    address: DFF<Bits<12>>,
}

impl ProgramMemory {
    pub fn new(code: &[u16]) -> Self {
        let from = |address: usize| code.iter().copied().skip(address);
        defaults!(Self {
            first: BlockRam::preset(from(0)),
            second: BlockRam::preset(from(0x800)),
            third: BlockRam::preset(from(0xC00)),
            rest: from(LOADABLE_WORDS).map(ToBits::to_bits).into()
        } clock read_address far far_word read_data write_address write_data write address)
    }
}

impl Logic for ProgramMemory {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address);
        self.address.d.next = self.read_address.val();
        clock!(self, clock, first, second, third);
        self.first.read_address.next = self.read_address.val().get_bits::<11>(0);
        self.second.read_address.next = self.read_address.val().get_bits::<10>(0);
        self.third.read_address.next = self.read_address.val().get_bits::<9>(0);
        self.rest.address.next = self.address.q.val().get_bits::<9>(0);
        if self.far.val() {
            self.read_data.next = self.far_word.val();
        } else if !self.address.q.val().get_bit(11) {
            self.read_data.next = self.first.read_data.val();
        } else if !self.address.q.val().get_bit(10) {
            self.read_data.next = self.second.read_data.val();
        } else if !self.address.q.val().get_bit(9) {
            self.read_data.next = self.third.read_data.val();
        } else {
            self.read_data.next = self.rest.data.val();
        }

        self.first.write_address.next = self.write_address.val().get_bits::<11>(0);
        self.second.write_address.next = self.write_address.val().get_bits::<10>(0);
        self.third.write_address.next = self.write_address.val().get_bits::<9>(0);
        self.first.write_data.next = self.write_data.val();
        self.second.write_data.next = self.write_data.val();
        self.third.write_data.next = self.write_data.val();
        self.first.write_enable.next = self.write.val() & !self.write_address.val().get_bit(11);
        self.second.write_enable.next =
            self.write.val() & (self.write_address.val().get_bits::<2>(10) == 0b10);
        self.third.write_enable.next =
            self.write.val() & (self.write_address.val().get_bits::<3>(9) == 0b110);
    }
}
