//! What comes damaged from the flash is never run, and the chip recovers by itself.

use c6k_driver::{Call, Config, Driver, ErrorFlags, Event, Irq, Subscriber};
use c6k_regmap::{field, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::board::{Edge, FlashFault};
use rand::{Rng, SeedableRng, rngs::StdRng};

type Chip = Driver<VirtualBoard>;

const LOAD_US: u64 = 7_900;
const FM_PROGRAM: usize = 0x2_8000;
/// With its first word, and without its check.
const PROGRAM_BYTES: usize = 0x3000;
const FAR_ROUTINES: std::ops::Range<usize> = 0x4_4000..0x5_0000;
/// The pulses of a load's wake command, its read command and the program's first word.
const PULSES_BEFORE_CODE: u32 = 8 + 32 + 16;
/// Two instructions that raise RF_TX_EN: they load `FM_SENDING` and store it in `SLOT_STATUS`.
const KEYING: [u16; 2] = [0x0C04, 0x6C09];
const JUMP_TO_0: u16 = 0xE000;
const PASSING_FAULTS: [FlashFault; 3] = [
    FlashFault::FlippedBit,
    FlashFault::MissedClock,
    FlashFault::ExtraClock,
];
const STUCK_LINES: [FlashFault; 2] = [FlashFault::StuckHigh, FlashFault::StuckLow];

fn chip() -> Chip {
    let mut chip = Chip::new(VirtualBoard::default());
    chip.init(&Config::default()).unwrap();
    chip.link_mut().record_edges();
    chip
}

/// The edges of the pins up to so much later.
fn edges_after(chip: &mut Chip, duration_us: u64) -> Vec<Edge> {
    chip.wait_us(duration_us).unwrap();
    chip.link_mut().take_edges()
}

fn keys_within(chip: &mut Chip, duration_us: u64) -> bool {
    let keys = |edge: &Edge| edge.after.rf_tx_en() || !edge.after.irq(Irq::RfTx);
    edges_after(chip, duration_us).iter().any(keys)
}

fn is_damaged(chip: &mut Chip) -> bool {
    chip.take_errors().unwrap().program_damaged
}

/// The remainder of `message` and `width` zeros, by long division.
fn crc(message: impl Iterator<Item = bool>, polynomial: u64, width: usize) -> u64 {
    (message.chain(std::iter::repeat_n(false, width))).fold(0, |rest, bit| {
        let rest = rest << 1 | u64::from(bit);
        rest ^ ((rest >> width) * polynomial)
    })
}

fn bits(bytes: &[u8]) -> impl Iterator<Item = bool> {
    (bytes.iter()).flat_map(|byte| (0..8).map(move |bit| byte << bit & 0x80 != 0))
}

#[test]
fn a_program_that_would_key_the_transmitter_runs_only_with_its_check() {
    for checked in [false, true] {
        let mut chip = chip();
        let mut flash = chip.link().flash().to_vec();
        let (program, check) = flash[FM_PROGRAM..].split_at_mut(PROGRAM_BYTES);
        program[2..6].copy_from_slice(KEYING.map(u16::to_be_bytes).as_flattened());
        if checked {
            let crc = crc(bits(program), 0x1_741B_8CD7, 32) as u32;
            check[..4].copy_from_slice(&crc.to_be_bytes());
        }
        chip.link_mut().set_flash(flash);
        chip.set(field::FM, 1).unwrap();
        assert_eq!(keys_within(&mut chip, 4 * LOAD_US), checked);
        assert_eq!(is_damaged(&mut chip), !checked);
    }
}

#[test]
fn far_routines_that_would_key_the_transmitter_run_only_with_their_checks() {
    for checked in [false, true] {
        let mut chip = chip();
        let mut flash = chip.link().flash().to_vec();
        for (place, entry) in (0x1000..).zip(flash[FAR_ROUTINES].chunks_mut(4)) {
            let word = match place & 0xFFF {
                0xFFF => JUMP_TO_0,
                address => KEYING[usize::from(address) % 2],
            };
            entry[..2].copy_from_slice(&word.to_be_bytes());
            if checked {
                let crc = crc(bits(&(word ^ (place << 1)).to_be_bytes()), 0xBA0D, 15) as u16;
                entry[2..].copy_from_slice(&(crc << 1 | !crc & 1).to_be_bytes());
            }
        }
        chip.link_mut().set_flash(flash);
        chip.start_calls(&Subscriber::default()).unwrap();
        assert_eq!(keys_within(&mut chip, 2 * LOAD_US), checked);
        assert_eq!(is_damaged(&mut chip), !checked);
    }
}

/// Asks for FM with its key held, and has `fault` come somewhere in the load.
fn key_fm_through(fault: FlashFault, rng: &mut StdRng) -> Chip {
    let mut chip = chip();
    let pulse = PULSES_BEFORE_CODE + rng.random_range(0..8 * PROGRAM_BYTES as u32 - 16);
    chip.link_mut().set_flash_fault(Some(fault), pulse);
    chip.set(field::FM, 1).unwrap();
    chip.set(field::REQUEST_VOICE, 1).unwrap();
    chip
}

#[test]
fn after_one_bad_load_nothing_is_sent_until_dmr_and_the_wanted_program_have_passed() {
    let mut rng = StdRng::seed_from_u64(1);
    for fault in PASSING_FAULTS.repeat(2) {
        let mut chip = key_fm_through(fault, &mut rng);
        assert!(!keys_within(&mut chip, 3 * LOAD_US - 200), "{fault:?}");
        assert!(is_damaged(&mut chip), "{fault:?}");
        assert!(keys_within(&mut chip, LOAD_US), "{fault:?}");
        assert_eq!(chip.take_errors(), Ok(ErrorFlags::default()));
    }
}

#[test]
fn a_stuck_line_keeps_the_chip_stopped_through_a_reset_and_until_it_is_mended() {
    let mut rng = StdRng::seed_from_u64(2);
    for fault in STUCK_LINES {
        let mut chip = key_fm_through(fault, &mut rng);
        assert!(!keys_within(&mut chip, 3 * LOAD_US), "{fault:?}");
        chip.reset().unwrap();
        // The slot timer needs no program to send.
        chip.write(reg::TIMING, 0xE3).unwrap();
        chip.write(reg::NEXT_SLOT, field::SEND_NEXT.mask()).unwrap();
        assert!(!keys_within(&mut chip, 35_000), "{fault:?}");
        assert!(is_damaged(&mut chip) && is_damaged(&mut chip), "{fault:?}");

        chip.link_mut().set_flash_fault(None, 0);
        assert!(!keys_within(&mut chip, 2 * LOAD_US + 2_000), "{fault:?}");
        chip.take_errors().unwrap();
        chip.write(reg::NEXT_SLOT, field::SEND_NEXT.mask()).unwrap();
        assert!(keys_within(&mut chip, 60_000), "{fault:?}");
        assert_eq!(chip.take_errors(), Ok(ErrorFlags::default()));
    }
}

#[test]
fn another_program_s_address_overwrites_nothing_and_a_reset_tries_again() {
    let mut chip = chip();
    // Address bit 14 makes the FM program's address that of the mixed one.
    (chip.link_mut()).set_flash_fault(Some(FlashFault::FlippedBit), 8 + 31 - 14);
    for found in [false, true] {
        chip.set(field::FM, 1).unwrap();
        chip.set(field::REQUEST_VOICE, 1).unwrap();
        assert_eq!(keys_within(&mut chip, 3 * LOAD_US), found);
        let errors = chip.take_errors().unwrap();
        assert_eq!(
            (errors.program_missing, errors.program_damaged),
            (!found, false)
        );
        chip.reset().unwrap();
    }
}

#[test]
fn a_fault_in_one_far_read_is_noticed_and_keys_nothing() {
    let mut rng = StdRng::seed_from_u64(3);
    let mut chip = chip();
    chip.start_calls(&Subscriber::default()).unwrap();
    for fault in [&PASSING_FAULTS.repeat(2)[..], &STUCK_LINES].concat() {
        (chip.link_mut()).set_flash_fault(Some(fault), rng.random_range(0..2_000));
        assert!(!keys_within(&mut chip, LOAD_US), "{fault:?}");
        chip.link_mut().set_flash_fault(None, 0);
        assert!(!keys_within(&mut chip, 3 * LOAD_US + 2_000), "{fault:?}");
        assert!(is_damaged(&mut chip), "{fault:?}");
        assert_eq!(chip.take_errors(), Ok(ErrorFlags::default()));
    }
}

#[test]
fn a_fault_in_a_call_ends_it_at_once_and_the_next_call_works() {
    let mut chip = chip();
    chip.write(reg::RF_INTERRUPTS, 0xC0).unwrap();
    chip.start_calls(&Subscriber::default()).unwrap();
    chip.request_call(&Call::group(9)).unwrap();
    let keyed = (0..200).any(|_| {
        chip.wait_us(1_000).unwrap();
        chip.link().pins().rf_tx_en()
    });
    assert!(keyed);
    chip.link_mut().take_edges();
    (chip.link_mut()).set_flash_fault(Some(FlashFault::FlippedBit), 0);
    let edges = edges_after(&mut chip, LOAD_US);
    assert!(edges.iter().any(|edge| !edge.after.irq(Irq::RfRx)));
    let pins = chip.link().pins();
    assert!(!pins.rf_tx_en() && pins.rf_control() == 0);
    assert!(!keys_within(&mut chip, 130_000));
    assert!(is_damaged(&mut chip));

    while chip.next_event(0).unwrap().is_some() {}
    chip.end_call().unwrap();
    chip.request_call(&Call::group(9)).unwrap();
    let mut events = std::iter::from_fn(|| chip.next_event(400_000).unwrap());
    assert!(events.any(|event| event == Event::VoiceWanted));
    assert!(keys_within(&mut chip, 0));
    assert_eq!(chip.take_errors(), Ok(ErrorFlags::default()));
}
