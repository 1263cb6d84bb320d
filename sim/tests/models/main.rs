//! The virtual board's models, and the air round it.

mod against_verilator;
mod air_impairments;
mod air_radio;
mod air_signals;
mod converters;
