//! One file a command.

use anyhow::Result;
use clap::Subcommand;

use crate::target::Target;

#[derive(Debug, Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _target: &Target) -> Result<()> {
        match self {}
    }
}
