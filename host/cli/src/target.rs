//! The global options: which chip, in which image, on which device.

use std::fmt::Display;
use std::str::FromStr;

use anyhow::{Result, bail};
use c6k_driver::{Driver, Error};
use c6k_regmap::{Personality, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::air::Radio;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::connection::Connection;
use crate::failure::Usage;

/// What each chip's image can do.
const FEATURES: [&str; 7] = ["dmr", "layer1", "layer2", "layer3", "fm", "audio", "msk"];
/// The feature that only an image built with `--vocoder` has.
const VOCODER: &str = "vocoder";

#[derive(Debug, Args)]
#[command(next_help_heading = "Global options")]
pub struct Target {
    /// sim (the virtual board), cu[:PORT] (the Cu's own USB port, as `c6k probe` names it) or ftdi[:INDEX] (an FT232H cable)
    #[arg(long, global = true, default_value = "sim")]
    pub device: Device,
    /// The chip to behave as [default: c6000]
    #[arg(long = "chip", value_name = "CHIP", global = true, ignore_case = true, value_parser = chip_parser())]
    pub named_chip: Option<Personality>,
    /// Use an image that has this feature
    #[arg(long, global = true, value_name = "FEATURE", value_delimiter = ',')]
    needs: Vec<String>,
}

/// The value of `--chip` for a chip.
pub fn chip_option(chip: Personality) -> &'static str {
    match chip {
        Personality::C6000 => "c6000",
        Personality::C5000 => "c5000",
    }
}

/// What to tell a user whose `board` runs the image of another chip than `wanted`.
pub fn wrong_chip(board: impl Display, found: Personality, wanted: Personality) -> String {
    format!(
        "{board} runs the {found} image; give --chip {}, or change it with `c6k --chip {} flash`",
        chip_option(found),
        chip_option(wanted)
    )
}

fn chip_parser() -> impl TypedValueParser<Value = Personality> {
    PossibleValuesParser::new(Personality::ALL.map(chip_option)).map(|name| {
        let is_named = |chip: &Personality| name.eq_ignore_ascii_case(chip_option(*chip));
        Personality::ALL
            .into_iter()
            .find(is_named)
            .unwrap_or_default()
    })
}

/// A driver for a new virtual board with this chip, inside `radio`.
pub fn virtual_chip(chip: Personality, radio: Radio) -> Driver<VirtualBoard<Radio>> {
    Driver::for_chip(VirtualBoard::for_chip(chip, radio), chip)
}

#[derive(Clone, Debug)]
pub enum Device {
    Sim,
    Usb(c6k_link::Target),
}

impl FromStr for Device {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "sim" => Ok(Self::Sim),
            _ => text
                .parse()
                .map(Self::Usb)
                .map_err(|_| "use sim, cu, cu:PORT, ftdi or ftdi:INDEX"),
        }
    }
}

impl Target {
    pub fn chip(&self) -> Personality {
        self.named_chip.unwrap_or_default()
    }

    /// A driver for the device, whose receiver hears nothing if it is the virtual board.
    pub fn driver(&self) -> Result<Driver<Connection>> {
        self.driver_in(Radio::default())
    }

    /// The same with `radio` round the virtual board. It refuses a board with the other chip's image.
    pub fn driver_in(&self, radio: Radio) -> Result<Driver<Connection>> {
        let mut driver = Driver::for_chip(
            Connection::open(&self.device, self.chip(), radio)?,
            self.chip(),
        );
        if let Device::Usb(device) = &self.device {
            match driver.identify() {
                Err(Error::WrongChip(found)) => bail!(wrong_chip(device, found, self.chip())),
                other => drop(other?),
            }
        }
        Ok(driver)
    }

    /// A driver for a new virtual board with the chosen chip, whatever the device.
    pub fn virtual_chip(&self, radio: Radio) -> Driver<VirtualBoard<Radio>> {
        virtual_chip(self.chip(), radio)
    }

    /// Refuses a real board for a job that needs the chip's signals.
    pub fn require_virtual(&self, job: &str) -> Result<()> {
        if let Device::Usb(device) = &self.device {
            bail!("{job} needs --device sim: USB carries no signals to or from {device}");
        }
        Ok(())
    }

    /// Whether `--needs` asks for a vocoder port.
    pub fn needs_vocoder(&self) -> bool {
        (self.needs.iter()).any(|feature| feature.trim().eq_ignore_ascii_case(VOCODER))
    }

    /// Refuses a feature that the chip has no image for.
    pub fn check(&self) -> Result<()> {
        let features = FEATURES.join(", ");
        for feature in &self.needs {
            let name = feature.trim().to_lowercase();
            if name == "msk" && !self.chip().has(reg::MSK_CONTROL) {
                bail!("the {} has no msk; give --chip c6000", self.chip());
            }
            if name != VOCODER && !FEATURES.contains(&name.as_str()) {
                bail!(Usage(format!(
                    "--needs {feature}: no such feature; the default image has {features}"
                )));
            }
        }
        Ok(())
    }
}
