//! Links from a PC to a C6K board over FTDI. `docs/usb.md` has the wiring and the protocols.
//!
//! ```no_run
//! use c6k_driver::{Irq, Link};
//!
//! let mut link = c6k_link::open(&"cu".parse()?)?;
//! let pulse = link.wait_irq(&[Irq::Slot], 100_000)?;
//! # Ok::<(), c6k_link::Error>(())
//! ```

mod cu;
mod discovery;
mod error;
mod libftdi;
mod mpsse;
mod pulses;
mod target;
mod tty;
mod usb_link;

pub use c6k_wire::{Mode, Pipe};
pub use cu::CuLink;
pub use discovery::{Board, choose, list};
pub use error::Error;
pub use mpsse::{MpsseLink, SpiMode};
pub use target::Target;
pub use usb_link::{UsbLink, open};

/// The shortest latency timer that an FTDI chip has.
const LATENCY_MS: u8 = 1;

/// How long a reply may be overdue before it counts as lost.
const PATIENCE_US: u64 = 100_000;

/// Replaces the transfers' bytes with those read, once all are known to be sound.
fn hand_back(transfers: &mut [c6k_driver::Transfer<'_>], read: &[u8]) {
    let sent = transfers.iter_mut().flat_map(|each| each.bytes.iter_mut());
    sent.zip(read).for_each(|(byte, read)| *byte = *read);
}
