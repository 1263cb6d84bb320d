//! The Cu's own USB port, through the UART bridge in the gateware.

use crate::{Error, LATENCY_MS, PATIENCE_US, error::Contention, pulses::Pulses};
use c6k_driver::{Irq, Link, Pin, Port, Pulse, Transfer};
use c6k_wire::{BAUD, Kind, Mode, Pipe, Word, control, status};
use std::{collections::VecDeque, io};

/// Requests in one round trip. The UART has no flow control, so their replies must fit the
/// FT2232H's 4 KiB buffer.
const WINDOW: usize = 1300;
/// Enough to outlast the 230 ms that the FPGA may take to load.
const START_ATTEMPTS: usize = 3;
/// For this long after a reply, no interrupt can be waiting that is much older than it seems.
const FRESH_US: u64 = 2_000;
/// How often a waiting host makes sure that the bridge is still there.
const KEEP_ALIVE_US: u64 = 100_000;

/// The kind and data of a word not yet given its count.
type Request = (Kind, u8);

/// A link through the UART bridge.
#[derive(Debug)]
pub struct CuLink<P> {
    pipe: P,
    contention: Option<Contention>,
    opened_us: u64,
    inbox: VecDeque<u8>,
    pulses: Pulses,
    /// RESETn and PWD, as control bits.
    pins: u8,
    /// Both ends agree on the counts.
    in_step: bool,
    request_count: u8,
    reply_count: u8,
    /// Tells the latest start's reply from those of earlier ones.
    token: u8,
    /// The bridge sends one event after a request, and has not sent it yet.
    event_allowed: bool,
    last_reply_us: u64,
}

impl<P: Pipe> CuLink<P> {
    /// Finds the bridge, releases the flash's wires, RESETn and PWD, and forgets earlier interrupts.
    pub fn new(mut pipe: P) -> Result<Self, Error> {
        pipe.configure(Mode::Uart { baud: BAUD }, LATENCY_MS)
            .map_err(Error::Unplugged)?;
        let mut link = Self {
            // DMR works without the flash, so a failure must not cost the link.
            contention: Contention::after(pipe.release_flash()),
            opened_us: pipe.now_us(),
            pipe,
            inbox: VecDeque::new(),
            pulses: Pulses::default(),
            pins: 0,
            in_step: false,
            request_count: 0,
            reply_count: 0,
            token: 0,
            event_allowed: false,
            last_reply_us: 0,
        };
        link.poll()?;
        link.pulses = Pulses::default();
        Ok(link)
    }

    /// Why the FTDI's channel A may still drive the flash's wires, if they could not be released.
    pub fn flash_contention(&self) -> Option<io::Error> {
        self.contention.as_ref().map(Contention::reason)
    }

    /// The pipe, for a test that has put an emulator there.
    pub fn pipe_mut(&mut self) -> &mut P {
        &mut self.pipe
    }

    /// Sets the pins, collects the interrupts and allows the next event.
    fn poll(&mut self) -> Result<(), Error> {
        self.exchange(&[(Kind::Control, self.pins)]).map(drop)
    }

    /// Returns the bytes read by the shifts among `requests`.
    fn exchange(&mut self, requests: &[Request]) -> Result<Vec<u8>, Error> {
        if !self.in_step {
            self.start()?;
        }
        let mut read = Vec::new();
        for window in requests.chunks(WINDOW) {
            self.round_trip(window, &mut read)
                .map_err(|error| self.recover(error))?;
        }
        Ok(read)
    }

    fn round_trip(&mut self, requests: &[Request], read: &mut Vec<u8>) -> Result<(), Error> {
        self.send(requests)?;
        let mut awaited = requests;
        while let [(kind, _), rest @ ..] = awaited {
            let deadline_us = self.now_us() + PATIENCE_US;
            let word = self.receive(awaited.len(), deadline_us)?;
            match word.ok_or(Error::Damaged)? {
                word if word.kind == Kind::Event => continue,
                word if word.kind != *kind => return Err(Error::Damaged),
                word if word.kind == Kind::Shift => read.push(word.data),
                _ => {}
            }
            awaited = rest;
        }
        self.last_reply_us = self.now_us();
        Ok(())
    }

    /// Frees the chip at once after a failure, and learns whether the board is still there.
    ///
    /// Nothing is sent again, because a write may have had its effect already.
    fn recover(&mut self, error: Error) -> Error {
        self.in_step = false;
        match error {
            Error::Unplugged(_) => error,
            _ => self.start().err().unwrap_or(error),
        }
    }

    fn start(&mut self) -> Result<(), Error> {
        for _ in 0..START_ATTEMPTS {
            self.token = self.token.wrapping_add(1);
            self.send(&[(Kind::Start, self.token)])?;
            if let Some(echo) = self.skip_to_echo()? {
                self.reply_count = (echo.count + 1) % Word::COUNTS;
                self.event_allowed = true;
                self.in_step = true;
                return Ok(());
            }
        }
        Err(Error::Silent)
    }

    /// Drops all that comes before the start's reply, except news of interrupts.
    fn skip_to_echo(&mut self) -> Result<Option<Word>, Error> {
        let deadline_us = self.now_us() + PATIENCE_US;
        loop {
            let last_try = self.now_us() >= deadline_us;
            self.fill(1)?;
            while self.inbox.len() >= Word::BYTES {
                let Some(word) = self.peek() else {
                    self.inbox.pop_front();
                    continue;
                };
                self.inbox.drain(..Word::BYTES);
                match word.kind {
                    Kind::Start if word.data == self.token => return Ok(Some(word)),
                    Kind::Event | Kind::Control => self.record(word.data),
                    _ => {}
                }
            }
            if last_try {
                return Ok(None);
            }
        }
    }

    fn send(&mut self, requests: &[Request]) -> Result<(), Error> {
        let mut bytes = Vec::with_capacity(requests.len() * Word::BYTES);
        for &(kind, data) in requests {
            let count = self.request_count;
            bytes.extend(Word { kind, count, data }.encode());
            self.request_count = (count + 1) % Word::COUNTS;
        }
        self.pipe.write(&bytes).map_err(Error::Unplugged)
    }

    /// The next of `expected` words, unless a read begun after the deadline finds nothing.
    fn receive(&mut self, expected: usize, deadline_us: u64) -> Result<Option<Word>, Error> {
        while self.inbox.len() < Word::BYTES {
            let last_try = self.now_us() >= deadline_us;
            if self.fill(expected)? == 0 && last_try {
                return Ok(None);
            }
        }
        let word = self.peek().ok_or(Error::Damaged)?;
        self.inbox.drain(..Word::BYTES);
        if matches!(word.kind, Kind::Event | Kind::Control) {
            self.record(word.data);
            if word.data & status::CLASH != 0 {
                return Err(Error::Clash);
            }
            if word.data & status::HALTED != 0 {
                return Err(Error::Damaged);
            }
        }
        if word.count != self.reply_count {
            return Err(Error::Damaged);
        }
        self.reply_count = (word.count + 1) % Word::COUNTS;
        self.event_allowed = word.kind != Kind::Event;
        Ok(Some(word))
    }

    /// Reads once. Asking for more than is due would cost another period of the latency timer.
    fn fill(&mut self, words: usize) -> Result<usize, Error> {
        let mut bytes = vec![0; (words * Word::BYTES).saturating_sub(self.inbox.len())];
        let count = self.pipe.read(&mut bytes).map_err(Error::Unplugged)?;
        self.inbox.extend(&bytes[..count]);
        Ok(count)
    }

    fn peek(&self) -> Option<Word> {
        Word::decode(std::array::from_fn(|index| self.inbox[index]))
    }

    fn record(&mut self, status: u8) {
        let now_us = self.now_us();
        self.pulses.record(status & status::INTERRUPTS, now_us);
    }

    fn await_event(&mut self, deadline_us: u64) -> Result<(), Error> {
        match self.receive(1, deadline_us) {
            Ok(Some(word)) if word.kind != Kind::Event => Err(self.recover(Error::Damaged)),
            Ok(_) => Ok(()),
            Err(error) => Err(self.recover(error)),
        }
    }
}

impl<P: Pipe> Link for CuLink<P> {
    type Error = Error;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Error> {
        let mut requests = Vec::new();
        for transfer in transfers.iter() {
            let select = match transfer.port {
                Port::Control => control::SELECT_U,
                Port::Voice => control::SELECT_V,
            };
            requests.push((Kind::Control, self.pins | select));
            requests.extend(transfer.bytes.iter().map(|&byte| (Kind::Shift, byte)));
            requests.push((Kind::Control, self.pins));
        }
        let read = self.exchange(&requests)?;
        crate::hand_back(transfers, &read);
        Ok(())
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Error> {
        let deadline_us = self.now_us().saturating_add(timeout_us);
        if !self.in_step || self.now_us() > self.last_reply_us + FRESH_US {
            self.poll()?;
        }
        loop {
            let pulse = self.pulses.take(pins);
            if pulse.is_some() || self.now_us() >= deadline_us {
                return Ok(pulse);
            }
            let keep_alive_us = self.last_reply_us + KEEP_ALIVE_US;
            if self.event_allowed && self.now_us() < keep_alive_us {
                self.await_event(deadline_us.min(keep_alive_us))?;
            } else {
                self.poll()?;
            }
        }
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Error> {
        if duration_us <= FRESH_US {
            self.pipe.sleep_us(duration_us);
            return Ok(());
        }
        // Listening keeps the order and times of the pulses that come meanwhile.
        self.wait_irq(&[], duration_us).map(drop)
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Error> {
        let (bit, asserted) = match pin {
            Pin::Reset => (control::RESET, !high),
            Pin::PowerDown => (control::POWER_DOWN, high),
        };
        self.pins = self.pins & !bit | if asserted { bit } else { 0 };
        self.poll()
    }

    fn now_us(&self) -> u64 {
        self.pipe.now_us() - self.opened_us
    }
}
