//! One channel of an FTDI chip, real or emulated.

use std::io;

/// What a channel does with its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// A UART with eight data bits, no parity, two stop bits and no flow control.
    Uart {
        /// Bits a second.
        baud: u32,
    },
    /// The MPSSE engine, with every pin an input at first.
    Mpsse,
}

/// A byte stream to an FTDI chip, and the clock on which it is timed.
pub trait Pipe {
    /// Drops all buffered bytes, enters `mode` and sets the latency timer.
    fn configure(&mut self, mode: Mode, latency_ms: u8) -> io::Result<()>;

    /// Makes inputs of channel A's pins, which on a Cu are the flash's wires. Nothing is sent on them.
    ///
    /// A pipe that does not reach that channel fails with [`io::ErrorKind::Unsupported`].
    fn release_flash(&mut self) -> io::Result<()> {
        let reason = "it is not known which USB device the Cu is";
        Err(io::Error::new(io::ErrorKind::Unsupported, reason))
    }

    /// Returns once the chip has taken all of `bytes`.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits until `buffer` is full or the latency timer finds nothing more to send.
    ///
    /// A count of zero is normal, and no end of file.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// Lets time pass.
    fn sleep_us(&mut self, duration_us: u64);

    /// Microseconds since some fixed moment.
    fn now_us(&self) -> u64;
}
