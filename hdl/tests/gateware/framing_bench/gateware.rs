//! The sequencer's Verilog with the bench's program, compiled by Verilator into a child process.

use super::program::PROGRAM;
use c6k_hdl::sequencer::Sequencer;
use c6k_hdl::sequencer::ports::PortAccess;
use c6k_hdl::testing::tool;
use c6k_microcode::memory::bank;
use rust_hdl::prelude::{Block, generate_verilog_unchecked};
use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

static EXECUTABLE: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("framing_bench");
    fs::create_dir_all(&folder).unwrap();
    // Test programs that run side by side share the folder.
    let turn = fs::File::create(folder.join("lock")).unwrap();
    turn.lock().unwrap();
    let mut sequencer = Sequencer::new(&PROGRAM);
    sequencer.connect_all();
    let access = PortAccess::default();
    let definitions = [
        ("PORT_ADDRESS", access.get_my_offset_address()),
        ("PORT_WRITE", access.get_my_offset_write()),
        ("PORT_DATA", access.get_my_offset_data()),
        ("SHARED_START", bank::VOICE.into()),
        ("SHARED_END", bank::FRAME.into()),
    ]
    .map(|(name, value)| format!("#define {name} {value}\n"));
    let harness = definitions.concat() + include_str!("sequencer.cpp");
    update(
        &folder.join("top.v"),
        &generate_verilog_unchecked(&sequencer),
    );
    update(&folder.join("harness.cpp"), &harness);
    let flags = "--cc --exe --build -O3 --x-assign 0 --x-initial 0 --output-split 0 \
        -Wno-fatal -Wno-lint -Wno-style --top-module top top.v harness.cpp";
    let output = tool("verilator")
        .args(flags.split_whitespace())
        .current_dir(&folder)
        .output()
        .expect("Verilator is installed");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "Verilator failed:\n{messages}");
    folder.join("obj_dir/Vtop")
});

/// Leaves an unchanged file alone, so that nothing is built again.
fn update(path: &Path, text: &str) {
    if !fs::read_to_string(path).is_ok_and(|old| old == text) {
        fs::write(path, text).unwrap();
    }
}

pub struct Gateware(Child);

impl Gateware {
    pub fn start() -> Self {
        let mut command = Command::new(&*EXECUTABLE);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        Self(command.spawn().unwrap())
    }

    /// Runs from one `sleep()` to the next and returns the clocks that took.
    pub fn run(&mut self, inbound: &mut [u8], outbound: &mut [u8]) -> usize {
        self.0.stdin.as_mut().unwrap().write_all(inbound).unwrap();
        let mut clocks = [0; 4];
        for part in [inbound, outbound, &mut clocks] {
            self.0.stdout.as_mut().unwrap().read_exact(part).unwrap();
        }
        u32::from_ne_bytes(clocks) as usize
    }
}

impl Drop for Gateware {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.0.wait();
    }
}
