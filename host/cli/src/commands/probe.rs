//! `c6k probe`: finds boards, and asks the chosen one what it is.

use anyhow::{Context, Result};

use crate::failure::tell;
use crate::files::print_line;
use crate::target::{Device, Target};

pub const NO_ANSWER: &str =
    "no C6K answers; check the wiring, and program the board with `c6k flash`";

pub fn run(target: &Target) -> Result<()> {
    let version = target.driver()?.identify()?.context(NO_ANSWER)?;
    let chip = target.chip();
    match &target.device {
        Device::Usb(device) => {
            print_line(&format!("{device}: C6K version {version}, as an {chip}"))
        }
        Device::Sim => {
            print_line(&format!(
                "sim: C6K version {version}, on the virtual board, as an {chip}"
            ))?;
            match c6k_link::list() {
                Ok(boards) if boards.is_empty() => tell("no board or cable on USB"),
                Ok(boards) => boards
                    .iter()
                    .try_for_each(|board| print_line(&board.to_string()))?,
                Err(error) => tell(&error.to_string()),
            }
            Ok(())
        }
    }
}
