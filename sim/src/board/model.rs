//! The model of the chip, behind the interface of `shim.cpp`.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::c_void;

use c6k_regmap::Personality;

use super::{AudioIn, AudioOut, Drive, Sample};

mod layout {
    include!(concat!(env!("OUT_DIR"), "/drive_layout.rs"));
}

unsafe extern "C" {
    fn c6k_chip_new(flash: *const u8, size: usize, on_c5000: bool) -> *mut c_void;
    fn c6k_chip_free(model: *mut c_void);
    fn c6k_chip_set_flash(model: *mut c_void, flash: *const u8, size: usize);
    fn c6k_chip_set_flash_fault(model: *mut c_void, fault: u32, after_pulses: u64);
    fn c6k_chip_set_flash_contention(model: *mut c_void, contended: bool);
    fn c6k_chip_set_skipping(model: *mut c_void, skipping: bool);
    fn c6k_chip_set_inputs(model: *mut c_void, pins: u32);
    fn c6k_chip_set_sample(model: *mut c_void, i: i16, q: i16);
    fn c6k_chip_set_audio(model: *mut c_void, microphone: i16, pcm: i16);
    fn c6k_chip_meet_vocoder_port(model: *mut c_void, access: u32) -> u64;
    fn c6k_chip_audio_due(model: *const c_void) -> bool;
    fn c6k_chip_audio(model: *const c_void) -> u32;
    fn c6k_chip_outputs(model: *const c_void) -> u32;
    fn c6k_chip_drive(model: *const c_void, words: &mut [u32; 4]);
    fn c6k_chip_run(model: *mut c_void, limit: u64) -> u64;
}

/// Owns one C++ model and the flash that it reads. Every call below is safe because both live as
/// long as `self`.
pub struct Model(*mut c_void, Cow<'static, [u8]>);

// SAFETY: a model shares nothing with another.
unsafe impl Send for Model {}

impl Model {
    pub fn new(personality: Personality) -> Self {
        let flash: &'static [u8] = match personality {
            Personality::C6000 => include_bytes!(concat!(env!("OUT_DIR"), "/flash-HR_C6000.bin")),
            Personality::C5000 => include_bytes!(concat!(env!("OUT_DIR"), "/flash-HR_C5000.bin")),
        };
        let on_c5000 = personality == Personality::C5000;
        let model = unsafe { c6k_chip_new(flash.as_ptr(), flash.len(), on_c5000) };
        Self(model, flash.into())
    }

    pub fn flash(&self) -> &[u8] {
        &self.1
    }

    pub fn set_flash(&mut self, bytes: Vec<u8>) {
        self.1 = bytes.into();
        unsafe { c6k_chip_set_flash(self.0, self.1.as_ptr(), self.1.len()) }
    }

    /// `fault` is a `FlashFault`'s number, or 0.
    pub fn set_flash_fault(&mut self, fault: u32, after_pulses: u32) {
        unsafe { c6k_chip_set_flash_fault(self.0, fault, after_pulses.into()) }
    }

    pub fn set_flash_contention(&mut self, contended: bool) {
        unsafe { c6k_chip_set_flash_contention(self.0, contended) }
    }

    pub fn set_skipping(&mut self, skipping: bool) {
        unsafe { c6k_chip_set_skipping(self.0, skipping) }
    }

    /// Drives all inputs, packed as `Input::mask` says.
    pub fn set_inputs(&mut self, pins: u32) {
        unsafe { c6k_chip_set_inputs(self.0, pins) }
    }

    pub fn set_sample(&mut self, sample: Sample) {
        unsafe { c6k_chip_set_sample(self.0, sample.i, sample.q) }
    }

    /// It reaches the chip with the next [`set_sample`](Self::set_sample).
    pub fn set_audio(&mut self, audio: AudioIn) {
        unsafe { c6k_chip_set_audio(self.0, audio.microphone, audio.pcm) }
    }

    pub fn meet_vocoder_port(&mut self, access: u32) -> u64 {
        unsafe { c6k_chip_meet_vocoder_port(self.0, access) }
    }

    /// The audio outputs, if they change hands at this tick.
    pub fn due_audio(&self) -> Option<AudioOut> {
        let (due, packed) = unsafe { (c6k_chip_audio_due(self.0), c6k_chip_audio(self.0)) };
        due.then_some(AudioOut {
            speaker: packed as i16,
            pcm: (packed >> 16) as i16,
        })
    }

    /// All outputs, packed as `Pins` expects.
    pub fn outputs(&self) -> u32 {
        unsafe { c6k_chip_outputs(self.0) }
    }

    /// Runs until an output changes, but for no more than `limit` clocks. Returns how many passed.
    pub fn run(&mut self, limit: u64) -> u64 {
        unsafe { c6k_chip_run(self.0, limit) }
    }

    pub fn drive(&self) -> Drive {
        let mut words = [0; 4];
        unsafe { c6k_chip_drive(self.0, &mut words) };
        let packed = (words.iter().rev()).fold(0, |high, &word| high << 32 | u128::from(word));
        let flag = |offset: u32| packed >> offset & 1 == 1;
        Drive {
            level_i: (packed >> layout::LEVEL_I) as i16,
            level_q: (packed >> layout::LEVEL_Q) as i16,
            deviation: (packed >> layout::DEVIATION) as i16,
            amplitude: (packed >> layout::AMPLITUDE) as u8,
            if_step: (packed >> layout::IF_STEP) as u32 & 0xFF_FFFF,
            transmit_on_if: flag(layout::TRANSMIT_ON_IF),
            receive_on_if: flag(layout::RECEIVE_ON_IF),
            receive_real: flag(layout::RECEIVE_REAL),
            swap_outputs: flag(layout::SWAP_OUTPUTS),
            swap_inputs: flag(layout::SWAP_INPUTS),
            clock_out: flag(layout::CLOCK_OUT),
        }
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        unsafe { c6k_chip_free(self.0) }
    }
}
