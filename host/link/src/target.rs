//! The names of links, as users type them.

use crate::Error;
use std::{fmt, str::FromStr};

/// Which board to open, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// `cu[:PORT]`: a Cu's own USB port, by index, USB serial number, `BUS:ADDRESS` or serial-port path.
    Cu(Option<String>),
    /// `ftdi[:INDEX]`: an FT232H wired to the header.
    Ftdi(Option<usize>),
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bad = || Error::BadTarget(text.to_owned());
        let (kind, which) = match text.trim().split_once(':') {
            Some((kind, which)) => (kind, Some(which)),
            None => (text.trim(), None),
        };
        match (kind.to_ascii_lowercase().as_str(), which) {
            (_, Some("")) => Err(bad()),
            ("cu", port) => Ok(Self::Cu(port.map(str::to_owned))),
            ("ftdi", index) => index
                .map(str::parse)
                .transpose()
                .map(Self::Ftdi)
                .map_err(|_| bad()),
            _ => Err(bad()),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cu(None) => write!(out, "cu"),
            Self::Cu(Some(port)) => write!(out, "cu:{}", port.escape_debug()),
            Self::Ftdi(None) => write!(out, "ftdi"),
            Self::Ftdi(Some(index)) => write!(out, "ftdi:{index}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_come_back_as_typed() {
        for name in ["cu", "cu:1", "cu:/dev/a:b", "ftdi", "ftdi:2"] {
            assert_eq!(name.parse::<Target>().unwrap().to_string(), name);
        }
        assert_eq!(" CU ".parse::<Target>().unwrap(), Target::Cu(None));
    }

    #[test]
    fn other_names_are_refused() {
        for name in ["", "cu:", "ftdi:", "ftdi:-1", "ftdi:one", "usb\n"] {
            let message = name.parse::<Target>().unwrap_err().to_string();
            assert!(message.contains("cu:PORT") && !message.contains('\n'));
        }
    }
}
