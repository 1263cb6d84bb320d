//! The register map and the pages made from it.

mod documentation;
mod map;
mod personality;
mod tone;
