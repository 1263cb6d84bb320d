//! A pipe through libftdi.
//!
//! Much of the `ftdi` crate 0.1.3 is avoided on purpose: `set_mpsse_clock` rounds the rate up,
//! `recv` fails on an empty read, `send` drops unread replies, `init` keeps the 16 ms timer,
//! `FlowControl::Disabled` turns XON/XOFF on, and opening by name reads freed memory.

use crate::{Board, Error, Target};
use c6k_wire::{Mode, Pipe};
use ftdi::{BitMode, Bits, Device, Interface, Parity, StopBits};
use std::{
    io::{self, Read, Write},
    thread::sleep,
    time::{Duration, Instant},
};

/// What the board vendor's loader allows the engine for starting.
const MPSSE_START: Duration = Duration::from_millis(100);

/// Channel B of a Cu, or the only channel of an FT232H.
pub struct LibftdiPipe {
    board: Board,
    device: Device,
    opened: Instant,
}

impl LibftdiPipe {
    pub fn open(board: &Board) -> Result<Self, Error> {
        // A Cu's channel A is wired to its flash.
        let interface = match board.target {
            Target::Cu(_) => Interface::B,
            Target::Ftdi(_) => Interface::A,
        };
        Ok(Self {
            board: board.clone(),
            device: open_channel(board, interface)?,
            opened: Instant::now(),
        })
    }

    fn set_up(&mut self, mode: Mode, latency_ms: u8) -> ftdi::Result<()> {
        let device = &mut self.device;
        // This also turns flow control off.
        device.usb_reset()?;
        device.usb_set_event_char(None)?;
        device.usb_set_error_char(None)?;
        device.set_latency_timer(latency_ms)?;
        device.set_bitmode(0, BitMode::Reset)?;
        match mode {
            Mode::Uart { baud } => {
                device.set_baud_rate(baud)?;
                device.configure(Bits::Eight, StopBits::Two, Parity::None)?;
            }
            Mode::Mpsse => {
                device.set_bitmode(0, BitMode::Mpsse)?;
                sleep(MPSSE_START);
            }
        }
        device.usb_purge_buffers()
    }
}

fn open_channel(board: &Board, interface: Interface) -> Result<Device, Error> {
    ftdi::find_by_bus_address(board.bus, board.address)
        .interface(interface)
        .open()
        .map_err(|error| explain(error, board.to_string()))
}

impl Board {
    /// Stops a Cu's FTDI chip from driving the flash's wires, until it is plugged in again or a
    /// programmer has used them. Opening a link does this too.
    pub fn release_flash(&self) -> Result<(), Error> {
        if !self.has_uart_on_flash() {
            return Ok(());
        }
        // Straight to bit-bang mode with no outputs, which outlasts the closing. MPSSE would drive
        // the flash's clock, and a reset of the mode would bring the UART back.
        open_channel(self, Interface::A)?
            .set_bitmode(0, BitMode::Bitbang)
            .map_err(|error| explain(error, self.to_string()))
    }
}

fn explain(error: ftdi::Error, board: String) -> Error {
    match error {
        ftdi::Error::AccessFailed => Error::Permission(board),
        ftdi::Error::ClaimFailed => Error::InUse(board),
        other => Error::Unplugged(io::Error::other(other)),
    }
}

impl Pipe for LibftdiPipe {
    fn configure(&mut self, mode: Mode, latency_ms: u8) -> io::Result<()> {
        self.set_up(mode, latency_ms).map_err(io::Error::other)
    }

    fn release_flash(&mut self) -> io::Result<()> {
        self.board.release_flash().map_err(io::Error::other)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.device.write_all(bytes)
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.device.read(buffer)
    }

    fn sleep_us(&mut self, duration_us: u64) {
        sleep(Duration::from_micros(duration_us));
    }

    fn now_us(&self) -> u64 {
        self.opened.elapsed().as_micros() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_to_open_say_what_to_do() {
        let line = |error| explain(error, "cu:0".into()).to_string();
        assert!(line(ftdi::Error::AccessFailed).contains("udev rule"));
        assert!(line(ftdi::Error::ClaimFailed).contains("close the other program"));
        assert!(line(ftdi::Error::DeviceNotFound).contains("check the cable"));
    }
}
