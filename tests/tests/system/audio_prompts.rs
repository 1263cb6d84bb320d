//! The prompt FIFO on page 3, fed as firmware feeds it.

use c6k_driver::{Error, Link, Pin, Port, Transfer};
use c6k_regmap::frame::command;
use c6k_regmap::{Page, field, reg};
use c6k_sim::air::Radio;
use c6k_sim::board::SpiMode;
use c6k_tests::firmware::*;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

const PROMPT_ON: u8 = 0x23;
const PROMPT_OFF: u8 = 0x21;

/// Samples that are never zero, and that the volume control passes unchanged.
fn sound(count: usize) -> Vec<i16> {
    let mut random = SmallRng::seed_from_u64(count as u64);
    (0..count)
        .map(|_| random.random::<i16>() & !3 | 4)
        .collect()
}

fn write_bytes(mcu: &mut Mcu, data: &[u8]) {
    let bytes = &mut [&[command::PROMPT, 0], data].concat();
    let transfer = Transfer {
        port: Port::Control,
        bytes,
    };
    mcu.chip.link_mut().transfer(&mut [transfer]).unwrap();
}

fn write(mcu: &mut Mcu, samples: &[i16]) {
    let bytes: Vec<u8> = samples
        .iter()
        .flat_map(|sample| sample.to_be_bytes())
        .collect();
    write_bytes(mcu, &bytes);
}

fn is_full(mcu: &mut Mcu) -> bool {
    field::PROMPT_FULL.is_set(mcu.read(reg::VOCODER_STATUS))
}

fn opened() -> Mcu {
    let mut mcu = Mcu::gd77(Radio::default());
    mcu.write(reg::VOICE_PATH, PROMPT_ON);
    mcu
}

/// All that the speaker plays until the FIFO has surely drained, without the silence round it.
fn played(mcu: &mut Mcu) -> Vec<i16> {
    mcu.wait_until(mcu.now_us() + 22_000);
    let tape = mcu.chip.link().analogue().speaker_tape();
    let first = tape.iter().position(|&sample| sample != 0).unwrap_or(0);
    let end = tape
        .iter()
        .rposition(|&sample| sample != 0)
        .map_or(0, |last| last + 1);
    tape[first..end].to_vec()
}

/// Writes a block at each poll that finds room. A poll is up to `jitter_us` late.
fn feed(mcu: &mut Mcu, samples: &[i16], block: usize, period_us: u64, jitter_us: u64) {
    let mut random = SmallRng::seed_from_u64(period_us);
    let mut polls = (mcu.now_us()..).step_by(period_us as usize);
    for block in samples.chunks(block) {
        polls
            .by_ref()
            .take(100)
            .find(|due_us| {
                mcu.wait_until(due_us + random.random_range(0..=jitter_us));
                !is_full(mcu)
            })
            .expect("room in the FIFO");
        write(mcu, block);
    }
}

#[test]
fn it_is_clean_when_fed_32_samples_every_4_ms_with_jitter_at_any_spi_rate() {
    for (hz, mode) in [
        (12_500_000, SpiMode::IdleLow),
        (3_000_000, SpiMode::IdleHigh),
        (400_000, SpiMode::IdleLow),
    ] {
        let (mut mcu, samples) = (opened(), sound(32 * 40));
        mcu.chip.link_mut().set_spi(hz, mode).unwrap();
        feed(&mut mcu, &samples, 32, 4000, 2800);
        assert!(played(&mut mcu) == samples, "at {hz} Hz");
    }
}

#[test]
fn it_is_clean_when_fed_16_samples_a_millisecond_while_a_call_is_received() {
    let call = c6k_dmr::voice_call(
        c6k_dmr::FullLc::group_call(9, 1234),
        1,
        &[c6k_dmr::SILENCE; 6],
    );
    let mut mcu = Mcu::gd77(hearing(mobile(20_000, call)));
    mcu.chip
        .link_mut()
        .set_spi(12_500_000, SpiMode::IdleLow)
        .unwrap();
    mcu.write(reg::VOICE_PATH, PROMPT_ON);
    let samples = sound(2000);
    feed(&mut mcu, &samples, 16, 1000, 900);
    assert!(played(&mut mcu) == samples);
    assert!(mcu.read(reg::BURST_COUNT) >= 1);
}

#[test]
fn the_flag_rises_at_64_samples_and_what_exceeds_128_is_dropped() {
    let (mut mcu, samples) = (opened(), sound(200));
    write(&mut mcu, &samples[..63]);
    assert!(!is_full(&mut mcu));
    write(&mut mcu, &samples[63..64]);
    assert!(is_full(&mut mcu));
    write(&mut mcu, &samples[64..]);
    assert_eq!(played(&mut mcu), samples[..128]);
    assert!(!is_full(&mut mcu));
}

#[test]
fn firmware_s_flush_is_never_heard() {
    let (mut mcu, samples) = (opened(), sound(8));
    for filler in [&[0xAA; 128][..], &[0x7F; 96]] {
        write_bytes(&mut mcu, filler);
        mcu.write(reg::VOICE_PATH, PROMPT_OFF);
        assert!(!is_full(&mut mcu));
        write_bytes(&mut mcu, filler);
        mcu.write(reg::VOICE_PATH, PROMPT_ON);
    }
    write(&mut mcu, &samples);
    assert_eq!(played(&mut mcu), samples);
}

#[test]
fn half_a_sample_is_dropped_and_no_register_is_touched() {
    let mut mcu = opened();
    let registers = |mcu: &mut Mcu| {
        let mut bytes = [0; 0x40];
        mcu.chip.read_bytes(Page::Main, 0, &mut bytes).unwrap();
        let mut ram = [0; 8];
        mcu.chip.read_ram(c6k_driver::Ram::Tx, 0, &mut ram).unwrap();
        (bytes, ram)
    };
    let before = registers(&mut mcu);
    write_bytes(&mut mcu, &[0x12, 0x34, 0x56]);
    write_bytes(&mut mcu, &[0x78, 0x9C]);
    assert_eq!(played(&mut mcu), [0x1234, 0x789C]);
    assert_eq!(registers(&mut mcu), before);
}

#[test]
fn a_prompt_replaces_the_vocoder_on_the_speaker_and_never_reaches_it() {
    let radio = Radio::default().with_vocoder(|given| {
        assert_eq!(given, 0);
        1000
    });
    let (mut mcu, samples) = (Mcu::new(radio), sound(300));
    mcu.wait_until(2000);
    mcu.chip.play_prompt(samples.clone()).unwrap();
    let mut heard = played(&mut mcu);
    heard.dedup();
    assert_eq!(heard, [&[1000, 0], &samples[..], &[0, 1000]].concat());
}

#[test]
fn the_driver_reports_a_chip_that_does_not_play() {
    let mut mcu = Mcu::new(Radio::default());
    mcu.chip.link_mut().set_pin(Pin::PowerDown, true).unwrap();
    assert_eq!(mcu.chip.play_prompt(sound(100)), Err(Error::PromptStuck));
}

#[test]
fn a_change_of_mode_pauses_a_prompt_but_loses_none_of_it() {
    let (mut mcu, samples) = (opened(), sound(32 * 15));
    for (part, mode) in samples.chunks(32 * 5).zip([0x6E, 0x80, 0x6E]) {
        mcu.write(reg::MODE, mode);
        feed(&mut mcu, part, 32, 1000, 0);
    }
    let mut heard = played(&mut mcu);
    heard.dedup();
    assert_eq!(heard, samples);
}
