//! BPTC(196,96): a product of two Hamming codes, 13 rows by 15 columns, interleaved.

use bitvec::prelude::*;

use super::{HAMMING_13_9, HAMMING_15_11, Info, bits_of, number_of};

const ROWS: usize = 13;
const COLUMNS: usize = 15;

/// Column and row passes; more than this seldom mend anything.
const PASSES: usize = 4;

type Matrix = [[bool; COLUMNS]; ROWS];

fn cells() -> impl Iterator<Item = (usize, usize)> {
    (0..ROWS).flat_map(|row| (0..COLUMNS).map(move |column| (row, column)))
}

/// The payload follows three reserved bits.
fn payload_cells() -> impl Iterator<Item = (usize, usize)> {
    cells()
        .filter(|&(row, column)| row < 9 && column < 11)
        .skip(3)
}

fn air_position(row: usize, column: usize) -> usize {
    (1 + COLUMNS * row + column) * 181 % 196
}

fn map_rows(matrix: &mut Matrix, change: impl Fn(u32) -> u32) {
    for row in matrix {
        let word = change(number_of(*row));
        for (cell, bit) in row.iter_mut().zip(bits_of(word, COLUMNS as u32)) {
            *cell = bit;
        }
    }
}

fn map_columns(matrix: &mut Matrix, change: impl Fn(u32) -> u32) {
    for column in 0..COLUMNS {
        let word = change(number_of(matrix.iter().map(|row| row[column])));
        for (row, bit) in matrix.iter_mut().zip(bits_of(word, ROWS as u32)) {
            row[column] = bit;
        }
    }
}

/// Codes 12 bytes.
pub fn encode(block: &[u8; 12]) -> Info {
    let mut matrix = Matrix::default();
    for ((row, column), bit) in payload_cells().zip(block.view_bits::<Msb0>()) {
        matrix[row][column] = *bit;
    }
    map_rows(&mut matrix, |row| {
        HAMMING_15_11.encode(HAMMING_15_11.message_of(row))
    });
    map_columns(&mut matrix, |column| {
        HAMMING_13_9.encode(HAMMING_13_9.message_of(column))
    });
    let mut info = Info::default();
    for (row, column) in cells() {
        info.view_bits_mut::<Msb0>()
            .set(air_position(row, column), matrix[row][column]);
    }
    info
}

/// Corrects any three wrong bits, and most larger patterns. Only the block's own check can tell.
pub fn decode(info: &Info) -> [u8; 12] {
    let mut matrix = Matrix::default();
    for (row, column) in cells() {
        matrix[row][column] = info.view_bits::<Msb0>()[air_position(row, column)];
    }
    for _ in 0..PASSES {
        // Rows first, because the interleaver spreads a fade over the rows.
        map_rows(&mut matrix, |row| HAMMING_15_11.correct(row).unwrap_or(row));
        map_columns(&mut matrix, |column| {
            HAMMING_13_9.correct(column).unwrap_or(column)
        });
    }
    let mut block = [0; 12];
    for (index, (row, column)) in payload_cells().enumerate() {
        block
            .view_bits_mut::<Msb0>()
            .set(index, matrix[row][column]);
    }
    block
}
