//! FM signalling through the pins: one board sends and another decodes, multimon-ng reads what is
//! sent, and the chip reads what sox makes. `hdl/tests/gateware/tones` tries every tone and code.

use c6k_driver::{Config, FmChannel, Irq, Link, Personality};
use c6k_regmap::tone::{DTMF_KEYS, dcs_aliases};
use c6k_regmap::{Field, field, reg};
use c6k_sim::air::{Complex32, Noise, Radio, Wave, receive};
use c6k_sim::board::TICK_HZ;
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::{NOMINAL, Sine, VOICE, Width, assert_level, carrier, sinad_db, tone};
use c6k_tests::tools::run;
use std::f64::consts::TAU;

/// Carrier to noise in 9.6 kHz: a fair signal, and one that gives no more than 12 dB SINAD.
const FAIR_DB: f64 = 15.0;
const WEAK_DB: f64 = 5.0;
const TONE_INTERRUPT: u8 = field::MESSAGE_RECEIVED.mask();
const ENDED: u32 = field::DTMF_ENDED.mask() as u32;
/// The CCIR tones for 0 to 7, as nibbles A to F, 8 and 9.
const CCIR_HZ: [f64; 8] = [
    1981.0, 1124.0, 1197.0, 1275.0, 1358.0, 1446.0, 1540.0, 1640.0,
];

fn samples(bytes: &[u8]) -> Vec<i16> {
    let sample = |pair: &[u8]| i16::from_ne_bytes([pair[0], pair[1]]);
    bytes.chunks(2).map(sample).collect()
}

/// The symbols that multimon-ng finds in a transmission.
fn multimon(decoder: &str, sent: &[Wave]) -> String {
    let audio = sent
        .iter()
        .flat_map(|wave| ((wave.audio_hz * 8.0) as i16).to_ne_bytes());
    let resample = format!("sox -R -V1 -t s16 -r {TICK_HZ} - -t s16 -r 22050 - pad 0 0.5");
    let audio = run(&resample, &audio.collect::<Vec<_>>());
    let text = run(&format!("multimon-ng -q -c -a {decoder} -t raw -"), &audio);
    let text = String::from_utf8(text)
        .unwrap()
        .replace(&format!("{decoder}:"), "");
    text.split_whitespace().collect()
}

/// A radio whose user is talking.
fn talking() -> Radio {
    let speech = run(
        "espeak-ng --stdout",
        b"All cars, all cars, go to the north road",
    );
    let audio = run("sox -R -V1 -t wav - -t s16 -r 8000 - gain -3", &speech);
    Radio::default().speaking(samples(&audio).into_iter())
}

fn station(radio: Radio, kind: Field, deviation: u8, window: u16) -> Mcu {
    let mut mcu = Mcu::fm(radio, Width::Narrow, VOICE);
    mcu.write_bytes(reg::TONE_DEVIATION, &[deviation, kind.mask()]);
    mcu.write_bytes(reg::TONE_WINDOW_LOW, &window.to_le_bytes());
    mcu.write_all(&[
        (reg::TONE_THRESHOLD, 0x0A),
        (reg::INTERRUPT_ENABLE, TONE_INTERRUPT),
    ]);
    mcu
}

fn dtmf_station() -> Mcu {
    let mut mcu = station(talking(), field::DTMF_ON, 0x39, 0x420);
    mcu.write_bytes(reg::TONE_GAP, &[25, 25]);
    mcu
}

/// `times` are registers A3 to A6.
fn calling_station(kind: Field, times: [u8; 4]) -> Mcu {
    let mut mcu = station(Radio::default(), kind, 0x39, 0xC80);
    let step = |hz: f64| ((hz / 32e3 * 65536.0) as u16).to_le_bytes();
    let cosine =
        |hz: f64| (((TAU * hz / 32e3).cos() * 8_388_608.0) as u32).to_le_bytes()[..3].to_vec();
    mcu.write_bytes(reg::TONE_STEPS, &CCIR_HZ.map(step).concat());
    mcu.write_bytes(reg::TONE_COEFFICIENTS, &CCIR_HZ.map(cosine).concat());
    mcu.write_bytes(reg::TONE_GAP, &times);
    mcu
}

/// Holds the key, and returns all that is sent until the carrier drops by itself.
fn transmit(mcu: &mut Mcu, key_ms: u64) -> Vec<Wave> {
    let start = mcu.radio().tape().len();
    mcu.key_fm(true);
    mcu.wait_ms(key_ms);
    mcu.key_fm(false);
    for _ in 0..100 {
        mcu.wait_ms(10);
        let tape = &mcu.radio().tape()[start..];
        if tape.last() == Some(&Wave::default()) {
            return tape.to_vec();
        }
    }
    panic!("the carrier stays on");
}

/// Serves interrupts as firmware does. Returns their times in milliseconds, and registers 95 to 93.
fn listen(mcu: &mut Mcu, signal: Vec<Complex32>, noise_db: f64, ms: u64) -> (Vec<u64>, Vec<u32>) {
    mcu.radio()
        .hear(receive(Noise::new(noise_db, 1).over(signal)));
    let start = mcu.now_us();
    let mut reports = Vec::new();
    loop {
        let left = (start + 1000 * ms).saturating_sub(mcu.now_us());
        let Some(pulse) = mcu.chip.link_mut().wait_irq(&[Irq::Sys], left).unwrap() else {
            return reports.into_iter().unzip();
        };
        assert_eq!(mcu.read(reg::INTERRUPT_FLAGS), TONE_INTERRUPT);
        assert_eq!(mcu.read(reg::MESSAGE_STATUS), field::TONE_DETECTED.mask());
        let (first, mut result) = (reg::TONE_RESULT, [0; 4]);
        mcu.chip
            .read_bytes(first.page, first.address, &mut result[..3])
            .unwrap();
        mcu.write(reg::INTERRUPT_CLEAR, TONE_INTERRUPT);
        reports.push(((pulse.time_us - start) / 1000, u32::from_le_bytes(result)));
    }
}

fn carrier_of(sent: &[Wave]) -> Vec<Complex32> {
    sent.iter().map(|wave| wave.carrier).collect()
}

#[test]
fn ctcss_opens_another_board_under_speech_below_12_db_sinad_and_its_tail_closes_it() {
    let sinad = sinad_db(Width::Narrow, WEAK_DB, 200);
    assert!(sinad <= 12.0, "{sinad}");
    let station = |radio, index| {
        let mut mcu = station(radio, field::CTCSS_ON, 0x0D, 0x7D0);
        mcu.write_all(&[
            (reg::TX_TONES, index),
            (reg::RX_TONE, index),
            (reg::TONE_THRESHOLD, 0x10),
        ]);
        mcu
    };
    // 162.2 and 159.8 Hz.
    let sent = carrier_of(&transmit(&mut station(talking(), 26), 800));
    let (times, results) = listen(
        &mut station(Radio::default(), 26),
        sent.clone(),
        WEAK_DB,
        1100,
    );
    println!("CTCSS at {sinad:.1} dB SINAD opens and closes at {times:?} ms");
    assert_eq!(results, [1, 0]);
    assert!(times[0] < 400 && (800..955).contains(&times[1]));

    let mut neighbour = station(Radio::default(), 41);
    assert_eq!(listen(&mut neighbour, sent, WEAK_DB, 800).1, [0; 0]);
    assert_eq!(neighbour.read(reg::HEARD_CTCSS), 26);
}

#[test]
fn inverted_dcs_opens_another_board_and_its_turn_off_tone_closes_it() {
    let station = |radio| {
        let mut mcu = station(radio, field::DCS_ON, 0x03, 0x1320);
        mcu.write_bytes(reg::TX_TONES, &(0o754_u64 << 24).to_le_bytes());
        mcu.write_all(&[(reg::RX_TONE, 0o354), (reg::TONE_OPTIONS, 0x0E)]);
        mcu
    };
    let sent = carrier_of(&transmit(&mut station(talking()), 700));
    let mut listener = station(Radio::default());
    let (times, results) = listen(&mut listener, sent, WEAK_DB, 880);
    assert_eq!(results, [1, 0]);
    assert!(times[0] < 400 && times[1] > 700, "{times:?}");
    let heard = [
        listener.read(reg::HEARD_DCS),
        listener.read(reg::HEARD_DCS_LOW),
    ];
    assert!(field::DCS_HEARD.is_set(heard[0]));
    assert!(dcs_aliases(u16::from_be_bytes(heard)).any(|alias| alias == (0o754, true)));
}

#[test]
fn the_subtone_is_detected_while_listening_for_dmr_too() {
    let mut mcu = station(Radio::default(), field::CTCSS_ON, 0x0D, 0x7D0);
    mcu.write(reg::RX_TONE, 8);
    mcu.chip.set(field::MIXED_RECEIVE, 1).unwrap();
    let signal = carrier(|s| 350.0 * (TAU * 88.5 * s).sin()).take(TICK_HZ as usize);
    assert_eq!(listen(&mut mcu, signal.collect(), FAIR_DB, 400).1, [1]);
}

#[test]
fn dtmf_over_ctcss_is_read_by_another_board_and_by_multimon() {
    let mut sender = dtmf_station();
    sender.write_bytes(reg::TX_TONES, &0x0123_4567_89AB_CDEF_u64.to_le_bytes());
    sender.write_bytes(reg::ADDED_SUBTONE, &[0, 12]);
    sender.write_all(&[
        (reg::DTMF_CONTROL, 16),
        (reg::SIGNALLING, 0x0A),
        (reg::TONE_OPTIONS, 0),
    ]);
    let sent = transmit(&mut sender, 1800);
    assert_eq!(multimon("DTMF", &sent), String::from_iter(DTMF_KEYS));

    let mut listener = dtmf_station();
    let (_, digits) = listen(&mut listener, carrier_of(&sent), FAIR_DB, 1800);
    assert_eq!(digits, Vec::from_iter((0..15).chain([15 | ENDED])));
    assert_eq!(listener.read(reg::HEARD_CTCSS), 12);
}

#[test]
fn dtmf_made_by_sox_is_read_on_the_audio_input() {
    let pairs =
        [697, 770, 852, 941].map(|row| [1209, 1336, 1477, 1633].map(|column| (row, column)));
    let digit = |(row, column): &(u16, u16)| {
        let effects = format!("synth 0.05 sine {row} sine {column} remix - gain -1 pad 0 0.05");
        samples(&run(
            &format!("sox -R -n -t s16 -r {TICK_HZ} -c 1 - {effects}"),
            &[],
        ))
    };
    let audio: Vec<i16> = pairs.as_flattened().iter().flat_map(digit).collect();
    let at = |s: f64| f64::from(audio[(s * f64::from(TICK_HZ)).round() as usize]) / 16.0;
    let mut mcu = dtmf_station();
    mcu.chip.set(field::AF_INPUT, 1).unwrap();
    let (_, digits) = listen(
        &mut mcu,
        carrier(at).take(audio.len()).collect(),
        FAIR_DB,
        1800,
    );
    let keys: String = digits
        .iter()
        .map(|digit| DTMF_KEYS[*digit as usize & 15])
        .collect();
    assert_eq!(keys, "123A456B789C*0#D");
}

#[test]
fn keying_again_at_once_repeats_the_list_and_the_table_retunes_it_on_the_fly() {
    let mut mcu = station(Radio::default(), field::DTMF_ON, 0x1E, 0x420);
    let tune = |mcu: &mut Mcu, step: u16| {
        mcu.write_bytes(
            reg::TONE_STEPS,
            &[step, 0, 0, 0, step].map(u16::to_le_bytes).concat(),
        );
    };
    let level = |mcu: &mut Mcu, hz| Sine::in_deviation(&mcu.deviation(10, 20), hz).amplitude;
    mcu.write_bytes(reg::TX_TONES, &[0x11; 8]);
    mcu.write_all(&[(reg::DTMF_CONTROL, 1), (reg::FIRST_TONE_LENGTH, 35)]);
    for _ in 0..2 {
        tune(&mut mcu, 0x0E00);
        mcu.write_all(&[(reg::SEND_REQUEST, 0x00), (reg::SEND_REQUEST, 0x80)]);
        assert_level(level(&mut mcu, 1750.0), 945.0, 0.5);
        tune(&mut mcu, 0x099A);
        assert_level(level(&mut mcu, 1200.0), 945.0, 0.5);
        mcu.wait_ms(10);
        assert!(level(&mut mcu, 1200.0) < 5.0);
    }
}

#[test]
fn five_tones_are_read_by_another_board_and_by_multimon() {
    let station = || calling_station(field::FIVE_TONE_ON, [0, 1, 0, 0]);
    let mut sender = station();
    sender.write_bytes(reg::TX_TONES, &(0xBA9DF_u64 << 40).to_le_bytes());
    let sent = transmit(&mut sender, 520);
    assert_eq!(multimon("CCIR", &sent), "10735");
    assert_eq!(
        listen(&mut station(), carrier_of(&sent), FAIR_DB, 600).1,
        [0xBA9DF]
    );
}

#[test]
fn two_tones_and_a_long_tone_are_read_by_another_board() {
    let station = || calling_station(field::TWO_TONE_ON, [1, 1, 2, 3]);
    let (mut sender, mut listener) = (station(), station());
    for (call, result) in [(0xCA_u64, 0xCA), (0xB0, 0xB00)] {
        sender.write_bytes(reg::TX_TONES, &(call << 52).to_le_bytes());
        let sent = carrier_of(&transmit(&mut sender, 420));
        assert_eq!(listen(&mut listener, sent, FAIR_DB, 450).1, [result]);
    }
}

#[test]
fn xtcss_calls_another_board_and_closes_after_the_key() {
    let station = |radio| {
        let mut mcu = station(radio, field::XTCSS_ON, 0x39, 0x7D0);
        mcu.write_bytes(reg::TX_TONES, &[0, 0x42, 0x17]);
        mcu.write_all(&[(reg::RX_TONE, 0x42), (reg::TONE_OPTIONS, 0x01)]);
        mcu
    };
    let sent = carrier_of(&transmit(&mut station(talking()), 550));
    let (_, results) = listen(&mut station(Radio::default()), sent, FAIR_DB, 1000);
    assert_eq!(results, [0x217, 0x017]);
}

/// It starts a long list for each key that is pressed, and ends it with the key still down.
#[test]
fn opengd77_dials_a_digit_twice_and_gets_its_microphone_back() {
    for chip in Personality::ALL {
        let mut mcu = Mcu::for_chip(chip, Radio::default().speaking(tone(1000.0, NOMINAL)));
        mcu.chip.init(&Config::default()).unwrap();
        mcu.chip.start_fm(&FmChannel::default()).unwrap();
        mcu.write_bytes(reg::TONE_GAP, &[0x00, 0xFF]);
        mcu.write(reg::DTMF_CONTROL, 6);
        for digit in [0x11, 0x11, 0x22] {
            mcu.write_bytes(reg::TX_TONES, &[digit; 8]);
            mcu.write_bytes(reg::TONE_DEVIATION, &[0x39, field::DTMF_ON.mask()]);
            mcu.key_fm(false);
            mcu.key_fm(true);
            mcu.wait_ms(60);
            mcu.write_bytes(reg::TONE_DEVIATION, &[0x06, 0x00]);
            let voice = Sine::in_deviation(&mcu.deviation(20, 30), 1000.0);
            assert_level(voice.amplitude, 1500.0, 0.5);
        }
        assert_eq!(multimon("DTMF", mcu.radio().tape()), "112", "{chip}");
    }
}
