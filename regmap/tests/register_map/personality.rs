//! Each chip's view of the map is consistent, and the HR_C5000's agrees with its manual.

use std::collections::HashSet;

use c6k_regmap::{Access, Page, Personality, field, reg, registers, status_mask};

#[test]
fn the_hr_c6000_s_view_is_the_plain_map() {
    let chip = Personality::C6000;
    assert!(chip.registers().eq(registers().copied()));
    for register in registers() {
        assert!(
            chip.fields(*register).eq(register.fields()),
            "{}",
            register.name
        );
    }
    assert!((0..0x100).all(|address| chip.status_mask(address) == status_mask(address)));
}

#[test]
fn the_hr_c5000_has_one_use_for_each_address_bit_and_name() {
    let chip = Personality::C5000;
    for shared in registers().filter(|register| chip.has(**register)) {
        let found = chip.register_at(shared.page, shared.address).unwrap();
        assert_eq!(
            (found.name, found.reset.len()),
            (shared.name, shared.reset.len())
        );
    }
    for own in [
        reg::CKOUT_DIVIDER,
        reg::CODEC_CONTROL,
        reg::CODEC_SWITCHES,
        reg::CODEC_INPUT_GAIN,
        reg::ADDITIONS,
    ] {
        assert_eq!(chip.register_at(own.page, own.address), Some(own));
        assert!(!Personality::C6000.has(own));
    }
    let mut names = HashSet::new();
    for register in chip.registers() {
        assert!(names.insert(register.name), "{}", register.name);
        let mut taken = 0;
        for field in chip
            .fields(register)
            .filter(|field| field.access != Access::WriteOnly)
        {
            assert!(names.insert(field.name), "{}", field.name);
            assert_eq!(taken & field.mask(), 0, "{}", field.name);
            taken |= field.mask();
        }
    }
}

#[test]
fn the_hr_c5000_resets_as_table_2_of_its_manual_says() {
    let rows: [(u16, &[u8]); 5] = [
        (
            0x01,
            &[
                0x14, 0, 0, 0, 0, 0x40, 0x0B, 0xD9, 0x54, 0x02, 0x0A, 0x82, 0xC8, 0x40, 0xB8, 0x30,
                0x80,
            ],
        ),
        (
            0x14,
            &[1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0x10, 0xAA, 0xA0, 0],
        ),
        (0x30, &[0, 0, 0, 0, 0xF0, 0xA0]),
        (0x50, &[0, 0, 0]),
        (0x60, &[0, 3, 0, 0, 0, 0]),
    ];
    for (first, bytes) in rows {
        for (address, &byte) in (first..).zip(bytes) {
            assert_eq!(
                Personality::C5000.reset_value(Page::Main, address),
                byte,
                "{address:02X}"
            );
        }
    }
}

#[test]
fn a_field_goes_with_its_register() {
    let chip = Personality::C5000;
    assert!(!chip.has_field(field::SYNC_SOURCE) && !chip.has_field(field::MSK_SYNC_THRESHOLD));
    assert!(chip.has_field(field::DATA_ENDED) && !Personality::C6000.has_field(field::DATA_ENDED));
    assert_eq!((chip.status_mask(0x0F), chip.status_mask(0x51)), (0, 0xFF));
}
