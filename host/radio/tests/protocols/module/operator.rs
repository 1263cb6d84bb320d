//! A host that is far ahead of its radio.

use c6k_dmr::Kind;
use c6k_radio::module::Operator;

use crate::module::rig::*;

fn tuned_to(hz: u32) -> Vec<u8> {
    with(&digital(), 0, &hz.to_le_bytes().repeat(2))
}

#[test]
fn calls_and_texts_go_out_on_the_channel_that_was_set_when_they_were_asked_for() {
    let mut rig = Rig::new();
    for hz in [410_000_000, 420_000_000] {
        rig.accept(0x22, &tuned_to(hz));
        rig.accept(0x26, &[1]);
        rig.accept(0x26, &[2]);
        rig.accept(0x2C, &addressed(3, 1, "Hi"));
    }
    rig.accept(0x22, &tuned_to(430_000_000));
    assert_eq!(rig.run_ms(9000), [3, 4, 3, 4].map(event));
    for kind in [Kind::Terminator, Kind::DataHeader] {
        let bursts = rig.sent.iter().filter(|(_, burst)| burst.kind() == kind);
        assert_eq!(
            Vec::from_iter(bursts.map(|(hz, _)| *hz)),
            [410_000_000, 420_000_000]
        );
    }
    assert_eq!(rig.radio.settings().tuning.send_hz, 430_000_000);
}

#[test]
fn texts_wait_for_the_end_of_a_call_and_do_not_hold_up_its_release() {
    let mut rig = Rig::new();
    let texts = Vec::from_iter((0..256).map(|number| number.to_string()));
    rig.accept(0x26, &[1]);
    texts
        .iter()
        .for_each(|text| rig.accept(0x2C, &addressed(3, 1, text)));
    rig.refuse(0x2C, &addressed(3, 1, "one too many"));
    rig.accept(0x26, &[2]);
    assert_eq!(rig.run_ms(1500), [3, 4].map(event));
    rig.run_ms(600_000);
    assert!(
        rig.sent_texts()
            .into_iter()
            .map(|(_, _, text)| text)
            .eq(texts)
    );
    rig.accept(0x2C, &addressed(3, 1, "room again"));
}

#[test]
fn an_fm_call_can_be_made_to_outlast_a_short_press() {
    for (steps, ends) in [(0, vec![3, 4]), (20, vec![3])] {
        let mut rig = Rig::new();
        rig.operator = Operator::with_shortest_fm_call(steps);
        rig.accept(0x23, &analogue());
        rig.accept(0x26, &[1]);
        rig.accept(0x26, &[2]);
        assert_eq!(rig.run_ms(600), Vec::from_iter(ends.into_iter().map(event)));
        rig.run_ms(300);
        assert!(rig.operator.is_idle());
    }
}
