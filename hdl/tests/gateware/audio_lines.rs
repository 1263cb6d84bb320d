//! The audio pins, in lockstep with their Verilog, against models of what is wired to them.

use c6k_hdl::audio::{AudioLines, AudioMode};
use c6k_hdl::testing::{Lockstep, area};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rust_hdl::prelude::*;
use std::f64::consts::TAU;

const CLOCK_S: f64 = 40e-9;
const FRAME_CLOCKS: usize = 3125;
const I2S_MASTER: AudioMode = AudioMode {
    on_i2s: true,
    slave: false,
    clocks_off: false,
    clock_under_select: false,
    external_codec: false,
    codec_clocks_off: false,
};
const WORDS: [i16; 8] = [0x1234, -1, i16::MIN, 1, i16::MAX, 0x5555, -0x5556, 0x0F0E];

type Bench = Lockstep<AudioLines>;

/// Lines whose first frame begins now.
fn started(mode: AudioMode) -> Bench {
    let mut lines =
        Lockstep::clocked(AudioLines::default(), |lines| &mut lines.clock).compare_first(30_000);
    lines.mode.next = mode;
    lines.ticks(7);
    lines.leap_tick.next = true;
    lines.tick();
    lines.leap_tick.next = false;
    lines
}

fn word(sample: i16) -> Bits<16> {
    (sample as u16).to_bits()
}

fn signed(word: Bits<16>) -> i16 {
    word.index() as i16
}

/// Plays the chip: gives both outputs a sample a frame, and returns `[microphone, pcm_in]` for each.
/// The outputs are wrong for part of every frame, and the inputs must hold throughout.
fn exchange(
    lines: &mut Bench,
    samples: &[i16],
    mut outside: impl FnMut(&mut Bench),
) -> [Vec<i16>; 2] {
    let inputs = |lines: &Bench| [lines.microphone.val(), lines.pcm_in.val()].map(signed);
    let mut taken = [Vec::new(), Vec::new()];
    for &sample in samples {
        let first = inputs(lines);
        for clock in 0..FRAME_CLOCKS {
            assert_eq!(inputs(lines), first);
            let output = word(if clock < 3000 { !sample } else { sample });
            (lines.speaker.next, lines.pcm_out.next) = (output, output);
            outside(lines);
            lines.tick();
        }
        (0..2).for_each(|input| taken[input].push(first[input]));
    }
    taken
}

#[track_caller]
fn assert_carried(stream: &[i16], words: &[i16]) {
    let found = stream.windows(words.len()).any(|run| run == words);
    assert!(found, "{stream:X?} does not hold {words:X?}");
}

/// `WORDS`, with time for the clocks to start and for the last to come through.
fn padded() -> Vec<i16> {
    [&[0], &WORDS[..], &[0; 4]].concat()
}

/// The far end of an I2S port. It answers on the left with the inverse of each of `WORDS`, and
/// fills all other bits with ones.
#[derive(Default)]
struct I2sPeer {
    clock: bool,
    right: bool,
    /// The bits since the frame clock moved.
    bits: Vec<bool>,
    heard: [Vec<i16>; 2],
    sending: bool,
}

impl I2sPeer {
    fn follow(&mut self, clock: bool, right: bool, data: bool) -> bool {
        if clock && !self.clock {
            self.bits.push(data);
            if right != self.right {
                let first = self.bits.iter().take(16);
                let heard = first.fold(0, |word, &bit| word << 1 | i16::from(bit));
                self.heard[usize::from(self.right)].push(heard);
                assert!(
                    !self.bits.iter().skip(16).any(|&bit| bit),
                    "zeros follow a word"
                );
                (self.right, self.bits) = (right, Vec::new());
            }
        } else if !clock {
            let answer = !WORDS[self.heard[0].len() % WORDS.len()];
            self.sending = self.right || self.bits.len() >= 16 || answer << self.bits.len() < 0;
        }
        self.clock = clock;
        self.sending
    }

    #[track_caller]
    fn assert_exchanged(&self, taken: &[i16]) {
        self.heard
            .iter()
            .for_each(|half| assert_carried(half, &WORDS));
        assert_carried(taken, &WORDS.map(|word| !word)[1..]);
    }
}

/// The clocks at which a pin rose.
fn rises(levels: impl Iterator<Item = bool>) -> Vec<usize> {
    let levels: Vec<bool> = levels.collect();
    (1..levels.len())
        .filter(|&clock| levels[clock] && !levels[clock - 1])
        .collect()
}

/// The rises of I2S_CK, I2S_FS, BCLK and LRCK in some frames, after one to settle in.
fn clock_rises(lines: &mut Bench, frames: usize) -> [Vec<usize>; 4] {
    lines.ticks(FRAME_CLOCKS);
    let mut levels = Vec::new();
    exchange(lines, &vec![0; frames], |lines| {
        let pins = [
            &lines.i2s_ck_out,
            &lines.i2s_fs_out,
            &lines.codec_bclk,
            &lines.codec_lrck,
        ];
        levels.push(pins.map(|pin| pin.val()));
    });
    std::array::from_fn(|pin| rises(levels.iter().map(|pins| pins[pin])))
}

#[test]
fn the_master_s_clocks_are_512_and_8_khz_exactly() {
    let mut lines = started(I2S_MASTER);
    let [bits, frames, ..] = clock_rises(&mut lines, 6);
    assert!(lines.i2s_driven.val());
    assert_eq!((bits.len(), frames.len()), (6 * 64, 6));
    assert!(
        frames
            .windows(2)
            .all(|pair| pair[1] - pair[0] == FRAME_CLOCKS)
    );
    for (number, clock) in bits.iter().enumerate() {
        let ideal = (number * FRAME_CLOCKS) as f64 / 64.0;
        assert!(
            ((clock - bits[0]) as f64 - ideal).abs() < 3.0,
            "bit {number}"
        );
    }
}

#[test]
fn each_gate_stops_its_own_clocks() {
    let codec = AudioMode {
        external_codec: true,
        ..I2S_MASTER
    };
    let spi = AudioMode::default();
    let mut lines = started(codec);
    for (mode, counts) in [
        (I2S_MASTER, [64, 1, 0, 0]),
        (codec, [64, 1, 64, 1]),
        (
            AudioMode {
                clocks_off: true,
                ..codec
            },
            [0, 0, 64, 1],
        ),
        (
            AudioMode {
                codec_clocks_off: true,
                ..codec
            },
            [64, 1, 0, 0],
        ),
        (spi, [64, 1, 0, 0]),
        (
            AudioMode {
                clock_under_select: true,
                ..spi
            },
            [16, 1, 0, 0],
        ),
        (
            AudioMode {
                clocks_off: true,
                ..spi
            },
            [0, 1, 0, 0],
        ),
    ] {
        lines.mode.next = mode;
        assert_eq!(
            clock_rises(&mut lines, 1).map(|rises| rises.len()),
            counts,
            "{mode:?}"
        );
    }
}

#[test]
fn the_master_exchanges_every_sample_once() {
    let mut peer = I2sPeer::default();
    let [_, taken] = exchange(&mut started(I2S_MASTER), &padded(), |lines| {
        let (clock, right) = (lines.i2s_ck_out.val(), lines.i2s_fs_out.val());
        lines.i2s_rx.next = peer.follow(clock, right, lines.i2s_tx.val());
    });
    peer.assert_exchanged(&taken);
}

#[test]
fn each_divider_sets_its_bit_clock_and_one_out_of_range_gives_512_khz() {
    let mut lines = started(AudioMode {
        external_codec: true,
        ..I2S_MASTER
    });
    // The codec's clocks start as the first frame ends.
    lines.ticks(FRAME_CLOCKS);
    for (dividers, frame_bits) in [
        ([2, 23], [256, 32]),
        ([15, 1], [48, 64]),
        ([24, 5], [64, 128]),
    ] {
        [lines.vocoder_divider.next, lines.codec_divider.next] = dividers.map(bits);
        let [port, port_frames, codec, codec_frames] =
            clock_rises(&mut lines, 1).map(|rises| rises.len());
        assert_eq!(
            ([port, codec], port_frames, codec_frames),
            (frame_bits, 1, 1)
        );
    }
}

#[test]
fn no_sample_is_lost_at_the_ends_of_the_dividers_range_or_with_a_broken_number_of_bits() {
    for dividers in [[2, 23], [23, 20], [9, 2]] {
        let mut lines = started(AudioMode {
            external_codec: true,
            ..I2S_MASTER
        });
        [lines.vocoder_divider.next, lines.codec_divider.next] = dividers.map(bits);
        let (mut vocoder, mut codec) = (I2sPeer::default(), I2sPeer::default());
        let [microphone, pcm] = exchange(&mut lines, &padded(), |lines| {
            let (clock, right) = (lines.i2s_ck_out.val(), lines.i2s_fs_out.val());
            lines.i2s_rx.next = vocoder.follow(clock, right, lines.i2s_tx.val());
            let (clock, right) = (lines.codec_bclk.val(), lines.codec_lrck.val());
            lines.audio_in.next = codec.follow(clock, right, lines.audio_out.val());
        });
        vocoder.assert_exchanged(&pcm);
        codec.assert_exchanged(&microphone);
    }
}

#[test]
fn the_slave_does_so_at_any_phase_and_frame_size() {
    for (frame_bits, lead_clocks) in [(64, 0), (64, 3050), (32, 1700), (256, 900)] {
        let mut lines = started(AudioMode {
            slave: true,
            ..I2S_MASTER
        });
        let mut peer = I2sPeer::default();
        let mut now = lead_clocks;
        let [_, taken] = exchange(&mut lines, &padded(), |lines| {
            now += 1;
            let half_bit = now * 2 * frame_bits / FRAME_CLOCKS;
            let (clock, right) = (half_bit % 2 == 1, half_bit / frame_bits % 2 == 1);
            (lines.i2s_ck_in.next, lines.i2s_fs_in.next) = (clock, right);
            lines.i2s_rx.next = peer.follow(clock, right, lines.i2s_tx.val());
        });
        assert!(!lines.i2s_driven.val());
        peer.assert_exchanged(&taken);
    }
}

#[test]
fn c_spi_exchanges_a_word_under_each_chip_select() {
    for (clock_under_select, divider) in [(false, 11), (true, 11), (false, 2), (true, 23)] {
        let mut lines = started(AudioMode {
            clock_under_select,
            ..AudioMode::default()
        });
        lines.vocoder_divider.next = bits(divider);
        let (mut heard, mut shift, mut bits, mut was_high) = (Vec::new(), 0i16, 0, false);
        let [_, taken] = exchange(&mut lines, &padded(), |lines| {
            let (clock, selected) = (lines.i2s_ck_out.val(), !lines.i2s_fs_out.val());
            if !selected && bits > 0 {
                assert_eq!(std::mem::take(&mut bits), 16);
                heard.push(shift);
            } else if selected && clock && !was_high {
                shift = shift << 1 | i16::from(lines.i2s_tx.val());
                bits += 1;
            } else if !clock {
                lines.i2s_rx.next =
                    !selected || !WORDS[heard.len() % WORDS.len()] << (bits % 16) < 0;
            }
            was_high = clock;
        });
        assert_carried(&heard, &WORDS);
        assert_carried(&taken, &WORDS.map(|word| !word)[1..]);
    }
}

#[test]
fn an_external_codec_is_microphone_and_speaker() {
    let mut lines = started(AudioMode {
        external_codec: true,
        ..I2S_MASTER
    });
    let mut peer = I2sPeer::default();
    let [taken, _] = exchange(&mut lines, &padded(), |lines| {
        let (clock, right) = (lines.codec_bclk.val(), lines.codec_lrck.val());
        lines.audio_in.next = peer.follow(clock, right, lines.audio_out.val());
    });
    peer.assert_exchanged(&taken);
}

/// The outside low-pass filter of docs/audio.md: 10 k, 10 k, 18 nF and 1.2 nF.
#[derive(Default)]
struct SallenKey {
    junction: f64,
    output: f64,
}

impl SallenKey {
    fn step(&mut self, input: f64) -> f64 {
        let onward = (self.junction - self.output) / 10e3;
        let rise = onward * CLOCK_S / 1.2e-9;
        self.junction += rise + ((input - self.junction) / 10e3 - onward) * CLOCK_S / 18e-9;
        self.output += rise;
        self.output
    }
}

/// The amplitude of the tone in whole cycles of a signal, and the SINAD over all its bandwidth.
fn measure(signal: &[f64], cycles: f64) -> (f64, f64) {
    let count = signal.len() as f64;
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        let angles = (0..).map(|index| TAU * cycles * f64::from(index) / count);
        signal
            .iter()
            .zip(angles)
            .map(|(&value, angle)| of(value, angle))
            .sum::<f64>()
            / count
    };
    let offset = mean(&|value, _| value);
    let sine = 2.0 * mean(&|value, angle| value * angle.sin());
    let cosine = 2.0 * mean(&|value, angle| value * angle.cos());
    let rest =
        mean(&|value, angle| (value - offset - sine * angle.sin() - cosine * angle.cos()).powi(2));
    let amplitude = sine.hypot(cosine);
    (amplitude, 10.0 * (amplitude.powi(2) / 2.0 / rest).log10())
}

/// Gain and SINAD in dB of the ADC and of the DAC, with the parts and flaws of docs/hardware.md.
fn through_the_converters(hz: f64, level: f64) -> [(f64, f64); 2] {
    const SETTLING_FRAMES: usize = 16;
    const FRAMES: usize = 16;
    let tone = |seconds: f64| level * (TAU * hz * seconds).sin();
    let samples: Vec<i16> = (0..SETTLING_FRAMES + FRAMES)
        .map(|frame| (32768.0 * tone(frame as f64 / 8000.0)).round() as i16)
        .collect();
    let mut noise = SmallRng::seed_from_u64(1);
    let (mut input_filter, mut output_filter) = (SallenKey::default(), SallenKey::default());
    let (mut node_volts, mut last_feedback, mut last_output) = (0.0, 0.0, 0.0);
    let mut sound = Vec::new();
    let [heard, _] = exchange(&mut started(I2S_MASTER), &samples, |lines| {
        let swing = |high: bool| if high { 1.0 } else { -1.0 };
        let (feedback, output) = (
            swing(lines.audio_feedback.val()),
            swing(lines.audio_out.val()),
        );
        let input = input_filter.step(tone(sound.len() as f64 * CLOCK_S));
        let volts = 1.65 * (input + 0.3 * last_feedback + 0.7 * feedback) - 2.0 * node_volts;
        node_volts += volts / 10e3 * CLOCK_S / 2.2e-9;
        let seen = node_volts + noise.random_range(-1.73e-3..1.73e-3);
        if seen.abs() > 3e-3 {
            lines.audio_in.next = seen > 0.0;
        }
        let late_rise = if output > last_output { 0.01 } else { 0.0 };
        sound.push(output_filter.step(output - late_rise));
        (last_feedback, last_output) = (feedback, output);
    });
    let heard: Vec<f64> = heard
        .iter()
        .map(|&sample| f64::from(sample) / 25_000.0)
        .collect();
    [
        &heard[SETTLING_FRAMES..],
        &sound[SETTLING_FRAMES * FRAME_CLOCKS..],
    ]
    .map(|signal| {
        let (amplitude, sinad_db) = measure(signal, hz * FRAMES as f64 / 8000.0);
        (20.0 * (amplitude / level).log10(), sinad_db)
    })
}

#[test]
fn the_one_bit_converters_are_clean_and_flat() {
    for (hz, level, least_sinad_db) in [
        (1000.0, 0.25, 55.0),
        (500.0, 0.025, 45.0),
        (3000.0, 0.4, 20.0),
    ] {
        for (name, (gain_db, sinad_db)) in ["ADC", "DAC"]
            .into_iter()
            .zip(through_the_converters(hz, level))
        {
            println!(
                "{name}, {hz} Hz at {level} of full scale: gain {gain_db:.2} dB, SINAD {sinad_db:.1} dB"
            );
            assert!(gain_db.abs() < 0.7 && sinad_db > least_sinad_db);
        }
    }
}

#[test]
fn the_dac_follows_a_full_scale_square_wave_without_wrapping() {
    let samples = [
        [i16::MAX; 5],
        [i16::MIN; 5],
        [i16::MAX, i16::MIN, i16::MAX, 0, 0],
        [0; 5],
    ];
    let mut stream = Vec::new();
    exchange(&mut started(I2S_MASTER), &samples.concat(), |lines| {
        stream.push(lines.audio_out.val())
    });
    let highs = |frame: usize| {
        stream[frame * FRAME_CLOCKS..][..FRAME_CLOCKS]
            .iter()
            .filter(|&&high| high)
            .count()
    };
    assert!(highs(4) >= FRAME_CLOCKS - 4 && highs(9) == 0);
    assert!(highs(19).abs_diff(FRAME_CLOCKS / 2) <= 4);
}

#[test]
fn it_fits_its_share_of_the_fpga() {
    let size = area(AudioLines::default());
    assert!(size.cells <= 550 && size.rams == 0, "{size:?}");
}
