use c6k_radio::data::{Error, Monitor};

use super::*;

fn passed(content: Content, options: Options) -> Content {
    let mut pair = Pair::new();
    let ticket = pair.ends[0].send(THERE, false, content, options).unwrap();
    pair.run(|_, _| false);
    let end = [Event::Sent, Event::Delivered][usize::from(options.confirmed)];
    assert_eq!(pair.events(0), [end(ticket)]);
    assert_eq!(pair.sent[1].len(), usize::from(options.confirmed));
    let [arrived] = pair.arrived().try_into().unwrap();
    arrived
}

fn datagram(ports: [u16; 2], compressed: bool, data: &[u8]) -> Content {
    Content::Udp {
        ports,
        compressed,
        data: data.to_vec(),
    }
}

fn read(content: Content) -> String {
    match passed(content, Options::UNCONFIRMED) {
        Content::Text { text, .. } => text,
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_content_arrives_at_every_rate_and_length() {
    for length in 0..50 {
        let data: Vec<u8> = (1..=length).collect();
        let contents = [
            datagram([1234, 5017], false, &data),
            datagram([1234, 5017], true, &data),
            datagram([5016, 4001], true, &data),
            datagram([7, 65535], true, &data),
            Content::Defined {
                format: 0,
                data: data.clone(),
            },
            Content::Raw {
                ports: [3, 7],
                data: data.clone(),
            },
            Content::Status {
                ports: [7, 1],
                status: 1023 - 20 * u16::from(length),
            },
            Content::Packet { service: 9, data },
        ];
        for (content, rate) in contents.iter().flat_map(|c| RATES.map(|rate| (c, rate))) {
            for confirmed in [false, true] {
                assert_eq!(passed(content.clone(), options(confirmed, rate)), *content);
            }
        }
    }
}

#[test]
fn texts_keep_their_letters_in_every_format() {
    // The last ones read as Latin with their bytes swapped, or look like a format's own marks.
    let texts = [
        "",
        "A",
        "Grüße",
        "Привет",
        "你好，世界",
        "مرحبا",
        "73 📻",
        "一刀最开",
        "\r\nhi",
        "\u{FEFF}x",
        "\u{FFFE}x",
    ];
    for (format, words) in FORMATS
        .into_iter()
        .flat_map(|f| texts.map(|words| (f, words)))
    {
        assert_eq!(
            passed(text(format, words), Options::CONFIRMED),
            text(format, words)
        );
    }
}

#[test]
fn standard_texts_are_read_in_either_byte_order() {
    for words in ["OK", "no", "Hello there", "Привет", "Γειά", "你好，世界"] {
        for split in [u16::to_be_bytes, u16::to_le_bytes] {
            let letters: Vec<u8> = words.encode_utf16().flat_map(split).collect();
            let own_start = [split(13), split(10)].concat();
            for start in [&[][..], &[0, 13, 0, 10], &own_start] {
                let data = [start, &letters, &[0, 0]].concat();
                assert_eq!(
                    read(datagram([5016; 2], false, &data)),
                    words,
                    "{data:02X?}"
                );
            }
        }
    }
}

#[test]
fn short_data_in_a_character_set_is_a_text() {
    for (format, data) in [
        (3, &b"\xE9t"[..]),
        (18, "ét".as_bytes()),
        (20, b"\0\xE9\0t"),
        (21, b"\xE9\0t\0"),
    ] {
        assert_eq!(
            read(Content::Defined {
                format,
                data: data.to_vec()
            }),
            "ét"
        );
    }
}

#[test]
fn compressed_headers_take_five_bytes() {
    let mut end = Endpoint::new(HERE).numbered_from(0x1234);
    end.send(
        9,
        true,
        text(TextFormat::Compressed, "A"),
        options(false, Rate::Half),
    )
    .unwrap();
    let bursts: Vec<_> = from_fn(|| end.next_burst(0)).collect();
    assert_eq!(bursts[0].payload()[..2], [0x82, 0x31]);
    assert_eq!(
        bursts[1].payload()[..8],
        [0x12, 0x34, 0x02, 1, 1, 0, b'A', 0]
    );
}

#[test]
fn the_stated_limit_of_a_text_is_the_real_one() {
    for (format, rate) in FORMATS
        .into_iter()
        .flat_map(|f| RATES.map(|rate| (f, rate)))
    {
        for options in [options(false, rate), options(true, rate)] {
            let of = |length| text(format, &"я".repeat(length));
            let refusal = |length| Endpoint::new(HERE).send(THERE, false, of(length), options);
            let Err(Error::TextTooLong { most, .. }) = refusal(100_000) else {
                panic!("{format:?} took it");
            };
            assert!(most >= 300);
            let length = most + 1;
            assert_eq!(refusal(length), Err(Error::TextTooLong { length, most }));
            assert_eq!(passed(of(most), options), of(most));
        }
    }
}

#[test]
fn bad_numbers_and_a_full_queue_are_refused() {
    let mut end = Endpoint::new(HERE);
    let mut send = |to, status| {
        let content = Content::Status {
            ports: [0, 0],
            status,
        };
        end.send(to, false, content, Options::CONFIRMED)
            .map_err(|error| error.to_string())
    };
    assert_eq!(
        send(1 << 24, 0).unwrap_err(),
        "the destination must be from 1 to 16777215, not 16777216"
    );
    assert_eq!(
        send(THERE, 1024).unwrap_err(),
        "the status must be from 0 to 1023, not 1024"
    );
    assert_eq!((0..100).filter(|_| send(THERE, 0).is_ok()).count(), 64);
}

#[test]
fn a_group_does_not_answer_and_a_stranger_does_not_listen() {
    let mut pair = Pair::new();
    let hello = text(TextFormat::Motorola, "hello");
    let once = Options {
        retries: 0,
        ..Options::CONFIRMED
    };
    pair.ends[0]
        .send(THERE + 1, false, hello.clone(), once)
        .unwrap();
    let ticket = pair.ends[0].send(91, true, hello.clone(), once).unwrap();
    pair.run(|_, _| false);
    assert_eq!(pair.events(0)[1], Event::Sent(ticket));
    assert_eq!(pair.arrived(), [hello]);
    assert_eq!(pair.sent[1], []);

    let mut monitor = Monitor::default();
    let overheard = pair.sent[0]
        .iter()
        .filter_map(|burst| monitor.hear(0, burst));
    let to: Vec<_> = overheard
        .map(|message| message.addresses.destination)
        .collect();
    assert_eq!(to, [THERE + 1, 91]);
}
