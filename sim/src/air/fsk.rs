//! The facts of DMR's modulation that the modulator and the measurements share.

use std::f64::consts::PI;

/// Symbols a second.
pub(super) const SYMBOL_HZ: f64 = 4800.0;
/// Ticks a symbol.
pub(super) const SYMBOL_TICKS: usize = 8;
/// The deviation of a +1 symbol.
pub(super) const UNIT_HZ: f64 = 648.0;
/// The symbols of a whole burst.
pub(super) const BURST_SYMBOLS: usize = 132;

const ROLL_OFF: f64 = 0.2;

/// The root-raised-cosine pulse, `t` symbols from its centre. Its area is 1.
pub(super) fn pulse(t: f64) -> f64 {
    let edge = 4.0 * ROLL_OFF * t;
    if t.abs() < 1e-6 {
        1.0 - ROLL_OFF + 4.0 * ROLL_OFF / PI
    } else if (edge.abs() - 1.0).abs() < 1e-6 {
        -ROLL_OFF
    } else {
        ((PI * t * (1.0 - ROLL_OFF)).sin() + edge * (PI * t * (1.0 + ROLL_OFF)).cos())
            / (PI * t * (1.0 - edge * edge))
    }
}

/// The symbols (+-1, +-3) that carry these bytes.
pub(super) fn symbols(bytes: &[u8]) -> impl Iterator<Item = i8> + '_ {
    bytes
        .iter()
        .flat_map(|byte| [6, 4, 2, 0].map(|shift| [1, 3, -1, -3][usize::from(byte >> shift & 3)]))
}

/// The bytes that these symbols carry.
pub(super) fn bytes(symbols: &[i8]) -> Vec<u8> {
    let dibit = |symbol: i8| u8::from(symbol < 0) << 1 | u8::from(symbol.abs() == 3);
    symbols
        .chunks(4)
        .map(|four| {
            four.iter()
                .fold(0, |byte, &symbol| byte << 2 | dibit(symbol))
        })
        .collect()
}
