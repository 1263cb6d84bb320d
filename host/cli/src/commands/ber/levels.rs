//! Lists of Eb/N0 as people type them.

use anyhow::{Result, bail};

use crate::number;

const MOST_POINTS: usize = 1000;

#[derive(Clone, Debug)]
pub struct Levels(pub Vec<f64>);

pub fn levels(list: &str) -> Result<Levels> {
    let mut levels = Vec::new();
    for item in list
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|item| !item.is_empty())
    {
        let numbers = item
            .split(':')
            .map(number::ebn0_db)
            .collect::<Result<Vec<_>>>()?;
        let (from, step, to) = match numbers[..] {
            [only] => (only, 1.0, only),
            [from, to] if from <= to => (from, 1.0, to),
            [from, step, to] if from <= to && step > 0.0 => (from, step, to),
            _ => bail!("a range is FROM:TO or FROM:STEP:TO, and rises"),
        };
        let range = (0..).map(|index| ((from + step * f64::from(index)) * 1e6).round() / 1e6);
        levels.extend(
            range
                .take_while(|level| *level <= to + 1e-6)
                .take(MOST_POINTS + 1),
        );
        if levels.len() > MOST_POINTS {
            bail!("there can be at most {MOST_POINTS} points");
        }
    }
    if levels.is_empty() {
        bail!("the list is empty");
    }
    Ok(Levels(levels))
}
