//! Takes the inventory of what was designed, from yosys's netlist and the pin constraints.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::Error;
use crate::flow::DEVICE;
use crate::inventory::{Drive, Edge, Inventory, Pad, Ram, RamPort, Site};
use crate::tool::{NEXTPNR, Workspace, YOSYS};

#[derive(Deserialize)]
struct Design {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    ports: BTreeMap<String, Port>,
    cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct Port {
    direction: String,
    bits: Vec<Net>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    /// Each is binary digits, highest first.
    parameters: BTreeMap<String, String>,
    #[serde(default)]
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<Net>>,
}

#[derive(Deserialize, PartialEq)]
#[serde(untagged)]
enum Net {
    Numbered(u32),
    Constant(char),
}

/// What the workspace's `top.json` and `top.pcf` ask for.
pub fn designed(workspace: &Workspace) -> Result<Inventory, Error> {
    let mut design: Design = serde_json::from_slice(&workspace.read("top.json")?)
        .map_err(|error| YOSYS.failed(format!("its netlist cannot be read: {error}")))?;
    let top = (design.modules.remove("top")).ok_or(YOSYS.failed("its netlist has no `top`"))?;
    let mut inventory = Inventory::default();
    for cell in top.cells.values() {
        if let Some(variant) = cell.kind.strip_prefix("SB_DFF") {
            let edge = Edge::falling_if(variant.starts_with('N'));
            *inventory.flip_flops.entry(edge).or_default() += 1;
        } else if let Some(variant) = cell.kind.strip_prefix("SB_RAM40_4K") {
            inventory.rams.push(Ram {
                read: cell.ram_port("READ_MODE", variant.contains("NR")),
                write: cell.ram_port("WRITE_MODE", variant.contains("NW")),
                preset: (0..16).map(|row| cell.preset_row(row)).collect(),
            });
        }
    }

    let mut sites = sites(workspace)?;
    let constraints = String::from_utf8_lossy(&workspace.read("top.pcf")?).into_owned();
    for (bus, port) in &top.ports {
        for (bit, net) in port.bits.iter().enumerate() {
            let name = match port.bits.len() {
                1 => bus.clone(),
                _ => format!("{bus}[{bit}]"),
            };
            let site = (sites.remove(&name))
                .ok_or_else(|| NEXTPNR.failed(format!("it gives {name} no pad")))?;
            let pull_up = format!("set_io -pullup yes {name} ");
            let pad = Pad {
                drive: top.drive(port, net),
                listens: port.direction != "output" && top.uses(net),
                pulled_up: constraints.lines().any(|line| line.starts_with(&pull_up)),
            };
            inventory.pads.insert(site.clone(), pad);
            inventory.ports.insert(site, name);
        }
    }
    Ok(inventory)
}

/// The site of each port's ball, which nextpnr names as it reads the constraints.
fn sites(workspace: &Workspace) -> Result<BTreeMap<String, Site>, Error> {
    let files = ["--json", "top.json", "--pcf", "top.pcf", "--pack-only"];
    let log = workspace.run(NEXTPNR, &[&DEVICE[..], &files].concat())?;
    let pair = |line: &str| match Vec::from_iter(line.split('\''))[..] {
        ["Info: constrained ", port, " to bel ", site, ""] => Some((port.into(), site.into())),
        _ => None,
    };
    Ok(log.lines().filter_map(pair).collect())
}

impl Module {
    fn drive(&self, port: &Port, net: &Net) -> Drive {
        let switches = |cell: &Cell| cell.kind == "$_TBUF_" && cell.has(net, "output");
        if port.direction == "input" {
            Drive::Never
        } else if self.cells.values().any(switches) {
            Drive::Switched
        } else {
            Drive::Always
        }
    }

    fn uses(&self, net: &Net) -> bool {
        let shows = |port: &Port| port.direction == "output" && port.bits.contains(net);
        self.cells.values().any(|cell| cell.has(net, "input")) || self.ports.values().any(shows)
    }
}

impl Cell {
    fn has(&self, net: &Net, direction: &str) -> bool {
        let is_wanted = |pin| (self.port_directions.get(pin)).is_some_and(|its| its == direction);
        (self.connections.iter()).any(|(pin, nets)| nets.contains(net) && is_wanted(pin))
    }

    /// `width` bits of a parameter, from bit `from` up. What is undefined becomes 0.
    fn bits(&self, parameter: &str, from: usize, width: usize) -> u8 {
        let digits = self.parameters.get(parameter).map_or("", String::as_str);
        let lowest_first = digits.bytes().rev().skip(from).take(width);
        (lowest_first.enumerate()).fold(0, |low, (at, digit)| low | u8::from(digit == b'1') << at)
    }

    fn ram_port(&self, mode: &str, inverted: bool) -> RamPort {
        RamPort {
            mode: self.bits(mode, 0, 2),
            edge: Edge::falling_if(inverted),
        }
    }

    fn preset_row(&self, row: usize) -> String {
        let parameter = format!("INIT_{row:X}");
        let digit = |at: usize| format!("{:x}", self.bits(&parameter, 4 * at, 4));
        (0..64).rev().map(digit).collect()
    }
}
