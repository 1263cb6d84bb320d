//! An FT232H as SPI master on the header's pins.

mod script;

use crate::{Error, LATENCY_MS, PATIENCE_US, pulses::Pulses};
use c6k_driver::{Irq, Link, Pin, Port, Pulse, Transfer};
use c6k_wire::{HELD_AT_REST, Mode, Pipe};
use script::{COMPLAINT, RoundTrip, Script};

// The AD port. AD1 and AD2 carry the data.
const SCLK: u8 = 1 << 0;
const U_CS: u8 = 1 << 3;
const IRQ_HELD_SHIFT: u8 = 4;
// The AC port.
const V_CS: u8 = 1 << 0;
const RESET_N: u8 = 1 << 1;
const POWER_DOWN: u8 = 1 << 2;
const IRQ_TAKE: u8 = 1 << 3;

/// The SPI clock is this divided by a whole number.
const BASE_HZ: u32 = 30_000_000;
/// U_SPI's limit.
const FASTEST_HZ: u32 = 12_500_000;
/// Any slower, and a write could outlast libftdi's timeout.
const SLOWEST_HZ: u32 = 10_000;
const DEFAULT_HZ: u32 = 3_000_000;
/// The pause between looks at the interrupt latches.
const POLL_US: u64 = 250;

/// The SPI modes that the chip accepts. Both sample on the falling edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpiMode {
    /// The clock idles low.
    One,
    /// The clock idles high.
    Two,
}

/// A link through an FT232H's MPSSE engine.
#[derive(Debug)]
pub struct MpsseLink<P> {
    pipe: P,
    opened_us: u64,
    pulses: Pulses,
    spi_hz: u32,
    mode: SpiMode,
    /// The AC port between transfers.
    high_port: u8,
    /// The engine is set up, and owes no reply.
    in_step: bool,
}

impl<P: Pipe> MpsseLink<P> {
    /// Finds the board, releases RESETn and PWD, and forgets earlier interrupts.
    ///
    /// The bus starts at 3 MHz in mode 1.
    pub fn new(pipe: P) -> Result<Self, Error> {
        let mut link = Self {
            opened_us: pipe.now_us(),
            pipe,
            pulses: Pulses::default(),
            spi_hz: DEFAULT_HZ,
            mode: SpiMode::One,
            high_port: V_CS | RESET_N,
            in_step: false,
        };
        link.poll()?;
        link.pulses = Pulses::default();
        Ok(link)
    }

    /// The pipe, for a test that has put an emulator there.
    pub fn pipe_mut(&mut self) -> &mut P {
        &mut self.pipe
    }

    /// Sets the SPI mode and the fastest clock that is not above `hz`, which it returns.
    pub fn set_bus(&mut self, hz: u32, mode: SpiMode) -> Result<u32, Error> {
        if hz < SLOWEST_HZ {
            return Err(Error::TooSlow {
                asked_hz: hz,
                least_hz: SLOWEST_HZ,
            });
        }
        self.spi_hz = hz.min(FASTEST_HZ);
        self.mode = mode;
        self.exchange(self.bus_setup())?;
        Ok(BASE_HZ / self.division())
    }

    fn division(&self) -> u32 {
        BASE_HZ.div_ceil(self.spi_hz)
    }

    /// The AD port between transfers.
    fn low_port(&self) -> u8 {
        match self.mode {
            SpiMode::One => U_CS,
            SpiMode::Two => U_CS | SCLK,
        }
    }

    fn bus_setup(&self) -> Script {
        let mut script = Script::default();
        script.set_clock((self.division() - 1) as u16);
        script.set_high_port(self.high_port);
        script.set_low_port(self.low_port());
        script
    }

    /// MPSSE has no mode 1, so the clock is raised by hand once the port is selected, and lowered
    /// after it is deselected. The chip counts only falling edges and sees no difference.
    fn add_transfer(&self, script: &mut Script, transfer: &Transfer<'_>) {
        match transfer.port {
            Port::Control => {
                script.set_low_port(self.low_port() & !U_CS);
                script.set_low_port(SCLK);
                script.shift(transfer.bytes);
                script.set_low_port(U_CS | SCLK);
            }
            Port::Voice => {
                script.set_high_port(self.high_port & !V_CS);
                script.set_low_port(U_CS | SCLK);
                script.shift(transfer.bytes);
                script.set_high_port(self.high_port);
            }
        }
        script.set_low_port(self.low_port());
    }

    fn poll(&mut self) -> Result<(), Error> {
        self.exchange(Script::default()).map(drop)
    }

    /// Runs `script`, collects the interrupts, and returns what the script read.
    fn exchange(&mut self, mut script: Script) -> Result<Vec<u8>, Error> {
        if !self.in_step {
            self.start()?;
        }
        script.read_low_port();
        script.set_high_port(self.high_port | IRQ_TAKE);
        script.read_low_port();
        script.set_high_port(self.high_port);
        let mut read = self.run(script)?;
        let ports = read.split_off(read.len() - 2);
        if ports[0] >> IRQ_HELD_SHIFT != HELD_AT_REST {
            return Err(Error::NotWired);
        }
        let now_us = self.now_us();
        self.pulses.record(ports[1] >> IRQ_HELD_SHIFT, now_us);
        Ok(read)
    }

    fn start(&mut self) -> Result<(), Error> {
        self.pipe
            .configure(Mode::Mpsse, LATENCY_MS)
            .map_err(Error::Unplugged)?;
        self.run(self.bus_setup()).map(drop)
    }

    fn run(&mut self, script: Script) -> Result<Vec<u8>, Error> {
        self.in_step = false;
        let mut read = Vec::new();
        for round_trip in script.finish() {
            let reply = self.round_trip(&round_trip)?;
            read.extend(reply.strip_suffix(&COMPLAINT).ok_or(Error::Damaged)?);
        }
        self.in_step = true;
        Ok(read)
    }

    fn round_trip(&mut self, round_trip: &RoundTrip) -> Result<Vec<u8>, Error> {
        self.pipe
            .write(&round_trip.commands)
            .map_err(Error::Unplugged)?;
        let mut reply = vec![0; round_trip.reply_length];
        let byte_us = u64::from(8 * self.division()).div_ceil(u64::from(BASE_HZ) / 1_000_000);
        let deadline_us = self.now_us() + reply.len() as u64 * byte_us + PATIENCE_US;
        let mut filled = 0;
        while filled < reply.len() {
            let last_try = self.now_us() >= deadline_us;
            let count = self.pipe.read(&mut reply[filled..]);
            match count.map_err(Error::Unplugged)? {
                0 if last_try && filled == 0 => return Err(Error::AdapterSilent),
                0 if last_try => return Err(Error::Damaged),
                count => filled += count,
            }
        }
        Ok(reply)
    }
}

impl<P: Pipe> Link for MpsseLink<P> {
    type Error = Error;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Error> {
        let mut script = Script::default();
        for transfer in transfers.iter() {
            self.add_transfer(&mut script, transfer);
        }
        let read = self.exchange(script)?;
        crate::hand_back(transfers, &read);
        Ok(())
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Error> {
        let deadline_us = self.now_us().saturating_add(timeout_us);
        loop {
            self.poll()?;
            let pulse = self.pulses.take(pins);
            let left_us = deadline_us.saturating_sub(self.now_us());
            if pulse.is_some() || left_us == 0 {
                return Ok(pulse);
            }
            self.pipe.sleep_us(left_us.min(POLL_US));
        }
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Error> {
        if duration_us <= POLL_US {
            self.pipe.sleep_us(duration_us);
            return Ok(());
        }
        // Polling keeps the order and times of the pulses that come meanwhile.
        self.wait_irq(&[], duration_us).map(drop)
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Error> {
        let bit = match pin {
            Pin::Reset => RESET_N,
            Pin::PowerDown => POWER_DOWN,
        };
        self.high_port = self.high_port & !bit | if high { bit } else { 0 };
        let mut script = Script::default();
        script.set_high_port(self.high_port);
        self.exchange(script).map(drop)
    }

    fn now_us(&self) -> u64 {
        self.pipe.now_us() - self.opened_us
    }
}
