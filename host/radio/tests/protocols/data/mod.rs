//! Packets and texts between two endpoints, burst by burst.

mod contents;
mod fuzz;
mod retries;

use std::iter::from_fn;

use c6k_dmr::{Burst, Rate};
use c6k_radio::data::{Content, Endpoint, Event, Options, TextFormat};

const FRAME_US: u64 = 60_000;
const HERE: u32 = 1001;
const THERE: u32 = 2002;
const RATES: [Rate; 3] = [Rate::Half, Rate::ThreeQuarters, Rate::Full];
const FORMATS: [TextFormat; 4] = [
    TextFormat::Standard,
    TextFormat::Motorola,
    TextFormat::Hytera,
    TextFormat::Compressed,
];

fn text(format: TextFormat, text: &str) -> Content {
    let text = text.to_owned();
    Content::Text { format, text }
}

fn options(confirmed: bool, rate: Rate) -> Options {
    Options {
        confirmed,
        rate,
        preambles: 0,
        ..Options::CONFIRMED
    }
}

/// Two endpoints that send whenever they like, and are deaf while they do.
struct Pair {
    ends: [Endpoint; 2],
    now_us: u64,
    /// What each has sent.
    sent: [Vec<Burst>; 2],
}

impl Pair {
    fn new() -> Self {
        Self {
            ends: [HERE, THERE].map(Endpoint::new),
            now_us: 0,
            sent: Default::default(),
        }
    }

    /// Runs until both are idle. `is_lost` is given the sender and how many bursts it sent before.
    fn run(&mut self, mut is_lost: impl FnMut(usize, usize) -> bool) {
        let mut keyed = [false; 2];
        let give_up_us = self.now_us + 3_600_000_000;
        while !self.ends.iter().all(Endpoint::is_idle) {
            self.now_us += FRAME_US;
            assert!(self.now_us < give_up_us, "the exchange does not end");
            let bursts = [0, 1].map(|end| {
                let endpoint = &mut self.ends[end];
                endpoint.tick(self.now_us);
                let sends = keyed[end] || endpoint.wants_channel().is_some();
                sends.then(|| endpoint.next_burst(self.now_us)).flatten()
            });
            keyed = bursts.map(|burst| burst.is_some());
            for (end, burst) in bursts.into_iter().enumerate() {
                let Some(burst) = burst else { continue };
                if !is_lost(end, self.sent[end].len()) && !keyed[1 - end] {
                    self.ends[1 - end].hear(self.now_us, &burst);
                }
                self.sent[end].push(burst);
            }
        }
    }

    fn events(&mut self, end: usize) -> Vec<Event> {
        from_fn(|| self.ends[end].next_event()).collect()
    }

    /// What the far end has been given.
    fn arrived(&mut self) -> Vec<Content> {
        let content = |event| match event {
            Event::Received(message) => message.content,
            other => panic!("{other:?}"),
        };
        self.events(1).into_iter().map(content).collect()
    }
}
