//! Takes the inventory of a packed image, from the tiles that iceunpack makes of it.
//!
//! The bits' places are those of Project IceStorm's database for the HX8K. Nothing here comes from
//! nextpnr, whose work it checks.

use std::collections::BTreeMap;

use crate::Error;
use crate::inventory::{Drive, Edge, Inventory, Pad, Ram, RamPort};
use crate::tool::{ICEUNPACK, Workspace};

/// A row and a column of a tile.
type Bit = (usize, usize);

/// In a logic tile, and in each of a RAM's two: the lower has the read clock, the upper the write clock.
const INVERTED_CLOCK: Bit = (0, 0);
const FLIP_FLOP_COLUMN: usize = 45;
const CELLS_IN_A_TILE: usize = 8;
/// In the lower tile.
const RAM_POWERED: Bit = (1, 7);
/// In the upper tile, lowest bit first.
const WRITE_MODE: [Bit; 2] = [(1, 7), (0, 7)];
const READ_MODE: [Bit; 2] = [(3, 7), (2, 7)];

/// The settings of one of an I/O tile's two pads.
struct PadBits {
    /// Bits 1:0 and 5:2 of `SB_IO`'s `PIN_TYPE`, lowest first.
    input_type: [Bit; 2],
    output_type: [Bit; 4],
    input_on: Bit,
    pull_up_off: Bit,
}

const PADS: [PadBits; 2] = [
    PadBits {
        input_type: [(3, 17), (3, 16)],
        output_type: [(0, 17), (0, 16), (4, 16), (4, 17)],
        input_on: (9, 3),
        pull_up_off: (6, 2),
    },
    PadBits {
        input_type: [(13, 17), (13, 16)],
        output_type: [(10, 17), (10, 16), (14, 16), (14, 17)],
        input_on: (6, 3),
        pull_up_off: (1, 3),
    },
];
const PLAIN_INPUT: u8 = 0b01;

/// The rows under one heading, such as `.logic_tile 1 2`.
#[derive(Default)]
struct Tile<'a>(Vec<&'a str>);

impl Tile<'_> {
    fn has(&self, (row, column): Bit) -> bool {
        (self.0.get(row)).is_some_and(|row| row.as_bytes().get(column) == Some(&b'1'))
    }

    fn number(&self, bits: &[Bit]) -> u8 {
        (bits.iter().rev()).fold(0, |high, &bit| high << 1 | u8::from(self.has(bit)))
    }

    fn edge(&self) -> Edge {
        Edge::falling_if(self.has(INVERTED_CLOCK))
    }

    fn pad(&self, bits: &PadBits) -> Pad {
        Pad {
            drive: match self.number(&bits.output_type) {
                0b0000..=0b0011 => Drive::Never,
                0b0110 => Drive::Always,
                0b1010 => Drive::Switched,
                _ => Drive::Registered,
            },
            listens: self.has(bits.input_on) && self.number(&bits.input_type) == PLAIN_INPUT,
            pulled_up: !self.has(bits.pull_up_off),
        }
    }
}

/// Unpacks `image`, and leaves its tiles in the workspace as `unpacked.asc`.
pub fn unpack(workspace: &Workspace, image: &[u8]) -> Result<Inventory, Error> {
    workspace.write("unpacked.bin", image)?;
    workspace.run(ICEUNPACK, &["unpacked.bin", "unpacked.asc"])?;
    let text = workspace.read("unpacked.asc")?;
    Ok(inventory_of(&String::from_utf8_lossy(&text)))
}

fn inventory_of(text: &str) -> Inventory {
    let tiles: BTreeMap<_, _> = text.split("\n.").filter_map(section).collect();
    let blank = Tile::default();
    let at = |kind, x, y| tiles.get(&(kind, x, y)).unwrap_or(&blank);
    let mut inventory = Inventory::default();
    for (&(kind, x, y), tile) in &tiles {
        match kind {
            "logic_tile" => {
                let cells = 0..CELLS_IN_A_TILE;
                let used = cells.filter(|cell| tile.has((2 * cell, FLIP_FLOP_COLUMN)));
                *inventory.flip_flops.entry(tile.edge()).or_default() += used.count();
            }
            "ramb_tile" if tile.has(RAM_POWERED) => {
                let upper = at("ramt_tile", x, y + 1);
                let port = |mode: &[Bit], clocked: &Tile| RamPort {
                    mode: upper.number(mode),
                    edge: clocked.edge(),
                };
                inventory.rams.push(Ram {
                    read: port(&READ_MODE, tile),
                    write: port(&WRITE_MODE, upper),
                    preset: at("ram_data", x, y).0.concat(),
                });
            }
            "io_tile" => {
                for (number, bits) in PADS.iter().enumerate() {
                    (inventory.pads).insert(format!("X{x}/Y{y}/io{number}"), tile.pad(bits));
                }
            }
            _ => {}
        }
    }
    inventory
}

fn section(text: &str) -> Option<((&str, u32, u32), Tile<'_>)> {
    let mut lines = text.lines();
    let [kind, x, y] = Vec::from_iter(lines.next()?.split(' '))[..] else {
        return None;
    };
    let place = (kind, x.parse().ok()?, y.parse().ok()?);
    Some((place, Tile(lines.collect())))
}
