//! U_SPI and V_SPI, through the pins of the virtual board.

use c6k_driver::{Link, Pin, Port, Transfer};
use c6k_regmap::frame::command::{FRAME_RAM, FRAME_RAM_CROSSED, LONG_ADDRESS, READ};
use c6k_regmap::frame::{RAM_BYTES, VOICE_BYTES, command, tx};
use c6k_regmap::{Access, Page, Register, reg, reset_value, status_mask};
use c6k_sim::VirtualBoard;
use c6k_sim::board::{CLOCK_NS, Input, MAX_SPI_HZ, SpiMode};
use rand::prelude::*;

const MAIN: u8 = Page::Main.number();
const AUXILIARY: u8 = Page::Auxiliary.number();
const OWN: u8 = Page::Own.number();
const MODES: [SpiMode; 2] = [SpiMode::IdleLow, SpiMode::IdleHigh];
/// 96 auxiliary bytes that the chip only stores.
const GROUPS: u16 = 0x60;

fn exchange(board: &mut VirtualBoard, port: Port, header: &[u8], data: &[u8]) -> Vec<u8> {
    let bytes = &mut [header, data].concat();
    board.transfer(&mut [Transfer { port, bytes }]).unwrap();
    let (during_header, answer) = bytes.split_at(header.len());
    assert!(during_header.iter().all(|&byte| byte == 0), "SDO idles low");
    answer.to_vec()
}

fn header(command: u8, address: u16) -> Vec<u8> {
    match address.to_le_bytes() {
        [low, 0] => vec![command, low],
        [low, high] => vec![command | LONG_ADDRESS, low, high],
    }
}

fn write(board: &mut VirtualBoard, page: u8, address: u16, data: &[u8]) {
    exchange(board, Port::Control, &header(page, address), data);
}

/// SDI is busy during the data, as it is with real masters.
fn read(board: &mut VirtualBoard, page: u8, address: u16, count: usize) -> Vec<u8> {
    let junk = vec![0xA5; count];
    exchange(board, Port::Control, &header(READ | page, address), &junk)
}

fn noise(rng: &mut StdRng, count: usize) -> Vec<u8> {
    rng.random_iter().take(count).collect()
}

/// All that the MCU can read.
fn everything(board: &mut VirtualBoard) -> Vec<Vec<u8>> {
    board.set_spi(4_000_000, SpiMode::IdleLow).unwrap();
    let mut main = read(board, MAIN, 0, 0x100);
    for (address, byte) in (0..).zip(&mut main) {
        *byte &= !status_mask(address);
    }
    let others = [
        (AUXILIARY, Page::Auxiliary.size()),
        (OWN, Page::Own.size()),
        (FRAME_RAM, RAM_BYTES),
        (FRAME_RAM_CROSSED, RAM_BYTES),
    ];
    let others = others.map(|(page, size)| read(board, page, 0, size.into()));
    [&[main][..], &others].concat()
}

/// Clocks bits out by hand in mode 1, with `pause` between all edges. Returns the bits on SDO.
fn bit_bang(
    board: &mut VirtualBoard,
    port: Port,
    bytes: &[u8],
    bits: usize,
    mut pause: impl FnMut() -> u64,
) -> Vec<u8> {
    let mut answer = vec![0; bytes.len()];
    board.set_input(Input::Clock(port), false);
    board.set_input(Input::Select(port), false);
    for bit in 0..bits {
        board.run_ns(pause());
        if bit > 0 {
            let held = answer[(bit - 1) / 8] & 1 == 1;
            assert_eq!(board.pins().sdo(port), held, "SDO lasts the low phase");
        }
        board.set_input(Input::Clock(port), true);
        board.set_input(Input::Data(port), bytes[bit / 8] << (bit % 8) & 0x80 != 0);
        board.run_ns(pause());
        answer[bit / 8] = answer[bit / 8] << 1 | u8::from(board.pins().sdo(port));
        board.set_input(Input::Clock(port), false);
    }
    board.run_ns(pause());
    board.set_input(Input::Select(port), true);
    board.run_ns(pause());
    answer
}

#[test]
fn every_register_starts_with_its_reset_value() {
    let pages = everything(&mut VirtualBoard::default());
    for (page, bytes) in Page::ALL.into_iter().zip(pages) {
        for (address, byte) in (0..).zip(bytes) {
            let status = if page == Page::Main {
                status_mask(address)
            } else {
                0
            };
            let expected = reset_value(page, address) & !status;
            assert_eq!(byte, expected, "{page:?} {address:02X}");
        }
    }
}

#[test]
fn bytes_come_back_at_any_rate_mode_and_phase() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut board = VirtualBoard::default();
    for rate_hz in [
        20_000, 1_000_000, 3_000_000, 6_460_000, 10_500_000, MAX_SPI_HZ,
    ] {
        for mode in MODES {
            board.set_spi(rate_hz, mode).unwrap();
            for _ in 0..if rate_hz < 1_000_000 { 1 } else { 30 } {
                let count = rng.random_range(1..=12);
                let address = rng.random_range(GROUPS..0x110);
                let data = noise(&mut rng, count);
                board.run_ns(rng.random_range(0..CLOCK_NS));
                write(&mut board, AUXILIARY, address, &data);
                let answer = read(&mut board, AUXILIARY, address, count);
                assert_eq!(answer, data, "{rate_hz} Hz, {mode:?}, {address:03X}");
            }
        }
    }
}

#[test]
fn a_clock_of_a_few_hertz_works() {
    let mut board = VirtualBoard::default();
    board.set_spi(100, SpiMode::IdleHigh).unwrap();
    assert_eq!(read(&mut board, OWN, 0, 1), b"C");
}

#[test]
fn settings_read_back_and_status_bits_do_not() {
    let mut board = VirtualBoard::default();
    // Held asleep, the chip changes no status of its own.
    board.set_pin(Pin::PowerDown, true).unwrap();
    let before = read(&mut board, MAIN, 0, 0x100);
    for value in [0xFF, 0x00, 0x5A] {
        write(&mut board, MAIN, 0, &[value; 0x100]);
        for (address, byte) in (0..).zip(read(&mut board, MAIN, 0, 0x100)) {
            let kept = match address {
                0x00 => 0xFF,
                0x21 => 0x03,
                // Bit 4 is reserved, and shares a RAM with the enable in bit 5.
                0x98 => 0x0F,
                _ => status_mask(address),
            };
            let expected = before[usize::from(address)] & kept | value & !kept;
            assert_eq!(byte, expected, "{value:02X} to {address:02X}");
        }
    }
    assert_eq!((before[0x00], before[0x21] & 3), (0xFF, 0));
}

#[test]
fn only_the_settings_of_the_own_page_can_be_written() {
    let mut board = VirtualBoard::default();
    let mut expected = read(&mut board, OWN, 0, 0x40);
    assert_eq!(&expected[..3], b"C6K");
    write(&mut board, OWN, 0, &[0x01; 0x40]);
    for (address, byte) in (0..).zip(&mut expected) {
        if Register::at(Page::Own, address).is_some_and(|own| own.access != Access::ReadOnly) {
            *byte = 0x01;
        }
    }
    assert_eq!(read(&mut board, OWN, 0, 0x40), expected);
}

#[test]
fn pages_2_and_6_reach_two_separate_rams() {
    let mut rng = StdRng::seed_from_u64(2);
    for mode in MODES {
        let mut board = VirtualBoard::default();
        let size = usize::from(RAM_BYTES);
        let (to_send, received) = (noise(&mut rng, size), noise(&mut rng, size));
        board.set_spi(MAX_SPI_HZ, mode).unwrap();
        write(&mut board, FRAME_RAM, 0, &to_send);
        write(&mut board, FRAME_RAM_CROSSED, 0, &received);
        assert_eq!(read(&mut board, FRAME_RAM, 0, size), received);
        board.set_spi(4_000_000, mode).unwrap();
        assert_eq!(read(&mut board, FRAME_RAM_CROSSED, 0, size), to_send);
        for _ in 0..100 {
            let address = rng.random_range(0..RAM_BYTES - 2);
            let range = usize::from(address)..usize::from(address) + 3;
            board.run_ns(rng.random_range(0..CLOCK_NS));
            assert_eq!(
                read(&mut board, FRAME_RAM, address, 3),
                received[range.clone()]
            );
            assert_eq!(
                read(&mut board, FRAME_RAM_CROSSED, address, 3),
                to_send[range]
            );
        }
    }
}

#[test]
fn the_long_form_reaches_low_addresses_too() {
    let mut board = VirtualBoard::default();
    exchange(
        &mut board,
        Port::Control,
        &[MAIN | LONG_ADDRESS, 0x14, 0x00],
        &[1, 2, 3],
    );
    assert_eq!(read(&mut board, MAIN, 0x14, 3), [1, 2, 3]);
}

#[test]
fn the_tone_table_takes_either_page_and_leaves_the_main_registers_alone() {
    let mut board = VirtualBoard::default();
    let main = everything(&mut board).remove(0);
    write(&mut board, MAIN, 0x11A, &[0x00, 0x0E]);
    write(&mut board, AUXILIARY, 0x122, &[0x12, 0x34]);
    assert_eq!(read(&mut board, AUXILIARY, 0x11A, 2), [0x00, 0x0E]);
    assert_eq!(read(&mut board, MAIN, 0x122, 2), [0x12, 0x34]);
    assert_eq!(everything(&mut board)[0], main);
}

#[test]
fn what_does_not_exist_reads_zero_and_changes_nothing() {
    let mut board = VirtualBoard::default();
    let before = everything(&mut board);
    board.set_spi(MAX_SPI_HZ, SpiMode::IdleLow).unwrap();
    let ends = [
        (OWN, 0x40),
        (AUXILIARY, 0x140),
        (MAIN, 0x140),
        (FRAME_RAM, RAM_BYTES),
        (FRAME_RAM_CROSSED, RAM_BYTES),
        (3, 0),
        (5, 0),
        (7, 0),
    ];
    for (page, end) in ends {
        // Long enough to wrap round an 11-bit address.
        write(&mut board, page, end, &[0x77; 0x810]);
        for address in (end..0x800).step_by(16).chain([0x7FF]) {
            write(&mut board, page, address, &[0x77; 2]);
            assert_eq!(
                read(&mut board, page, address, 2),
                [0, 0],
                "{page} {address:03X}"
            );
        }
    }
    assert_eq!(everything(&mut board), before);
}

#[test]
fn a_transfer_that_runs_off_a_page_stops_there() {
    let mut board = VirtualBoard::default();
    for (page, reads_as, last) in [
        (AUXILIARY, AUXILIARY, 0x13F),
        (FRAME_RAM, FRAME_RAM_CROSSED, RAM_BYTES - 1),
        (FRAME_RAM_CROSSED, FRAME_RAM, RAM_BYTES - 1),
    ] {
        write(&mut board, page, last, &[1, 2, 3, 4]);
        assert_eq!(read(&mut board, reads_as, last, 4), [1, 0, 0, 0]);
    }
    assert_eq!(read(&mut board, OWN, 0, 3), b"C6K");
}

#[test]
fn a_master_may_pause_anywhere_or_not_at_all() {
    let mut rng = StdRng::seed_from_u64(3);
    let mut board = VirtualBoard::default();
    for longest_ns in [40, 40, 41, 50, 100, 1000, 100_000] {
        let data = noise(&mut rng, 8);
        board.run_ns(rng.random_range(0..CLOCK_NS));
        let mut pause = || rng.random_range(40..=longest_ns);
        let writing = [&header(AUXILIARY, GROUPS)[..], &data].concat();
        bit_bang(&mut board, Port::Control, &writing, 80, &mut pause);
        let reading = [&header(READ | AUXILIARY, GROUPS)[..], &[0; 8]].concat();
        assert_eq!(
            bit_bang(&mut board, Port::Control, &reading, 80, &mut pause)[2..],
            data
        );
    }
}

#[test]
fn a_byte_that_is_cut_off_is_not_written() {
    let mut board = VirtualBoard::default();
    let writing = [AUXILIARY | LONG_ADDRESS, 0x00, 0x01, 0xFF, 0xFF];
    let voice = [command::VOICE_WRITE, 0x00, 0xFF, 0xFF];
    for bits in 0..=40 {
        let written = |whole_at: usize| if bits >= whole_at { 0xFF } else { 0 };
        write(&mut board, AUXILIARY, 0x100, &[0, 0]);
        bit_bang(&mut board, Port::Control, &writing, bits, || 40);
        assert_eq!(
            read(&mut board, AUXILIARY, 0x100, 2),
            [written(32), written(40)]
        );

        exchange(&mut board, Port::Voice, &voice[..2], &[0, 0]);
        bit_bang(&mut board, Port::Voice, &voice, bits.min(32), || 40);
        let stored = read(&mut board, FRAME_RAM_CROSSED, tx::VOICE.address, 2);
        assert_eq!(stored, [written(24), written(32)]);
    }
}

#[test]
fn clocks_without_a_select_and_selects_without_a_clock_do_nothing() {
    let mut rng = StdRng::seed_from_u64(4);
    let mut board = VirtualBoard::default();
    let before = everything(&mut board);
    for round in 0..40 {
        // The port is left in the middle of a write, or of a read.
        let unfinished = [
            if round % 2 == 0 {
                AUXILIARY
            } else {
                READ | OWN
            },
            0,
            0,
        ];
        bit_bang(
            &mut board,
            Port::Control,
            &unfinished,
            16 + round % 8,
            || 40,
        );
        for port in [Port::Control, Port::Voice] {
            for _ in 0..rng.random_range(0..100) {
                board.set_input(Input::Data(port), rng.random());
                board.set_input(Input::Clock(port), rng.random());
                board.run_ns(rng.random_range(5..100));
                assert!(!board.pins().sdo(port));
            }
            for _ in 0..rng.random_range(0..4) {
                bit_bang(&mut board, port, &[], 0, || 40);
            }
        }
        assert_eq!(read(&mut board, OWN, 0, 3), b"C6K");
    }
    assert_eq!(everything(&mut board), before);
}

#[test]
fn soft_reset_and_sleep_keep_every_register() {
    let mut rng = StdRng::seed_from_u64(5);
    let mut board = VirtualBoard::default();
    write(&mut board, AUXILIARY, GROUPS, &noise(&mut rng, 96));
    write(&mut board, MAIN, 0x14, &noise(&mut rng, 12));
    write(&mut board, FRAME_RAM, 0, &noise(&mut rng, 12));
    let before = everything(&mut board);
    for value in [0x00, 0x3F, 0x2A] {
        write(&mut board, MAIN, reg::RESET.address, &[value]);
        assert_eq!(read(&mut board, MAIN, reg::RESET.address, 1), [0xFF]);
    }
    board.set_pin(Pin::PowerDown, true).unwrap();
    assert_eq!(everything(&mut board), before);
    board.set_pin(Pin::PowerDown, false).unwrap();
    board.wait_us(1000).unwrap();
    assert_eq!(everything(&mut board), before);
}

#[test]
fn resetn_brings_every_reset_value_back_within_41_us() {
    let mut rng = StdRng::seed_from_u64(7);
    let mut board = VirtualBoard::default();
    let fresh = everything(&mut board);
    board.set_pin(Pin::PowerDown, true).unwrap();
    for page in Page::ALL {
        write(
            &mut board,
            page.number(),
            0,
            &noise(&mut rng, page.size().into()),
        );
    }
    write(&mut board, FRAME_RAM, tx::BURST_F_FIELD.address, &[0xFF; 4]);
    board.set_pin(Pin::Reset, false).unwrap();
    board.set_pin(Pin::PowerDown, false).unwrap();
    board.set_pin(Pin::Reset, true).unwrap();
    board.wait_us(41).unwrap();
    assert_eq!(everything(&mut board), fresh);
}

#[test]
fn voice_goes_to_its_27_bytes_of_tx_ram_and_no_further() {
    let mut rng = StdRng::seed_from_u64(6);
    let mut board = VirtualBoard::default();
    for rate_hz in [1_000_000, 4_500_000, MAX_SPI_HZ] {
        for mode in MODES {
            let voice = noise(&mut rng, 70);
            board.set_spi(rate_hz, mode).unwrap();
            board.run_ns(rng.random_range(0..CLOCK_NS));
            exchange(&mut board, Port::Voice, &[command::VOICE_WRITE, 0], &voice);
            exchange(&mut board, Port::Voice, &[MAIN, 0], &[0xFF; 8]);
            exchange(
                &mut board,
                Port::Voice,
                &[command::VOICE_READ, 0],
                &[0xFF; 8],
            );
            board.set_spi(4_000_000, mode).unwrap();
            let stored = read(&mut board, FRAME_RAM_CROSSED, tx::VOICE.address - 2, 36);
            assert_eq!(stored, [&[0; 2], &voice[..VOICE_BYTES], &[0; 7]].concat());
        }
    }
}
