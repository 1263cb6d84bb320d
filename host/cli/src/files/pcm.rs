//! The samples of a signal file.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use num_complex::Complex32;

use super::Input;

/// Far above any real signal, and far below where sums of squares overflow.
const LARGEST_FLOAT: f64 = 1e15;

/// How one sample is stored. All are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    U8,
    S8,
    S16,
    S24,
    S32,
    F32,
    F64,
    /// The two laws of G.711, as telephones have them.
    ALaw,
    MuLaw,
}

impl Encoding {
    fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::S8 | Self::ALaw | Self::MuLaw => 1,
            Self::S16 => 2,
            Self::S24 => 3,
            Self::S32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The sample, with 1 as full scale.
    fn decode(self, sample: &[u8]) -> f32 {
        let mut aligned = [0; 8];
        aligned[8 - sample.len()..].copy_from_slice(sample);
        let word = u64::from_le_bytes(aligned);
        let value = match self {
            Self::U8 => (f64::from(sample[0]) - 127.5) / 128.0,
            Self::S8 | Self::S16 | Self::S24 | Self::S32 => word as i64 as f64 / i64::MAX as f64,
            Self::F32 => f32::from_bits((word >> 32) as u32).into(),
            Self::F64 => f64::from_bits(word),
            Self::ALaw => expand(sample[0] ^ 0xD5, |segment, step| match segment {
                0 => 16 * step + 8,
                _ => (8 * step + 132) << segment,
            }),
            Self::MuLaw => expand(!sample[0], |segment, step| {
                ((8 * step + 132) << segment) - 132
            }),
        };
        if value.abs() < LARGEST_FLOAT {
            value as f32
        } else {
            0.0
        }
    }
}

/// A sign, a segment of three bits and a step of four, with 1 as full scale.
fn expand(code: u8, magnitude: fn(u16, u16) -> u16) -> f64 {
    let value = f64::from(magnitude((code >> 4 & 7).into(), (code & 15).into())) / 32768.0;
    if code < 0x80 { value } else { -value }
}

/// How a file's frames are stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    pub encoding: Encoding,
    pub channels: u16,
    pub rate_hz: f64,
    /// The size of all the frames, where a header gives it.
    pub bytes: Option<u64>,
}

impl Layout {
    pub fn frame_bytes(&self) -> usize {
        self.encoding.bytes() * usize::from(self.channels)
    }
}

/// How far [`Frames`] has come, for whoever gave it away.
#[derive(Debug, Default)]
pub struct Reading {
    frames: AtomicU64,
    ending: OnceLock<io::Result<()>>,
}

impl Reading {
    pub fn frames(&self) -> u64 {
        self.frames.load(Ordering::Relaxed)
    }

    /// How the file ended, once it has.
    pub fn ending(&self) -> Option<&io::Result<()>> {
        self.ending.get()
    }
}

/// The first two channels of each frame, as the real and imaginary parts of a number.
pub struct Frames {
    input: io::Take<Input>,
    encoding: Encoding,
    frame: Vec<u8>,
    reading: Arc<Reading>,
}

impl Frames {
    pub fn new(input: Input, layout: Layout) -> (Self, Arc<Reading>) {
        let reading = Arc::new(Reading::default());
        let frames = Self {
            input: input.take(layout.bytes.unwrap_or(u64::MAX)),
            encoding: layout.encoding,
            frame: vec![0; layout.frame_bytes()],
            reading: Arc::clone(&reading),
        };
        (frames, reading)
    }

    /// The mean of all channels of each frame instead.
    pub fn mixed(mut self) -> impl Iterator<Item = f32> {
        std::iter::from_fn(move || {
            let channels = self.next_channels()?;
            let count = channels.len() as f32;
            Some(channels.sum::<f32>() / count)
        })
    }

    fn next_channels(&mut self) -> Option<impl ExactSizeIterator<Item = f32>> {
        if let Err(error) = self.input.read_exact(&mut self.frame) {
            let at_end = error.kind() == io::ErrorKind::UnexpectedEof;
            self.reading
                .ending
                .get_or_init(|| if at_end { Ok(()) } else { Err(error) });
            return None;
        }
        self.reading.frames.fetch_add(1, Ordering::Relaxed);
        let samples = self.frame.chunks(self.encoding.bytes());
        Some(samples.map(|sample| self.encoding.decode(sample)))
    }
}

impl Iterator for Frames {
    type Item = Complex32;

    fn next(&mut self) -> Option<Complex32> {
        let mut channels = self.next_channels()?;
        Some(Complex32::new(
            channels.next()?,
            channels.next().unwrap_or(0.0),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_minus_a_half() {
        for (encoding, sample) in [
            (Encoding::S8, &[0xC0][..]),
            (Encoding::S16, &[0, 0xC0]),
            (Encoding::S24, &[0, 0, 0xC0]),
            (Encoding::S32, &[0, 0, 0, 0xC0]),
            (Encoding::F32, &(-0.5f32).to_le_bytes()),
            (Encoding::F64, &(-0.5f64).to_le_bytes()),
        ] {
            assert_eq!(encoding.decode(sample), -0.5, "{encoding:?}");
        }
        assert_eq!(Encoding::U8.decode(&[127]), -Encoding::U8.decode(&[128]));
    }

    #[test]
    fn what_is_not_a_number_is_silence() {
        for value in [f32::NAN, f32::INFINITY, f32::MIN] {
            assert_eq!(Encoding::F32.decode(&value.to_le_bytes()), 0.0);
        }
    }
}
