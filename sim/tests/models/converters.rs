//! The converters alone, with their outside parts. `--nocapture` prints the figures.

use std::f64::consts::TAU;

use c6k_sim::air::{Complex32, adjacent_channel_power_db};
use c6k_sim::board::{Drive, TICK_HZ};
use c6k_sim::converters::{Converters, Kind, SAMPLE_HZ};

const KINDS: [Kind; 2] = [Kind::OneBit, Kind::Parallel];
const STEP_HZ: f64 = 25e6 / 16_777_216.0;
/// 10 ms, so that a spectrum has a line every 100 Hz.
const TICKS: usize = 384;
const TONE_HZ: f64 = 1000.0;

fn turn(hz: f64, sample: usize, rate_hz: u32) -> Complex32 {
    Complex32::cis((TAU * (hz * sample as f64 / f64::from(rate_hz)).fract()) as f32)
}

fn tuned_to(if_hz: f64, receive_real: bool) -> Drive {
    Drive {
        if_step: (if_hz / STEP_HZ).round() as u32,
        receive_on_if: if_hz > 0.0,
        transmit_on_if: if_hz > 0.0,
        receive_real,
        ..Drive::default()
    }
}

/// The power at the tone and in the rest of 9.6 kHz, when a carrier at `hz` is bent by `shape`.
fn hear(kind: Kind, drive: Drive, hz: f64, shape: impl Fn(Complex32) -> Complex32) -> (f32, f32) {
    let mut converters = Converters::new(kind);
    let mut inputs = (0..).map(|sample| shape(turn(hz, sample, SAMPLE_HZ)));
    let samples: Vec<_> = (0..TICKS + 8)
        .map(|_| converters.receive(&drive, || inputs.next().unwrap()))
        .skip(8)
        .map(|sample| Complex32::new(sample.i.into(), sample.q.into()) / 32768.0)
        .collect();
    let power_at = |hz: f64| {
        let turned = (samples.iter().enumerate()).map(|(n, z)| z * turn(-hz, n, TICK_HZ));
        (turned.sum::<Complex32>() / TICKS as f32).norm_sqr()
    };
    let others = (-48..48)
        .map(|line| 100.0 * f64::from(line))
        .filter(|&hz| hz != TONE_HZ);
    (power_at(TONE_HZ), others.map(power_at).sum())
}

/// The IF that a drive is tuned to exactly, plus the tone.
fn tone_hz(drive: Drive) -> f64 {
    f64::from(drive.if_step) * STEP_HZ + TONE_HZ
}

#[test]
fn the_converters_own_noise_costs_little_sensitivity() {
    let inputs = [
        (0.0, false),
        (450e3, true),
        (455e3, false),
        (1e6, true),
        (1e6, false),
    ];
    for kind in KINDS {
        for (if_hz, real) in inputs {
            let drive = tuned_to(if_hz, real);
            let (tone, noise) = hear(kind, drive, tone_hz(drive), |carrier| carrier * 0.25);
            // What its noise adds to that of a signal at Eb/N0 = 7 dB.
            let cost_db = 10.0 * (1.0 + noise / tone * 10f32.powf(0.7)).log10();
            let ratio_db = 10.0 * (tone / noise).log10();
            println!(
                "{kind:?} {if_hz} Hz, real {real}: C/N {ratio_db:.1} dB costs {cost_db:.2} dB"
            );
            assert!(cost_db < 0.25);
        }
    }
}

#[test]
fn a_quadrature_input_rejects_the_image() {
    for kind in KINDS {
        let drive = tuned_to(450e3, false);
        let (wanted, _) = hear(kind, drive, tone_hz(drive), |carrier| carrier * 0.5);
        let (image, _) = hear(kind, drive, tone_hz(drive), |carrier| carrier.conj() * 0.5);
        assert!(image < wanted / 300.0, "{kind:?}: {image} of {wanted}");
    }
}

#[test]
fn a_limited_if_beyond_full_scale_does_not_wrap() {
    for kind in KINDS {
        let drive = tuned_to(450e3, true);
        let limiter = |carrier: Complex32| Complex32::from(1.5 * carrier.re.signum());
        let (tone, noise) = hear(kind, drive, tone_hz(drive), limiter);
        assert!(
            tone > 0.5 && noise < tone / 100.0,
            "{kind:?}: {tone}, {noise}"
        );
    }
}

fn send(converters: &mut Converters, drive: Drive, ticks: usize) -> Vec<Complex32> {
    let mut output = Vec::new();
    (0..ticks).for_each(|_| converters.send(&drive, |pins| output.push(pins)));
    output
}

#[test]
fn levels_reach_from_rail_to_rail() {
    for kind in KINDS {
        let mut converters = Converters::new(kind);
        for level_i in [i16::MAX, -66, i16::MIN, 12_345] {
            let drive = Drive {
                level_i,
                level_q: !level_i,
                ..Drive::default()
            };
            let output = &send(&mut converters, drive, 20)[100..];
            let mean = output.iter().sum::<Complex32>() / output.len() as f32;
            let expected = Complex32::new(1.0, -1.0) * f32::from(level_i) / 32768.0;
            assert!(
                (mean - expected).norm() < 0.01,
                "{kind:?} {level_i}: {mean}"
            );
        }
    }
}

#[test]
fn a_carrier_is_clean_even_after_an_overload() {
    for (kind, if_hz) in KINDS
        .into_iter()
        .flat_map(|kind| [(kind, 450e3), (kind, 1e6)])
    {
        let mut converters = Converters::new(kind);
        let drive = Drive {
            amplitude: 191,
            ..tuned_to(if_hz, false)
        };
        let overload = Drive {
            level_i: 30_000,
            level_q: -30_000,
            ..drive
        };
        let clipped = send(&mut converters, overload, 20);
        let mean = clipped.iter().sum::<Complex32>() / clipped.len() as f32;
        // Peaks that wrapped round would leave a mean near zero.
        assert!(mean.re > 0.3 && mean.im < -0.3, "{kind:?}: {mean}");

        send(&mut converters, drive, 2);
        let baseband: Vec<_> = (send(&mut converters, drive, 1200).iter().enumerate())
            .map(|(sample, pins)| pins * turn(-if_hz, sample, SAMPLE_HZ))
            .collect();
        let power_db = adjacent_channel_power_db(&baseband, SAMPLE_HZ.into());
        println!("{kind:?} {if_hz} Hz: adjacent channel of a bare carrier {power_db:.1} dBc");
        // With the modulation's own -60 dBc, that makes -58.
        assert!(power_db < -62.4);
    }
}
