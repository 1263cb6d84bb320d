//! The MCU's side of the pins: an SPI master and interrupt latches, offered as a [`Link`].

use std::convert::Infallible;

use c6k_driver::{Irq, Link, Pin, Port, Pulse, Transfer};

use super::{Analogue, Edge, Input, VirtualBoard};

/// The fastest SCLK that the chip follows.
pub const MAX_SPI_HZ: u32 = 12_500_000;
/// The least time that chip select stays high, and that a control pin is held.
const REST_NS: u64 = 500;

/// The level at which SCLK idles. Either way, data is taken at the falling edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpiMode {
    /// SPI mode 1.
    IdleLow,
    /// SPI mode 2. The master reads SDO just after the falling edge, as bit-banged ones do.
    IdleHigh,
}

/// An SPI rate that the chip cannot follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an SPI clock of {0} Hz is outside the chip's range of 1 to {MAX_SPI_HZ} Hz")]
pub struct SpiRateError(pub u32);

/// The time of the latest pulse not yet taken on each interrupt pin.
#[derive(Default)]
pub(super) struct IrqLatches([Option<u64>; 4]);

impl IrqLatches {
    /// Of pulses that fall together, the RF ones come first: they announce the slot.
    const ORDER: [Irq; 4] = [Irq::RfRx, Irq::RfTx, Irq::Slot, Irq::Sys];

    pub fn note(&mut self, edge: Edge) {
        for (latch, irq) in self.0.iter_mut().zip(Self::ORDER) {
            if edge.before.irq(irq) && !edge.after.irq(irq) {
                *latch = Some(edge.time_ns);
            }
        }
    }

    fn take(&mut self, pins: &[Irq]) -> Option<Pulse> {
        let (time_ns, oldest) = (0..4)
            .filter(|&n| pins.contains(&Self::ORDER[n]))
            .filter_map(|n| Some((self.0[n]?, n)))
            .min()?;
        self.0[oldest] = None;
        for latch in &mut self.0 {
            latch.take_if(|other_ns| *other_ns < time_ns);
        }
        Some(Pulse {
            irq: Self::ORDER[oldest],
            time_us: time_ns / 1000,
        })
    }
}

impl<A: Analogue> VirtualBoard<A> {
    /// Sets the clock of both SPI ports for later transfers. It starts as 3 MHz, idling low.
    pub fn set_spi(&mut self, rate_hz: u32, mode: SpiMode) -> Result<(), SpiRateError> {
        if !(1..=MAX_SPI_HZ).contains(&rate_hz) {
            return Err(SpiRateError(rate_hz));
        }
        (self.spi_hz, self.spi_mode) = (rate_hz, mode);
        Ok(())
    }

    fn exchange(&mut self, port: Port, bytes: &mut [u8]) {
        let idle_high = self.spi_mode == SpiMode::IdleHigh;
        let (start_ns, rate_hz) = (self.now_ns, u64::from(self.spi_hz));
        let mut half_periods = 0;
        let mut wait_half_period = |board: &mut Self| {
            half_periods += 1;
            board.run_to(start_ns + half_periods * 500_000_000 / rate_hz);
        };

        self.set_input(Input::Clock(port), idle_high);
        wait_half_period(self);
        self.set_input(Input::Select(port), false);
        wait_half_period(self);
        for byte in bytes {
            for _ in 0..8 {
                self.set_input(Input::Clock(port), true);
                self.set_input(Input::Data(port), *byte & 0x80 != 0);
                wait_half_period(self);
                let before_edge = self.pins().sdo(port);
                self.set_input(Input::Clock(port), false);
                let after_edge = self.pins().sdo(port);
                *byte = *byte << 1 | u8::from(if idle_high { after_edge } else { before_edge });
                wait_half_period(self);
            }
        }
        self.set_input(Input::Clock(port), idle_high);
        wait_half_period(self);
        self.set_input(Input::Select(port), true);
        self.run_ns(REST_NS);
    }
}

impl<A: Analogue> Link for VirtualBoard<A> {
    type Error = Infallible;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Infallible> {
        for transfer in transfers {
            self.exchange(transfer.port, transfer.bytes);
        }
        Ok(())
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Infallible> {
        let end_ns = self.now_ns.saturating_add(timeout_us.saturating_mul(1000));
        loop {
            let pulse = self.irqs.take(pins);
            if pulse.is_some() || self.now_ns == end_ns {
                return Ok(pulse);
            }
            self.run_until_edge(end_ns - self.now_ns);
        }
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Infallible> {
        self.run_ns(duration_us.saturating_mul(1000));
        Ok(())
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Infallible> {
        let input = match pin {
            Pin::Reset => Input::Reset,
            Pin::PowerDown => Input::PowerDown,
        };
        self.set_input(input, high);
        self.run_ns(REST_NS);
        Ok(())
    }

    fn now_us(&self) -> u64 {
        self.now_ns / 1000
    }
}
