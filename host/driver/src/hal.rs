//! The link on a radio's own MCU.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, Error as _, OutputPin};
use embedded_hal::spi::{self, Error as _, SpiDevice};

use crate::{Irq, Link, Pin, Port, Pulse, Transfer};

const PINS: [Irq; 4] = [Irq::Slot, Irq::Sys, Irq::RfTx, Irq::RfRx];
const POLL_US: u64 = 20;

/// The MCU's clock and its edge interrupts, for which embedded-hal has no blocking traits.
///
/// The chip's pulses last 0.3 us, too short to poll: an interrupt handler must note their times.
pub trait Edges {
    /// The time of this pin's latest falling edge, unless that has been cleared.
    fn latest_us(&mut self, irq: Irq) -> Option<u64>;

    /// Forgets this pin's latest edge, if it still is the one at `time_us`.
    fn clear(&mut self, irq: Irq, time_us: u64);

    /// Microseconds on a clock that never runs backwards.
    fn now_us(&self) -> u64;
}

/// Why one of the MCU's peripherals failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum HalError {
    /// An SPI transfer.
    #[error("SPI on the {0:?} port: {1}")]
    Spi(Port, spi::ErrorKind),
    /// An output pin.
    #[error("the {0:?} pin: {1}")]
    Pin(Pin, digital::ErrorKind),
}

/// A [`Link`] over embedded-hal. Both SPI devices run in mode 1 or 2, MSB first.
#[derive(Debug)]
pub struct HalLink<Control, Voice, Reset, PowerDown, Delay, Interrupts> {
    /// U_SPI.
    pub control: Control,
    /// V_SPI.
    pub voice: Voice,
    /// RESETn.
    pub reset: Reset,
    /// PWD.
    pub power_down: PowerDown,
    /// A delay.
    pub delay: Delay,
    /// The four interrupt pins.
    pub edges: Interrupts,
}

fn pending(edges: &mut impl Edges, irq: Irq) -> Option<Pulse> {
    edges.latest_us(irq).map(|time_us| Pulse { irq, time_us })
}

fn take_oldest(edges: &mut impl Edges, pins: &[Irq]) -> Option<Pulse> {
    let oldest = pins
        .iter()
        .filter_map(|&irq| pending(edges, irq))
        .min_by_key(|pulse| pulse.time_us)?;
    for irq in PINS {
        if let Some(pulse) = pending(edges, irq)
            && (pulse == oldest || pulse.time_us < oldest.time_us)
        {
            edges.clear(irq, pulse.time_us);
        }
    }
    Some(oldest)
}

impl<Control, Voice, Reset, PowerDown, Delay, Interrupts> Link
    for HalLink<Control, Voice, Reset, PowerDown, Delay, Interrupts>
where
    Control: SpiDevice,
    Voice: SpiDevice,
    Reset: OutputPin,
    PowerDown: OutputPin,
    Delay: DelayNs,
    Interrupts: Edges,
{
    type Error = HalError;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), HalError> {
        transfers
            .iter_mut()
            .try_for_each(|Transfer { port, bytes }| {
                match port {
                    Port::Control => self
                        .control
                        .transfer_in_place(bytes)
                        .map_err(|error| error.kind()),
                    Port::Voice => self
                        .voice
                        .transfer_in_place(bytes)
                        .map_err(|error| error.kind()),
                }
                .map_err(|kind| HalError::Spi(*port, kind))
            })
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, HalError> {
        let deadline = self.now_us().saturating_add(timeout_us);
        loop {
            let left_us = deadline.saturating_sub(self.now_us());
            let pulse = take_oldest(&mut self.edges, pins);
            if pulse.is_some() || left_us == 0 {
                return Ok(pulse);
            }
            self.wait_us(left_us.min(POLL_US))?;
        }
    }

    fn wait_us(&mut self, mut duration_us: u64) -> Result<(), HalError> {
        while duration_us > 0 {
            let step_us = u32::try_from(duration_us).unwrap_or(u32::MAX);
            self.delay.delay_us(step_us);
            duration_us -= u64::from(step_us);
        }
        Ok(())
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), HalError> {
        match pin {
            Pin::Reset => self
                .reset
                .set_state(high.into())
                .map_err(|error| error.kind()),
            Pin::PowerDown => self
                .power_down
                .set_state(high.into())
                .map_err(|error| error.kind()),
        }
        .map_err(|kind| HalError::Pin(pin, kind))
    }

    fn now_us(&self) -> u64 {
        self.edges.now_us()
    }
}
