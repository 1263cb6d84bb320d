//! The map is consistent, and agrees with what firmware and the formulas say.

use std::collections::HashSet;
use std::f64::consts::TAU;

use c6k_regmap::{Access, Field, Page, Register, field, reg, registers, reset_value, status_mask};

#[test]
fn registers_fit_their_pages_in_order_without_overlap() {
    for page in Page::ALL {
        let mut free = 0;
        for register in registers().filter(|register| register.page == page) {
            assert!(register.address >= free, "{}", register.name);
            free = register.address + register.bytes;
        }
        assert!(free > 0 && free <= page.size());
    }
}

#[test]
fn fields_share_a_bit_only_between_a_read_and_a_write() {
    for register in registers() {
        let (mut read, mut written) = (0, 0);
        for field in register.fields() {
            assert_eq!(register.bytes, 1, "{}", field.name);
            let taken = match field.access {
                Access::WriteOnly => &mut written,
                _ => &mut read,
            };
            assert_eq!(*taken & field.mask(), 0, "{}", field.name);
            *taken |= field.mask();
        }
    }
}

#[test]
fn every_name_finds_one_thing() {
    let mut names = HashSet::new();
    for register in registers() {
        assert!(names.insert(register.name), "{}", register.name);
        let typed = register.name.to_lowercase();
        assert_eq!(Register::named(&typed), Some(register));
        for field in register.fields() {
            assert!(names.insert(field.name), "{}", field.name);
            assert_eq!(Field::named(field.name), Some(field));
        }
    }
    assert_eq!(Register::named("COLOUR_CODE"), None);
}

#[test]
fn an_address_finds_the_register_around_it() {
    assert_eq!(Register::at(Page::Main, 0x09), Some(&reg::IF_FREQUENCY));
    assert_eq!(Register::at(Page::Own, 0x10), Some(&reg::BURST_AGE));
    assert_eq!(Register::at(Page::Main, 0x23), None);
    assert_eq!(reset_value(Page::Main, 0x08), 0xB8);
    assert_eq!(reset_value(Page::Main, 0x23), 0x00);
}

#[test]
fn a_field_changes_only_its_own_bits() {
    assert_eq!(field::LAYER.mask(), 0x18);
    assert_eq!(field::LAYER.get(0x73), 2);
    assert_eq!(field::LAYER.put(0x73, 1), 0x6B);
    assert_eq!(field::LAYER.put(0x00, 0xFF), 0x18);
}

#[test]
fn status_bits_are_those_that_the_chip_writes() {
    for address in 0..Page::Main.size() {
        let expected = match address {
            0x0F | 0x2B | 0x2C | 0x42..=0x44 | 0x4E | 0x4F | 0x51..=0x55 | 0x57 => 0xFF,
            0x78 | 0x79 | 0x7B => 0xFF,
            0x82 | 0x84 | 0x86 | 0x88 | 0x90 | 0x93..=0x97 | 0xDC | 0xDD => 0xFF,
            0x5F => 0x0F,
            0x89 => 0x3F,
            0x98 => 0x1F,
            _ => 0,
        };
        assert_eq!(status_mask(address), expected, "{address:02X}");
    }
}

#[test]
fn check_masks_reset_to_what_firmware_writes() {
    let masks: Vec<_> = (0x10..0x24)
        .map(|at| reset_value(Page::Auxiliary, at))
        .collect();
    let written =
        b"\x69\x69\x96\x96\x96\x99\x99\x99\xA5\xA5\xAA\xAA\xCC\xCC\x00\xF0\x01\xFF\x01\x0F";
    assert_eq!(masks, written);
}

#[test]
fn tone_tables_reset_to_the_dtmf_frequencies() {
    let number = |bytes: &[u8]| {
        bytes
            .iter()
            .rfold(0.0, |high, &low| high * 256.0 + f64::from(low))
    };
    let steps = reg::TONE_STEPS.reset.chunks(2).map(number);
    let coefficients = reg::TONE_COEFFICIENTS.reset.chunks(3).map(number);
    let tones = [697.0, 770.0, 852.0, 941.0, 1209.0, 1336.0, 1477.0, 1633.0];
    for ((step, coefficient), hz) in steps.zip(coefficients).zip(tones) {
        assert!((step / 65536.0 * 32000.0 - hz).abs() < 0.5, "{hz}");
        let detected = (coefficient / f64::from(1 << 23)).acos() / TAU * 32000.0;
        assert!((detected - hz).abs() < 0.5, "{hz}");
    }
}
