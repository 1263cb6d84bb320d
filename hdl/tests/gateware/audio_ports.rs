//! The audio ports and the prompt FIFO, in lockstep with their Verilog.

use c6k_hdl::audio::{AudioMode, AudioPorts, PROMPT_SAMPLES};
use c6k_hdl::bus::BankWrite;
use c6k_hdl::program::Mode;
use c6k_hdl::sequencer::ports::{AUDIO_PHASE, MICROPHONE, NEXT_PROMPT, PortAccess, SPEAKER};
use c6k_hdl::tdma::Timebase;
use c6k_hdl::testing::{Lockstep, area};
use c6k_microcode::Location;
use c6k_microcode::instruction::{Destination, Instruction, Opcode};
use c6k_regmap::{Personality, Register, reg};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rust_hdl::prelude::*;
use std::collections::HashMap;

/// The longest that a prompt sample can wait for work RAM, with U_SPI at 12.5 MHz.
const LONGEST_WAIT: usize = 12;

type Bench = Lockstep<AudioPorts>;

fn ports() -> Bench {
    Lockstep::clocked(AudioPorts::default(), |ports| &mut ports.clock).compare_first(20_000)
}

fn byte(index: u16, data: u8) -> BankWrite {
    BankWrite {
        index: index.to_bits(),
        data: data.to_bits(),
        strobe: true,
    }
}

fn set(ports: &mut Bench, register: Register, data: u8) {
    ports.snoop.next = byte(register.address, data);
    ports.tick();
    ports.snoop.next = BankWrite::default();
}

fn read(ports: &mut Bench, port: Location) -> usize {
    ports.access.next = PortAccess {
        address: port.0.to_bits(),
        ..PortAccess::default()
    };
    ports.settle();
    ports.read_data.val().index()
}

#[test]
fn the_phase_follows_the_frames_that_start_at_a_leap() {
    let mut timebase =
        Lockstep::clocked(Timebase::default(), |timebase| &mut timebase.clock).compare_first(0);
    let mut ports = ports();
    let (mut since_leap, mut checked) = (None, 0);
    while checked < 30 {
        timebase.tick();
        since_leap = since_leap.map(|clocks| clocks + 1);
        if timebase.tick.val() {
            ports.leap.next = timebase.leap.val();
            ports.tick.next = true;
            ports.settle();
            let due = ports.due.val();
            ports.tick();
            since_leap = since_leap.or(timebase.leap.val().then_some(0));
            if let Some(clocks) = since_leap {
                let (phase, in_frame) = (read(&mut ports, AUDIO_PHASE), clocks % 3125);
                assert!(in_frame <= phase * 3125 / 24 && phase * 3125 / 24 <= in_frame + 1);
                assert_eq!(due, phase < 5);
                checked += 1;
            }
        }
    }
}

#[test]
fn an_hr_c5000_s_microphone_needs_its_switch_and_a_codec_that_is_awake() {
    let mut ports = Lockstep::clocked(AudioPorts::new(Personality::C5000), |ports| {
        &mut ports.clock
    });
    ports.microphone.next = 5.into();
    for (register, data, heard) in [
        (reg::CODEC_SWITCHES, 0x04, 0),
        (reg::CODEC_CONTROL, 0x88, 5),
        (reg::CODEC_SWITCHES, 0x08, 0),
    ] {
        set(&mut ports, register, data);
        assert_eq!(read(&mut ports, MICROPHONE), heard);
    }
}

#[test]
fn the_registers_choose_the_pins_mode() {
    let spi = AudioMode::default();
    let i2s = AudioMode {
        on_i2s: true,
        ..spi
    };
    let mut ports = ports();
    assert_eq!(ports.mode.val(), spi);
    for (vocoder, clocks, path, mode) in [
        (0x86, 0x00, 0x21, i2s),
        (0x26, 0x32, 0x21, i2s),
        (
            0x06,
            0x40,
            0x21,
            AudioMode {
                clocks_off: true,
                ..i2s
            },
        ),
        (0x02, 0x00, 0x21, AudioMode { slave: true, ..i2s }),
        (
            0x04,
            0x40,
            0x21,
            AudioMode {
                clock_under_select: true,
                ..spi
            },
        ),
        (
            0x00,
            0x20,
            0x21,
            AudioMode {
                clocks_off: true,
                ..spi
            },
        ),
        (
            0x06,
            0x00,
            0x24,
            AudioMode {
                external_codec: true,
                ..i2s
            },
        ),
        (
            0x06,
            0x80,
            0x21,
            AudioMode {
                codec_clocks_off: true,
                ..i2s
            },
        ),
    ] {
        set(&mut ports, reg::VOCODER_CONTROL, vocoder);
        set(&mut ports, reg::PORT_CLOCKS, clocks);
        set(&mut ports, reg::VOICE_PATH, path);
        assert_eq!(
            ports.mode.val(),
            mode,
            "{vocoder:02X} {clocks:02X} {path:02X}"
        );
    }
}

#[test]
fn the_fifo_keeps_its_order_while_work_ram_is_busy() {
    let mut random = SmallRng::seed_from_u64(4);
    let mut ports = ports();
    set(&mut ports, reg::VOICE_PATH, 0x02);
    let mut ram = HashMap::new();
    let (mut written, mut played) = (Vec::new(), Vec::new());
    for step in 0..2000 {
        // Filling and draining by turns, so that it runs both over and dry.
        if random.random_bool(if step / 500 % 2 == 0 { 0.8 } else { 0.1 }) {
            let sample: u16 = random.random();
            if written.len() - played.len() < PROMPT_SAMPLES {
                written.push(sample);
            }
            for (index, data) in (0..).zip(sample.to_be_bytes()) {
                ports.prompt_written.next = byte(index, data);
                ports.tick();
                ports.prompt_written.next = BankWrite::default();
            }
            ports.ticks(random.random_range(0..=LONGEST_WAIT));
            if ports.store.val() {
                ram.insert(
                    ports.store_address.val().index(),
                    ports.store_data.val().index() as u16,
                );
            }
            ports.may_store.next = true;
            ports.tick();
            ports.may_store.next = false;
        } else {
            played.extend(ram.get(&read(&mut ports, NEXT_PROMPT)).copied());
            ports.access.next = PortAccess {
                address: SPEAKER.0.to_bits(),
                write: true,
                data: 0.into(),
            };
            ports.tick();
            ports.access.next = PortAccess::default();
        }
        ports.tick();
        assert_eq!(ports.prompt_full.val(), written.len() - played.len() >= 64);
    }
    assert!(played.len() > 400 && written.len() - played.len() < 24);
    assert_eq!(played, written[..played.len()]);
}

#[test]
fn no_program_keeps_work_ram_from_the_fifo_for_too_long() {
    let stores = |word: &u16| {
        matches!(
            Instruction::decode(*word),
            Instruction::Compute(Opcode(_, _, Destination::Memory), _)
        )
    };
    for mode in Mode::ALL {
        let code = mode.program().code;
        let longest = code.split(|word| !stores(word)).map(<[u16]>::len).max();
        assert!(longest <= Some(LONGEST_WAIT), "{mode:?}: {longest:?}");
    }
}

#[test]
fn they_fit_their_share_of_the_fpga() {
    let size = area(AudioPorts::default());
    assert!(size.cells <= 300 && size.rams == 0, "{size:?}");
}
