//! The HR_C5000's ways in layers 1 and 2, as its firmware meets them and as the driver hides them.

use c6k_dmr::{Burst, Cach, Csbk, FullLc, Kind, ShortLc, Slot, Source, voice_call};
use c6k_driver::{Config, Driver, Error, Input, Irq, Link, Pin, Pulse, Ram, Transfer};
use c6k_regmap::Personality::C5000;
use c6k_regmap::frame::command::PAGE_MASK;
use c6k_regmap::{Page, field, reg};
use c6k_sim::VirtualBoard;
use c6k_sim::air::{Radio, demodulate_at};
use c6k_tests::firmware::*;

const DIRECT: u8 = 0x6B;
const THROUGH_REPEATER: u8 = 0x4F;
const FRAME_US: u64 = 2 * SLOT_US;

fn lc() -> FullLc {
    FullLc::group_call(9, 2_345_678)
}

/// Set up as an MD-380 is, but on baseband IQ, with the auxiliary values that are no CRC's start.
fn md380(radio: Radio, mode: u8) -> Mcu {
    let mut mcu = Mcu::for_chip(C5000, radio);
    mcu.write_all(&[
        (reg::RF_INTERFACE, 0xB8),
        (reg::MOD2_GAIN, 0x40),
        (reg::MOD1_GAIN, 0x40),
    ]);
    mcu.write_bytes(
        reg::CSBK_START,
        &[
            0x30, 0x4E, 0x14, 0x1E, 0x1A, 0x30, 0x3D, 0x50, 0x07, 0x60, 0x11, 0x22,
        ],
    );
    mcu.write_bytes(
        reg::CRC_8_START,
        &[0x90, 0x03, 0x01, 0x02, 0x05, 0x07, 0xF0],
    );
    mcu.write_all(&[
        (reg::CODEC_CONTROL, 0x9C),
        (reg::INTERRUPT_ENABLE, 0x19),
        (reg::MODE, mode),
    ]);
    mcu.write_all(&[(reg::TIMING, 0x43), (reg::NEXT_SLOT, 0x40)]);
    mcu
}

/// Sends each payload with its value of register 50, one a frame. `timing` is register 40.
fn send(mcu: &mut Mcu, timing: u8, bursts: &[(u8, &[u8])]) {
    mcu.write_all(&[(reg::NEXT_SLOT, 0x00), (reg::TIMING, timing)]);
    for &(kind, payload) in bursts {
        mcu.next_slot();
        match payload.try_into() {
            Ok(voice) => mcu.chip.write_voice(voice).unwrap(),
            Err(_) => mcu.chip.write_ram(Ram::Tx, 0, payload).unwrap(),
        }
        mcu.write_all(&[(reg::TX_BURST, kind), (reg::NEXT_SLOT, 0x80)]);
        mcu.next_slot();
        mcu.write(reg::NEXT_SLOT, 0x00);
    }
    mcu.wait_ms(35);
}

#[test]
fn only_header_late_entry_and_terminator_interrupt_and_voice_is_read_at_slot_interrupts() {
    let voice = speech(12, 1);
    let mut mcu = md380(
        hearing(mobile(FIRST_CENTRE_US, voice_call(lc(), 1, &voice))),
        DIRECT,
    );
    // It has no such register, so this stops no search.
    mcu.write(reg::SYNC_CONTROL, 0x00);
    let (mut causes, mut heard, mut decoding) = (Vec::new(), Vec::new(), false);
    while let Some(pulse) =
        mcu.pulse_before(&[Irq::Slot, Irq::Sys], FIRST_CENTRE_US + 14 * FRAME_US)
    {
        if pulse.irq == Irq::Sys {
            let status = mcu.serve(pulse);
            assert_eq!(status.ram[..9], lc().0);
            causes.push((status.flags, status.burst));
            decoding = status.burst != 0x22;
            mcu.write(reg::VOCODER_CONTROL, if decoding { 0x27 } else { 0x17 });
        } else if decoding {
            heard.push(mcu.chip.read_voice().unwrap());
        }
    }
    assert_eq!(
        causes,
        [(0x08, 0x12), (0x10, 0xD0), (0x10, 0xD0), (0x08, 0x22)]
    );
    heard.dedup();
    assert_eq!(heard[1..], voice);
    assert_eq!(mcu.read(reg::CODEC_INPUT_GAIN), 0xB8);
}

#[test]
fn a_call_that_stops_raises_the_quit_interrupt_whatever_0d_holds() {
    let call = voice_call(lc(), 1, &speech(6, 2))
        .take(2)
        .collect::<Vec<_>>();
    let mut mcu = md380(hearing(mobile(FIRST_CENTRE_US, call)), DIRECT);
    mcu.write(reg::INTERRUPT_ENABLE, 0x02);
    let pulse = mcu
        .pulse_before(&[Irq::Sys], 21 * FRAME_US)
        .expect("the interrupt");
    assert_eq!(mcu.serve(pulse).flags & 0x02, 0x02);
    assert_eq!((pulse.time_us - FIRST_CENTRE_US) / FRAME_US, 1 + 18);
}

#[test]
fn tc_names_the_slot_that_starts() {
    let mut mcu = md380(
        hearing(downlink(FIRST_CENTRE_US, &[Burst::idle(); 3], &[])),
        THROUGH_REPEATER,
    );
    for _ in 0..5 {
        let slots_ended = (mcu.next_slot() - FIRST_CENTRE_US).div_ceil(SLOT_US);
        let two_starts = slots_ended % 2 == 1;
        assert_eq!(mcu.read(reg::CHANNEL) & 0x04 != 0, two_starts);
        assert_eq!(mcu.chip.ended_slot(), Ok(Slot::from_tc(!two_starts)));
    }
}

#[test]
fn a_call_through_a_repeater_goes_out_in_slots_with_a_mobile_s_syncs() {
    let mut mcu = md380(Radio::default(), THROUGH_REPEATER);
    // Where an HR_C6000 has burst F's field.
    mcu.chip.write_ram(Ram::Tx, 0, &[0x5A; 0x30]).unwrap();
    mcu.write(reg::END_ENABLE, 0xFF);
    let (voice, lc) = (speech(6, 3), lc());
    let letters = [0x08, 0x19, 0x2B, 0x3B, 0x4A, 0x58]
        .into_iter()
        .zip(voice.iter().map(|voice| &voice[..]));
    let bursts: Vec<_> = [(0x10, &lc.0[..])]
        .into_iter()
        .chain(letters)
        .chain([(0x20, &lc.0[..])])
        .collect();
    send(&mut mcu, 0xA3, &bursts);
    mcu.assert_sent(voice_call(lc, 1, &voice));
    assert_eq!(
        [Irq::RfTx, Irq::RfRx].map(|pin| mcu.pulses(pin).len()),
        [8, 8]
    );
    assert!(
        mcu.times_when(|pins| pins.rf_tx_en() && pins.rf_rx_en())
            .is_empty()
    );
    assert_eq!(mcu.read(reg::END_FLAGS), field::VOICE_ENDED.mask());
}

#[test]
fn the_chip_always_adds_the_standard_s_checks_and_other_types_go_out_as_written() {
    let mut mcu = md380(Radio::default(), DIRECT);
    mcu.write(reg::END_ENABLE, 0xFF);
    let csbk = Burst::csbk(Csbk([0xB8, 0, 0, 0, 0, 0, 9, 0x23, 0xCA, 0xCE]));
    let header = Burst::new(Kind::DataHeader, &[0x02, 0x40, 0, 0, 9, 0, 0, 7, 0x81, 0]).unwrap();
    let [block, idle] =
        [Kind::Rate1_2, Kind::Idle].map(|kind| Burst::new(kind, &[kind as u8; 12]).unwrap());
    let custom = [0x3C; 12];
    let bursts = [
        (0x30, csbk.payload()),
        (0x60, header.payload()),
        (0x70, block.payload()),
        (0x90, idle.payload()),
        (0xB0, &custom),
    ];
    send(&mut mcu, 0xAB, &bursts);
    let sent: Vec<_> = mcu.sent().iter().map(|sent| sent.bits).collect();
    assert_eq!(
        sent[..4],
        [csbk, header, block, idle].map(|burst| burst.encode(Source::Ms))
    );
    // The first 96 bits are the same for any type that is coded as a block of rate 1/2 is.
    let plain = Burst::new(Kind::Rate1_2, &custom)
        .unwrap()
        .encode(Source::Ms);
    assert_eq!(
        (&sent[4][..12], &sent[4][21..]),
        (&plain[..12], &plain[21..])
    );
    assert_eq!(mcu.read(reg::END_FLAGS), field::DATA_ENDED.mask());
}

#[test]
fn layer_1_has_its_288_bits_at_the_start_of_each_ram() {
    let mut mcu = md380(
        hearing(downlink(FIRST_CENTRE_US, &[Burst::idle()], &[])),
        0x02,
    );
    let pulse = mcu
        .pulse_before(&[Irq::Sys], FIRST_CENTRE_US + 20_000)
        .expect("a record");
    assert_eq!(mcu.serve(pulse).flags, 0x01);
    let mut record = [0; 36];
    mcu.chip.read_ram(Ram::Rx, 0, &mut record).unwrap();
    let cach = Cach::carrying(ShortLc::NULL, 0, Slot::One, false).encode();
    assert_eq!(
        record[..],
        [&cach[..], &Burst::idle().encode(Source::Bs)].concat()
    );

    let mut mcu = md380(Radio::default(), 0x66);
    let bits = &speech(3, 1).concat()[..72];
    mcu.chip.write_ram(Ram::Tx, 0, bits).unwrap();
    mcu.write_all(&[(reg::TIMING, 0xE3), (reg::NEXT_SLOT, 0x80)]);
    let starts = [(); 3].map(|()| mcu.next_slot());
    mcu.wait_ms(33);
    let audio: Vec<_> = mcu
        .radio()
        .tape()
        .iter()
        .map(|wave| wave.audio_hz)
        .collect();
    for start in &starts[1..] {
        let middle_s = (start + SLOT_US / 2 - 1_250) as f64 / 1e6;
        assert_eq!(demodulate_at(&audio, middle_s, 144).bytes, bits[..36]);
    }
}

/// The virtual board without C6K's own page, which leaves what a real HR_C5000 is known to do.
struct Plain(VirtualBoard<Radio>);

impl Link for Plain {
    type Error = std::convert::Infallible;

    fn transfer(&mut self, transfers: &mut [Transfer<'_>]) -> Result<(), Self::Error> {
        for transfer in transfers {
            if transfer.bytes[0] & PAGE_MASK == C5000.page_number(Page::Own) {
                transfer.bytes.fill(0);
            } else {
                self.0.transfer(std::slice::from_mut(transfer))?;
            }
        }
        Ok(())
    }

    fn wait_irq(&mut self, pins: &[Irq], timeout_us: u64) -> Result<Option<Pulse>, Self::Error> {
        self.0.wait_irq(pins, timeout_us)
    }

    fn wait_us(&mut self, duration_us: u64) -> Result<(), Self::Error> {
        self.0.wait_us(duration_us)
    }

    fn set_pin(&mut self, pin: Pin, high: bool) -> Result<(), Self::Error> {
        self.0.set_pin(pin, high)
    }

    fn now_us(&self) -> u64 {
        self.0.now_us()
    }
}

#[test]
fn the_driver_reports_every_burst_of_a_call_without_c6k_s_additions() {
    let call: Vec<_> = voice_call(lc(), 1, &speech(6, 4)).collect();
    let board = VirtualBoard::for_chip(C5000, hearing(mobile(FIRST_CENTRE_US, call.clone())));
    let mut chip = Driver::for_chip(Plain(board), C5000);
    assert_eq!(
        chip.init(&Config::default()),
        Err(Error::NotOnChip(C5000, "audio input"))
    );
    chip.init(&Config {
        input: Input::Iq,
        ..Config::default()
    })
    .unwrap();
    chip.listen().unwrap();
    for sent in call {
        let report = chip.next_report(2 * FRAME_US).unwrap().expect("a report");
        let heard = report.burst.unwrap();
        assert_eq!(
            (heard.kind(), heard.payload(), report.ok),
            (sent.kind(), sent.payload(), true)
        );
        assert_eq!(heard.lc, (sent.kind() == Kind::VoiceE).then_some(lc()));
    }
    assert_eq!(chip.next_report(FRAME_US), Ok(None));
}

#[test]
fn with_them_it_also_gives_each_burst_s_sync_and_slot() {
    let call: Vec<_> = voice_call(lc(), 1, &speech(6, 5)).take(3).collect();
    let mut mcu = Mcu::for_chip(C5000, hearing(downlink(FIRST_CENTRE_US, &[], &call)));
    mcu.chip.init(&Config::default()).unwrap();
    mcu.chip.listen().unwrap();
    for sent in call {
        for (slot, sent) in [(Slot::One, Burst::idle()), (Slot::Two, sent)] {
            let report = mcu.chip.next_report(FRAME_US).unwrap().expect("a report");
            assert_eq!(report.burst.unwrap().payload(), sent.payload());
            assert_eq!(
                (report.source, report.detail.unwrap().slot),
                (Source::Bs, Some(slot))
            );
        }
    }
}
