//! The whole chip out to its signal pins, through each kind of converter and its outside parts.
//!
//! `--nocapture` prints the figures; `C6K_BURSTS` sets how many bursts each error rate rests on.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use c6k_dmr::{Burst, FullLc, Kind as BurstKind, Source, Voice};
use c6k_driver::{Config, Driver, Input, Link, Output};
use c6k_regmap::{field, reg};
use c6k_sim::air::{
    Complex32, Modulator, Noise, Radio, Transmission, Wave, adjacent_channel_power_db, demodulate,
    discriminate, receive,
};
use c6k_sim::board::{Outputs, Sample, TICK_HZ};
use c6k_sim::converters::{Converters, Kind, SAMPLE_HZ};
use c6k_sim::{Analogue, VirtualBoard};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const SLOT_S: f64 = 0.03;
const FIRST_CENTRE_S: f64 = 0.025;
const BITS_A_BURST: u32 = 216;

fn oscillator(hz: f64, sample: usize) -> Complex32 {
    Complex32::cis((TAU * (hz * sample as f64 / f64::from(SAMPLE_HZ)).fract()) as f32)
}

/// A receiver's back end, which puts a signal on the ADC pins with a nominal level of half scale.
struct Receiver {
    converters: Converters,
    waves: Vec<Wave>,
    input: Input,
    if_hz: f64,
    samples: usize,
}

impl Analogue for Receiver {
    fn tick(&mut self, outputs: &Outputs) -> Sample {
        self.converters.receive(&outputs.drive, || {
            self.samples += 1;
            let ticks = self.samples as f64 * f64::from(TICK_HZ) / f64::from(SAMPLE_HZ);
            let [before, after] = [0, 1].map(|ahead| {
                let wave = self.waves[ticks as usize + ahead];
                match self.input {
                    Input::Af => Complex32::from(wave.audio_hz / (4.0 * 1944.0)),
                    _ => wave.carrier / 2.0,
                }
            });
            let baseband = before + (after - before) * ticks.fract() as f32;
            match self.input {
                Input::Af | Input::Iq => baseband,
                Input::IfIq => baseband * oscillator(self.if_hz, self.samples),
                Input::If => (baseband * oscillator(self.if_hz, self.samples)).re.into(),
            }
        })
    }
}

/// Voice bursts in both slots at Eb/N0 = 7 dB. Every input hears the same noise.
fn noisy_call() -> (Vec<Voice>, Vec<Wave>) {
    let bursts = std::env::var("C6K_BURSTS").map_or(8, |count| count.parse().unwrap());
    let mut random = StdRng::seed_from_u64(1);
    let sent: Vec<Voice> = (0..bursts).map(|_| random.random()).collect();
    let transmissions = sent.iter().zip(0..).map(|(voice, slot)| {
        let bits = Burst::voice(0, voice, None).encode(Source::Ms);
        Transmission::burst(FIRST_CENTRE_S + SLOT_S * f64::from(slot), &bits)
    });
    let ticks = f64::from(bursts + 3) * SLOT_S * f64::from(TICK_HZ);
    let signal = Noise::new(7.0, 1).over(Modulator::new(transmissions));
    let waves = receive(signal).take(ticks as usize).collect();
    (sent, waves)
}

/// A missed burst counts as half its bits wrong.
fn bit_error_rate(radio: impl Analogue, config: &Config, sent: &[Voice]) -> f64 {
    let mut chip = Driver::new(VirtualBoard::new(radio));
    chip.init(config).unwrap();
    chip.set(field::MONITOR, 1).unwrap();
    chip.listen().unwrap();
    let mut errors = vec![BITS_A_BURST / 2; sent.len()];
    let end_us = ((FIRST_CENTRE_S + SLOT_S * sent.len() as f64) * 1e6) as u64;
    while let Some(report) =
        (chip.next_report(end_us.saturating_sub(chip.link().now_us()))).unwrap()
    {
        let centre_s = report.detail.unwrap().centre_us as f64 / 1e6;
        let slot = ((centre_s - FIRST_CENTRE_S) / SLOT_S).round() as usize;
        if let Some(burst) = report
            .burst
            .filter(|burst| BurstKind::VOICE.contains(&burst.kind()))
            && let Some(voice) = sent.get(slot)
        {
            let pairs = burst.payload().iter().zip(voice);
            errors[slot] = pairs.map(|(heard, sent)| (heard ^ sent).count_ones()).sum();
        }
    }
    f64::from(errors.iter().sum::<u32>()) / f64::from(BITS_A_BURST) / sent.len() as f64
}

/// The error rate with the samples put straight on the chip's sample port.
fn rate_without_converters(input: Input) -> f64 {
    static RATES: [OnceLock<f64>; 2] = [const { OnceLock::new() }; 2];
    let input = if input == Input::Af { input } else { Input::Iq };
    *RATES[usize::from(input == Input::Af)].get_or_init(|| {
        let (sent, waves) = noisy_call();
        let config = Config {
            input,
            ..Config::default()
        };
        bit_error_rate(Radio::default().hearing(waves.into_iter()), &config, &sent)
    })
}

fn hears_at_7_db_on_every_input(kind: Kind) {
    for (input, if_hz) in [
        (Input::Af, 450_000),
        (Input::Iq, 450_000),
        (Input::If, 450_000),
        (Input::If, 455_000),
        (Input::IfIq, 450_000),
        (Input::IfIq, 455_000),
    ] {
        let (sent, waves) = noisy_call();
        let radio = Receiver {
            converters: Converters::new(kind),
            waves,
            input,
            if_hz: if_hz.into(),
            samples: 0,
        };
        let config = Config {
            input,
            if_hz,
            ..Config::default()
        };
        let rate = 100.0 * bit_error_rate(radio, &config, &sent);
        let ideal = 100.0 * rate_without_converters(input);
        println!("{kind:?} {input:?} {if_hz}: BER {rate:.2}%, {ideal:.2}% without converters");
        assert!(rate <= 5.0 && rate <= ideal + 0.75);
    }
}

#[test]
fn one_bit_converters_hear_at_7_db_on_every_input() {
    hears_at_7_db_on_every_input(Kind::OneBit);
}

#[test]
fn parallel_converters_hear_at_7_db_on_every_input() {
    hears_at_7_db_on_every_input(Kind::Parallel);
}

/// Keeps what the DAC pins give, mixed down to zero.
struct Analyser {
    converters: Converters,
    output: Output,
    if_hz: f64,
    baseband: Vec<Complex32>,
}

impl Analogue for Analyser {
    fn tick(&mut self, outputs: &Outputs) -> Sample {
        self.converters.send(&outputs.drive, |pins| {
            let oscillator = oscillator(self.if_hz, self.baseband.len()).conj();
            self.baseband.push(match self.output {
                Output::TwoPoint | Output::Iq => pins,
                Output::IfIq => pins * oscillator,
                Output::If => pins.re * oscillator,
            });
        });
        Sample::default()
    }
}

/// The signal at a lower rate, through a triangular filter two of the new samples long.
fn decimate(signal: &[Complex32], rate_hz: u32) -> Vec<Complex32> {
    let ratio = f64::from(SAMPLE_HZ) / f64::from(rate_hz);
    let mut slower = vec![Complex32::ZERO; (signal.len() as f64 / ratio) as usize + 2];
    for (index, value) in signal.iter().enumerate() {
        let place = index as f64 / ratio;
        slower[place as usize] += value * ((1.0 - place.fract()) / ratio) as f32;
        slower[place as usize + 1] += value * (place.fract() / ratio) as f32;
    }
    slower
}

fn sends_cleanly_on_every_output(kind: Kind) {
    for (output, if_hz) in [
        (Output::TwoPoint, 450_000),
        (Output::Iq, 450_000),
        (Output::If, 450_000),
        (Output::IfIq, 455_000),
    ] {
        let mut chip = Driver::new(VirtualBoard::new(Analyser {
            converters: Converters::new(kind),
            output,
            if_hz: if_hz.into(),
            baseband: Vec::new(),
        }));
        let config = Config {
            output,
            if_hz,
            ..Config::default()
        };
        chip.init(&config).unwrap();
        let mut random = StdRng::seed_from_u64(2);
        // A whole superframe: sync words are all outer symbols, and a signal with one in every
        // burst is 2 dB wider even from an ideal modulator.
        let lc = Some(FullLc::group_call(9, 2_345_678));
        let bursts = [0, 1, 2, 3, 4, 5].map(|index| Burst::voice(index, &random.random(), lc));
        chip.send(bursts).unwrap();
        let gain = f32::from(chip.read(reg::MOD1_GAIN).unwrap()) + 1.0;
        let baseband = &chip.link().analogue().baseband;

        let at_ticks = decimate(baseband, TICK_HZ);
        let audio_hz = if output == Output::TwoPoint {
            let hz_at_full_scale = 1944.0 * 32768.0 / (44.0 * gain);
            at_ticks
                .iter()
                .map(|pins| pins.im * hz_at_full_scale)
                .collect()
        } else {
            let power_db = adjacent_channel_power_db(&decimate(baseband, 250_000), 250e3);
            println!("{kind:?} {output:?} {if_hz}: adjacent channel {power_db:.1} dBc");
            assert!(power_db <= -58.0);
            // Between bursts the phase is only noise.
            let squelch = |carrier: &Complex32| {
                if carrier.norm() > 0.05 {
                    *carrier
                } else {
                    Complex32::ZERO
                }
            };
            discriminate(at_ticks.iter().map(squelch))
        };
        let measured = demodulate(&audio_hz);
        assert_eq!(measured.len(), bursts.len());
        for (measured, burst) in measured.iter().zip(bursts) {
            assert_eq!(measured.bytes, burst.encode(Source::Ms));
        }
        let worst = (measured.iter()).fold(0.0, |worst, burst| burst.fsk_error.max(worst));
        println!("{kind:?} {output:?}: FSK error {:.2}%", 100.0 * worst);
        assert!(worst <= 0.015);
    }
}

#[test]
fn one_bit_converters_send_cleanly_on_every_output() {
    sends_cleanly_on_every_output(Kind::OneBit);
}

#[test]
fn parallel_converters_send_cleanly_on_every_output() {
    sends_cleanly_on_every_output(Kind::Parallel);
}
