//! OpenRTX's bus traces give the reads, the air signal and the sound that their comments expect.

use std::f64::consts::TAU;
use std::ops::Range;

use c6k_dmr::{Burst, Csbk};
use c6k_driver::{Link, Port, Transfer};
use c6k_regmap::frame::command;
use c6k_regmap::{Personality, field, reg};
use c6k_sim::air::{Complex32, Modulator, Radio, receive};
use c6k_sim::board::{AUDIO_HZ, TICK_HZ};
use c6k_tests::firmware::{Mcu, SLOT_US, downlink};

/// A trace that has been played.
struct Played {
    mcu: Mcu,
    /// Each step, without its comment: when it began, and what it read.
    steps: Vec<(String, f64, Vec<u8>)>,
}

impl Played {
    fn new(name: &str, radio: Radio) -> Self {
        let text = c6k_reference::text(&format!("traces/{name}.txt"));
        let chip = if name.contains("c5000") {
            Personality::C5000
        } else {
            Personality::C6000
        };
        let mut mcu = Mcu::for_chip(chip, radio);
        let lines = text.lines().filter_map(|line| line.split('#').next());
        let steps = lines.map(|line| {
            let time_s = mcu.now_us() as f64 / 1e6;
            (line.trim().to_owned(), time_s, take_step(&mut mcu, line))
        });
        Self {
            steps: steps.collect(),
            mcu,
        }
    }

    fn times_of(&self, step: &str) -> Vec<f64> {
        self.steps
            .iter()
            .filter(|each| each.0 == step)
            .map(|each| each.1)
            .collect()
    }

    fn bit_0_of(&self, step: &str) -> Vec<u8> {
        self.steps
            .iter()
            .filter(|each| each.0 == step)
            .map(|each| each.2[0] & 1)
            .collect()
    }

    /// The deviation in hertz.
    fn sent(&self, span_s: Range<f64>) -> Wave {
        let tape = self.mcu.chip.link().analogue().tape().iter();
        Wave::part(tape.map(|wave| wave.audio_hz.into()), TICK_HZ, span_s)
    }

    fn heard(&self, span_s: Range<f64>) -> Wave {
        let tape = self.mcu.chip.link().analogue().speaker_tape().iter();
        Wave::part(tape.map(|&sample| sample.into()), AUDIO_HZ, span_s)
    }
}

fn take_step(mcu: &mut Mcu, line: &str) -> Vec<u8> {
    let number = |word: &str| u16::from_str_radix(word, 16).unwrap();
    let (command, address, data) = match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["w", page, address, ref bytes @ ..] => (
            number(page) as u8,
            address,
            hex::decode(bytes.concat()).unwrap(),
        ),
        ["r", page, address, count] => (
            command::READ | number(page) as u8,
            address,
            vec![0; number(count).into()],
        ),
        ["wait_us", duration] => {
            mcu.wait_until(mcu.now_us() + duration.parse::<u64>().unwrap());
            return Vec::new();
        }
        [] => return Vec::new(),
        _ => panic!("{line}: not a step"),
    };
    let header = match number(address).to_le_bytes() {
        [low, 0] => vec![command, low],
        [low, high] => vec![command | command::LONG_ADDRESS, low, high],
    };
    let mut bytes = [&header[..], &data].concat();
    let transfer = Transfer {
        port: Port::Control,
        bytes: &mut bytes,
    };
    mcu.chip.link_mut().transfer(&mut [transfer]).unwrap();
    bytes.split_off(header.len())
}

struct Wave {
    samples: Vec<f64>,
    rate_hz: f64,
}

impl Wave {
    fn part(all: impl Iterator<Item = f64>, rate_hz: u32, span_s: Range<f64>) -> Self {
        let rate_hz = f64::from(rate_hz);
        let [start, end] = [span_s.start, span_s.end].map(|time_s| (time_s * rate_hz) as usize);
        let samples: Vec<f64> = all.take(end).skip(start).collect();
        assert_eq!(samples.len(), end - start);
        Self { samples, rate_hz }
    }

    /// The amplitude at one frequency, under a Hann window.
    fn at(&self, hz: f64) -> f64 {
        let count = self.samples.len() as f64;
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (index, sample) in self.samples.iter().enumerate() {
            let weighted = sample * (1.0 - (TAU * index as f64 / count).cos());
            let (sine, cosine) = (TAU * hz * index as f64 / self.rate_hz).sin_cos();
            (real, imaginary) = (real + weighted * cosine, imaginary + weighted * sine);
        }
        2.0 * real.hypot(imaginary) / count
    }

    /// The share of the power that these frequencies have.
    fn share_of(&self, tones_hz: &[f64]) -> f64 {
        let power = self
            .samples
            .iter()
            .map(|sample| sample * sample)
            .sum::<f64>()
            / self.samples.len() as f64;
        tones_hz
            .iter()
            .map(|&hz| self.at(hz).powi(2) / 2.0)
            .sum::<f64>()
            / power
    }

    fn is_silent(&self) -> bool {
        self.samples.iter().all(|&sample| sample == 0.0)
    }
}

const LOW_HZ: f64 = 500.0;
const HIGH_HZ: f64 = 2000.0;

/// Two equal tones, two octaves apart.
fn speech() -> impl Iterator<Item = i16> + Send {
    (0..).map(|index| {
        let tone = |hz: f64| (TAU * hz * f64::from(index) / f64::from(AUDIO_HZ)).sin();
        (2000.0 * (tone(LOW_HZ) + tone(HIGH_HZ))) as i16
    })
}

#[track_caller]
fn assert_pre_emphasised(sent: &Wave) {
    let tilt_db = 20.0 * (sent.at(HIGH_HZ) / sent.at(LOW_HZ)).log10();
    assert!(
        (tilt_db - 12.0).abs() < 1.5,
        "{tilt_db} dB over two octaves"
    );
    assert!(sent.at(HIGH_HZ) > 200.0);
}

/// A carrier with 1 kHz at 3 kHz deviation, over a subtone at 500 Hz.
fn station(subtone_hz: f64) -> Radio {
    let carrier = (0..).map(move |index| {
        let swing = |hz: f64, deviation_hz: f64| {
            deviation_hz / hz * (TAU * hz * f64::from(index) / f64::from(TICK_HZ)).sin()
        };
        Complex32::cis((swing(1000.0, 3000.0) + swing(subtone_hz, 500.0)) as f32)
    });
    Radio::default().hearing(receive(carrier))
}

const CS7000: &str = "openrtx-c6000-init-fm-ctcss";

#[test]
#[ignore = "needs the reference folder"]
fn the_cs7000_receives_sends_ctcss_and_a_tone_burst_and_detects_its_tone() {
    let mut played = Played::new(CS7000, station(88.5).speaking(speech()));

    let opened_s = played.times_of("w 4 26 FD")[0];
    assert!(
        played
            .heard(opened_s + 0.04..opened_s + 0.1)
            .share_of(&[1000.0])
            > 0.99
    );
    assert!(played.heard(opened_s + 0.04..opened_s + 0.1).at(1000.0) > 4000.0);
    let end_s = played.times_of("r 4 93 1")[0];
    assert!(played.heard(opened_s + 0.102..end_s).is_silent());

    let key_ups_s = played.times_of("w 4 60 80");
    assert!(played.sent(0.0..key_ups_s[0]).is_silent());
    let call = played.sent(key_ups_s[0] + 0.05..key_ups_s[0] + 0.49);
    assert_pre_emphasised(&call);
    assert!((call.at(88.5) / (350.0 * 32.0 / 13.0) - 1.0).abs() < 0.05);
    assert!(call.share_of(&[88.5, LOW_HZ, HIGH_HZ]) > 0.995);

    let burst = played.sent(key_ups_s[2] + 0.01..key_ups_s[2] + 0.49);
    assert!(burst.share_of(&[1750.0]) > 0.995 && burst.at(1750.0) > 500.0);
    assert!(played.sent(key_ups_s[2] + 0.52..end_s).is_silent());
    assert_eq!(played.mcu.read(reg::BS_ADDRESS), 0xFF);
    assert_eq!(played.mcu.read(reg::VOCODER_CONTROL), 0x46);

    assert_eq!(played.bit_0_of("r 4 93 1"), [1]);
}

#[test]
#[ignore = "needs the reference folder"]
fn the_cs7000_does_not_detect_the_next_tone_up() {
    assert_eq!(Played::new(CS7000, station(91.5)).bit_0_of("r 4 93 1"), [0]);
}

#[test]
#[ignore = "needs the reference folder"]
fn the_md_uv380_sends_speech_and_beeps() {
    let mut played = Played::new(
        "openrtx-c6000-uv380-init-fm-beep",
        Radio::default().speaking(speech()),
    );

    let key_up_s = played.times_of("w 4 60 80")[0];
    assert!(played.sent(0.0..key_up_s).is_silent());
    let call = played.sent(key_up_s + 0.05..key_up_s + 0.49);
    assert_pre_emphasised(&call);
    assert!(call.share_of(&[LOW_HZ, HIGH_HZ]) > 0.995);

    assert_eq!(played.bit_0_of("r 4 88 1"), [0; 3]);
    let (start_s, stop_s) = (
        played.times_of("w 4 06 22")[0],
        played.times_of("w 4 06 20")[1],
    );
    played.mcu.wait_until((stop_s * 1e6) as u64 + 10_000);
    assert!(played.heard(0.0..start_s).is_silent());
    let beep = played.heard(start_s..stop_s + 0.009).samples;
    let beep: Vec<f64> = beep
        .into_iter()
        .skip_while(|&sample| sample == 0.0)
        .collect();
    let length = beep.iter().take_while(|&&sample| sample != 0.0).count();
    assert!(length >= 72 && beep[length..].iter().all(|&sample| sample == 0.0));
    for (index, sample) in beep[..length].iter().enumerate() {
        let four_steps_down = if index % 8 < 4 { 4096.0 } else { -4096.0 };
        assert!(
            (sample - four_steps_down).abs() <= 8.0,
            "{sample} at {index}"
        );
    }
    assert_eq!(played.mcu.chip.get(field::PROMPT_FULL), Ok(0));
}

#[test]
#[ignore = "needs the reference folder"]
fn the_md_380_sends_fm_with_no_tone_and_then_hears_and_answers_a_repeater() {
    let mut played = Played::new(
        "openrtx-c5000-init-fm-dmr",
        Radio::default().speaking(speech()),
    );

    let key_up_s = played.times_of("w 0 60 80")[0];
    assert!(played.sent(0.0..key_up_s).is_silent());
    let call = played.sent(key_up_s + 0.05..key_up_s + 0.49);
    assert_pre_emphasised(&call);
    assert!(call.share_of(&[LOW_HZ, HIGH_HZ]) > 0.995);
    // The microphone's +3 dB, pre-emphasis's +6 dB, and 3 kHz for 8192.
    assert!((call.at(HIGH_HZ) / (2000.0 * 1.41 * 2.0 * 3000.0 / 8192.0) - 1.0).abs() < 0.1);

    let mcu = &mut played.mcu;
    mcu.wait_ms(12);
    let (start_us, csbk) = (
        mcu.now_us(),
        Burst::csbk(Csbk([0xB8, 0, 0, 0, 0, 0, 9, 1, 2, 3])),
    );
    mcu.radio()
        .hear(receive(Modulator::new(downlink(25_000, &[csbk], &[]))));
    let reports = mcu.reports_until(start_us + 25_000 + 2 * SLOT_US);
    assert_eq!(
        reports
            .iter()
            .map(|status| status.burst)
            .collect::<Vec<_>>(),
        [0x32, 0x92]
    );
    assert_eq!(reports[0].ram[..10], *csbk.payload());

    let before = mcu.radio().tape().len();
    mcu.write(reg::TIMING, 0xC3);
    mcu.write_block(csbk.payload());
    mcu.next_slot();
    mcu.write_all(&[(reg::TX_BURST, 0x30), (reg::NEXT_SLOT, 0x80)]);
    mcu.next_slot();
    mcu.write(reg::NEXT_SLOT, 0x00);
    mcu.wait_ms(35);
    let audio: Vec<_> = mcu.radio().tape()[before..]
        .iter()
        .map(|wave| wave.audio_hz)
        .collect();
    let sent: Vec<_> = c6k_sim::air::demodulate(&audio)
        .into_iter()
        .map(|burst| burst.bytes)
        .collect();
    assert_eq!(sent, [csbk.encode(c6k_dmr::Source::Ms)]);
}
