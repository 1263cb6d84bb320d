//! DMR's formats and reference codecs.

mod ambe;
mod bursts;
mod codes;
mod field_bursts;
mod field_codes;
mod vectors;
