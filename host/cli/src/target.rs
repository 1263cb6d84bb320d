//! The global options: which chip, in which image, on which device.

use std::str::FromStr;

use anyhow::{Result, bail};
use c6k_driver::Driver;
use c6k_sim::air::Radio;
use clap::{Args, ValueEnum};

use crate::connection::Connection;
use crate::failure::Usage;

/// What the one image that exists can do.
const FEATURES: [&str; 5] = ["dmr", "layer1", "layer2", "fm", "audio"];
/// Features of the HR_C6000 that no image has.
const MISSING_FEATURES: [&str; 3] = ["layer3", "msk", "vocoder"];

#[derive(Debug, Args)]
#[command(next_help_heading = "Global options")]
pub struct Target {
    /// sim (the virtual board), cu[:PORT] (the Cu's own USB port) or ftdi[:INDEX] (an FT232H cable)
    #[arg(long, global = true, default_value = "sim")]
    pub device: Device,
    /// The chip to behave as
    #[arg(long, global = true, value_enum, default_value_t = Personality::C6000)]
    chip: Personality,
    /// Use an image that has this feature
    #[arg(long, global = true, value_name = "FEATURE", value_delimiter = ',')]
    needs: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Personality {
    C6000,
    C5000,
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
    /// A driver for the device, whose receiver hears nothing if it is the virtual board.
    pub fn driver(&self) -> Result<Driver<Connection>> {
        Ok(Driver::new(Connection::open(
            &self.device,
            Radio::default(),
        )?))
    }

    /// Refuses a real board for a job that needs the chip's signals.
    pub fn require_virtual(&self, job: &str) -> Result<()> {
        if let Device::Usb(device) = &self.device {
            bail!("{job} needs --device sim: USB carries no signals to or from {device}");
        }
        Ok(())
    }

    /// Refuses a chip or a feature that there is no image for.
    pub fn check(&self) -> Result<()> {
        if self.chip == Personality::C5000 {
            bail!("there is no HR_C5000 image in this version; leave out --chip for the HR_C6000");
        }
        let features = FEATURES.join(", ");
        for feature in &self.needs {
            let name = feature.trim().to_lowercase();
            if MISSING_FEATURES.contains(&name.as_str()) {
                bail!("no image has {name} in this version; the default image has {features}");
            }
            if !FEATURES.contains(&name.as_str()) {
                bail!(Usage(format!(
                    "--needs {feature}: no such feature; the default image has {features}"
                )));
            }
        }
        Ok(())
    }
}
