//! The modes and interrupts of layer 2 that the manual offers and open firmware leaves unused.

use c6k_dmr::fec::single_burst;
use c6k_dmr::{Burst, Cach, Csbk, FullLc, Kind, ShortLc, Slot, Source, Sync, layout, voice_call};
use c6k_driver::{Irq, Ram};
use c6k_regmap::frame::{rx, tx};
use c6k_regmap::{field, reg};
use c6k_sim::air::{Radio, Transmission, demodulate_at};
use c6k_sim::board::Input;
use c6k_tests::firmware::*;

const CONTINUOUS: u8 = 0x4A;

fn csbk(source: u32) -> Burst {
    Burst::csbk(Csbk::wake_up(0, source))
}

fn seconds(time_us: u64) -> f64 {
    time_us as f64 / 1e6
}

fn message() -> ShortLc {
    ShortLc::activity_update([(8, 9), (9, 2345678)])
}

#[test]
fn continuous_mode_fills_both_slots_and_sends_a_cach_between_them() {
    let mut mcu = Mcu::gd77(Radio::default());
    mcu.write(reg::MODE, CONTINUOUS);
    mcu.chip
        .write_ram(
            Ram::Tx,
            tx::SHORT_LC.address,
            &(message().0 << 4).to_be_bytes(),
        )
        .unwrap();
    mcu.key_up();
    let starts: Vec<_> = (0..8)
        .map(|index| {
            let start_us = mcu.next_slot() + SLOT_US;
            mcu.chip.send_next(&csbk(index)).unwrap();
            mcu.write(
                reg::CHANNEL,
                field::TX_TC.put(field::TX_AT.mask(), index as u8 % 2),
            );
            start_us
        })
        .collect();
    mcu.next_slot();
    mcu.chip.close_next().unwrap();
    mcu.wait_until(starts[7] + SLOT_US + 3_000);

    mcu.assert_sent((0..8).map(csbk));
    let audio: Vec<_> = mcu
        .chip
        .link()
        .analogue()
        .tape()
        .iter()
        .map(|wave| wave.audio_hz)
        .collect();
    for (index, &start_us) in starts.iter().enumerate() {
        let slot = demodulate_at(&audio, seconds(start_us + SLOT_US / 2 - 1_250), 144).bytes;
        // The chip takes a short LC from TX RAM as the one before it ends.
        let short_lc = [ShortLc::NULL, message()][index / 4];
        let expected = Cach::carrying(short_lc, index, Slot::from_tc(index % 2 == 1), true);
        assert_eq!(
            Cach::decode(*slot.first_chunk().unwrap()),
            expected,
            "CACH {index}"
        );
    }
    assert_eq!(
        (mcu.pulses(Irq::RfTx).len(), mcu.pulses(Irq::RfRx).len()),
        (1, 1)
    );
}

#[test]
fn a_continuous_mobile_is_received_in_both_slots_with_its_short_lc() {
    let slot = |index: usize| {
        let cach = Cach::carrying(message(), index, Slot::from_tc(index % 2 == 1), true);
        (cach.encode(), csbk(index as u32).encode(Source::Ms))
    };
    let mut mcu = Mcu::gd77(hearing(vec![Transmission::repeater(
        seconds(FIRST_CENTRE_US),
        &[0, 1, 2, 3].map(slot),
    )]));
    mcu.write_all(&[
        (reg::MODE, CONTINUOUS),
        (reg::END_ENABLE, field::SHORT_LC_RECEIVED.mask()),
    ]);
    let reports = mcu.reports_until(FIRST_CENTRE_US + 4 * SLOT_US);
    let heard: Vec<_> = reports
        .iter()
        .map(|report| (report.ram[9], report.channel))
        .collect();
    assert_eq!(heard, [(0, 0x19), (1, 0x1F), (2, 0x1B), (3, 0x1E)]);

    let mut bytes = [0; 4];
    mcu.chip
        .read_ram(Ram::Rx, rx::SHORT_LC.address, &mut bytes)
        .unwrap();
    assert_eq!(u32::from_be_bytes(bytes) >> 4, message().0);
    assert_eq!(mcu.read(reg::END_FLAGS), field::SHORT_LC_RECEIVED.mask());
}

#[test]
fn two_direct_mode_calls_each_keep_their_own_timing_level_and_lc() {
    let lcs = [FullLc::group_call(1, 11), FullLc::group_call(2, 22)];
    let voices = [speech(6, 1), speech(6, 2)];
    let calls = [0, 1].map(|slot| {
        voice_call(lcs[slot], 1, &voices[slot])
            .take(6)
            .collect::<Vec<_>>()
    });
    let air = (0..12).map(|index| {
        let (centre_us, burst) = (
            FIRST_CENTRE_US + SLOT_US * index as u64,
            calls[index % 2][index / 2],
        );
        match index % 2 {
            0 => Transmission::burst(seconds(centre_us), &burst.encode(Source::Direct1))
                .carrier_offset(300.0),
            _ => Transmission::burst(seconds(centre_us + 310), &burst.encode(Source::Direct2))
                .carrier_offset(-300.0)
                .deviation(1750.0),
        }
    });
    let mut mcu = Mcu::gd77(hearing(air.collect()));
    for index in 0..12 {
        let report = mcu
            .chip
            .next_report(2 * SLOT_US)
            .unwrap()
            .expect("a report");
        let (burst, slot) = (report.burst.unwrap(), index % 2);
        assert_eq!(report.source, [Source::Direct1, Source::Direct2][slot]);
        assert_eq!(report.detail.unwrap().slot, Some(Slot::from_tc(slot == 1)));
        assert_eq!(burst.payload(), calls[slot][index / 2].payload());
        assert_eq!(
            burst.lc,
            (burst.kind() == Kind::VoiceE).then_some(lcs[slot])
        );
    }
}

#[test]
fn sync_words_of_ones_own_are_sent_and_found() {
    let word = 0xF57F_5DDF_75D7_u64;
    let standard = csbk(1).encode(Source::Ms);
    let own = layout::data_burst(&layout::info(&standard), layout::slot_type(&standard), word);
    let air = [(1, standard), (3, own)]
        .map(|(slot, bits)| Transmission::burst(seconds(FIRST_CENTRE_US + slot * SLOT_US), &bits));
    let mut mcu = Mcu::gd77(hearing(air.to_vec()));
    mcu.write_bytes(reg::MS_SYNC, &word.to_be_bytes()[2..]);
    let reports = mcu.reports_until(FIRST_CENTRE_US + 4 * SLOT_US);
    assert!(
        matches!(reports[..], [report] if report.time_us > FIRST_CENTRE_US + 3 * SLOT_US),
        "{reports:?}"
    );

    mcu.write_bytes(
        reg::TX_DATA_SYNC,
        &Sync::Data(Source::Direct2).word().to_be_bytes()[2..],
    );
    mcu.chip.send([csbk(1)]).unwrap();
    assert_eq!(mcu.sent()[0].bits, csbk(1).encode(Source::Direct2));
}

#[test]
fn a_stand_alone_reverse_channel_burst_goes_out_and_comes_in() {
    let stop_sending = (single_burst::message_of(4) << 5).to_be_bytes();
    let burst = Burst::new(Kind::ReverseChannel, &stop_sending)
        .unwrap()
        .with_colour_code(5);
    // Its 96 bits start in the middle of a byte of the 264.
    let bits = hex::decode(&hex::encode(burst.encode(Source::Ms))[21..45]).unwrap();
    let mut mcu = Mcu::gd77(hearing(vec![Transmission::burst(
        seconds(FIRST_CENTRE_US),
        &bits,
    )]));
    let report = mcu
        .chip
        .next_report(2 * SLOT_US)
        .unwrap()
        .expect("a report");
    assert_eq!((report.burst, report.ok), (Some(burst), true));

    mcu.chip.send([burst]).unwrap();
    let sent = mcu.chip.link().analogue().sent_bursts();
    assert_eq!(
        sent.iter().map(|burst| &burst.bytes).collect::<Vec<_>>(),
        [&bits]
    );
}

#[test]
fn a_single_frequency_repeater_sends_each_burst_again_in_the_other_slot() {
    let bursts = [1, 2, 3].map(csbk);
    let mut mcu = Mcu::gd77(hearing(mobile(FIRST_CENTRE_US, bursts)));
    mcu.write_all(&[
        (reg::MODE, 0x68),
        (reg::CHANNEL_MODE, field::SINGLE_FREQUENCY.mask()),
    ]);
    let mut heard = mcu.chip.next_report(2 * SLOT_US).unwrap();
    while let Some(report) = heard {
        mcu.next_slot();
        mcu.chip.send_next(&report.burst.unwrap()).unwrap();
        mcu.next_slot();
        mcu.chip.receive_next().unwrap();
        heard = mcu.chip.next_report(5_000).unwrap();
    }
    mcu.wait_until(mcu.now_us() + SLOT_US);
    mcu.assert_sent(bursts);
    for (sent, slot) in mcu.sent().iter().zip([3, 5, 7]) {
        assert!(
            sent.centre_us.abs_diff(FIRST_CENTRE_US + slot * SLOT_US) <= 208,
            "{}",
            sent.centre_us
        );
    }
    assert_eq!(
        mcu.times_when(|pins| pins.rf_tx_en() && pins.rf_rx_en()),
        [0; 0]
    );
}

#[test]
fn a_slot_asked_for_on_the_27_ms_interrupt_still_sends() {
    answer_the_27_ms_interrupt(Mcu::gd77(Radio::default()));
}

#[test]
fn it_does_so_while_the_chip_listens_for_fm_too() {
    let mut mcu = Mcu::gd77(Radio::default());
    mcu.chip.set(field::MIXED_RECEIVE, 1).unwrap();
    mcu.wait_ms(12);
    answer_the_27_ms_interrupt(mcu);
}

#[test]
fn the_27_ms_interrupt_precedes_the_latch_while_a_repeater_is_heard_in_either_mode() {
    for mixed in [0, 1] {
        let mut mcu = Mcu::gd77(hearing(downlink(FIRST_CENTRE_US, &[csbk(1); 3], &[])));
        mcu.chip.set(field::MIXED_RECEIVE, mixed).unwrap();
        mcu.write_all(&[
            (reg::END_ENABLE, field::LAST_CHANCE.mask()),
            (reg::INTERRUPT_ENABLE, field::SEND_ENDED.mask()),
        ]);
        let delays_us = [(); 4].map(|()| {
            let start_us = mcu.next_slot();
            let pulse = mcu.pulse_before(&[Irq::Sys], start_us + SLOT_US);
            pulse.expect("the interrupt").time_us - start_us
        });
        let in_time = |delay_us| (26_550..26_800).contains(delay_us);
        assert!(delays_us.iter().all(in_time), "{mixed}: {delays_us:?}");
    }
}

fn answer_the_27_ms_interrupt(mut mcu: Mcu) {
    mcu.write(reg::END_ENABLE, field::LAST_CHANCE.mask());
    mcu.key_up();
    let start_us = mcu.next_slot();
    mcu.write_block(csbk(1).payload());
    mcu.write(reg::TX_BURST, 0x30);
    let pulse = mcu
        .pulse_before(&[Irq::Sys], start_us + SLOT_US)
        .expect("the interrupt");
    assert!(
        (pulse.time_us - start_us).abs_diff(26_650) <= 100,
        "{} us",
        pulse.time_us - start_us
    );
    assert_eq!(
        (mcu.serve(pulse).flags, mcu.read(reg::END_FLAGS)),
        (0x20, 0x10)
    );

    mcu.write(reg::NEXT_SLOT, 0x80);
    mcu.next_slot();
    mcu.chip.close_next().unwrap();
    mcu.wait_until(start_us + 2 * SLOT_US + 1_000);
    mcu.assert_sent([csbk(1)]);
}

#[test]
fn a_call_that_stops_raises_voice_lost_after_the_time_in_0d() {
    let call = voice_call(FullLc::group_call(1, 2), 1, &speech(6, 3))
        .take(3)
        .collect::<Vec<_>>();
    let mut mcu = Mcu::gd77(hearing(mobile(FIRST_CENTRE_US, call)));
    mcu.write_all(&[
        (reg::VOICE_TIMEOUT, 0),
        (reg::VOICE_LOSS, 0xE0),
        (reg::INTERRUPT_ENABLE, field::VOICE_LOST.mask()),
    ]);
    let voice_sync_us = FIRST_CENTRE_US + 2 * SLOT_US;
    let pulse = mcu
        .pulse_before(&[Irq::Sys], voice_sync_us + 400_000)
        .expect("the interrupt");
    assert!(pulse.time_us >= voice_sync_us + 360_000);
    assert!(matches!(mcu.read(reg::VOICE_LOSS), 0xE2 | 0xE4));
}

#[test]
fn a_missing_gps_pulse_is_reported() {
    let mut mcu = Mcu::new(Radio::default());
    mcu.write_all(&[
        (reg::END_ENABLE, field::PPS_LOST.mask()),
        (reg::INTERRUPT_ENABLE, 0xFF),
    ]);
    for level in [true, false] {
        mcu.chip.link_mut().set_input(Input::Pps, level);
        mcu.wait_until(mcu.now_us() + 1_000);
    }
    let pulse = mcu
        .pulse_before(&[Irq::Sys], 1_600_000)
        .expect("the interrupt");
    assert!(pulse.time_us > 1_400_000);
    assert_eq!(mcu.read(reg::END_FLAGS), field::PPS_LOST.mask());
}

#[test]
fn the_sync_threshold_decides_how_damaged_a_new_sync_may_be() {
    for (threshold, weak_symbols, found) in [
        (0x78, 6, true),
        (0xFF, 6, false),
        (0xFF, 0, true),
        (0x78, 9, false),
        (0x00, 9, true),
    ] {
        let mut bits = csbk(1).encode(Source::Ms);
        for symbol in &[1, 4, 9, 13, 17, 21, 6, 19, 11][..weak_symbols] {
            // The second bit of a dibit makes an outer symbol an inner one.
            let bit = 109 + 2 * symbol;
            bits[bit / 8] &= !(0x80 >> (bit % 8));
        }
        let burst = Transmission::burst(FIRST_CENTRE_US as f64 / 1e6, &bits);
        let mut mcu = Mcu::gd77(hearing(vec![burst]));
        mcu.write(reg::SYNC_THRESHOLD, threshold);
        let reports = mcu.reports_until(FIRST_CENTRE_US + SLOT_US);
        assert_eq!(
            reports.len(),
            usize::from(found),
            "{threshold:02X} {weak_symbols}"
        );
    }
}
