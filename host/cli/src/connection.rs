//! The link to whichever device was asked for.

use std::io;

use anyhow::Result;
use c6k_driver::{Irq, Link, Pin, Pulse, Transfer};
use c6k_link::{Error, UsbLink};
use c6k_regmap::Personality;
use c6k_sim::VirtualBoard;
use c6k_sim::air::Radio;
use c6k_sim::board::SpiMode;

use crate::failure::tell;
use crate::target::Device;

pub enum Connection {
    Virtual(Box<VirtualBoard<Radio>>),
    Usb(Box<UsbLink>),
}

impl Connection {
    /// `radio` is the one round the chip, if that is a virtual one.
    pub fn open(device: &Device, chip: Personality, radio: Radio) -> Result<Self> {
        let connection = match device {
            Device::Sim => Self::Virtual(Box::new(VirtualBoard::for_chip(chip, radio))),
            Device::Usb(target) => Self::Usb(Box::new(c6k_link::open(target)?)),
        };
        // Where the Cu is not known, it may be a V1 and need no release.
        let contention = connection.flash_contention();
        if let Some(reason) = contention.filter(|it| it.kind() != io::ErrorKind::Unsupported) {
            tell(&format!(
                "FM and layer 3 may not load, because FTDI channel A could not be released: {reason}"
            ));
        }
        Ok(connection)
    }

    /// Why the Cu's FTDI chip may still drive the flash's wires.
    pub fn flash_contention(&self) -> Option<io::Error> {
        match self {
            Self::Virtual(_) => None,
            Self::Usb(link) => link.flash_contention(),
        }
    }

    pub fn set_bus(&mut self, hz: u32, idle_high: bool) -> Result<()> {
        let (virtual_mode, usb_mode) = match idle_high {
            true => (SpiMode::IdleHigh, c6k_link::SpiMode::Two),
            false => (SpiMode::IdleLow, c6k_link::SpiMode::One),
        };
        match self {
            Self::Virtual(board) => board.set_spi(hz, virtual_mode)?,
            Self::Usb(link) => _ = link.set_bus(hz, usb_mode)?,
        }
        Ok(())
    }
}

/// Makes the same call on either link.
macro_rules! forward {
    ($connection:ident.$method:ident($($argument:ident),*)) => {
        match $connection {
            Self::Virtual(board) => board.$method($($argument),*).map_err(|never| match never {}),
            Self::Usb(link) => link.$method($($argument),*),
        }
    };
}

impl Link for Connection {
    type Error = Error;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Error> {
        forward!(self.transfer(transfers))
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Error> {
        forward!(self.wait_irq(pins, timeout_us))
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Error> {
        forward!(self.wait_us(duration_us))
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Error> {
        forward!(self.set_pin(pin, high))
    }

    fn now_us(&self) -> u64 {
        match self {
            Self::Virtual(board) => board.now_us(),
            Self::Usb(link) => link.now_us(),
        }
    }
}
