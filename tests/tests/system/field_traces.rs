//! OpenGD77's bus traces give the reads and the air signal that their comments expect.

use c6k_dmr::{Burst, Csbk, FullLc, SILENCE, Voice, voice_call};
use c6k_driver::{Irq, Link, Port, Transfer};
use c6k_regmap::frame::command;
use c6k_regmap::reg;
use c6k_sim::air::Radio;
use c6k_tests::firmware::*;

/// When the start-up trace has surely ended.
const STARTED_US: u64 = 30_000;

/// Plays traces, and holds each read to its comment.
struct Player {
    mcu: Mcu,
    voice: Vec<Voice>,
    flags: u8,
}

impl Player {
    fn started(radio: Radio) -> Self {
        let mut player = Self {
            mcu: Mcu::new(radio),
            voice: Vec::new(),
            flags: 0,
        };
        player.play("opengd77-c6000-init-dmr");
        player
    }

    /// Plays a trace, and asserts that no expectation in it was passed over.
    fn play(&mut self, name: &str) {
        let text = c6k_reference::text(&format!("traces/{name}.txt"));
        let mut checked_reads = 0;
        for (line, number) in text.lines().zip(1..) {
            let (step, comment) = line.split_once('#').unwrap_or((line, ""));
            let place = format!("{name}:{number}: {line}");
            let read = self.step(&step.split_whitespace().collect::<Vec<_>>(), &place);
            if let Some(expectation) = comment.strip_prefix(" expect ") {
                assert!(self.meets(&read, expectation), "{place}: read {read:02X?}");
                checked_reads += 1;
            }
        }
        assert_eq!(checked_reads, text.matches("# expect").count());
    }

    fn step(&mut self, words: &[&str], place: &str) -> Vec<u8> {
        let number = |word: &str| u16::from_str_radix(word, 16).unwrap();
        let data = |words: &[&str]| hex::decode(words.concat()).unwrap();
        let zeros = |count| vec![0; number(count).into()];
        match *words {
            // The traces show 08 here, and say that the firmware writes whatever it read from 82.
            ["w", "4", "83", "08"] => self.transfer(Port::Control, 4, 0x83, vec![self.flags]),
            ["r", "4", "82", "1"] => {
                self.flags = self.mcu.read(reg::INTERRUPT_FLAGS);
                vec![self.flags]
            }
            ["w", page, address, ref bytes @ ..] => self.transfer(
                Port::Control,
                number(page) as u8,
                number(address),
                data(bytes),
            ),
            ["r", page, address, count] => self.transfer(
                Port::Control,
                command::READ | number(page) as u8,
                number(address),
                zeros(count),
            ),
            ["vw", ref bytes @ ..] => {
                self.transfer(Port::Voice, command::VOICE_WRITE, 0, data(bytes))
            }
            ["vr", count] => self.transfer(Port::Voice, command::VOICE_READ, 0, zeros(count)),
            ["wait_us", duration] => {
                self.mcu
                    .wait_until(self.mcu.now_us() + duration.parse::<u64>().unwrap());
                vec![]
            }
            ["wait_irq", pin] => {
                let pins = [
                    ("slot", Irq::Slot),
                    ("sys", Irq::Sys),
                    ("rf_tx", Irq::RfTx),
                    ("rf_rx", Irq::RfRx),
                ];
                let (_, irq) = pins.into_iter().find(|&(name, _)| name == pin).unwrap();
                let pulse = self.mcu.pulse_before(&[irq], self.mcu.now_us() + 200_000);
                assert!(pulse.is_some(), "{place}: no pulse");
                vec![]
            }
            [] => vec![],
            _ => panic!("{place}: not a step"),
        }
    }

    fn transfer(&mut self, port: Port, command: u8, address: u16, data: Vec<u8>) -> Vec<u8> {
        let mut bytes = [vec![command, address.try_into().unwrap()], data].concat();
        self.mcu
            .chip
            .link_mut()
            .transfer(&mut [Transfer {
                port,
                bytes: &mut bytes,
            }])
            .unwrap();
        bytes.split_off(2)
    }

    fn meets(&mut self, read: &[u8], expectation: &str) -> bool {
        match expectation {
            "bit 3" => read[0] == 0x08,
            "bit 3 (bit 4 may join it)" => read[0] & !0x10 == 0x08,
            "1x" => read[0] >> 4 == 1,
            "TC (bit 2) = 0" => read[0] & 4 == 0,
            "TC (bit 2) = 1" => read[0] & 4 != 0,
            "bits 1:0 = 0 (MS sync)" => read[0] & 3 == 0,
            "bits 1:0 = 1 (BS sync)" => read[0] & 3 == 1,
            "the 216 voice bits in air order" => read == self.voice.remove(0),
            bytes => {
                let bytes = bytes
                    .trim_end_matches(", then check bytes")
                    .replace(' ', "");
                read.starts_with(&hex::decode(bytes).unwrap())
            }
        }
    }
}

#[test]
#[ignore = "needs the reference folder"]
fn start_up_leaves_the_chip_silent_on_an_empty_channel() {
    let mut mcu = Player::started(hearing(vec![])).mcu;
    assert_eq!(
        mcu.pulse_before(&[Irq::Slot, Irq::Sys, Irq::RfTx, Irq::RfRx], 500_000),
        None
    );
    assert_eq!(mcu.times_when(|pins| pins.rf_tx_en()), [0u64; 0]);
}

#[test]
#[ignore = "needs the reference folder"]
fn a_call_is_received() {
    let voice = speech(6, 1);
    let call = voice_call(FullLc::group_call(9, 0x123457), 1, &voice);
    let mut player = Player::started(hearing(mobile(STARTED_US + FIRST_CENTRE_US, call)));
    player.voice = voice.clone();
    player.play("opengd77-c6000-rx-voice");
    assert_eq!(
        (player.voice.len(), player.mcu.pulses(Irq::Sys).len()),
        (0, 8)
    );
}

#[test]
#[ignore = "needs the reference folder"]
fn a_call_is_sent() {
    let mut player = Player::started(hearing(vec![]));
    player.play("opengd77-c6000-tx-voice");
    let call = Call {
        lc: FullLc::group_call(9, 0x123456),
        voice: vec![SILENCE; 6],
        extras: vec![],
    };
    player.mcu.assert_sent(call.bursts());
    let sent = player.mcu.sent();
    assert!(
        sent.windows(2)
            .all(|pair| (pair[1].centre_us - pair[0].centre_us).abs_diff(2 * SLOT_US) < 10)
    );
}

#[test]
#[ignore = "needs the reference folder"]
fn a_repeater_is_woken() {
    const DOWNLINK_US: u64 = STARTED_US + 111_000;
    let mut player = Player::started(hearing(downlink(DOWNLINK_US, &[Burst::idle(); 9], &[])));
    player.play("opengd77-c6000-repeater-wake");
    let mcu = &mut player.mcu;
    mcu.next_slot();
    mcu.chip.close_next().unwrap();
    mcu.next_slot();
    mcu.assert_sent([
        Burst::csbk(Csbk::wake_up(0, 0x123456)),
        Burst::header(FullLc::group_call(9, 0x123456)),
    ]);
    let late_us = mcu.sent()[1].centre_us as i64 - (DOWNLINK_US + 14 * SLOT_US) as i64;
    assert!(
        late_us.abs() <= 208,
        "{late_us} us is over a symbol from slot 1"
    );
}
