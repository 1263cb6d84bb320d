//! Runs `c6k` as a user does, in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use c6k_dmr::{Burst, Source};
use c6k_sim::air::{
    Complex32, Measured, Modulator, Playback, Recorder, Signal, Transmission, demodulate,
    discriminate, receive,
};
use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_c6k"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    pub fn c6k(&self, arguments: &str) -> Outcome {
        self.c6k_reading(arguments, Stdio::null())
    }

    pub fn c6k_fed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, input).unwrap();
        self.c6k_reading(arguments, file.reopen().unwrap().into())
    }

    fn c6k_reading(&self, arguments: &str, stdin: Stdio) -> Outcome {
        let output = self.command(arguments).stdin(stdin).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Outcome {
            status: output.status.code(),
            stdout: output.stdout,
            stderr,
        }
    }

    /// The header and frames of a WAV file, by a reader that is not the command's.
    pub fn wav(&self, name: &str) -> (hound::WavSpec, Vec<Complex32>) {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let samples: Vec<f32> = reader
            .samples::<i16>()
            .map(|sample| f32::from(sample.unwrap()) / 32768.0)
            .collect();
        let frame = |frame: &[f32]| Complex32::new(frame[0], frame.get(1).copied().unwrap_or(0.0));
        (
            spec,
            samples.chunks(spec.channels.into()).map(frame).collect(),
        )
    }

    /// The bursts in a WAV file, by the reference demodulator.
    pub fn measure(&self, name: &str, signal: Signal) -> Vec<Measured> {
        let (spec, frames) = self.wav(name);
        let waves = Playback::new(frames.into_iter(), signal, spec.sample_rate.into(), false);
        demodulate(&match signal {
            Signal::Af => waves.map(|wave| wave.audio_hz).collect(),
            Signal::Iq | Signal::If => discriminate(waves.map(|wave| wave.carrier)),
        })
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeded(&self) -> &Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.succeeded().stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self) -> Vec<Value> {
        json_lines(self.text())
    }

    #[track_caller]
    pub fn assert_refused(&self, status: i32, cause: &str) {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        assert!(
            self.stderr.contains(cause),
            "no `{cause}` in: {}",
            self.stderr
        );
    }
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The file that `tx --bursts` takes.
pub fn listed(bursts: &[Burst]) -> String {
    let line = |burst: &Burst| {
        let object = json!({
            "kind": burst.kind().name(),
            "payload": hex::encode(burst.payload()),
            "colour_code": burst.colour_code,
            "lc": burst.lc.map(|lc| hex::encode(lc.0)),
        });
        format!("{object}\n")
    };
    bursts.iter().map(line).collect()
}

pub const FIRST_CENTRE_MS: f64 = 16.0;

/// The frames of a file in which an ideal mobile sends a burst every 60 ms.
pub fn mobile(bursts: &[Burst], signal: Signal, rate_hz: f64) -> Vec<Complex32> {
    let centre_s = |index: usize| (FIRST_CENTRE_MS + 60.0 * index as f64) / 1000.0;
    let sent = |(index, burst): (usize, &Burst)| {
        Transmission::burst(centre_s(index), &burst.encode(Source::Ms))
    };
    recorded(
        bursts.iter().enumerate().map(sent).collect(),
        signal,
        rate_hz,
    )
}

pub fn recorded(transmissions: Vec<Transmission>, signal: Signal, rate_hz: f64) -> Vec<Complex32> {
    let mut recorder = Recorder::new(signal, rate_hz);
    let mut frames = Vec::new();
    for wave in receive(Modulator::new(transmissions)) {
        frames.extend(recorder.push(wave));
    }
    frames.extend(recorder.finish());
    frames
}

/// A WAV file by a writer that is not the command's; 32 bits are floats.
pub fn wav_bytes(frames: &[Complex32], channels: u16, sample_rate: u32, bits: u16) -> Vec<u8> {
    let sample_format = if bits == 32 {
        hound::SampleFormat::Float
    } else {
        hound::SampleFormat::Int
    };
    let spec = hound::WavSpec {
        channels,
        sample_rate,
        bits_per_sample: bits,
        sample_format,
    };
    let mut file = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    for value in frames
        .iter()
        .flat_map(|frame| [frame.re, frame.im].into_iter().take(channels.into()))
    {
        let value = value.clamp(-0.99, 0.99);
        match bits {
            32 => writer.write_sample(value).unwrap(),
            _ => writer
                .write_sample((value * (1 << (bits - 1)) as f32).round() as i32)
                .unwrap(),
        }
    }
    writer.finalize().unwrap();
    file.into_inner()
}
