//! The stand-in for the radio round the chip.

use super::antenna::Antenna;
use super::wiring::Wiring;
use super::{Measured, Wave, demodulate};
use crate::board::{Analogue, Outputs, Sample};

/// A radio that is wired and calibrated to suit the registers.
///
/// It gives what it hears to whichever input they select, and sends from whichever output. Signals
/// are upright whatever the polarity bits say, at nominal level whatever the gains, and free of the
/// DC trims. It is silent while the modulator is off. By default it hears nothing.
///
/// Audio and baseband signals go straight to the chip's sample ports. An IF goes through the
/// gateware's one-bit converters, which mix it.
#[derive(Default)]
pub struct Radio {
    wiring: Wiring,
    antenna: Antenna,
    sinks: Vec<Box<dyn FnMut(Wave) + Send>>,
    tape: Option<Vec<Wave>>,
}

impl Radio {
    /// The same radio, hearing `signal` from time 0 and silence after it.
    pub fn hearing(mut self, signal: impl Iterator<Item = Wave> + Send + 'static) -> Self {
        self.hear(signal);
        self
    }

    /// Hears `signal` from the next tick on, in place of whatever it heard.
    pub fn hear(&mut self, signal: impl Iterator<Item = Wave> + Send + 'static) {
        self.antenna = Antenna::new(signal);
    }

    /// The same radio, also giving `sink` what it sends at every tick.
    pub fn sending_to(mut self, sink: impl FnMut(Wave) + Send + 'static) -> Self {
        self.sinks.push(Box::new(sink));
        self
    }

    /// The same radio, keeping all that it sends in memory.
    pub fn taping(self) -> Self {
        Self {
            tape: Some(Vec::new()),
            ..self
        }
    }

    /// What it has sent since time 0, if it is [`taping`](Self::taping).
    pub fn tape(&self) -> &[Wave] {
        self.tape.as_deref().unwrap_or_default()
    }

    /// The bursts on the [`tape`](Self::tape), as [`demodulate`] finds them.
    pub fn sent_bursts(&self) -> Vec<Measured> {
        demodulate(
            &self
                .tape()
                .iter()
                .map(|wave| wave.audio_hz)
                .collect::<Vec<_>>(),
        )
    }
}

impl Analogue for Radio {
    fn tick(&mut self, outputs: &Outputs) -> Sample {
        let sent = self.wiring.output(outputs);
        self.sinks.iter_mut().for_each(|sink| sink(sent));
        if let Some(tape) = &mut self.tape {
            tape.push(sent);
        }
        self.wiring.input(&mut self.antenna, &outputs.drive)
    }

    fn register_written(&mut self, page: u8, address: u16, value: u8) {
        self.wiring.register_written(page, address, value);
    }

    fn chip_reset(&mut self) {
        self.wiring = Wiring::default();
    }
}
