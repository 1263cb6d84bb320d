//! The MPSSE engine (FTDI AN_108), wired to the header as `docs/usb.md` says.

use std::collections::VecDeque;
use std::io;

use super::bridge;
use super::fpga::Fpga;
use crate::board::Analogue;

const SCK: u16 = 1 << 0;
const MOSI: u16 = 1 << 1;
const MISO: u16 = 1 << 2;
const IRQ_HELD_SHIFT: u16 = 4;
const BOARD_OUTPUTS: u16 = MISO | 0xF << IRQ_HELD_SHIFT;
/// Pins 0 to 7 are the AD port, and 8 to 15 the AC port.
const WIRING: [(u16, u32); 7] = [
    (SCK, bridge::U_SCLK | bridge::V_SCLK),
    (MOSI, bridge::U_SDI | bridge::V_SDI),
    (1 << 3, bridge::U_CS),
    (1 << 8, bridge::V_CS),
    (1 << 9, bridge::RESET_N),
    (1 << 10, bridge::POWER_DOWN),
    (1 << 11, bridge::IRQ_TAKE),
];
/// Every undriven pin is pulled up, except PWD.
const UNDRIVEN: u16 = !(1 << 10);

// The bits of a shift opcode.
const WRITE_ON_FALLING: u8 = 1 << 0;
const COUNT_BITS: u8 = 1 << 1;
const READ_ON_FALLING: u8 = 1 << 2;
const LSB_FIRST: u8 = 1 << 3;
const WRITE: u8 = 1 << 4;
const READ: u8 = 1 << 5;

/// A command takes at least its three bytes' time at 60 MHz, and the least is hardest on a slave.
const COMMAND_NS: u64 = 50;

#[derive(Default)]
pub struct Mpsse {
    levels: u16,
    outputs: u16,
    divisor: u16,
    fast_base: bool,
    /// The opcode under way, and the bytes that it has still to shift.
    shifting: Option<(u8, usize)>,
}

/// What one step of the engine did.
pub enum Step {
    /// Nothing: the next command has not all arrived.
    Starved,
    /// It has these bytes for the PC.
    Replied(Vec<u8>),
    /// The PC asked for the buffered replies.
    SendNow,
}

impl Mpsse {
    /// Runs one command, or one byte of a shift. It fails where a real engine would garble the bus.
    pub fn step<A: Analogue>(
        &mut self,
        fpga: &mut Fpga<A>,
        connected: bool,
        commands: &mut VecDeque<u8>,
    ) -> io::Result<Step> {
        let mut pins = Header { fpga, connected };
        if let Some((opcode, left)) = self.shifting {
            let byte = match opcode & WRITE {
                0 => Some(0),
                _ => commands.pop_front(),
            };
            let Some(byte) = byte else {
                return Ok(Step::Starved);
            };
            self.shifting = (left > 1).then_some((opcode, left - 1));
            let read = self.shift(&mut pins, opcode, byte);
            return Ok(Step::Replied(Vec::from_iter(
                (opcode & READ != 0).then_some(read),
            )));
        }
        let length = match commands.front() {
            Some(0x10..0x40 | 0x80 | 0x82 | 0x86) => 3,
            _ => 1,
        };
        if commands.len() < length {
            return Ok(Step::Starved);
        }
        let command: Vec<u8> = commands.drain(..length).collect();
        let step = self.execute(&mut pins, &command)?;
        pins.wait(COMMAND_NS);
        Ok(step)
    }

    fn execute<A: Analogue>(&mut self, pins: &mut Header<A>, command: &[u8]) -> io::Result<Step> {
        let mut reply = Vec::new();
        match *command {
            [opcode @ 0x10..0x40, low, high] if opcode & (COUNT_BITS | LSB_FIRST) == 0 => {
                let starts_high = self.levels & SCK != 0;
                if opcode & WRITE != 0 && starts_high == (opcode & WRITE_ON_FALLING != 0) {
                    return Err(misuse(opcode, "writes on the clock's first edge"));
                }
                self.shifting = Some((opcode, usize::from(u16::from_le_bytes([low, high])) + 1));
            }
            [opcode @ (0x80 | 0x82), levels, outputs] => {
                let shift = if opcode == 0x80 { 0 } else { 8 };
                let merge = |old: u16, new: u8| old & !(0xFF << shift) | u16::from(new) << shift;
                self.levels = merge(self.levels, levels);
                self.outputs = merge(self.outputs, outputs);
                if self.outputs & BOARD_OUTPUTS != 0 {
                    return Err(misuse(opcode, "drives a pin that the board drives"));
                }
                pins.drive(self.driven());
            }
            [0x81] => reply.push(pins.sense(self.driven()) as u8),
            [0x83] => reply.push((pins.sense(self.driven()) >> 8) as u8),
            [0x86, low, high] => self.divisor = u16::from_le_bytes([low, high]),
            [0x87] => return Ok(Step::SendNow),
            [opcode @ (0x8A | 0x8B)] => self.fast_base = opcode == 0x8A,
            // These turn off loopback, the third phase and the adaptive clock.
            [0x85 | 0x8D | 0x97] => {}
            [opcode @ 0xA0..=0xFF] => reply = vec![0xFA, opcode],
            _ => return Err(misuse(command[0], "is not emulated")),
        }
        Ok(Step::Replied(reply))
    }

    fn shift<A: Analogue>(&mut self, pins: &mut Header<A>, opcode: u8, byte: u8) -> u8 {
        let base_mhz = if self.fast_base { 60 } else { 12 };
        let half_period_ns = (u64::from(self.divisor) + 1) * 1000 / base_mhz;
        let mut read = 0;
        for bit in (0..8).rev() {
            if opcode & WRITE != 0 {
                self.levels = self.levels & !MOSI | (u16::from(byte >> bit & 1) * MOSI);
                pins.drive(self.driven());
            }
            for _edge in 0..2 {
                pins.wait(half_period_ns);
                let falling = self.levels & SCK != 0;
                if falling == (opcode & READ_ON_FALLING != 0) {
                    read = read << 1 | u8::from(pins.sense(self.driven()) & MISO != 0);
                }
                self.levels ^= SCK;
                pins.drive(self.driven());
            }
        }
        read
    }

    fn driven(&self) -> u16 {
        self.levels & self.outputs | UNDRIVEN & !self.outputs
    }

    /// Lets go of every pin.
    pub fn reset<A: Analogue>(fpga: &mut Fpga<A>, connected: bool) -> Self {
        Header { fpga, connected }.drive(UNDRIVEN);
        Self::default()
    }
}

fn misuse(opcode: u8, fault: &str) -> io::Error {
    let message = format!("MPSSE opcode {opcode:02X} {fault}");
    io::Error::new(io::ErrorKind::InvalidInput, message)
}

/// The wires between the adapter and the board.
struct Header<'a, A> {
    fpga: &'a mut Fpga<A>,
    connected: bool,
}

impl<A: Analogue> Header<'_, A> {
    fn drive(&mut self, pins: u16) {
        if self.connected {
            let high = WIRING.iter().filter(|(pin, _)| pins & pin != 0);
            self.fpga
                .drive(high.fold(bridge::UART, |inputs, (_, input)| inputs | input));
        }
    }

    fn sense(&self, driven: u16) -> u16 {
        if !self.connected {
            return driven;
        }
        driven & !BOARD_OUTPUTS
            | (u16::from(self.fpga.sdo()) * MISO)
            | u16::from(self.fpga.irq_held()) << IRQ_HELD_SHIFT
    }

    fn wait(&mut self, duration_ns: u64) {
        self.fpga.run_to(self.fpga.now_ns() + duration_ns);
    }
}
