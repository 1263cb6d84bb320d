//! Whole-system tests and their helpers.
