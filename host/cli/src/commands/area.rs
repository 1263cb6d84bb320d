//! `c6k area`.

use anyhow::Result;
use c6k_toolchain::tool::{TO_MEASURE, Workspace};
use c6k_toolchain::{Revision, Size};
use clap::Args;

use super::bitstream::ImageOptions;
use crate::failure::tell;
use crate::files::print_line;
use crate::target::Target;

#[derive(Debug, Args)]
pub struct Area {
    #[command(flatten)]
    options: ImageOptions,
}

impl Area {
    pub fn run(self, target: &Target) -> Result<()> {
        let image = self.options.image(target, Revision::default())?;
        Workspace::new()?.require(&TO_MEASURE)?;
        tell("synthesising each part alone; this takes a few minutes");
        let (groups, whole) = image.area()?;
        print_line(&format!(
            "{:<34}{:>6}{:>6}{:>13}",
            "part", "cells", "RAMs", "budget"
        ))?;
        for group in groups {
            print_line(&(row(group.name, group.size()) + &columns(group.budget)))?;
            if group.parts.len() > 1 {
                for (name, size) in &group.parts {
                    print_line(&row(&format!("  {name}"), *size))?;
                }
            }
        }
        print_line(&(row("whole image, beside the HX8K", whole) + &columns(Size::HX8K)))
    }
}

fn row(name: &str, size: Size) -> String {
    format!("{name:<34}{:>6}{:>6}", size.cells, size.rams)
}

fn columns(budget: Size) -> String {
    format!("{:>9}{:>4}", budget.cells, budget.rams)
}
