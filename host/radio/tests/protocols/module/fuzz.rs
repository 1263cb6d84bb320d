//! Seeded streams of good frames, damaged ones and garbage.

use std::time::{Duration, Instant};

use c6k_radio::module::{Parsed, Parser};
use rand::prelude::*;

use crate::module::bad_frames::good_data;
use crate::module::rig::*;

/// Mostly the bytes that mean something to the parser.
fn awkward(random: &mut StdRng, most: usize) -> Vec<u8> {
    let byte = |random: &mut StdRng| {
        let any = random.random();
        *[0x68, 0x68, 0x10, 0x10, 0, 0, 1, any]
            .choose(random)
            .unwrap()
    };
    (0..random.random_range(0..=most))
        .map(|_| byte(random))
        .collect()
}

fn rubbish(random: &mut StdRng) -> Vec<u8> {
    let mut bytes = request(random.random(), &awkward(random, 200));
    match random.random_range(0..5) {
        0 => bytes.truncate(random.random_range(0..bytes.len() - 1)),
        1 => bytes[random.random_range(1..6)] ^= 1 << random.random_range(0..8),
        2 => bytes[6] ^= random.random_range(1..=255),
        3 => bytes = awkward(random, 100),
        _ => random.fill(&mut bytes[..]),
    }
    bytes
}

/// How many places begin a good frame, by trying them all.
fn good_frames_in(stream: &[u8]) -> usize {
    let is_good = |rest: &[u8]| {
        let [0x68, command, direction, status, _, _, high, low, data @ ..] = rest else {
            return false;
        };
        (data.get(..u16::from_be_bytes([*high, *low]).into()))
            .is_some_and(|data| rest.starts_with(&frame(*command, *direction, *status, data)))
    };
    (0..stream.len())
        .filter(|&at| is_good(&stream[at..]))
        .count()
}

#[test]
fn every_good_frame_is_found_once_and_in_order_among_rubbish() {
    let mut ambiguous = Vec::new();
    for seed in 0..2000 {
        let mut random = StdRng::seed_from_u64(seed);
        let (mut stream, mut good) = (Vec::new(), Vec::new());
        for _ in 0..20 {
            if random.random() {
                stream.extend(rubbish(&mut random));
            } else {
                good.push(request(random.random(), &awkward(&mut random, 200)));
                stream.extend(good.last().unwrap());
            }
        }
        let (mut parser, mut now, mut found) = (Parser::default(), Instant::now(), Vec::new());
        let (mut rest, longest_read) = (&stream[..], *[1, 8, 5000].choose(&mut random).unwrap());
        while let Some(read) = rest
            .split_off(..random.random_range(1..=longest_read).min(rest.len()))
            .filter(|read| !read.is_empty())
        {
            now += Duration::from_millis(random.random_range(0..30));
            found.extend([parser.push(now, &[]), parser.push(now, read)].concat());
        }
        found.extend(parser.push(now + Duration::from_millis(40), &[]));
        let frames = found.into_iter().filter_map(|parsed| match parsed {
            Parsed::Frame(frame) => Some(frame.to_bytes()),
            Parsed::BadChecksum { .. } => None,
        });
        let sent = good.len();
        if !frames.eq(good) {
            // Rubbish passes a checksum of 16 bits now and then, and no parser can tell.
            assert!(good_frames_in(&stream) > sent, "seed {seed}");
            ambiguous.push(seed);
        }
        parser.push(now + Duration::from_millis(500), &[]);
        assert_eq!(parser.deadline(), None, "seed {seed}");
    }
    assert!(ambiguous.len() <= 2, "{ambiguous:?}");
}

#[test]
fn any_data_gets_one_reply_and_the_radio_takes_whatever_the_module_did() {
    let commands: Vec<_> = good_data().collect();
    let mut accepted = 0;
    for seed in 0..50 {
        let (mut random, mut rig) = (StdRng::seed_from_u64(seed), Rig::new());
        for _ in 0..400 {
            let (command, mut data) = commands.choose(&mut random).unwrap().clone();
            for _ in 0..random.random_range(0..3) {
                let value = if random.random() {
                    random.random()
                } else {
                    random.random_range(0..5)
                };
                *data.choose_mut(&mut random).unwrap() = value;
            }
            if random.random_ratio(1, 10) {
                data.resize(random.random_range(0..400), random.random());
            }
            let before = rig.module.settings();
            let said = rig.feed(&request(command, &data));
            assert!(
                said.len() == 1 && said[0][..3] == [0x68, command, 0],
                "seed {seed}"
            );
            assert!(
                said[0][3] == 0 || rig.module.settings() == before,
                "seed {seed}"
            );
            accepted += usize::from(said[0][3] == 0);
            rig.run_ms(SLOT_MS * random.random_range(0..8));
        }
        rig.accept(0x26, &[2]);
        rig.run_ms(900_000);
        assert!(rig.operator.is_idle() && rig.radio.is_idle(), "seed {seed}");
        assert_eq!(*rig.radio.settings(), rig.module.settings(), "seed {seed}");
    }
    assert!((5000..15_000).contains(&accepted), "{accepted}");
}
