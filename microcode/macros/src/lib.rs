//! The macro that captures sequencer routines.
