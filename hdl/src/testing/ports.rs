//! Reads a block's ports through rust-hdl's `Probe`.

use rust_hdl::prelude::*;
use std::collections::HashSet;
use std::fmt::Write;

/// An input or output of the block under test.
pub struct Port {
    /// Its name in Verilog.
    pub name: String,
    pub width: usize,
    pub is_input: bool,
}

/// The top-level ports, and the name of every clock port at any depth.
#[derive(Default)]
pub struct Ports {
    pub top: Vec<Port>,
    pub clock_names: HashSet<String>,
}

impl Ports {
    pub fn of(block: &dyn Block) -> Self {
        let mut ports = Self::default();
        visit_ports(block, usize::MAX, |depth, namespace, name, signal| {
            let name = format!("{namespace}{name}");
            if signal.descriptor().name == Clock::descriptor().name {
                ports.clock_names.insert(name.clone());
            }
            if depth == 1 {
                ports.top.push(Port {
                    name,
                    width: signal.bits(),
                    is_input: signal.kind() == AtomKind::InputParameter,
                });
            }
        });
        ports
    }
}

/// Appends one line with the value of each top-level port, in hex.
pub fn record(block: &dyn Block, trace: &mut String) {
    visit_ports(block, 1, |_, _, _, signal| {
        let literal = format!("{:x}", signal.verilog());
        let (_, digits) = literal.split_once('h').expect("a sized hex literal");
        match i128::from_str_radix(digits, 16) {
            Ok(negative @ ..0) => write!(trace, "{negative:x} "),
            _ => write!(trace, "{digits} "),
        }
        .expect("a string takes any text");
    });
    trace.push('\n');
}

fn visit_ports(block: &dyn Block, deepest: usize, visit: impl FnMut(usize, &str, &str, &dyn Atom)) {
    let mut visitor = Visitor {
        depth: 0,
        deepest,
        namespace: String::new(),
        visit,
    };
    block.accept("top", &mut visitor);
}

struct Visitor<F> {
    depth: usize,
    deepest: usize,
    namespace: String,
    visit: F,
}

impl<F: FnMut(usize, &str, &str, &dyn Atom)> Probe for Visitor<F> {
    fn visit_start_scope(&mut self, _name: &str, _node: &dyn Block) {
        self.depth += 1;
    }

    fn visit_end_scope(&mut self, _name: &str, _node: &dyn Block) {
        self.depth -= 1;
    }

    fn visit_start_namespace(&mut self, name: &str, _node: &dyn Block) {
        self.namespace.push_str(name);
        self.namespace.push('$');
    }

    fn visit_end_namespace(&mut self, name: &str, _node: &dyn Block) {
        self.namespace
            .truncate(self.namespace.len() - name.len() - 1);
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        if self.depth <= self.deepest
            && matches!(
                signal.kind(),
                AtomKind::InputParameter | AtomKind::OutputParameter
            )
        {
            (self.visit)(self.depth, &self.namespace, name, signal);
        }
    }
}
