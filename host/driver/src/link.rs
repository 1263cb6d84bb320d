//! The chip's pins, however they are reached.

/// One of the chip's two SPI ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    /// U_SPI: registers and frame RAM.
    Control,
    /// V_SPI: voice bytes.
    Voice,
}

/// The bytes of one chip-select period. Each is replaced by the byte read while it was sent.
#[derive(Debug)]
pub struct Transfer<'a> {
    /// The port to select.
    pub port: Port,
    /// Command, address and data.
    pub bytes: &'a mut [u8],
}

/// An interrupt pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Irq {
    /// TIME_SLOT_INTER: a slot begins.
    Slot,
    /// SYS_INTER: register 82 says why.
    Sys,
    /// RF_TX_INTER: the next slot sends.
    RfTx,
    /// RF_RX_INTER: a sending slot ends.
    RfRx,
}

/// A pulse on an interrupt pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pulse {
    /// The pin.
    pub irq: Irq,
    /// When it fell, on the clock of [`Link::now_us`].
    pub time_us: u64,
}

/// A control input of the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    /// RESETn: low resets the chip.
    Reset,
    /// PWD: high puts it to sleep.
    PowerDown,
}

/// A connection to the chip's pins: a radio's own buses, USB, or the virtual board.
pub trait Link {
    /// Why the connection failed.
    type Error: core::fmt::Debug;

    /// Makes the transfers in order; over USB, in one round trip.
    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Self::Error>;

    /// Takes the oldest pulse not yet taken on one of `pins`, or waits up to `timeout_us` for one.
    ///
    /// Each pin holds only its latest pulse, and taking one drops the older pulses of the others.
    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Self::Error>;

    /// Lets time pass.
    fn wait_us(&mut self, duration_us: u64) -> Result<(), Self::Error>;

    /// Drives a control input.
    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Self::Error>;

    /// Microseconds since the link was opened.
    fn now_us(&self) -> u64;
}

impl<L: Link + ?Sized> Link for &mut L {
    type Error = L::Error;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Self::Error> {
        L::transfer(self, transfers)
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Self::Error> {
        L::wait_irq(self, pins, timeout_us)
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Self::Error> {
        L::wait_us(self, duration_us)
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Self::Error> {
        L::set_pin(self, pin, high)
    }

    fn now_us(&self) -> u64 {
        L::now_us(self)
    }
}
