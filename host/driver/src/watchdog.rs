//! C6K's transmit watchdog and its error flags.

use c6k_regmap::{field, reg};

use crate::batch::Batch;
use crate::{Driver, Error, Link};

const STEP_MS: u16 = 10;
const LONGEST_MS: u16 = STEP_MS * u8::MAX as u16;
/// A long wait feeds the watchdog this often in each time-out.
const FEEDS_A_TIME_OUT: u64 = 4;

/// What has gone wrong in C6K.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ErrorFlags {
    /// The watchdog turned the transmitter off.
    pub watchdog_fired: bool,
    /// The registers called for a program that is not in the flash.
    pub program_missing: bool,
    /// A program came damaged from the flash, and was not run.
    pub program_damaged: bool,
    /// The registers called for a vocoder port that is not in this image.
    pub vocoder_missing: bool,
    /// They called for something else that this image lacks.
    pub feature_missing: bool,
}

impl<L: Link> Driver<L> {
    /// Has C6K turn its transmitter off if it is not fed for this long: up to 2550 ms, rounded up
    /// to 10 ms. 0 disarms it. The setting outlasts [`init`](Self::init). An HR_C6000 ignores it.
    ///
    /// Every call that sends feeds it, with no round trip of its own, and so do
    /// [`fm_status`](Self::fm_status) and [`wait_us`](Self::wait_us). DMR needs 100 ms or more.
    /// Once it has fired, only a new call that sends turns the transmitter on again.
    pub fn arm_watchdog(&mut self, timeout_ms: u16) -> Result<(), Error<L::Error>> {
        self.watchdog_steps =
            u8::try_from(timeout_ms.div_ceil(STEP_MS)).map_err(|_| Error::TooLarge {
                name: "the watchdog's time-out in ms",
                value: timeout_ms.into(),
                max: LONGEST_MS.into(),
            })?;
        self.write(reg::WATCHDOG, self.watchdog_steps)
    }

    /// Starts the watchdog's time-out again, if it is armed.
    pub fn feed_watchdog(&mut self) -> Result<(), Error<L::Error>> {
        match self.watchdog_steps {
            0 => Ok(()),
            steps => self.write(reg::WATCHDOG, steps),
        }
    }

    /// Lets time pass, and keeps the watchdog fed.
    pub fn wait_us(&mut self, duration_us: u64) -> Result<(), Error<L::Error>> {
        let stretch_us = match u64::from(self.watchdog_steps) {
            0 => u64::MAX,
            steps => steps * u64::from(STEP_MS) * 1000 / FEEDS_A_TIME_OUT,
        };
        let end_us = self.link.now_us().saturating_add(duration_us);
        loop {
            self.feed_watchdog()?;
            let left_us = end_us.saturating_sub(self.link.now_us());
            self.link
                .wait_us(left_us.min(stretch_us))
                .map_err(Error::Link)?;
            if left_us <= stretch_us {
                return Ok(());
            }
        }
    }

    /// Reads C6K's error flags, and clears those that were set.
    pub fn take_errors(&mut self) -> Result<ErrorFlags, Error<L::Error>> {
        let flags = self.read(reg::ERRORS)?;
        if flags != 0 {
            self.write(reg::CLEAR_ERRORS, flags)?;
        }
        Ok(ErrorFlags {
            watchdog_fired: field::WATCHDOG_FIRED.is_set(flags),
            program_missing: field::PROGRAM_MISSING.is_set(flags),
            program_damaged: field::PROGRAM_DAMAGED.is_set(flags),
            vocoder_missing: field::VOCODER_MISSING.is_set(flags),
            feature_missing: field::FEATURE_MISSING.is_set(flags),
        })
    }

    /// Adds a feed of three bytes. It must come before the batch's request to send.
    pub(crate) fn feed_in<const BYTES: usize>(&self, batch: &mut Batch<BYTES>) {
        if self.watchdog_steps != 0 {
            batch.write_register(reg::WATCHDOG, &[self.watchdog_steps]);
        }
    }
}
