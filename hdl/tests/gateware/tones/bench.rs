//! Calls the tone routines as the FM program does.

use crate::tones::air::{RATE, samples};
use c6k_hdl::sequencer::ports::RAISE;
use c6k_microcode::memory::{BANK_START, bank};
use c6k_microcode::{Machine, Program, compile, routines};
use c6k_regmap::{Field, Register, field, reg, registers};
use std::sync::LazyLock;

const COUNTS_PER_HZ: f64 = 4.0;

#[derive(Clone, Copy)]
pub enum Routine {
    Settings,
    Start,
    End,
    Send,
    Subtones,
    Signalling,
}

pub static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
    let caller = routines! {
        static routine: i16;
        static value: i16;

        fn main() {
            loop {
                match routine {
                    0 => read_tone_settings(),
                    1 => start_tones(),
                    2 => end_tones(),
                    3 => value = tone_sample(),
                    4 => hear_subtones(value),
                    _ => hear_signalling(value),
                }
                sleep();
            }
        }
    };
    compile(&[c6k_hdl::fm::tones::routines(), vec![caller]].concat()).unwrap()
});

/// An interrupt: when it came, in seconds of what was heard, and registers 95, 94 and 93.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    pub time: f64,
    pub result: u32,
}

pub struct Bench {
    machine: Machine,
    routine: usize,
    value: usize,
    most_clocks: [usize; 6],
}

impl Bench {
    /// With every register at its reset value but A1.
    pub fn new(signalling: u8) -> Self {
        let mut bench = Self {
            machine: Machine::new(&PROGRAM),
            routine: PROGRAM.address_of("routine").into(),
            value: PROGRAM.address_of("value").into(),
            most_clocks: [0; 6],
        };
        for register in registers() {
            bench.write(*register, register.reset);
        }
        bench.with(reg::SIGNALLING, &[signalling])
    }

    pub fn with(mut self, first: Register, bytes: &[u8]) -> Self {
        self.write(first, bytes);
        self
    }

    pub fn write(&mut self, first: Register, bytes: &[u8]) {
        let words = &mut self.machine.memory[bank::register(first).0.into()..];
        for (word, byte) in words.iter_mut().zip(bytes) {
            *word = (*byte).into();
        }
    }

    /// Puts hex digits in register AF and downwards.
    pub fn with_nibbles(self, nibbles: &str) -> Self {
        let list = u64::from_str_radix(&format!("{nibbles:0<16}"), 16).unwrap();
        self.with(reg::TX_TONES, &list.to_le_bytes())
    }

    pub fn read(&self, register: Register) -> u8 {
        self.outbound(register)[0]
    }

    pub fn get(&self, field: Field) -> u8 {
        field.get(self.read(field.register))
    }

    fn outbound(&self, first: Register) -> &[u8] {
        &self.machine.outbound[(bank::register(first).0 - BANK_START).into()..]
    }

    pub fn flag(&self, name: &str) -> bool {
        self.machine.memory[usize::from(PROGRAM.address_of(name))] != 0
    }

    pub fn most_clocks(&self, routine: Routine) -> usize {
        self.most_clocks[routine as usize]
    }

    pub fn call(&mut self, routine: Routine) {
        self.machine.memory[self.routine] = routine as i16;
        let most = &mut self.most_clocks[routine as usize];
        *most = self.machine.run().max(*most);
    }

    fn next_sample(&mut self) -> f64 {
        self.call(Routine::Send);
        f64::from(self.machine.memory[self.value]) / COUNTS_PER_HZ
    }

    /// Deviation in hertz.
    pub fn send(&mut self, seconds: f64) -> Vec<f64> {
        (0..samples(seconds)).map(|_| self.next_sample()).collect()
    }

    /// Holds the key for this long, and goes on for as long as the carrier is held.
    pub fn transmit(&mut self, seconds: f64) -> Vec<f64> {
        self.call(Routine::Start);
        let mut sent = self.send(seconds);
        self.call(Routine::End);
        while self.flag("tones_hold_carrier") {
            sent.push(self.next_sample());
            assert!(sent.len() < samples(seconds + 2.0), "the carrier stays on");
        }
        sent
    }

    pub fn hear(&mut self, signal: &[f64]) -> Vec<Report> {
        self.hear_with(&[Routine::Subtones, Routine::Signalling], signal)
    }

    /// As the program that listens for DMR too does.
    pub fn hear_subtones(&mut self, signal: &[f64]) -> Vec<Report> {
        self.hear_with(&[Routine::Subtones], signal)
    }

    fn hear_with(&mut self, routines: &[Routine], signal: &[f64]) -> Vec<Report> {
        let mut reports = Vec::new();
        for (index, hz) in signal.iter().enumerate() {
            if index % 64 == 0 {
                self.call(Routine::Settings);
            }
            self.machine.memory[self.value] = (hz * COUNTS_PER_HZ).round() as i16;
            for routine in routines {
                self.call(*routine);
            }
            let raised = std::mem::take(&mut self.machine.memory[usize::from(RAISE.0)]);
            if raised != 0 {
                assert_eq!(raised, i16::from(field::MESSAGE_RECEIVED.mask()));
                assert_eq!(self.get(field::TONE_DETECTED), 1);
                let bytes = self.outbound(reg::TONE_RESULT);
                reports.push(Report {
                    time: index as f64 / RATE,
                    result: u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]),
                });
            }
        }
        reports
    }
}

pub fn results(reports: &[Report]) -> Vec<u32> {
    reports.iter().map(|report| report.result).collect()
}
