//! Whole-system tests and their helpers.

pub mod firmware;
pub mod fm;
