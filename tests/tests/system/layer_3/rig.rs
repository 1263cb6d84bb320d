//! Boards in layer 3, alone with a recorded signal or together on one air.

use std::thread;

use c6k_dmr::{Burst, Kind, Voice};
use c6k_driver::{Call, Config, Ending, Event, Personality, Subscriber};
use c6k_sim::air::{Channel, Noise, Radio, Station, share_air};
use c6k_tests::firmware::Mcu;

pub const CALLER: u32 = 2_345_678;
pub const CALLED: u32 = 0x12_80FE;
pub const GROUP: u32 = 0x01_0209;

pub const COMPLETE: Event = Event::Ended(Ending::Complete);

/// Each chip calls the other.
pub const BOTH_WAYS: [[Personality; 2]; 2] = [
    [Personality::C6000, Personality::C5000],
    [Personality::C5000, Personality::C6000],
];

/// No event that is awaited takes longer.
const PATIENCE_US: u64 = 2_000_000;

/// A member of [`GROUP`] on a direct channel.
pub fn subscriber(address: u32) -> Subscriber<'static> {
    Subscriber {
        address,
        groups: &[GROUP],
        ..Subscriber::default()
    }
}

/// Runs two radios on one direct channel, and gives what each returns.
pub fn on_one_air<A: Send, B>(
    first: impl FnOnce(Radio) -> A + Send,
    second: impl FnOnce(Radio) -> B,
) -> (A, B) {
    let station =
        |seed| Station::new(Channel::Direct, Channel::Direct).with_noise(Noise::new(20.0, seed));
    let [one, other] = share_air([1, 2].map(station));
    thread::scope(|scope| {
        let first = scope.spawn(|| first(one));
        let second = second(other);
        (first.join().unwrap(), second)
    })
}

fn describe(event: Event) -> String {
    match event {
        Event::Received(report) => format!(
            "{:?}, ok: {}",
            report.burst.map(|burst| burst.kind()),
            report.ok
        ),
        _ => format!("{event:?}"),
    }
}

/// A board in layer 3 and its firmware. Drop it when it is done, or the others on its air wait.
pub struct Terminal {
    pub mcu: Mcu,
    /// All but reports and requests for voice.
    pub events: Vec<Event>,
    /// The bursts reported that passed their checks.
    pub heard: Vec<Burst>,
    /// What is left to say. The key is released with its last burst.
    speech: std::vec::IntoIter<Voice>,
}

impl Terminal {
    pub fn new(chip: Personality, radio: Radio, subscriber: Subscriber<'_>) -> Self {
        Self::wired(chip, radio, subscriber, Config::default())
    }

    pub fn wired(
        chip: Personality,
        radio: Radio,
        subscriber: Subscriber<'_>,
        config: Config,
    ) -> Self {
        let mut mcu = Mcu::for_chip(chip, radio);
        mcu.chip.init(&config).unwrap();
        mcu.chip.start_calls(&subscriber).unwrap();
        Self {
            mcu,
            events: vec![],
            heard: vec![],
            speech: vec![].into_iter(),
        }
    }

    /// Serves the next event, if it comes by this time.
    pub fn serve(&mut self, end_us: u64) -> Option<Event> {
        let timeout_us = end_us.saturating_sub(self.mcu.now_us());
        let event = self.mcu.chip.next_event(timeout_us).unwrap()?;
        // Shown if the test fails.
        let chip = self.mcu.chip.personality();
        println!("{:8} us {chip} {}", self.mcu.now_us(), describe(event));
        match event {
            Event::Received(report) => self.heard.extend(report.burst.filter(|_| report.ok)),
            Event::VoiceWanted => self.speak(),
            _ => self.events.push(event),
        }
        Some(event)
    }

    fn speak(&mut self) {
        if let Some(voice) = self.speech.next() {
            self.mcu.chip.write_voice(&voice).unwrap();
            if self.speech.len() == 0 {
                self.mcu.chip.end_call().unwrap();
            }
        }
    }

    pub fn run_until(&mut self, end_us: u64) {
        while self.serve(end_us).is_some() {}
    }

    /// Runs up to an event, which must come.
    #[track_caller]
    pub fn expect(&mut self, wanted: impl Fn(Event) -> bool) -> Event {
        let end_us = self.mcu.now_us() + PATIENCE_US;
        let found = std::iter::from_fn(|| self.serve(end_us)).find(|event| wanted(*event));
        let Some(event) = found else {
            panic!(
                "it never came, after {:?} and {:02X?}",
                self.events, self.heard
            );
        };
        event
    }

    /// Runs up to a good burst of this kind.
    #[track_caller]
    pub fn hear(&mut self, kind: Kind) -> Burst {
        self.expect(|event| {
            matches!(event, Event::Received(report)
                if report.ok && report.burst.is_some_and(|burst| burst.kind() == kind))
        });
        *self.heard.last().unwrap()
    }

    /// Runs until a request has been refused or has ended.
    #[track_caller]
    pub fn outcome(&mut self) -> Event {
        self.expect(|event| matches!(event, Event::Refused | Event::Ended(_)))
    }

    /// Presses the key, with this to say.
    pub fn press(&mut self, call: Call, speech: &[Voice]) {
        self.speech = Vec::from(speech).into_iter();
        self.mcu.chip.request_call(&call).unwrap();
    }

    /// Makes a whole call, and gives its outcome.
    #[track_caller]
    pub fn call(&mut self, call: Call, speech: &[Voice]) -> Event {
        self.press(call, speech);
        self.outcome()
    }

    /// Asserts that exactly these bursts have been reported.
    #[track_caller]
    pub fn assert_heard(&self, expected: impl IntoIterator<Item = Burst>) {
        let describe =
            |burst: Burst| format!("{:?} {}", burst.kind(), hex::encode(burst.payload()));
        let heard: Vec<_> = self.heard.iter().copied().map(describe).collect();
        let expected: Vec<_> = expected.into_iter().map(describe).collect();
        assert!(
            heard == expected,
            "heard {heard:#?}, expected {expected:#?}"
        );
    }
}
