//! The rate 3/4 trellis code, whose state is the last tribit.

use bitvec::prelude::*;

use super::Info;

/// 48 tribits and a closing zero.
const STEPS: usize = 49;
const STATES: usize = 8;

/// The constellation point, by state and tribit.
const POINTS: [[u8; 8]; STATES] = [
    [0, 8, 4, 12, 2, 10, 6, 14],
    [4, 12, 2, 10, 6, 14, 0, 8],
    [1, 9, 5, 13, 3, 11, 7, 15],
    [5, 13, 3, 11, 7, 15, 1, 9],
    [3, 11, 7, 15, 1, 9, 5, 13],
    [7, 15, 1, 9, 5, 13, 3, 11],
    [2, 10, 6, 14, 0, 8, 4, 12],
    [6, 14, 0, 8, 4, 12, 2, 10],
];

/// Each point's two dibits.
const POINT_BITS: [u8; 16] = [2, 10, 7, 15, 14, 6, 11, 3, 13, 5, 8, 0, 1, 9, 4, 12];

fn sent(state: usize, tribit: usize) -> u8 {
    POINT_BITS[usize::from(POINTS[state][tribit])]
}

/// The steps in the order in which they are sent.
fn air_order() -> impl Iterator<Item = usize> {
    (0..4).flat_map(|first| (first..STEPS).step_by(4))
}

/// The squared distance between two pairs of symbols.
fn distance(left: u8, right: u8) -> u32 {
    let symbol = |dibit: u8| [1i32, 3, -1, -3][usize::from(dibit & 3)];
    [2, 0]
        .into_iter()
        .map(|shift| {
            symbol(left >> shift)
                .abs_diff(symbol(right >> shift))
                .pow(2)
        })
        .sum()
}

/// Codes 18 bytes.
pub fn encode(block: &[u8; 18]) -> Info {
    let tribit = |step: usize| {
        let bits = block.view_bits::<Msb0>().get(3 * step..3 * step + 3);
        bits.map_or(0, |bits| bits.load_be())
    };
    let mut info = Info::default();
    for (step, place) in air_order().zip(info.view_bits_mut::<Msb0>().chunks_mut(4)) {
        place.store_be(sent(step.checked_sub(1).map_or(0, tribit), tribit(step)));
    }
    info
}

/// The bytes whose symbols lie nearest to those heard, by Viterbi's algorithm.
pub fn decode(info: &Info) -> [u8; 18] {
    const UNREACHED: u32 = u32::MAX / 2;
    let mut heard = [0; STEPS];
    for (step, bits) in air_order().zip(info.view_bits::<Msb0>().chunks(4)) {
        heard[step] = bits.load_be();
    }
    let mut costs = [UNREACHED; STATES];
    costs[0] = 0;
    let came_from = heard.map(|point| {
        let best: [_; STATES] = core::array::from_fn(|tribit| {
            let cost_from = |state: usize| {
                (
                    costs[state] + distance(sent(state, tribit), point),
                    state as u8,
                )
            };
            (1..STATES).map(cost_from).fold(cost_from(0), Ord::min)
        });
        costs = best.map(|(cost, _)| cost);
        best.map(|(_, state)| state)
    });
    let mut block = [0; 18];
    let mut state = 0;
    for (step, tribit) in block
        .view_bits_mut::<Msb0>()
        .chunks_mut(3)
        .enumerate()
        .rev()
    {
        state = came_from[step + 1][usize::from(state)];
        tribit.store_be(state);
    }
    block
}
