//! Writes an image to the Cu's flash.

use c6k_link::{Board, Target};

use crate::tool::{ICEPROG, OPEN_FPGA_LOADER, Workspace};
use crate::{Bitstream, Error};

/// How `iceprog -t` prints the maker and family of Microchip's SST26.
const SST26_ID: &str = "0xBF 0x26";

/// Does [`flash_board`] to the Cu whose USB serial number is `serial`, unless several have it.
pub fn flash(bitstream: &Bitstream, serial: &str) -> Result<(), Error> {
    let board = only_cu(&format!("cu:{serial}"), |board| board.serial == serial)?;
    flash_board(bitstream, &board)
}

/// Writes and verifies the flash of a Cu from [`c6k_link::list`], and then releases the flash's wires.
/// What is written is [mended](Bitstream::mended), if it needs to be.
///
/// openFPGALoader suits both flash chips that the Cu is made with. Without it iceprog is used,
/// but only on the Winbond chip: it never unlocks the other.
pub fn flash_board(bitstream: &Bitstream, board: &Board) -> Result<(), Error> {
    // Building an image takes minutes, in which boards may have been changed.
    let identity = |it: &Board| (it.bus_and_address(), it.product.clone(), it.serial.clone());
    let board = only_cu(&board.to_string(), |now| identity(now) == identity(board))?;
    let workspace = Workspace::new()?;
    let mended = bitstream.mended();
    workspace.write("top.bin", mended.as_ref().unwrap_or(bitstream).bytes())?;
    let written = program(&workspace, board.bus_and_address());
    // Either programmer leaves channel A as its EEPROM has it, even after a failure.
    let released = board.release_flash();
    written?;
    released.map_err(|error| Error::FlashNotReleased(error.to_string()))
}

/// The one Cu on USB that `is_wanted`, which the user knows as `name`.
fn only_cu(name: &str, is_wanted: impl Fn(&Board) -> bool) -> Result<Board, Error> {
    let chosen = c6k_link::list().and_then(|mut boards| {
        boards.retain(is_wanted);
        c6k_link::choose(&Target::Cu(None), boards)
    });
    chosen.map_err(|error| {
        Error::NoSingleBoard(match error {
            c6k_link::Error::NoCu => {
                format!("there is no {name:?} on USB; `c6k probe` lists the boards")
            }
            other => other.to_string(),
        })
    })
}

/// Serial numbers will not do: openFPGALoader ignores them for an SPI flash, and V2 boards can share one.
fn program(workspace: &Workspace, (bus, address): (u8, u8)) -> Result<(), Error> {
    let Err(missing) = workspace.require(&[OPEN_FPGA_LOADER]) else {
        // It reads a leading zero as octal, and takes the first board if either number is 0.
        if bus == 0 || address == 0 {
            return Err(OPEN_FPGA_LOADER.failed("it cannot be told of USB bus or address 0"));
        }
        let place = format!("--busdev-num={bus}:{address}");
        let arguments = ["-b", "ice40_generic", &place, "-f", "--verify", "top.bin"];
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
    // libftdi 0.x compares these with the names under /dev/bus/usb, and 1.x reads them as decimal.
    let device = format!("d:{bus:03}/{address:03}");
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
        let outcome = program(&workspace, (1, 12)).map_err(|error| error.to_string());
        let calls = fs::read_to_string(folder.path().join("calls")).unwrap_or_default();
        (outcome, calls.lines().map(str::to_owned).collect())
    }

    #[test]
    fn openfpgaloader_is_preferred_and_told_the_board() {
        let (outcome, calls) = flash_with(&["iceprog", "openFPGALoader"], "echo Done");
        assert_eq!(outcome, Ok(()));
        assert_eq!(
            calls,
            ["openFPGALoader -b ice40_generic --busdev-num=1:12 -f --verify top.bin"]
        );
    }

    #[test]
    fn iceprog_writes_a_winbond_flash_but_not_an_sst26() {
        let (outcome, calls) = flash_with(&["iceprog"], "echo flash ID: 0xEF 0x40 0x16 >&2");
        assert_eq!(outcome, Ok(()));
        assert_eq!(calls[1], "iceprog -d d:001/012 top.bin");

        let (outcome, calls) = flash_with(&["iceprog"], "echo flash ID: 0xBF 0x26 0x42 >&2");
        assert!(outcome.unwrap_err().contains("openfpgaloader"));
        assert_eq!(calls, ["iceprog -d d:001/012 -t"]);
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
