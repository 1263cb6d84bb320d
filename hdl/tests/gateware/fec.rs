//! Each code corrects all that its distance allows. Patterns are counted out on the sequencer's
//! model, and a seeded sample of them runs on its Verilog.

use crate::framing_bench::{Bench, flipped, soft};
use c6k_dmr::fec::{self, BlockCode, bptc, single_burst, trellis};
use c6k_dmr::{AirBits, Burst, Cach, FullLc, Kind, SILENCE, ShortLc, Slot, Source, Sync};
use c6k_dmr::{fec::GOLAY_20_8, layout};
use c6k_hdl::fec::code;
use c6k_regmap::frame::{data_type, rx};
use c6k_regmap::value::sync_class;
use c6k_regmap::{field, reg};
use rand::prelude::*;

const BLOCK_CODES: [(i16, BlockCode); 6] = [
    (code::GOLAY_20_8, fec::GOLAY_20_8),
    (code::QR_16_7, fec::QR_16_7),
    (code::HAMMING_7_4, fec::HAMMING_7_4),
    (code::HAMMING_15_11, fec::HAMMING_15_11),
    (code::HAMMING_16_11, fec::HAMMING_16_11),
    (code::HAMMING_17_12, fec::HAMMING_17_12),
];

type Pattern = Vec<usize>;

/// Every choice of up to `most` of the places.
fn every_pattern(places: &[usize], most: usize) -> Vec<Pattern> {
    let mut patterns = vec![Vec::new()];
    for (index, place) in places.iter().enumerate().filter(|_| most > 0) {
        let rests = every_pattern(&places[index + 1..], most - 1).into_iter();
        patterns.extend(rests.map(|rest| [vec![*place], rest].concat()));
    }
    patterns
}

fn some_patterns(places: &[usize], errors: usize, count: usize) -> Vec<Pattern> {
    let mut rng = StdRng::seed_from_u64(errors as u64);
    let pattern = |_| places.choose_multiple(&mut rng, errors).copied().collect();
    (0..count).map(pattern).collect()
}

/// Runs `check` with all the patterns on the model, and with 40 of them on the gateware.
fn try_patterns(patterns: &[Pattern], mut check: impl FnMut(&mut Bench, &mut StdRng, &[usize])) {
    let mut rng = StdRng::seed_from_u64(1);
    let mut model = Bench::model();
    for pattern in patterns {
        check(&mut model, &mut rng, pattern);
    }
    let mut gateware = Bench::gateware();
    for pattern in patterns.choose_multiple(&mut rng.clone(), 40) {
        check(&mut gateware, &mut rng, pattern);
    }
}

fn first(count: u32) -> Vec<usize> {
    (0..count as usize).collect()
}

fn mask(pattern: &[usize]) -> u32 {
    pattern.iter().map(|place| 1 << place).sum()
}

fn info_places() -> Vec<usize> {
    (0..98).chain(166..264).collect()
}

fn data_burst(data_type: u8, info: &fec::Info) -> AirBits {
    let slot_type = GOLAY_20_8.encode(data_type.into());
    layout::data_burst(info, slot_type, Sync::Data(Source::Ms).word())
}

#[test]
fn block_codes_correct_every_pattern_within_their_power() {
    for (number, code) in BLOCK_CODES {
        let patterns = every_pattern(&first(code.length), code.corrects as usize);
        try_patterns(&patterns, |bench, rng, pattern| {
            let message = rng.random_range(0..1 << code.message_bits);
            let word = bench.encode_word(number, code.length, message);
            assert_eq!(word, code.encode(message));
            let decoded = bench.decode_word(number, code.length, word ^ mask(pattern));
            assert_eq!(decoded, (message, pattern.len() as u32), "{pattern:?}");
        });
    }
}

#[test]
fn extended_codes_notice_one_error_more() {
    for (number, code) in [0, 1, 4].map(|index| BLOCK_CODES[index]) {
        let patterns = some_patterns(&first(code.length), code.corrects as usize + 1, 300);
        try_patterns(&patterns, |bench, _, pattern| {
            assert_eq!(bench.decode_word(number, code.length, mask(pattern)).1, 4);
        });
    }
}

#[test]
fn hamming_13_9_corrects_any_bit() {
    try_patterns(&every_pattern(&first(13), 1), |bench, rng, pattern| {
        let message = rng.random_range(0..1 << 9);
        let word = bench.code_column(true, message << 4);
        assert_eq!(word, fec::HAMMING_13_9.encode(message));
        assert_eq!(bench.code_column(false, word ^ mask(pattern)), word);
    });
}

/// The place in the burst of a bit of the BPTC's matrix.
fn matrix_place(row: usize, column: usize) -> usize {
    info_places()[(1 + 15 * row + column) * 181 % 196]
}

#[test]
fn bptc_corrects_any_three_errors() {
    // Errors that share no row are each corrected by their own, so all the others are the test:
    // up to three in one row, and two in a row with a third in each column of another.
    let mut patterns = some_patterns(&info_places(), 3, 1000);
    patterns.extend(every_pattern(&info_places(), 1));
    for row in 0..13 {
        let places: Vec<usize> = (0..15).map(|column| matrix_place(row, column)).collect();
        patterns.extend(every_pattern(&places, 3));
    }
    for (index, pair) in every_pattern(&first(15), 2).into_iter().enumerate() {
        for column in 0..15 {
            let third = matrix_place((index + 1 + column % 12) % 13, column);
            let pair = pair.iter().map(|column| matrix_place(index % 13, *column));
            patterns.push(pair.chain([third]).collect());
        }
    }
    try_patterns(&patterns, |bench, rng, pattern| {
        let block = rng.random();
        let burst = data_burst(data_type::RATE_1_2, &bptc::encode(&block));
        assert!(bench.hear_good(&flipped(burst, pattern)));
        assert_eq!(bench.payload(12), block, "{pattern:?}");
    });
}

#[test]
fn bptc_corrects_most_heavier_patterns() {
    let mut bench = Bench::model();
    let burst = data_burst(data_type::RATE_1_2, &bptc::encode(&[0x5A; 12]));
    let patterns = some_patterns(&info_places(), 8, 500).into_iter();
    let corrected = patterns.filter(|pattern| {
        bench.hear(&flipped(burst, pattern));
        bench.payload(12) == [0x5A; 12]
    });
    let corrected = corrected.count();
    println!("{corrected} of 500 patterns of eight errors corrected");
    assert!(corrected >= 450);
}

/// Soft bits in noise that is close to Gaussian.
fn in_noise(bits: &AirBits, signal_to_noise: f64, rng: &mut StdRng) -> Vec<i16> {
    let noisy = |bit: i16| {
        let noise = (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
        let value = 8.0 * (f64::from(bit.signum()) * signal_to_noise + noise);
        (value.floor() as i16).clamp(-31, 31)
    };
    soft(bits).into_iter().map(noisy).collect()
}

#[test]
fn confidences_save_most_of_the_csbks_that_hard_bits_lose() {
    for (errors, signal_to_noise) in [("2.5%", 1.96), ("4%", 1.75)] {
        let mut lost = [0; 2];
        try_patterns(&vec![Vec::new(); 1960], |bench, rng, _| {
            let burst = Burst::new(Kind::Csbk, &rng.random::<[u8; 10]>()).unwrap();
            let heard = in_noise(&burst.encode(Source::Ms), signal_to_noise, rng);
            let hard = heard.iter().map(|bit| if *bit < 0 { -31 } else { 31 });
            for (lost, bits) in lost.iter_mut().zip([hard.collect(), heard]) {
                bench.hear_soft(sync_class::DATA, &bits);
                let is_good = bench.read(reg::RX_BURST) == 0x32;
                assert!(!is_good || bench.payload(10) == burst.payload());
                *lost += usize::from(!is_good);
            }
        });
        println!("with {errors} of bits wrong, of 2000 CSBKs [hard, soft] lose {lost:?}");
        assert!(2 * lost[1] < lost[0]);
    }
}

#[test]
fn a_slot_type_survives_four_doubtful_errors() {
    let places: Vec<usize> = (98..108).chain(156..166).collect();
    try_patterns(&some_patterns(&places, 4, 300), |bench, rng, pattern| {
        let burst = Burst::idle().with_colour_code(rng.random_range(0..16));
        let mut heard = soft(&burst.encode(Source::Bs));
        for place in pattern {
            heard[*place] = -5 * heard[*place].signum();
        }
        bench.hear_soft(sync_class::DATA, &heard);
        assert_eq!(bench.read(reg::RX_BURST), 0x92, "{pattern:?}");
        assert_eq!(bench.get(field::RX_COLOUR_CODE), burst.colour_code);
    });
}

#[test]
fn three_sure_errors_are_corrected_among_doubtful_bits() {
    let slot_type: Vec<usize> = (98..108).chain(156..166).collect();
    try_patterns(
        &some_patterns(&info_places(), 3, 1000),
        |bench, rng, pattern| {
            let block: [u8; 12] = rng.random();
            let sent = soft(&data_burst(data_type::RATE_1_2, &bptc::encode(&block)));
            let doubtful = |bit: &i16| bit.signum() * rng.random_range(1..4);
            let mut heard: Vec<i16> = sent.iter().map(doubtful).collect();
            for place in pattern.iter().chain(slot_type.choose_multiple(rng, 3)) {
                heard[*place] = -31 * sent[*place].signum();
            }
            bench.hear_soft(sync_class::DATA, &heard);
            assert_eq!(bench.get(field::RX_TYPE), data_type::RATE_1_2);
            assert_eq!(bench.payload(12), block, "{pattern:?}");
        },
    );
}

/// `C6K_NOISE_BLOCKS` sets how many blocks of each type are tried.
#[test]
fn noise_passes_a_check_at_most_once_in_10_000() {
    let blocks = std::env::var("C6K_NOISE_BLOCKS").map_or(2000, |count| count.parse().unwrap());
    let (mut bench, mut rng) = (Bench::model(), StdRng::seed_from_u64(2));
    for data_type in [data_type::CSBK, data_type::VOICE_HEADER] {
        let mut heard = soft(&data_burst(data_type, &[0; 25]));
        let places = info_places();
        let passes = (0..blocks).filter(|_| {
            for place in &places {
                heard[*place] = rng.random_range(-16..16);
            }
            bench.hear_soft(sync_class::DATA, &heard) && bench.get(field::RX_CHECK_FAILED) == 0
        });
        let passes = passes.count();
        println!("type {data_type}: {passes} of {blocks} blocks of noise passed");
        assert!(passes <= blocks / 10_000);
    }
}

#[test]
fn reed_solomon_corrects_nothing_in_a_block_that_looks_like_noise() {
    let mut block = fec::reed_solomon::encode(&[1; 9], 0x96_9696);
    block[4] ^= 0x55;
    let burst = data_burst(data_type::VOICE_HEADER, &bptc::encode(&block));
    for rows in [8, 9] {
        let pattern: Vec<usize> = (0..rows).map(|row| matrix_place(row, row)).collect();
        assert_eq!(
            Bench::model().hear_good(&flipped(burst, &pattern)),
            rows == 8
        );
    }
}

#[test]
fn bptc_takes_a_reserved_bit_that_is_set() {
    let mut bench = Bench::model();
    let burst = Burst::new(Kind::Csbk, &[0x33; 10]).unwrap();
    // The codeword of the first reserved bit alone.
    let rows = [0, 9, 10, 11, 12].into_iter();
    let places = rows.flat_map(|row| [0, 11, 14].map(|column| matrix_place(row, column)));
    let places: Vec<usize> = places.collect();
    assert!(bench.hear_good(&flipped(burst.encode(Source::Bs), &places)));
    assert_eq!(bench.payload(10), burst.payload());
}

fn hear_header(bench: &mut Bench, block: &[u8; 12]) -> bool {
    bench.hear_good(&data_burst(data_type::VOICE_HEADER, &bptc::encode(block)))
}

#[test]
fn reed_solomon_corrects_any_symbol() {
    let errors = (0..12).flat_map(|byte| (1..256).map(move |error| vec![byte, error]));
    try_patterns(&errors.collect::<Vec<_>>(), |bench, rng, error| {
        let sent = fec::reed_solomon::encode(&rng.random(), 0x96_9696);
        let mut block = sent;
        block[error[0]] ^= error[1] as u8;
        assert!(hear_header(bench, &block), "{error:?}");
        assert_eq!(bench.payload(12), sent);
    });
}

#[test]
fn reed_solomon_notices_two_symbols() {
    try_patterns(&some_patterns(&first(12), 2, 300), |bench, rng, bytes| {
        let mut block = fec::reed_solomon::encode(&rng.random(), 0x96_9696);
        for byte in bytes {
            block[*byte] ^= rng.random_range(1..=255);
        }
        assert!(!hear_header(bench, &block));
        assert_eq!(bench.read(reg::CHECK_FAILURES), field::RS_FAILED.mask());
        assert_eq!(bench.payload(12), block);
    });
}

#[test]
fn trellis_corrects_any_bit() {
    try_patterns(&every_pattern(&info_places(), 1), |bench, rng, pattern| {
        let block: [u8; 18] = rng.random();
        let burst = bench.send_data(data_type::RATE_3_4, &block);
        assert_eq!(layout::info(&burst), trellis::encode(&block));
        assert!(bench.hear_good(&flipped(burst, pattern)));
        assert_eq!(bench.payload(18), block, "{pattern:?}");
    });
}

#[test]
fn viterbi_finds_a_path_at_least_as_likely_as_any_other_known() {
    let (mut soft_right, mut hard_right) = (0, 0);
    try_patterns(&vec![Vec::new(); 300], |bench, rng, _| {
        let block: [u8; 18] = rng.random();
        let coded = |block: &[u8; 18]| soft(&data_burst(8, &trellis::encode(block)));
        let mut heard = coded(&block);
        let mut hard = [0; 33];
        for place in info_places() {
            let noise: i16 = (0..4).map(|_| rng.random_range(-8..=8)).sum();
            heard[place] = (heard[place] + noise).clamp(-31, 31);
            hard[place / 8] |= u8::from(heard[place] < 0) << (7 - place % 8);
        }
        let likelihood = |block: &[u8; 18]| -> i32 {
            let products = coded(block).into_iter().zip(&heard);
            products.map(|(sent, heard)| i32::from(sent * heard)).sum()
        };
        assert!(bench.hear_soft(sync_class::DATA, &heard));
        let decoded: [u8; 18] = bench.payload(18).try_into().unwrap();
        let from_hard_bits = trellis::decode(&layout::info(&hard));
        assert!(likelihood(&decoded) >= likelihood(&block).max(likelihood(&from_hard_bits)));
        soft_right += usize::from(decoded == block);
        hard_right += usize::from(from_hard_bits == block);
    });
    println!("of 340 blocks, {soft_right} right from soft bits and {hard_right} from hard bits");
    assert!(soft_right > hard_right + 30);
}

#[test]
fn viterbi_survives_full_confidence() {
    try_patterns(&vec![Vec::new(); 20], |bench, rng, _| {
        let block: [u8; 18] = rng.random();
        let bits = soft(&data_burst(data_type::RATE_3_4, &trellis::encode(&block)));
        let sure: Vec<i16> = bits.iter().map(|bit| 31 * bit.signum()).collect();
        bench.hear_soft(sync_class::DATA, &sure);
        assert_eq!(bench.payload(18), block);
    });
}

/// Hears bursts A to E with errors at these places of the LC's 128 bits, and returns any LC.
fn hear_embedded_lc(bench: &mut Bench, lc: [u8; 9], pattern: &[usize]) -> Option<Vec<u8>> {
    for letter in 0..5 {
        let burst = Burst::voice(letter, &SILENCE, Some(FullLc(lc))).encode(Source::Ms);
        let here = pattern.iter().filter(|place| *place / 32 + 1 == letter);
        let places: Vec<usize> = here.map(|place| 116 + place % 32).collect();
        assert!(bench.hear_good(&flipped(burst, &places)));
    }
    (bench.get(field::LC_COMPLETE) == 1).then(|| bench.read_ram(rx::EMBEDDED_LC).to_vec())
}

#[test]
fn embedded_lc_corrects_any_three_errors() {
    let mut patterns = some_patterns(&first(128), 3, 800);
    patterns.extend(every_pattern(&first(128), 1));
    let in_one_row = every_pattern(&first(16), 3).into_iter().enumerate();
    patterns.extend(in_one_row.map(|(row, all)| all.iter().map(|n| 8 * n + row % 8).collect()));
    try_patterns(&patterns, |bench, rng, pattern| {
        let lc: [u8; 9] = rng.random();
        let heard = hear_embedded_lc(bench, lc, pattern);
        assert_eq!(heard, Some(lc.to_vec()), "{pattern:?}");
    });
}

#[test]
fn a_ruined_embedded_lc_is_not_published() {
    try_patterns(
        &some_patterns(&first(128), 20, 300),
        |bench, rng, pattern| {
            assert_eq!(hear_embedded_lc(bench, rng.random(), pattern), None);
            assert_eq!(bench.get(field::CHECKSUM_FAILED), 1);
            assert_eq!(bench.read_ram(rx::EMBEDDED_LC), [0; 9]);
        },
    );
}

#[test]
fn short_lc_corrects_any_two_errors() {
    try_patterns(&every_pattern(&first(68), 2), |bench, rng, pattern| {
        let message = rng.random_range(0..1 << 28);
        for index in 0..4 {
            let mut cach = Cach::carrying(ShortLc(message), index, Slot::from_tc(true), true);
            for place in pattern.iter().filter(|place| *place / 17 == index) {
                cach.fragment ^= 1 << (place % 17);
            }
            bench.hear_cach(&cach.encode());
        }
        let heard = u32::from_be_bytes(*bench.read_ram(rx::SHORT_LC).first_chunk().unwrap());
        assert_eq!(heard >> 4, message, "{pattern:?}");
    });
}

#[test]
fn reverse_channel_corrects_any_three_errors() {
    let places: Vec<usize> = (84..100).chain(164..180).collect();
    try_patterns(&every_pattern(&places, 3), |bench, rng, pattern| {
        let message = single_burst::message_of(rng.random_range(0..16));
        let burst = Burst::new(Kind::ReverseChannel, &(message << 5).to_be_bytes()).unwrap();
        assert!(bench.hear_good(&flipped(burst.encode(Source::Ms), pattern)));
        assert_eq!(bench.reverse_channel(), message, "{pattern:?}");
    });
}
