//! Opening a real board.

use crate::{
    CuLink, Error, MpsseLink, SpiMode, Target, discovery, error::Contention, libftdi::LibftdiPipe,
    tty::TtyPipe,
};
use c6k_driver::{Irq, Link, Pin, Pulse, Transfer};
use std::io;

const BRIDGE_SPI_HZ: u32 = 3_125_000;

/// A link to a real board, of whichever kind.
pub struct UsbLink(Route);

enum Route {
    Cu(CuLink<LibftdiPipe>),
    CuSerialPort(CuLink<TtyPipe>),
    /// With the reason why the flash's wires were not released.
    Ft232h(MpsseLink<LibftdiPipe>, Option<Contention>),
}

macro_rules! on_any_route {
    ($route:expr, $link:ident => $call:expr) => {
        match $route {
            Route::Cu($link) => $call,
            Route::CuSerialPort($link) => $call,
            Route::Ft232h($link, _) => $call,
        }
    };
}

/// Opens the board that `target` names and makes sure that C6K answers. The chip is not reset.
pub fn open(target: &Target) -> Result<UsbLink, Error> {
    let through_libftdi = || LibftdiPipe::open(&discovery::choose(target, discovery::list()?)?);
    Ok(UsbLink(match target {
        Target::Cu(Some(port)) if port.contains('/') || port.starts_with("COM") => {
            Route::CuSerialPort(CuLink::new(TtyPipe::open(port.as_ref())?)?)
        }
        Target::Cu(_) => Route::Cu(CuLink::new(through_libftdi()?)?),
        Target::Ftdi(_) => Route::Ft232h(
            MpsseLink::new(through_libftdi()?)?,
            Contention::after(release_only_cu()),
        ),
    }))
}

/// Nothing tells which of several Cus an FT232H is wired to.
fn release_only_cu() -> io::Result<()> {
    let only = discovery::list().and_then(|boards| discovery::choose(&Target::Cu(None), boards));
    let reason = "an FT232H reaches it only if just one Cu is on this PC's USB";
    let board = only.map_err(|_| io::Error::new(io::ErrorKind::Unsupported, reason))?;
    board.release_flash().map_err(io::Error::other)
}

impl UsbLink {
    /// Why the Cu's FTDI channel A may still drive the flash's wires, if they could not be released.
    ///
    /// Its kind is [`io::ErrorKind::Unsupported`] if the link does not know the Cu's USB device.
    pub fn flash_contention(&self) -> Option<io::Error> {
        match &self.0 {
            Route::Cu(link) => link.flash_contention(),
            Route::CuSerialPort(link) => link.flash_contention(),
            Route::Ft232h(_, contention) => contention.as_ref().map(Contention::reason),
        }
    }

    /// Sets the SPI clock and mode as nearly as the link can, and returns the clock in use.
    ///
    /// The Cu's bridge stays at 3.125 MHz in mode 1.
    pub fn set_bus(&mut self, hz: u32, mode: SpiMode) -> Result<u32, Error> {
        match &mut self.0 {
            Route::Ft232h(link, _) => link.set_bus(hz, mode),
            Route::Cu(_) | Route::CuSerialPort(_) => Ok(BRIDGE_SPI_HZ),
        }
    }
}

impl Link for UsbLink {
    type Error = Error;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Error> {
        on_any_route!(&mut self.0, link => link.transfer(transfers))
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Error> {
        on_any_route!(&mut self.0, link => link.wait_irq(pins, timeout_us))
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Error> {
        on_any_route!(&mut self.0, link => link.wait_us(duration_us))
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Error> {
        on_any_route!(&mut self.0, link => link.set_pin(pin, high))
    }

    fn now_us(&self) -> u64 {
        on_any_route!(&self.0, link => link.now_us())
    }
}
