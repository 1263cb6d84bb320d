//! Finding boards through sysfs, which needs no permission and disturbs no device.

use crate::{Error, Target};
use std::{
    fmt, fs, io,
    path::{Path, PathBuf},
};

const SYSFS: &str = "/sys";
const FTDI: &str = "0403";
const FT2232H: &str = "6010";
const FT232H: &str = "6014";
/// Many other boards have an FT2232H, so the name decides. The V2 adds to it.
const CU_PRODUCT: &str = "Alchitry Cu";

/// A Cu or an FT232H that is plugged in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Board {
    /// What opens it.
    pub target: Target,
    /// Its USB product name.
    pub product: String,
    /// Its USB serial number, which may be empty.
    pub serial: String,
    pub(crate) bus: u8,
    pub(crate) address: u8,
    /// Another board has its serial number.
    has_twin: bool,
}

impl Board {
    /// Its USB bus, and its address there. No other device has both while it stays plugged in.
    pub fn bus_and_address(&self) -> (u8, u8) {
        (self.bus, self.address)
    }

    /// A V1's EEPROM makes channel A a FIFO, whose pins are inputs.
    pub(crate) fn has_uart_on_flash(&self) -> bool {
        matches!(self.target, Target::Cu(_)) && self.product != CU_PRODUCT
    }
}

impl fmt::Display for Board {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} ({}", self.target, self.product)?;
        if !self.serial.is_empty() {
            write!(out, ", serial {}", self.serial)?;
        }
        if self.has_twin && matches!(self.target, Target::Cu(_)) {
            write!(out, ", also cu:{}:{}", self.bus, self.address)?;
        }
        write!(out, ")")
    }
}

/// Lists the Cus and FT232Hs, in the order of their USB sockets. Finds none except on Linux.
pub fn list() -> Result<Vec<Board>, Error> {
    Sysfs::default().boards()
}

/// The one of `boards` that `target` names.
pub fn choose(target: &Target, mut boards: Vec<Board>) -> Result<Board, Error> {
    boards.retain(|board| std::mem::discriminant(&board.target) == std::mem::discriminant(target));
    let named = |board: &&Board| match target {
        Target::Cu(None) | Target::Ftdi(None) => true,
        Target::Cu(Some(serial)) if *serial == board.serial => true,
        Target::Cu(Some(place)) if parse_place(place) == Some(board.bus_and_address()) => true,
        _ => board.target == *target,
    };
    let present: Vec<_> = boards.iter().map(Board::to_string).collect();
    match (&boards.iter().filter(named).collect::<Vec<_>>()[..], target) {
        ([board], _) => Ok((*board).clone()),
        ([], Target::Cu(_)) if boards.is_empty() => Err(Error::NoCu),
        ([], Target::Ftdi(_)) if boards.is_empty() => Err(Error::NoFt232h),
        ([], _) => Err(Error::NoSuchBoard {
            wanted: target.to_string(),
            present: present.join(", "),
        }),
        _ => Err(Error::SeveralBoards(present.join(", "))),
    }
}

/// `BUS:ADDRESS` in decimal, with or without the leading zeros of `lsusb`.
fn parse_place(text: &str) -> Option<(u8, u8)> {
    let (bus, address) = text.split_once(':')?;
    Some((bus.parse().ok()?, address.parse().ok()?))
}

/// The kernel's tree of devices.
pub struct Sysfs(PathBuf);

impl Default for Sysfs {
    fn default() -> Self {
        Self(SYSFS.into())
    }
}

impl Sysfs {
    fn boards(&self) -> Result<Vec<Board>, Error> {
        let mut devices: Vec<_> = match fs::read_dir(self.0.join("bus/usb/devices")) {
            Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(error) => return Err(Error::Listing(error)),
        };
        devices.sort();
        let cus = devices.iter().filter(|device| {
            is_ftdi(device, FT2232H) && attribute(device, "product").starts_with(CU_PRODUCT)
        });
        let adapters = devices.iter().filter(|device| is_ftdi(device, FT232H));
        let cus = cus
            .enumerate()
            .filter_map(|(index, device)| describe(device, Target::Cu(Some(index.to_string()))));
        let adapters = adapters
            .enumerate()
            .filter_map(|(index, device)| describe(device, Target::Ftdi(Some(index))));
        let mut boards: Vec<_> = cus.chain(adapters).collect();
        let serials: Vec<_> = boards.iter().map(|board| board.serial.clone()).collect();
        for board in &mut boards {
            board.has_twin = serials.iter().filter(|&it| *it == board.serial).count() > 1;
        }
        Ok(boards)
    }

    /// Whether the serial port at `path` is channel A of an FT2232H.
    pub fn is_flash_channel(&self, path: &Path) -> bool {
        self.interface_of(path).is_some_and(|interface| {
            attribute(&interface, "bInterfaceNumber") == "00"
                && (interface.parent()).is_some_and(|device| is_ftdi(device, FT2232H))
        })
    }

    /// The board that has the serial port at `path`.
    pub fn board_with_port(&self, path: &Path) -> Option<Board> {
        let place = place_of(self.interface_of(path)?.parent()?)?;
        (self.boards().ok()?.into_iter()).find(|board| board.bus_and_address() == place)
    }

    /// The USB interface behind a serial port.
    fn interface_of(&self, path: &Path) -> Option<PathBuf> {
        let name = path.canonicalize().ok()?.file_name()?.to_owned();
        let port = self.0.join("class/tty").join(name).join("device");
        Some(port.canonicalize().ok()?.parent()?.to_owned())
    }
}

fn place_of(device: &Path) -> Option<(u8, u8)> {
    let number = |name| attribute(device, name).parse().ok();
    number("busnum").zip(number("devnum"))
}

fn describe(device: &Path, target: Target) -> Option<Board> {
    let (bus, address) = place_of(device)?;
    Some(Board {
        target,
        product: attribute(device, "product"),
        serial: attribute(device, "serial"),
        bus,
        address,
        has_twin: false,
    })
}

fn is_ftdi(device: &Path, product_id: &str) -> bool {
    attribute(device, "idVendor") == FTDI && attribute(device, "idProduct") == product_id
}

/// Empty if absent. A device writes its own names, so control characters are dropped.
fn attribute(device: &Path, name: &str) -> String {
    let bytes = fs::read(device.join(name)).unwrap_or_default();
    String::from_utf8_lossy(&bytes).replace(char::is_control, "")
}

#[cfg(test)]
mod tests {
    use super::*;
    use tempfile::TempDir;

    /// A tree with a device on socket 1-N at address 10 + N for each product ID and name.
    fn plugged_in(devices: &[(&str, &str)]) -> (TempDir, Sysfs) {
        let root = tempfile::tempdir().unwrap();
        for (socket, (product_id, product)) in devices.iter().enumerate() {
            let device = root.path().join(format!("bus/usb/devices/1-{socket}"));
            fs::create_dir_all(&device).unwrap();
            for (name, value) in [
                ("idVendor", FTDI),
                ("idProduct", product_id),
                ("product", product),
                ("serial", &format!("FT{socket}")),
                ("busnum", "1"),
                ("devnum", &format!("1{socket}")),
            ] {
                fs::write(device.join(name), format!("{value}\n")).unwrap();
            }
        }
        let sysfs = Sysfs(root.path().to_owned());
        (root, sysfs)
    }

    fn address(sysfs: &Sysfs, target: &str) -> Result<u8, String> {
        let board = choose(&target.parse().unwrap(), sysfs.boards().unwrap());
        board
            .map(|board| board.address)
            .map_err(|error| error.to_string())
    }

    #[test]
    fn boards_are_chosen_by_index_or_serial_number() {
        let (_root, sysfs) = plugged_in(&[
            (FT2232H, "Alchitry Au"),
            (FT2232H, "Alchitry Cu"),
            (FT232H, "Single\x1b RS232-HS"),
            (FT2232H, "Alchitry Cu V2"),
        ]);
        assert_eq!(address(&sysfs, "cu:0"), Ok(11));
        assert_eq!(address(&sysfs, "cu:FT3"), Ok(13));
        assert_eq!(address(&sysfs, "ftdi"), Ok(12));
        assert_eq!(
            address(&sysfs, "cu").unwrap_err(),
            "more than one board is plugged in; choose from \
             cu:0 (Alchitry Cu, serial FT1), cu:1 (Alchitry Cu V2, serial FT3)"
        );
        assert_eq!(
            address(&sysfs, "ftdi:1").unwrap_err(),
            "there is no \"ftdi:1\" on USB; choose from ftdi:0 (Single RS232-HS, serial FT2)"
        );
    }

    #[test]
    fn twins_are_listed_and_chosen_by_bus_and_address() {
        let (root, sysfs) = plugged_in(&[(FT2232H, "Alchitry Cu V2"); 3]);
        fs::write(root.path().join("bus/usb/devices/1-2/serial"), "FT0").unwrap();
        assert_eq!(
            address(&sysfs, "cu:FT0").unwrap_err(),
            "more than one board is plugged in; choose from \
             cu:0 (Alchitry Cu V2, serial FT0, also cu:1:10), cu:1 (Alchitry Cu V2, serial FT1), \
             cu:2 (Alchitry Cu V2, serial FT0, also cu:1:12)"
        );
        for name in ["cu:1:12", "cu:001:012", "cu:2"] {
            assert_eq!(address(&sysfs, name), Ok(12));
        }
        for name in ["cu:2:12", "cu:1:", "cu:1:268", "cu:1:12:0"] {
            assert!(
                address(&sysfs, name)
                    .unwrap_err()
                    .starts_with("there is no")
            );
        }
    }

    #[test]
    fn an_ft2232h_is_never_taken_for_an_adapter() {
        let (_root, sysfs) = plugged_in(&[(FT2232H, "Alchitry Cu"), (FT2232H, "Dual RS232-HS")]);
        for target in ["ftdi", "ftdi:0", "ftdi:1"] {
            assert_eq!(address(&sysfs, target), Err(Error::NoFt232h.to_string()));
        }
    }

    #[test]
    fn a_machine_without_usb_has_no_boards() {
        let (_root, sysfs) = plugged_in(&[]);
        assert_eq!(address(&sysfs, "cu"), Err(Error::NoCu.to_string()));
    }

    #[test]
    #[cfg(unix)]
    fn the_flash_channel_is_known_under_any_name() {
        use std::os::unix::fs::symlink;
        let (root, sysfs) = plugged_in(&[(FT2232H, "Alchitry Cu")]);
        let at = |path: String| root.path().join(path);
        for channel in 0..2 {
            let interface = at(format!("bus/usb/devices/1-0/1-0:1.{channel}"));
            let class = at(format!("class/tty/ttyUSB{channel}"));
            fs::create_dir_all(interface.join("port")).unwrap();
            fs::create_dir_all(&class).unwrap();
            fs::write(interface.join("bInterfaceNumber"), format!("0{channel}\n")).unwrap();
            symlink(interface.join("port"), class.join("device")).unwrap();
            let (node, alias) = (at(format!("ttyUSB{channel}")), at(format!("if0{channel}")));
            fs::write(&node, "").unwrap();
            symlink(&node, &alias).unwrap();
            assert_eq!(sysfs.is_flash_channel(&node), channel == 0);
            assert_eq!(sysfs.is_flash_channel(&alias), channel == 0);
            assert_eq!(sysfs.board_with_port(&alias).unwrap().address, 10);
        }
    }
}
