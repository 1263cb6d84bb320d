//! Analogue FM.

pub mod tones;
