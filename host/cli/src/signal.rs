//! Signal files at the two ends of the stand-in radio.

use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, anyhow, bail};
use c6k_sim::air::{Playback, Recorder, Signal, Wave};
use clap::ValueEnum;
use num_complex::Complex32;

use crate::failure::{Usage, tell};
use crate::files::{self, Encoding, Frames, Input, Layout, Output, Samples, WavWriter};

pub const HIGHEST_RATE_HZ: f64 = 100e6;

/// What a signal file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    /// Discriminator audio
    Af,
    /// Complex baseband, I first
    Iq,
    /// The 450 kHz IF
    If,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Af => "af",
            Self::Iq => "iq",
            Self::If => "if",
        }
    }

    /// The chip's input that takes it as it is.
    pub fn input(self) -> c6k_driver::Input {
        match self {
            Self::Af => c6k_driver::Input::Af,
            Self::Iq => c6k_driver::Input::Iq,
            Self::If => c6k_driver::Input::If,
        }
    }

    /// The chip's output that gives it as it is.
    pub fn output(self) -> c6k_driver::Output {
        match self {
            Self::Af => c6k_driver::Output::TwoPoint,
            Self::Iq => c6k_driver::Output::Iq,
            Self::If => c6k_driver::Output::If,
        }
    }

    fn signal(self) -> Signal {
        match self {
            Self::Af => Signal::Af,
            Self::Iq => Signal::Iq,
            Self::If => Signal::If,
        }
    }

    fn check_rate(self, rate_hz: f64) -> Result<(), String> {
        let lowest = f64::from(self.signal().lowest_rate_hz());
        if (lowest..=HIGHEST_RATE_HZ).contains(&rate_hz) {
            return Ok(());
        }
        Err(format!(
            "an {} signal needs a sample rate from {lowest} to {HIGHEST_RATE_HZ} Hz, not {rate_hz}",
            self.name()
        ))
    }
}

/// The samples of a raw file, little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum RawFormat {
    S16,
    F32,
    U8,
    S8,
}

impl From<RawFormat> for Encoding {
    fn from(format: RawFormat) -> Self {
        match format {
            RawFormat::S16 => Self::S16,
            RawFormat::F32 => Self::F32,
            RawFormat::U8 => Self::U8,
            RawFormat::S8 => Self::S8,
        }
    }
}

/// What the command line says about a recording.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    pub kind: Option<Kind>,
    pub rate_hz: Option<f64>,
    pub format: Option<RawFormat>,
    pub invert: bool,
}

/// A recording that is being played to the radio.
pub struct Recording {
    pub kind: Kind,
    pub samples: Samples,
}

impl Recording {
    pub fn open(path: &Path, description: Description) -> Result<(Self, Playback)> {
        let (recording, frames) = Self::read(path, description)?;
        let playback = recording.play(frames, description.invert);
        Ok((recording, playback))
    }

    /// The same for FM. Its audio rises and falls with the speech, so it gets one gain throughout,
    /// which takes a file that can be read twice.
    pub fn open_fm(path: &Path, description: Description) -> Result<(Self, Playback)> {
        let (recording, frames) = Self::read(path, description)?;
        let mut gain = 1.0;
        if recording.kind == Kind::Af && files::is_regular(path) {
            gain = fm_gain(
                Self::read(path, description)?.1,
                recording.samples.rate_hz(),
            );
        }
        let playback = recording.play(frames.map(move |frame| frame * gain), description.invert);
        Ok((recording, playback))
    }

    fn read(path: &Path, description: Description) -> Result<(Self, Frames)> {
        let name = files::input_name(path);
        let (input, layout) = read_layout(files::open(path)?, description).context(name.clone())?;
        let kind = match (description.kind, layout.channels) {
            (None, 1) => Kind::Af,
            (None, 2) => Kind::Iq,
            (None, many) => bail!("{name} has {many} channels; say with --input what the first is"),
            (Some(Kind::Iq), 1) => bail!("{name} has one channel, but --input iq needs two"),
            (Some(kind), _) => kind,
        };
        kind.check_rate(layout.rate_hz)
            .map_err(|cause| anyhow!("{name}: {cause}"))?;
        let (samples, frames) = Samples::open(path, input, layout);
        Ok((Self { kind, samples }, frames))
    }

    fn play(
        &self,
        frames: impl Iterator<Item = Complex32> + Send + 'static,
        invert: bool,
    ) -> Playback {
        Playback::new(frames, self.kind.signal(), self.samples.rate_hz(), invert)
    }
}

/// The gain that brings a recording of FM audio to a usual deviation, or 1 if it has one.
fn fm_gain(frames: Frames, rate_hz: f64) -> f32 {
    /// The rms of nominal speech on a 12.5 kHz channel. A subtone alone has 0.03.
    const NOMINAL: f32 = 0.136;
    const USABLE: Range<f32> = 0.02..1.0;
    /// More would turn the rounding of a silent file into noise.
    const MOST_GAIN: f32 = 100.0;

    let block = (rate_hz / 100.0) as usize;
    let (mut energy, mut most) = (0.0, 0.0f64);
    for (frame, count) in frames.zip(1..) {
        energy += f64::from(frame.re).powi(2);
        if count % block == 0 {
            most = most.max(std::mem::take(&mut energy));
        }
    }
    let loudest = (most / block as f64).sqrt() as f32;
    if USABLE.contains(&loudest) {
        1.0
    } else {
        (NOMINAL / loudest).min(MOST_GAIN)
    }
}

fn read_layout(mut input: Input, description: Description) -> Result<(Input, Layout)> {
    let mut start = Vec::new();
    input.by_ref().take(12).read_to_end(&mut start)?;
    if files::is_wav(&start) {
        let layout = files::read_wav_header(&mut input)?;
        if description
            .rate_hz
            .is_some_and(|rate_hz| rate_hz != layout.rate_hz)
            || description
                .format
                .is_some_and(|format| layout.encoding != format.into())
        {
            tell("warning: this is a WAV file, so its header overrules --rate and --format");
        }
        return Ok((input, layout));
    }
    let (rate_hz, format) = match (description.rate_hz, description.format) {
        _ if start.is_empty() => bail!("it is empty"),
        (Some(rate_hz), Some(format)) => (rate_hz, format),
        (None, None) => bail!("not a WAV file; for raw samples give --rate and --format"),
        _ => bail!(Usage(
            "not a WAV file; raw samples need both --rate and --format".to_owned()
        )),
    };
    let kind = description.kind.unwrap_or(Kind::Af);
    kind.check_rate(rate_hz).map_err(Usage)?;
    let channels = kind.signal().channels();
    let layout = Layout {
        encoding: format.into(),
        channels,
        rate_hz,
        bytes: None,
    };
    Ok((Box::new(io::Cursor::new(start).chain(input)), layout))
}

/// A WAV file of what the radio sends.
pub struct Capture {
    output: Output,
    /// Shared with the radio. The first failure takes the encoder's place.
    encoder: Arc<Mutex<Result<Encoder>>>,
}

struct Encoder {
    recorder: Recorder,
    writer: WavWriter,
}

impl Capture {
    pub fn create(path: &Path, kind: Kind, rate_hz: Option<f64>) -> Result<Self> {
        let rate_hz = rate_hz
            .unwrap_or(if kind == Kind::If { 2e6 } else { 48e3 })
            .round();
        kind.check_rate(rate_hz).map_err(Usage)?;
        let output = Output::create(path)?;
        let encoder = Encoder {
            recorder: Recorder::new(kind.signal(), rate_hz),
            writer: WavWriter::new(output.draft()?, kind.signal().channels(), rate_hz as u32)
                .with_context(|| output.cannot_write())?,
        };
        Ok(Self {
            output,
            encoder: Arc::new(Mutex::new(Ok(encoder))),
        })
    }

    /// What the radio gives each tick's sample to.
    pub fn sink(&self) -> impl FnMut(Wave) + Send + 'static {
        let shared = Arc::clone(&self.encoder);
        move |sample| {
            let mut state = lock(&shared);
            if let Ok(Encoder { recorder, writer }) = &mut *state {
                let written = recorder
                    .push(sample)
                    .try_for_each(|frame| writer.write(frame));
                if let Err(error) = written {
                    *state = Err(error);
                }
            }
        }
    }

    /// Fails if the file could not be written so far.
    pub fn check(&self) -> Result<()> {
        match &*lock(&self.encoder) {
            Ok(_) => Ok(()),
            Err(error) => bail!("{}: {error:#}", self.output.cannot_write()),
        }
    }

    pub fn commit(self) -> Result<()> {
        std::mem::replace(&mut *lock(&self.encoder), Err(anyhow!("it is finished")))
            .and_then(
                |Encoder {
                     mut recorder,
                     mut writer,
                 }| {
                    recorder
                        .finish()
                        .try_for_each(|frame| writer.write(frame))?;
                    writer.finish()
                },
            )
            .with_context(|| self.output.cannot_write())?;
        self.output.commit()
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
