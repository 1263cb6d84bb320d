//! What a design asks of the FPGA beyond logic: the settings that a simulation without delays, or
//! without pads, would pass even if they were wrong.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// The clock edge that something acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edge {
    Rising,
    Falling,
}

/// One port of a block RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RamPort {
    /// Its words have `16 >> mode` bits.
    pub mode: u8,
    pub edge: Edge,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ram {
    pub read: RamPort,
    pub write: RamPort,
    /// Its 4,096 bits after configuration, in hex. They also tell one RAM from another.
    pub preset: String,
}

/// When a pad's output is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    Never,
    Always,
    /// While logic enables it.
    Switched,
    /// Through a register of the pad's own, which the gateware does not use.
    Registered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pad {
    pub drive: Drive,
    /// Its input buffer is on, and goes straight to the logic.
    pub listens: bool,
    pub pulled_up: bool,
}

/// A pad's place as nextpnr names it, such as `X16/Y0/io1`.
pub type Site = String;

#[derive(Clone, Debug, Default)]
pub struct Inventory {
    pub rams: Vec<Ram>,
    pub flip_flops: BTreeMap<Edge, usize>,
    /// A site that is left out is as [`Pad::UNUSED`].
    pub pads: BTreeMap<Site, Pad>,
    /// The port on each site, where that is known.
    pub ports: BTreeMap<Site, String>,
}

impl Edge {
    pub fn falling_if(inverted: bool) -> Self {
        if inverted {
            Self::Falling
        } else {
            Self::Rising
        }
    }
}

impl Pad {
    pub const UNUSED: Self = Self {
        drive: Drive::Never,
        listens: false,
        pulled_up: true,
    };
}

impl Inventory {
    /// A phrase for each way in which `built` departs from this.
    pub fn differences(&self, built: &Self) -> Vec<String> {
        let mut found = self.ram_differences(built);
        for edge in [Edge::Rising, Edge::Falling] {
            let [meant, built] =
                [self, built].map(|one| one.flip_flops.get(&edge).copied().unwrap_or(0));
            if meant != built {
                found.push(format!("{built} flip-flops act on a {edge}, not {meant}"));
            }
        }
        let sites: BTreeSet<_> = self.pads.keys().chain(built.pads.keys()).collect();
        for site in sites {
            let [meant, built] =
                [self, built].map(|one| one.pads.get(site).unwrap_or(&Pad::UNUSED));
            if meant != built {
                let name = self.ports.get(site).unwrap_or(site);
                found.push(format!("the pad of {name} is {built}, not {meant}"));
            }
        }
        found
    }

    fn ram_differences(&self, built: &Self) -> Vec<String> {
        let mut counts = BTreeMap::<_, [usize; 2]>::new();
        for (side, inventory) in [self, built].into_iter().enumerate() {
            for ram in &inventory.rams {
                counts.entry((ram.read, ram.write)).or_default()[side] += 1;
            }
        }
        counts.retain(|_, [meant, built]| meant != built);
        let phrases = counts.iter().map(|((read, write), [meant, built])| {
            format!("{built} block RAMs read {read} and write {write}, not {meant}")
        });
        let mut found = Vec::from_iter(phrases);
        let [meant, built] = [self, built].map(|inventory| {
            let mut rams = inventory.rams.clone();
            rams.sort();
            rams
        });
        if found.is_empty() && meant != built {
            found.push("a block RAM starts with other contents".to_owned());
        }
        found
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Rising => "rising edge",
            Self::Falling => "falling edge",
        })
    }
}

impl fmt::Display for RamPort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} bits on a {}", 16 >> self.mode, self.edge)
    }
}

impl fmt::Display for Pad {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let direction = match (self.drive, self.listens) {
            (Drive::Never, false) => "off",
            (Drive::Never, true) => "an input",
            (Drive::Always, false) => "an output",
            (Drive::Always, true) => "an output that is read back",
            (Drive::Switched, false) => "a tristate output",
            (Drive::Switched, true) => "bidirectional",
            (Drive::Registered, _) => "a registered output",
        };
        let with = if self.pulled_up { "with" } else { "without" };
        write!(formatter, "{direction} {with} a pull-up")
    }
}
