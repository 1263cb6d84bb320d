//! The chip's digital pins, packed into words as `shim.cpp` packs them.

use c6k_driver::{Irq, Port};

/// An input pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// RESETn: low resets the chip.
    Reset,
    /// PWD: high puts it to sleep.
    PowerDown,
    /// The GPS pulse.
    Pps,
    /// A port's chip select: low selects it.
    Select(Port),
    /// A port's SCLK.
    Clock(Port),
    /// A port's SDI.
    Data(Port),
}

impl Input {
    pub(super) const fn mask(self) -> u32 {
        1 << match self {
            Self::Reset => 0,
            Self::PowerDown => 1,
            Self::Pps => 2,
            Self::Select(Port::Control) => 3,
            Self::Clock(Port::Control) => 4,
            Self::Data(Port::Control) => 5,
            Self::Select(Port::Voice) => 6,
            Self::Clock(Port::Voice) => 7,
            Self::Data(Port::Voice) => 8,
        }
    }
}

/// The levels of the output pins at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pins(pub(super) u32);

impl Pins {
    pub(super) const TICK: u32 = 1 << 15;
    /// Interrupts, RF pins and LEDs.
    pub(super) const TIMED: u32 = Self::TICK - 1;

    /// An interrupt pin, which idles high.
    pub fn irq(self, irq: Irq) -> bool {
        self.bit(match irq {
            Irq::Slot => 0,
            Irq::Sys => 1,
            Irq::RfTx => 2,
            Irq::RfRx => 3,
        })
    }

    /// RF_TX_EN.
    pub fn rf_tx_en(self) -> bool {
        self.bit(4)
    }

    /// RF_RX_EN.
    pub fn rf_rx_en(self) -> bool {
        self.bit(5)
    }

    /// The five timed RF control pins.
    pub fn rf_control(self) -> u8 {
        (self.0 >> 6 & 0x1F) as u8
    }

    /// The LEDs: bit 0 slot, 1 sync, 2 transmit, 3 error.
    pub fn leds(self) -> u8 {
        (self.0 >> 11 & 0xF) as u8
    }

    /// A port's SDO.
    pub fn sdo(self, port: Port) -> bool {
        self.bit(match port {
            Port::Control => 16,
            Port::Voice => 17,
        })
    }

    fn bit(self, position: u32) -> bool {
        self.0 >> position & 1 == 1
    }
}

/// A change on an interrupt pin, an RF pin or an LED.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// When it came.
    pub time_ns: u64,
    /// The pins until then.
    pub before: Pins,
    /// The pins from then on.
    pub after: Pins,
}
