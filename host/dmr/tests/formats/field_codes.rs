//! The codes against the output of other implementations.

use crate::vectors::{array, bytes, lines, list, number};
use c6k_dmr::fec::single_burst::Parity;
use c6k_dmr::fec::*;
use c6k_dmr::{Cach, ShortLc, Slot};

fn fragments(word: u128, width: u32) -> [u32; 4] {
    [3, 2, 1, 0].map(|index| ((word >> (index * width)) % (1 << width)) as u32)
}

#[test]
#[ignore = "needs the reference folder"]
fn block_codes() {
    for (name, code) in [
        ("golay_20_8", GOLAY_20_8),
        ("qr_16_7", QR_16_7),
        ("hamming_7_4", HAMMING_7_4),
        ("hamming_13_9", HAMMING_13_9),
        ("hamming_15_11", HAMMING_15_11),
        ("hamming_16_11", HAMMING_16_11),
        ("hamming_17_12", HAMMING_17_12),
    ] {
        for line in lines(name) {
            let (message, word) = (number(&line["in"]), number(&line["out"]));
            assert_eq!(
                (code.encode(message), code.decode(word)),
                (word, Some(message)),
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn data_burst_codes() {
    for line in lines("bptc_196_96") {
        let (block, info) = (array(&line["in"]), array(&line["out"]));
        assert_eq!((bptc::encode(&block), bptc::decode(&info)), (info, block));
    }
    for line in lines("trellis_34") {
        let (block, info) = (array(&line["in"]), array(&line["out"]));
        assert_eq!(
            (trellis::encode(&block), trellis::decode(&info)),
            (info, block)
        );
    }
    for line in lines("rs_12_9") {
        let (lc, block, mask) = (
            array(&line["in"]),
            array(&line["out"]),
            number(&line["mask"]),
        );
        assert_eq!(reed_solomon::encode(&lc, mask), block);
        assert_eq!(reed_solomon::decode(&block, mask), Some(lc));
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn embedded_codes() {
    for line in lines("embedded_lc") {
        let (lc, coded) = (array(&line["in"]), fragments(number(&line["out"]), 32));
        assert_eq!(embedded_lc::checksum(&lc), number::<u8>(&line["checksum"]));
        assert_eq!(
            (embedded_lc::encode(&lc), embedded_lc::decode(&coded)),
            (coded, Some(lc))
        );
    }
    for line in lines("single_burst_bptc") {
        let parity = if line["parity"] == "odd" {
            Parity::Odd
        } else {
            Parity::Even
        };
        let (message, field) = (number(&line["in"]), number(&line["out"]));
        assert_eq!(single_burst::encode(message, parity), field);
        assert_eq!(single_burst::decode(field, parity), Some(message));
    }
    for line in lines("reverse_channel") {
        let (command, field) = (number(&line["in"]), number(&line["out"]));
        assert_eq!(crc::crc_7(command), number::<u8>(&line["crc7"]));
        assert_eq!(
            single_burst::encode(single_burst::message_of(command), Parity::Odd),
            field
        );
        let message = single_burst::decode(field, Parity::Odd);
        assert_eq!(message.and_then(single_burst::command_of), Some(command));
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn short_lcs_and_cachs() {
    for line in lines("short_lc") {
        let (message, coded) = (number(&line["in"]), fragments(number(&line["out"]), 17));
        assert_eq!(crc::crc_8(message), number::<u8>(&line["crc8"]));
        assert_eq!(
            (short_lc::encode(message), short_lc::decode(&coded)),
            (coded, Some(message))
        );
    }
    for line in lines("cach") {
        for (index, bits) in list(&line["out"]).map(array).enumerate() {
            let slot = Slot::from_tc(line["tc"][index] == 1);
            let cach = Cach::carrying(
                ShortLc(number(&line["short_lc"])),
                index,
                slot,
                line["at"][index] == 1,
            );
            assert_eq!((cach.encode(), Cach::decode(bits)), (bits, cach));
        }
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn crcs() {
    for line in lines("crc9") {
        let crc = crc::crc_9(
            &bytes(&line["in"]),
            number(&line["serial"]),
            number(&line["mask"]),
        );
        assert_eq!(crc, number::<u16>(&line["out"]));
    }
    for line in lines("crc16") {
        assert_eq!(
            crc::crc_16(&bytes(&line["in"]), number(&line["mask"])),
            number::<u16>(&line["out"])
        );
    }
    for line in lines("crc32") {
        assert_eq!(crc::crc_32(bytes(&line["in"])), array(&line["out"]));
    }
}
