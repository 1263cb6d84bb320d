//! Nothing bad changes a setting, or costs the next good frame its answer.

use crate::module::rig::*;

/// The longest that a good frame waits behind an unfinished one.
const SILENCE_MS: u64 = 40;

fn ready() -> (Vec<u8>, Vec<u8>) {
    (request(0x27, &[1]), reply(0x27, 0, &[]))
}

/// A module on none of the channels that the tests try to set.
fn programmed() -> Rig {
    let mut rig = Rig::new();
    rig.accept(0x23, &with(&analogue(), 10, &[6]));
    rig.accept(0x38, &with(&mixed(), 8, &[7]));
    rig.accept(0x22, &with(&digital(), 8, &[9]));
    rig.run_ms(SLOT_MS);
    rig
}

#[track_caller]
fn assert_untouched(rig: &mut Rig) {
    let mut fresh = programmed();
    assert!(rig.module.next_order().is_none());
    assert_eq!(rig.module.settings(), fresh.module.settings());
    for query in [0x24, 0x25, 0x39].map(|command| request(command, &[1])) {
        assert_eq!(rig.feed(&query), fresh.feed(&query));
    }
}

/// Good data for each command but the acknowledgement.
pub fn good_data() -> impl Iterator<Item = (u8, Vec<u8>)> {
    let data = |command| match command {
        0x22 => digital(),
        0x23 => analogue(),
        0x28 => addressed(1, 77, ""),
        0x29 => b"\x01password".into(),
        0x2C => addressed(1, 77, "H"),
        0x38 => mixed(),
        _ => vec![1],
    };
    (0x22..=0x3C)
        .filter(|&command| command != 0x36)
        .map(move |command| (command, data(command)))
}

#[test]
fn a_wrong_checksum_gets_status_2() {
    let mut rig = programmed();
    for (command, data) in good_data() {
        let good = request(command, &data);
        for offset in [2, 3, 4, 5].into_iter().chain(8..good.len() - 1) {
            let said = rig.feed(&with(&good, offset, &[good[offset] ^ 0x04]));
            assert_eq!(said, [reply(command, 2, &[])], "{command:02X} at {offset}");
            assert!(rig.wait_ms(1000).is_empty());
        }
        assert_eq!(rig.feed(&with(&good, 4, &[0, 0])), [reply(command, 2, &[])]);
    }
    assert_untouched(&mut rig);
}

#[test]
fn a_value_out_of_range_gets_status_1() {
    let mut rig = programmed();
    let frequencies = [0, 4]
        .map(|offset| [(offset, 399_999_999), (offset, 480_000_001)])
        .concat();
    let ids = [
        (8, 0),
        (8, 16_776_416),
        (12, 1 << 24),
        (136, 16_776_416),
        (140, 0),
        (140, 16_776_416),
        (140, 0xFF_FFFF),
    ];
    let digital_bytes = [
        (144, 2),
        (144, 4),
        (145, 2),
        (146, 16),
        (147, 2),
        (148, 2),
        (149, 1),
        (149, 5),
        (150, 0),
        (150, 3),
        (159, 0),
        (159, 3),
        (160, 0),
        (160, 10),
        (161, 16),
        (162, 0),
        (162, 3),
    ];
    for (command, data) in [(0x22, digital()), (0x38, mixed())] {
        for &(offset, number) in frequencies.iter().chain(&ids) {
            rig.refuse(command, &with(&data, offset, &u32::to_le_bytes(number)));
        }
        for (offset, byte) in digital_bytes {
            rig.refuse(command, &with(&data, offset, &[byte]));
        }
    }
    rig.refuse(0x22, &with(&digital(), 144, &[3]));
    for (offset, byte) in [
        (163, 10),
        (164, 4),
        (165, 51),
        (166, 4),
        (167, 83),
        (168, 0),
        (168, 11),
    ] {
        rig.refuse(0x38, &with(&mixed(), offset, &[byte]));
    }
    for (offset, number) in frequencies {
        rig.refuse(0x23, &with(&analogue(), offset, &number.to_le_bytes()));
    }
    for (offset, byte) in [
        (8, 2),
        (9, 2),
        (10, 10),
        (11, 4),
        (13, 4),
        (15, 0),
        (16, 0),
        (16, 10),
        (17, 3),
        (18, 0),
    ] {
        rig.refuse(0x23, &with(&analogue(), offset, &[byte]));
    }
    for (offset, tone) in [(11, [1, 51]), (11, [2, 83]), (13, [3, 83])] {
        rig.refuse(0x23, &with(&analogue(), offset, &tone));
    }
    for (command, first, id) in [
        (0x28, 0, 1),
        (0x28, 6, 1),
        (0x28, 1, 0),
        (0x28, 1, 16_776_416),
    ] {
        rig.refuse(command, &addressed(first, id, ""));
    }
    for (delivery, id, text) in [
        (0, 1, "a"),
        (4, 1, "a"),
        (1, 0, "a"),
        (1, 0xFF_FFFF, "a"),
        (3, 1 << 24, "a"),
        (1, 1, ""),
    ] {
        rig.refuse(0x2C, &addressed(delivery, id, text));
    }
    rig.refuse(0x2C, &[addressed(1, 1, "a"), vec![0x3D, 0xD8]].concat());
    rig.refuse(0x29, b"\x03password");
    assert_untouched(&mut rig);
}

#[test]
fn commands_of_one_byte_take_their_range_and_nothing_else() {
    let switches = [0x26, 0x2F, 0x31, 0x33].map(|command| (command, 1..=2));
    let numbers = [
        (0x2A, 0..=15),
        (0x2E, 1..=9),
        (0x30, 0..=9),
        (0x35, 1..=3),
        (0x37, 0..=1),
        (0x3A, 0..=2),
        (0x3B, 0..=255),
        (0x3C, 0..=255),
    ];
    for (command, range) in switches.into_iter().chain(numbers) {
        let mut rig = programmed();
        (0..=255)
            .filter(|byte| !range.contains(byte))
            .for_each(|byte| rig.refuse(command, &[byte]));
        assert_untouched(&mut rig);
        range.for_each(|byte| rig.accept(command, &[byte]));
    }
}

#[test]
fn a_wrong_length_or_an_unknown_command_gets_status_1() {
    let mut rig = programmed();
    for (command, data) in good_data() {
        rig.refuse(command, &[&data[..], &[1]].concat());
        if data.len() > 1 {
            rig.refuse(command, &data[..data.len() - 1]);
        }
    }
    for command in (0..=255).filter(|command| !matches!(command, 0x22..=0x3C | 0xAA)) {
        rig.refuse(command, &[1]);
    }
    assert_untouched(&mut rig);
}

#[test]
fn garbage_and_absurd_lengths_leave_the_next_frame_answered() {
    let (question, answer) = ready();
    let lengths = [0xFFFFu16, 0x1001, 0x1000, 0x0100, 11, 2]
        .map(|length| with(&question, 6, &length.to_be_bytes()));
    let garbage = [
        b"AT+DMOCONNECT\r\n".to_vec(),
        vec![0x68],
        vec![0x68; 5000],
        vec![0x10; 50],
        [0x68, 0x10].repeat(50),
        vec![0; 50],
    ];
    for bad in lengths.iter().chain(&garbage) {
        let mut rig = Rig::new();
        let said = [
            rig.feed(&[&bad[..], &question].concat()),
            rig.wait_ms(SILENCE_MS),
        ]
        .concat();
        assert_eq!(said, [&answer[..]], "{bad:02X?}");
        rig.accept(0x27, &[1]);
    }
}

#[test]
fn a_frame_cut_short_anywhere_leaves_the_next_answered() {
    let (question, answer) = ready();
    let mut rig = programmed();
    for (command, data) in good_data() {
        let whole = request(command, &data);
        for (length, pause_ms) in
            (1..whole.len()).flat_map(|length| [(length, 0), (length, 100), (length, 1000)])
        {
            let said = [
                rig.feed(&whole[..length]),
                rig.wait_ms(pause_ms),
                rig.feed(&question),
                rig.wait_ms(SILENCE_MS),
            ];
            assert_eq!(
                said.concat(),
                [&answer[..]],
                "{command:02X} cut to {length}"
            );
        }
    }
    assert_untouched(&mut rig);
}

#[test]
fn a_host_that_never_pauses_after_a_cut_frame_is_answered_too() {
    let ((question, answer), mut rig) = (ready(), Rig::new());
    let said = [
        rig.feed(&request(0x22, &digital())[..20]),
        rig.feed(&question),
        rig.feed(&question),
    ];
    assert_eq!(said.concat(), [answer.clone(), answer]);
}

#[test]
fn a_cut_frame_that_meets_a_10_in_garbage_does_not_swallow_the_frame_before_it() {
    let ((question, answer), mut rig) = (ready(), Rig::new());
    let bytes = [&request(0x23, &analogue())[..8], &question, &[0x10; 10]].concat();
    assert_eq!(rig.feed(&bytes), [answer]);
}

#[test]
fn heads_and_tails_in_the_data_survive_any_split() {
    let ids = [0x68, 0x10, 0x68, 0].repeat(34);
    let data = with(&with(&digital(), 8, &ids), 151, &request(0x27, &[1])[..8]);
    let bytes = request(0x22, &data);
    for (size, pause_ms) in (1..=bytes.len()).flat_map(|size| [(size, 0), (size, 400)]) {
        let mut rig = Rig::new();
        let said = bytes
            .chunks(size)
            .flat_map(|piece| [rig.wait_ms(pause_ms), rig.feed(piece)].concat());
        assert_eq!(said.collect::<Vec<_>>(), [reply(0x22, 0, &[])]);
        rig.assert_reply(0x24, &[1], 0, &data);
    }
}

#[test]
fn a_whole_frame_inside_anothers_data_is_only_data() {
    let data = with(
        &digital(),
        16,
        &[0, 0x68, 0x27, 0, 0, 0x87, 0xD8, 0, 0, 0x10],
    );
    let text = [addressed(2, 77, "<"), request(0x26, &[1]), vec![b'>', 0]].concat();
    for (command, data) in [(0x22, data), (0x2C, text)] {
        let mut rig = Rig::new();
        let bytes = request(command, &data);
        let said = bytes
            .iter()
            .flat_map(|&byte| [rig.wait_ms(1), rig.feed(&[byte])].concat());
        assert_eq!(said.collect::<Vec<_>>(), [reply(command, 0, &[])]);
    }
}

#[test]
fn its_own_frames_echoed_back_get_no_answer() {
    let mut rig = Rig::new();
    for own in [
        reply(0x27, 0, &[]),
        reply(0x2E, 1, &[]),
        reply(0x2D, 1, &addressed(0, 5, "Hi")),
        event(1),
    ] {
        assert!(rig.feed(&own).is_empty());
    }
}
