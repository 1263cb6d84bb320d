//! Layers 1 and 2 as the registers show them, on the sequencer's model and against the reference
//! codecs.

use crate::framing_bench;

use crate::framing_bench::program::*;
use crate::framing_bench::{Bench, CONFIDENCE, flipped, soft};
use c6k_dmr::layout::{self, Emb};
use c6k_dmr::{Addresses, AirBits, Burst, Cach, FullLc, Kind, Packet, Rate, SILENCE};
use c6k_dmr::{ShortLc, Slot, Source, fec};
use c6k_hdl::tdma::status::SENDING;
use c6k_regmap::frame::{data_type, rx, tx};
use c6k_regmap::value::{coding, layer, sync_class, sync_source};
use c6k_regmap::{field, reg};
use rand::prelude::*;

fn random_burst(kind: Kind, rng: &mut StdRng) -> Burst {
    let payload: [u8; 27] = rng.random();
    let burst = Burst::new(kind, &payload[..kind.payload_bytes()]).unwrap();
    burst.with_colour_code(rng.random_range(0..16))
}

fn lc(source: u32) -> FullLc {
    FullLc::group_call(9, source)
}

fn superframe(lc: FullLc) -> [AirBits; 6] {
    [0, 1, 2, 3, 4, 5].map(|letter| Burst::voice(letter, &SILENCE, Some(lc)).encode(Source::Ms))
}

fn hear_all(bench: &mut Bench, bursts: &[AirBits]) {
    assert!(bursts.iter().all(|burst| bench.hear_good(burst)));
}

#[test]
fn every_data_type_goes_out_and_comes_in() {
    let (mut bench, mut rng) = (Bench::model(), StdRng::seed_from_u64(1));
    for (round, kind) in Kind::DATA.repeat(8).into_iter().enumerate() {
        let (burst, source) = (random_burst(kind, &mut rng), Source::ALL[round / 24]);
        bench.send_as(source);
        let bits = bench.send(&burst);
        assert_eq!(bits, burst.encode(source), "{kind:?}");
        bench.put(SOURCE, &[source as u8]);
        assert!(bench.hear(&bits));
        let status = kind.data_type().unwrap() << 4 | sync_class::DATA;
        assert_eq!(bench.read(reg::RX_BURST), status);
        assert_eq!(bench.payload(kind.payload_bytes()), burst.payload());
        assert_eq!(bench.get(field::RX_COLOUR_CODE), burst.colour_code);
        assert_eq!(bench.get(field::SYNC_SOURCE), source as u8);
        assert_eq!(usize::from(bench.read(reg::BURST_COUNT)), round + 1);
        bench.call(REPORT_BURST);
        assert_eq!(bench.raised(), field::BURST_RECEIVED.mask());
    }
    assert_eq!(bench.read(reg::ERROR_COUNT), 0);
}

#[test]
fn a_superframe_is_counted_from_a_to_f_and_gives_late_entry() {
    let mut bench = Bench::model();
    bench.write_ram(tx::EMBEDDED_LC, &lc(7).0);
    for (letter, status) in (0..).zip([0x91, 0xA0, 0xB0, 0xC0, 0xD0, 0xE0]) {
        let bits = bench.send_voice(letter, &SILENCE);
        // The LC was taken with burst A.
        bench.write_ram(tx::EMBEDDED_LC, &[0xFF; 9]);
        assert_eq!(bits, superframe(lc(7))[usize::from(letter)]);
        assert!(bench.hear(&bits));
        assert_eq!(
            (bench.read(reg::RX_BURST), bench.voice()),
            (status, SILENCE)
        );
        bench.call(REPORT_BURST);
        assert_eq!(field::LATE_ENTRY.is_set(bench.raised()), letter == 4);
        assert_eq!(bench.call(IN_VOICE_CALL) != 0, letter < 5);
    }
    assert_eq!(bench.read_ram(rx::EMBEDDED_LC), lc(7).0);
    hear_all(&mut bench, &superframe(lc(7))[..1]);
    assert_eq!(bench.get(field::RX_COLOUR_CODE), 1, "kept through burst A");
}

#[test]
fn the_two_slots_keep_their_calls_and_buffers_apart() {
    let mut bench = Bench::model();
    for letter in 0..5 {
        for slot in 0..2 {
            let burst = Burst::voice(letter, &SILENCE, Some(lc(slot as u32)));
            let bits = bench.send(&burst);
            assert_eq!(bits, burst.encode(Source::Ms));
            assert!(bench.hear_good(&bits));
            assert_eq!(usize::from(bench.get(field::BUFFER)), slot);
            assert_eq!(bench.read_ram(rx::HARD_BITS[slot]), bits);
            let centre = layout::centre(&bits).to_be_bytes();
            assert_eq!(bench.read_ram(rx::CENTRE[slot]), &centre[2..]);
            let six_bits = soft(&bits).into_iter().map(|bit| bit as u8 & 0x3F);
            assert_eq!(
                bench.read_ram(rx::SOFT_BITS[slot]),
                Vec::from_iter(six_bits)
            );
            if letter == 4 {
                assert_eq!(bench.read_ram(rx::EMBEDDED_LC), lc(slot as u32).0);
            }
            bench.call(OTHER_SLOT);
        }
    }
}

#[test]
fn two_missed_voice_syncs_are_bridged_but_not_three() {
    let (mut bench, bursts) = (Bench::model(), superframe(lc(1)));
    assert!(!bench.hear(&bursts[1]), "no call has begun");
    hear_all(&mut bench, &bursts);
    for _ in 0..2 {
        bench.call(BURST_MISSED);
        hear_all(&mut bench, &bursts[1..5]);
        assert_eq!(bench.get(field::LC_COMPLETE), 1);
        hear_all(&mut bench, &bursts[5..]);
    }
    bench.call(BURST_MISSED);
    assert!(!bench.hear(&bursts[1]));
}

#[test]
fn a_data_burst_or_a_dropped_track_ends_the_call() {
    let (mut bench, bursts) = (Bench::model(), superframe(lc(1)));
    hear_all(&mut bench, &[bursts[0], Burst::idle().encode(Source::Bs)]);
    assert!(!bench.hear(&bursts[1]));
    hear_all(&mut bench, &bursts[..1]);
    bench.call(FORGET_CALL);
    assert!(!bench.hear(&bursts[1]));
}

#[test]
fn an_lc_needs_four_fragments_of_one_superframe() {
    let (mut bench, bursts) = (Bench::model(), superframe(lc(1)));
    hear_all(&mut bench, &bursts);
    hear_all(&mut bench, &bursts[..2]);
    bench.call(BURST_MISSED);
    hear_all(&mut bench, &bursts[3..5]);
    assert_eq!(bench.get(field::LC_COMPLETE), 0);
    for letter in 0..5 {
        let null = Burst::voice(letter, &SILENCE, None);
        hear_all(&mut bench, &[null.encode(Source::Ms)]);
    }
    assert_eq!(bench.get(field::LC_COMPLETE), 0);
    assert_eq!(bench.read_ram(rx::EMBEDDED_LC), lc(1).0);
}

#[test]
fn one_unreadable_emb_is_reported_as_failed_and_a_second_is_dropped() {
    let (mut bench, bursts) = (Bench::model(), superframe(lc(1)));
    hear_all(&mut bench, &[bursts[0], flipped(bursts[1], &[108, 155])]);
    assert!(bench.hear(&flipped(bursts[2], &[108, 109, 110])));
    assert_eq!(bench.read(reg::RX_BURST), 0xB4);
    assert_eq!(bench.read(reg::CHECK_FAILURES), field::QR_FAILED.mask());
    assert_eq!(bench.get(field::RX_COLOUR_CODE), 1);
    assert!(!bench.hear(&flipped(bursts[3], &[108, 109, 110])));
    assert_eq!(bench.read(reg::RX_BURST), 0xB4);
    hear_all(&mut bench, &bursts[4..5]);
    assert_eq!(bench.read(reg::RX_BURST), 0xD0);
    assert_eq!(bench.read(reg::ERROR_COUNT), 1);
}

#[test]
fn voice_loss_comes_after_the_set_time() {
    for (superframes, slot) in [(0, 0), (2, 1), (15, 0)] {
        let mut bench = Bench::model();
        bench.set(field::LOST_SUPERFRAMES, superframes);
        bench.set(field::VOICE_LOSS_ENABLE, 2 << slot);
        if slot == 1 {
            bench.call(OTHER_SLOT);
        }
        hear_all(&mut bench, &superframe(lc(1))[..1]);
        let raised = (1..200).filter(|_| {
            bench.call(BURST_MISSED);
            bench.raised() == field::VOICE_LOST.mask()
        });
        assert_eq!(Vec::from_iter(raised), [6 * (superframes + 1)]);
        assert_eq!(bench.read(reg::VOICE_LOSS), 2 << slot);
    }
}

#[test]
fn failed_checks_are_reported_with_their_payload() {
    let mut bench = Bench::model();
    let csbk = bench.send_data(data_type::CSBK, &[7; 10]);
    bench.write(reg::CSBK_MASK, &[0xA5, 0xA4]);
    assert!(bench.hear(&csbk));
    assert_eq!(bench.read(reg::RX_BURST), 0x36);
    assert_eq!(bench.read(reg::CHECK_FAILURES), field::CRC_16_FAILED.mask());
    assert_eq!(bench.payload(10), [7; 10]);

    assert!(bench.hear(&flipped(csbk, &[98, 100, 157, 165])));
    assert_eq!(bench.read(reg::RX_BURST), 0xF6);
    assert_eq!(bench.read(reg::CHECK_FAILURES), field::GOLAY_FAILED.mask());
    assert_eq!(bench.get(field::TYPE_UNKNOWN), 1);

    let rc = bench.send_rc(fec::single_burst::message_of(4) ^ 1);
    assert!(bench.hear(&rc));
    assert_eq!(bench.read(reg::RX_BURST), 0xFF);
    assert_eq!(bench.read(reg::CHECK_FAILURES), field::RC_FAILED.mask());
    assert_eq!(bench.read(reg::ERROR_COUNT), 3);
}

#[test]
fn start_values_act_on_both_sides() {
    for (data_type, start) in [
        (data_type::PI_HEADER, reg::PI_HEADER_START),
        (data_type::VOICE_HEADER, reg::VOICE_HEADER_START),
        (data_type::TERMINATOR, reg::TERMINATOR_START),
        (data_type::CSBK, reg::CSBK_START),
        (data_type::MBC_HEADER, reg::MBC_START),
        (data_type::DATA_HEADER, reg::DATA_HEADER_START),
    ] {
        // A start value acts as if it were added to the first bytes.
        let (mut bench, value) = (Bench::model(), &[0x12, 0x34, 0x56][..start.bytes.into()]);
        let plain = bench.send_data(data_type, &[value, &[0; 9]].concat());
        bench.write(start, value);
        let started = bench.send_data(data_type, &[0; 12]);
        let check = |bits| fec::bptc::decode(&layout::info(bits))[9..].to_vec();
        assert_eq!(check(&started), check(&plain));
        assert!(bench.hear_good(&started) && !bench.hear_good(&plain));
    }
}

#[test]
fn the_mcu_can_make_its_own_checks() {
    let (mut bench, block) = (Bench::model(), *b"twelve bytes");
    bench.set(field::MCU_CHECKS, 1);
    for data_type in [data_type::VOICE_HEADER, data_type::CSBK] {
        let bits = bench.send_data(data_type, &block);
        assert_eq!(layout::info(&bits), fec::bptc::encode(&block));
        assert!(bench.hear_good(&bits));
        assert_eq!(bench.payload(12), block);
    }
    let bursts = [0, 1, 2, 3, 4].map(|letter| bench.send_voice(letter, &SILENCE));
    hear_all(&mut bench, &bursts);
    assert_eq!(
        bench.payload(10),
        [&block[..9], &[block[9] & 0xF8]].concat()
    );
    bench.set(field::MCU_CHECKS, 0);
    hear_all(&mut bench, &bursts);
    assert_eq!(bench.get(field::CHECKSUM_FAILED), 1);
}

fn packet(rate: Rate, confirmed: Option<u8>) -> Vec<Burst> {
    let addresses = Addresses {
        destination: 1,
        source: 2,
        group: false,
    };
    let packet = Packet {
        addresses,
        service: 4,
        confirmed,
        rate,
        data: b"long enough to need three blocks at any rate, too",
    };
    packet.bursts().unwrap().collect()
}

#[test]
fn packets_are_checked_but_their_blocks_stay_good() {
    let mut bench = Bench::model();
    for rate in [Rate::Half, Rate::ThreeQuarters, Rate::Full] {
        for (confirmed, damaged) in [(None, 1), (Some(0), 2), (None, 99), (Some(0), 99)] {
            for (index, burst) in packet(rate, confirmed).iter().enumerate() {
                let mut payload = burst.payload().to_vec();
                payload[5] ^= u8::from(index == damaged);
                let burst = Burst::new(burst.kind(), &payload).unwrap();
                let bits = bench.send(&burst);
                assert_eq!(bits, burst.encode(Source::Ms), "blocks go out as written");
                assert!(bench.hear_good(&bits));
                let noticed = index == damaged && confirmed.is_some();
                assert_eq!(bench.read(reg::CHECK_FAILURES), u8::from(noticed));
            }
            assert_eq!(bench.get(field::PACKET_GOOD), u8::from(damaged == 99));
        }
    }
}

#[test]
fn mbc_and_udt_end_in_a_crc_16_over_their_blocks() {
    let mut blocks = [[0x11; 12], [0x92; 12]];
    let check = fec::crc::crc_16(&blocks.concat()[..22], 0).to_be_bytes();
    let udt_header = [0, 0, 0, 0, 1, 0, 0, 2, 1, 0];
    for (header, block) in [
        (data_type::MBC_HEADER, data_type::MBC_BLOCK),
        (data_type::DATA_HEADER, data_type::RATE_1_2),
    ] {
        for fill in [0, 1] {
            let mut bench = Bench::model();
            bench.set(field::FILL_BLOCK_CHECKS, fill);
            let first = bench.send_data(header, &udt_header);
            let rest = blocks.map(|bytes| bench.send_data(block, &bytes));
            hear_all(&mut bench, &[first, rest[0], rest[1]]);
            assert_eq!(bench.payload(12)[10..] == check, fill == 1);
            assert_eq!(bench.get(field::CRC_16_FAILED), 1 - fill);
            assert_eq!(bench.get(field::PACKET_GOOD), fill);
        }
        blocks[1][11] = 0;
    }
}

#[test]
fn custom_types_take_the_coding_that_is_set_for_them() {
    let (mut bench, mut rng) = (Bench::model(), StdRng::seed_from_u64(2));
    let fields = [
        field::TYPE_11_CODING,
        field::TYPE_12_CODING,
        field::TYPE_13_CODING,
        field::TYPE_14_CODING,
        field::TYPE_15_CODING,
    ];
    for (data_type, field) in (11..).zip(fields) {
        let mut bytes: [u8; 25] = rng.random();
        bytes[24] &= 0xF0;
        bench.write_ram(tx::UNCODED, &bytes);
        let mut round_trip = |coding, length| {
            bench.set(field, coding);
            let bits = bench.send_data(data_type, &bytes[..18]);
            assert!(bench.hear_good(&bits));
            assert_eq!(bench.get(field::RX_TYPE), data_type);
            (layout::info(&bits), bench.payload(length).to_vec())
        };
        assert_eq!(round_trip(coding::UNCODED, 25), (bytes, bytes.to_vec()));
        let coded = fec::trellis::encode(bytes.first_chunk().unwrap());
        assert_eq!(round_trip(coding::TRELLIS, 18), (coded, bytes[..18].into()));
        let check = fec::crc::crc_16(&bytes[2..9], 0x3333).to_be_bytes();
        let c_rc = [&bytes[2..9], &check].concat();
        assert_eq!(round_trip(coding::BPTC_72, 9).1, c_rc);
        let unchecked = round_trip(coding::BPTC_96, 12).1 == bytes[..12];
        assert_eq!(unchecked, data_type != data_type::USBD);
        let rc = u16::from_be_bytes([bytes[0], bytes[1]]) >> 5;
        assert_eq!(bench.reverse_channel(), rc);
    }
}

#[test]
fn a_data_burst_can_carry_a_reverse_channel() {
    let (mut bench, message) = (Bench::model(), fec::single_burst::message_of(3));
    let field = fec::single_burst::encode(message, fec::single_burst::Parity::Odd);
    let emb = Emb {
        colour_code: 1,
        pi: true,
        lcss: 0,
    };
    bench.set(field::DATA_RC_ON, 1);
    bench.write_ram(tx::DATA_EMBEDDED_RC, &emb.around(field).to_be_bytes()[2..]);
    let as_written = bench.send_data(data_type::RATE_1, &[5; 24]);
    assert_eq!(layout::centre(&as_written), emb.around(field));
    bench.set(field::ENCODE_DATA_RC, 1);
    bench.write_ram(tx::DATA_EMBEDDED_RC, &(message << 5).to_be_bytes());
    assert_eq!(bench.send_data(data_type::RATE_1, &[5; 24]), as_written);

    assert!(bench.hear(&as_written));
    assert_eq!(bench.read(reg::RX_BURST), 0xAA);
    assert_eq!(bench.payload(24), [5; 24]);
    assert_eq!(bench.reverse_channel(), message);
    assert_eq!(bench.read(reg::CHECK_FAILURES), 0);
    assert!(!bench.hear(&layout::voice_burst(&SILENCE, emb.around(field))));
}

#[test]
fn burst_f_goes_out_as_written() {
    let mut bench = Bench::model();
    bench.write_ram(tx::BURST_F_FIELD, &[1, 2, 3, 4]);
    assert_eq!(
        layout::embedded(&bench.send_voice(5, &SILENCE)).1,
        0x01020304
    );
}

#[test]
fn the_key_stream_is_added_only_with_a_seed() {
    let mut bench = Bench::model();
    bench.write_ram(tx::KEY_STREAM, &SILENCE);
    bench.write(reg::START_ENABLE, &[0xFF]);
    assert_eq!(layout::voice(&bench.send_voice(0, &[0; 27])), [0; 27]);
    assert_eq!(bench.raised(), 0);
    bench.write(reg::SCRAMBLER_SEED, &[0, 1]);
    let scrambled = bench.send_voice(0, &[0; 27]);
    assert_eq!(layout::voice(&scrambled), SILENCE);
    assert_eq!(bench.read(reg::START_FLAGS), field::KEY_WANTED.mask());
    bench.hear(&scrambled);
    assert_eq!(bench.voice(), SILENCE);
    bench.write(reg::DESCRAMBLER_SEED, &[1, 0]);
    bench.hear(&scrambled);
    assert_eq!(bench.voice(), [0; 27]);
}

#[test]
fn an_encrypted_call_asks_for_each_key_and_for_the_embedded_data_that_is_due() {
    let mut bench = Bench::model();
    bench.write(reg::SCRAMBLER_SEED, &[0, 1]);
    let wanted = [0, 1, 2, 3, 4, 5].map(|letter| {
        bench.send_voice(letter, &SILENCE);
        bench.read(reg::VOCODER_STATUS)
    });
    assert_eq!(wanted, [0x20, 0x20, 0x20, 0x20, 0x28, 0x30]);
}

#[test]
fn privacy_data_alternates_with_the_lc() {
    for (ratio, expected) in ["LLLLLLLLLL", "LPLPLPLPLP", "LLPLLPLLPL", "LLLLPLLLLP"]
        .into_iter()
        .enumerate()
    {
        let mut bench = Bench::model();
        bench.set(field::PI_ALTERNATION, ratio as u8);
        bench.send_data(data_type::PI_HEADER, &[b'P'; 10]);
        bench.write_ram(tx::EMBEDDED_LC, &[b'L'; 9]);
        for letter in expected.bytes() {
            let bursts = [0, 1, 2, 3, 4].map(|letter| bench.send_voice(letter, &SILENCE));
            hear_all(&mut bench, &bursts);
            assert_eq!(bench.read_ram(rx::EMBEDDED_LC), [letter; 9]);
        }
    }
}

#[test]
fn the_cach_gives_the_slot_the_short_lc_and_the_frame_number() {
    let mut bench = Bench::model();
    bench.write(reg::END_ENABLE, &[field::SHORT_LC_RECEIVED.mask()]);
    bench.put(SOURCE, &[sync_source::BS]);
    for (index, damage) in (0..8).zip([0, 0, 0, 0, 0x1FFF, 0xFF, 0, 0]) {
        let second = index % 2 == 1;
        let mut cach = Cach::carrying(ShortLc(0x284_0723), index, Slot::from_tc(second), true);
        cach.fragment ^= damage;
        bench.hear_cach(&cach.encode());
        assert_eq!(bench.raised() == field::SEND_ENDED.mask(), index == 3);
        let tact = 8 | u8::from(second) << 2 | cach.lcss;
        assert_eq!(bench.read(reg::CHANNEL) & 0x0F, tact);
        hear_all(&mut bench, &[Burst::idle().encode(Source::Bs)]);
        assert_eq!(bench.read(reg::CHANNEL), 0x10 | tact);
        assert_eq!(bench.read(reg::BURST_INFO), 2 | u8::from(second) << 2);
        assert_eq!(bench.get(field::CRC_8_FAILED), u8::from(index == 7));
    }
    assert_eq!(bench.read(reg::END_FLAGS), field::SHORT_LC_RECEIVED.mask());
    let number = c6k_microcode::memory::bank::register(reg::FRAME_NUMBER);
    assert_eq!(bench.take(number), [0x01, 0x23]);
    for (source, info) in [(0, 0), (2, 2), (3, 6)] {
        bench.put(SOURCE, &[source]);
        hear_all(&mut bench, &[Burst::idle().encode(Source::Bs)]);
        assert_eq!(bench.read(reg::BURST_INFO), info);
    }
}

#[test]
fn continuous_mode_sends_a_cach_and_takes_the_next_short_lc_after_four() {
    let mut bench = Bench::model();
    assert_eq!(bench.call(ASSEMBLE_CACH).to_be_bytes(), [12, 144]);
    bench.write(reg::TX_BURST, &[0x68]);
    assert_eq!(bench.call(ASSEMBLE_CACH).to_be_bytes(), [54, 102]);
    bench.set(field::SLOTTED, 0);
    bench.write(reg::CHANNEL, &[field::TX_AT.mask()]);
    bench.write_ram(tx::SHORT_LC, &[0x10, 0x80, 0x04, 0xD0, 0x55]);
    for index in 0..8 {
        let message = ShortLc(if index < 4 { 0 } else { 0x108_004D });
        let expected = Cach::carrying(message, index, Slot::from_tc(false), true);
        assert_eq!(bench.send_slot(0x90).0, expected.encode());
        bench.set(field::MCU_CHECKS, (index == 7).into());
        bench.call(BURST_SENT);
    }
    for _ in 0..4 {
        let (cach, _) = bench.send_slot(0x90);
        bench.hear_cach(&cach);
    }
    assert_eq!(bench.read_ram(rx::SHORT_LC), [0x10, 0x80, 0x04, 0xD5, 0x50]);
    assert_eq!(bench.call(ASSEMBLE_CACH).to_be_bytes(), [0, 144]);
}

#[test]
fn sending_raises_only_the_causes_that_are_enabled() {
    for enabled in [0x00, 0xFF] {
        let mut bench = Bench::model();
        bench.write(reg::START_ENABLE, &[enabled]);
        bench.write(reg::END_ENABLE, &[enabled]);
        let call = vec![
            Burst::header(lc(1)),
            Burst::idle(),
            Burst::terminator(lc(1)),
        ];
        for (bursts, cause) in [
            (call, field::VOICE_STARTED),
            (packet(Rate::Half, None), field::DATA_STARTED),
        ] {
            for (index, burst) in bursts.iter().enumerate() {
                bench.send(burst);
                let started = field::SEND_STARTED.is_set(bench.raised());
                assert_eq!(started, enabled != 0 && index == 0);
                bench.call(BURST_SENT);
                let ended = field::SEND_ENDED.is_set(bench.raised());
                assert_eq!(ended, enabled != 0 && index + 1 == bursts.len());
            }
            assert_eq!(bench.read(reg::START_FLAGS), cause.mask() & enabled);
            assert_eq!(bench.get(field::SEND_COMPLETE), enabled & 1);
        }
    }
}

#[test]
fn a_terminator_straight_after_another_burst_is_complete_only_when_it_has_gone() {
    let mut bench = Bench::model();
    bench.write(reg::END_ENABLE, &[0xFF]);
    bench.send(&Burst::terminator(lc(1)));
    for (status, raised) in [(SENDING as u8, 0), (0, field::SEND_ENDED.mask()), (0, 0)] {
        bench.put(STATUS, &[status]);
        bench.call(BURST_SENT);
        assert_eq!(bench.raised(), raised);
    }
}

#[test]
fn layer_1_passes_288_raw_bits() {
    let (mut bench, mut rng) = (Bench::model(), StdRng::seed_from_u64(3));
    bench.set(field::LAYER, layer::PHYSICAL);
    let halves: [[u8; 36]; 2] = rng.random();
    bench.write_ram(tx::RAW[0], &halves.concat());
    for half in halves.repeat(2) {
        let (cach, burst) = bench.send_slot(0);
        assert_eq!([&cach[..], &burst].concat(), half);
        bench.load(0, &soft(&cach));
        assert!(bench.hear(&burst));
        assert_eq!(bench.read_ram(rx::RAW), half);
        bench.call(REPORT_BURST);
        assert_eq!(bench.raised(), field::RAW_RECEIVED.mask());
    }
}

/// The `layer_2` tests show that the whole chip keeps its deadlines with the longest of these.
#[test]
fn every_routine_keeps_to_its_clocks() {
    let (mut bench, mut rng) = (Bench::model(), StdRng::seed_from_u64(4));
    bench.set(field::SLOTTED, 0);
    bench.set(field::FILL_BLOCK_CHECKS, 1);
    bench.write(reg::SCRAMBLER_SEED, &[1; 4]);
    let mut most = [0; 5];
    let mut note = |routine: usize, bench: &Bench| most[routine] = bench.clocks.max(most[routine]);
    for kind in Kind::all() {
        let mut longest = [0; 3];
        for round in 0..40 {
            // As the only block of a confirmed packet, it has every check that it can have.
            let header = bench.send_data(data_type::DATA_HEADER, &[3, 0, 0, 0, 0, 0, 0, 0, 1, 0]);
            let bits = bench.send(&random_burst(kind, &mut rng).with_colour_code(1));
            note(0, &bench);
            longest[0] = bench.clocks.max(longest[0]);
            bench.call(BURST_SENT);
            note(1, &bench);
            bench.call(ASSEMBLE_CACH);
            note(2, &bench);
            bench.hear_cach(&Cach::carrying(ShortLc(7), round, Slot::from_tc(true), true).encode());
            note(3, &bench);
            let lead_in = superframe(lc(1));
            let before = kind.voice_index().map(|letter| &lead_in[..letter.into()]);
            hear_all(&mut bench, before.unwrap_or(&[header]));
            let mut heard = soft(&bits);
            if round > 0 {
                // The slot type's last pattern to be tried, and noise in place of the rest.
                for place in [98, 99 + round % 7, 157] {
                    heard[place] = -heard[place];
                }
                // Or one that needs the soft decoder.
                for place in [158, 165].into_iter().filter(|_| round % 2 == 0) {
                    heard[place] = -heard[place].signum();
                    heard[98] = heard[98].signum();
                }
                for place in (0..98).chain(166..264) {
                    heard[place] = rng.random_range(-CONFIDENCE..CONFIDENCE);
                }
            }
            assert!(bench.hear_soft(framing_bench::class_of(&bits), &heard));
            note(4, &bench);
            longest[1 + round.min(1)] = bench.clocks.max(longest[1 + round.min(1)]);
        }
        println!("{:13} out, in clean, in noisy: {longest:?}", kind.name());
    }
    let limits = [19_500, 5_500, 2_000, 6_500, 45_000];
    println!("assemble_burst, burst_sent, assemble_cach, decode_cach, decode_burst: {most:?}");
    assert!(most.iter().zip(limits).all(|(most, limit)| *most <= limit));
}
