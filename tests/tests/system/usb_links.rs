//! Both USB links' real byte streams, through the FTDI emulator onto the virtual board's pins.

use c6k_dmr::{Burst, FullLc};
use c6k_driver::{Config, Driver, Irq, Link, Pin, Port, Ram, Timing, Transfer};
use c6k_link::{CuLink, Error, MpsseLink, Pipe, SpiMode};
use c6k_regmap::frame::{RAM_BYTES, command, tx};
use c6k_regmap::{field, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::ftdi::{Damage, Faults, Ftdi};
use rand::{RngCore, SeedableRng, rngs::StdRng};

type Cu = CuLink<Ftdi>;
type Ft232h = MpsseLink<Ftdi>;

/// A link with the emulator for its pipe.
trait Emulated: Link<Error = Error> + Sized {
    /// The latest that an interrupt may be heard of, in simulated time.
    const INTERRUPT_LAG_US: u64;
    fn open(faults: Faults) -> Result<Self, Error>;
    fn ftdi(&mut self) -> &mut Ftdi;
}

impl Emulated for Cu {
    const INTERRUPT_LAG_US: u64 = 1_300;
    fn open(faults: Faults) -> Result<Self, Error> {
        let mut ftdi = Ftdi::cu_v2(VirtualBoard::default());
        ftdi.faults = faults;
        Self::new(ftdi)
    }
    fn ftdi(&mut self) -> &mut Ftdi {
        self.pipe_mut()
    }
}

impl Emulated for Ft232h {
    const INTERRUPT_LAG_US: u64 = 700;
    fn open(faults: Faults) -> Result<Self, Error> {
        let mut ftdi = Ftdi::ft232h(VirtualBoard::default());
        ftdi.faults = faults;
        Self::new(ftdi)
    }
    fn ftdi(&mut self) -> &mut Ftdi {
        self.pipe_mut()
    }
}

macro_rules! on_both_links {
    ($($test:ident),* $(,)?) => {
        mod cu { $(#[test] fn $test() { super::$test::<super::Cu>() })* }
        mod ft232h { $(#[test] fn $test() { super::$test::<super::Ft232h>() })* }
    };
}

on_both_links!(
    reads_of_any_length_take_one_round_trip,
    a_batch_on_both_ports_takes_one_round_trip,
    a_batch_beyond_the_buffers_arrives_whole,
    empty_packets_and_short_reads_change_nothing,
    the_pc_can_reset_the_chip,
    each_slot_interrupt_is_heard_once_and_soon,
    a_pc_that_was_away_hears_one_pulse_a_pin,
    a_lost_reply_byte_is_noticed_and_survived,
    a_pulled_cable_is_named,
    a_burst_is_looped_back_on_a_slow_pc,
);

fn chip<L: Emulated>() -> Driver<L> {
    Driver::new(L::open(Faults::default()).unwrap())
}

fn ftdi<L: Emulated>(chip: &mut Driver<L>) -> &mut Ftdi {
    chip.link_mut().ftdi()
}

fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    StdRng::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

fn read_ram<L: Link>(chip: &mut Driver<L>, ram: Ram, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    chip.read_ram(ram, 0, &mut bytes).unwrap();
    bytes
}

/// The chip's own pins, with no USB in the way.
fn direct<L: Emulated>(chip: &mut Driver<L>) -> Driver<&mut VirtualBoard> {
    Driver::new(ftdi(chip).board_mut())
}

fn transfer(port: Port, bytes: &mut [u8]) -> Transfer<'_> {
    Transfer { port, bytes }
}

fn running_slots<L: Emulated>() -> Driver<L> {
    let mut chip = chip::<L>();
    chip.init(&Config::default()).unwrap();
    chip.key_up(Timing::Active).unwrap();
    chip
}

fn reads_of_any_length_take_one_round_trip<L: Emulated>() {
    let mut chip = chip::<L>();
    let contents = noise(1, RAM_BYTES.into());
    direct(&mut chip).write_ram(Ram::Rx, 0, &contents).unwrap();
    // With their overhead, 166 bytes fill one of the Cu's packets, and 504 one of the FT232H's.
    for length in [1, 165, 166, 167, 503, 504, 505, 509, 510, 511, 1200] {
        let (writes, start_us) = (ftdi(&mut chip).traffic.writes, chip.link().now_us());
        assert_eq!(read_ram(&mut chip, Ram::Rx, length), contents[..length]);
        assert_eq!(ftdi(&mut chip).traffic.writes, writes + 1);
        println!("{length} bytes: {} us", chip.link().now_us() - start_us);
    }
}

fn a_batch_on_both_ports_takes_one_round_trip<L: Emulated>() {
    let mut link = L::open(Faults::default()).unwrap();
    let (data, voice) = (noise(2, 12), noise(3, 27));
    let mut write = [&[command::FRAME_RAM, 0], &data[..]].concat();
    let mut write_voice = [&[command::VOICE_WRITE, 0], &voice[..]].concat();
    let read_tx = |address: u16, length| {
        let header = [0x80 | command::FRAME_RAM_CROSSED, address as u8];
        [header.to_vec(), vec![0; length]].concat()
    };
    let (mut read, mut read_voice) = (read_tx(0, 12), read_tx(tx::VOICE.address, 27));

    let writes = link.ftdi().traffic.writes;
    link.transfer(&mut [
        transfer(Port::Control, &mut write),
        transfer(Port::Voice, &mut write_voice),
        transfer(Port::Control, &mut []),
        transfer(Port::Control, &mut read_voice),
        transfer(Port::Control, &mut read),
    ])
    .unwrap();
    assert_eq!(link.ftdi().traffic.writes, writes + 1);
    assert_eq!((&read[2..], &read_voice[2..]), (&data[..], &voice[..]));
}

fn a_batch_beyond_the_buffers_arrives_whole<L: Emulated>() {
    let mut chip = chip::<L>();
    let contents = noise(5, RAM_BYTES.into());
    chip.write_ram(Ram::Rx, 0, &contents).unwrap();
    let read = |length: usize| [vec![0x80 | command::FRAME_RAM], vec![0; length + 1]].concat();
    let lengths = [[1200; 3].as_slice(), &[1; 100]].concat();
    let mut reads: Vec<_> = lengths.into_iter().map(read).collect();
    let batch = reads.iter_mut().map(|bytes| transfer(Port::Control, bytes));
    chip.link_mut()
        .transfer(&mut Vec::from_iter(batch))
        .unwrap();
    for read in reads {
        assert_eq!(read[2..], contents[..read.len() - 2]);
    }
    assert_eq!(ftdi(&mut chip).traffic.overruns, 0);
}

fn empty_packets_and_short_reads_change_nothing<L: Emulated>() {
    let contents = noise(6, 100);
    for packet_limit in [7, 62] {
        let link = L::open(Faults {
            empty_packets: 3,
            packet_limit: Some(packet_limit),
            ..Faults::default()
        });
        let mut chip = Driver::new(link.unwrap());
        chip.write_ram(Ram::Rx, 0, &contents).unwrap();
        assert_eq!(read_ram(&mut chip, Ram::Rx, contents.len()), contents);
        let traffic = ftdi(&mut chip).traffic;
        assert!(traffic.empty_reads > 0 && traffic.short_reads > 0);
    }
}

fn the_pc_can_reset_the_chip<L: Emulated>() {
    let mut chip = chip::<L>();
    chip.write(reg::LOCAL_EMB, 0x70).unwrap();
    assert_eq!(chip.read(reg::LOCAL_EMB).unwrap(), 0x70);
    chip.reset().unwrap();
    assert_eq!(chip.read(reg::LOCAL_EMB).unwrap(), reg::LOCAL_EMB.reset[0]);
    assert_eq!(chip.identify().unwrap(), Some(1));
}

fn each_slot_interrupt_is_heard_once_and_soon<L: Emulated>() {
    let mut chip = running_slots::<L>();
    chip.link_mut().wait_irq(&[Irq::Slot], 40_000).unwrap();
    ftdi(&mut chip).board_mut().record_edges();
    let mut heard_us = Vec::new();
    for slot in 0..4 {
        if slot % 2 == 1 {
            // This slot's pulse comes in the middle of a transfer.
            chip.link_mut().wait_us(27_000).unwrap();
            read_ram(&mut chip, Ram::Rx, 1200);
        }
        let pulse = chip.link_mut().wait_irq(&[Irq::Slot], 40_000).unwrap();
        heard_us.push(pulse.unwrap().time_us);
        assert_eq!(chip.link_mut().wait_irq(&[Irq::Slot], 0).unwrap(), None);
    }
    let edges = ftdi(&mut chip).board_mut().take_edges();
    let fell_us: Vec<_> = (edges.iter())
        .filter(|edge| edge.before.irq(Irq::Slot) && !edge.after.irq(Irq::Slot))
        .map(|edge| edge.time_ns / 1000)
        .collect();
    assert_eq!(heard_us.len(), fell_us.len());
    for slot in [0, 2] {
        let lag_us = heard_us[slot] - fell_us[slot];
        println!("heard after {lag_us} us");
        assert!(lag_us <= L::INTERRUPT_LAG_US);
    }
}

fn a_pc_that_was_away_hears_one_pulse_a_pin<L: Emulated>() {
    let mut chip = running_slots::<L>();
    let mut wait = |away_us, timeout_us| {
        ftdi(&mut chip).sleep_us(away_us);
        let pulse = chip.link_mut().wait_irq(&[Irq::Slot], timeout_us);
        pulse.unwrap().is_some()
    };
    assert!(wait(0, 40_000));
    assert!(wait(65_000, 0));
    assert!(!wait(0, 10_000));
}

fn a_lost_reply_byte_is_noticed_and_survived<L: Emulated>() {
    let mut chip = chip::<L>();
    ftdi(&mut chip).faults.to_pc = Some(Damage::Lose { after: 4 });
    let mut bytes = [0x80, 0, 0, 0, 0];
    let outcome = (chip.link_mut()).transfer(&mut [transfer(Port::Control, &mut bytes)]);
    assert!(matches!(outcome, Err(Error::Damaged)), "{outcome:?}");
    assert_eq!(bytes, [0x80, 0, 0, 0, 0]);
    assert_eq!(chip.identify().unwrap(), Some(1));
}

fn a_pulled_cable_is_named<L: Emulated>() {
    type Use<L> = fn(&mut L) -> Result<(), Error>;
    let uses: [Use<L>; 3] = [
        |link| link.transfer(&mut [transfer(Port::Control, &mut [0x82; 1200])]),
        |link| link.wait_irq(&[Irq::Sys], u64::MAX).map(drop),
        |link| link.wait_us(1_000_000),
    ];
    for using in uses {
        let mut link = L::open(Faults::default()).unwrap();
        let pulled_us = link.now_us() + 2_000;
        link.ftdi().faults.unplugged_at_us = Some(pulled_us);
        assert!(using(&mut link).unwrap_err().to_string().contains("cable"));
        assert!(link.now_us() < pulled_us + 1_000);
        let later = link.set_pin(Pin::Reset, true);
        assert!(matches!(later, Err(Error::Unplugged(_))));
    }
}

fn a_burst_is_looped_back_on_a_slow_pc<L: Emulated>() {
    let mut chip = chip::<L>();
    ftdi(&mut chip).faults.delay_us = 1_000;
    chip.init(&Config::default()).unwrap();
    let test = field::LOOPBACK.mask() | field::MONITOR.mask();
    chip.write(reg::TEST, test).unwrap();
    let lc = FullLc([0, 0, 0, 0, 0, 91, 0x23, 0xC6, 0x4B]);
    let voice = noise(7, 27).try_into().unwrap();
    let sent = [Burst::header(lc), Burst::voice(0, &voice, None)];
    let mut heard = Vec::new();
    chip.send_and_receive(sent, |report| heard.push((report.burst, report.ok)))
        .unwrap();
    assert_eq!(heard, sent.map(|burst| (Some(burst), true)));
}

#[test]
fn the_bridge_writes_no_damaged_byte() {
    let (old, new) = ([0x55; 2], [0x12, 0x34]);
    let mut chip = chip::<Cu>();
    // A select, a command, an address, two bytes and a deselect, of three bytes each.
    for after in 0..18 {
        let mask = 1 << (after % 8);
        for damage in [Damage::Lose { after }, Damage::Flip { after, mask }] {
            direct(&mut chip).write_ram(Ram::Tx, 0, &old).unwrap();
            ftdi(&mut chip).faults.to_board = Some(damage);
            let outcome = chip.write_ram(Ram::Tx, 0, &new);
            assert!(is_damaged(&outcome), "{damage:?}: {outcome:?}");
            let arrived = (after / 3).saturating_sub(3);
            let expected = [&new[..arrived], &old[arrived..]].concat();
            assert_eq!(read_ram(&mut chip, Ram::Tx, 2), expected, "{damage:?}");
        }
    }
}

#[test]
fn the_bridge_gives_no_damaged_reply() {
    let mut chip = chip::<Cu>();
    for after in 0..15 {
        let mask = 0xFF >> (after % 8);
        ftdi(&mut chip).faults.to_pc = Some(Damage::Flip { after, mask });
        assert!(is_damaged(&chip.read(reg::IDENTITY)), "byte {after}");
        assert_eq!(chip.read(reg::IDENTITY).unwrap(), b'C');
    }
}

#[test]
fn a_damaged_interrupt_is_noticed() {
    let mut chip = running_slots::<Cu>();
    let link = chip.link_mut();
    link.wait_irq(&[Irq::Slot], 40_000).unwrap();
    link.wait_us(5_000).unwrap();
    // The first word is the reply to the poll that a wait begins with.
    link.ftdi().faults.to_pc = Some(Damage::Flip { after: 4, mask: 2 });
    let outcome = link.wait_irq(&[Irq::Slot], 40_000);
    assert!(matches!(outcome, Err(Error::Damaged)), "{outcome:?}");
    assert!(link.wait_irq(&[Irq::Slot], 40_000).unwrap().is_some());
}

fn is_damaged<T>(outcome: &Result<T, c6k_driver::Error<Error>>) -> bool {
    matches!(outcome, Err(c6k_driver::Error::Link(Error::Damaged)))
}

#[test]
fn a_silent_board_is_named() {
    let silent = Faults {
        silent_board: true,
        ..Faults::default()
    };
    assert!(matches!(Ft232h::open(silent.clone()), Err(Error::NotWired)));

    let mut link = Cu::open(Faults::default()).unwrap();
    link.ftdi().faults = silent;
    let outcome = link.wait_irq(&[Irq::Sys], u64::MAX);
    assert!(matches!(outcome, Err(Error::Silent)), "{outcome:?}");
    link.ftdi().faults = Faults::default();
    assert_eq!(Driver::new(link).identify().unwrap(), Some(1));
}

#[test]
fn the_ft232h_runs_at_any_rate_in_either_mode() {
    let mut chip = chip::<Ft232h>();
    let contents = noise(8, 16);
    chip.write_ram(Ram::Rx, 0, &contents).unwrap();
    for (asked_hz, given_hz) in [
        (10_000, 10_000),
        (4_000_000, 3_750_000),
        (u32::MAX, 10_000_000),
    ] {
        for mode in [SpiMode::Two, SpiMode::One] {
            assert_eq!(chip.link_mut().set_bus(asked_hz, mode).unwrap(), given_hz);
            let start_us = chip.link().now_us();
            assert_eq!(read_ram(&mut chip, Ram::Rx, 16), contents);
            let wire_us = 18 * 8 * 1_000_000 / u64::from(given_hz);
            assert!((wire_us..wire_us + 500).contains(&(chip.link().now_us() - start_us)));
        }
    }
    let too_slow = chip.link_mut().set_bus(0, SpiMode::One);
    assert!(matches!(too_slow, Err(Error::TooSlow { .. })));
}

#[test]
fn a_cu_v2_loads_programs_only_because_opening_the_link_releases_the_flash() {
    let mut unopened = Ftdi::cu_v2(VirtualBoard::default());
    let board = std::mem::take(unopened.board_mut());
    assert!(misses_fm(Driver::new(board)));

    let link = Cu::open(Faults::default()).unwrap();
    assert!(link.flash_contention().is_none());
    assert!(!misses_fm(Driver::new(link)));
}

fn misses_fm<L: Link<Error: std::fmt::Debug>>(mut chip: Driver<L>) -> bool {
    chip.set(field::FM, 1).unwrap();
    chip.wait_us(12_000).unwrap();
    let missing = chip.take_errors().unwrap().program_missing;
    assert_eq!(chip.get(field::SQUELCH_OPEN).unwrap() == 0, missing);
    missing
}
