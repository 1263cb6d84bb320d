//! The board as an FTDI chip sees it: the bridge gateware in front of the chip.

use std::collections::VecDeque;

use c6k_driver::{Irq, Port};

use super::bridge::{self, Bridge};
use crate::board::{Analogue, CLOCK_NS, Input, VirtualBoard};

/// The inputs with nothing attached.
pub const AT_REST: u32 = bridge::U_CS | bridge::V_CS | bridge::RESET_N | bridge::UART;

/// Unless a port is selected, the bridge is at rest this long after the last change on its pins,
/// and its clocks can be skipped.
const AWAKE_CLOCKS: u32 = 200;

/// The bridge's outputs to the chip, each port's data before its clock.
const TO_CHIP: [(u32, Input); 8] = [
    (bridge::RESET_N, Input::Reset),
    (bridge::POWER_DOWN, Input::PowerDown),
    (bridge::U_CS, Input::Select(Port::Control)),
    (bridge::U_SDI, Input::Data(Port::Control)),
    (bridge::U_SCLK, Input::Clock(Port::Control)),
    (bridge::V_CS, Input::Select(Port::Voice)),
    (bridge::V_SDI, Input::Data(Port::Voice)),
    (bridge::V_SCLK, Input::Clock(Port::Voice)),
];

pub struct Fpga<A> {
    pub board: VirtualBoard<A>,
    /// The times and new levels of the UART to the PC.
    pub uart_edges: VecDeque<(u64, bool)>,
    bridge: Bridge,
    inputs: u32,
    outputs: u32,
    awake: u32,
}

impl<A: Analogue> Fpga<A> {
    pub fn new(board: VirtualBoard<A>) -> Self {
        Self {
            board,
            uart_edges: VecDeque::new(),
            bridge: Bridge::new(),
            inputs: AT_REST,
            outputs: AT_REST,
            awake: AWAKE_CLOCKS,
        }
    }

    pub fn now_ns(&self) -> u64 {
        self.board.now_ns()
    }

    /// Drives the header and the UART. No time passes.
    pub fn drive(&mut self, inputs: u32) {
        if inputs != self.inputs {
            self.inputs = inputs;
            self.awake = AWAKE_CLOCKS;
            let outputs = self.bridge.settle(self.all_inputs());
            self.pass_on(outputs);
        }
    }

    /// The two SDO pins joined, with a pull-up. Each floats unless the header selects its port.
    pub fn sdo(&self) -> bool {
        let pins = self.board.pins();
        (self.inputs & bridge::U_CS != 0 || pins.sdo(Port::Control))
            && (self.inputs & bridge::V_CS != 0 || pins.sdo(Port::Voice))
    }

    pub fn irq_held(&self) -> u8 {
        (self.outputs >> bridge::INTERRUPTS_SHIFT & 0xF) as u8
    }

    pub fn run_to(&mut self, end_ns: u64) {
        while self.now_ns() < end_ns {
            let left_ns = end_ns - self.now_ns();
            let to_clock_ns = CLOCK_NS - self.now_ns() % CLOCK_NS;
            let selected = !self.outputs & (bridge::U_CS | bridge::V_CS) != 0;
            if self.awake == 0 && !selected {
                if self.board.run_until_edge(left_ns).is_some() {
                    self.awake = AWAKE_CLOCKS;
                }
            } else if left_ns < to_clock_ns {
                self.board.run_ns(left_ns);
            } else {
                self.clock(to_clock_ns);
            }
        }
    }

    fn clock(&mut self, to_clock_ns: u64) {
        let outputs = self.bridge.clock(self.all_inputs());
        self.awake = self.awake.saturating_sub(1);
        if self.board.run_until_edge(to_clock_ns).is_some() {
            self.awake = AWAKE_CLOCKS;
        }
        self.pass_on(outputs);
    }

    fn all_inputs(&self) -> u32 {
        let pins = self.board.pins();
        let interrupts = [Irq::RfRx, Irq::RfTx, Irq::Sys, Irq::Slot]
            .iter()
            .fold(0, |higher, &irq| higher << 1 | u32::from(pins.irq(irq)));
        self.inputs
            | interrupts << bridge::INTERRUPTS_SHIFT
            | (u32::from(pins.sdo(Port::Control)) * bridge::U_SDO)
            | (u32::from(pins.sdo(Port::Voice)) * bridge::V_SDO)
    }

    fn pass_on(&mut self, outputs: u32) {
        let changed = outputs ^ std::mem::replace(&mut self.outputs, outputs);
        if changed == 0 {
            return;
        }
        self.awake = AWAKE_CLOCKS;
        for (mask, pin) in TO_CHIP {
            self.board.set_input(pin, outputs & mask != 0);
        }
        if changed & bridge::UART != 0 {
            let edge = (self.now_ns(), outputs & bridge::UART != 0);
            self.uart_edges.push_back(edge);
        }
    }
}
