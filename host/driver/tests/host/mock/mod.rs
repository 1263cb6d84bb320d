//! A link to plain memory, which notes every write in the notation of `c6k run`.

use std::collections::{HashMap, VecDeque};
use std::convert::Infallible;

use c6k_driver::{Irq, Link, Pin, Port, Pulse, Transfer};

/// The page number under which the voice port's bytes are kept.
pub const VOICE: u8 = 8;

#[derive(Default)]
pub struct MockLink {
    memory: HashMap<(u8, u16), u8>,
    /// Writes, pin changes and the pulses taken, in order.
    pub log: Vec<String>,
    pub pulses: VecDeque<Pulse>,
    pub batches: usize,
    /// How long each batch takes.
    pub latency_us: u64,
    /// Writes are lost.
    pub unplugged: bool,
    pub now_us: u64,
}

impl MockLink {
    pub fn load(&mut self, page: u8, address: u16, bytes: &[u8]) {
        self.memory
            .extend((address..).zip(bytes).map(|(at, &byte)| ((page, at), byte)));
    }

    fn serve(&mut self, port: Port, bytes: &mut [u8]) {
        let (command, long) = (bytes[0], bytes[0] & 0x40 != 0);
        let address = u16::from_le_bytes([bytes[1], if long { bytes[2] } else { 0 }]);
        let data = &mut bytes[2 + usize::from(long)..];
        let page = if port == Port::Voice {
            VOICE
        } else {
            command & 7
        };
        if command & 0x80 != 0 {
            for (at, byte) in (address..).zip(data) {
                *byte = self.memory.get(&(page, at)).copied().unwrap_or(0);
            }
            return;
        }
        let text: String = data.iter().map(|byte| format!(" {byte:02X}")).collect();
        self.log.push(match port {
            Port::Control => format!("w {page} {address:02X}{text}"),
            Port::Voice => format!("vw{text}"),
        });
        if !self.unplugged {
            self.load(page, address, data);
        }
    }
}

impl Link for MockLink {
    type Error = Infallible;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Infallible> {
        self.batches += 1;
        self.now_us += self.latency_us;
        transfers
            .iter_mut()
            .for_each(|transfer| self.serve(transfer.port, transfer.bytes));
        Ok(())
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Infallible> {
        let deadline = self.now_us + timeout_us;
        let due = |pulse: &Pulse| pins.contains(&pulse.irq) && pulse.time_us <= deadline;
        let pulse = self
            .pulses
            .iter()
            .position(due)
            .and_then(|at| self.pulses.drain(..=at).next_back());
        self.now_us = pulse.map_or(deadline, |pulse| pulse.time_us.max(self.now_us));
        self.log
            .extend(pulse.map(|pulse| format!("{:?}", pulse.irq)));
        Ok(pulse)
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Infallible> {
        self.now_us += duration_us;
        Ok(())
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Infallible> {
        self.log.push(format!("{pin:?} {}", u8::from(high)));
        Ok(())
    }

    fn now_us(&self) -> u64 {
        self.now_us
    }
}
