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
    let Err(missing) = OPEN_FPGA_LOADER.require() else {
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
    ICEPROG.require().map_err(|_| missing)?;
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
