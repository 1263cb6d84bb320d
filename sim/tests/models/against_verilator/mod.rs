//! Each fast model of the virtual board against Verilator's, of the same Verilog.

mod bridge;
mod chip;
mod converters;

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use c6k_tools::Program;
use tempfile::TempDir;

const BUILT: &str = env!("OUT_DIR");
const SIM: &str = env!("CARGO_MANIFEST_DIR");

/// One player of scripts, linked with the library that the virtual board uses and with Verilator's model.
struct Players {
    folder: TempDir,
}

impl Players {
    /// `library` names a shim's folder and its player. `design` is one of the models in it.
    fn build(library: &str, design: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let here = format!("{SIM}/tests/models/against_verilator");
        output_of(
            (Command::new("c++").current_dir(&folder))
                .args("-std=c++17 -O1 -Wall -Wextra -Werror -c -o player.o".split(' '))
                .arg(format!("{here}/{library}.cpp")),
        );
        output_of(
            (Command::new("c++").current_dir(&folder))
                .args(["-o", "fast", "player.o"])
                .arg(format!("{BUILT}/{library}/lib{library}.a")),
        );
        let verilator = Program::find("verilator").unwrap_or_else(|reason| panic!("{reason}"));
        output_of(
            (verilator.command().current_dir(&folder))
                .args("--cc --exe --build --x-assign 0 --x-initial 0 --top-module top".split(' '))
                .args("-Wno-fatal -Wno-lint -Wno-style --output-split 0 -o ../verilated".split(' '))
                .args("--prefix Vtop -LDFLAGS ../player.o -MAKEFLAGS OPT_GLOBAL=-O0".split(' '))
                .args(["-CFLAGS", "-std=c++17", "-CFLAGS", &format!("-I{here}")])
                .arg(format!("{BUILT}/{library}/{design}.v"))
                .arg(format!("{SIM}/src/{library}/shim.cpp")),
        );
        Self { folder }
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Fails unless both print the same. Returns the bits that ever moved in each column of that.
    fn agree_on(&self, script: &str, arguments: &[&str]) -> Vec<u64> {
        fs::write(self.path().join("script"), script).unwrap();
        let [theirs, ours] = ["verilated", "fast"].map(|program| {
            output_of(
                (Command::new(self.path().join(program)).current_dir(self.path()))
                    .args(arguments)
                    .stdin(File::open(self.path().join("script")).unwrap()),
            )
        });
        assert_eq!(theirs.lines().zip(ours.lines()).find(|(a, b)| a != b), None);
        assert_eq!(theirs.len(), ours.len());

        let numbers =
            |line: &str| Vec::from_iter(line.split(' ').map(|n| n.parse::<u64>().unwrap()));
        let first = numbers(ours.lines().next().unwrap());
        let mut moved = vec![0; first.len()];
        for row in ours.lines().map(numbers) {
            for (column, bits) in moved.iter_mut().enumerate() {
                *bits |= row[column] ^ first[column];
            }
        }
        moved
    }
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().expect("`make setup` installs the tools");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {messages}");
    String::from_utf8_lossy(&output.stdout).into()
}
