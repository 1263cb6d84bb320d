//! What can go wrong, and what to do about it.

use std::{io, path::PathBuf};

/// Why a link failed. Each prints as one line that says what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text names no link.
    #[error("{0:?} is not a device; use cu, cu:PORT, ftdi or ftdi:INDEX")]
    BadTarget(String),
    /// No Cu is plugged in.
    #[error("no Alchitry Cu found on USB; plug one in, or name its serial port as cu:PORT")]
    NoCu,
    /// No FT232H is plugged in.
    #[error("no FT232H (0403:6014) found on USB; plug one in, or use the Cu's own port with cu")]
    NoFt232h,
    /// Boards are plugged in, but not this one.
    #[error("there is no {wanted:?} on USB; choose from {present}")]
    NoSuchBoard {
        /// The target asked for.
        wanted: String,
        /// The targets of that kind that exist.
        present: String,
    },
    /// More than one board would do.
    #[error("more than one board is plugged in; choose from {0}")]
    SeveralBoards(String),
    /// The USB devices cannot be listed.
    #[error("cannot list the USB devices ({0}); name the Cu's serial port as cu:PORT")]
    Listing(io::Error),
    /// The path is no usable serial port.
    #[error("cannot use {path:?} as a serial port ({cause}); `c6k probe` lists the boards")]
    BadPort {
        /// The path given.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The path is channel A of an FT2232H.
    #[error("{0:?} leads to the board's flash; use its second port, whose name has if01 in it")]
    FlashChannel(PathBuf),
    /// The user may not open the device.
    #[error("no permission to open {0}; install the udev rule in docs/usb.md and plug it in again")]
    Permission(String),
    /// Another program has the device.
    #[error("{0} is in use; close the other program that has it open")]
    InUse(String),
    /// A USB request failed.
    #[error("the USB connection was lost ({0}); check the cable and run the command again")]
    Unplugged(io::Error),
    /// The Cu's bridge does not answer.
    #[error("the board does not answer on its serial port; load C6K with `c6k flash`")]
    Silent,
    /// The FT232H itself does not answer.
    #[error("the FT232H does not answer; unplug it and plug it in again")]
    AdapterSilent,
    /// The FT232H works, but its wires show no C6K.
    #[error(
        "no C6K answers on the FT232H's pins; check power, `c6k flash` and docs/usb.md's wiring"
    )]
    NotWired,
    /// A byte was lost or corrupt. The transfers may be done in part; the link works again.
    #[error(
        "data was lost or damaged on the USB link; try again, and change the cable if it recurs"
    )]
    Damaged,
    /// A master on the header wanted the chip at the same time. The link works again.
    #[error("another SPI master is using the board's header; stop or disconnect it")]
    Clash,
    /// The SPI clock asked for is too slow.
    #[error("an SPI clock of {asked_hz} Hz is too slow for USB; use {least_hz} Hz or more")]
    TooSlow {
        /// The rate asked for.
        asked_hz: u32,
        /// The lowest rate.
        least_hz: u32,
    },
}

/// Why the flash's wires were not released. A link that held the `io::Error` would not be unwind-safe.
#[derive(Debug)]
pub(crate) struct Contention(io::ErrorKind, String);

impl Contention {
    pub fn after(release: io::Result<()>) -> Option<Self> {
        let error = release.err()?;
        Some(Self(error.kind(), error.to_string()))
    }

    pub fn reason(&self) -> io::Error {
        io::Error::new(self.0, self.1.clone())
    }
}
