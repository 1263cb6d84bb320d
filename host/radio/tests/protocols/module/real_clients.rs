//! Where the Armor app and Dreambox part from the manual.

use c6k_dmr::FullLc;
use c6k_radio::Event;
use c6k_radio::module::Dialect;

use crate::module::rig::*;

#[test]
fn the_armor_apps_own_commands_and_longer_keys() {
    let mut rig = Rig::new();
    rig.accept(0xAA, &[1]);
    rig.refuse(0x3F, &[1]);
    rig.refuse(0x29, &[1; 17]);
    rig.refuse(0x29, &[1; 33]);
}

#[test]
fn the_armor_apps_second_id_is_no_part_of_a_groups_text() {
    let mut rig = Rig::new();
    rig.accept(
        0x2C,
        &[addressed(3, 91, ""), vec![0, 0, 0, 0, b'H', 0, b'i', 0]].concat(),
    );
    rig.run_ms(3000);
    assert_eq!(rig.sent_texts()[0].2, "Hi");
}

#[test]
fn dreamboxs_microphone_gain_is_clamped() {
    let mut rig = Rig::new();
    rig.accept(0x22, &with(&digital(), 161, &[15]));
    rig.assert_reply(0x24, &[1], 0, &with(&digital(), 161, &[5]));
}

#[test]
fn dreamboxs_text_with_a_three_byte_id_and_big_endian_characters_goes_out() {
    let mut rig = Rig::new();
    rig.accept(
        0x2C,
        &[1, 0x39, 0x30, 0x02, 0, b'\r', 0, b'\n', 0, b'H', 0, b'i', 0],
    );
    rig.run_ms(3000);
    let (addresses, _, text) = &rig.sent_texts()[0];
    assert_eq!((addresses.destination, &text[..]), (0x02_3039, "\r\nHi"));
}

#[test]
fn dreambox_gets_ten_bytes_or_more_and_its_own_reports_with_no_retries() {
    let mut rig = Rig::speaking(Dialect::Dreambox);
    rig.assert_reply(0x27, &[1], 0, &[0]);
    for (event, byte) in call(FullLc::group_call(1, 5)).iter().zip([0, 1]) {
        assert_eq!(rig.report(event), [frame(0x3D, 2, 0, &[byte])]);
    }
    assert!(rig.report(&Event::TalkStarted).is_empty());
    let said = rig.report(&text_from(5, false, "Hi")).concat();
    assert_eq!(
        (said[1], &said[9..12], &said[15..]),
        (0x2D, &[5, 0, 0][..], &b"H\0i\0\x10"[..])
    );
    assert!(rig.wait_ms(60_000).is_empty());
}
