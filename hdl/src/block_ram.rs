//! Block RAM on one clock, which in simulation is as unkind as the iCE40's may be.

use rust_hdl::prelude::*;

/// `2^N` words of `W` bits, with one read port and one write port.
///
/// A word that is read in the clock in which it is written is undefined on the FPGA. Every
/// simulation gives the old word's inverse for it, so that a test notices if it is used.
#[derive(LogicBlock, Default)]
pub struct BlockRam<const W: usize, const N: usize> {
    /// The clock of both ports.
    pub clock: Signal<In, Clock>,
    /// The word to read. One is read in every clock.
    pub read_address: Signal<In, Bits<N>>,
    /// That word, a clock later.
    pub read_data: Signal<Out, Bits<W>>,
    /// Level: `read_data` is undefined. This costs cells only where it is used.
    pub collided: Signal<Out, Bit>,
    /// The word to write.
    pub write_address: Signal<In, Bits<N>>,
    /// Its new value.
    pub write_data: Signal<In, Bits<W>>,
    /// Strobe: it is written.
    pub write_enable: Signal<In, Bit>,
    words: RAM<Bits<W>, N>,
    collision: DFF<Bit>,
    simulation: SimulationFlag,
}

impl<const W: usize, const N: usize> BlockRam<W, N> {
    /// A RAM that holds `words`, then zeros, after configuration.
    pub fn preset(words: impl IntoIterator<Item = impl Into<u64>>) -> Self {
        let padded = (words.into_iter().map(Into::into)).chain(std::iter::repeat(0));
        Self {
            words: padded.take(1 << N).map(bits).into(),
            ..Self::default()
        }
    }
}

impl<const W: usize, const N: usize> Logic for BlockRam<W, N> {
    #[hdl_gen]
    fn update(&mut self) {
        self.words.read_clock.next = self.clock.val();
        self.words.read_address.next = self.read_address.val();
        self.words.write_clock.next = self.clock.val();
        self.words.write_address.next = self.write_address.val();
        self.words.write_data.next = self.write_data.val();
        self.words.write_enable.next = self.write_enable.val();

        self.collision.clock.next = self.clock.val();
        self.collision.d.next =
            self.write_enable.val() & (self.read_address.val() == self.write_address.val());
        self.collided.next = self.collision.q.val();
        self.read_data.next = self.words.read_data.val();
        if self.collision.q.val() & self.simulation.simulated.val() {
            self.read_data.next = !self.words.read_data.val();
        }
    }
}

/// Tells simulators from synthesis, which removes whatever depends on it.
#[derive(LogicBlock, Default)]
struct SimulationFlag {
    /// Level: high unless the design is being built for the FPGA.
    pub simulated: Signal<Out, Bit>,
}

impl Logic for SimulationFlag {
    fn update(&mut self) {
        self.simulated.next = true;
    }

    fn connect(&mut self) {
        self.simulated.connect();
    }

    fn hdl(&self) -> Verilog {
        let lines = [
            "`ifdef SYNTHESIS",
            "wire level = 0;",
            "`else",
            "wire level = 1;",
            "`endif",
            "always @(*) simulated = level;",
        ];
        Verilog::Custom(lines.join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Lockstep, area};

    #[test]
    fn a_word_that_is_read_as_it_is_written_is_neither_the_old_nor_the_new() {
        let ram = BlockRam::<8, 2>::preset([0x11u8, 0x22]);
        let mut ram = Lockstep::clocked(ram, |ram| &mut ram.clock);
        let mut read_while = |address: u64, written: Option<(u64, u64)>| {
            let (at, data) = written.unwrap_or((address, 0));
            (ram.read_address.next, ram.write_enable.next) = (bits(address), written.is_some());
            (ram.write_address.next, ram.write_data.next) = (bits(at), bits(data));
            ram.tick();
            (ram.read_data.val().index(), ram.collided.val())
        };
        assert_eq!(read_while(0, Some((1, 0x33))), (0x11, false));
        assert_eq!(read_while(1, Some((1, 0x44))), (0xCC, true));
        assert_eq!(read_while(1, None), (0x44, false));
    }

    #[test]
    fn synthesis_keeps_the_comparator_but_not_the_garbage() {
        let size = area(BlockRam::<16, 8>::preset([1u8]));
        assert!(size.rams == 1 && size.cells < 16, "{size:?}");
    }
}
