//! The chip, as an HR_C6000 and as an HR_C5000.

use c6k_regmap::{Personality, Register, field, reg};
use c6k_sim::air::{Modulator, Noise, Transmission};
use rand::prelude::*;

use super::{BUILT, Players};

const CLOCKS_A_MS: u64 = 25_000;
const VOICE_SYNC: [u8; 7] = [0x07, 0xF7, 0xD5, 0xDD, 0x57, 0xDF, 0xD0];
/// Bits of the shim's inputs: RESETn, then each SPI port's select, clock and data.
const RESET: u32 = 0;
const CONTROL: u32 = 3;
const VOICE: u32 = 6;

#[derive(Default)]
struct Script {
    chip: Personality,
    text: String,
    levels: u32,
}

impl Script {
    fn set(&mut self, pin: u32, high: bool, clocks: u64) {
        self.levels = self.levels & !(1 << pin) | u32::from(high) << pin;
        self.text += &format!("pins {}\nrun {clocks}\n", self.levels);
    }

    fn wait_ms(&mut self, ms: u64) {
        self.text += &format!("run {}\n", ms * CLOCKS_A_MS);
    }

    fn transfer(&mut self, port: u32, bytes: &[u8]) {
        self.set(port, false, 2);
        for bit in 0..8 * bytes.len() {
            self.set(port + 1, true, 0);
            self.set(port + 2, bytes[bit / 8] << (bit % 8) & 0x80 != 0, 2);
            self.set(port + 1, false, 2);
        }
        self.set(port, true, 30);
    }

    fn write(&mut self, register: Register, value: u8) {
        self.transfer(
            CONTROL,
            &[
                self.chip.page_number(register.page),
                register.address as u8,
                value,
            ],
        );
    }
}

/// Hears weak bursts, sends one, talks on FM, calls in layer 3, and ends with random traffic.
fn script(chip: Personality, random: &mut StdRng) -> String {
    let mut script = Script {
        chip,
        ..Script::default()
    };
    script.set(CONTROL, true, 0);
    script.set(VOICE, true, 100);
    script.set(RESET, true, CLOCKS_A_MS);
    script.write(reg::RF_INTERFACE, 0x38);
    script.write(reg::MODE, 0x6A);
    script.write(reg::INTERRUPT_ENABLE, field::BURST_RECEIVED.mask());
    script.write(reg::TEST, field::MONITOR.mask());
    script.wait_ms(70);
    script.transfer(CONTROL, &[[0x82, 0], [0; 2]].concat().repeat(20));
    script.write(reg::TIMING, 0xE3);
    script.write(reg::NEXT_SLOT, field::SEND_NEXT.mask());
    script.wait_ms(50);
    script.write(reg::NEXT_SLOT, 0);
    script.wait_ms(45);
    script.write(reg::MODE, field::FM.mask());
    script.wait_ms(20);
    script.write(reg::MODE, 0x73);
    script.wait_ms(12);
    script.write(reg::SEND_REQUEST, field::REQUEST_VOICE.mask());
    script.wait_ms(10);
    for _ in 0..400 {
        let mut bytes: [u8; 5] = random.random();
        bytes[0] &= 0xC7;
        script.transfer(if random.random() { CONTROL } else { VOICE }, &bytes);
        script.set(RESET, true, random.random_range(0..2000));
    }
    script.text
}

fn samples(random: &mut StdRng) -> String {
    let mut burst: [u8; 33] = random.random();
    burst[13..20].copy_from_slice(&VOICE_SYNC);
    let signal = Modulator::new([Transmission::burst(0.025, &burst)]);
    let mut noise = Noise::new(9.0, 1);
    let ticks = signal.chain(std::iter::repeat(0.0.into())).take(10_000);
    let scaled = ticks.map(|z| noise.add_to(z) * 16_384.0);
    scaled
        .map(|z| format!("{} {}\n", z.re as i16, z.im as i16))
        .collect()
}

fn agrees_with_verilator(chip: Personality, design: &str) {
    let players = Players::build("board", design);
    let mut random = StdRng::seed_from_u64(1);
    let script = script(chip, &mut random);
    std::fs::write(players.path().join("samples"), samples(&mut random)).unwrap();
    let flash = format!("{BUILT}/flash-{chip}.bin");
    let on_c5000 = u8::from(chip == Personality::C5000).to_string();
    let moved = players.agree_on(&script, &[&flash, "samples", &on_c5000]);

    let (slot, sys, rf_tx_en, sync_led, u_sdo) = (1, 1 << 1, 1 << 4, 1 << 12, 1 << 16);
    let expected = slot | sys | rf_tx_en | sync_led | u_sdo;
    assert_eq!(moved[1] & expected, expected, "the script has grown idle");
}

#[test]
fn the_hr_c6000_gives_every_output_as_verilator_does() {
    agrees_with_verilator(Personality::C6000, "C6000");
}

#[test]
fn the_hr_c5000_gives_every_output_as_verilator_does() {
    agrees_with_verilator(Personality::C5000, "C5000");
}
