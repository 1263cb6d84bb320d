use c6k_dmr::{DataHeader, Packet};
use c6k_radio::data::Failure;
use rand::prelude::*;

use super::*;

/// So many confirmed blocks at rate 1/2.
fn of_blocks(count: usize) -> Content {
    let data = (0..count * 10 - 5).map(|byte| byte as u8).collect();
    Content::Packet { service: 9, data }
}

fn sending(content: Content) -> Pair {
    let mut pair = Pair::new();
    pair.ends[0]
        .send(THERE, false, content, options(true, Rate::Half))
        .unwrap();
    pair
}

fn assert_delivered_once(pair: &mut Pair, content: Content) {
    assert!(matches!(pair.events(0)[..], [Event::Delivered(_)]));
    assert_eq!(pair.arrived(), [content]);
}

#[test]
fn only_the_missing_blocks_are_sent_again() {
    for (count, lost) in [(10, vec![1, 9]), (127, vec![0, 63, 64, 126])] {
        let mut pair = sending(of_blocks(count));
        pair.run(|end, index| end == 0 && lost.iter().any(|serial| serial + 1 == index));
        let (header, blocks) = pair.sent[0][count + 1..].split_first().unwrap();
        assert_eq!(usize::from(header.payload()[8]), lost.len(), "F is clear");
        let serial = |block| usize::from(Packet::serial_of(block).unwrap());
        assert_eq!(blocks.iter().map(serial).collect::<Vec<_>>(), lost);
        if count == 10 {
            assert_eq!(pair.sent[1][0].payload()[8..], [1, 0x80]);
            assert_eq!(pair.sent[1][1].payload()[..3], [0xFD, 0xFD, 0xFF]);
        }
        assert_delivered_once(&mut pair, of_blocks(count));
    }
}

#[test]
fn any_three_lost_bursts_leave_exactly_one_delivery() {
    let status = Content::Status {
        ports: [1, 2],
        status: 5,
    };
    for content in [
        of_blocks(3),
        text(TextFormat::Hytera, "Привет"),
        text(TextFormat::Hytera, ""),
        status,
    ] {
        for pattern in (0u32..1 << 14).filter(|pattern| pattern.count_ones() <= 3) {
            let mut pair = sending(content.clone());
            let mut left = pattern << 1;
            pair.run(|_, _| {
                left >>= 1;
                left & 1 != 0
            });
            assert_delivered_once(&mut pair, content.clone());
        }
    }
}

#[test]
fn the_same_words_said_again_arrive_again() {
    for content in [
        text(TextFormat::Hytera, "O"),
        text(TextFormat::Standard, "OK"),
        of_blocks(1),
    ] {
        let mut pair = Pair::new();
        for round in 0..20 {
            pair.ends[0]
                .send(THERE, false, content.clone(), options(true, Rate::Half))
                .unwrap();
            // Seven packets to another radio bring N(S) round to where it was.
            for _ in 0..7 * (round % 2) {
                let once = Options {
                    retries: 0,
                    ..Options::CONFIRMED
                };
                pair.ends[0].send(3, false, of_blocks(1), once).unwrap();
            }
            pair.run(|end, index| end == 1 && index % 3 == 0);
        }
        assert_eq!(pair.arrived(), vec![content; 20]);
    }
}

#[test]
fn the_same_words_arrive_again_after_a_restart() {
    for format in FORMATS {
        let mut pair = Pair::new();
        for number in [7, 15, 40_000] {
            pair.ends[0] = Endpoint::new(HERE).numbered_from(number);
            pair.ends[0]
                .send(THERE, false, text(format, "OK"), Options::CONFIRMED)
                .unwrap();
            pair.run(|_, _| false);
            assert_delivered_once(&mut pair, text(format, "OK"));
        }
    }
}

#[test]
fn a_silent_radio_is_tried_nine_times_but_for_no_more_than_a_minute() {
    for (blocks, tries) in [(2, 9), (127, 7)] {
        let mut pair = sending(of_blocks(blocks));
        pair.run(|end, _| end == 1);
        assert!((tries..=9).contains(&(pair.sent[0].len() / (blocks + 1))));
        assert!(pair.now_us < 70_000_000);
        assert!(matches!(
            pair.events(0)[..],
            [Event::Failed(_, Failure::NoAnswer)]
        ));
        assert_eq!(pair.arrived(), [of_blocks(blocks)]);
    }
}

#[test]
fn a_receiver_that_has_forgotten_the_first_try_gets_a_whole_one() {
    let mut pair = sending(of_blocks(4));
    let first: Vec<_> = from_fn(|| pair.ends[0].next_burst(0)).collect();
    let mut forgetful = Endpoint::new(THERE);
    for index in [0, 1, 3, 4] {
        forgetful.hear(0, &first[index]);
    }
    while let Some(burst) = forgetful.next_burst(0) {
        pair.ends[0].hear(0, &burst);
    }
    pair.run(|_, _| false);
    assert_eq!(pair.sent[0][2..], first);
    assert_delivered_once(&mut pair, of_blocks(4));
}

#[test]
fn packets_are_numbered_and_only_the_first_resynchronises() {
    let mut pair = Pair::new();
    for blocks in 1..=10 {
        pair.ends[0]
            .send(THERE, false, of_blocks(blocks), Options::CONFIRMED)
            .unwrap();
    }
    pair.run(|_, _| false);
    let headers = pair.sent[0]
        .iter()
        .filter(|burst| burst.kind() == c6k_dmr::Kind::DataHeader);
    let numbers: Vec<_> = headers.map(|header| header.payload()[9] >> 4).collect();
    assert_eq!(numbers, [8, 1, 2, 3, 4, 5, 6, 7, 0, 1]);
    let last_answer = DataHeader(pair.sent[1][9].payload().try_into().unwrap());
    assert_eq!(last_answer.sequence(), 1);
}

#[test]
fn two_radios_that_begin_together_both_get_through() {
    let mut pair = sending(of_blocks(3));
    pair.ends[1]
        .send(HERE, false, of_blocks(3), options(true, Rate::Half))
        .unwrap();
    pair.run(|_, _| false);
    for end in [0, 1] {
        let events = pair.events(end);
        assert_eq!(events.len(), 2);
        assert!(
            events
                .iter()
                .any(|event| matches!(event, Event::Delivered(_))),
            "{events:?}"
        );
    }
}

#[test]
fn a_message_without_a_channel_fails_and_the_next_goes_on() {
    let mut pair = Pair::new();
    let mut send =
        |blocks| pair.ends[0].send(THERE, false, of_blocks(blocks), Options::UNCONFIRMED);
    let [refused, cut, whole] = [1, 2, 3].map(|blocks| send(blocks).unwrap());
    pair.ends[0].give_up();
    pair.ends[0].next_burst(0).unwrap();
    pair.ends[0].interrupt(0);
    pair.run(|_, _| false);
    let failed = |ticket| Event::Failed(ticket, Failure::NoChannel);
    assert_eq!(
        pair.events(0),
        [failed(refused), failed(cut), Event::Sent(whole)]
    );
    assert_eq!(pair.arrived(), [of_blocks(3)]);
}

#[test]
fn in_heavy_loss_a_text_is_never_doubled_nor_falsely_confirmed() {
    let mut random = StdRng::seed_from_u64(6);
    let (mut pair, mut failed) = (Pair::new(), 0);
    for _ in 0..1000 {
        let words = ["OK", "OK", "Привет, как слышно? Приём."]
            .choose(&mut random)
            .unwrap();
        let content = text(*FORMATS.choose(&mut random).unwrap(), words);
        let options = options(true, *RATES.choose(&mut random).unwrap());
        pair.ends[0]
            .send(THERE, false, content.clone(), options)
            .unwrap();
        pair.run(|_, _| random.random_bool(0.35));
        let arrived = pair.arrived();
        match pair.events(0)[..] {
            [Event::Delivered(_)] => assert_eq!(arrived, [content]),
            [Event::Failed(..)] => {
                failed += 1;
                assert!(arrived.is_empty() || arrived == [content]);
            }
            ref other => panic!("{other:?}"),
        }
    }
    assert!((1..600).contains(&failed), "{failed}");
}
