//! Every file of vectors from other implementations and from real radios, through the sequencer's
//! Verilog, in both directions.

use crate::framing_bench::Bench;
use crate::framing_bench::program::BURST_SENT;
use c6k_dmr::layout::{self, Emb};
use c6k_dmr::{AirBits, Burst, Cach, Kind, SILENCE, Slot, Source, Sync};
use c6k_hdl::fec::code;
use c6k_reference::vectors;
use c6k_regmap::frame::{data_type, rx, tx};
use c6k_regmap::{field, reg};
use serde_json::Value;

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap()).unwrap()
}

fn air_bits(value: &Value) -> AirBits {
    bytes(value).try_into().unwrap()
}

fn number(value: &Value) -> u32 {
    u32::from_str_radix(value.as_str().unwrap(), 16).unwrap()
}

fn small(value: &Value) -> u8 {
    value.as_u64().unwrap() as u8
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Takes the colour code and the sync from a vector.
fn set_up(bench: &mut Bench, vector: &Value) {
    bench.set(field::COLOUR_CODE, small(&vector["cc"]));
    let sync = vector["sync"].as_str().unwrap_or("ms");
    let source = ["ms", "bs", "ts1", "ts2"].map(|name| sync.starts_with(name));
    bench.send_as(Source::ALL[source.iter().position(|found| *found).unwrap()]);
}

/// Sends a payload whose check bytes the chip is to make, and hears the result with them in place.
fn round_trip(bench: &mut Bench, data_type: u8, payload: &[u8]) -> AirBits {
    let written = Kind::DATA[usize::from(data_type)].payload_bytes();
    bench.write_ram(tx::PAYLOAD, &[0; 24]);
    let sent = bench.send_data(data_type, &payload[..written]);
    assert!(bench.hear_good(&sent));
    assert_eq!(bench.get(field::RX_TYPE), data_type);
    sent
}

fn check_data_burst(bench: &mut Bench, data_type: u8, payload: &[u8], burst: &Value) {
    assert_eq!(round_trip(bench, data_type, payload), air_bits(burst));
    assert_eq!(bench.payload(payload.len()), payload);
}

fn hear_burst_a(bench: &mut Bench) {
    assert!(bench.hear_good(&Burst::voice(0, &SILENCE, None).encode(Source::Ms)));
}

#[test]
#[ignore = "needs the reference folder"]
fn block_codes() {
    let mut bench = Bench::gateware();
    for (name, code, length) in [
        ("golay_20_8", code::GOLAY_20_8, 20),
        ("qr_16_7", code::QR_16_7, 16),
        ("hamming_7_4", code::HAMMING_7_4, 7),
        ("hamming_15_11", code::HAMMING_15_11, 15),
        ("hamming_16_11", code::HAMMING_16_11, 16),
        ("hamming_17_12", code::HAMMING_17_12, 17),
    ] {
        for (line, vector) in (0..).zip(vectors(name)) {
            let (message, word) = (number(&vector["in"]), number(&vector["out"]));
            assert_eq!(bench.encode_word(code, length, message), word, "{name}");
            let damaged = word ^ 1 << (line % length);
            assert_eq!(bench.decode_word(code, length, damaged), (message, 1));
        }
    }
    for (line, vector) in vectors("hamming_13_9").iter().enumerate() {
        let word = number(&vector["out"]);
        assert_eq!(bench.code_column(true, number(&vector["in"]) << 4), word);
        assert_eq!(bench.code_column(false, word ^ 1 << (line % 13)), word);
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn bptc_and_trellis() {
    let mut bench = Bench::gateware();
    for (name, data_type) in [
        ("bptc_196_96", data_type::RATE_1_2),
        ("trellis_34", data_type::RATE_3_4),
    ] {
        for vector in vectors(name) {
            let payload = bytes(&vector["in"]);
            let info = layout::info(&round_trip(&mut bench, data_type, &payload));
            assert_eq!(hex::encode(info)[..49], *vector["out"].as_str().unwrap());
            assert_eq!(bench.payload(payload.len()), payload);
        }
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn reed_solomon_and_crc_16() {
    let mut bench = Bench::gateware();
    for vector in vectors("rs_12_9") {
        bench.write(reg::TERMINATOR_MASK, &bytes(&vector["mask"]));
        round_trip(&mut bench, data_type::TERMINATOR, &bytes(&vector["in"]));
        assert_eq!(bench.payload(12), bytes(&vector["out"]));
    }
    for vector in vectors("crc16") {
        bench.write(reg::CSBK_MASK, &bytes(&vector["mask"]));
        round_trip(&mut bench, data_type::CSBK, &bytes(&vector["in"]));
        assert_eq!(bench.payload(12)[10..], bytes(&vector["out"]));
    }
}

fn open_packet(bench: &mut Bench, confirmed: bool, blocks: usize) {
    let header = [
        2 + u8::from(confirmed),
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        blocks as u8,
        0,
    ];
    round_trip(bench, data_type::DATA_HEADER, &header);
}

#[test]
#[ignore = "needs the reference folder"]
fn crc_9_and_crc_32() {
    let mut bench = Bench::gateware();
    bench.set(field::FILL_BLOCK_CHECKS, 1);
    for vector in vectors("crc9") {
        let block = [vec![small(&vector["serial"]) << 1, 0], bytes(&vector["in"])].concat();
        let (data_type, mask) = match block.len() {
            12 => (data_type::RATE_1_2, reg::RATE_1_2_MASK),
            18 => (data_type::RATE_3_4, reg::RATE_3_4_MASK),
            _ => (data_type::RATE_1, reg::RATE_1_MASK),
        };
        bench.write(mask, &number(&vector["mask"]).to_be_bytes()[2..]);
        open_packet(&mut bench, true, 2);
        round_trip(&mut bench, data_type, &block);
        let expected = u32::from(block[0]) << 8 | number(&vector["out"]);
        assert_eq!(bench.payload(2), &expected.to_be_bytes()[2..]);
        assert_eq!(bench.read(reg::CHECK_FAILURES), 0);
    }
    for vector in vectors("crc32") {
        // Zeros in front leave the CRC as it is.
        let mut stream = [bytes(&vector["in"]), vec![0; 4]].concat();
        stream.splice(
            0..0,
            vec![0; stream.len().next_multiple_of(12) - stream.len()],
        );
        open_packet(&mut bench, false, stream.len() / 12);
        for block in stream.chunks(12) {
            assert_eq!(bench.get(field::PACKET_GOOD), 0);
            round_trip(&mut bench, data_type::RATE_1_2, block);
        }
        assert_eq!(bench.payload(12)[8..], bytes(&vector["out"]));
        assert_eq!(bench.get(field::PACKET_GOOD), 1);
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn embedded_lcs() {
    let mut bench = Bench::gateware();
    for vector in vectors("embedded_lc") {
        bench.write_ram(tx::EMBEDDED_LC, &bytes(&vector["in"]));
        let bursts = [0, 1, 2, 3, 4].map(|letter| bench.send_voice(letter, &SILENCE));
        let fragments = bursts.map(|burst| layout::embedded(&burst).1.to_be_bytes());
        assert_eq!(fragments[1..].concat(), bytes(&vector["out"]));
        assert!(bursts.iter().all(|burst| bench.hear_good(burst)));
        assert_eq!(bench.get(field::LC_COMPLETE), 1);
        assert_eq!(bench.read_ram(rx::EMBEDDED_LC), bytes(&vector["in"]));
        let checksum = bench.read_ram(rx::EMBEDDED_CHECKSUM)[0] >> 3;
        assert_eq!(u32::from(checksum), number(&vector["checksum"]));
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn single_bursts_and_reverse_channel() {
    let mut bench = Bench::gateware();
    bench.set(field::ENCODE_BURST_F, 1);
    for vector in vectors("single_burst_bptc") {
        let message = number(&vector["in"]) as u16;
        bench.set(field::TX_PRIVACY, (vector["parity"] == "odd").into());
        bench.write_ram(tx::BURST_F_FIELD, &(message << 5).to_be_bytes());
        let bursts = [0, 1, 2, 3, 4, 5].map(|letter| bench.send_voice(letter, &SILENCE));
        assert_eq!(layout::embedded(&bursts[5]).1, number(&vector["out"]));
        assert!(bursts.iter().all(|burst| bench.hear_good(burst)));
        assert_eq!(bench.reverse_channel(), message);
    }
    bench.set(field::FILL_RC_CHECK, 1);
    for vector in vectors("reverse_channel") {
        let command = (number(&vector["in"]) as u16) << 7;
        let burst = bench.send_rc(command);
        assert_eq!(layout::reverse_channel(&burst).1, number(&vector["out"]));
        assert!(bench.hear_good(&burst));
        let check = number(&vector["crc7"]) as u16;
        assert_eq!(bench.reverse_channel(), command | check);
    }
}

/// Sends a short LC with these AT and TC bits, and returns it as heard back.
fn short_lc_round_trip(bench: &mut Bench, message: u32, flags: [u8; 4]) -> ([[u8; 3]; 4], u64) {
    bench.set(field::SLOTTED, 0);
    bench.write_ram(tx::SHORT_LC, &(message << 4).to_be_bytes());
    bench.call(BURST_SENT);
    let cachs = flags.map(|flags| {
        bench.write(reg::CHANNEL, &[flags << 2]);
        let (cach, _) = bench.send_slot(data_type::IDLE << 4);
        bench.hear_cach(&cach);
        assert_eq!(bench.read(reg::CHANNEL) >> 2 & 3, flags);
        cach
    });
    let heard = bench.read_ram(rx::SHORT_LC).iter();
    let heard = heard.fold(0, |bits, byte| bits << 8 | u64::from(*byte));
    (cachs, heard >> 4)
}

#[test]
#[ignore = "needs the reference folder"]
fn short_lcs_and_cachs() {
    let mut bench = Bench::gateware();
    for vector in vectors("short_lc") {
        let message = number(&vector["in"]);
        let (cachs, heard) = short_lc_round_trip(&mut bench, message, [0; 4]);
        let expected = u128::from_str_radix(vector["out"].as_str().unwrap(), 16).unwrap();
        for (index, cach) in cachs.into_iter().enumerate() {
            let cach = Cach::decode(cach);
            let fragment = (expected >> (17 * (3 - index))) as u32 & 0x1_FFFF;
            assert_eq!((cach.fragment, cach.slot), (fragment, Slot::from_tc(false)));
        }
        let check = number(&vector["crc8"]);
        assert_eq!(heard, u64::from(message) << 8 | u64::from(check));
    }
    for vector in vectors("cach") {
        let message = number(&vector["short_lc"]);
        let flags = [0, 1, 2, 3].map(|n| small(&vector["at"][n]) << 1 | small(&vector["tc"][n]));
        let (cachs, heard) = short_lc_round_trip(&mut bench, message, flags);
        assert_eq!(cachs.map(hex::encode)[..], *list(&vector["out"]));
        assert_eq!(heard >> 8, u64::from(message));
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn data_bursts() {
    let mut bench = Bench::gateware();
    for name in ["lc", "csbk", "data_header", "data_block", "idle"] {
        for vector in vectors(&format!("burst_{name}")) {
            set_up(&mut bench, &vector);
            let (data_type, payload) = (small(&vector["data_type"]), bytes(&vector["payload"]));
            check_data_burst(&mut bench, data_type, &payload, &vector["burst"]);
            assert_eq!(bench.get(field::RX_COLOUR_CODE), small(&vector["cc"]));
        }
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn voice_superframes() {
    let mut bench = Bench::gateware();
    for vector in vectors("voice_superframe") {
        set_up(&mut bench, &vector);
        bench.write_ram(tx::EMBEDDED_LC, &bytes(&vector["lc"]));
        for (letter, voice) in (0..).zip(bytes(&vector["ambe"]).chunks(27)) {
            let burst = air_bits(&vector["bursts"][usize::from(letter)]);
            assert_eq!(bench.send_voice(letter, voice), burst);
            assert!(bench.hear_good(&burst));
            assert_eq!(bench.get(field::RX_TYPE), 9 + letter);
            assert_eq!(bench.voice(), voice);
        }
        assert_eq!(bench.read_ram(rx::EMBEDDED_LC), bytes(&vector["lc"]));
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn packets_and_text_messages() {
    let mut bench = Bench::gateware();
    bench.set(field::FILL_BLOCK_CHECKS, 1);
    for vector in [vectors("data_packet"), vectors("text_message")].concat() {
        set_up(&mut bench, &vector);
        let (header, blocks) = list(&vector["bursts"]).split_first().unwrap();
        let payload = bytes(&vector["header"]);
        check_data_burst(&mut bench, data_type::DATA_HEADER, &payload, header);
        let serial_bytes = if vector["confirmed"] == true { 2 } else { 0 };
        let mut data = Vec::new();
        for (index, burst) in blocks.iter().map(air_bits).enumerate() {
            assert!(bench.hear_good(&burst));
            assert_eq!(bench.read(reg::CHECK_FAILURES), 0);
            let data_type = bench.get(field::RX_TYPE);
            let length = Kind::DATA[usize::from(data_type)].payload_bytes();
            let mut block = bench.payload(length).to_vec();
            data.extend(&block[serial_bytes..]);
            // The chip is to make the checks again.
            if serial_bytes > 0 {
                (block[0], block[1]) = (block[0] & 0xFE, 0);
            }
            if index + 1 == blocks.len() {
                block[length - 4..].fill(0);
            }
            assert_eq!(bench.send_data(data_type, &block), burst);
        }
        assert_eq!(bench.get(field::PACKET_GOOD), 1);
        assert!(data.starts_with(&bytes(&vector["data"])));
    }
}

/// Leads up to a voice burst that was logged without those before it.
fn lead_in(bench: &mut Bench, colour_code: u8) {
    hear_burst_a(bench);
    let null = Emb {
        colour_code,
        pi: false,
        lcss: 0,
    };
    for _ in 1..5 {
        assert!(bench.hear_good(&layout::voice_burst(&SILENCE, null.around(0))));
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn real_bursts() {
    let mut bench = Bench::gateware();
    let (mut lcs, mut packets) = (0, 0);
    for vector in vectors("real_bursts") {
        let burst = air_bits(&vector["burst"]);
        if vector["lcss"] == 0 {
            lead_in(&mut bench, small(&vector["cc"]));
        }
        let was_good = bench.get(field::PACKET_GOOD);
        assert!(bench.hear_good(&burst), "{vector}");
        assert_eq!(bench.read_ram(rx::HARD_BITS[0]), burst);
        packets += bench.get(field::PACKET_GOOD).saturating_sub(was_good);
        if !matches!(
            Sync::recognise(layout::centre(&burst)),
            Some(Sync::Voice(_))
        ) {
            assert_eq!(bench.get(field::RX_COLOUR_CODE), small(&vector["cc"]));
        }
        if vector["kind"] == "data" {
            let payload = bytes(&vector["payload"]);
            assert_eq!(bench.get(field::RX_TYPE), small(&vector["data_type"]));
            assert_eq!(bench.payload(payload.len()), payload);
        } else {
            assert_eq!(bench.voice()[..], bytes(&vector["ambe"]));
        }
        if vector["embedded_lc"].is_string() {
            assert_eq!(bench.get(field::LC_COMPLETE), 1, "{vector}");
            assert_eq!(
                bench.read_ram(rx::EMBEDDED_LC),
                bytes(&vector["embedded_lc"])
            );
            lcs += 1;
        }
    }
    assert_eq!((lcs, packets), (25, 3));
}
