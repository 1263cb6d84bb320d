//! The virtual board's fast model against Verilator's, of the same Verilog.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use c6k_regmap::{Register, field, reg};
use c6k_sim::air::{Modulator, Noise, Transmission};
use rand::prelude::*;

const BUILT: &str = env!("OUT_DIR");
const CLOCKS_A_MS: u64 = 25_000;
const VOICE_SYNC: [u8; 7] = [0x07, 0xF7, 0xD5, 0xDD, 0x57, 0xDF, 0xD0];
/// Bits of the shim's inputs: RESETn, then each SPI port's select, clock and data.
const RESET: u32 = 0;
const CONTROL: u32 = 3;
const VOICE: u32 = 6;

#[derive(Default)]
struct Script {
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
            &[register.page.number(), register.address as u8, value],
        );
    }
}

/// Hears weak bursts, sends one, talks on FM, and ends with random traffic.
fn script(random: &mut StdRng) -> String {
    let mut script = Script::default();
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

fn output_of(command: &mut Command) -> String {
    let output = command.output().expect("`make setup` installs the tools");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {messages}");
    String::from_utf8_lossy(&output.stdout).into()
}

fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_fast_model_gives_every_output_as_verilator_does() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let mut random = StdRng::seed_from_u64(1);
    fs::write(folder.join("script"), script(&mut random)).unwrap();
    fs::write(folder.join("samples"), samples(&mut random)).unwrap();
    let (here, shim) = (
        source("tests/models/against_verilator"),
        source("src/board"),
    );
    let replay = here.join("replay.cpp");
    let include = |path: &Path| format!("-I{}", path.display());
    let chip = Path::new(BUILT).join("board");

    output_of(
        (Command::new("verilator").current_dir(folder))
            .args("--cc --exe --build --x-assign 0 --x-initial 0 --top-module top".split(' '))
            .args("-Wno-fatal -Wno-lint -Wno-style --output-split 0 -o ../verilated".split(' '))
            .args(["-CFLAGS", "-std=c++17", "-CFLAGS", &include(&here)])
            .args(["-CFLAGS", &include(&shim), "--prefix", "Vtop"])
            .args([&chip.join("C6000.v"), &replay]),
    );
    output_of(
        (Command::new("c++").current_dir(folder))
            .args([
                "-std=c++17",
                "-O1",
                "-o",
                "fast",
                &include(&chip),
                &include(&shim),
            ])
            .arg(&replay),
    );
    let [theirs, ours] = ["verilated", "fast"].map(|program| {
        output_of(
            Command::new(folder.join(program))
                .args([
                    Path::new(BUILT).join("flash-HR_C6000.bin"),
                    folder.join("samples"),
                ])
                .stdin(File::open(folder.join("script")).unwrap()),
        )
    });

    assert_eq!(theirs.lines().zip(ours.lines()).find(|(a, b)| a != b), None);
    assert_eq!(theirs.len(), ours.len());
    let pins = |line: &str| line.split(' ').nth(1).unwrap().parse::<u32>().unwrap();
    let moved = (ours.lines().map(pins)).fold(0, |moved, now| {
        moved | now ^ pins(ours.lines().next().unwrap())
    });
    let (slot, sys, rf_tx_en, sync_led, u_sdo) = (1, 1 << 1, 1 << 4, 1 << 12, 1 << 16);
    let expected = slot | sys | rf_tx_en | sync_led | u_sdo;
    assert_eq!(moved & expected, expected, "the script has grown idle");
}
