//! Weak bursts, which the sequence detector decides: how many rate 3/4 blocks come out right, and
//! where in a burst the wrong bits lie. `C6K_WEAK_CALLS` sets the calls of 24 bursts in each test.

use c6k_dmr::{Burst, FullLc, Kind, Source};
use c6k_driver::{Config, Event, Input, Personality, Report, Subscriber};
use c6k_regmap::{field, reg};
use c6k_sim::air::{Modulator, Noise, Radio, Transmission, Wave, receive};
use c6k_tests::firmware::*;
use rand::prelude::*;

const BURSTS_A_CALL: usize = 24;
const BURST_BITS: usize = 264;
const VOICE_BITS: usize = 216;

fn calls(usually: u64) -> std::ops::Range<u64> {
    0..std::env::var("C6K_WEAK_CALLS").map_or(usually, |calls| calls.parse().unwrap())
}

/// The errors at each position of a burst.
struct Errors(Vec<u32>);

impl Errors {
    fn over(bits: usize) -> Self {
        Self(vec![0; bits])
    }

    fn add(&mut self, sent: &[u8], heard: &[u8]) {
        for (bit, errors) in self.0.iter_mut().enumerate() {
            *errors += u32::from((sent[bit / 8] ^ heard[bit / 8]) >> (7 - bit % 8) & 1);
        }
    }

    /// The symbol at each end has only one neighbour to help, and is wrong up to twice as often as
    /// the others. Chance may add four standard deviations to that.
    #[track_caller]
    fn assert_no_position_stands_out(&self) {
        // A symbol's second bit has two thresholds, and so twice the errors of its first.
        for first in [0, 1] {
            let alike = || self.0.iter().copied().enumerate().skip(first).step_by(2);
            let mut sorted: Vec<_> = alike().map(|(_, errors)| errors).collect();
            sorted.sort_unstable();
            let usual = 2.0 * f64::from(sorted[sorted.len() / 2].max(1));
            let limit = usual + 4.0 * usual.sqrt();
            let worst: Vec<_> = alike().filter(|it| f64::from(it.1) > limit).collect();
            assert!(worst.is_empty(), "over {limit:.0} errors: {worst:?}");
        }
    }
}

/// The chips take turns to hear the calls. As in `c6k ber`, each is up to 300 Hz off, and its audio
/// is up to 20 dB below the nominal level.
fn chip_hearing(signal: Vec<Transmission>, input: Input, ebn0_db: f64, call: u64) -> Mcu {
    let mut random = StdRng::seed_from_u64(call);
    let offset_hz = random.random_range(-300.0..300.0);
    let gain = 10f32.powf(random.random_range(-1.0..0.0));
    let signal = signal
        .into_iter()
        .map(move |it| it.carrier_offset(offset_hz));
    let noisy = receive(Noise::new(ebn0_db, call).over(Modulator::new(signal)));
    let noisy = noisy.map(move |wave| Wave {
        audio_hz: wave.audio_hz * gain,
        ..wave
    });
    let chip = Personality::ALL[call as usize % 2];
    let mut mcu = Mcu::for_chip(chip, Radio::default().hearing(noisy));
    let config = Config {
        input,
        ..Config::default()
    };
    mcu.chip.init(&config).unwrap();
    mcu
}

fn random_blocks(kind: Kind, seed: u64) -> Vec<Burst> {
    let block = |bytes: &[u8; 27]| Burst::new(kind, &bytes[..kind.payload_bytes()]).unwrap();
    speech(BURSTS_A_CALL, seed).iter().map(block).collect()
}

/// Two handhelds fill both slots, which halves the air that has to be simulated.
fn handhelds(sent: &[Burst]) -> Vec<Transmission> {
    let send = |(slot, burst): (u64, &Burst)| mobile(FIRST_CENTRE_US + slot * SLOT_US, [*burst]);
    (0..).zip(sent).flat_map(send).collect()
}

/// The reports of a burst in every slot, by slot.
fn reports_by_slot(mcu: &mut Mcu) -> Vec<Option<Report>> {
    let end_us = FIRST_CENTRE_US + BURSTS_A_CALL as u64 * SLOT_US;
    let mut reports = vec![None; BURSTS_A_CALL];
    mcu.chip.listen().unwrap();
    while let Some(report) = (mcu.chip.next_report(end_us.saturating_sub(mcu.now_us()))).unwrap() {
        let centre_us = report.detail.unwrap().centre_us;
        let slot = (centre_us + SLOT_US / 2).saturating_sub(FIRST_CENTRE_US) / SLOT_US;
        reports[slot as usize] = Some(report);
    }
    reports
}

#[track_caller]
fn assert_98_percent_of_blocks_are_right_at_9_db(input: Input, usual_calls: u64) {
    let mut errors = Errors::over(BURST_BITS);
    let (mut blocks, mut right) = (0, 0);
    for call in calls(usual_calls) {
        let sent = random_blocks(Kind::Rate3_4, call);
        let mut mcu = chip_hearing(handhelds(&sent), input, 9.0, call);
        blocks += sent.len();
        for (sent, report) in sent.iter().zip(reports_by_slot(&mut mcu)) {
            let Some(report) = report else { continue };
            right += usize::from(report.burst == Some(*sent));
            errors.add(&sent.encode(Source::Ms), &report.detail.unwrap().bits);
        }
    }
    println!("{input:?}: {right} of {blocks} rate 3/4 blocks are right");
    errors.assert_no_position_stands_out();
    assert!(100 * right >= 98 * blocks, "{right} of {blocks}");
}

#[test]
fn rate_3_4_blocks_on_iq() {
    assert_98_percent_of_blocks_are_right_at_9_db(Input::Iq, 4);
}

#[test]
fn rate_3_4_blocks_on_audio() {
    assert_98_percent_of_blocks_are_right_at_9_db(Input::Af, 12);
}

/// IQ, a CACH and the RF control pins leave the least time to get to the start of a burst.
#[test]
fn no_bit_stands_out_when_the_chip_is_busiest() {
    let mut errors = Errors::over(BURST_BITS);
    for call in calls(4) {
        let sent = random_blocks(Kind::Rate1, call);
        let slot = |first: usize| Vec::from_iter(sent[first..].iter().copied().step_by(2));
        let signal = downlink(FIRST_CENTRE_US, &slot(0), &slot(1));
        // Only the HR_C6000 has those pins.
        let mut mcu = chip_hearing(signal, Input::Iq, 6.5, 2 * call);
        mcu.write_bytes(reg::RF_3TC_ON, &[field::RF_3TC_SELECT.mask(), 0].repeat(5));
        let reports = reports_by_slot(&mut mcu);
        assert!(reports.iter().flatten().count() >= BURSTS_A_CALL - 2);
        for (sent, report) in sent.iter().zip(reports) {
            let Some(report) = report else { continue };
            errors.add(&sent.encode(Source::Bs), &report.detail.unwrap().bits);
        }
    }
    println!("errors by position: {:?}", errors.0);
    errors.assert_no_position_stands_out();
}

/// Layer 3 shows a burst's bits only as voice. Every burst here is an A, since fitting its sync
/// word is what delays the detector.
#[test]
fn no_bit_stands_out_in_layer_3() {
    const HEADERS: usize = 2;
    let lc = FullLc::group_call(9, 1);
    let mut errors = Errors::over(VOICE_BITS);
    for call in calls(4) {
        let spoken = speech(BURSTS_A_CALL / 2, call);
        let bursts = spoken.iter().map(|voice| Burst::voice(0, voice, Some(lc)));
        let signal = mobile(
            FIRST_CENTRE_US,
            [Burst::header(lc); HEADERS].into_iter().chain(bursts),
        );
        let mut mcu = chip_hearing(signal, Input::Iq, 8.0, call);
        let subscriber = Subscriber {
            address: 2,
            groups: &[9],
            ..Subscriber::default()
        };
        mcu.chip.start_calls(&subscriber).unwrap();
        mcu.wait_until(FIRST_CENTRE_US + HEADERS as u64 * 2 * SLOT_US);
        let first_event = mcu.chip.next_event(0).unwrap();
        assert!(matches!(first_event, Some(Event::Received(_))));
        for voice in &spoken {
            mcu.wait_ms(40);
            errors.add(voice, &mcu.chip.read_voice().unwrap());
            mcu.wait_ms(20);
        }
    }
    let wrong: u32 = errors.0.iter().sum();
    let bits = calls(4).count() * BURSTS_A_CALL / 2 * VOICE_BITS;
    assert!(100 * (wrong as usize) < bits, "{wrong} of {bits} bits");
    errors.assert_no_position_stands_out();
}
