//! Turns a vector by an angle, or finds its angle.

use crate::sequencer::ports::{self, PortAccess, address_of};
use rust_hdl::prelude::*;
use std::f64::consts::TAU;

/// Either job takes 15 clocks, and leaves the vector 0.41169 times as long.
#[derive(LogicBlock)]
pub struct Cordic {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The sequencer's access.
    pub access: Signal<In, PortAccess>,
    /// The answer to it.
    pub read_data: Signal<Out, Bits<16>>,
    /// Level: the result is not ready.
    pub busy: Signal<Out, Bit>,
    /// The four ports differ in their low two bits: x, y, rotate, angle.
    first_port: Constant<Bits<5>>,
    angles: ROM<Bits<16>, 4>,
    /// Two bits above the port's word for growth, and two below it against rounding.
    x: DFF<Bits<20>>,
    y: DFF<Bits<20>>,
    angle: DFF<Bits<16>>,
    /// Step 15, a quarter turn, comes first; step n after it turns by atan(2^-n).
    step: DFF<Bits<4>>,
    running: DFF<Bit>,
    measuring: DFF<Bit>,
    selected: Signal<Local, Bit>,
    word: Signal<Local, Bits<20>>,
    anticlockwise: Signal<Local, Bit>,
    x_part: Signal<Local, Bits<20>>,
    y_part: Signal<Local, Bits<20>>,
    x_kept: Signal<Local, Bits<20>>,
    y_kept: Signal<Local, Bits<20>>,
    turn: Signal<Local, Bits<16>>,
    carry: Signal<Local, Bits<1>>,
    sign_fill: Signal<Local, Bits<20>>,
}

impl Default for Cordic {
    fn default() -> Self {
        let angle = |step: i32| match step {
            15 => 0x4000,
            _ => (0.5f64.powi(step).atan() / TAU * 65536.0).round() as u16,
        };
        Self {
            clock: Signal::default(),
            access: Signal::default(),
            read_data: Signal::default(),
            busy: Signal::default(),
            first_port: address_of(ports::CORDIC_X),
            angles: (0..16).map(|step| angle(step).to_bits()).into(),
            x: DFF::default(),
            y: DFF::default(),
            angle: DFF::default(),
            step: DFF::default(),
            running: DFF::default(),
            measuring: DFF::default(),
            selected: Signal::default(),
            word: Signal::default(),
            anticlockwise: Signal::default(),
            x_part: Signal::default(),
            y_part: Signal::default(),
            x_kept: Signal::default(),
            y_kept: Signal::default(),
            turn: Signal::default(),
            carry: Signal::default(),
            sign_fill: Signal::default(),
        }
    }
}

impl Logic for Cordic {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, x, y, angle, step, running, measuring);
        self.angles.address.next = self.step.q.val();

        self.anticlockwise.next = !self.angle.q.val().get_bit(15);
        if self.measuring.q.val() {
            self.anticlockwise.next = self.y.q.val().get_bit(19);
        }
        self.x_kept.next = self.x.q.val();
        self.y_kept.next = self.y.q.val();
        self.sign_fill.next = 0xFFFFF.into();
        self.sign_fill.next = !(self.sign_fill.val() >> self.step.q.val());
        self.x_part.next = self.x.q.val() >> self.step.q.val();
        self.y_part.next = self.y.q.val() >> self.step.q.val();
        if self.x.q.val().get_bit(19) {
            self.x_part.next = self.x_part.val() | self.sign_fill.val();
        }
        if self.y.q.val().get_bit(19) {
            self.y_part.next = self.y_part.val() | self.sign_fill.val();
        }
        if self.step.q.val().all() {
            self.x_kept.next = 0.into();
            self.y_kept.next = 0.into();
            self.x_part.next = self.x.q.val();
            self.y_part.next = self.y.q.val();
        }
        self.turn.next = self.angles.data.val();
        self.carry.next = self.anticlockwise.val().into();
        if self.anticlockwise.val() {
            self.y_part.next = !self.y_part.val();
            self.turn.next = !self.turn.val();
        } else {
            self.x_part.next = !self.x_part.val();
        }
        if self.running.q.val() {
            self.x.d.next = self.x_kept.val() + self.y_part.val();
            self.y.d.next = self.y_kept.val() + self.x_part.val();
            self.angle.d.next =
                self.angle.q.val() + self.turn.val() + bit_cast::<16, 1>(self.carry.val());
            self.step.d.next = self.step.q.val() + 1;
            self.running.d.next = self.step.q.val() != 13;
        }

        self.selected.next = (self.access.val().address & 0b11100) == self.first_port.val();
        self.word.next = bit_cast::<20, 16>(self.access.val().data) << 2;
        if (self.access.val().data & 0x8000).any() {
            self.word.next = self.word.val() | 0xC0000;
        }
        self.busy.next = self.running.q.val();
        if self.selected.val() & self.access.val().write {
            if (self.access.val().address & 2).any() {
                self.busy.next = true;
                self.running.d.next = true;
                self.measuring.d.next = (self.access.val().address & 1).any();
                self.angle.d.next = self.access.val().data;
                self.step.d.next = 15.into();
            } else if (self.access.val().address & 1).any() {
                self.y.d.next = self.word.val();
            } else {
                self.x.d.next = self.word.val();
            }
        }

        self.read_data.next = 0.into();
        if self.selected.val() {
            if (self.access.val().address & 2).any() {
                self.read_data.next = self.angle.q.val();
            } else if (self.access.val().address & 1).any() {
                self.read_data.next = self.y.q.val().get_bits::<16>(4);
            } else {
                self.read_data.next = self.x.q.val().get_bits::<16>(4);
            }
        }
    }
}
