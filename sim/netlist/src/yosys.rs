//! Has yosys turn Verilog into a flat netlist of word-wide cells.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use c6k_tools::Program;
use serde::Deserialize;

/// Whatever the Verilog leaves undefined becomes 0, as in the FPGA. What it leaves out of synthesis
/// is kept.
const SCRIPT: &str = "read_verilog -nosynthesis top.v; hierarchy -top top; proc; memory_collect; \
    flatten; setundef -zero -undriven -init; opt_expr -fine -mux_bool; opt -nodffe -nosdff -fine; \
    wreduce; opt -nodffe -nosdff; write_json top.json";

#[derive(Deserialize)]
struct Design {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub struct Module {
    pub ports: BTreeMap<String, Port>,
    pub cells: BTreeMap<String, Cell>,
    pub netnames: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
pub struct Port {
    pub direction: String,
    pub bits: Vec<Net>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    parameters: BTreeMap<String, String>,
    pub connections: BTreeMap<String, Vec<Net>>,
}

#[derive(Deserialize)]
pub struct Wire {
    pub bits: Vec<Net>,
    pub attributes: BTreeMap<String, String>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, Hash)]
#[serde(untagged)]
pub enum Net {
    Numbered(u32),
    Constant(char),
}

impl Cell {
    /// A parameter's bits, lowest first.
    pub fn bits(&self, name: &str) -> Vec<bool> {
        (self.parameters.get(name)).map_or_else(Vec::new, |digits| bits_of(digits))
    }

    pub fn number(&self, name: &str) -> usize {
        word_of(&self.bits(name)) as usize
    }
}

pub fn bits_of(digits: &str) -> Vec<bool> {
    digits.bytes().rev().map(|digit| digit == b'1').collect()
}

pub fn word_of(bits: &[bool]) -> u64 {
    (bits.iter().rev()).fold(0, |word, &bit| word << 1 | u64::from(bit))
}

pub fn read(yosys: &Program, verilog: &str, folder: &Path) -> Result<Module> {
    fs::write(
        folder.join("top.v"),
        move_contents_to_files(verilog, folder)?,
    )?;
    let output = (yosys.command())
        .args(["-q", "-p", SCRIPT])
        .current_dir(folder)
        .output()
        .context("cannot run yosys")?;
    let messages = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "yosys failed:\n{messages}");
    let mut design: Design = serde_json::from_slice(&fs::read(folder.join("top.json"))?)?;
    design.modules.remove("top").context("no module is `top`")
}

/// Yosys takes a millisecond for each word of RAM that the Verilog presets, and none from a file.
fn move_contents_to_files(verilog: &str, folder: &Path) -> Result<String> {
    let (mut output, mut words) = (String::new(), String::new());
    for (number, line) in verilog.lines().enumerate() {
        if let Some((address, word)) = preset_word(line) {
            writeln!(words, "@{address:x} {word:x}")?;
            continue;
        }
        if !words.is_empty() {
            let file = format!("{number}.hex");
            fs::write(folder.join(&file), std::mem::take(&mut words))?;
            writeln!(output, "$readmemh(\"{file}\", mem);")?;
        }
        writeln!(output, "{line}")?;
    }
    Ok(output)
}

/// Reads a line such as `mem[11'b101] = 8'hff;`.
fn preset_word(line: &str) -> Option<(u64, u64)> {
    let literal = |text: &str| match text.split_once('\'')?.1.split_at_checked(1)? {
        ("b", digits) => u64::from_str_radix(digits, 2).ok(),
        ("h", digits) => u64::from_str_radix(digits, 16).ok(),
        _ => None,
    };
    let assignment = line.trim().strip_prefix("mem[")?.strip_suffix(';')?;
    let (address, word) = assignment.split_once("] = ")?;
    Some((literal(address)?, literal(word)?))
}
