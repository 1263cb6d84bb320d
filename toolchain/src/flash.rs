//! Writes an image to the Cu's flash.

use crate::tool::{ICEPROG, OPEN_FPGA_LOADER, Workspace};
use crate::{Bitstream, Error};

/// How `iceprog -t` prints the maker and family of Microchip's SST26.
const SST26_ID: &str = "0xBF 0x26";

/// Writes and verifies the flash of the Cu whose USB serial number is `serial`.
///
/// openFPGALoader suits both flash chips that the Cu is made with. Without it iceprog is used,
/// but only on the Winbond chip: it never unlocks the other.
pub fn flash(bitstream: &Bitstream, serial: &str) -> Result<(), Error> {
    let workspace = Workspace::new()?;
    workspace.write("top.bin", bitstream.bytes())?;
    program(&workspace, serial)
}

fn program(workspace: &Workspace, serial: &str) -> Result<(), Error> {
    let Err(missing) = workspace.require(&[OPEN_FPGA_LOADER]) else {
        let serial = format!("--ftdi-serial={serial}");
        let arguments = ["-b", "ice40_generic", &serial, "-f", "--verify", "top.bin"];
        let printed = workspace.run(OPEN_FPGA_LOADER, &arguments)?;
        // Some versions end with status 0 although the check failed or the FPGA did not start.
        return match printed
            .lines()
            .find(|line| line.to_lowercase().contains("fail"))
        {
            Some(line) => Err(OPEN_FPGA_LOADER.failed(line.trim())),
            None => Ok(()),
        };
    };
    workspace.require(&[ICEPROG]).map_err(|_| missing)?;
    let device = format!("s:0x0403:0x6010:{serial}");
    if workspace
        .run(ICEPROG, &["-d", &device, "-t"])?
        .contains(SST26_ID)
    {
        return Err(Error::LockedFlash);
    }
    workspace
        .run(ICEPROG, &["-d", &device, "top.bin"])
        .map(drop)
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;
    use std::path::Path;

    use super::*;

    /// Flashes with only stand-ins for `tools` on the path. Returns the outcome and their calls.
    fn flash_with(tools: &[&str], answer: &str) -> (Result<(), String>, Vec<String>) {
        let folder = tempfile::tempdir().unwrap();
        let stand_in = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programmer.sh");
        for tool in tools {
            symlink(&stand_in, folder.path().join(tool)).unwrap();
        }
        fs::write(folder.path().join("answer"), answer).unwrap();
        let workspace = Workspace::with_tools_in(folder.path().into()).unwrap();
        let outcome = program(&workspace, "FT1").map_err(|error| error.to_string());
        let calls = fs::read_to_string(folder.path().join("calls")).unwrap_or_default();
        (outcome, calls.lines().map(str::to_owned).collect())
    }

    #[test]
    fn openfpgaloader_is_preferred_and_told_the_board() {
        let (outcome, calls) = flash_with(&["iceprog", "openFPGALoader"], "echo Done");
        assert_eq!(outcome, Ok(()));
        assert_eq!(
            calls,
            ["openFPGALoader -b ice40_generic --ftdi-serial=FT1 -f --verify top.bin"]
        );
    }

    #[test]
    fn iceprog_writes_a_winbond_flash_but_not_an_sst26() {
        let (outcome, calls) = flash_with(&["iceprog"], "echo flash ID: 0xEF 0x40 0x16 >&2");
        assert_eq!(outcome, Ok(()));
        assert_eq!(calls[1], "iceprog -d s:0x0403:0x6010:FT1 top.bin");

        let (outcome, calls) = flash_with(&["iceprog"], "echo flash ID: 0xBF 0x26 0x42 >&2");
        assert!(outcome.unwrap_err().contains("openfpgaloader"));
        assert_eq!(calls, ["iceprog -d s:0x0403:0x6010:FT1 -t"]);
    }

    #[test]
    fn a_missing_or_failing_programmer_gets_one_line() {
        assert!(
            flash_with(&[], "")
                .0
                .unwrap_err()
                .starts_with("openFPGALoader is not installed")
        );
        for (answer, reason) in [
            (
                "echo unable to open ftdi device; echo bye; exit 1",
                "unable to open ftdi device",
            ),
            (
                "echo Verification failed at 12; echo Done",
                "Verification failed at 12",
            ),
        ] {
            let (outcome, _) = flash_with(&["openFPGALoader"], answer);
            assert_eq!(outcome, Err(format!("openFPGALoader failed: {reason}")));
        }
    }
}
