//! The virtual board and the air round it.
