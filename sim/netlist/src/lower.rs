//! Turns yosys's cells into the graph's few operations.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use crate::graph::{Domain, Graph, Id, Memory, Node, Operation, Port, Run, Word, WritePort};
use crate::yosys::{Cell, Module, Net, bits_of, word_of};

const ZERO: Net = Net::Constant('0');
const ONE: Net = Net::Constant('1');

type Bits = Vec<Net>;

#[derive(Default)]
struct Builder {
    graph: Graph,
    /// By node. They become words once every net has its driver.
    operands: Vec<Vec<Bits>>,
    drivers: HashMap<Net, (Id, usize)>,
    starts_high: HashMap<Net, bool>,
    domains: HashMap<(Net, bool), usize>,
    path: Vec<String>,
}

pub fn lower(module: &Module) -> Result<Graph> {
    let mut builder = Builder::default();
    for wire in module.netnames.values() {
        let start = wire.attributes.get("init").map(|digits| bits_of(digits));
        for (net, high) in wire.bits.iter().zip(start.unwrap_or_default()) {
            *builder.starts_high.entry(*net).or_default() |= high;
        }
    }
    let clock = module.ports.get("clock").context("no port is `clock`")?;
    builder.domains.insert((clock.bits[0], true), 0);
    builder.graph.domains.push(Domain::default());
    for (name, port) in module.ports.iter().filter(|(name, _)| *name != "clock") {
        builder.add_port(name, &port.bits, port.direction == "input");
    }
    for (name, cell) in &module.cells {
        builder.path = path_of(name);
        builder.add_cell(cell).with_context(|| name.clone())?;
    }
    builder.finish()
}

/// From a name such as `$flatten\chip.\bus.$and$top.v:7$9`.
fn path_of(name: &str) -> Vec<String> {
    let names = name.trim_start_matches("$flatten").split('.');
    let instances = names.take_while(|name| !name.starts_with('$'));
    instances.map(|name| name.replace('\\', "")).collect()
}

fn chunk_width(width: usize) -> usize {
    if width > 64 { 32 } else { 64 }
}

fn extend(bits: &[Net], width: usize, signed: bool) -> Bits {
    let fill = bits.last().filter(|_| signed).unwrap_or(&ZERO);
    let bit = |at| *bits.get(at).unwrap_or(fill);
    (0..width).map(bit).collect()
}

impl Builder {
    fn node(&mut self, operation: Operation, operands: &[&[Net]], width: usize) -> Id {
        self.graph.nodes.push(Node {
            operation,
            operands: Vec::new(),
            width,
            path: self.path.clone(),
        });
        (self.operands).push(operands.iter().map(|bits| bits.to_vec()).collect());
        self.graph.nodes.len() - 1
    }

    fn drive(&mut self, nets: &[Net], operation: Operation, operands: &[&[Net]]) -> Id {
        let id = self.node(operation, operands, nets.len());
        (self.drivers).extend(nets.iter().enumerate().map(|(bit, net)| (*net, (id, bit))));
        id
    }

    /// An intermediate result, on new nets.
    fn value(&mut self, operation: Operation, operands: &[&[Net]], width: usize) -> Bits {
        let first = u32::MAX / 2 + 64 * self.graph.nodes.len() as u32;
        let nets: Bits = (first..).take(width).map(Net::Numbered).collect();
        self.drive(&nets, operation, operands);
        nets
    }

    fn copy(&mut self, bits: &[Net]) -> Id {
        self.node(Operation::Copy, &[bits], bits.len())
    }

    fn add_port(&mut self, name: &str, bits: &[Net], is_input: bool) {
        let chunks = bits.chunks(chunk_width(bits.len()));
        let nodes = chunks.map(|chunk| match is_input {
            true => self.drive(chunk, Operation::State(0), &[]),
            false => self.copy(chunk),
        });
        let (name, nodes) = (name.to_owned(), nodes.collect());
        match is_input {
            true => self.graph.inputs.push(Port { name, nodes }),
            false => self.graph.outputs.push(Port { name, nodes }),
        }
    }

    fn domain(&mut self, clock: Net, rising: bool) -> &mut Domain {
        if !self.domains.contains_key(&(clock, rising)) {
            let invert = if rising { ZERO } else { ONE };
            let level = self.value(Operation::Xor, &[&[clock], &[invert]], 1);
            let domain = Domain {
                clock: self.copy(&level),
                ..Domain::default()
            };
            (self.domains).insert((clock, rising), self.graph.domains.len());
            self.graph.domains.push(domain);
        }
        &mut self.graph.domains[self.domains[&(clock, rising)]]
    }

    fn add_cell(&mut self, cell: &Cell) -> Result<()> {
        use Operation::*;
        let port = |name: &str| cell.connections.get(name).map_or(&[][..], Vec::as_slice);
        let (a, b, y) = (port("A"), port("B"), port("Y"));
        let signed = cell.number("A_SIGNED") == 1 && (b.is_empty() || cell.number("B_SIGNED") == 1);
        let (wide_a, wide_b) = (extend(a, y.len(), signed), extend(b, y.len(), signed));
        let both = a.len().max(b.len());
        let (mut left, mut right) = (extend(a, both, signed), extend(b, both, signed));
        match cell.kind.as_str() {
            // Newer versions of yosys leave one where each flattened instance was.
            "$scopeinfo" => {}
            "$dff" => self.add_register(cell),
            "$mem_v2" => self.add_memory(cell)?,
            "$and" => self.bitwise(y, And, &wide_a, &wide_b, &[]),
            "$or" => self.bitwise(y, Or, &wide_a, &wide_b, &[]),
            "$xor" => self.bitwise(y, Xor, &wide_a, &wide_b, &[]),
            "$not" => self.bitwise(y, Xor, &wide_a, &vec![ONE; y.len()], &[]),
            "$mux" => self.bitwise(y, Choose, a, b, port("S")),
            "$pmux" => {
                let mut chosen = a.to_vec();
                for (case, select) in b.chunks(y.len()).zip(port("S")) {
                    chosen = self.value(Choose, &[&chosen, case, &[*select]], y.len());
                }
                self.drive(y, Copy, &[&chosen]);
            }
            "$add" => _ = self.drive(y, Add, &[&wide_a, &wide_b]),
            "$sub" => _ = self.drive(y, Subtract, &[&wide_a, &wide_b]),
            "$neg" => _ = self.drive(y, Subtract, &[&[], &wide_a]),
            "$mul" => _ = self.drive(y, Multiply, &[&wide_a, &wide_b]),
            "$shl" if !signed => _ = self.drive(y, ShiftLeft, &[a, b]),
            "$shiftx" if a.len() > 64 => self.add_table(a, b, y)?,
            "$shr" if !signed => _ = self.drive(y, ShiftRight, &[a, b]),
            "$shiftx" if !self.may_be_negative(cell) => _ = self.drive(y, ShiftRight, &[a, b]),
            "$eq" | "$logic_not" => self.test(y, Equal, &left, &right, false),
            "$ne" => self.test(y, Equal, &left, &right, true),
            "$reduce_or" | "$reduce_bool" => self.test(y, Equal, a, &[], true),
            "$reduce_and" => self.test(y, Equal, a, &vec![ONE; a.len()], false),
            "$reduce_xor" => self.test(y, Parity, a, &[], false),
            "$logic_and" | "$logic_or" => {
                let zero = [a, b].map(|bits| self.value(Equal, &[bits, &[]], 1));
                let operation = if cell.kind == "$logic_and" { Or } else { And };
                self.test(y, operation, &zero[0], &zero[1], true);
            }
            kind @ ("$lt" | "$ge" | "$gt" | "$le") => {
                if signed {
                    std::mem::swap(&mut left[both - 1], &mut right[both - 1]);
                }
                if matches!(kind, "$gt" | "$le") {
                    std::mem::swap(&mut left, &mut right);
                }
                self.test(y, Less, &left, &right, matches!(kind, "$ge" | "$le"));
            }
            kind => bail!("this form of {kind} is not supported"),
        }
        Ok(())
    }

    fn may_be_negative(&self, shift: &Cell) -> bool {
        shift.number("B_SIGNED") == 1 && shift.connections["B"].last() != Some(&ZERO)
    }

    fn bitwise(&mut self, y: &[Net], operation: Operation, a: &[Net], b: &[Net], select: &[Net]) {
        let width = chunk_width(y.len());
        for ((y, a), b) in y.chunks(width).zip(a.chunks(width)).zip(b.chunks(width)) {
            self.drive(y, operation, &[a, b, select]);
        }
    }

    fn test(&mut self, y: &[Net], operation: Operation, a: &[Net], b: &[Net], negate: bool) {
        let result = self.value(operation, &[a, b], 1);
        self.drive(
            y,
            Operation::Xor,
            &[&result, &[if negate { ONE } else { ZERO }]],
        );
    }

    fn add_register(&mut self, cell: &Cell) {
        let (q, d) = (&cell.connections["Q"], &cell.connections["D"]);
        let width = chunk_width(q.len());
        for (q, d) in q.chunks(width).zip(d.chunks(width)) {
            let high = |net| self.starts_high.get(net) == Some(&true);
            let start = word_of(&q.iter().map(high).collect::<Vec<_>>());
            let register = (self.drive(q, Operation::State(start), &[]), self.copy(d));
            let (clock, rising) = (cell.connections["CLK"][0], cell.number("CLK_POLARITY"));
            self.domain(clock, rising == 1).registers.push(register);
        }
    }

    /// A slice of a long constant.
    fn add_table(&mut self, table: &[Net], offset: &[Net], y: &[Net]) -> Result<()> {
        let is_constant = table.iter().all(|net| matches!(net, Net::Constant(_)));
        ensure!(is_constant && offset.len() <= 16, "the word is too wide");
        let bits: Vec<bool> = table.iter().map(|net| *net == ONE).collect();
        let slice = |at: usize| word_of(&bits[at.min(bits.len())..(at + y.len()).min(bits.len())]);
        let words = (0..1 << offset.len()).map(slice).collect();
        self.drive(y, Operation::Read(self.graph.memories.len()), &[offset]);
        let width = y.len();
        self.graph.memories.push(Memory { width, words });
        Ok(())
    }

    fn add_memory(&mut self, cell: &Cell) -> Result<()> {
        let (width, address_width) = (cell.number("WIDTH"), cell.number("ABITS"));
        let is_plain = cell.number("RD_CLK_ENABLE") == 0 && cell.number("OFFSET") == 0;
        ensure!(is_plain && address_width <= 20, "the memory is unusual");
        let mut words: Vec<u64> = cell.bits("INIT").chunks(width).map(word_of).collect();
        words.resize(1 << address_width, 0);
        let memory = self.graph.memories.len();
        self.graph.memories.push(Memory { width, words });

        let ports = |name: &str, width: usize| cell.connections[name].chunks(width);
        for (address, data) in ports("RD_ADDR", address_width).zip(ports("RD_DATA", width)) {
            self.drive(data, Operation::Read(memory), &[address]);
        }
        let targets = ports("WR_ADDR", address_width).zip(ports("WR_DATA", width));
        for (port, ((address, data), enable)) in targets.zip(ports("WR_EN", width)).enumerate() {
            let is_whole = enable.iter().all(|net| *net == enable[0]);
            ensure!(is_whole, "the memory is written in parts");
            let write = WritePort {
                memory,
                address: self.copy(address),
                data: self.copy(data),
                enable: self.copy(&enable[..1]),
            };
            let rising = cell.bits("WR_CLK_POLARITY")[port];
            (self.domain(cell.connections["WR_CLK"][port], rising).writes).push(write);
        }
        Ok(())
    }

    fn word(&self, bits: &[Net]) -> Result<Word> {
        ensure!(bits.len() <= 64, "arithmetic on more than 64 bits");
        let mut word = Word::default();
        for (to, net) in bits.iter().enumerate() {
            if let Net::Constant(digit) = net {
                word.constant |= u64::from(*digit == '1') << to;
                continue;
            }
            let &(node, from) = (self.drivers.get(net)).context("`clock` is used as a level")?;
            let last =
                (word.runs.last_mut()).filter(|run| run.node == node && run.to + run.width == to);
            match last {
                Some(run) if !run.fill && from == run.from + run.width => run.width += 1,
                Some(run) if from == run.from && (run.fill || run.width == 1) => {
                    (run.fill, run.width) = (true, run.width + 1);
                }
                _ => word.runs.push(Run {
                    node,
                    from,
                    to,
                    width: 1,
                    fill: false,
                }),
            }
        }
        Ok(word)
    }

    fn finish(mut self) -> Result<Graph> {
        for (id, operands) in self.operands.iter().enumerate() {
            let words: Result<_> = operands.iter().map(|bits| self.word(bits)).collect();
            let node = &mut self.graph.nodes[id];
            node.operands = words.with_context(|| node.path.join("."))?;
            ensure!(node.width <= 64, "{:?} has too wide a result", node.path);
        }
        Ok(self.graph)
    }
}
