//! Layer 1, as the one firmware that uses it sets it up.

use c6k_dmr::{Burst, Cach, ShortLc, Slot, Source};
use c6k_driver::{Irq, Ram};
use c6k_regmap::frame::{rx, tx};
use c6k_regmap::reg;
use c6k_sim::air::{Radio, demodulate_at};
use c6k_tests::firmware::*;

#[test]
fn raw_bits_go_out_from_the_two_halves_of_tx_ram_in_turn() {
    let mut mcu = Mcu::gd77(Radio::default());
    let bits = &speech(3, 1).concat()[..72];
    mcu.chip
        .write_ram(Ram::Tx, tx::RAW[0].address, bits)
        .unwrap();
    mcu.write_all(&[
        (reg::MODE, 0x66),
        (reg::TIMING, 0xE3),
        (reg::NEXT_SLOT, 0x80),
    ]);
    let starts = [(); 4].map(|()| mcu.next_slot());
    mcu.write(reg::NEXT_SLOT, 0x00);
    mcu.wait_until(starts[3] + SLOT_US + 3_000);

    let audio: Vec<_> = mcu
        .chip
        .link()
        .analogue()
        .tape()
        .iter()
        .map(|wave| wave.audio_hz)
        .collect();
    for (start, half) in starts[1..].iter().zip(bits.chunks(36).cycle()) {
        // The first 24 bits take the place of a CACH, which straddles the start of the slot.
        let middle_s = (start + SLOT_US / 2 - 1_250) as f64 / 1e6;
        assert_eq!(demodulate_at(&audio, middle_s, 144).bytes, half);
    }
    assert_eq!(mcu.pulses(Irq::RfTx).len(), 1);
}

#[test]
fn a_record_of_288_bits_arrives_in_every_slot() {
    let mut mcu = Mcu::new(hearing(downlink(FIRST_CENTRE_US, &[Burst::idle(); 2], &[])));
    mcu.write_all(&[
        (reg::MODE, 0x02),
        (reg::INTERRUPT_ENABLE, 0x01),
        (reg::TIMING, 0x40),
        (reg::NEXT_SLOT, 0x40),
    ]);
    for index in 0..4 {
        let due_us = FIRST_CENTRE_US + SLOT_US * index as u64 + 20_000;
        let pulse = mcu.pulse_before(&[Irq::Sys], due_us).expect("a record");
        assert_eq!(mcu.serve(pulse).flags, 0x01);
        let mut record = [0; 36];
        mcu.chip
            .read_ram(Ram::Rx, rx::RAW.address, &mut record)
            .unwrap();
        let cach = Cach::carrying(ShortLc::NULL, index, Slot::from_tc(index % 2 == 1), false);
        assert_eq!(
            record[..],
            [&cach.encode()[..], &Burst::idle().encode(Source::Bs)].concat()
        );
    }
}
