//! Compiles the unpacked image and the gateware's Verilog into one simulator.

use std::fmt::Write;

use anyhow::{Context, Result, ensure};
use c6k_toolchain::tool::{ICEUNPACK, Tool, Workspace, YOSYS};
use c6k_toolchain::{Bitstream, Image};

use crate::pins::{Pins, Role};

const ICEBOX_VLOG: Tool = Tool::new("icebox_vlog", "fpga-icestorm");
const VERILATOR: Tool = Tool::new("verilator", "verilator");

/// Whatever has no initial value gets a random one. Short functions compile much faster.
const VERILATOR_OPTIONS: &str = "--cc --exe --build -O3 --no-timing --top-module pair \
    -Wno-fatal -Wno-lint -Wno-style -DNO_ICE40_DEFAULT_ASSIGNMENTS --x-initial unique \
    --x-assign unique --output-split 0 --output-split-cfuncs 500 \
    -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS VM_PARALLEL_BUILDS=1 -MAKEFLAGS OPT_GLOBAL=-O0 \
    pair.v rtl.v image.v cells.v wiring.v bench.cpp";

pub struct Pair {
    pub image: Image,
    pub pins: Pins,
    pub workspace: Workspace,
}

impl Pair {
    pub fn build(bitstream: &Bitstream, image: Image) -> Result<Self> {
        let workspace = Workspace::new()?;
        workspace.require(&[ICEUNPACK, ICEBOX_VLOG, YOSYS, VERILATOR])?;
        let rtl = image.verilog();
        let pins = Pins::new(&image.pins(), &rtl)?;
        workspace.write("image.bin", bitstream.bytes())?;
        let unpacked = unpack(&workspace, &pins)?;
        workspace.write("wiring.v", wiring(&pins, &unpacked)?)?;
        workspace.write("image.v", unpacked)?;
        workspace.write("rtl.v", rtl)?;
        workspace.write("pair.v", include_str!("pair.v"))?;
        workspace.write("bench.cpp", include_str!("bench.cpp"))?;
        // Only yosys knows where its models of the block RAM are.
        let copy_models = "write_file cells.v +/ice40/cells_sim.v";
        workspace.run(YOSYS, &["-q", "-p", copy_models])?;
        workspace.run(VERILATOR, &Vec::from_iter(VERILATOR_OPTIONS.split(' ')))?;
        Ok(Self {
            image,
            pins,
            workspace,
        })
    }
}

/// The module `unpacked`, whose ports are named after their balls.
fn unpack(workspace: &Workspace, pins: &Pins) -> Result<String> {
    let mut constraints = String::new();
    for (_, pin) in pins.numbered().filter(|(_, pin)| pin.role != Role::Floats) {
        writeln!(constraints, "set_io ball_{0} {0}", pin.ball)?;
    }
    workspace.write("image.pcf", constraints)?;
    workspace.run(ICEUNPACK, &["image.bin", "image.asc"])?;
    let options = "-n unpacked -d cb132 -p image.pcf -s image.asc";
    let verilog = workspace.run(ICEBOX_VLOG, &Vec::from_iter(options.split(' ')))?;
    let (ports, body) = (verilog.split_once("module unpacked ("))
        .and_then(|(_, module)| module.split_once(");"))
        .context("icebox_vlog gave no module")?;
    let names = Vec::from_iter(ports.split(", ").filter_map(|port| port.rsplit(' ').next()));
    ensure!(
        names.iter().all(|name| name.starts_with("ball_")),
        "the image uses a ball that the pin files do not name"
    );
    // The body declares the ports again, which only the older form of a module's head allows.
    let (names, directions) = (names.join(", "), ports.replace(", ", ";\n"));
    Ok(format!("module unpacked({names});\n{directions};{body}"))
}

/// The modules `wired_rtl` and `wired_image`, which have the pins as words of levels.
fn wiring(pins: &Pins, unpacked: &str) -> Result<String> {
    let real = || pins.numbered().filter(|(_, pin)| pin.role != Role::Floats);
    let by_ball = real().map(|(n, pin)| format!(".ball_{}(p{n})", pin.ball));
    let highest_first = Vec::from_iter(real().rev());
    let buses = highest_first.chunk_by(|(_, a), (_, b)| a.bus() == b.bus());
    let by_port = buses.map(|bits| {
        let wires = Vec::from_iter(bits.iter().map(|(n, _)| format!("p{n}"))).join(", ");
        match bits {
            [(_, pin)] => format!(".{}({wires})", pin.bus()),
            _ => format!(".{}({{{wires}}})", bits[0].1.bus()),
        }
    });
    let (by_ball, by_port) = (Vec::from_iter(by_ball), Vec::from_iter(by_port));
    let (board, state) = (board(pins)?, state_dump(unpacked)?);
    Ok(format!(
        "module wired_rtl{board}top fpga({});\nendmodule\n\
        module wired_image{board}unpacked fpga({});\n{state}endmodule\n",
        by_port.join(", "),
        by_ball.join(", "),
    ))
}

/// A module's ports, then a wire for each pin, and the flash.
fn board(pins: &Pins) -> Result<String> {
    let mut text = "(input oscillator, input [127:0] inputs, output [127:0] levels);\n".to_owned();
    let mut levels = Vec::new();
    for (n, pin) in pins.numbered() {
        let driver = match (pin.role, pin.name()) {
            (_, "oscillator") => format!("assign p{n} = oscillator;"),
            (Role::Output, _) | (_, "flash_miso") => String::new(),
            (Role::Input, _) => format!("assign p{n} = inputs[{n}];"),
            (Role::Shared, _) => format!("assign p{n} = inputs[{n}] ? 1'b1 : 1'bz;"),
            (Role::Floats, _) => format!("assign p{n} = p{} === 1'bz;", n - 1),
        };
        writeln!(text, "wire p{n}; {driver}")?;
        let is_input = pin.role == Role::Input;
        levels.insert(
            0,
            if is_input {
                "1'b0".into()
            } else {
                format!("p{n}")
            },
        );
    }
    writeln!(text, "assign levels = {{{}}};", levels.join(", "))?;
    let [cs, floats, sck, mosi, miso] =
        ["cs", "cs floats", "sck", "mosi", "miso"].map(|pin| pins.number(&format!("flash_{pin}")));
    writeln!(
        text,
        "flash flash(p{cs} | p{floats}, p{sck}, p{mosi}, p{miso});"
    )?;
    Ok(text)
}

/// Writes every flip-flop and every word of RAM to the file `state` when the simulation ends.
/// Its first line is a register with no initial value.
fn state_dump(unpacked: &str) -> Result<String> {
    let mut text = "integer file, word;\nreg [31:0] undefined;\nfinal begin\n\
        file = $fopen(\"state\", \"w\");\n$fdisplay(file, \"%h\", undefined);\n"
        .to_owned();
    let mut memory = "memory";
    for line in unpacked.lines() {
        let flip_flops = line
            .strip_prefix("reg ")
            .and_then(|list| list.strip_suffix(';'));
        for name in flip_flops.into_iter().flat_map(|list| list.split(", ")) {
            let name = name.trim_end_matches(" = 0");
            writeln!(
                text,
                "$fdisplay(file, \"flip-flop {name} %b\", fpga.{name});"
            )?;
        }
        // The models with an inverted clock wrap the plain one.
        if let Some(variant) = line.strip_prefix("SB_RAM40_4K") {
            memory = if variant.starts_with('N') {
                "RAM.memory"
            } else {
                "memory"
            };
        }
        if let Some(ram) = line
            .strip_prefix(") ")
            .and_then(|rest| rest.strip_suffix(" ("))
        {
            writeln!(
                text,
                "for (word = 0; word < 256; word++) \
                $fdisplay(file, \"{ram} word %0d %h\", word, fpga.{ram}.{memory}[word]);"
            )?;
        }
    }
    Ok(text + "$fclose(file);\nend\n")
}
