//! `c6k flash`.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use c6k_regmap::Personality;
use c6k_toolchain::{Bitstream, Revision};
use clap::Args;

use super::bitstream::{ImageOptions, build};
use crate::failure::{Usage, tell};
use crate::files::{self, print_line};
use crate::target::{Device, Target, chip_option};

#[derive(Debug, Args)]
pub struct Flash {
    /// The image; without one it is built first
    file: Option<PathBuf>,
    #[command(flatten)]
    options: ImageOptions,
}

impl Flash {
    pub fn run(self, target: &Target) -> Result<()> {
        if self.file.is_some() && self.options.any_given() {
            bail!(Usage(
                "--board, --converters and --vocoder cannot change a FILE".into()
            ));
        }
        let wanted = match &target.device {
            // The virtual board is never flashed, so the default is the one Cu that is plugged in.
            Device::Sim => &c6k_link::Target::Cu(None),
            Device::Usb(cu @ c6k_link::Target::Cu(_)) => cu,
            Device::Usb(_) => bail!(Usage(
                "an FT232H cable does not reach the flash; use --device cu".into()
            )),
        };
        let given = self.file.as_deref().map(read_image).transpose()?;
        if let (Some(bitstream), Some(wanted)) = (&given, target.named_chip) {
            check_chip(bitstream.personality(), wanted)?;
        }

        if given.as_ref().and_then(Bitstream::mended).is_some() {
            tell(
                "nextpnr before 0.6 swapped the clock edges of this image's block RAMs; \
                it is mended before it is written, and the file stays as it is",
            );
        }

        let board = c6k_link::choose(wanted, c6k_link::list()?)?;
        let bitstream = self.image_for(&board.product, given, target)?;
        tell(&format!("writing the flash of {board}"));
        c6k_toolchain::flash_board(&bitstream, &board)?;
        print_line(&format!(
            "written and verified; next: c6k --device {} --chip {} selftest",
            board.target,
            chip_option(bitstream.personality())
        ))
    }

    /// `product` is the name that the Cu gives itself on USB.
    fn image_for(
        &self,
        product: &str,
        given: Option<Bitstream>,
        target: &Target,
    ) -> Result<Bitstream> {
        let plugged_in = revision_of(product);
        let Some(bitstream) = given else {
            let image = self.options.image(target, plugged_in)?;
            check_board(image.revision, plugged_in)?;
            return Ok(build(image)?.bitstream);
        };
        match bitstream.image() {
            Some(image) => check_board(image.revision, plugged_in)?,
            None => tell("the file does not say which revision of the Cu it is for"),
        }
        Ok(bitstream)
    }
}

fn revision_of(product: &str) -> Revision {
    if product.ends_with("V2") {
        Revision::V2
    } else {
        Revision::V1
    }
}

fn check_chip(image: Personality, wanted: Personality) -> Result<()> {
    ensure!(
        image == wanted,
        "the file is an {image} image, and --chip asks for an {wanted}"
    );
    Ok(())
}

/// The other revision's image would drive pins that are wired to something else.
fn check_board(image: Revision, plugged_in: Revision) -> Result<()> {
    ensure!(
        image == plugged_in,
        "the image is for a Cu {image:?}, and the board is a Cu {plugged_in:?}; \
        `c6k flash` with no file and no --board builds the right one"
    );
    Ok(())
}

fn read_image(path: &Path) -> Result<Bitstream> {
    let name = files::input_name(path);
    let mut bytes = Vec::new();
    (files::open(path)?.take(Bitstream::LIMIT as u64 + 1))
        .read_to_end(&mut bytes)
        .with_context(|| format!("cannot read {name}"))?;
    Bitstream::new(bytes).context(name)
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        flash: Flash,
        #[command(flatten)]
        target: Target,
    }

    #[test]
    fn the_other_revision_s_image_is_refused() {
        for (option, product, message) in [
            ("v1", "Alchitry Cu V2", "Cu V1, and the board is a Cu V2"),
            ("v2", "Alchitry Cu", "Cu V2, and the board is a Cu V1"),
        ] {
            let Line { flash, target } = Line::parse_from(["flash", "--board", option]);
            let refusal = flash.image_for(product, None, &target).unwrap_err();
            assert!(refusal.to_string().contains(message), "{refusal}");
        }
        assert!(check_board(Revision::V1, revision_of("Alchitry Cu")).is_ok());
        assert!(check_board(Revision::V2, revision_of("Alchitry Cu V2")).is_ok());
    }

    #[test]
    fn the_other_chip_s_image_is_refused() {
        assert!(check_chip(Personality::C6000, Personality::C5000).is_err());
        assert!(check_chip(Personality::C5000, Personality::C6000).is_err());
        for chip in Personality::ALL {
            assert!(check_chip(chip, chip).is_ok());
        }
    }
}
