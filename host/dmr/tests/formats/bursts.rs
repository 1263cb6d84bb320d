//! Bursts, calls, packets and messages survive coding, and damage is noticed.

use c6k_dmr::*;
use rand::prelude::*;

const ADDRESSES: Addresses = Addresses {
    destination: 9,
    source: 2345678,
    group: true,
};

fn call_lc() -> FullLc {
    FullLc::group_call(9, 2345678)
}

fn parse(bits: &AirBits) -> Option<Parsed> {
    Parser::default().parse(bits)
}

#[test]
fn the_idle_burst_is_the_standard_one() {
    let known = "53c25eaba8671dc7383bd936065dff57d75df5d92bf6e465171b48ca6d4fc610b4";
    assert_eq!(hex::encode(Burst::idle().encode(Source::Bs)), known);
}

#[test]
fn sync_words_are_ten_bits_apart() {
    let syncs = Source::ALL
        .into_iter()
        .flat_map(|source| [Sync::Voice(source), Sync::Data(source)]);
    let words: Vec<_> = syncs
        .chain([Sync::ReverseChannel])
        .map(Sync::word)
        .collect();
    for (index, word) in words.iter().enumerate() {
        assert!(
            words[..index]
                .iter()
                .all(|other| (word ^ other).count_ones() >= 10)
        );
        assert_eq!(
            Sync::recognise(word ^ 0x8001_0101).map(Sync::word),
            Some(*word)
        );
    }
}

#[test]
fn every_kind_of_data_burst_comes_back() {
    let mut random = StdRng::seed_from_u64(2);
    for (kind, source) in Kind::DATA.into_iter().zip(Source::ALL.into_iter().cycle()) {
        let payload: Voice = random.random();
        let burst = Burst::new(kind, &payload[..kind.payload_bytes()]).unwrap();
        let burst = burst.with_colour_code(random.random_range(0..16));
        assert_eq!(
            parse(&burst.encode(source)),
            Some(Parsed {
                burst,
                ok: true,
                source
            })
        );
        assert_eq!(Kind::named(kind.name()), Some(kind));
    }
}

#[test]
fn a_ruined_block_fails_its_check() {
    for burst in [Burst::header(call_lc()), Burst::csbk(Csbk::wake_up(1, 2))] {
        let mut bits = burst.encode(Source::Ms);
        bits[..8].iter_mut().for_each(|byte| *byte ^= 0x5B);
        let parsed = parse(&bits).unwrap();
        assert_eq!((parsed.burst.kind(), parsed.ok), (burst.kind(), false));
    }
}

#[test]
fn a_reverse_channel_burst_comes_back() {
    let message = fec::single_burst::message_of(4) << 5;
    let burst = Burst::new(Kind::ReverseChannel, &message.to_be_bytes())
        .unwrap()
        .with_colour_code(7);
    let bits = burst.encode(Source::Ms);
    assert_eq!(layout::reverse_channel(&bits).1, 0x70D04F1F);
    assert_eq!(
        parse(&bits),
        Some(Parsed {
            burst,
            ok: true,
            source: Source::Ms
        })
    );
}

#[test]
fn a_payload_of_the_wrong_size_is_named() {
    let error = Burst::new(Kind::Csbk, &[0; 12]).unwrap_err();
    assert_eq!(error.to_string(), "a csbk burst carries 10 bytes, not 12");
}

#[test]
fn a_call_is_filled_up_to_whole_superframes_and_comes_back() {
    let voice: [Voice; 8] = StdRng::seed_from_u64(3).random();
    let sent: Vec<_> = voice_call(call_lc(), 5, &voice).collect();
    assert_eq!(sent.len(), 14);
    assert_eq!(sent[12].payload(), SILENCE);
    for (parsed, mut burst) in
        parse_all(sent.iter().map(|burst| burst.encode(Source::Bs))).zip(sent.clone())
    {
        assert_eq!(burst.addresses(), Some(ADDRESSES));
        burst.lc = burst.lc.filter(|_| burst.kind() == Kind::VoiceE);
        assert_eq!(
            parsed,
            Some(Parsed {
                burst,
                ok: true,
                source: Source::Bs
            })
        );
    }
}

#[test]
fn voice_bursts_mean_nothing_before_a_burst_a() {
    let late = voice_call(call_lc(), 1, &[SILENCE; 12])
        .skip(3)
        .map(|burst| burst.encode(Source::Ms));
    assert_eq!(parse_all(late).position(|parsed| parsed.is_some()), Some(4));
}

#[test]
fn a_cach_survives_an_error_in_its_tact() {
    let message = ShortLc::activity_update([(8, 9), (0, 0)]);
    assert_eq!(message.activity(Slot::Two), Some((0, 0)));
    assert_eq!(message.activity(Slot::One), Some((8, fec::crc::crc_8(9))));
    let cach = Cach::carrying(message, 3, Slot::Two, true);
    let [first, second, third] = cach.encode();
    assert_eq!(Cach::decode([first ^ 0x08, second, third]), cach);
}

#[test]
fn packets_of_every_rate_come_back_and_notice_damage() {
    let data: Vec<u8> = (0..101).collect();
    for rate in [Rate::Half, Rate::ThreeQuarters, Rate::Full] {
        for (confirmed, noticed) in [
            (None, PacketError::BadCrc),
            (Some(3), PacketError::BadBlock(0)),
        ] {
            let packet = Packet {
                addresses: ADDRESSES,
                service: 4,
                confirmed,
                rate,
                data: &data,
            };
            let mut blocks: Vec<_> = packet.bursts().unwrap().collect();
            let header = DataHeader(blocks.remove(0).payload().try_into().unwrap());
            assert_eq!(header.addresses(), Some(ADDRESSES));
            assert_eq!(
                Packet::assemble(&header, blocks.clone(), &mut [0; 200]),
                Ok(&data[..])
            );
            assert_eq!(
                Packet::assemble(&header, blocks.clone(), &mut [0; 50]),
                Err(PacketError::TooLong(50))
            );
            blocks.swap(0, 1);
            assert_eq!(
                Packet::assemble(&header, blocks, &mut [0; 200]),
                Err(noticed)
            );
        }
    }
}

#[test]
fn a_packet_has_at_most_127_blocks() {
    let packet = |data| Packet {
        addresses: ADDRESSES,
        service: 4,
        confirmed: None,
        rate: Rate::Half,
        data,
    };
    assert_eq!(packet(&[0; 1520]).bursts().map(Iterator::count), Ok(128));
    assert_eq!(
        packet(&[0; 1521]).bursts().err(),
        Some(PacketError::TooLong(1520))
    );
}

#[test]
fn an_alias_is_text_only_once_it_is_whole() {
    let lcs: Vec<_> = TalkerAlias::new("OK1XYZ Jiří").unwrap().lcs().collect();
    let mut alias = TalkerAlias::default();
    assert!(!alias.add(&call_lc()));
    assert!(alias.add(&lcs[0]) && alias.text().is_none());
    assert!(alias.add(&lcs[1]) && lcs.len() == 2);
    assert_eq!(alias.text().unwrap().collect::<String>(), "OK1XYZ Jiří");
    assert_eq!(TalkerAlias::new(&"x".repeat(28)), None);
}

#[test]
fn an_alias_is_read_in_every_format() {
    for (bytes, text) in [
        (*b"\x04\x00\x05\x06\x10\0\0\0\0", "AB"),
        (*b"\x04\x00\x44\xC5s\0\0\0\0", "Ås"),
        (*b"\x04\x00\xC4\x00\\\x01\x59\0\0", "\\ř"),
    ] {
        let mut alias = TalkerAlias::default();
        alias.add(&FullLc(bytes));
        assert_eq!(alias.text().unwrap().collect::<String>(), text);
    }
}

#[test]
fn a_position_is_in_twos_complement() {
    let position = Position {
        latitude: -45.0,
        longitude: 90.0,
        error: 2,
    };
    let lc = FullLc::gps(position);
    assert_eq!(hex::encode(lc.0), "080004800000c00000");
    assert_eq!((lc.position(), lc.addresses()), (Some(position), None));
}
