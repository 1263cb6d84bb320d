//! Makes the signals of `scripts/bench.sh`: 16-bit samples at 48 kHz, on standard output.
//!
//! What a receiver should find in them is listed on standard error, one item a line.

use std::f32::consts::TAU;
use std::io::{self, BufWriter, Read, Write};

use anyhow::{Result, bail, ensure};
use c6k_dmr::{Burst, FullLc, voice_call};
use c6k_sim::air::{Complex32, Modulator, Noise, Recorder, Signal, receive};
use c6k_sim::board::TICK_HZ;
use c6k_tests::firmware::{FIRST_CENTRE_US, downlink, mobile, speech};

const USAGE: &str = "usage: bench-signal SIGNAL af|iq SECONDS EBN0_DB
SIGNAL is one of:
  long-call  one call from a handheld whose clock is 20 ppm fast; lists its voice payloads
  handhelds  a call to group 9 every 1.8 s; lists the callers
  repeater   the same in both slots of a repeater
  noise      nothing but noise
  carrier    a bare carrier 200 Hz off
  speech     FM of the 16-bit sound at 38.4 kHz on standard input, over and over";

const FRAME_S: f64 = 0.06;
/// From the start of one short call to the start of the next.
const FRAMES_A_CALL: usize = 30;
const SPEECH_PEAK_HZ: f32 = 2500.0;

type Carrier = Box<dyn Iterator<Item = Complex32>>;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [name, form, seconds, ebn0_db] = &arguments[..] else {
        bail!(USAGE)
    };
    let form = match form.as_str() {
        "af" => Signal::Af,
        "iq" => Signal::Iq,
        _ => bail!(USAGE),
    };
    let seconds: f64 = seconds.parse()?;
    let noisy =
        Noise::new(ebn0_db.parse()?, 1).over(carrier(name, (seconds / FRAME_S).round() as usize)?);
    let mut recorder = Recorder::new(form, 48e3);
    let mut output = BufWriter::new(io::stdout().lock());
    for wave in receive(noisy).take((seconds * f64::from(TICK_HZ)) as usize) {
        for frame in recorder.push(wave) {
            for value in &[frame.re, frame.im][..form.channels().into()] {
                output.write_all(&((value * 32768.0).round() as i16).to_le_bytes())?;
            }
        }
    }
    Ok(output.flush()?)
}

fn carrier(name: &str, frames: usize) -> Result<Carrier> {
    let calls = 0..frames / FRAMES_A_CALL;
    Ok(match name {
        "long-call" => {
            let voice = speech(frames.saturating_sub(3) / 6 * 6, 1);
            voice
                .iter()
                .for_each(|voice| eprintln!("{}", hex::encode_upper(voice)));
            let call = voice_call(FullLc::group_call(9, 2_345_678), 1, &voice);
            Box::new(Modulator::new(mobile(FIRST_CENTRE_US, call)).clock_offset(20.0))
        }
        "handhelds" => {
            // Each keeps its own time.
            let start_us = |call| {
                FIRST_CENTRE_US + (call * FRAMES_A_CALL * 60_000 + call * 7_919 % 60_000) as u64
            };
            Box::new(Modulator::new(calls.flat_map(move |call| {
                mobile(start_us(call), short_call(call, 3))
            })))
        }
        "repeater" => {
            let slot = |slot: usize| -> Vec<_> {
                let padded =
                    |call| short_call(2 * call + slot, 4).chain(std::iter::repeat(Burst::idle()));
                calls
                    .clone()
                    .flat_map(|call| padded(call).take(FRAMES_A_CALL))
                    .collect()
            };
            Box::new(Modulator::new(downlink(
                FIRST_CENTRE_US,
                &slot(0),
                &slot(1),
            )))
        }
        "noise" => Box::new(std::iter::empty()),
        "carrier" => frequency_modulated(std::iter::repeat(200.0)),
        "speech" => {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes)?;
            ensure!(bytes.len() >= 2, "there is no sound on standard input");
            let hz = |two: &[u8]| {
                f32::from(i16::from_le_bytes([two[0], two[1]])) / 32768.0 * SPEECH_PEAK_HZ
            };
            let sound: Vec<_> = bytes.chunks_exact(2).map(hz).collect();
            frequency_modulated(sound.into_iter().cycle())
        }
        _ => bail!(USAGE),
    })
}

/// Two headers, as radios send, then superframes and a terminator.
fn short_call(number: usize, superframes: usize) -> impl Iterator<Item = Burst> {
    let caller = 1_000_000 + (number as u32).wrapping_mul(104_729) % 9_000_000;
    eprintln!("{caller}");
    let lc = FullLc::group_call(9, caller);
    let call: Vec<_> = voice_call(lc, 1, &speech(6 * superframes, number as u64)).collect();
    std::iter::once(Burst::header(lc)).chain(call)
}

fn frequency_modulated(hz: impl Iterator<Item = f32> + 'static) -> Carrier {
    Box::new(hz.scan(0.0, |turns: &mut f32, hz| {
        *turns = (*turns + hz / TICK_HZ as f32).fract();
        Some(Complex32::cis(TAU * *turns))
    }))
}
