//! The embedded-hal link, on mock peripherals.

use std::cell::Cell;
use std::convert::Infallible;

use c6k_driver::{Driver, Edges, Error, HalError, HalLink, Irq, Link, Port, Pulse};
use c6k_regmap::reg;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, OutputPin};
use embedded_hal::spi::{self, ErrorKind, Operation, SpiDevice};

/// Notes what is sent and answers A5, unless it has a fault.
#[derive(Default)]
struct Bus {
    sent: Vec<Vec<u8>>,
    fault: Option<ErrorKind>,
}

impl spi::ErrorType for Bus {
    type Error = ErrorKind;
}

impl SpiDevice for Bus {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
        let [Operation::TransferInPlace(bytes)] = operations else {
            panic!("{operations:?}")
        };
        self.sent.push(bytes.to_vec());
        bytes.fill(0xA5);
        self.fault.map_or(Ok(()), Err)
    }
}

#[derive(Default)]
struct Levels(Vec<bool>);

impl digital::ErrorType for Levels {
    type Error = Infallible;
}

impl OutputPin for Levels {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.push(false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.push(true);
        Ok(())
    }
}

struct Delay<'a>(&'a Cell<u64>);

impl DelayNs for Delay<'_> {
    fn delay_ns(&mut self, ns: u32) {
        self.0.set(self.0.get() + u64::from(ns / 1000));
    }
}

/// Pulses past and future.
struct Timeline<'a>(&'a Cell<u64>, Vec<Pulse>);

impl Edges for Timeline<'_> {
    fn latest_us(&mut self, irq: Irq) -> Option<u64> {
        let past = self
            .1
            .iter()
            .filter(|pulse| pulse.irq == irq && pulse.time_us <= self.0.get());
        past.map(|pulse| pulse.time_us).max()
    }

    fn clear(&mut self, irq: Irq, time_us: u64) {
        self.1
            .retain(|pulse| pulse.irq != irq || pulse.time_us > time_us);
    }

    fn now_us(&self) -> u64 {
        self.0.get()
    }
}

fn link(
    clock: &Cell<u64>,
    pulses: Vec<Pulse>,
) -> HalLink<Bus, Bus, Levels, Levels, Delay<'_>, Timeline<'_>> {
    HalLink {
        control: Bus::default(),
        voice: Bus::default(),
        reset: Levels::default(),
        power_down: Levels::default(),
        delay: Delay(clock),
        edges: Timeline(clock, pulses),
    }
}

#[test]
fn each_transfer_and_level_reaches_its_own_peripheral() {
    let clock = Cell::new(0);
    let mut chip = Driver::new(link(&clock, vec![]));
    chip.reset().unwrap();
    assert_eq!(chip.read(reg::MODE), Ok(0xA5));
    assert_eq!(chip.read_voice(), Ok([0xA5; 27]));
    let link = chip.into_link();
    assert_eq!(link.control.sent, [[0x84, 0x10, 0x00]]);
    assert_eq!(link.voice.sent[0][..2], [0x83, 0x00]);
    assert_eq!(
        (link.reset.0, link.power_down.0),
        (vec![false, true], vec![false])
    );
}

#[test]
fn a_bus_fault_names_its_port() {
    let clock = Cell::new(0);
    let mut chip = Driver::new(link(&clock, vec![]));
    chip.link_mut().voice.fault = Some(ErrorKind::Overrun);
    assert_eq!(
        chip.read_voice(),
        Err(Error::Link(HalError::Spi(Port::Voice, ErrorKind::Overrun)))
    );
}

#[test]
fn taking_a_pulse_drops_the_older_ones_of_other_pins() {
    let clock = Cell::new(300);
    let pulses = [
        (Irq::RfTx, 100),
        (Irq::Slot, 200),
        (Irq::Sys, 250),
        (Irq::Slot, 900),
    ];
    let pulses = pulses.map(|(irq, time_us)| Pulse { irq, time_us });
    let mut link = link(&clock, pulses.to_vec());
    assert_eq!(
        link.wait_irq(&[Irq::Sys, Irq::Slot], 0),
        Ok(Some(pulses[1]))
    );
    assert_eq!(link.wait_irq(&[Irq::RfTx], 50), Ok(None));
    assert_eq!(link.now_us(), 350);
    assert_eq!(link.wait_irq(&[Irq::Sys], 0), Ok(Some(pulses[2])));
    assert_eq!(link.wait_irq(&[Irq::Slot], 1000), Ok(Some(pulses[3])));
}
