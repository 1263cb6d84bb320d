//! The framing options of layer 2 through the pins, and its deadlines under the heaviest bursts.

use c6k_dmr::fec::single_burst::{self, Parity};
use c6k_dmr::fec::{bptc, crc};
use c6k_dmr::layout::{self, Emb};
use c6k_dmr::{Addresses, AirBits, Burst, Cach, Csbk, FullLc, Packet, Rate, SILENCE};
use c6k_dmr::{ShortLc, Slot, Source};
use c6k_driver::{Irq, Ram};
use c6k_regmap::frame::{Region, data_type, rx, tx};
use c6k_regmap::value::coding;
use c6k_regmap::{field, reg};
use c6k_sim::air::{Radio, Transmission};
use c6k_tests::firmware::*;

const VOICE: u8 = field::TX_VOICE.mask();

/// A board that hears what it sends.
fn looped_back() -> Mcu {
    let mut mcu = Mcu::gd77(Radio::default());
    mcu.write(reg::TEST, field::LOOPBACK.mask() | field::MONITOR.mask());
    mcu.key_up();
    mcu.next_slot();
    mcu
}

fn write_ram(mcu: &mut Mcu, region: Region, bytes: &[u8]) {
    mcu.chip.write_ram(Ram::Tx, region.address, bytes).unwrap();
}

/// Sends the burst that this value of register 50 asks for, and gives its report and its bits.
fn exchange(mcu: &mut Mcu, tx_burst: u8) -> (Status, AirBits) {
    let send = field::SEND_NEXT.mask();
    mcu.write_all(&[(reg::TX_BURST, tx_burst), (reg::NEXT_SLOT, send)]);
    let start_us = mcu.next_slot();
    mcu.write(reg::NEXT_SLOT, 0);
    let reports = mcu.reports_until(start_us + SLOT_US + 6_000);
    assert_eq!(reports.len(), 1, "burst {tx_burst:02X}");
    // The slot interrupt that ended the burst has passed.
    mcu.pulse_before(&[Irq::Slot], mcu.now_us());
    let buffer = field::BUFFER.get(mcu.read(reg::BURST_INFO));
    let (mut bits, address) = ([0; 33], rx::HARD_BITS[usize::from(buffer)].address);
    mcu.chip.read_ram(Ram::Rx, address, &mut bits).unwrap();
    (reports[0], bits)
}

fn exchange_data(mcu: &mut Mcu, data_type: u8, payload: &[u8]) -> (Status, AirBits) {
    write_ram(mcu, tx::PAYLOAD, payload);
    exchange(mcu, data_type << 4)
}

fn reverse_channel(mcu: &mut Mcu) -> u16 {
    let low = field::RC_LOW.get(mcu.read(reg::RC_STATUS));
    u16::from(mcu.read(reg::RC_HIGH)) << 3 | u16::from(low)
}

/// A header and two blocks.
fn confirmed_packet() -> Vec<Burst> {
    let packet = Packet {
        addresses: Addresses {
            destination: 1,
            source: 2,
            group: false,
        },
        service: 4,
        confirmed: Some(0),
        rate: Rate::ThreeQuarters,
        data: b"this fills two blocks",
    };
    packet.bursts().unwrap().collect()
}

#[test]
fn packets_and_mbc_get_their_checks_on_request() {
    let mut mcu = looped_back();
    mcu.write(reg::FRAMING, field::FILL_BLOCK_CHECKS.mask());
    for (index, burst) in confirmed_packet().iter().enumerate() {
        let mut payload = burst.payload().to_vec();
        match index {
            0 => {}
            1 => payload[1] = 0,
            _ => payload[14..].fill(0),
        }
        let (_, bits) = exchange_data(&mut mcu, burst.kind().data_type().unwrap(), &payload);
        assert_eq!(bits, burst.encode(Source::Ms));
        assert_eq!(mcu.read(reg::CHECK_FAILURES), 0);
        let is_good = field::PACKET_GOOD.is_set(mcu.read(reg::MESSAGE_STATUS));
        assert_eq!(is_good, index == 2);
    }
    exchange_data(&mut mcu, data_type::MBC_HEADER, &[1; 10]);
    let (report, _) = exchange_data(&mut mcu, data_type::MBC_BLOCK, &[0x82; 12]);
    assert_eq!(report.burst, 0x52);
    assert_eq!(
        report.ram[10..12],
        crc::crc_16(&[0x82; 10], 0).to_be_bytes()
    );
}

#[test]
fn masks_start_values_and_custom_types_come_from_their_registers() {
    let (mut mcu, bytes) = (looped_back(), *b"twenty-five bytes, uncod0");
    mcu.write_bytes(reg::CSBK_MASK, &[0x12, 0x34]);
    mcu.write_bytes(reg::CSBK_START, &[0x56, 0x78]);
    let (report, bits) = exchange_data(&mut mcu, data_type::CSBK, &[0; 10]);
    let check = crc::crc_16(&[0x56, 0x78, 0, 0, 0, 0, 0, 0, 0, 0], 0x1234);
    assert_eq!(
        bptc::decode(&layout::info(&bits))[10..],
        check.to_be_bytes()
    );
    assert_eq!(report.burst, 0x32);

    let codings = field::TYPE_12_CODING.put(0, coding::UNCODED);
    let codings = field::TYPE_13_CODING.put(codings, coding::BPTC_72);
    mcu.write(reg::CUSTOM_CODING, codings);
    write_ram(&mut mcu, tx::UNCODED, &bytes);
    let (report, bits) = exchange(&mut mcu, 12 << 4);
    assert_eq!((report.burst, layout::info(&bits)), (0xC2, bytes));
    assert_eq!(report.ram, bytes[..24]);

    let (c_rc, _) = exchange_data(&mut mcu, 13, &bytes[..9]);
    assert_eq!((c_rc.burst, &c_rc.ram[..7]), (0xD2, &bytes[2..9]));
    assert_eq!(reverse_channel(&mut mcu), u16::from_be_bytes(*b"tw") >> 5);
}

#[test]
fn a_reverse_channel_takes_the_place_of_a_repeaters_data_sync() {
    let message = single_burst::message_of(4);
    let mut mcu = looped_back();
    mcu.write_bytes(reg::TX_DATA_SYNC, reg::BS_SYNC.reset);
    exchange_data(&mut mcu, data_type::CSBK, &[1; 10]);
    write_ram(
        &mut mcu,
        tx::DATA_EMBEDDED_RC,
        &(message << 5).to_be_bytes(),
    );
    let control = field::DATA_RC_ON.mask() | field::ENCODE_DATA_RC.mask();
    mcu.write(reg::EMBEDDED_CONTROL, control);
    let (report, bits) = exchange_data(&mut mcu, data_type::CSBK, &[2; 10]);
    let emb = Emb {
        colour_code: 1,
        pi: true,
        lcss: 0,
    };
    let field = single_burst::encode(message, Parity::Odd);
    assert_eq!(layout::centre(&bits), emb.around(field));
    assert_eq!((report.burst, &report.ram[..10]), (0x3A, &[2; 10][..]));
    assert_eq!(reverse_channel(&mut mcu), message);
}

#[test]
fn a_private_call_has_a_key_stream_privacy_data_and_a_coded_burst_f() {
    let mut mcu = looped_back();
    mcu.write_bytes(reg::SCRAMBLER_SEED, &[0, 1]);
    mcu.write_bytes(reg::DESCRAMBLER_SEED, &[0, 1]);
    mcu.write_all(&[
        (reg::LOCAL_EMB, field::PI_ALTERNATION.put(0x10, 1)),
        (reg::EMBEDDED_CONTROL, field::ENCODE_BURST_F.mask()),
    ]);
    write_ram(&mut mcu, tx::KEY_STREAM, &[0xFF; 27]);
    write_ram(&mut mcu, tx::BURST_F_FIELD, &[0xAB, 0xC0]);
    exchange_data(&mut mcu, data_type::PI_HEADER, &[b'P'; 10]);
    write_ram(&mut mcu, tx::EMBEDDED_LC, &[b'L'; 9]);
    write_ram(&mut mcu, tx::VOICE, &SILENCE);
    for (index, letter) in (0..6).chain(0..5).enumerate() {
        let (report, bits) = exchange(&mut mcu, letter << 4 | VOICE);
        assert_eq!(layout::voice(&bits), SILENCE.map(|byte| !byte));
        assert_eq!(report.voice, SILENCE);
        if letter == 4 {
            assert_eq!(report.ram[..9], [b"LP"[index / 6]; 9]);
        }
    }
    assert_eq!(reverse_channel(&mut mcu), 0xABC0 >> 5);
}

#[test]
fn the_slowest_bursts_to_decode_are_reported_in_time_in_both_slots() {
    let packet = confirmed_packet();
    let slots: Vec<_> = (0..8)
        .map(|index| {
            let csbk = Burst::csbk(Csbk::wake_up(0, 1));
            let mut bits = packet.get(index / 2).unwrap_or(&csbk).encode(Source::Bs);
            // The slot type's errors are the last that its decoder tries.
            bits[12] ^= 0x30;
            bits[19] ^= 0x04;
            if index >= 6 {
                bits[..12].copy_from_slice(&speech(1, index as u64)[0][..12]);
            }
            let slot = Slot::from_tc(index % 2 == 1);
            let cach = Cach::carrying(ShortLc::NULL, index, slot, false);
            (cach.encode(), bits)
        })
        .collect();
    let air = Transmission::repeater(FIRST_CENTRE_US as f64 / 1e6, &slots);
    let mut mcu = Mcu::gd77(hearing(vec![air]));
    let reports = mcu.reports_until(FIRST_CENTRE_US + 8 * SLOT_US);
    let statuses: Vec<u8> = reports.iter().map(|report| report.burst).collect();
    assert_eq!(statuses, [0x62, 0x62, 0x82, 0x82, 0x82, 0x82, 0x36, 0x36]);
    assert!(field::PACKET_GOOD.is_set(mcu.read(reg::MESSAGE_STATUS)));
    let slots = mcu.pulses(Irq::Slot);
    let delay = |report: &Status| {
        let start = slots.iter().rfind(|start| **start < report.time_us);
        report.time_us - start.unwrap()
    };
    let delays: Vec<u64> = reports.iter().map(delay).collect();
    println!("reports came {delays:?} us after their slot interrupts");
    assert!(delays.iter().all(|delay| (2000..=4000).contains(delay)));
}

#[test]
fn the_slowest_bursts_to_encode_go_out_whole_back_to_back_and_a_millisecond_early() {
    let voice = Burst::voice(0, &SILENCE, Some(FullLc::group_call(1, 2)));
    let bursts: Vec<Burst> = confirmed_packet().into_iter().chain([voice]).collect();
    let in_both_slots = || bursts.iter().flat_map(|burst| [*burst; 2]);
    let mut mcu = Mcu::gd77(Radio::default());
    mcu.write(reg::FRAMING, field::FILL_BLOCK_CHECKS.mask());
    mcu.write(field::TX_ADVANCE.register, 4 + 10);
    mcu.key_up();
    for burst in in_both_slots() {
        mcu.next_slot();
        mcu.chip.send_next(&burst).unwrap();
    }
    let last_us = mcu.next_slot();
    mcu.chip.close_next().unwrap();
    mcu.wait_until(last_us + SLOT_US + 3_000);
    mcu.assert_sent(in_both_slots());
}
