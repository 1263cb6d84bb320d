//! A PC and an SPI slave round the bridge, for its tests.

use super::Bridge;
use crate::testing::Lockstep;
use c6k_wire::{Kind, Word};
use std::collections::VecDeque;

/// 4 Mbaud at 25 MHz.
const CLOCKS_A_BIT: f64 = 6.25;
/// Long enough for any reply to end.
const SETTLE_CLOCKS: usize = 500;
/// Icarus is slow, so long tests are compared with the Verilog only this far.
const COMPARED_STEPS: usize = 24_000;
const PULSE_CLOCKS: usize = 8;
pub const PATIENCE_LOG2: u32 = 11;

/// One of the chip's ports. It answers each byte with the one before, the first with `greeting`.
#[derive(Default)]
pub struct Slave {
    /// The whole bytes of each select period.
    pub transfers: Vec<Vec<u8>>,
    greeting: u8,
    selected: bool,
    sclk: bool,
    sdo: bool,
    register: u8,
    bits: usize,
}

impl Slave {
    fn watch(&mut self, cs: bool, sclk: bool, sdi: bool) -> bool {
        if !cs && !self.selected {
            self.transfers.push(Vec::new());
            (self.register, self.bits) = (self.greeting, 0);
        }
        if !cs && sclk && !self.sclk {
            self.sdo = self.register & 0x80 != 0;
        }
        if !cs && !sclk && self.sclk {
            self.register = self.register << 1 | u8::from(sdi);
            self.bits += 1;
            if self.bits.is_multiple_of(8) {
                self.transfers.last_mut().unwrap().push(self.register);
            }
        }
        (self.selected, self.sclk) = (!cs, sclk);
        self.sdo
    }
}

pub struct Bench {
    pub bridge: Lockstep<Bridge>,
    pub u_port: Slave,
    pub v_port: Slave,
    /// The PC's bit length, as a share of the right one.
    pub bit_stretch: f64,
    count: u8,
    reply_count: u8,
    /// How far the PC is ahead of the last clock.
    fraction: f64,
    /// `uart_tx` at each clock.
    heard: VecDeque<bool>,
    /// The interrupt pins to pull low at each coming clock.
    pulsing: VecDeque<u8>,
}

impl Bench {
    pub const U_GREETING: u8 = 0xA5;
    pub const V_GREETING: u8 = 0x3C;

    /// A bridge just after power-up, with nothing on its header.
    pub fn powered_up() -> Self {
        let bridge = Bridge::with_patience(PATIENCE_LOG2);
        let mut bridge =
            Lockstep::clocked(bridge, |bridge| &mut bridge.clock).compare_first(COMPARED_STEPS);
        bridge.uart_rx.next = true;
        bridge.header_u_cs.next = true;
        bridge.header_v_cs.next = true;
        bridge.header_reset_n.next = true;
        bridge.interrupts.next = 0xF.into();
        bridge.settle();
        let slave = |greeting| Slave {
            greeting,
            ..Slave::default()
        };
        let mut bench = Self {
            bridge,
            u_port: slave(Self::U_GREETING),
            v_port: slave(Self::V_GREETING),
            bit_stretch: 1.0,
            count: 0,
            reply_count: 0,
            fraction: 0.0,
            heard: VecDeque::new(),
            pulsing: VecDeque::new(),
        };
        bench.run(2);
        bench
    }

    pub fn started() -> Self {
        let mut bench = Self::powered_up();
        bench.start();
        bench
    }

    /// Starts the bridge, whatever it has to say first.
    pub fn start(&mut self) {
        let replies = self.ask(&[(Kind::Start, 0x5A)]);
        assert_eq!(replies.last(), Some(&(Kind::Start, 0x5A)));
    }

    pub fn run(&mut self, clocks: usize) {
        for _ in 0..clocks {
            let pins = &mut *self.bridge;
            let (u, v) = (&mut self.u_port, &mut self.v_port);
            pins.u_sdo.next = u.watch(pins.u_cs.val(), pins.u_sclk.val(), pins.u_sdi.val());
            pins.v_sdo.next = v.watch(pins.v_cs.val(), pins.v_sclk.val(), pins.v_sdi.val());
            let low = self.pulsing.pop_front().unwrap_or(0);
            pins.interrupts.next = u64::from(!low & 0xF).into();
            self.bridge.tick();
            self.heard.push_back(self.bridge.uart_tx.val());
        }
    }

    /// An interrupt pulse on the pins whose bits are set.
    pub fn pulse(&mut self, pins: u8) {
        self.schedule_pulse(0, pins);
        self.run(PULSE_CLOCKS + 1);
    }

    /// The same, `delay` clocks from now.
    pub fn schedule_pulse(&mut self, delay: usize, pins: u8) {
        self.pulsing = [vec![0; delay], vec![pins; PULSE_CLOCKS]].concat().into();
    }

    pub fn encode(&mut self, requests: &[(Kind, u8)]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for &(kind, data) in requests {
            self.count = (self.count + 1) % Word::COUNTS;
            let count = self.count;
            bytes.extend(Word { kind, count, data }.encode());
        }
        bytes
    }

    /// Sends bytes back to back, each with two stop bits.
    pub fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.send_bits(0b11 << 9 | u16::from(byte) << 1, 11);
        }
    }

    pub fn send_bits(&mut self, bits: u16, length: usize) {
        for bit in 0..length {
            self.bridge.uart_rx.next = bits >> bit & 1 == 1;
            self.fraction += CLOCKS_A_BIT * self.bit_stretch;
            self.run(self.fraction as usize);
            self.fraction = self.fraction.fract();
        }
    }

    /// All the words sent since the last call, which must be sound and counted in order.
    pub fn replies(&mut self) -> Vec<(Kind, u8)> {
        self.run(SETTLE_CLOCKS);
        let mut bytes = Vec::new();
        while let Some(start) = self.heard.iter().position(|high| !high) {
            let middle = |bit: usize| start + ((bit as f64 + 0.5) * CLOCKS_A_BIT) as usize;
            assert!(self.heard[middle(9)], "no stop bit");
            let bits = (0..8).map(|bit| u8::from(self.heard[middle(bit + 1)]) << bit);
            bytes.push(bits.sum());
            self.heard.drain(..middle(9));
        }
        let mut replies = Vec::new();
        for bytes in bytes.chunks(Word::BYTES) {
            let word = Word::decode(bytes.try_into().unwrap()).expect("a sound word");
            assert_eq!(word.count, self.reply_count);
            self.reply_count = (word.count + 1) % Word::COUNTS;
            replies.push((word.kind, word.data));
        }
        replies
    }

    pub fn ask(&mut self, requests: &[(Kind, u8)]) -> Vec<(Kind, u8)> {
        let bytes = self.encode(requests);
        self.send(&bytes);
        self.replies()
    }
}
