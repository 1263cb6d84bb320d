//! Changing between FM and DMR, and listening for both.

use c6k_dmr::{Burst, Csbk, FullLc, voice_call};
use c6k_regmap::{field, reg};
use c6k_sim::air::{Complex32, Modulator, Noise, Radio, Transmission, Wave, receive};
use c6k_tests::firmware::*;
use c6k_tests::fm::*;

const DMR: u8 = 0x6E;
const FM: u8 = 0x80;
const LISTEN_FOR_BOTH: u8 = 0x81;
const TICKS_IN_10_MS: usize = 384;

fn csbk() -> Burst {
    Burst::csbk(Csbk::call_request(1, 2, 0))
}

/// Noise throughout, with the DMR transmissions, and a nominal FM tone in some spans of 10 ms.
fn air(
    dmr: Vec<Transmission>,
    width: Width,
    has_fm: impl Fn(usize) -> bool + Send,
) -> impl Iterator<Item = Wave> + Send {
    let dmr = Modulator::new(dmr).chain(std::iter::repeat(Complex32::ZERO));
    let both = dmr.zip(test_carrier(width.nominal_hz())).enumerate();
    let signal = both.map(move |(tick, (dmr, fm))| {
        if has_fm(tick / TICKS_IN_10_MS) {
            fm
        } else {
            dmr
        }
    });
    receive(Noise::new(35.0, 1).over(signal))
}

#[track_caller]
fn assert_plays_the_tone(mcu: &mut Mcu) {
    let heard = Sine::in_audio(&mcu.played(80, 20), 1000.0);
    assert!(heard.sinad_db > 35.0, "{heard:?}");
    assert_level(heard.amplitude, NOMINAL, 0.7);
}

#[track_caller]
fn assert_sends_the_tone(mcu: &mut Mcu) {
    mcu.radio().speak(tone(1000.0, NOMINAL));
    mcu.key_fm(true);
    let sent = Sine::in_deviation(&mcu.deviation(40, 10), 1000.0);
    assert!(sent.sinad_db > 35.0, "{sent:?}");
    assert_level(sent.amplitude, 1500.0, 0.3);
}

/// Sends one CSBK on the chip's own timing, and goes back to listening.
fn send_csbk(mcu: &mut Mcu) {
    mcu.key_up();
    mcu.next_slot();
    mcu.write_block(csbk().payload());
    mcu.write_all(&[(reg::TX_BURST, 0x30), (reg::NEXT_SLOT, 0x80)]);
    mcu.next_slot();
    mcu.write(reg::NEXT_SLOT, 0x00);
    mcu.next_slot();
    mcu.restart_receiver();
}

#[test]
fn a_radio_goes_from_fm_to_dmr_and_back_with_no_reset() {
    let signal = air(mobile(200_000, [csbk()]), Width::Narrow, |time| {
        !(17..30).contains(&time)
    });
    let mut mcu = Mcu::gd77(Radio::default().hearing(signal));
    mcu.set_up_fm(Width::Narrow, VOICE);
    mcu.write(reg::MODE, FM);
    assert_plays_the_tone(&mut mcu);
    assert_sends_the_tone(&mut mcu);

    // The key is still held.
    mcu.write(reg::MODE, DMR);
    let reports = mcu.reports_until(230_000);
    assert!(!mcu.chip.link().pins().rf_tx_en());
    assert_eq!(reports.len(), 1);
    assert_eq!(reports[0].ram[..10], csbk().payload()[..10]);
    send_csbk(&mut mcu);

    mcu.key_fm(false);
    mcu.write(reg::MODE, FM);
    assert_plays_the_tone(&mut mcu);
    assert_sends_the_tone(&mut mcu);
    mcu.assert_sent([csbk()]);
    assert_eq!(
        mcu.times_when(|pins| pins.rf_tx_en() && pins.rf_rx_en()),
        [0; 0]
    );
}

#[test]
fn an_fm_signal_and_a_dmr_call_are_both_heard_in_mixed_mode() {
    let voice = speech(6, 1);
    let call = || mobile(150_000, voice_call(FullLc::group_call(9, 77), 1, &voice));
    for (width, mode, signalling) in [(Width::Narrow, DMR, 0x88), (Width::Wide, DMR | FM, 0x08)] {
        let signal = air(call(), width, |time| !(12..62).contains(&time));
        let mut mcu = Mcu::gd77(Radio::default().hearing(signal));
        mcu.set_up_fm(width, VOICE);
        mcu.write_all(&[
            (reg::RF_INTERFACE, 0x78),
            (reg::SIGNALLING, signalling),
            (reg::CHANNEL_MODE, LISTEN_FOR_BOTH),
            (reg::MODE, mode),
        ]);
        assert_plays_the_tone(&mut mcu);

        let reports = mcu.reports_until(600_000);
        let types: Vec<u8> = reports.iter().map(|report| report.burst).collect();
        assert_eq!(types, [0x12, 0x91, 0xA0, 0xB0, 0xC0, 0xD0, 0xE0, 0x22]);
        assert!(
            reports[1..7]
                .iter()
                .map(|report| report.voice)
                .eq(voice.iter().copied())
        );
        let during_the_call = &mcu.radio().speaker_tape()[8 * 175..8 * 590];
        assert!(during_the_call.iter().all(|sample| *sample == 0));

        mcu.wait_ms(30);
        assert_plays_the_tone(&mut mcu);
        assert_eq!(mcu.times_when(|pins| !pins.rf_rx_en()), [0; 0]);
    }
}

/// The most work that Mixed can be given: both slots of a repeater, in the hardest code, on IQ.
#[test]
fn mixed_mode_reports_a_repeaters_rate_3_4_data_in_time() {
    let blocks: Vec<Burst> = (0..5)
        .map(|n| Burst::new(c6k_dmr::Kind::Rate3_4, &[n * 37; 18]).unwrap())
        .collect();
    let signal = air(downlink(40_000, &blocks, &blocks), Width::Wide, |_| false);
    let mut mcu = Mcu::gd77(Radio::default().hearing(signal));
    mcu.set_up_fm(Width::Wide, VOICE | COMPANDER);
    mcu.write_all(&[
        (reg::RF_INTERFACE, 0x78),
        (reg::SIGNALLING, field::CTCSS_ON.mask()),
        (reg::CHANNEL_MODE, LISTEN_FOR_BOTH),
    ]);
    let reports = mcu.reports_until(345_000);
    assert_eq!(reports.len(), 10);
    for (index, report) in reports.iter().enumerate() {
        assert_eq!(report.ram[..18], *blocks[index / 2].payload());
        let after_its_slot_us = report.time_us - (55_000 + SLOT_US * index as u64);
        println!("{after_its_slot_us} us after its slot");
        assert!(after_its_slot_us < 8_000);
    }
}

#[test]
fn mixed_mode_sends_either_and_then_listens_for_both_again() {
    let mut mcu = Mcu::gd77(Radio::default().hearing(air(vec![], Width::Narrow, |_| true)));
    mcu.set_up_fm(Width::Narrow, VOICE);
    mcu.write(reg::CHANNEL_MODE, LISTEN_FOR_BOTH);
    mcu.wait_ms(MODE_CHANGE_MS);
    send_csbk(&mut mcu);
    assert_plays_the_tone(&mut mcu);

    mcu.write(reg::MODE, DMR | FM);
    assert_sends_the_tone(&mut mcu);
    mcu.key_fm(false);
    let start_us = mcu.now_us();
    mcu.radio()
        .hear(air(mobile(40_000, [csbk()]), Width::Narrow, |_| false));
    assert_eq!(mcu.reports_until(start_us + 70_000).len(), 1);
    mcu.assert_sent([csbk()]);
}
