//! An FTDI chip and its USB cable, on the pins of a virtual board.
//!
//! The path is a real one's: libftdi's reads, USB packets, the chip's buffers, its UART or MPSSE
//! engine edge by edge, the bridge's Verilog, and the chip's. Time is the board's simulated time.

mod bridge;
mod faults;
mod fpga;
mod mpsse;
#[cfg(test)]
mod tests;
mod uart;

use std::collections::VecDeque;
use std::io::{self, ErrorKind};

use c6k_wire::{Mode, Pipe};

pub use faults::{Damage, Faults, Traffic};

use crate::board::{Analogue, Silence, VirtualBoard};
use fpga::Fpga;
use mpsse::{Mpsse, Step};
use uart::Uart;

/// The host controller looks at an endpoint about this often.
const MICROFRAME_NS: u64 = 125_000;
const PACKET_BYTES: usize = 512;
/// The modem and line status that begin every packet to the PC.
const STATUS: [u8; 2] = [0x32, 0x60];
const POWER_UP_BAUD: u32 = 9600;
const POWER_UP_LATENCY_NS: u64 = 16_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Channel {
    CuSerial,
    Ft232h,
}

enum Engine {
    Uart(Uart),
    Mpsse(Mpsse),
}

/// One channel of an FTDI chip, as a [`Pipe`].
pub struct Ftdi<A = Silence> {
    /// What goes wrong from now on.
    pub faults: Faults,
    /// What has passed so far.
    pub traffic: Traffic,
    channel: Channel,
    fpga: Fpga<A>,
    engine: Engine,
    to_board: VecDeque<u8>,
    to_pc: VecDeque<u8>,
    /// The part of the last packet that no read has taken yet.
    leftover: VecDeque<u8>,
    send_now: bool,
    latency_ns: u64,
    last_packet_ns: u64,
    empty_packets_sent: usize,
}

impl<A: Analogue> Ftdi<A> {
    /// Channel B of a Cu's FT2232H, on the bridge's UART.
    pub fn cu(board: VirtualBoard<A>) -> Self {
        Self::new(Channel::CuSerial, board)
    }

    /// The same on a Cu V2, whose channel A drives the flash's wires until they are released.
    pub fn cu_v2(mut board: VirtualBoard<A>) -> Self {
        board.set_flash_contention(true);
        Self::cu(board)
    }

    /// An FT232H on the header.
    pub fn ft232h(board: VirtualBoard<A>) -> Self {
        Self::new(Channel::Ft232h, board)
    }

    /// The board behind the bridge. The bridge stands still while it is run directly.
    pub fn board_mut(&mut self) -> &mut VirtualBoard<A> {
        &mut self.fpga.board
    }

    fn new(channel: Channel, board: VirtualBoard<A>) -> Self {
        Self {
            faults: Faults::default(),
            traffic: Traffic::default(),
            channel,
            fpga: Fpga::new(board),
            engine: Engine::Uart(Uart::new(POWER_UP_BAUD)),
            to_board: VecDeque::new(),
            to_pc: VecDeque::new(),
            leftover: VecDeque::new(),
            send_now: false,
            latency_ns: POWER_UP_LATENCY_NS,
            last_packet_ns: 0,
            empty_packets_sent: 0,
        }
    }

    /// The size of each of the two buffers.
    fn capacity(&self) -> usize {
        match self.channel {
            Channel::CuSerial => 4096,
            Channel::Ft232h => 1024,
        }
    }

    fn check_cable(&self) -> io::Result<()> {
        match self.faults.unplugged_at_us {
            Some(time_us) if time_us <= self.now_us() => Err(io::Error::other("no such device")),
            _ => Ok(()),
        }
    }

    /// Lets the engine work for at least `duration_ns`.
    fn run(&mut self, duration_ns: u64) -> io::Result<()> {
        let end_ns = self.fpga.now_ns().saturating_add(duration_ns);
        while self.fpga.now_ns() < end_ns && self.step()? {}
        self.fpga.run_to(end_ns);
        while let Engine::Uart(uart) = &self.engine
            && let Some(byte) = uart.receive(&mut self.fpga)
        {
            if self.to_pc.len() == self.capacity() {
                self.traffic.overruns += 1;
            } else if !self.faults.silent_board {
                self.reply(byte);
            }
        }
        self.check_cable()
    }

    /// Does the next piece of work, and says whether there was any.
    fn step(&mut self) -> io::Result<bool> {
        let connected = !self.faults.silent_board;
        let stalled = self.stalled();
        match &mut self.engine {
            Engine::Uart(uart) => match self.to_board.pop_front() {
                Some(byte) if connected => uart.send(&mut self.fpga, byte),
                Some(_) => {}
                None => return Ok(false),
            },
            Engine::Mpsse(_) if stalled => return Ok(false),
            Engine::Mpsse(mpsse) => {
                match mpsse.step(&mut self.fpga, connected, &mut self.to_board)? {
                    Step::Starved => return Ok(false),
                    Step::Replied(bytes) => bytes.into_iter().for_each(|byte| self.reply(byte)),
                    Step::SendNow => self.send_now = !self.to_pc.is_empty(),
                }
            }
        }
        Ok(true)
    }

    /// MPSSE waits for room for its replies. A UART cannot.
    fn stalled(&self) -> bool {
        matches!(self.engine, Engine::Mpsse(_)) && self.to_pc.len() >= self.capacity()
    }

    fn reply(&mut self, byte: u8) {
        self.to_pc
            .extend(Damage::apply(&mut self.faults.to_pc, byte));
    }

    /// Waits for the next packet to the PC: a full one, one asked for, or the latency timer's.
    fn next_packet(&mut self) -> io::Result<Vec<u8>> {
        let room = PACKET_BYTES - STATUS.len();
        while self.to_pc.len() < room
            && !self.send_now
            && self.fpga.now_ns() < self.last_packet_ns + self.latency_ns
        {
            self.run(MICROFRAME_NS)?;
        }
        let mut packet = STATUS.to_vec();
        if !self.to_pc.is_empty() && self.empty_packets_sent < self.faults.empty_packets {
            self.empty_packets_sent += 1;
            return Ok(packet);
        }
        let limit = self.faults.packet_limit.unwrap_or(room).min(room);
        packet.extend(self.to_pc.drain(..limit.min(self.to_pc.len())));
        self.send_now &= !self.to_pc.is_empty();
        self.last_packet_ns = self.fpga.now_ns();
        self.empty_packets_sent = 0;
        Ok(packet)
    }
}

impl<A: Analogue> Pipe for Ftdi<A> {
    fn configure(&mut self, mode: Mode, latency_ms: u8) -> io::Result<()> {
        self.run(MICROFRAME_NS)?;
        let connected = !self.faults.silent_board;
        self.engine = match (self.channel, mode) {
            (Channel::CuSerial, Mode::Uart { baud }) => Engine::Uart(Uart::new(baud)),
            (Channel::Ft232h, Mode::Mpsse) => {
                Engine::Mpsse(Mpsse::reset(&mut self.fpga, connected))
            }
            _ => return Err(io::Error::other("this channel is not wired for that mode")),
        };
        self.latency_ns = u64::from(latency_ms) * 1_000_000;
        self.to_board.clear();
        self.to_pc.clear();
        self.leftover.clear();
        self.send_now = false;
        self.run(MICROFRAME_NS)
    }

    fn release_flash(&mut self) -> io::Result<()> {
        if self.channel != Channel::CuSerial {
            return Err(ErrorKind::Unsupported.into());
        }
        self.run(MICROFRAME_NS)?;
        self.fpga.board.set_flash_contention(false);
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.traffic.writes += 1;
        self.run(self.faults.delay_us * 1000 + MICROFRAME_NS)?;
        for packet in bytes.chunks(PACKET_BYTES) {
            // A packet is taken whole or not at all.
            while self.to_board.len() + packet.len() > self.capacity() {
                if self.stalled() {
                    // Nothing is read during a write, so libftdi would wait out its 5 s.
                    return Err(ErrorKind::TimedOut.into());
                }
                self.run(MICROFRAME_NS)?;
            }
            for &byte in packet {
                self.to_board
                    .extend(Damage::apply(&mut self.faults.to_board, byte));
            }
        }
        Ok(())
    }

    /// As in libftdi: packets lose their status, and one with nothing else ends the read.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.run(self.faults.delay_us * 1000)?;
        while self.leftover.len() < buffer.len() {
            let packet = self.next_packet()?;
            if packet.len() == STATUS.len() {
                break;
            }
            self.leftover.extend(&packet[STATUS.len()..]);
        }
        let count = io::Read::read(&mut &*self.leftover.make_contiguous(), buffer)?;
        self.leftover.drain(..count);
        self.traffic.empty_reads += usize::from(count == 0);
        self.traffic.short_reads += usize::from(0 < count && count < buffer.len());
        Ok(count)
    }

    fn sleep_us(&mut self, duration_us: u64) {
        // A sleeping PC learns of a pulled cable from its next read or write.
        let _ = self.run(duration_us.saturating_mul(1000));
    }

    fn now_us(&self) -> u64 {
        self.fpga.now_ns() / 1000
    }
}
