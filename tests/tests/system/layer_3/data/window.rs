//! The sliding window: several fragments, and one response for them all.

use c6k_dmr::{Burst, FullLc};
use c6k_driver::{Confirmation, Ending, Event, PacketKind, PacketRequest, Personality};
use c6k_regmap::reg;

use super::bench::*;
use crate::layer_3::rig::*;

/// The numbers wrap within the window.
const FIRST_NUMBER: u8 = 6;
const FRAGMENTS: [&[u8]; 3] = [b"one", b"two", b"three"];

/// Sends the fragments from this one on, and gives how each ended.
fn send_from(caller: &mut Modem, first: u8) -> Vec<Event> {
    let send = |index: u8| {
        let last = usize::from(index) + 1 == FRAGMENTS.len();
        let kind = PacketKind::Fragment {
            service: 4,
            number: (FIRST_NUMBER + index) % 8,
            index,
            last,
        };
        let request = PacketRequest::unconfirmed(CALLED, kind, FRAGMENTS[usize::from(index)]);
        caller.send(&PacketRequest {
            confirmed: last,
            ..request
        })
    };
    (first..FRAGMENTS.len() as u8).map(send).collect()
}

fn confirmation(caller: &mut Modem) -> Option<Confirmation> {
    caller.terminal.mcu.chip.confirmation().unwrap()
}

#[test]
fn one_ack_answers_a_whole_window() {
    let script = |caller: &mut Modem| {
        caller.terminal.mcu.write(reg::DATA_TERMINATOR, 0b1011_1100);
        assert_eq!(
            send_from(caller, 0),
            [Event::FragmentSent, Event::FragmentSent, COMPLETE]
        );
        assert_eq!(confirmation(caller), Some(Confirmation::Ack(0)));
    };
    Air::default().run(
        [Personality::C6000, Personality::C5000],
        script,
        |caller, called| {
            assert_eq!(called.messages, FRAGMENTS);
            assert_eq!(called.terminal.mcu.sent().len(), 1);
            let numbers: Vec<_> = called
                .terminal
                .heard
                .iter()
                .map(|header| header.payload()[9])
                .collect();
            assert_eq!(numbers, [0xE1, 0x72, 0x0B]);
            let terminator = FullLc([0xB0, 0, 0x12, 0x80, 0xFE, 0x23, 0xCA, 0xCE, 0b0011_1110]);
            assert_eq!(
                caller.terminal.mcu.sent()[2].bits,
                Burst::terminator(terminator).encode(c6k_dmr::Source::Ms)
            );
        },
    );
}

#[test]
fn a_window_goes_on_from_the_fragment_that_was_lost() {
    // The second fragment's block, then the first fragment's header.
    let cases = [
        (4, 1, Event::Ended(Ending::TimedOut)),
        (0, 0, Event::Refused),
    ];
    for (chips, (lost, arrived, failure)) in BOTH_WAYS.into_iter().rev().zip(cases) {
        let script = |caller: &mut Modem| {
            assert_eq!(send_from(caller, 0)[2], failure);
            assert_eq!(
                confirmation(caller),
                Some(Confirmation::Nack(FIRST_NUMBER + arrived - 1))
            );
            assert_eq!(send_from(caller, arrived).last(), Some(&COMPLETE));
        };
        let air = Air {
            lost: [&[lost], &[]],
            ..Air::default()
        };
        air.run(chips, script, |_, called| {
            assert_eq!(called.messages, FRAGMENTS)
        });
    }
}
