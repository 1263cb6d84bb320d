//! The real programmers and the real libftdi, on a stand-in USB with two Cu V2s that share a serial number.
#![cfg(target_os = "linux")]

use std::os::fd::OwnedFd;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use c6k_toolchain::Bitstream;
use rustix::pty::{self, OpenptFlags};

use crate::support::{Folder, Outcome};

/// The boards' addresses on bus 1, as in boards.h.
const FIRST: u8 = 10;
const SECOND: u8 = 12;
const FLASH_BYTES: usize = 1 << 22;
/// Channel A enters bit-bang mode with no outputs.
const RELEASE: &str = "mode 0100\n";

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    // Other test processes may have the library loaded.
    let new = folder.join(format!("usb-{}.so", std::process::id()));
    let status = Command::new("cc")
        .args("-Wall -Wextra -Werror -O1 -shared -fPIC usb.c boards.c -ldl -o".split(' '))
        .arg(&new)
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command/flashing"))
        .status();
    assert!(status.expect("a C compiler").success());
    let library = folder.join("usb.so");
    fs::rename(new, &library).unwrap();
    library
});

/// One block RAM is read on a falling edge.
static IMAGE: LazyLock<Vec<u8>> = LazyLock::new(|| image_of(".ramb_tile 8 1\n1\n"));

/// The configuration of an FPGA with only these tiles, then a pattern where the programs would be.
fn image_of(tiles: &str) -> Vec<u8> {
    let folder = Folder::new();
    folder.write("top.asc", format!(".device 8k\n{tiles}"));
    let packed = Command::new("icepack").arg(folder.path("top.asc")).output();
    let mut bytes = packed.expect("icepack").stdout;
    bytes.extend((bytes.len()..0x2_5000).map(|at| (at % 251) as u8));
    let shift = |crc: u16, _| (crc << 1) ^ ((crc >> 15) * 0x1021);
    let take = |crc, &byte: &u8| (0..8).fold(crc ^ (u16::from(byte) << 8), shift);
    bytes.extend(bytes.iter().fold(0xFFFF, take).to_be_bytes());
    bytes
}

/// Its far end, and its path.
fn pseudo_terminal() -> (OwnedFd, String) {
    let terminal =
        pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    pty::grantpt(&terminal)
        .and(pty::unlockpt(&terminal))
        .unwrap();
    let path = pty::ptsname(&terminal, Vec::new())
        .unwrap()
        .into_string()
        .unwrap();
    (terminal, path)
}

struct Twins(Folder);

impl Twins {
    /// Each flash is full of its board's address, and only `programmer` is installed.
    fn with(programmer: &str) -> Self {
        let folder = Folder::new();
        for address in [FIRST, SECOND] {
            let device = folder.path(&format!("sys/bus/usb/devices/1-{address}"));
            fs::create_dir_all(&device).unwrap();
            for (name, value) in [
                ("idVendor", "0403"),
                ("idProduct", "6010"),
                ("product", "Alchitry Cu V2"),
                ("serial", "TWIN"),
                ("busnum", "1"),
                ("devnum", &address.to_string()),
            ] {
                fs::write(device.join(name), format!("{value}\n")).unwrap();
            }
            folder.write(&format!("flash-{address}"), vec![address; FLASH_BYTES]);
            folder.write(&format!("events-{address}"), "");
        }
        let path = env::var_os("PATH").unwrap();
        let mut places = env::split_paths(&path).map(|place| place.join(programmer));
        let installed = places.find(|place| place.is_file()).expect(programmer);
        symlink(installed, folder.path(programmer)).unwrap();
        folder.write("c6k.bin", &*IMAGE);
        Self(folder)
    }

    fn run(&self, mut command: Command) -> Outcome {
        let here = self.0.path("");
        command.env("LD_PRELOAD", &*LIBRARY).current_dir(&here);
        let output = command
            .env("C6K_BOARDS", &here)
            .env("PATH", &here)
            .output()
            .unwrap();
        Outcome {
            status: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    fn c6k(&self, arguments: &str) -> Outcome {
        self.run(self.0.command(arguments))
    }

    /// Makes the serial port at `path` its channel B.
    fn give_port_to_second(&self, path: &str) {
        let interface = self.0.path("sys/bus/usb/devices/1-12/1-12:1.1");
        let class = self.0.path(&path.replace("/dev/pts", "sys/class/tty"));
        fs::create_dir_all(interface.join("port")).unwrap();
        fs::create_dir_all(&class).unwrap();
        fs::write(interface.join("bInterfaceNumber"), "01\n").unwrap();
        symlink(interface.join("port"), class.join("device")).unwrap();
    }

    fn events(&self, address: u8) -> String {
        String::from_utf8(self.0.read(&format!("events-{address}"))).unwrap()
    }

    fn is_unwritten(&self, address: u8) -> bool {
        self.0.read(&format!("flash-{address}")) == vec![address; FLASH_BYTES]
    }

    #[track_caller]
    fn assert_untouched(&self, address: u8) {
        assert!(self.is_unwritten(address));
        assert_eq!(self.events(address), "");
    }

    #[track_caller]
    fn assert_flashed_only(&self, address: u8) {
        assert!(self.0.read(&format!("flash-{address}")).starts_with(&IMAGE));
        let events = self.events(address);
        assert!(
            events.contains("reset") && events.ends_with(RELEASE),
            "{events}"
        );
        self.assert_untouched(FIRST + SECOND - address);
    }
}

#[test]
fn each_programmer_writes_only_the_chosen_twin_and_its_wires_are_then_released() {
    for programmer in ["openFPGALoader", "iceprog"] {
        for (name, address) in [("cu:001:012", SECOND), ("cu:0", FIRST)] {
            let twins = Twins::with(programmer);
            let outcome = twins.c6k(&format!("--device {name} flash c6k.bin"));
            assert!(outcome.text().starts_with("written and verified"));
            assert!(!outcome.stderr.contains("mended"));
            twins.assert_flashed_only(address);
        }
    }
}

#[test]
fn an_image_whose_ram_clocks_are_swapped_is_written_mended_and_the_user_is_told() {
    let (twins, faulty) = (Twins::with("iceprog"), image_of(".ramt_tile 8 2\n1\n"));
    twins.0.write("c6k.bin", &faulty);
    let outcome = twins.c6k("--device cu:1:12 flash c6k.bin");
    outcome.succeeded();
    assert!(outcome.stderr.contains("it is mended before it is written"));
    twins.assert_flashed_only(SECOND);
    assert!(twins.0.read("c6k.bin") == faulty);
}

#[test]
#[ignore = "needs the reference folder"]
fn the_released_image_reaches_the_flash_with_its_bank_read_on_a_falling_edge() {
    let released = c6k_reference::bytes("released/c6k-v2-one-bit.bin");
    let twins = Twins::with("openFPGALoader");
    twins.0.write("c6k.bin", &released);
    let outcome = twins.c6k("--device cu:1:12 flash c6k.bin");
    assert!(outcome.succeeded().stderr.contains("mended"));

    let written = twins.0.read("flash-12")[..released.len()].to_vec();
    twins.0.write("written.bin", &written);
    let unpack = "iceunpack written.bin | icebox_vlog -s /dev/stdin";
    let mut shell = Command::new("sh");
    let unpacked = shell.args(["-c", unpack]).current_dir(twins.0.path(""));
    let verilog = String::from_utf8(unpacked.output().unwrap().stdout).unwrap();
    let rams = |variant| verilog.matches(&format!("SB_RAM40_4K{variant} ")).count();
    assert_eq!(["", "NR", "NW"].map(rams), [28, 4, 0]);
    // Eight bits of the configuration, its check value and the file's.
    let changed = written
        .iter()
        .zip(&released)
        .filter(|(new, old)| new != old);
    assert!(changed.count() <= 8 + 2 + 2);
    Bitstream::new(written).unwrap();
}

#[test]
fn twins_are_listed_and_neither_is_taken_for_their_serial_number() {
    let twins = Twins::with("openFPGALoader");
    assert!(twins.c6k("probe").text().ends_with(
        "cu:0 (Alchitry Cu V2, serial TWIN, also cu:1:10)\n\
        cu:1 (Alchitry Cu V2, serial TWIN, also cu:1:12)\n"
    ));
    for device in ["cu", "cu:TWIN"] {
        let outcome = twins.c6k(&format!("--device {device} flash c6k.bin"));
        outcome.assert_refused(1, "more than one board");
    }
    twins.assert_untouched(FIRST);
    twins.assert_untouched(SECOND);
}

#[test]
fn only_openfpgaloader_writes_an_sst26() {
    for (programmer, unlocks) in [("openFPGALoader", true), ("iceprog", false)] {
        let twins = Twins::with(programmer);
        twins.0.write("sst26-12", "");
        let outcome = twins.c6k("--device cu:1:12 flash c6k.bin");
        if unlocks {
            outcome.succeeded();
            twins.assert_flashed_only(SECOND);
        } else {
            outcome.assert_refused(1, "iceprog cannot unlock");
            assert!(twins.is_unwritten(SECOND) && twins.events(SECOND).ends_with(RELEASE));
        }
    }
}

#[test]
fn a_board_that_is_in_use_is_not_swapped_for_its_twin() {
    for programmer in ["openFPGALoader", "iceprog"] {
        let twins = Twins::with(programmer);
        twins.0.write("in-use-12", "");
        let outcome = twins.c6k("--device cu:1:12 flash c6k.bin");
        outcome.assert_refused(1, &format!("{programmer} failed"));
        twins.assert_untouched(FIRST);
        twins.assert_untouched(SECOND);
    }
}

/// The library must be loaded as a process starts, so this test runs itself again inside it.
#[test]
fn flashing_by_serial_number_writes_the_one_board_that_has_it() {
    if env::var_os("C6K_BOARDS").is_some() {
        let image = Bitstream::new(fs::read("c6k.bin").unwrap()).unwrap();
        let refusal = |serial| {
            c6k_toolchain::flash(&image, serial)
                .unwrap_err()
                .to_string()
        };
        assert!(refusal("TWIN").starts_with("more than one board"));
        assert!(refusal("0").starts_with("there is no \"cu:0\""));
        let listed = c6k_link::list().unwrap();
        fs::write("sys/bus/usb/devices/1-12/serial", "OTHER").unwrap();
        assert!(
            c6k_toolchain::flash_board(&image, &listed[1]).is_err(),
            "it has been changed"
        );
        return c6k_toolchain::flash(&image, "OTHER").unwrap();
    }
    let twins = Twins::with("openFPGALoader");
    let mut again = Command::new(env::current_exe().unwrap());
    again.args(["--nocapture", "flashing::flashing_by_serial_number"]);
    twins.run(again).succeeded();
    twins.assert_flashed_only(SECOND);
}

#[test]
fn opening_a_link_in_either_way_does_nothing_to_channel_a_but_release_it() {
    let (_terminal, path) = pseudo_terminal();
    for port in ["1:12", &path] {
        let twins = Twins::with("iceprog");
        twins.give_port_to_second(&path);
        // No FPGA is behind channel B.
        let outcome = twins.c6k(&format!("--device cu:{port} probe"));
        outcome.assert_refused(1, "does not answer");
        assert_eq!(twins.events(SECOND), RELEASE, "{port}");
        twins.assert_untouched(FIRST);
    }
}

#[test]
fn a_link_opens_with_a_warning_if_channel_a_is_in_use() {
    let twins = Twins::with("iceprog");
    twins.0.write("in-use-12", "");
    let (terminal, path) = pseudo_terminal();
    twins.give_port_to_second(&path);
    // An echo passes for a bridge with no chip behind it.
    let terminal = fs::File::from(terminal);
    std::thread::spawn(move || std::io::copy(&mut &terminal, &mut &terminal));
    let outcome = twins.c6k(&format!("--device cu:{path} probe"));
    outcome.assert_refused(1, "channel A could not be released: cu:1 (");
    outcome.assert_refused(1, "no C6K answers");
    twins.assert_untouched(SECOND);
}
