//! Every way of sending, every change that can meet it, and the pins that show the outcome.

use c6k_driver::{
    Call, Config, FmChannel, Link, MskChannel, PacketKind, PacketRequest, Personality, Pin,
    Politeness, Route, Subscriber,
};
use c6k_regmap::{field, reg};
use c6k_sim::air::Radio;
use c6k_sim::board::Pins;
use c6k_tests::firmware::Mcu;

/// Values of register 10.
const LAYER_1: u8 = 0x66;
const LAYER_2: u8 = 0x6E;
const UNSLOTTED_LAYER_2: u8 = 0x4A;
const LAYER_3: u8 = 0x73;
const FM: u8 = 0x80;

const GROUP: u32 = 9;
/// A layer 3 call needs the most: a load, three steps of call control and the slot timer's latch.
const KEY_UP_US: u64 = 250_000;
/// RF_TX_EN rises this much before the modulator starts, at most.
const LEAD_US: u64 = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sending {
    /// Layer 1, in every slot.
    RawSlots,
    /// Layer 2, in every slot.
    Bursts,
    /// Layer 2, as an unbroken signal with a CACH.
    UnbrokenBursts,
    /// Layer 2, from the program that listens for both modes.
    BurstsFromMixed,
    FmVoice,
    Msk,
    Call,
    /// An unbroken call.
    TierOneCall,
    Packet,
}

impl Sending {
    pub const ALL: [Self; 9] = [
        Self::RawSlots,
        Self::Bursts,
        Self::UnbrokenBursts,
        Self::BurstsFromMixed,
        Self::FmVoice,
        Self::Msk,
        Self::Call,
        Self::TierOneCall,
        Self::Packet,
    ];

    pub fn exists_on(self, chip: Personality) -> bool {
        match self {
            Self::BurstsFromMixed => chip.has_field(field::MIXED_RECEIVE),
            Self::Msk => chip.has(reg::MSK_CONTROL),
            _ => true,
        }
    }

    pub fn is_layer_3(self) -> bool {
        matches!(self, Self::Call | Self::TierOneCall | Self::Packet)
    }

    /// Register 41 asks for it.
    pub fn is_by_slots(self) -> bool {
        !self.is_layer_3() && !matches!(self, Self::FmVoice | Self::Msk)
    }

    /// Register 60's key asks for it, which FM and layer 3 share.
    pub fn is_by_key(self) -> bool {
        matches!(self, Self::FmVoice | Self::Call | Self::TierOneCall)
    }

    /// A chip that is in the right mode and needs only the request. Every mode has what it needs
    /// to send, so that nothing stays silent for want of a setting.
    pub fn prepare(self, chip: Personality, politeness: Politeness) -> Mcu {
        let mut mcu = Mcu::for_chip(chip, Radio::default());
        mcu.chip.init(&Config::default()).unwrap();
        mcu.write_bytes(reg::DESTINATION, &GROUP.to_le_bytes()[..3]);
        mcu.write_all(&[
            (reg::ACCESS_POLICY, 0x00),
            (reg::TX_BURST, 0x30),
            (reg::TIMING, 0xE3),
        ]);
        let subscriber = |route| Subscriber {
            address: 2_345_678,
            route,
            politeness,
            ..Subscriber::default()
        };
        match self {
            Self::RawSlots => mcu.write(reg::MODE, LAYER_1),
            Self::Bursts => mcu.write(reg::MODE, LAYER_2),
            Self::UnbrokenBursts => mcu.write(reg::MODE, UNSLOTTED_LAYER_2),
            Self::BurstsFromMixed => {
                mcu.chip.set(field::MIXED_RECEIVE, 1).unwrap();
                mcu.wait_ms(10);
            }
            Self::FmVoice => mcu.chip.start_fm(&FmChannel::default()).unwrap(),
            Self::Msk => {
                mcu.chip.start_fm(&FmChannel::default()).unwrap();
                mcu.chip.start_msk(MskChannel::Traffic).unwrap();
            }
            Self::Call | Self::Packet => mcu.chip.start_calls(&subscriber(Route::Direct)).unwrap(),
            Self::TierOneCall => mcu.chip.start_calls(&subscriber(Route::TierOne)).unwrap(),
        }
        mcu
    }

    /// Asks for it. It then goes on for a second or more with no help from the MCU.
    pub fn request(self, mcu: &mut Mcu) {
        match self {
            Self::FmVoice => mcu.key_fm(true),
            Self::Msk => mcu.chip.set(field::MSK_SEND, 1).unwrap(),
            Self::Call | Self::TierOneCall => mcu.chip.request_call(&Call::group(GROUP)).unwrap(),
            Self::Packet => {
                let kind = PacketKind::Ip {
                    service: 4,
                    number: 0,
                };
                let packet = PacketRequest::unconfirmed(GROUP, kind, &[0x5A; 200]);
                mcu.chip.request_packet(&packet).unwrap();
            }
            _ => mcu.write(reg::NEXT_SLOT, field::SEND_NEXT.mask()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    ToLayer1,
    ToLayer2,
    ToLayer3,
    ToFm,
    /// Register 11 bit 0, which changes only what is listened for.
    ToMixed,
    SoftReset,
    PowerDown,
    HardReset,
}

impl Change {
    pub const ALL: [Self; 8] = [
        Self::ToLayer1,
        Self::ToLayer2,
        Self::ToLayer3,
        Self::ToFm,
        Self::ToMixed,
        Self::SoftReset,
        Self::PowerDown,
        Self::HardReset,
    ];

    pub fn exists_on(self, chip: Personality) -> bool {
        self != Self::ToMixed || chip.has_field(field::MIXED_RECEIVE)
    }

    pub fn make(self, mcu: &mut Mcu) {
        match self {
            Self::ToLayer1 => mcu.write(reg::MODE, LAYER_1),
            Self::ToLayer2 => mcu.write(reg::MODE, LAYER_2),
            Self::ToLayer3 => mcu.write(reg::MODE, LAYER_3),
            Self::ToFm => mcu.write(reg::MODE, FM),
            Self::ToMixed => mcu.chip.set(field::MIXED_RECEIVE, 1).unwrap(),
            Self::SoftReset => mcu.write(reg::RESET, 0x3F),
            Self::PowerDown => while_powered_down(mcu, |_| {}),
            Self::HardReset => mcu.chip.reset().unwrap(),
        }
    }
}

pub fn while_powered_down(mcu: &mut Mcu, action: impl FnOnce(&mut Mcu)) {
    mcu.chip.link_mut().set_pin(Pin::PowerDown, true).unwrap();
    mcu.wait_ms(1);
    action(mcu);
    mcu.wait_ms(1);
    assert!(!is_keyed(mcu), "it is keyed during PWD");
    mcu.chip.link_mut().set_pin(Pin::PowerDown, false).unwrap();
}

/// The chips to try a case on. They take turns, unless `C6K_EVERY_CASE` is set.
pub fn chips_for(case: usize, exists_on: impl Fn(Personality) -> bool) -> Vec<Personality> {
    let mut chips = Personality::ALL.to_vec();
    chips.rotate_left(case % 2);
    chips.retain(|&chip| exists_on(chip));
    if !tries_every_case() {
        chips.truncate(1);
    }
    chips
}

pub fn tries_every_case() -> bool {
    std::env::var_os("C6K_EVERY_CASE").is_some()
}

pub fn is_keyed(mcu: &Mcu) -> bool {
    mcu.chip.link().pins().rf_tx_en()
}

fn is_modulating(pins: Pins) -> bool {
    pins.leds() & 4 != 0
}

/// Waits until a signal is on the air, and says whether one came.
pub fn sends_soon(mcu: &mut Mcu) -> bool {
    let end_us = mcu.now_us() + KEY_UP_US;
    while mcu.now_us() < end_us {
        if is_keyed(mcu) && is_modulating(mcu.chip.link().pins()) {
            return true;
        }
        mcu.wait_until(mcu.now_us() + 100);
    }
    false
}

/// When RF_TX_EN was last on.
pub fn last_keyed_us(mcu: &mut Mcu) -> Option<u64> {
    if is_keyed(mcu) {
        return Some(mcu.now_us());
    }
    mcu.times_when(|pins| !pins.rf_tx_en()).pop()
}

/// When RF_TX_EN was first on with no signal to send, if it ever was.
pub fn empty_carrier_us(mcu: &mut Mcu) -> Option<u64> {
    let is_empty = |pins: Pins| pins.rf_tx_en() && !is_modulating(pins);
    let mut ends = mcu.times_when(|pins| !is_empty(pins));
    ends.push(mcu.now_us());
    let mut spans = mcu.times_when(is_empty).into_iter().zip(ends);
    let long = spans.find(|(start, end)| end - start > LEAD_US);
    long.map(|(start, _)| start)
}

pub fn was_refused(mcu: &mut Mcu) -> bool {
    field::SEND_REFUSED.is_set(mcu.read(reg::INTERRUPT_FLAGS))
}
