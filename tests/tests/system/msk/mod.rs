//! MSK through the pins.

mod channels;
mod minimodem;
mod model;
mod reception;
mod requests;

use c6k_driver::{Codeword, Input, MskChannel, MskReport};
use c6k_sim::air::{Radio, Wave};
use c6k_sim::board::Pins;
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::Width;
use c6k_tests::msk::{TICKS_A_BIT, bits_of, tones};

/// From the tests of an MPT 1327 decoder for multimon-ng: the system codewords of a control and a
/// data channel, ALH, GTC, AHYQ and a data codeword.
const CCSC: Codeword = Codeword(0x1234_4221_AAAA_C4D7);
const DCSC: Codeword = Codeword(0x1234_013B_AAAA_3B28);
const ALH: Codeword = Codeword(0x8000_0402_B800_565E);
const GTC: Codeword = Codeword(0x8C0A_CA3D_8A9A_901A);
const AHYQ: Codeword = Codeword(0x8C0A_CC5B_FFD1_B4DD);
const DATA: Codeword = Codeword(0x0123_4567_89AB_C13D);

fn alone(channel: MskChannel) -> Mcu {
    Mcu::msk(Radio::default(), Input::Af, Width::Narrow, channel)
}

fn words(reports: &[MskReport]) -> Vec<Codeword> {
    reports.iter().map(|report| report.codeword).collect()
}

fn stream(codewords: &[Codeword]) -> Vec<bool> {
    let bits = codewords.iter().flat_map(|word| bits_of(word.0, 64));
    bits.collect()
}

/// What the chip has sent, without the silence round it.
fn sent_tones(mcu: &mut Mcu) -> Vec<f64> {
    let tape = mcu.radio().tape();
    let is_loud = |wave: &Wave| wave.audio_hz.abs() > 150.0;
    let (first, last) = (
        tape.iter().position(is_loud),
        tape.iter().rposition(is_loud),
    );
    let waves = tape[first.unwrap()..=last.unwrap()].iter();
    waves.map(|wave| wave.audio_hz.into()).collect()
}

/// The chip has sent just these bits, with every change of tone at a zero crossing.
#[track_caller]
fn assert_sent(mcu: &mut Mcu, bits: &[bool]) {
    let sent = sent_tones(mcu);
    let excess = sent.len() as f64 / TICKS_A_BIT - bits.len() as f64;
    assert!(excess.abs() < 0.3, "{excess} bits too many");
    // The threshold in `sent_tones` finds the start only to within a few ticks.
    let worst = |quarters: usize| {
        let ideal = tones(bits, TICKS_A_BIT, 0.0, (quarters % 4) as f64 / 4.0);
        let pairs = sent[4..].iter().zip(&ideal[quarters / 4..]).skip(16);
        let inner = pairs.take(ideal.len() - 40);
        inner.fold(0.0, |worst, (hz, ideal)| {
            f64::max(worst, (hz.abs() - 1500.0 * ideal.abs()).abs())
        })
    };
    let fits: Vec<_> = (0..28).map(worst).collect();
    assert!(fits.iter().any(|&hz| hz < 300.0), "{fits:?}");
}

/// When RF_TX_EN rose.
fn key_ups(mcu: &mut Mcu) -> Vec<u64> {
    mcu.times_when(Pins::rf_tx_en)
}

#[test]
fn codewords_have_the_checks_that_another_implementation_expects() {
    for word in [CCSC, DCSC, ALH, GTC, AHYQ, DATA, Codeword(3)] {
        assert_eq!(Codeword::new(word.information()), word);
        assert!((0..64).all(|bit| !Codeword(word.0 ^ 1 << bit).is_valid()));
    }
}
