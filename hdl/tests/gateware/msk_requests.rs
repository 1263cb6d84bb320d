//! The logic that latches MSK's requests, in lockstep.

use c6k_hdl::bus::BankWrite;
use c6k_hdl::msk::MskRequests;
use c6k_hdl::msk::requests::*;
use c6k_hdl::sequencer::ports::{MSK_REQUESTS, PortAccess};
use c6k_hdl::testing::Lockstep;
use rust_hdl::prelude::*;

#[test]
fn requests_are_kept_until_the_program_takes_them() {
    let mut logic = Lockstep::clocked(MskRequests::default(), |logic| &mut logic.clock);
    for (writes, taken, expected) in [
        (&[(0xD5, 0xC0)][..], 0, DROP_SYNC | ABORT | SEARCHING),
        (
            &[(0xD7, 0x80), (0xD5, 0x48), (0xD7, 0)],
            0x1F,
            SEND | ANOTHER_MESSAGE | SEARCHING,
        ),
        (&[(0x00, 0xFF)], SEND, ANOTHER_MESSAGE | SEARCHING),
        (
            &[(0xD5, 0x4C), (0xD5, 0x48)],
            0,
            DROP_SYNC | ABORT | SEND | SEARCHING,
        ),
        (
            &[(0x00, 0xFB)],
            DROP_SYNC | ABORT,
            DROP_SYNC | ABORT | SEARCHING,
        ),
        (&[(0xD8, 0x04)], 0x1F, DROP_SYNC | SEARCHING),
        (&[(0xD5, 0x00), (0xD5, 0x40)], 0x1F, DROP_SYNC | ABORT),
    ] {
        logic.access.next = PortAccess {
            address: bits(MSK_REQUESTS.0.into()),
            write: true,
            data: bits(taken.into()),
        };
        logic.tick();
        logic.access.next.write = false;
        for &(index, data) in writes {
            logic.snoop.next = BankWrite {
                index: bits(index),
                data: bits(data),
                strobe: true,
            };
            logic.tick();
        }
        logic.snoop.next.strobe = false;
        assert_eq!(logic.read_data.val().to_u16(), expected, "{writes:02X?}");
    }
}
