//! The microphone, the speaker and the vocoder's PCM, through the registers that route and scale them.

use std::sync::{Arc, Mutex};

use c6k_dmr::{FullLc, SILENCE, voice_call};
use c6k_driver::{Config, Error, Link};
use c6k_regmap::{Register, reg};
use c6k_sim::air::Radio;
use c6k_tests::firmware::*;

/// Time for the chip to read its settings, and for a sample to come through.
const SETTLING_US: u64 = 2000;

/// A chip whose vocoder records what it is given.
struct Bench {
    mcu: Mcu,
    to_vocoder: Arc<Mutex<Vec<i16>>>,
}

impl Bench {
    fn new(
        radio: Radio,
        microphone: impl Iterator<Item = i16> + Send + 'static,
        mut vocoder: impl Iterator<Item = i16> + Send + 'static,
    ) -> Self {
        let to_vocoder = Arc::new(Mutex::new(Vec::new()));
        let record = Arc::clone(&to_vocoder);
        let radio = radio.speaking(microphone).with_vocoder(move |sample| {
            record.lock().unwrap().push(sample);
            vocoder.next().unwrap_or(0)
        });
        Self {
            mcu: Mcu::new(radio),
            to_vocoder,
        }
    }

    fn steady(microphone: i16, vocoder: i16) -> Self {
        Self::new(
            Radio::default(),
            std::iter::repeat(microphone),
            std::iter::repeat(vocoder),
        )
    }

    /// What the vocoder and the speaker get once these writes have taken effect.
    fn after(&mut self, writes: &[(Register, u8)]) -> (i16, i16) {
        self.mcu.write_all(writes);
        self.mcu.wait_until(self.mcu.now_us() + SETTLING_US);
        let [to_vocoder, speaker] = self.streams().map(|stream| stream[stream.len() - 1]);
        (to_vocoder, speaker)
    }

    fn streams(&self) -> [Vec<i16>; 2] {
        let speaker = self.mcu.chip.link().analogue().speaker_tape();
        [self.to_vocoder.lock().unwrap().clone(), speaker.to_vec()]
    }
}

#[track_caller]
fn assert_gain(input: i16, output: i16, db: f64) {
    let expected = (f64::from(input) * 10f64.powf(db / 20.0)).clamp(-32768.0, 32767.0);
    // Steps are quarters of an octave, 0.3% more than 1.5 dB.
    // The highest gains move the output by 1,024 at a time, and so clip that much early.
    let tolerance = if expected.abs() < 32767.0 {
        0.02 * expected.abs() + 4.0
    } else {
        1024.0
    };
    assert!(
        (f64::from(output) - expected).abs() < tolerance,
        "{input} by {db} dB gave {output}"
    );
}

#[test]
fn no_sample_is_lost_or_doubled_while_a_call_is_sent() {
    let ramp = || (1..).map(|count: i16| 4 * count);
    let mut bench = Bench::new(Radio::default(), ramp(), ramp().map(|sample| -sample));
    bench.mcu.chip.init(&Config::default()).unwrap();
    let call = || voice_call(FullLc::group_call(9, 1234), 1, &[SILENCE; 6]);
    bench.mcu.chip.send(call()).unwrap();
    bench.mcu.assert_sent(call());

    let [to_vocoder, speaker] = bench.streams();
    assert!((to_vocoder.len() as u64).abs_diff(bench.mcu.now_us() / 125) <= 1);
    for (stream, step) in [(to_vocoder, 4), (speaker, -4)] {
        let slip = stream[40..]
            .windows(2)
            .position(|pair| pair[1] - pair[0] != step);
        assert_eq!(slip, None);
    }
}

#[test]
fn the_microphone_s_gain_follows_register_e4_and_clips() {
    for input in [2000, -20_000] {
        let mut bench = Bench::steady(input, 0);
        for (gains, db) in [
            (0x00, 0),
            (0x01, 3),
            (0x10, -6),
            (0x20, -12),
            (0x30, -12),
            (0x23, -3),
            (0x25, 3),
            (0x07, 21),
            (0xCB, 33),
            (0x0F, 45),
        ] {
            assert_gain(input, bench.after(&[(reg::CODEC_GAIN, gains)]).0, db.into());
        }
    }
}

#[test]
fn the_volume_follows_registers_37_and_e4_and_clips() {
    for input in [3000, i16::MIN, i16::MAX] {
        let mut bench = Bench::steady(0, input);
        for (volume, gains, db) in [
            (0x00, 0x00, 0.0),
            (0x5C, 0x00, 0.0),
            (0x80, 0x00, 0.0),
            (0xC0, 0x00, 0.0),
            (0xC1, 0x00, 1.5),
            (0xCB, 0x00, 16.5),
            (0xDF, 0xC0, 52.5),
            (0x9F, 0x00, -1.5),
            (0x9C, 0x00, -6.0),
            (0x81, 0x00, -46.5),
            (0x00, 0x40, 2.0),
            (0x00, 0x80, 4.0),
            (0x9E, 0xCB, 3.0),
        ] {
            let (_, speaker) = bench.after(&[(reg::VOLUME, volume), (reg::CODEC_GAIN, gains)]);
            assert_gain(input, speaker, db);
        }
    }
}

#[test]
fn the_driver_sets_gain_and_volume() {
    let mut bench = Bench::steady(1000, 1000);
    for steps in [-31, -1, 0, 4] {
        bench.mcu.chip.set_volume(steps).unwrap();
        assert_gain(1000, bench.after(&[]).1, 1.5 * f64::from(steps));
    }
    bench.mcu.write(reg::CODEC_GAIN, 0x20);
    bench.mcu.chip.set_microphone_gain(3).unwrap();
    assert_gain(1000, bench.after(&[]).0, 9.0);
    assert!(matches!(
        bench.mcu.chip.set_volume(-32),
        Err(Error::TooLarge { .. })
    ));
}

#[test]
fn registers_e0_and_e2_switch_the_microphone_and_the_speaker() {
    let mut bench = Bench::steady(1000, 2000);
    for (routing, power, expected) in [
        (0x00, 0x00, (1000, 2000)),
        (0x8B, 0x06, (1000, 2000)),
        (0xC9, 0x02, (1000, 2000)),
        (0xB1, 0x02, (1000, 2000)),
        (0x83, 0x06, (1000, 0)),
        (0x89, 0x06, (0, 2000)),
        (0x8B, 0x04, (1000, 0)),
        (0x8B, 0x42, (1000, 0)),
        (0x8B, 0x12, (0, 2000)),
        (0x8B, 0x0A, (0, 2000)),
        (0x8B, 0x22, (0, 0)),
        (0x8B, 0x03, (0, 0)),
    ] {
        let writes = [(reg::CODEC_ROUTING, routing), (reg::CODEC_POWER, power)];
        assert_eq!(bench.after(&writes), expected, "{routing:02X} {power:02X}");
    }
}

#[test]
fn an_external_codec_has_the_volume_but_not_the_built_in_codec_s_settings() {
    let mut bench = Bench::steady(1000, 2000);
    let built_in = [
        (reg::CODEC_ROUTING, 0x81),
        (reg::CODEC_GAIN, 0xC4),
        (reg::VOLUME, 0xC4),
    ];
    assert_eq!(bench.after(&built_in), (0, 0));
    assert_eq!(bench.after(&[(reg::VOICE_PATH, 0x24)]), (1000, 4000));
}

#[test]
fn the_codec_s_loopback_plays_the_microphone() {
    let mut bench = Bench::steady(1000, 2000);
    assert_eq!(bench.after(&[(reg::CODEC_TEST, 0x53)]), (1000, 1000));
}

#[test]
fn fm_takes_the_speaker_from_the_vocoder_unless_the_chip_listens_for_both() {
    let mut bench = Bench::steady(1000, 2000);
    for (mode, channel, speaker) in [
        (0x80, 0x80, 0),
        (0x80, 0x81, 2000),
        (0x6E, 0x81, 2000),
        (0x6E, 0x80, 2000),
    ] {
        bench
            .mcu
            .write_all(&[(reg::MODE, mode), (reg::CHANNEL_MODE, channel)]);
        bench.mcu.chip.link_mut().wait_us(10_000).unwrap();
        assert_eq!(
            bench.after(&[]),
            (1000, speaker),
            "{mode:02X} {channel:02X}"
        );
    }
}
