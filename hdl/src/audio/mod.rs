//! Audio at 8 kHz: the microphone, the speaker, the vocoder's PCM and the prompt FIFO.
//!
//! [`AudioPorts`] and [`routines`] are inside the chip and work on whole samples. Five samples last
//! exactly 24 ticks.

mod ports;
mod prompt;
mod routing;
mod samples;

pub use ports::AudioPorts;
pub use prompt::PROMPT_SAMPLES;
pub use routing::AudioMode;
pub use samples::routines;
