//! A pipe through the system's serial driver.
//!
//! libftdi detaches that driver, so a path opened through libftdi would be gone by the next run.

use crate::{Board, Error, discovery::Sysfs};
use c6k_wire::{Mode, Pipe};
use serial2::{KeepSettings, SerialPort, StopBits};
use std::{
    io::{self, ErrorKind},
    path::Path,
    thread::sleep,
    time::{Duration, Instant},
};

/// A serial port named by its path.
pub struct TtyPipe {
    port: SerialPort,
    /// The Cu that it belongs to, if the system tells.
    board: Option<Board>,
    opened: Instant,
}

impl TtyPipe {
    pub fn open(path: &Path) -> Result<Self, Error> {
        if Sysfs::default().is_flash_channel(path) {
            return Err(Error::FlashChannel(path.to_owned()));
        }
        // Reading the settings refuses an ordinary file before anything is written to it.
        let port = SerialPort::open(path, KeepSettings)
            .and_then(|port| port.get_configuration().and(Ok(port)))
            .map_err(|cause| match cause.kind() {
                ErrorKind::PermissionDenied => Error::Permission(format!("{path:?}")),
                ErrorKind::ResourceBusy => Error::InUse(format!("{path:?}")),
                _ => Error::BadPort {
                    path: path.to_owned(),
                    cause,
                },
            })?;
        Ok(Self {
            port,
            board: Sysfs::default().board_with_port(path),
            opened: Instant::now(),
        })
    }
}

impl Pipe for TtyPipe {
    /// Only root may set a serial port's latency timer; the udev rule does it.
    fn configure(&mut self, mode: Mode, latency_ms: u8) -> io::Result<()> {
        let Mode::Uart { baud } = mode else {
            return Err(ErrorKind::Unsupported.into());
        };
        let mut settings = self.port.get_configuration()?;
        settings.set_raw();
        settings.set_baud_rate(baud)?;
        settings.set_stop_bits(StopBits::Two);
        self.port.set_configuration(&settings)?;
        self.port
            .set_read_timeout(Duration::from_millis(latency_ms.into()))?;
        self.port.discard_buffers()
    }

    fn release_flash(&mut self) -> io::Result<()> {
        let board = self.board.as_ref().ok_or_else(|| {
            io::Error::new(ErrorKind::Unsupported, "the port is not known as a Cu's")
        })?;
        board.release_flash().map_err(io::Error::other)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.write_all(bytes)
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.port.read(buffer) {
            Ok(0) => Err(io::Error::other("the port hung up")),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(0)
            }
            other => other,
        }
    }

    fn sleep_us(&mut self, duration_us: u64) {
        sleep(Duration::from_micros(duration_us));
    }

    fn now_us(&self) -> u64 {
        self.opened.elapsed().as_micros() as u64
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::CuLink;

    fn pseudo_terminal() -> (SerialPort, TtyPipe) {
        let (far_end, port) = SerialPort::pair().unwrap();
        let (board, opened) = (None, Instant::now());
        (
            far_end,
            TtyPipe {
                port,
                board,
                opened,
            },
        )
    }

    #[test]
    fn every_byte_passes_both_ways_unchanged() {
        let (far_end, mut pipe) = pseudo_terminal();
        let baud = c6k_wire::BAUD;
        pipe.configure(Mode::Uart { baud }, 1).unwrap();
        let bytes: Vec<u8> = (0..=255).collect();
        let mut heard = [0; 256];
        assert_eq!(pipe.read(&mut heard).unwrap(), 0);
        pipe.write(&bytes).unwrap();
        far_end.read_exact(&mut heard).unwrap();
        far_end.write_all(&heard).unwrap();
        let mut echoed: Vec<u8> = Vec::new();
        while echoed.len() < bytes.len() {
            let count = pipe.read(&mut heard).unwrap();
            echoed.extend(&heard[..count]);
        }
        assert_eq!(echoed, bytes);
    }

    #[test]
    fn a_port_with_no_bridge_is_silent() {
        let (_far_end, pipe) = pseudo_terminal();
        assert!(matches!(CuLink::new(pipe), Err(Error::Silent)));
    }

    #[test]
    fn a_port_that_goes_away_is_unplugged() {
        let (_, pipe) = pseudo_terminal();
        assert!(matches!(CuLink::new(pipe), Err(Error::Unplugged(_))));
    }

    #[test]
    fn a_file_is_refused_and_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let (file, missing) = (folder.path().join("notes"), folder.path().join("gone"));
        std::fs::write(&file, "keep").unwrap();
        for path in [&file, &missing] {
            let target = format!("cu:{}", path.display()).parse().unwrap();
            assert!(matches!(crate::open(&target), Err(Error::BadPort { .. })));
        }
        assert_eq!(std::fs::read(file).unwrap(), b"keep");
        assert!(!missing.exists());
    }
}
