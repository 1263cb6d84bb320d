//! Each code gives the standard's worked examples and corrects all that its distance allows.

use c6k_dmr::fec::single_burst::Parity;
use c6k_dmr::fec::*;
use rand::prelude::*;

const LC: [u8; 9] = [0, 0, 0, 0, 0, 0x5B, 0x23, 0xCA, 0xCE];

fn random() -> StdRng {
    StdRng::seed_from_u64(1)
}

/// Every word of this length with exactly `weight` bits set.
fn patterns(length: u32, weight: u32) -> Vec<u32> {
    if weight == 0 {
        return vec![0];
    }
    let with_top = |top| {
        patterns(top, weight - 1)
            .into_iter()
            .map(move |rest| 1 << top | rest)
    };
    (0..length).flat_map(with_top).collect()
}

fn damaged<const BYTES: usize>(
    mut bytes: [u8; BYTES],
    places: impl IntoIterator<Item = usize>,
) -> [u8; BYTES] {
    for place in places {
        bytes[place / 8] ^= 0x80 >> (place % 8);
    }
    bytes
}

fn damaged_fragments(
    mut fragments: [u32; 4],
    width: usize,
    count: usize,
    random: &mut StdRng,
) -> [u32; 4] {
    for place in rand::seq::index::sample(random, 4 * width, count) {
        fragments[place / width] ^= 1 << (place % width);
    }
    fragments
}

#[test]
fn known_answers() {
    assert_eq!(GOLAY_20_8.encode(0x11), 0x11B8C);
    assert_eq!(QR_16_7.encode(0x09), 0x1391);
    assert_eq!(
        embedded_lc::encode(&LC),
        [0x03090F06, 0x0C0C0303, 0x0F110F03, 0x11140612]
    );
    assert_eq!(
        single_burst::encode(single_burst::message_of(4), Parity::Odd),
        0x70D04F1F
    );
    assert_eq!(
        short_lc::encode(0x108004D),
        [0x06614, 0x0C0C2, 0x0A99E, 0x03509]
    );
    assert_eq!(reed_solomon::encode(&LC, 0x969696)[9..], [0xBF, 0x4C, 0xCE]);
    assert_eq!(crc::crc_16(b"123456789", 0xFFFF), 0x31C3);
    assert_eq!(crc::crc_32(*b"12345678"), [0xC1, 0x6A, 0x11, 0x40]);
}

#[test]
fn block_codes_correct_every_pattern_within_their_power() {
    let hamming = [
        HAMMING_7_4,
        HAMMING_13_9,
        HAMMING_15_11,
        HAMMING_16_11,
        HAMMING_17_12,
    ];
    for code in hamming.into_iter().chain([GOLAY_20_8, QR_16_7]) {
        let message = 0xA5B % (1 << code.message_bits);
        for errors in (0..=code.corrects).flat_map(|weight| patterns(code.length, weight)) {
            assert_eq!(
                code.decode(code.encode(message) ^ errors),
                Some(message),
                "{code:?}"
            );
        }
    }
}

#[test]
fn extended_codes_refuse_one_error_more() {
    for code in [GOLAY_20_8, QR_16_7, HAMMING_16_11] {
        for errors in patterns(code.length, code.corrects + 1) {
            assert_eq!(code.decode(code.encode(0x35) ^ errors), None, "{code:?}");
        }
    }
}

#[test]
fn bptc_corrects_three_errors() {
    let mut random = random();
    for _ in 0..2000 {
        let block = random.random();
        let places = rand::seq::index::sample(&mut random, 196, 3);
        assert_eq!(bptc::decode(&damaged(bptc::encode(&block), places)), block);
    }
}

#[test]
fn bptc_corrects_an_error_in_every_row() {
    let mut random = random();
    for _ in 0..200 {
        let block = random.random();
        let places = (0..13).map(|row| (1 + 15 * row + random.random_range(0..15)) * 181 % 196);
        assert_eq!(bptc::decode(&damaged(bptc::encode(&block), places)), block);
    }
}

#[test]
fn the_embedded_lc_corrects_three_errors_and_refuses_noise() {
    let mut random = random();
    for _ in 0..2000 {
        let lc = random.random();
        let heard = damaged_fragments(embedded_lc::encode(&lc), 32, 3, &mut random);
        assert_eq!(embedded_lc::decode(&heard), Some(lc));
        assert_eq!(embedded_lc::decode(&random.random()), None);
    }
}

#[test]
fn a_wrong_checksum_or_crc_is_refused() {
    // The sum of two coded messages has good parity, but not the sum of their checksums.
    let [first, second] = [[30, 0, 0, 0, 0, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0, 0, 0, 0]]
        .map(|lc| embedded_lc::encode(&lc));
    assert_eq!(
        embedded_lc::decode(&std::array::from_fn(|at| first[at] ^ second[at])),
        None
    );
    assert_eq!(
        single_burst::command_of(single_burst::message_of(4) ^ 1),
        None
    );
}

#[test]
fn the_short_lc_corrects_two_errors() {
    let mut random = random();
    for _ in 0..2000 {
        let message = random.random_range(0..1 << 28);
        let heard = damaged_fragments(short_lc::encode(message), 17, 2, &mut random);
        assert_eq!(short_lc::decode(&heard), Some(message));
    }
}

#[test]
fn a_single_burst_corrects_three_errors_and_tells_its_parity() {
    for errors in (0..=3).flat_map(|weight| patterns(32, weight)) {
        let heard = single_burst::encode(0x51B, Parity::Odd) ^ errors;
        assert_eq!(single_burst::decode(heard, Parity::Odd), Some(0x51B));
        assert_eq!(single_burst::decode(heard, Parity::Even), None);
    }
}

#[test]
fn reed_solomon_corrects_any_byte_and_refuses_two() {
    for (index, error) in (0..12).flat_map(|index| (1..=255).map(move |error| (index, error))) {
        let mut block = reed_solomon::encode(&LC, 0x999999);
        block[index] ^= error;
        assert_eq!(reed_solomon::decode(&block, 0x999999), Some(LC));
        block[(index + 5) % 12] ^= 0x3C;
        assert_eq!(reed_solomon::decode(&block, 0x999999), None);
    }
}

#[test]
fn the_trellis_corrects_any_symbol_that_is_one_level_off() {
    let block = random().random();
    let info = trellis::encode(&block);
    for symbol in 0..98 {
        // A dibit's second bit swaps a symbol with its neighbour of the same sign.
        assert_eq!(
            trellis::decode(&damaged(info, [2 * symbol + 1])),
            block,
            "{symbol}"
        );
    }
}

#[test]
fn rate_1_has_four_zeros_in_the_middle() {
    let info = rate_1::encode(&[0xFF; 24]);
    assert_eq!(info[11..14], [0xFF, 0x0F, 0xFF]);
    assert_eq!(rate_1::decode(&info), [0xFF; 24]);
}
