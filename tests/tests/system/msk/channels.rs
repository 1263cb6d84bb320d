//! Control, traffic and data channels between two boards.

use c6k_driver::{Input, Irq, MskChannel, MskEvent};
use c6k_sim::air::{Channel, Noise, Station, share_air};
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::Width;
use c6k_tests::msk::{CONTROL_TRAINING, TRAFFIC_TRAINING, bits_of, message};

use crate::msk::{AHYQ, ALH, CCSC, DATA, DCSC, GTC, assert_sent, key_ups, stream, words};

const BIT_US: f64 = 1e6 / 1200.0;

/// Runs two boards on one air with some noise, the first on IQ and the second on audio.
fn both<T: Send>(
    (width, channel): (Width, MskChannel),
    first: impl FnOnce(Mcu) + Send,
    second: impl FnOnce(Mcu) -> T,
) -> T {
    let station =
        |seed| Station::new(Channel::Direct, Channel::Direct).with_noise(Noise::new(15.0, seed));
    let [one, other] = share_air([1, 2].map(station));
    std::thread::scope(|scope| {
        scope.spawn(move || first(Mcu::msk(one, Input::Iq, width, channel)));
        second(Mcu::msk(other, Input::Af, width, channel))
    })
}

fn next_three(mcu: &mut Mcu) -> [c6k_driver::MskReport; 3] {
    [(); 3].map(|()| match mcu.chip.next_msk(200_000) {
        Ok(Some(MskEvent::Heard(report))) => report,
        other => panic!("{other:?}"),
    })
}

#[test]
fn two_boards_exchange_messages_on_a_traffic_channel() {
    let asker = |mut mcu: Mcu| {
        mcu.wait_ms(5);
        mcu.chip.send_msk(&[&[AHYQ, DATA], &[GTC]]).unwrap();
        let Ok(Some(MskEvent::Heard(report))) = mcu.chip.next_msk(200_000) else {
            panic!("no response");
        };
        assert!(report.response && report.codeword == ALH);
        mcu.chip.send_msk(&[&[GTC]]).unwrap();
        assert_eq!(mcu.chip.next_msk(200_000), Ok(Some(MskEvent::NoResponse)));
        let [.., ended, overdue] = mcu.pulses(Irq::Sys)[..] else {
            panic!("too few interrupts");
        };
        let bits = (overdue - ended) as f64 / BIT_US - 20.0 - 38.0;
        assert!((3.0..8.0).contains(&bits), "{bits}");
    };
    both((Width::Wide, MskChannel::Traffic), asker, |mut mcu| {
        let reports = next_three(&mut mcu);
        assert_eq!(words(&reports), [AHYQ, DATA, GTC]);
        let opened = reports.map(|report| report.opening.is_some());
        assert_eq!(opened, [true, false, true]);
        mcu.chip.answer_msk(&[ALH]).unwrap();
        let turnaround_us = key_ups(&mut mcu)[0] - reports[2].time_us;
        assert!((8200..8700).contains(&turnaround_us), "{turnaround_us}");
        assert_eq!(words(&mcu.codewords_for(170)), [GTC]);
    });
}

#[test]
fn a_unit_follows_another_board_s_slots_and_answers_in_one() {
    for (channel, system, late_ms) in [(MskChannel::Control, CCSC, 0), (MskChannel::Data, DCSC, 20)]
    {
        let controller = |mut mcu: Mcu| {
            let slots = stream(&[system, ALH, system, GTC, system, ALH, system]);
            let lead = bits_of(0xAAAA, 16);
            mcu.chip.send_msk_bits(lead.chain(slots)).unwrap();
        };
        both((Width::Narrow, channel), controller, |mut mcu| {
            let reports = next_three(&mut mcu);
            assert_eq!(words(&reports), [ALH, system, GTC]);
            assert_eq!(reports[0].opening, Some(system));
            let syncs: Vec<_> = reports.iter().map(|report| report.sync_errors).collect();
            assert_eq!(syncs, [Some(0), Some(0), None]);

            mcu.wait_ms(late_ms);
            mcu.chip.answer_msk(&[AHYQ]).unwrap();
            let slots = if late_ms > 0 { 128.0 } else { 0.0 };
            let bits = (key_ups(&mut mcu)[0] - reports[2].time_us) as f64 / BIT_US - slots;
            assert!((9.8..10.4).contains(&bits), "{bits}");
            let sync = if system == CCSC {
                CONTROL_TRAINING
            } else {
                TRAFFIC_TRAINING
            };
            let sent = bits_of(0x2A, 6).chain(message(sync, &[AHYQ.0]));
            assert_sent(&mut mcu, &sent.collect::<Vec<_>>());
        });
    }
}
