//! WAV files.
//!
//! `hound` writes them. It does not read them, because it refuses what recorders leave behind:
//! RF64, 64-bit floats, and the lengths of a file that was piped or cut off.

use std::fs::File;
use std::io::{self, BufWriter, Read};

use anyhow::{Context, Result, bail};
use num_complex::Complex32;

use super::{Encoding, Layout};

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const EXTENSIBLE: u16 = 0xFFFE;
/// Programs that cannot know the length write 0, or something near 2^31 or 2^32.
const UNKNOWN_LENGTH: u32 = 0x7FFF_0000;
/// The 16-bit samples that fit under a WAV file's 32-bit length.
const MOST_SAMPLES: u32 = u32::MAX / 2 - 64;

/// Whether these first 12 bytes are a WAV file's.
pub fn is_wav(start: &[u8]) -> bool {
    start.len() == 12
        && matches!(&start[..4], b"RIFF" | b"RF64" | b"BW64")
        && &start[8..] == b"WAVE"
}

/// Reads on from byte 12 to the first sample.
pub fn read_wav_header(input: &mut impl Read) -> Result<Layout> {
    let mut layout = None;
    loop {
        let mut head = [0; 8];
        input
            .read_exact(&mut head)
            .ok()
            .context("the WAV file ends before its samples begin")?;
        let size = u32::from_le_bytes([head[4], head[5], head[6], head[7]]);
        if &head[..4] == b"data" {
            let layout = layout.context("the WAV file does not say what its samples are")?;
            let bytes = (1..UNKNOWN_LENGTH).contains(&size).then_some(size.into());
            return Ok(Layout { bytes, ..layout });
        }
        let mut chunk = input.by_ref().take(u64::from(size).next_multiple_of(2));
        if &head[..4] == b"fmt " {
            let mut format = Vec::new();
            chunk.by_ref().take(40).read_to_end(&mut format)?;
            layout = Some(parse_format(&format)?);
        }
        io::copy(&mut chunk, &mut io::sink())?;
    }
}

fn parse_format(format: &[u8]) -> Result<Layout> {
    let word = |at: usize| match format.get(at..at + 2) {
        Some(&[low, high]) => Ok(u16::from_le_bytes([low, high])),
        _ => bail!("the WAV file's header is cut off"),
    };
    let tag = if word(0)? == EXTENSIBLE {
        word(24)?
    } else {
        word(0)?
    };
    let (channels, bits) = (word(2)?, word(14)?);
    let encoding = match (tag, bits.div_ceil(8)) {
        (INTEGER, 1) => Encoding::U8,
        (INTEGER, 2) => Encoding::S16,
        (INTEGER, 3) if u32::from(word(12)?) == 3 * u32::from(channels) => Encoding::S24,
        (INTEGER, 3 | 4) => Encoding::S32,
        (A_LAW, 1) => Encoding::ALaw,
        (MU_LAW, 1) => Encoding::MuLaw,
        (FLOAT, 4) => Encoding::F32,
        (FLOAT, 8) => Encoding::F64,
        _ => bail!(
            "the WAV file is compressed or unusual (format {tag}, {bits} bits); save it as PCM"
        ),
    };
    if channels == 0 {
        bail!("the WAV file has no channels");
    }
    let rate_hz = f64::from(word(6)?) * 65536.0 + f64::from(word(4)?);
    Ok(Layout {
        encoding,
        channels,
        rate_hz,
        bytes: None,
    })
}

/// Writes frames, with 1 as full scale, as 16-bit WAV.
pub struct WavWriter(hound::WavWriter<BufWriter<File>>);

impl WavWriter {
    pub fn new(file: File, channels: u16, rate_hz: u32) -> Result<Self> {
        let spec = hound::WavSpec {
            channels,
            sample_rate: rate_hz,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        Ok(Self(hound::WavWriter::new(BufWriter::new(file), spec)?))
    }

    pub fn write(&mut self, frame: Complex32) -> Result<()> {
        if self.0.len() >= MOST_SAMPLES {
            bail!("a WAV file holds at most 4 GiB; use a lower --rate or a shorter run");
        }
        for value in [frame.re, frame.im]
            .into_iter()
            .take(self.0.spec().channels.into())
        {
            self.0.write_sample((value * 32768.0).round() as i16)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        Ok(self.0.finalize()?)
    }
}
