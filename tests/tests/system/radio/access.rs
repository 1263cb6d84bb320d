//! Polite and impolite access.

use c6k_dmr::Slot;
use c6k_radio::data::{self, Failure, Options};
use c6k_radio::{Access, Analogue, Channel, Contact, Digital, Event, Refusal, Route};
use c6k_tests::radios::{Air, Member, settings};

use crate::radio::support::*;

const BUSY: Event = Event::TalkRefused(Refusal::ChannelBusy);

/// Somebody talks to a group that nobody hears.
fn occupy(air: &mut Air, channel: Channel) -> Member {
    let talker = air.radio(impolite(with(settings(9), |talker| {
        (talker.channel, talker.contact) = (channel, Contact::Group(99));
    })));
    talker.get().press();
    talker
}

fn direct(colour_code: u8) -> Channel {
    Channel::Digital(Digital::new(Route::Direct, colour_code, Slot::One))
}

#[test]
fn each_rule_holds_back_for_its_own_kinds_of_signal() {
    let fm = Channel::Analogue(Analogue::default());
    for (access, refused) in [
        (Access::Impolite, [false, false, false]),
        (Access::PoliteToOwn, [true, false, false]),
        (Access::PoliteToAll, [true, true, true]),
    ] {
        for (channel, refused) in [direct(1), direct(2), fm].into_iter().zip(refused) {
            // The radio is switched on at every place in the other's superframe.
            for delay_ms in (300..660).step_by(30) {
                let mut air = Air::software();
                occupy(&mut air, channel);
                air.run_ms(delay_ms);
                let radio = air.radio(with(settings(1), |radio| radio.access = access));
                say(&radio, 6);
                air.run_ms(1500);
                let expected = if refused { &[BUSY][..] } else { &TALKED };
                assert_eq!(
                    radio.events(),
                    expected,
                    "{access:?} {channel:?} {delay_ms}"
                );
                assert_eq!(radio.record().carrier_us.is_empty(), refused);
            }
        }
    }
}

#[test]
fn a_text_waits_for_the_channel() {
    let mut air = Air::software();
    let talker = occupy(&mut air, direct(1));
    let [a, b] = [1, 2].map(|id| air.radio(settings(id)));
    let ticket = a
        .get()
        .send(Contact::Private(2), text(), Options::CONFIRMED)
        .unwrap();
    air.run_ms(5000);
    assert_eq!(a.record().sent, []);
    talker.get().release();
    settle(&mut air, &[&a, &b]);
    assert_eq!(a.events(), [Event::Data(data::Event::Delivered(ticket))]);
}

#[test]
fn a_text_fails_if_the_channel_stays_busy_for_20_seconds() {
    let mut air = Air::software();
    occupy(&mut air, direct(1));
    let radio = air.radio(settings(1));
    let ticket = radio
        .get()
        .send(Contact::Group(1), text(), Options::UNCONFIRMED)
        .unwrap();
    air.run_ms(20_000);
    assert_eq!(radio.events(), []);
    air.run_ms(1500);
    let failed = Event::Data(data::Event::Failed(ticket, Failure::NoChannel));
    assert_eq!(
        radio.events(),
        [Event::MessageRefused(Refusal::ChannelBusy), failed]
    );
}

#[test]
fn texts_that_collide_all_arrive_once() {
    let mut air = Air::software();
    let radios = [1, 2, 3].map(|id| air.radio(settings(id)));
    for (radio, to) in radios.iter().zip([2, 3, 1]) {
        radio
            .get()
            .send(Contact::Private(to), text(), Options::CONFIRMED)
            .unwrap();
    }
    settle(&mut air, &radios.each_ref());
    for radio in radios {
        use data::Event::{Delivered, Received};
        let events = radio.events();
        assert!(
            matches!(
                events[..],
                [Event::Data(Delivered(_)), Event::Data(Received(_))]
                    | [Event::Data(Received(_)), Event::Data(Delivered(_))]
            ),
            "{events:?}"
        );
    }
}

#[test]
fn a_reply_is_heard_whole_however_soon_it_follows() {
    for access in [Access::Impolite, Access::PoliteToOwn, Access::PoliteToAll] {
        for delay_ms in (0..300).step_by(30) {
            let mut air = Air::software();
            let [a, b, c] =
                [1, 2, 3].map(|id| air.radio(with(settings(id), |radio| radio.access = access)));
            say(&a, 6);
            hear_call(&mut air, &b);
            c.events();
            air.run_ms(delay_ms);
            let voice = say(&b, 6);
            assert_whole_call(&hear_call(&mut air, &a), 2, &voice);
            assert_whole_call(&c.events(), 2, &voice);
        }
    }
}
