//! The image's size, part by part.

use crate::flow::nextpnr;
use crate::synthesis::synthesise;
use crate::tool::{TO_MEASURE, Workspace};
use crate::{Error, Image};

const CHIP: &str = "top$digital$chip$";
const BOARD_PARTS: [&str; 3] = ["top$digital$bridge", "top$digital$clocks", "top$converters"];
const VOCODER_PORT: &str = "top$port";

/// The rows of the area budget, in the order of [`group_of`].
const BUDGET: [(&str, Size); 5] = [
    ("SPI ports, registers, frame RAM", Size::new(550, 8)),
    ("slot timer, interrupts, RF pins", Size::new(350, 0)),
    ("modem, FEC, framing", Size::new(4900, 18)),
    ("USB bridge, clocks, converters", Size::new(400, 0)),
    ("vocoder port", Size::new(700, 0)),
];

fn group_of(module: &str) -> usize {
    match module.strip_prefix(CHIP) {
        Some("bus") => 0,
        Some("tdma" | "timebase") => 1,
        Some(_) => 2,
        None if module == VOCODER_PORT => 4,
        None => 3,
    }
}

/// An amount of the FPGA.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// Logic cells, after packing.
    pub cells: usize,
    /// Block RAMs.
    pub rams: usize,
}

impl Size {
    /// All that an HX8K has.
    pub const HX8K: Self = Self::new(7680, 32);

    const fn new(cells: usize, rams: usize) -> Self {
        Self { cells, rams }
    }
}

/// The parts that share one row of the budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AreaGroup {
    /// What they do.
    pub name: &'static str,
    /// What was set aside for them.
    pub budget: Size,
    /// Each part's name, and its size when synthesised alone.
    pub parts: Vec<(String, Size)>,
}

impl AreaGroup {
    /// The sum of its parts.
    pub fn size(&self) -> Size {
        (self.parts.iter()).fold(Size::default(), |sum, (_, part)| {
            Size::new(sum.cells + part.cells, sum.rams + part.rams)
        })
    }
}

impl Image {
    /// The size of each part, and of the whole, which synthesis trims across the parts' borders.
    pub fn area(self) -> Result<(Vec<AreaGroup>, Size), Error> {
        self.check()?;
        let verilog = self.verilog();
        let workspace = Workspace::new()?;
        workspace.require(&TO_MEASURE)?;
        workspace.write("top.v", &verilog)?;

        let mut groups = BUDGET.map(|(name, budget)| AreaGroup {
            name,
            budget,
            parts: Vec::new(),
        });
        for module in parts(&verilog) {
            let name = module.rsplit('$').next().unwrap_or(module);
            let part = (name.to_owned(), measure(&workspace, module)?);
            groups[group_of(module)].parts.push(part);
        }
        let groups = groups.into_iter().filter(|group| !group.parts.is_empty());
        Ok((groups.collect(), measure(&workspace, "top")?))
    }
}

fn measure(workspace: &Workspace, module: &str) -> Result<Size, Error> {
    synthesise(workspace, module)?;
    Ok(nextpnr(workspace, &["--pack-only"])?.size())
}

/// The modules directly inside the chip, and those round it.
fn parts(verilog: &str) -> impl Iterator<Item = &str> {
    (verilog.lines())
        .filter_map(|line| Some(line.trim().strip_prefix("module ")?.split_once('(')?.0))
        .filter(|module| match module.strip_prefix(CHIP) {
            Some(inside) => !inside.contains('$'),
            None => BOARD_PARTS.contains(module) || *module == VOCODER_PORT,
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vocoder;

    #[test]
    fn every_row_has_parts_and_a_part_is_measured_alone() {
        let verilog = Image::default()
            .with_vocoder(Some(Vocoder::Ambe3000))
            .verilog();
        let modules: Vec<_> = parts(&verilog).collect();
        assert!(BOARD_PARTS.iter().all(|part| modules.contains(part)));
        for row in 0..BUDGET.len() {
            assert!(modules.iter().any(|module| group_of(module) == row));
        }
        let workspace = Workspace::new().unwrap();
        workspace.write("top.v", &verilog).unwrap();
        let clocks = measure(&workspace, "top$digital$clocks").unwrap();
        assert!(
            (50..80).contains(&clocks.cells) && clocks.rams == 0,
            "{clocks:?}"
        );
    }
}
