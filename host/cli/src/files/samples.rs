//! A file of samples while something else reads it.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::pcm::Reading;
use super::{Frames, Input, Layout, input_name, is_regular};
use crate::failure::tell;

/// How long a file is, and how its [`Frames`] fare.
pub struct Samples {
    /// Its length, if that is known beforehand.
    pub expected_s: Option<f64>,
    name: String,
    layout: Layout,
    reading: Arc<Reading>,
}

impl Samples {
    /// `input` is the file at `path`, from its first frame on.
    pub fn open(path: &Path, input: Input, layout: Layout) -> (Self, Frames) {
        let size = is_regular(path).then(|| path.metadata().ok()).flatten();
        let bytes = [layout.bytes, size.map(|size| size.len())]
            .into_iter()
            .flatten()
            .min();
        let (frames, reading) = Frames::new(input, layout);
        let samples = Self {
            expected_s: bytes
                .map(|bytes| bytes as f64 / layout.frame_bytes() as f64 / layout.rate_hz),
            name: input_name(path),
            layout,
            reading,
        };
        (samples, frames)
    }

    pub fn rate_hz(&self) -> f64 {
        self.layout.rate_hz
    }

    /// Its true length, once it has been read to its end.
    pub fn length_s(&self) -> Result<Option<f64>> {
        match self.reading.ending() {
            None => Ok(None),
            Some(Ok(())) => Ok(Some(self.reading.frames() as f64 / self.layout.rate_hz)),
            Some(Err(error)) => bail!("cannot read {}: {error}", self.name),
        }
    }

    /// Says so if it ended before its header said it would.
    pub fn warn_if_cut_off(&self) {
        let promised = self.layout.bytes.unwrap_or(0) / self.layout.frame_bytes() as u64;
        if let Ok(Some(length_s)) = self.length_s()
            && self.reading.frames() < promised
        {
            tell(&format!(
                "warning: {} is cut off after {length_s:.3} s",
                self.name
            ));
        }
    }
}
