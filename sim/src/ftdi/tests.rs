//! The emulator punishes what a real FTDI chip would.

use c6k_wire::{BAUD, Kind, Word, control, status};

use super::*;

fn ft232h(latency_ms: u8) -> Ftdi {
    let mut ftdi = Ftdi::ft232h(VirtualBoard::default());
    ftdi.configure(Mode::Mpsse, latency_ms).unwrap();
    ftdi
}

fn cu(baud: u32) -> Ftdi {
    let mut ftdi = Ftdi::cu(VirtualBoard::default());
    ftdi.configure(Mode::Uart { baud }, 1).unwrap();
    ftdi
}

fn words(requests: impl IntoIterator<Item = (Kind, u8)>) -> Vec<u8> {
    let counted = (0..Word::COUNTS).cycle().zip(requests);
    counted
        .flat_map(|(count, (kind, data))| Word { kind, count, data }.encode())
        .collect()
}

fn replies_after(ftdi: &mut Ftdi, duration_us: u64) -> Vec<(Kind, u8)> {
    ftdi.sleep_us(duration_us);
    let mut bytes = [0; 30];
    let count = ftdi.read(&mut bytes).unwrap();
    (bytes[..count].chunks(Word::BYTES))
        .map(|bytes| Word::decode(bytes.try_into().unwrap()).unwrap())
        .map(|word| (word.kind, word.data))
        .collect()
}

#[test]
fn a_reply_not_asked_for_waits_for_the_latency_timer() {
    for (commands, answered_us) in [(&[0xAA, 0x87][..], 0..1_000), (&[0xAA], 16_000..17_000)] {
        let mut ftdi = ft232h(16);
        ftdi.write(commands).unwrap();
        let mut reply = [0; 2];
        assert_eq!(ftdi.read(&mut reply).unwrap(), 2);
        assert_eq!(reply, [0xFA, 0xAA]);
        assert!(answered_us.contains(&ftdi.now_us()));
    }
}

#[test]
fn unread_replies_stall_the_engine_and_then_the_write() {
    let error = ft232h(1).write(&[0x81; 2100]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TimedOut);
}

#[test]
fn commands_that_would_garble_the_bus_are_refused() {
    let shift_from_a_low_clock = [0x80, 0x00, 0x0B, 0x34, 0, 0, 0xFF];
    let drive_the_interrupts = [0x80, 0x00, 0xFB];
    for commands in [&shift_from_a_low_clock[..], &drive_the_interrupts] {
        let mut ftdi = ft232h(1);
        ftdi.write(commands).unwrap();
        let error = ftdi.read(&mut [0]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn unread_uart_bytes_overflow() {
    let mut ftdi = cu(BAUD);
    ftdi.write(&words([(Kind::Start, 0); 1400])).unwrap();
    ftdi.sleep_us(15_000);
    assert_eq!(ftdi.traffic.overruns, 1400 * Word::BYTES - 4096);
}

#[test]
fn the_bridge_hears_only_its_own_baud_rate() {
    for (baud, replies) in [(BAUD, 1), (3_000_000, 0), (115_200, 0)] {
        let mut ftdi = cu(baud);
        ftdi.write(&words([(Kind::Start, 7)])).unwrap();
        assert_eq!(replies_after(&mut ftdi, 2_000).len(), replies);
    }
}

#[test]
fn the_bridge_waits_168_ms_for_the_rest_of_a_transfer() {
    let mut ftdi = cu(BAUD);
    let requests = [(Kind::Start, 0), (Kind::Control, control::SELECT_U)];
    ftdi.write(&words(requests)).unwrap();
    let replies = [(Kind::Start, 0), (Kind::Control, 0)];
    assert_eq!(replies_after(&mut ftdi, 165_000), replies);
    let halt = [(Kind::Event, status::HALTED)];
    assert_eq!(replies_after(&mut ftdi, 3_000), halt);
}
