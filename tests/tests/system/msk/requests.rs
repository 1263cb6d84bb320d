//! What each register asks for, and what is refused.

use c6k_driver::{Driver, Error, Input, Irq, MskChannel};
use c6k_regmap::{Personality, field, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::air::{Radio, receive};
use c6k_tests::firmware::Mcu;
use c6k_tests::fm::{NOMINAL, Sine, Width, assert_level, peak, tone};
use c6k_tests::msk::{AIR_HZ, CONTROL_TRAINING, TICKS_A_BIT, bits_of, carrier, message, tones};

use crate::msk::{AHYQ, DATA, GTC, alone, assert_sent, key_ups, stream, words};

fn hear_bits(mcu: &mut Mcu, bits: &[bool]) {
    let signal = carrier(tones(bits, TICKS_A_BIT, 0.0, 0.0), 1500.0, 0.0);
    mcu.radio().hear(receive(signal));
}

#[test]
fn bits_that_the_mcu_frames_go_out_as_they_are_after_register_12c_s_delay() {
    for (count, delay) in [(64, 0), (64 + 63, 103), (128 + 1, 255)] {
        let mut mcu = alone(MskChannel::Control);
        mcu.write(reg::MSK_SEND_DELAY, delay);
        let bits = &stream(&[DATA, GTC, AHYQ])[..count];
        mcu.chip.send_msk_bits(bits.iter().copied()).unwrap();
        assert_sent(&mut mcu, bits);
        let tape = mcu.radio().tape();
        let first = tape.iter().position(|wave| wave.audio_hz.abs() > 150.0);
        let lead_us = first.unwrap() as f64 * 1e6 / AIR_HZ - key_ups(&mut mcu)[0] as f64;
        let filters_us = lead_us - f64::from(delay) * 1e3 / 19.2;
        assert!((750.0..1200.0).contains(&filters_us), "{filters_us}");
    }
}

#[test]
fn the_search_waits_to_be_asked_and_resets_drop_the_sync() {
    let mut mcu = alone(MskChannel::Control);
    let bits = message(CONTROL_TRAINING, &[GTC.0]);
    for (before, during, heard) in [
        (&[0x00, 0x40][..], &[][..], false),
        (&[0xC0], &[], true),
        (
            &[],
            &[(reg::MSK_CONTROL, 0x44), (reg::MSK_CONTROL, 0x40)],
            false,
        ),
        (&[], &[(reg::MSK_BASE, 4), (reg::MSK_BASE, 0)], false),
        (&[], &[(reg::RESET, 0xFB)], false),
        (&[], &[], true),
    ] {
        before
            .iter()
            .for_each(|&byte| mcu.write(reg::MSK_CONTROL, byte));
        hear_bits(&mut mcu, &bits);
        mcu.wait_ms(40);
        assert_eq!(mcu.read(reg::MSK_CONTROL), 0x40);
        mcu.write_all(during);
        let expected = Vec::from_iter(heard.then_some(GTC));
        assert_eq!(words(&mcu.codewords_for(45)), expected, "{during:?}");
    }
}

#[test]
fn register_d7_masks_the_interrupts_and_clearing_the_send_bit_stops_a_message() {
    let mut mcu = alone(MskChannel::Control);
    mcu.write(reg::MSK_FRAMING, 0xE0);
    hear_bits(&mut mcu, &message(CONTROL_TRAINING, &[GTC.0]));
    mcu.wait_ms(85);
    assert_eq!(mcu.read(reg::MSK_RX_BITS), 128);
    assert_eq!(mcu.read(reg::MSK_FRAMING), 0x60);
    mcu.write(reg::MSK_CONTROL, 0xC0);
    mcu.write(reg::MSK_CONTROL, 0x48);
    mcu.wait_ms(100);
    assert!(mcu.chip.link().pins().rf_tx_en());
    mcu.write(reg::MSK_CONTROL, 0x40);
    mcu.wait_ms(6);
    assert!(mcu.chip.link().pins().rf_rx_en());
    assert!(mcu.pulses(Irq::Sys).is_empty());
}

#[test]
fn voice_and_signalling_share_one_transmission() {
    let radio = Radio::default().speaking(tone(500.0, NOMINAL));
    let mut mcu = Mcu::msk(radio, Input::Af, Width::Narrow, MskChannel::Traffic);
    mcu.set_up_fm(Width::Narrow, 0);
    mcu.write_block(&[0xFF; 8]);
    mcu.write_all(&[(reg::MSK_FRAMING, 0x0A), (reg::MSK_CONTROL, 0x58)]);
    let voice = mcu.deviation(10, 20);
    assert_level(Sine::in_deviation(&voice, 500.0).amplitude, 1500.0, 0.5);

    mcu.write(reg::MSK_FRAMING, 0x08);
    let ones = mcu.deviation(45, 20);
    assert_level(Sine::in_deviation(&ones, 1200.0).amplitude, 1500.0, 0.2);
    assert_level(peak(&ones), 1500.0, 0.2);
    mcu.wait_ms(30);
    assert_eq!(mcu.read(reg::INTERRUPT_FLAGS), field::SEND_ENDED.mask());
    assert!(!mcu.chip.link().pins().rf_tx_en());
    assert_eq!(key_ups(&mut mcu).len(), 1);
}

#[test]
fn the_watchdog_stops_a_buffer_that_nobody_fills() {
    let mut mcu = alone(MskChannel::Traffic);
    mcu.chip.arm_watchdog(100).unwrap();
    mcu.write(reg::MSK_CONTROL, 0x58);
    mcu.wait_ms(98);
    assert!(mcu.chip.link().pins().rf_tx_en());
    mcu.wait_ms(5);
    assert!(!mcu.chip.link().pins().rf_tx_en());
    assert!(mcu.chip.take_errors().unwrap().watchdog_fired);

    mcu.chip.start_msk(MskChannel::Traffic).unwrap();
    mcu.chip.send_msk(&[&[GTC, DATA]]).unwrap();
    assert_eq!(key_ups(&mut mcu).len(), 2);
    assert_eq!(mcu.read(reg::ERRORS), 0);
}

#[test]
fn sending_on_the_reserved_channel_or_during_a_message_is_refused() {
    let mut mcu = alone(MskChannel::Control);
    let refused = field::SEND_REFUSED.mask();
    mcu.write(reg::INTERRUPT_ENABLE, 0xF8);
    for framing in [0x02, 0x80] {
        mcu.write_all(&[(reg::MSK_FRAMING, framing), (reg::MSK_CONTROL, 0x78)]);
        mcu.wait_ms(12);
        assert_eq!(mcu.read(reg::INTERRUPT_FLAGS), refused);
        mcu.write(reg::INTERRUPT_CLEAR, refused);
    }
    assert_eq!(mcu.pulses(Irq::Sys).len(), 2);
    assert!(key_ups(&mut mcu).is_empty());

    mcu.write_block([GTC, DATA].map(|word| word.0.to_be_bytes()).as_flattened());
    mcu.write_all(&[(reg::MSK_FRAMING, 0), (reg::MSK_CONTROL, 0x48)]);
    mcu.wait_ms(40);
    assert_eq!(mcu.read(reg::INTERRUPT_FLAGS), 0);
    mcu.write(reg::MSK_CONTROL, 0x48);
    mcu.wait_ms(1);
    assert_eq!(mcu.read(reg::INTERRUPT_FLAGS), refused);
    mcu.wait_ms(60);
    mcu.write(reg::MSK_FRAMING, field::MSK_LAST_CODEWORD.mask());
    mcu.wait_ms(70);
    let sent = bits_of(0x2A, 6).chain(message(CONTROL_TRAINING, &[GTC.0, DATA.0]));
    assert_sent(&mut mcu, &sent.collect::<Vec<_>>());
}

#[test]
fn listening_for_dmr_too_leaves_no_room_for_msk_and_says_so() {
    let mut mcu = alone(MskChannel::Control);
    mcu.wait_ms(5);
    assert_eq!(mcu.read(reg::ERRORS), 0);
    mcu.chip.set(field::MIXED_RECEIVE, 1).unwrap();
    mcu.wait_ms(20);
    assert_eq!(mcu.read(reg::ERRORS), field::FEATURE_MISSING.mask());
}

#[test]
fn the_driver_refuses_what_cannot_be_sent() {
    let mut mcu = alone(MskChannel::Control);
    assert_eq!(mcu.chip.send_msk(&[&[]]), Err(Error::MskTooShort));
    assert_eq!(mcu.chip.send_msk_bits([true; 63]), Err(Error::MskTooShort));
    mcu.chip.stop_msk().unwrap();
    assert_eq!(mcu.chip.answer_msk(&[GTC]), Err(Error::MskOff));
    assert!(key_ups(&mut mcu).is_empty());

    let board = VirtualBoard::for_chip(Personality::C5000, Radio::default());
    let refusal = Driver::for_chip(board, Personality::C5000).start_msk(MskChannel::Control);
    assert!(matches!(refusal, Err(Error::NotOnChip(..))));
}
