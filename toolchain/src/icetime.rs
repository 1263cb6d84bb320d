//! A second opinion on timing, from the packed image alone.

use c6k_hdl::board::CORE_HZ;

use crate::Error;
use crate::tool::{ICETIME, Workspace};

/// icetime knows no clocks, and gives the longest path between any two registers. None of them may
/// take longer than a period of the core clock, which is also half a period of the fastest SPI clock.
/// A path from one edge of the core clock to the other has less time, and only nextpnr checks that.
const NEEDED_MHZ: f64 = CORE_HZ as f64 / 1e6;

/// The rate that icetime gives the workspace's `unpacked.asc`, or none if it cannot be asked:
/// YoWASP has no build of it, and Debian packs its database apart.
pub fn second_opinion(workspace: &Workspace) -> Result<Option<f64>, Error> {
    let options = ["-d", "hx8k", "-P", "cb132", "-i", "unpacked.asc"];
    match workspace.run(ICETIME, &options) {
        Ok(printed) => verdict(&printed).map(Some),
        Err(Error::MissingTool { .. }) => Ok(None),
        Err(Error::ToolFailed { reason, .. }) if reason.contains("chipdb") => Ok(None),
        Err(error) => Err(error),
    }
}

/// From a line such as `// Timing estimate: 28.69 ns (34.85 MHz)`.
fn verdict(printed: &str) -> Result<f64, Error> {
    let estimate = (printed.split_once("Timing estimate: "))
        .and_then(|(_, rest)| rest.split_once(" ns")?.0.parse::<f64>().ok());
    let reached_mhz = 1e3 / estimate.ok_or(ICETIME.failed("it gave no estimate"))?;
    if reached_mhz < NEEDED_MHZ {
        return Err(Error::TimingMissed {
            path: "that icetime finds slowest".to_owned(),
            reached_mhz,
            needed_mhz: NEEDED_MHZ,
        });
    }
    Ok(reached_mhz)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_of_over_40_ns_fails_and_so_does_silence() {
        assert_eq!(verdict("// Timing estimate: 40.00 ns").unwrap(), 25.0);
        let missed = verdict("// Timing estimate: 40.01 ns");
        assert!(matches!(missed, Err(Error::TimingMissed { .. })));
        assert!(verdict("// Reading input .asc file..").is_err());
    }
}
