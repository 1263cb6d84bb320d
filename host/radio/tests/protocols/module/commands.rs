//! Each command, and what it does to the radio.

use c6k_dmr::{Addresses, FullLc, Kind, Slot};
use c6k_driver::Subtone;
use c6k_radio::data::TextFormat;
use c6k_radio::module::{Tone, ToneKind};
use c6k_radio::{Access, Analogue, Channel, Contact, Route, Tuning};

use crate::module::rig::*;

#[test]
fn it_starts_on_the_manuals_default_channel() {
    let mut rig = Rig::new();
    rig.accept(0x27, &[1]);
    rig.assert_reply(0x24, &[1], 0, &digital());
    assert_eq!(rig.module.settings().time_out_s, 120);
}

#[test]
fn a_digital_channel_reaches_the_radio_and_reads_back() {
    let numbers = [439_500_000, 434_500_000, 16_776_415]
        .into_iter()
        .chain(101..=132)
        .chain([77]);
    let numbers: Vec<u8> = numbers.flat_map(u32::to_le_bytes).collect();
    let data = [
        &numbers[..],
        &[0, 0, 15, 1, 0, 4, 1],
        b"password",
        &[2, 9, 5, 2],
    ]
    .concat();
    let mut rig = Rig::new();
    let settings = rig.set(0x22, &data);
    rig.assert_reply(0x24, &[1], 0, &data);

    let tuning = Tuning {
        receive_hz: 439_500_000,
        send_hz: 434_500_000,
        high_power: false,
    };
    assert_eq!(settings.tuning, tuning);
    assert_eq!(
        (settings.id, settings.contact),
        (16_776_415, Contact::Private(77))
    );
    assert_eq!(settings.groups, Vec::from_iter(101..=132));
    assert_eq!(settings.privacy_key, Some(*b"password"));
    assert_eq!((settings.volume, settings.microphone_gain), (2, 7));
    let channel = settings.channel.digital().unwrap();
    assert_eq!(
        (channel.colour_code, channel.send_slot, channel.receive_slot),
        (15, Slot::Two, Slot::One)
    );
}

#[test]
fn equal_frequencies_mean_direct_mode_whatever_the_relay_setting() {
    const RECEIVE_HZ: u32 = 401_025_000;
    const OTHER_HZ: u32 = 406_025_000;
    for (transmit_hz, mode, relay, route, send_hz) in [
        (RECEIVE_HZ, 0, 1, Route::Direct, RECEIVE_HZ),
        (RECEIVE_HZ, 0, 2, Route::Direct, RECEIVE_HZ),
        (RECEIVE_HZ, 4, 1, Route::TwoSlotDirect, RECEIVE_HZ),
        (RECEIVE_HZ, 4, 2, Route::TwoSlotDirect, RECEIVE_HZ),
        (OTHER_HZ, 0, 2, Route::Repeater, OTHER_HZ),
        (OTHER_HZ, 4, 2, Route::Repeater, OTHER_HZ),
        (OTHER_HZ, 0, 1, Route::Direct, RECEIVE_HZ),
    ] {
        let data = with(
            &with(&digital(), 4, &transmit_hz.to_le_bytes()),
            149,
            &[mode],
        );
        let mut rig = Rig::new();
        let at_once = rig.set(0x22, &with(&data, 162, &[relay]));
        assert_eq!(
            (
                at_once.channel.digital().unwrap().route,
                at_once.tuning.send_hz
            ),
            (route, send_hz)
        );
        rig.set(0x22, &with(&data, 162, &[3 - relay]));
        assert_eq!(rig.set(0x33, &[relay]), at_once);
    }
}

#[test]
fn analogue_and_mixed_channels_reach_the_radio_and_read_back() {
    let mut rig = Rig::new();
    let data = with(&analogue(), 8, &[1, 0, 9, 1, 9, 3, 0, 1, 1, 1]);
    let settings = rig.set(0x23, &data);
    let expected = Analogue {
        wide: true,
        squelch: 9,
        receive_tone: Some(Subtone::Ctcss { decihertz: 885 }),
        send_tone: Some(Subtone::Dcs {
            code: 0o023,
            inverted: true,
        }),
    };
    assert_eq!(settings.channel, Channel::Analogue(expected));
    assert_eq!(
        (settings.tuning.send_hz, settings.tuning.high_power),
        (433_500_000, false)
    );
    assert_eq!((settings.monitor, settings.volume), (true, -14));

    let settings = rig.set(0x38, &mixed());
    let Channel::Mixed {
        analogue,
        reply_s: 5,
        ..
    } = settings.channel
    else {
        panic!("{settings:?}");
    };
    let expected = Analogue {
        wide: false,
        squelch: 4,
        receive_tone: Some(Subtone::Ctcss { decihertz: 625 }),
        send_tone: Some(Subtone::Dcs {
            code: 0o754,
            inverted: false,
        }),
    };
    assert_eq!((analogue, settings.monitor), (expected, false));
    rig.assert_reply(0x25, &[1], 0, &data);
    rig.assert_reply(0x39, &[1], 0, &mixed());
    rig.assert_reply(0x24, &[1], 0, &digital());
}

#[test]
fn single_settings_reach_the_radio_and_the_stored_channels() {
    let mut rig = Rig::new();
    assert_eq!(
        rig.set(0x29, b"\x01password").privacy_key,
        Some(*b"password")
    );
    assert_eq!(rig.set(0x29, b"\x02password").privacy_key, None);
    assert_eq!(rig.set(0x2A, &[3]).microphone_gain, 4);
    assert_eq!(rig.set(0x2E, &[5]).volume, -6);
    assert_eq!(rig.set(0x37, &[0]).access, Access::Impolite);
    assert_eq!(rig.set(0x37, &[1]).access, Access::PoliteToAll);
    assert_eq!(rig.set(0x3B, &[0]).time_out_s, 0);
    assert_eq!(rig.set(0x3B, &[255]).time_out_s, 255);
    rig.accept(0x31, &[2]);
    rig.assert_reply(
        0x24,
        &[1],
        0,
        &with(&digital(), 151, b"password\x02\x05\x03"),
    );

    let settings = rig.set(0x23, &analogue());
    assert_eq!(
        (settings.access, settings.time_out_s),
        (Access::PoliteToAll, 255)
    );
    assert!(rig.set(0x2F, &[1]).monitor);
    assert_eq!(rig.set(0x30, &[7]).channel.analogue().unwrap().squelch, 7);
    rig.assert_reply(0x25, &[1], 0, &with(&with(&analogue(), 10, &[7]), 17, &[1]));
}

#[test]
fn version_signal_and_the_interrupt_test_are_answered() {
    let mut rig = Rig::new();
    rig.assert_reply(
        0x34,
        &[1],
        0,
        concat!("C6K ", env!("CARGO_PKG_VERSION")).as_bytes(),
    );
    (1..=3).for_each(|step| rig.accept(0x35, &[step]));
    for (dbm, level) in [
        (Some(-93), 47),
        (Some(-200), 0),
        (Some(i16::MAX), 255),
        (None, 0),
    ] {
        rig.module.set_signal(dbm);
        rig.assert_reply(0x32, &[1], 0, &[level]);
    }
    rig.report(&call(FullLc::group_call(1, 5))[0]);
    rig.assert_reply(0x32, &[1], 0, &[1]);
}

#[test]
fn command_26_calls_the_contact() {
    for (contact_type, destination, group) in
        [(0, 77u32, false), (1, 91, true), (2, 0xFF_FFF0, true)]
    {
        let mut rig = Rig::new();
        rig.accept(
            0x22,
            &with(
                &with(&digital(), 140, &destination.to_le_bytes()),
                144,
                &[contact_type],
            ),
        );
        rig.accept(0x26, &[1]);
        assert_eq!(rig.run_ms(3000), [event(3)]);
        rig.accept(0x26, &[2]);
        assert_eq!(rig.run_ms(600), [event(4)]);
        let (_, last) = rig.sent.last().unwrap();
        let addresses = Addresses {
            source: 888,
            destination,
            group,
        };
        assert_eq!(
            (last.kind(), last.addresses()),
            (Kind::Terminator, Some(addresses))
        );
    }
}

#[test]
fn texts_go_out_in_each_format_to_each_kind_of_address() {
    const TEXT: &str = "Привет, 世界 📻";
    for (packing, format) in (0..).zip([
        TextFormat::Motorola,
        TextFormat::Hytera,
        TextFormat::Compressed,
    ]) {
        for (delivery, destination, group) in [
            (1, 77, false),
            (2, 77, false),
            (2, 0xFF_FFFF, true),
            (3, 91, true),
        ] {
            let mut rig = Rig::new();
            rig.accept(0x3A, &[packing]);
            rig.accept(0x2C, &addressed(delivery, destination, TEXT));
            let unanswered = Vec::from_iter((delivery == 1).then(|| event(9)));
            assert_eq!(rig.run_ms(30_000), unanswered);
            let addresses = Addresses {
                source: 888,
                destination,
                group,
            };
            assert_eq!(rig.sent_texts()[0], (addresses, format, TEXT.into()));
        }
    }
}

#[test]
fn the_longest_texts_are_those_in_the_docs() {
    let docs = include_str!("../../../../../docs/module.md");
    for (packing, name) in (0..).zip(["IP", "defined", "compressed"]) {
        let row = docs
            .lines()
            .find(|line| line.starts_with(&format!("| {packing}, {name} ")))
            .unwrap();
        let limits: Vec<usize> = row
            .split('|')
            .filter_map(|cell| cell.trim().parse().ok())
            .collect();
        for (delivery, most) in [(1, limits[0]), (2, limits[1])] {
            let mut rig = Rig::new();
            rig.accept(0x3A, &[packing]);
            let fits = |length: &usize| {
                rig.feed(&request(
                    0x2C,
                    &addressed(delivery, 77, &"a".repeat(*length)),
                )) == [reply(0x2C, 0, &[])]
            };
            assert_eq!((1..2000).rev().find(fits), Some(most), "{row}");
        }
    }
}

#[test]
fn each_function_sends_its_own_request_and_reports_no_answer() {
    let requests = [1, 2, 3, 4, 5].map(|function| {
        let mut rig = Rig::new();
        rig.accept(0x28, &addressed(function, 77, ""));
        assert_eq!(rig.run_ms(9000), [frame(0x28, 2, 1, &addressed(1, 77, ""))]);
        let csbk = rig.sent[0].1.payload();
        (csbk[0] & 0x3F, csbk[3])
    });
    assert_eq!(
        requests,
        [(0x24, 0), (0x1F, 0), (0x1D, 1), (0x24, 0x7F), (0x24, 0x7E)]
    );
}

#[test]
fn an_analogue_channel_refuses_texts_and_functions() {
    let mut rig = Rig::new();
    rig.accept(0x23, &analogue());
    rig.refuse(0x2C, &addressed(1, 77, "Hi"));
    rig.refuse(0x28, &addressed(1, 77, ""));
}

#[test]
fn tones_and_codes_ascend_as_the_docs_list_them() {
    let docs = include_str!("../../../../../docs/module.md");
    for (kind, count) in [
        (ToneKind::Ctcss, 51),
        (ToneKind::Dcs, 83),
        (ToneKind::InvertedDcs, 83),
    ] {
        let name = |subtone| match subtone {
            Subtone::Ctcss { decihertz } => {
                (decihertz, format!("{}.{}", decihertz / 10, decihertz % 10))
            }
            Subtone::Dcs { code, .. } => (code, format!("{code:03o}")),
        };
        let tones = (0..=255).filter_map(|number| Tone { kind, number }.subtone());
        let (values, names): (Vec<_>, Vec<_>) = tones.map(name).unzip();
        assert_eq!(values.len(), count);
        assert!(values.is_sorted_by(|lower, higher| lower < higher));
        for (row, names) in names.chunks(10).enumerate() {
            let row = format!("| {} | {} |", 10 * row, names.join(" | "));
            assert!(docs.contains(&row), "{row}");
        }
    }
}
