//! An FTDI channel as a UART: eight data bits, no parity, and two stop bits when sending.

use super::bridge::UART;
use super::fpga::{AT_REST, Fpga};
use crate::board::Analogue;

pub struct Uart {
    bit_ns: u64,
}

impl Uart {
    pub fn new(baud: u32) -> Self {
        let bit_ns = 1_000_000_000 / u64::from(baud.max(1));
        Self { bit_ns }
    }

    /// Plays one byte on the line, which takes its time.
    pub fn send<A: Analogue>(&self, fpga: &mut Fpga<A>, byte: u8) {
        let bits = 0b11 << 9 | u32::from(byte) << 1;
        for bit in 0..11 {
            fpga.drive(AT_REST & !UART | ((bits >> bit & 1) * UART));
            fpga.run_to(fpga.now_ns() + self.bit_ns);
        }
    }

    /// The oldest byte that the board has finished sending, sampled in the middle of each bit.
    pub fn receive<A: Analogue>(&self, fpga: &mut Fpga<A>) -> Option<u8> {
        let now_ns = fpga.now_ns();
        let edges = &mut fpga.uart_edges;
        while edges.front()?.1 {
            edges.pop_front();
        }
        let start_ns = edges.front()?.0;
        let middle_ns = |bit: u64| start_ns + bit * self.bit_ns + self.bit_ns / 2;
        if now_ns < middle_ns(9) {
            return None;
        }
        let mut level = false;
        let mut bits = 0_u16;
        for bit in 1..=9 {
            while let Some(&(_, high)) = edges.front().filter(|edge| edge.0 <= middle_ns(bit)) {
                level = high;
                edges.pop_front();
            }
            bits |= u16::from(level) << (bit - 1);
        }
        Some(bits as u8)
    }
}
