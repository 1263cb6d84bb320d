//! Turns a vector by an angle, or finds its angle.

use crate::sequencer::ports::{self, PortAccess, address_of};
use rust_hdl::prelude::*;
use std::f64::consts::TAU;

/// One coordinate's share of a step: it gains or loses a part of the other. Combinational.
#[derive(LogicBlock, Default)]
struct Coordinate {
    /// Signed.
    own: Signal<In, Bits<20>>,
    /// Signed.
    other: Signal<In, Bits<20>>,
    /// The part is the other, shifted right this far.
    shift: Signal<In, Bits<4>>,
    /// The part is inverted, which negates it but for its last bit.
    loses: Signal<In, Bit>,
    /// The part takes its place, as in a quarter turn.
    replaced: Signal<In, Bit>,
    /// Signed.
    turned: Signal<Out, Bits<20>>,
    extended: Signal<Local, Bits<35>>,
    shifted: Signal<Local, Bits<20>>,
    part: Signal<Local, Bits<20>>,
}

impl Logic for Coordinate {
    #[hdl_gen]
    fn update(&mut self) {
        if self.other.val().get_bit(19) {
            self.extended.next = bit_cast::<35, 20>(self.other.val()) | (bits::<35>(0x7FFF) << 20);
        } else {
            self.extended.next = bit_cast::<35, 20>(self.other.val());
        }
        self.shifted.next = bit_cast::<20, 35>(self.extended.val() >> self.shift.val());
        if self.loses.val() {
            self.part.next = !self.shifted.val();
        } else {
            self.part.next = self.shifted.val();
        }
        if self.replaced.val() {
            self.turned.next = self.part.val();
        } else {
            self.turned.next = self.own.val() + self.part.val();
        }
    }
}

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
    shift: Signal<Local, Bits<4>>,
    turn: Signal<Local, Bits<16>>,
    new_x: Coordinate,
    new_y: Coordinate,
}

impl Default for Cordic {
    fn default() -> Self {
        let angle = |step: i32| match step {
            15 => 0x4000,
            _ => (0.5f64.powi(step).atan() / TAU * 65536.0).round() as u16,
        };
        defaults!(Self {
            first_port: address_of(ports::CORDIC_X),
            angles: (0..16).map(|step| angle(step).to_bits()).into()
        } clock access read_data busy x y angle step running measuring selected word anticlockwise
            shift turn new_x new_y)
    }
}

impl Logic for Cordic {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, x, y, angle, step, running, measuring);
        self.angles.address.next = self.step.q.val();

        if self.measuring.q.val() {
            self.anticlockwise.next = self.y.q.val().get_bit(19);
        } else {
            self.anticlockwise.next = !self.angle.q.val().get_bit(15);
        }
        if self.step.q.val().all() {
            self.shift.next = 0.into();
        } else {
            self.shift.next = self.step.q.val();
        }
        self.new_x.own.next = self.x.q.val();
        self.new_x.other.next = self.y.q.val();
        self.new_x.shift.next = self.shift.val();
        self.new_x.loses.next = self.anticlockwise.val();
        self.new_x.replaced.next = self.step.q.val().all();
        self.new_y.own.next = self.y.q.val();
        self.new_y.other.next = self.x.q.val();
        self.new_y.shift.next = self.shift.val();
        self.new_y.loses.next = !self.anticlockwise.val();
        self.new_y.replaced.next = self.step.q.val().all();
        if self.anticlockwise.val() {
            self.turn.next = !self.angles.data.val();
        } else {
            self.turn.next = self.angles.data.val();
        }
        if self.running.q.val() {
            self.x.d.next = self.new_x.turned.val();
            self.y.d.next = self.new_y.turned.val();
            self.angle.d.next = self.angle.q.val()
                + self.turn.val()
                + bit_cast::<16, 1>(self.anticlockwise.val().into());
            self.step.d.next = self.step.q.val() + 1;
            self.running.d.next = self.step.q.val() != 13;
        }

        self.selected.next = (self.access.val().address & 0b11100) == self.first_port.val();
        if (self.access.val().data & 0x8000).any() {
            self.word.next = (bit_cast::<20, 16>(self.access.val().data) << 2) | 0xC0000;
        } else {
            self.word.next = bit_cast::<20, 16>(self.access.val().data) << 2;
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
