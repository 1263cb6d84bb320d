//! The delay of every cell and wire, from the SDF file that nextpnr writes.

use std::collections::{HashMap, HashSet};

/// nextpnr leaves the pads out. These are IceStorm's slowest figures for the HX8K, rounded up.
pub const INPUT_PAD_NS: f64 = 1.3;
pub const OUTPUT_PAD_NS: f64 = 4.6;

/// A cell's pin, as `CELL/PIN`.
type Pin = String;

/// The earliest and the latest time, in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub early: f64,
    pub late: f64,
}

pub type Arrivals<'a> = HashMap<&'a str, Span>;

/// A register's input, which must be steady round its clock's edge.
pub struct Check {
    pub data: Pin,
    pub clock: Pin,
    pub setup: f64,
    pub hold: f64,
}

#[derive(Default)]
pub struct Delays {
    arcs: HashMap<Pin, Vec<(Pin, f64)>>,
    clocks: HashSet<Pin>,
    pub checks: Vec<Check>,
}

impl Delays {
    /// nextpnr writes one entry a line, in picoseconds.
    pub fn parse(sdf: &str) -> Self {
        let mut delays = Self::default();
        let mut cell = String::new();
        for line in sdf.lines() {
            let line = line.replace('\\', "");
            let words = line.split([' ', '(', ')']).filter(|word| !word.is_empty());
            let pin = |name: &str| format!("{cell}/{name}");
            match words.collect::<Vec<_>>()[..] {
                ["INSTANCE", name] => cell = name.to_owned(),
                ["INTERCONNECT", from, to, rise, fall] => {
                    delays.connect(from.into(), to.into(), longest_ns(&[rise, fall]));
                }
                ["IOPATH", from, to, rise, fall] => {
                    delays.connect(pin(from), pin(to), longest_ns(&[rise, fall]));
                }
                ["SETUPHOLD", _, data, _, clock, setup, hold] => {
                    delays.clocks.insert(pin(clock));
                    delays.checks.push(Check {
                        data: pin(data),
                        clock: pin(clock),
                        setup: longest_ns(&[setup]),
                        hold: longest_ns(&[hold]),
                    });
                }
                _ => {}
            }
        }
        delays
    }

    fn connect(&mut self, from: Pin, to: Pin, delay: f64) {
        self.arcs.entry(from).or_default().push((to, delay));
    }

    /// Where an edge on this input gets to, and when, without passing a register.
    pub fn reached_from(&self, port: &str) -> Arrivals<'_> {
        let pad = self.arcs.get_key_value(&format!("{port}$sb_io/D_IN_0"));
        let (early, late) = (0.0, 0.0);
        self.spread(pad.map(|(pin, _)| (pin.as_str(), Span { early, late })))
    }

    /// The same for what changes in the registers that this edge clocks.
    pub fn launched_by<'a>(&'a self, edge: &Arrivals<'a>) -> Arrivals<'a> {
        let clocks = edge.iter().filter(|(pin, _)| self.clocks.contains(**pin));
        self.spread(clocks.flat_map(|(pin, span)| self.after(pin, *span)))
    }

    /// The same for every register, counted from the edge at its own clock pin.
    pub fn launched_by_any_clock(&self) -> Arrivals<'_> {
        let (early, late) = (0.0, 0.0);
        self.spread((self.clocks.iter()).flat_map(|pin| self.after(pin, Span { early, late })))
    }

    fn after(&self, pin: &str, span: Span) -> impl Iterator<Item = (&str, Span)> + use<'_> {
        let arcs = self.arcs.get(pin).into_iter().flatten();
        arcs.map(move |(to, delay)| {
            let (early, late) = (span.early + delay, span.late + delay);
            (to.as_str(), Span { early, late })
        })
    }

    /// It ends because nextpnr refuses a design with a loop in its logic.
    fn spread<'a>(&'a self, starts: impl IntoIterator<Item = (&'a str, Span)>) -> Arrivals<'a> {
        let mut arrivals = Arrivals::new();
        let mut waiting = std::collections::VecDeque::from_iter(starts);
        while let Some((pin, new)) = waiting.pop_front() {
            let span = arrivals.get(pin).map_or(new, |old| Span {
                early: old.early.min(new.early),
                late: old.late.max(new.late),
            });
            if arrivals.insert(pin, span) != Some(span) && !self.clocks.contains(pin) {
                waiting.extend(self.after(pin, span));
            }
        }
        arrivals
    }
}

/// When an output's level or its enable last changes.
pub fn latest_at_output(arrivals: &Arrivals, port: &str) -> Option<f64> {
    let pins = ["D_OUT_0", "OUTPUT_ENABLE"].map(|pin| format!("{port}$sb_io/{pin}"));
    let spans = pins.iter().filter_map(|pin| arrivals.get(pin.as_str()));
    spans.map(|span| span.late).reduce(f64::max)
}

/// Of triples such as `540:540:540`.
fn longest_ns(triples: &[&str]) -> f64 {
    let numbers = triples.iter().flat_map(|triple| triple.split(':'));
    let picoseconds = numbers.filter_map(|number| number.parse().ok());
    picoseconds.fold(0.0, f64::max) / 1e3
}
