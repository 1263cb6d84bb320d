use super::{
    Bridge,
    bench::{Bench, PATIENCE_LOG2},
};
use crate::testing::area;
use c6k_wire::{
    HELD_AT_REST,
    Kind::{self, Control, Event, Shift},
    control::{POWER_DOWN, RESET, SELECT_U, SELECT_V},
    status::{CLASH, HALTED},
};
use rand::{Rng, SeedableRng, rngs::StdRng};

fn transfer(select: u8, bytes: &[u8]) -> Vec<(Kind, u8)> {
    let shifts = bytes.iter().map(|&byte| (Shift, byte));
    let opening = [(Control, select)].into_iter();
    opening.chain(shifts).chain([(Control, 0)]).collect()
}

/// Checks that a transfer on U_SPI arrives and is answered.
fn assert_works(bench: &mut Bench, bytes: &[u8]) {
    let echoes = [&[Bench::U_GREETING], &bytes[..bytes.len() - 1]].concat();
    assert_eq!(bench.ask(&transfer(SELECT_U, bytes)), transfer(0, &echoes));
    assert_eq!(bench.u_port.transfers.last().unwrap(), bytes);
}

#[test]
fn fits_its_share_of_the_fpga() {
    let area = area(Bridge::default());
    assert!(area.cells <= 350 && area.rams == 0, "{area:?}");
}

#[test]
fn each_port_gets_its_own_transfers() {
    let mut bench = Bench::started();
    let requests = [transfer(SELECT_U, &[1, 2, 3]), transfer(SELECT_V, &[4, 5])];
    let replies = [
        transfer(0, &[Bench::U_GREETING, 1, 2]),
        transfer(0, &[Bench::V_GREETING, 4]),
    ];
    assert_eq!(bench.ask(&requests.concat()), replies.concat());
    assert_eq!(bench.u_port.transfers, [[1, 2, 3]]);
    assert_eq!(bench.v_port.transfers, [[4, 5]]);
}

#[test]
fn keeps_up_with_a_pc_whose_rate_is_two_percent_off() {
    let mut random = StdRng::seed_from_u64(1);
    let mut bench = Bench::started();
    for stretch in [0.98, 1.02] {
        bench.bit_stretch = stretch;
        assert_works(&mut bench, &random.random::<[u8; 32]>());
    }
}

#[test]
fn obeys_nothing_before_a_start() {
    let mut bench = Bench::powered_up();
    bench.send(b"AT+GCAP\r");
    bench.pulse(1);
    assert_eq!(bench.ask(&transfer(SELECT_U | RESET, &[1])), []);
    assert!(bench.u_port.transfers.is_empty() && bench.bridge.reset_n.val());
}

#[test]
fn a_damaged_byte_never_reaches_the_chip() {
    type Damage = fn(&mut Vec<u8>, usize);
    let damages: [Damage; 5] = [
        |bytes, at| bytes[at] ^= 0x01,
        |bytes, at| bytes[at] ^= 0x10,
        |bytes, at| _ = bytes.remove(at),
        |bytes, at| bytes.insert(at, 0xFF),
        |bytes, at| _ = bytes.drain(at..at + 3),
    ];
    let mut bench = Bench::started();
    for damage in damages {
        // The three bytes of the second shift.
        for at in 6..9 {
            let mut bytes = bench.encode(&transfer(SELECT_U, &[0x11, 0x22, 0x33]));
            damage(&mut bytes, at);
            bench.send(&bytes);
            assert_eq!(bench.replies().last(), Some(&(Event, HALTED)));
            assert_eq!(bench.u_port.transfers.last().unwrap(), &[0x11]);
            assert!(bench.bridge.u_cs.val());
            bench.start();
        }
    }
    assert_works(&mut bench, &[1, 2]);
}

#[test]
fn one_start_ends_any_noise() {
    let mut random = StdRng::seed_from_u64(2);
    let mut bench = Bench::started();
    for _ in 0..10 {
        bench.ask(&[(Control, SELECT_U)]);
        for _ in 0..random.random_range(1..5) {
            bench.send_bits(random.random(), 16);
        }
        bench.send_bits(u16::MAX, 11);
        bench.start();
        assert!(bench.bridge.u_cs.val());
        assert_works(&mut bench, &random.random::<[u8; 2]>());
    }
}

#[test]
fn a_pc_that_stops_in_mid_transfer_loses_the_chip() {
    let mut bench = Bench::started();
    bench.ask(&[(Control, SELECT_U), (Shift, 1)]);
    assert!(!bench.bridge.u_cs.val());
    bench.run(1 << PATIENCE_LOG2);
    assert!(bench.bridge.u_cs.val());
    assert_eq!(bench.ask(&[(Shift, 2)]), [(Event, HALTED)]);
    assert_eq!(bench.u_port.transfers, [[1]]);
}

#[test]
fn one_event_is_pushed_and_later_interrupts_wait() {
    let mut bench = Bench::started();
    bench.pulse(0b0001);
    assert_eq!(bench.replies(), [(Event, 0b0001)]);
    bench.pulse(0b0010);
    bench.pulse(0b1000);
    assert_eq!(bench.replies(), []);
    assert_eq!(bench.ask(&[(Control, 0)]), [(Control, 0b1010)]);
    bench.pulse(0b0100);
    assert_eq!(bench.replies(), [(Event, 0b0100)]);
}

#[test]
fn an_interrupt_at_any_moment_is_reported_once_and_spoils_no_reply() {
    let mut bench = Bench::started();
    for moment in (0..700).step_by(13) {
        let bytes = bench.encode(&transfer(SELECT_U, &[0x42]));
        bench.schedule_pulse(moment, 0b0010);
        bench.run(20);
        bench.send(&bytes);
        let replies = bench.replies();
        let reports = replies.iter().filter(|&&(_, data)| data == 0b0010);
        assert_eq!(reports.count(), 1, "{moment}: {replies:?}");
        let answers = replies.iter().filter(|(kind, _)| *kind != Event);
        assert_eq!(answers.count(), 3, "{moment}: {replies:?}");
        assert!(replies.contains(&(Shift, Bench::U_GREETING)));
        bench.ask(&[(Control, 0)]);
    }
}

#[test]
fn the_header_takes_each_interrupt_once() {
    let mut bench = Bench::powered_up();
    let take = |bench: &mut Bench| {
        assert_eq!(bench.bridge.irq_held.val().index(), HELD_AT_REST.into());
        bench.bridge.irq_take.next = true;
        bench.run(4);
        let held = bench.bridge.irq_held.val().index();
        bench.bridge.irq_take.next = false;
        bench.run(12);
        held
    };
    for moment in 0..8 {
        bench.schedule_pulse(moment, 0b0101);
        assert_eq!(take(&mut bench) + take(&mut bench), 0b0101);
    }
}

#[test]
fn either_side_can_reset_the_chip_or_put_it_to_sleep() {
    let mut bench = Bench::started();
    let pins = |bench: &Bench| (bench.bridge.reset_n.val(), bench.bridge.power_down.val());
    for (lines, levels) in [
        (RESET, (false, false)),
        (POWER_DOWN, (true, true)),
        (0, (true, false)),
    ] {
        bench.ask(&[(Control, lines)]);
        assert_eq!(pins(&bench), levels);
    }
    bench.bridge.header_reset_n.next = false;
    bench.bridge.header_power_down.next = true;
    bench.bridge.settle();
    assert_eq!(pins(&bench), (false, true));
}

#[test]
fn the_header_passes_through_without_a_clock() {
    let mut bench = Bench::started();
    assert_works(&mut bench, &[1]);
    let bridge = &mut bench.bridge;
    for levels in 0..64 {
        let levels: [bool; 6] = std::array::from_fn(|pin| levels >> pin & 1 == 1);
        bridge.header_u_cs.next = levels[0];
        bridge.header_u_sclk.next = levels[1];
        bridge.header_u_sdi.next = levels[2];
        bridge.header_v_cs.next = levels[3];
        bridge.header_v_sclk.next = levels[4];
        bridge.header_v_sdi.next = levels[5];
        bridge.settle();
        let u_port = [bridge.u_cs.val(), bridge.u_sclk.val(), bridge.u_sdi.val()];
        let v_port = [bridge.v_cs.val(), bridge.v_sclk.val(), bridge.v_sdi.val()];
        assert_eq!([u_port, v_port].concat(), levels);
    }
}

#[test]
fn a_transfer_on_the_header_is_not_broken_into() {
    let mut bench = Bench::started();
    bench.bridge.header_u_cs.next = false;
    let replies = bench.ask(&transfer(SELECT_U, &[1]));
    assert_eq!(replies, [(Event, HALTED | CLASH)]);
    assert_eq!(bench.u_port.transfers, [[]]);
    bench.bridge.header_u_cs.next = true;
    bench.start();
    assert_works(&mut bench, &[2]);
}

#[test]
fn a_header_transfer_begun_under_the_bridge_is_kept_out_whole() {
    let mut bench = Bench::started();
    bench.ask(&[(Control, SELECT_U)]);
    bench.bridge.header_u_cs.next = false;
    assert_eq!(bench.ask(&[(Control, 0)]), [(Control, CLASH)]);
    assert!(bench.bridge.u_cs.val());
    bench.bridge.header_u_cs.next = true;
    bench.run(4);
    bench.bridge.header_u_cs.next = false;
    bench.bridge.settle();
    assert!(!bench.bridge.u_cs.val());
}
