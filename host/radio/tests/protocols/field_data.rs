//! Texts and packets against the reference folder's vectors and real radios' bursts.

#[allow(dead_code, reason = "this program uses a part")]
#[path = "../../../dmr/tests/formats/vectors/mod.rs"]
mod vectors;

use std::iter::from_fn;

use c6k_dmr::{Burst, DataHeader, Rate, Response, Source, parse_all};
use c6k_radio::data::{Content, Endpoint, Event, Monitor, Options, TextFormat};
use serde_json::Value;
use vectors::{array, bytes, lines, list, number};

fn decoded<'a>(bursts: impl Iterator<Item = &'a Value>) -> Vec<Burst> {
    let parsed = parse_all(bursts.map(array));
    parsed
        .map(|parsed| parsed.unwrap().burst.with_colour_code(1))
        .collect()
}

/// The bursts with these indices in one of the real files.
fn real(origin: &str, indices: &[u64]) -> Vec<Burst> {
    let all = lines("real_bursts");
    let line = |&index: &u64| {
        let is_it = |line: &&Value| {
            line["origin"].as_str().unwrap().ends_with(origin) && line["index"] == index
        };
        &all.iter().find(is_it).unwrap()["burst"]
    };
    decoded(indices.iter().map(line))
}

fn transmission(end: &mut Endpoint) -> Vec<Burst> {
    from_fn(|| end.next_burst(0)).collect()
}

fn heard(end: &mut Endpoint, bursts: &[Burst]) -> Vec<Content> {
    bursts.iter().for_each(|burst| end.hear(0, burst));
    let content = |event| match event {
        Event::Received(message) => Some(message.content),
        _ => None,
    };
    from_fn(|| end.next_event()).filter_map(content).collect()
}

fn text(format: TextFormat, text: &str) -> Content {
    let text = text.to_owned();
    Content::Text { format, text }
}

#[test]
#[ignore = "needs the reference folder"]
fn texts_are_written_and_read_bit_for_bit() {
    let formats = [
        TextFormat::Standard,
        TextFormat::Motorola,
        TextFormat::Hytera,
    ];
    for (line, count) in lines("text_message").iter().zip(0..) {
        let format = formats
            .into_iter()
            .find(|format| line["format"] == format.name());
        let content = text(format.unwrap(), line["text"].as_str().unwrap());
        let mut end = Endpoint::new(number(&line["src"])).numbered_from(count % 10);
        let options = Options {
            preambles: 0,
            ..Options::UNCONFIRMED
        };
        end.send(number(&line["dst"]), false, content.clone(), options)
            .unwrap();
        let sent: Vec<_> = transmission(&mut end)
            .iter()
            .map(|burst| burst.encode(Source::Ms))
            .collect();
        assert_eq!(
            sent,
            list(&line["bursts"]).map(array).collect::<Vec<_>>(),
            "{line}"
        );
        let mut other = Endpoint::new(number(&line["dst"]));
        assert_eq!(
            heard(&mut other, &decoded(list(&line["bursts"]))),
            [content]
        );
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn packets_at_all_rates_are_written_and_read() {
    for line in lines("data_packet") {
        let bursts = decoded(list(&line["bursts"]));
        let content = Content::Packet {
            service: number(&line["sap"]),
            data: bytes(&line["data"]),
        };
        let mut monitor = Monitor::default();
        let message = bursts
            .iter()
            .find_map(|burst| monitor.hear(0, burst))
            .unwrap();
        assert_eq!(message.content, content);

        let options = Options {
            confirmed: line["confirmed"] == true,
            rate: Rate::of(bursts[1].kind()).unwrap(),
            preambles: 0,
            retries: 0,
        };
        let to = message.addresses;
        let mut end = Endpoint::new(to.source).numbered_from(number(&line["ns"]));
        end.send(to.destination, to.group, content, options)
            .unwrap();
        let header = DataHeader(bursts[0].payload().try_into().unwrap());
        let first_to_this_radio = [Burst::data_header(header.resynchronising())];
        assert_eq!(
            transmission(&mut end),
            [&first_to_this_radio, &bursts[1..]].concat()
        );
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn short_data_and_response_headers_are_rebuilt() {
    let mut rebuilt = 0;
    for line in lines("burst_data_header") {
        let header = DataHeader(bytes(&line["payload"])[..10].try_into().unwrap());
        assert_eq!(header.response().is_some(), line["name"] == "response");
        if let Some(kind) = header.short_data() {
            let (to, blocks) = (header.addresses().unwrap(), header.blocks().unwrap());
            let ours = DataHeader::of_short_data(to, kind, header.wants_response(), blocks);
            assert_eq!(ours.with_pad_bytes(header.pad_bytes()), header, "{line}");
            rebuilt += 1;
        }
    }
    assert!(rebuilt > 10);
}

#[test]
#[ignore = "needs the reference folder"]
fn a_motorola_text_is_read_and_gets_the_receipt_that_a_motorola_gave() {
    let mut end = Endpoint::new(2161005);
    let message = real("msms.pcap", &[0, 2, 4, 6, 8, 10]);
    assert_eq!(
        heard(&mut end, &message),
        [text(TextFormat::Motorola, "BEER")]
    );
    assert_eq!(heard(&mut end, &message), []);

    let mut end = Endpoint::new(2167005).numbered_from(4);
    let message = real("msms3.pcap", &[0, 1, 2, 3, 4, 5, 6]);
    assert_eq!(
        heard(&mut end, &message),
        [text(TextFormat::Motorola, "Eljen a SOR!")]
    );
    let ack = DataHeader(transmission(&mut end)[0].payload().try_into().unwrap());
    assert_eq!((ack.response(), ack.sequence()), (Some(Response::Ack), 5));
    let mut receipt = real("msms3.pcap", &[7, 8, 9, 12, 15]);
    receipt[1] =
        Burst::data_header(DataHeader(receipt[1].payload().try_into().unwrap()).resynchronising());
    assert_eq!(transmission(&mut end)[1..], receipt);
}

#[test]
#[ignore = "needs the reference folder"]
fn a_hytera_text_is_read_answered_and_written_as_a_hytera_does() {
    let [header, block, ack] = real("test_burst.py", &[20, 19, 18]).try_into().unwrap();
    let mut end = Endpoint::new(2308195);
    assert_eq!(
        heard(&mut end, &[header, block]),
        [text(TextFormat::Hytera, "AHOJ")]
    );
    assert_eq!(transmission(&mut end), [ack]);

    let mut end = Endpoint::new(2308155);
    let content = Content::Defined {
        format: 1,
        data: b"\0\x01A\0H\0O\0J\0".to_vec(),
    };
    let options = Options {
        preambles: 0,
        ..Options::CONFIRMED
    };
    let ticket = end.send(2308195, false, content, options).unwrap();
    assert_eq!(transmission(&mut end), [header, block]);
    end.hear(0, &ack);
    assert_eq!(end.next_event(), Some(Event::Delivered(ticket)));
}

/// These recordings stop at their header, so it is the length and the preambles that are compared.
#[test]
#[ignore = "needs the reference folder"]
fn preambles_and_headers_are_those_of_a_real_radio_in_each_format() {
    for (origin, format, length) in [
        ("d-sms.bin", TextFormat::Standard, 11),
        ("h-sms.bin", TextFormat::Hytera, 11),
        ("m-sms.bin", TextFormat::Motorola, 11),
    ] {
        let mut end = Endpoint::new(3191868);
        let options = Options {
            preambles: 5,
            ..Options::UNCONFIRMED
        };
        end.send(9990, false, text(format, &"x".repeat(length)), options)
            .unwrap();
        let (ours, theirs) = (transmission(&mut end), real(origin, &[0, 1, 2, 3, 4, 5]));
        assert_eq!(ours[..5], theirs[..5], "{origin}");
        // One of them sets a reserved bit in the last byte.
        assert_eq!(ours[5].payload()[..9], theirs[5].payload()[..9], "{origin}");
    }
}
