//! Bad settings and requests, a failing front end, and nonsense from the air.

use std::io;

use c6k_dmr::{Burst, Kind, Position, SILENCE, Slot, Source};
use c6k_driver::{Config, Driver, Subtone};
use c6k_radio::{
    Analogue, Beat, Channel, Contact, Digital, Error, FrontEnd, Heard, Radio, Repeater,
    RepeaterSettings, Route, Runner, Service, Settings, Station, Tuning,
};
use c6k_regmap::Personality;
use c6k_sim::VirtualBoard;
use c6k_sim::board::Silence;
use c6k_tests::radios::settings;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::radio::analogue::fm;
use crate::radio::support::with;

#[test]
fn a_bad_setting_is_named_and_the_old_ones_stay() {
    let nowhere = Position {
        latitude: f64::NAN,
        longitude: 0.0,
        error: 0,
    };
    let colour_16 = Channel::Digital(Digital::new(Route::Direct, 16, Slot::One));
    let but = |change: &dyn Fn(&mut Settings)| with(settings(1), change);
    let mut radio = Radio::new(settings(1)).unwrap();
    for (bad, message) in [
        (
            settings(0),
            "a radio's address is from 1 to 16776415, not 0",
        ),
        (settings(16_776_416), "not 16776416"),
        (
            but(&|radio| radio.contact = Contact::All(9)),
            "an all-call's address",
        ),
        (
            but(&|radio| radio.groups = vec![1; 33]),
            "from 0 to 32, not 33",
        ),
        (but(&|radio| radio.groups = vec![1, 0]), "a group's address"),
        (but(&|radio| radio.alias = Some("я".repeat(14))), "not 28"),
        (but(&|radio| radio.position = Some(nowhere)), "latitude"),
        (but(&|radio| radio.volume = 32), "the volume"),
        (
            but(&|radio| radio.microphone_gain = 16),
            "the microphone's gain",
        ),
        (but(&|radio| radio.channel = colour_16), "the colour code"),
        (
            fm(1, None, Some(Subtone::Ctcss { decihertz: 886 })),
            "88.6 Hz",
        ),
    ] {
        let error = radio.configure(bad).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(*radio.settings(), settings(1));
    }
}

#[test]
fn requests_are_refused_beyond_their_limits() {
    let mut radio = Radio::new(settings(1)).unwrap();
    assert_eq!(radio.speak(&SILENCE), Err(Error::NotTalking));
    assert!(radio.press_for(Contact::Group(1 << 24)).is_err());
    assert!(radio.ask(Service::RadioCheck, 0).is_err());
    assert!(radio.is_idle());
    radio.press();
    let voice = (0..=10_000).try_for_each(|_| radio.speak(&SILENCE));
    assert_eq!(
        (voice, radio.voice_queued()),
        (Err(Error::QueueFull(10_000)), 10_000)
    );
    let requests = (0..=64).try_for_each(|_| radio.ask(Service::RadioCheck, 2));
    assert_eq!(requests, Err(Error::QueueFull(64)));
}

struct Unlocked;

impl FrontEnd for Unlocked {
    fn tune(&mut self, tuning: &Tuning) -> io::Result<()> {
        Err(io::Error::other(format!(
            "no lock at {} Hz",
            tuning.send_hz
        )))
    }
}

fn failure(chip: Personality, settings: Settings, front_end: impl FrontEnd) -> String {
    let driver = Driver::for_chip(VirtualBoard::for_chip(chip, Silence), chip);
    let radio = Radio::new(settings).unwrap();
    let runner = Runner::start(driver, &Config::default(), radio, front_end);
    runner.err().expect("it started").to_string()
}

#[test]
fn a_runner_names_what_its_front_end_or_its_chip_cannot_do() {
    assert_eq!(
        failure(Personality::C6000, settings(1), Unlocked),
        "the RF front end could not be tuned: no lock at 401025000 Hz"
    );
    let channel = Channel::Mixed {
        digital: Digital::default(),
        analogue: Analogue::default(),
        prefers_analogue: true,
        reply_s: 0,
    };
    assert_eq!(
        failure(
            Personality::C5000,
            with(settings(1), |radio| radio.channel = channel),
            ()
        ),
        "the HR_C5000 has no mixed listening"
    );
}

/// Most bytes are those that make opcodes and addresses fit.
fn nonsense(random: &mut StdRng) -> Heard {
    const LIKELY: [u8; 12] = [0, 0, 0, 0, 0, 1, 3, 4, 0x10, 0x40, 0xA4, 0xB8];
    let byte = |random: &mut StdRng| match random.random_bool(0.9) {
        true => *LIKELY.choose(random).unwrap(),
        false => random.random(),
    };
    let kind = *Vec::from_iter(Kind::all()).choose(random).unwrap();
    let payload: Vec<_> = (0..kind.payload_bytes()).map(|_| byte(random)).collect();
    let mut burst = Burst::new(kind, &payload).unwrap();
    burst.lc =
        (kind == Kind::VoiceE).then(|| c6k_dmr::FullLc(std::array::from_fn(|_| byte(random))));
    Heard {
        burst,
        ok: random.random_bool(0.9),
        source: *Source::ALL.choose(random).unwrap(),
        slot: random
            .random_bool(0.7)
            .then(|| Slot::from_tc(random.random())),
        other_slot_busy: random.random(),
    }
}

/// A minute of nonsense and lost slots, and then one of silence.
fn endure(station: &mut impl Station, seed: u64) {
    let mut random = StdRng::seed_from_u64(seed);
    let beats = [
        Beat::Slot,
        Beat::Slot,
        Beat::Slot,
        Beat::MissedSlot,
        Beat::NoSlot,
    ];
    let mut beat = Beat::NoSlot;
    for slot in 0..4000 {
        let plan = station.step(slot * 30_000, beat);
        assert!(beat != Beat::NoSlot || plan.send.is_none());
        beat = match plan.retime {
            _ if slot < 2000 => *beats.choose(&mut random).unwrap(),
            Some(c6k_driver::Retime::Own) => Beat::Slot,
            Some(c6k_driver::Retime::Search) => Beat::NoSlot,
            None => beat,
        };
        if slot < 2000 {
            station.hear(&nonsense(&mut random));
        }
    }
}

#[test]
fn after_any_nonsense_from_the_air_a_radio_comes_to_rest_and_a_repeater_sleeps() {
    for seed in 0..30 {
        let route = [Route::Direct, Route::TwoSlotDirect, Route::Repeater][seed as usize % 3];
        let settings = with(settings(1), |radio| {
            radio.channel = Channel::Digital(Digital::new(route, 1, Slot::One));
            (radio.monitor, radio.privacy_key) = (true, Some([1; 8]));
        });
        let mut radio = Radio::seeded(settings, seed).unwrap();
        endure(&mut radio, seed);
        assert!(radio.is_idle(), "{seed}");
        let mut repeater = Repeater::new(RepeaterSettings::default()).unwrap();
        endure(&mut repeater, seed);
        assert!(repeater.is_asleep(), "{seed}");
    }
}
