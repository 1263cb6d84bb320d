//! Audio in frame RAM: two halves of 256 samples, high byte first.

use crate::sequencer::ports::RAISE;
use c6k_microcode::{Source, routines};
use c6k_regmap::frame::{Region, rx, tx};
use c6k_regmap::{field, reg};

const TO_SEND: Region = tx::FM_SAMPLES[0];
const RECEIVED: Region = rx::FM_SAMPLES[0];
const HALF: u16 = TO_SEND.bytes;

pub fn buffers() -> Source {
    routines! {
        /// In bytes, from the start of the first half.
        static buffer_position: i16;

        fn rewind_buffers() {
            buffer_position = 0;
        }

        fn buffered_sample() -> i16 {
            let sample = (TO_SEND[buffer_position] << 8) + TO_SEND[buffer_position + 1];
            step_buffer(const { field::SEND_REFUSED.mask() });
            sample
        }

        fn buffer_sample(sample: i16) {
            RECEIVED[buffer_position] = sample >> 8;
            RECEIVED[buffer_position + 1] = sample;
            step_buffer(const { field::VOICE_LOST.mask() });
        }

        /// The flags mean other things in DMR, so they are raised only for firmware that wants them.
        fn step_buffer(flag: i16) {
            buffer_position = (buffer_position + 2) & const { 2 * HALF - 1 };
            if buffer_position & const { HALF - 1 } == 0 {
                reg::FM_BUFFER = buffer_position == 0;
                RAISE = flag & reg::INTERRUPT_ENABLE;
            }
        }
    }
}
