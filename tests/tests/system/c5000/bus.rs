//! The HR_C5000's pages, RAM and reset values, and a driver that meets the other chip's image.

use c6k_driver::{Config, Driver, Error, Link, Port, Ram, Transfer};
use c6k_regmap::Personality::{C5000, C6000};
use c6k_regmap::frame::RAM_BYTES;
use c6k_regmap::{Page, field, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::board::Silence;
use rand::prelude::*;

type Chip = Driver<VirtualBoard>;

fn chip() -> Chip {
    Driver::for_chip(VirtualBoard::for_chip(C5000, Silence), C5000)
}

/// Returns what was read after the first two bytes.
fn spi(chip: &mut Chip, bytes: &[u8]) -> Vec<u8> {
    let bytes = &mut bytes.to_vec();
    let port = Port::Control;
    let Ok(()) = chip.link_mut().transfer(&mut [Transfer { port, bytes }]);
    bytes.split_off(2)
}

#[track_caller]
fn assert_reset_values(chip: &mut Chip) {
    for page in Page::ALL {
        let mut bytes = vec![0; C5000.page_size(page).into()];
        chip.read_bytes(page, 0, &mut bytes).unwrap();
        for (address, byte) in (0..).zip(bytes) {
            let settings = if page == Page::Main {
                !C5000.status_mask(address)
            } else {
                0xFF
            };
            let expected = C5000.reset_value(page, address);
            assert_eq!(
                byte & settings,
                expected & settings,
                "{page:?} {address:02X}"
            );
        }
    }
}

#[test]
fn every_register_starts_with_its_reset_value_and_returns_to_it() {
    let mut chip = chip();
    assert_reset_values(&mut chip);
    chip.write_bytes(Page::Main, 1, &[0x28; 0x3F]).unwrap();
    chip.write_bytes(Page::Auxiliary, 0, &[0x28; 0x100])
        .unwrap();
    chip.reset().unwrap();
    assert_reset_values(&mut chip);
    let masks = b"\x69\x69\x96\x96\x96\x99\x99\x99\xA5\xA5\xAA\xAA\xCC\xCC\x00\xF0\x01\xFF\x01\x0F";
    assert_eq!(
        spi(&mut chip, &[&[0x81, 0x10][..], &[0; 20]].concat()),
        masks
    );
}

#[test]
fn registers_are_on_page_0_and_c6k_s_own_on_page_7() {
    let mut chip = chip();
    assert_eq!(
        spi(&mut chip, &[0x80, 0x0D, 0, 0, 0, 0]),
        [0xC8, 0x40, 0xB8, 0x30]
    );
    assert_eq!(spi(&mut chip, &[0x87, 0x00, 0, 0, 0]), b"C6K");
    spi(&mut chip, &[0x00, 0x0D, 0x9C, 0x44, 0xC8]);
    spi(&mut chip, &[0x04, 0x0D, 0x11, 0x11, 0x11]);
    let Ok(()) = chip.link_mut().wait_us(2000);
    assert_eq!(spi(&mut chip, &[0x80, 0x0D, 0, 0, 0]), [0x9C, 0x44, 0xC8]);
}

#[test]
fn bit_6_of_the_command_means_nothing_and_the_register_pages_end_at_ff() {
    let mut chip = chip();
    spi(&mut chip, &[0x40, 0x14, 0x01, 0x02, 0x03]);
    assert_eq!(spi(&mut chip, &[0xC0, 0x14, 0, 0, 0]), [1, 2, 3]);
    for page in [0, 1] {
        spi(&mut chip, &[page, 0xFF, 0x5A, 0x5A, 0x5A]);
        assert_eq!(spi(&mut chip, &[0x80 | page, 0xFF, 0, 0, 0]), [0x5A, 0, 0]);
    }
    assert_eq!(spi(&mut chip, &[0x81, 0x00, 0, 0]), [0, 0]);
}

#[test]
fn a_transfer_runs_on_through_the_ram_and_the_driver_reaches_any_address() {
    let mut chip = chip();
    let mut contents: Vec<u8> = StdRng::seed_from_u64(1)
        .random_iter()
        .take(RAM_BYTES.into())
        .collect();
    spi(&mut chip, &[&[0x02, 0x00][..], &contents].concat());
    chip.write_ram(Ram::Tx, 0x301, &[1, 2, 3]).unwrap();
    contents[0x301..0x304].copy_from_slice(&[1, 2, 3]);
    for address in [0, 0xFF, 0x100, RAM_BYTES - 1] {
        let mut read = vec![0; (RAM_BYTES - address).into()];
        chip.read_ram(Ram::Tx, address, &mut read).unwrap();
        assert!(read == contents[address.into()..], "from {address:03X}");
    }
}

#[test]
fn the_driver_names_what_the_chip_lacks_and_leaves_it_alone() {
    let mut chip = chip();
    let refusal = chip.write(reg::VOICE_TIMEOUT, 0).unwrap_err();
    assert_eq!(refusal.to_string(), "the HR_C5000 has no VOICE_TIMEOUT");
    assert_eq!(
        chip.set(field::MCU_CHECKS, 1),
        Err(Error::NotOnChip(C5000, "MCU_CHECKS"))
    );
    assert!(matches!(
        chip.write_bytes(Page::Auxiliary, 0x11A, &[0]),
        Err(Error::OutOfRange { last: 0xFF, .. })
    ));
    assert_reset_values(&mut chip);
}

#[test]
fn a_driver_for_the_other_chip_is_told_which_image_runs() {
    for (image, driver) in [(C5000, C6000), (C6000, C5000)] {
        let mut chip = Driver::for_chip(VirtualBoard::for_chip(image, Silence), driver);
        assert_eq!(chip.identify(), Err(Error::WrongChip(image)));
        let refusal = chip.init(&Config::default()).unwrap_err();
        assert!(
            refusal
                .to_string()
                .contains(&format!("runs the {image} image"))
        );
    }
}
