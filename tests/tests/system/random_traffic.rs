//! Nothing that firmware can write wedges the chip, or keys it up unasked.

use c6k_dmr::{Burst, FullLc, voice_call};
use c6k_driver::{Link, Port, Transfer};
use c6k_regmap::{Page, Register, field, reg, reset_value};
use c6k_sim::air::{Modulator, Radio, receive};
use c6k_tests::firmware::*;
use rand::prelude::*;

/// The registers that start, stop and reshape the most.
const CONTROLS: [Register; 8] = [
    reg::RESET,
    reg::RF_INTERFACE,
    reg::MODE,
    reg::TIMING,
    reg::NEXT_SLOT,
    reg::TX_BURST,
    reg::TX_TIMING,
    reg::SYNC_CONTROL,
];

fn lc() -> FullLc {
    FullLc::group_call(9, 2345678)
}

/// A chip that hears a busy repeater.
fn on_a_busy_channel() -> Mcu {
    let call: Vec<_> = voice_call(lc(), 1, &speech(6, 1)).collect();
    Mcu::gd77(hearing(downlink(FIRST_CENTRE_US, &call, &call)))
}

fn any_transfer(mcu: &mut Mcu, random: &mut StdRng) {
    let mut bytes = vec![0; random.random_range(1..40)];
    random.fill(&mut bytes[..]);
    let port = if random.random_ratio(1, 8) {
        Port::Voice
    } else {
        Port::Control
    };
    mcu.chip
        .link_mut()
        .transfer(&mut [Transfer {
            port,
            bytes: &mut bytes,
        }])
        .unwrap();
}

fn pause(mcu: &mut Mcu, random: &mut StdRng) {
    let longest_us = if random.random_ratio(1, 30) {
        SLOT_US
    } else {
        500
    };
    mcu.wait_until(mcu.now_us() + random.random_range(0..longest_us));
}

/// Writes every register back, as firmware could, without RESETn and without a soft reset.
fn restore(mcu: &mut Mcu) {
    mcu.chip.key_down().unwrap();
    for page in Page::ALL {
        let bytes: Vec<_> = (0..page.size())
            .map(|address| reset_value(page, address))
            .collect();
        mcu.chip.write_bytes(page, 0, &bytes).unwrap();
    }
    mcu.chip
        .write_ram(c6k_driver::Ram::Tx, 0, &[0; 1200])
        .unwrap();
    // A burst that has been set up may still go out.
    mcu.wait_until(mcu.now_us() + 2 * SLOT_US);
}

#[test]
fn a_normal_call_follows_random_traffic() {
    for seed in 0..3 {
        let mut random = StdRng::seed_from_u64(seed);
        let mut mcu = on_a_busy_channel();
        while mcu.now_us() < 10 * SLOT_US {
            any_transfer(&mut mcu, &mut random);
            mcu.write(*CONTROLS.choose(&mut random).unwrap(), random.random());
            if random.random_ratio(1, 4) {
                // Chance alone seldom leaves the chip in a mode that sends.
                mcu.write_all(&[
                    (reg::MODE, 0x6E),
                    (reg::TIMING, 0xE3),
                    (reg::NEXT_SLOT, 0xC0),
                ]);
            }
            pause(&mut mcu, &mut random);
        }
        restore(&mut mcu);

        let voice = speech(6, seed);
        let start_us = mcu.now_us();
        let radio = Radio::default().hearing(receive(Modulator::new(mobile(
            FIRST_CENTRE_US,
            voice_call(lc(), 1, &voice).take(3),
        ))));
        *mcu.chip.link_mut().analogue_mut() = radio.taping();
        mcu.set_up_as_gd77();
        mcu.write(reg::INTERRUPT_CLEAR, 0xFF);
        mcu.restart_receiver();
        let reports = mcu.reports_until(start_us + FIRST_CENTRE_US + 5 * SLOT_US);
        let heard: Vec<_> = reports.iter().map(|report| report.burst).collect();
        assert_eq!(heard, [0x12, 0x91, 0xA0], "seed {seed}");
        assert_eq!(reports[2].voice, voice[1], "seed {seed}");

        let reply: Vec<Burst> = voice_call(lc(), 1, &voice).take(3).collect();
        mcu.chip.send(reply.clone()).unwrap();
        mcu.assert_sent(reply);
    }
}

#[test]
fn the_transmitter_stays_off_unless_41_asks_for_it() {
    let mut random = StdRng::seed_from_u64(7);
    let mut mcu = on_a_busy_channel();
    while mcu.now_us() < 16 * SLOT_US {
        let address = match random.random() {
            true => CONTROLS.choose(&mut random).unwrap().address,
            false => random.random_range(0..Page::Main.size()),
        };
        // The three ways of asking: a slot, an FM or layer 3 call, and the test wave.
        let requests = [
            field::SEND_NEXT,
            field::REQUEST_VOICE,
            field::REQUEST_DATA,
            field::TEST_WAVE,
        ];
        let here = requests
            .iter()
            .filter(|request| request.register.address == address);
        let byte = here.fold(random.random(), |byte, request| request.put(byte, 0));
        mcu.chip.write_bytes(Page::Main, address, &[byte]).unwrap();
        pause(&mut mcu, &mut random);
    }
    assert_eq!(mcu.times_when(|pins| pins.rf_tx_en()), [0; 0]);
    assert!(
        mcu.chip
            .link()
            .analogue()
            .tape()
            .iter()
            .all(|wave| *wave == Default::default())
    );
}

#[test]
fn a_late_mcu_never_has_both_rf_enables_on_in_a_slotted_mode() {
    let mut random = StdRng::seed_from_u64(8);
    let mut mcu = on_a_busy_channel();
    mcu.key_up();
    while mcu.now_us() < 20 * SLOT_US {
        let register = *[reg::NEXT_SLOT, reg::RF_ENABLE_GUARD, reg::TX_BURST]
            .choose(&mut random)
            .unwrap();
        mcu.write(register, random.random());
        pause(&mut mcu, &mut random);
    }
    assert!(mcu.times_when(|pins| pins.rf_tx_en()).len() > 1);
    assert!(mcu.times_when(|pins| pins.rf_rx_en()).len() > 1);
    assert_eq!(
        mcu.times_when(|pins| pins.rf_tx_en() && pins.rf_rx_en()),
        [0; 0]
    );
}
