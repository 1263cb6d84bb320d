//! Audio at 8 kHz: the microphone, the speaker, the vocoder's PCM and the prompt FIFO.
//!
//! [`AudioPorts`] and [`routines`] are inside the chip and work on whole samples, five to every
//! 24 ticks. [`AudioLines`] is outside it, like the signal converters, and works at the pins' rates.

mod lines;
mod ports;
mod prompt;
mod routing;
mod samples;

pub use lines::AudioLines;
pub use ports::AudioPorts;
pub use prompt::PROMPT_SAMPLES;
pub use routing::AudioMode;
pub use samples::routines;
