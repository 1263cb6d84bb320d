//! Whatever the air brings, nothing panics and nothing hangs.

use rand::prelude::*;

use super::*;

fn mutate(random: &mut StdRng, bytes: &mut [u8]) {
    for _ in 0..random.random_range(0..3) {
        let any = random.random();
        let value = *[0, 1, 0x7F, 0x80, 0xFF, any, any, any]
            .choose(random)
            .unwrap();
        if let Some(byte) = bytes.choose_mut(random) {
            *byte = value;
        }
    }
}

#[test]
fn a_link_works_again_after_any_garbage() {
    let mut random = StdRng::seed_from_u64(4);
    let hello = text(TextFormat::Hytera, "hello, and more than a block");
    let mut pair = Pair::new();
    pair.ends[0]
        .send(THERE, false, hello.clone(), options(true, Rate::Half))
        .unwrap();
    pair.ends[0]
        .send(
            THERE,
            false,
            text(TextFormat::Motorola, "hi"),
            Options::CONFIRMED,
        )
        .unwrap();
    pair.run(|_, _| random.random_bool(0.3));
    let real = pair.sent.concat();
    for _ in 0..300 {
        pair.ends[0]
            .send(THERE, false, hello.clone(), Options::CONFIRMED)
            .unwrap();
        while pair.ends[0].next_burst(pair.now_us).is_some() {}
        for _ in 0..50 {
            let like = real.choose(&mut random).unwrap();
            let mut payload = like.payload().to_vec();
            mutate(&mut random, &mut payload);
            pair.now_us += random.random_range(0..2 * FRAME_US);
            for end in &mut pair.ends {
                end.hear(pair.now_us, &Burst::new(like.kind(), &payload).unwrap());
            }
        }
        pair.run(|_, _| false);
    }
    let fates = pair
        .events(0)
        .into_iter()
        .filter(|event| !matches!(event, Event::Received(_)));
    assert_eq!(fates.count(), 302);
    pair.events(1);
    let last = text(TextFormat::Standard, "still there?");
    let ticket = pair.ends[0]
        .send(THERE, false, last.clone(), Options::CONFIRMED)
        .unwrap();
    pair.run(|_, _| false);
    assert_eq!(pair.events(0), [Event::Delivered(ticket)]);
    assert_eq!(pair.arrived(), [last]);
}
