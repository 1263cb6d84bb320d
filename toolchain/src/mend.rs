//! Undoes the fault of nextpnr before 0.6, which swaps a block RAM's two clock inversions on the HX8K.

use crate::Bitstream;
use crate::bitstream::ConfigurationBit;

/// The two columns of block RAMs, as the distance of their tiles' first bit from the chip's
/// nearer edge. The right half is stored mirrored.
const RAM_COLUMNS: [usize; 2] = [396, 437];
/// Rows 0 and 33 are the pads. A RAM has an odd row and the one above it.
const TILE_ROWS: usize = 34;
const TILE_HEIGHT: usize = 16;

impl Bitstream {
    /// The same image with its block RAMs' clocks put right, if nextpnr before 0.6 swapped them.
    ///
    /// C6K reads its register bank on a falling edge, and never writes a RAM on one. So a RAM that
    /// has only its write clock inverted was meant to have only its read clock inverted.
    pub fn mended(&self) -> Option<Self> {
        let rams = (0..RAM_COLUMNS.len()).flat_map(|half| {
            let lower_rows = (1..TILE_ROWS - 1).step_by(2);
            lower_rows.map(move |row| [row, row + 1].map(|row| clock_inversion(half, row)))
        });
        let swapped = rams.filter(|&[read, write]| self.has(write) && !self.has(read));
        let wrong = Vec::from_iter(swapped.flatten());
        (!wrong.is_empty()).then(|| self.with_flipped(&wrong))
    }
}

/// The first bit of a RAM's tile. Each quarter of the chip is a bank, whose rows count inwards.
fn clock_inversion(right_half: usize, tile_row: usize) -> ConfigurationBit {
    let is_upper = tile_row >= TILE_ROWS / 2;
    let row = tile_row * TILE_HEIGHT;
    ConfigurationBit {
        bank: 2 * right_half + usize::from(is_upper),
        column: RAM_COLUMNS[right_half],
        row: match is_upper {
            true => TILE_ROWS * TILE_HEIGHT - 1 - row,
            false => row,
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Image;
    use crate::tool::Workspace;

    /// What icepack makes of an FPGA whose RAMs have these inversions of their read and write clocks.
    fn packed(inversions: impl Fn(usize) -> [u8; 2]) -> Bitstream {
        let mut text = ".device 8k\n".to_owned();
        for ram in 0..32 {
            let (x, y) = ([8, 25][ram / 16], ram % 16 * 2 + 1);
            let [read, write] = inversions(ram);
            text += &format!(".ramb_tile {x} {y}\n{read}\n");
            text += &format!(".ramt_tile {x} {}\n{write}\n", y + 1);
        }
        let workspace = Workspace::new().unwrap();
        workspace.write("top.asc", text).unwrap();
        Bitstream::with_programs(crate::flow::pack(&workspace).unwrap(), Image::default()).unwrap()
    }

    #[test]
    fn every_ram_is_mended_to_the_bytes_that_icepack_would_write() {
        for turn in 0..4 {
            let faulty = packed(|ram| [[0, 1], [0, 0], [1, 0], [1, 1]][(ram + turn) % 4]);
            let right = packed(|ram| [[1, 0], [0, 0], [1, 0], [1, 1]][(ram + turn) % 4]);
            assert!(faulty.mended().as_ref() == Some(&right));
            assert!(right.mended().is_none());
        }
    }
}
