//! The modem's unit of time, a 32nd of a symbol. Times wrap; only their differences count.

/// One tick of 38.4 kHz.
pub const TICK: i16 = 4;
/// One sample of the receiver's ring.
pub const SAMPLE: i16 = 8;
pub const SYMBOL: i16 = 32;
pub const SLOT: i16 = 144 * SYMBOL;
/// A burst's symbols are numbered from the start of its CACH.
pub const FIRST_BURST_SYMBOL: i16 = 12;
pub const FIRST_SYNC_SYMBOL: i16 = 66;
pub const SYNC_SYMBOLS: i16 = 24;
pub const SYMBOLS: i16 = 144;
/// From the centre of symbol 0 to the centre of the burst.
pub const SYMBOL_0_LEAD: i16 = (FIRST_SYNC_SYMBOL + SYNC_SYMBOLS / 2) * SYMBOL - SYMBOL / 2;
