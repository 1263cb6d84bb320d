//! The tones against an independent modem, both ways.

use c6k_driver::{Codeword, MskChannel};
use c6k_sim::air::Wave;
use c6k_tests::msk::{TRAFFIC_TRAINING, bits_of, message};
use c6k_tests::tools::run;

use crate::msk::{AHYQ, ALH, CCSC, DATA, GTC, alone, assert_sent, sent_tones, words};

const MINIMODEM: &str = "minimodem -q -M 1200 -S 1800 -R 38400";

fn text(bits: impl IntoIterator<Item = bool>) -> String {
    let digit = |bit| if bit { '1' } else { '0' };
    bits.into_iter().map(digit).collect()
}

#[test]
fn the_chip_frames_messages_and_minimodem_reads_them() {
    let mut mcu = alone(MskChannel::Traffic);
    // minimodem slips a bit as it locks on, and drops its last few. The outer messages take that.
    let messages = [&[ALH][..], &[GTC], &[AHYQ, DATA], &[ALH], &[ALH]];
    mcu.chip.send_msk(&messages).unwrap();
    let mut expected: Vec<bool> = bits_of(0x2A, 6).collect();
    for words in messages {
        let words: Vec<_> = words.iter().map(|word| word.0).collect();
        expected.extend(message(TRAFFIC_TRAINING, &words));
        expected.pop();
    }
    expected.push(true);
    assert_sent(&mut mcu, &expected);
    assert!(mcu.chip.link().pins().rf_rx_en());

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("sent.wav").display().to_string();
    let audio = sent_tones(&mut mcu).into_iter();
    let audio: Vec<u8> = audio
        .flat_map(|hz| ((hz * 8.0) as i16).to_ne_bytes())
        .collect();
    run(
        &format!("sox -V1 -t s16 -r 38400 - {file} pad 0 0.05"),
        &audio,
    );
    let read = run(
        &format!("{MINIMODEM} --rx --binary-raw 8 -f {file} 1200"),
        &[],
    );
    let read: String = String::from_utf8(read)
        .unwrap()
        .split_whitespace()
        .collect();
    assert!(
        read.contains(&text(expected[6 + 96..expected.len() - 1 - 96].to_vec())),
        "{read}"
    );
}

#[test]
fn the_chip_reads_what_minimodem_sends() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("made.wav").display().to_string();
    // minimodem sends the lowest bit of a byte first.
    let bytes = [CCSC, GTC, DATA, Codeword(u64::MAX)].map(|word| word.0.to_be_bytes());
    let bytes: Vec<u8> = bytes.as_flattened()[..25]
        .iter()
        .map(|byte| byte.reverse_bits())
        .collect();
    run(
        &format!("{MINIMODEM} --tx --startbits 0 --stopbits 0 -f {file} 1200"),
        &bytes,
    );
    let audio = run(&format!("sox -V1 {file} -t s16 -"), &[]);
    let waves: Vec<Wave> = (audio.chunks(2))
        .map(|pair| Wave {
            audio_hz: f32::from(i16::from_ne_bytes([pair[0], pair[1]])) * 1500.0 / 32768.0,
            ..Wave::default()
        })
        .collect();

    let mut mcu = alone(MskChannel::Control);
    mcu.radio().hear(waves.into_iter());
    let reports = mcu.codewords_for(230);
    assert_eq!(words(&reports), [GTC, DATA]);
    assert_eq!(reports[0].sync_errors, Some(0));
    assert_eq!(reports[0].opening.unwrap().0 << 8, CCSC.0 << 8);
}
