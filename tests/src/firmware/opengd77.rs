//! A model of how OpenGD77's interrupt handlers use the chip.
//!
//! It makes the same register accesses on the same conditions, and so depends on the same things.

use c6k_dmr::{Burst, Csbk, FullLc, SILENCE, Slot, Voice};
use c6k_driver::{Irq, Pulse, Ram};
use c6k_regmap::frame::voice_type;
use c6k_regmap::value::{sync_class, sync_source};
use c6k_regmap::{field, reg};
use c6k_sim::air::Radio;

use super::{Mcu, Status};

const HEADERS: usize = 3;
const TERMINATOR_REPORT: u8 = 0x22;
/// Slot interrupts whose TC must fit before the slot number is trusted.
const AGREEMENTS: u32 = 5;
/// Reports in a row whose TC alternates, which show that a repeater is up.
const ALTERNATIONS: u32 = 4;
/// The watchdog: slots of a call without a good report.
const QUIET_SLOTS: u32 = 14;

/// A call to make.
#[derive(Clone, Debug)]
pub struct Call {
    /// Who calls whom.
    pub lc: FullLc,
    /// Whole superframes.
    pub voice: Vec<Voice>,
    /// Embedded LCs for the second, fourth... superframe, such as a talker alias.
    pub extras: Vec<FullLc>,
}

impl Call {
    fn extra(&self, superframe: usize) -> Option<FullLc> {
        self.extras
            .get(superframe / 2)
            .copied()
            .filter(|_| superframe % 2 == 1)
    }

    /// What must go on air.
    pub fn bursts(&self) -> Vec<Burst> {
        let voice = self.voice.iter().enumerate().map(|(index, voice)| {
            Burst::voice(index, voice, self.extra(index / 6).or(Some(self.lc)))
        });
        let headers = [Burst::header(self.lc); HEADERS].into_iter();
        headers
            .chain(voice)
            .chain([Burst::terminator(self.lc)])
            .collect()
    }
}

#[derive(Debug)]
enum State {
    Idle,
    Direct {
        in_callers_slot: bool,
    },
    Repeater,
    Ending,
    Waking {
        call: Call,
        slots: usize,
    },
    Sending {
        call: Call,
        slots: usize,
        through_repeater: bool,
    },
}

/// A GD-77.
pub struct OpenGd77 {
    /// Its chip.
    pub mcu: Mcu,
    /// The repeater slot that it uses; 1 at first.
    pub slot: Slot,
    /// It takes on any colour code that it sees.
    pub searches_colour_code: bool,
    /// Once sure of a repeater's slot numbers it closes the other slot, as the STM32 port does.
    pub closes_other_slot: bool,
    /// Every burst report that it has served.
    pub reports: Vec<Status>,
    /// The time of every slot interrupt, and register 52 as read then.
    pub slots: Vec<(u64, u8)>,
    /// The voice that has reached its vocoder.
    pub played: Vec<Voice>,
    /// Each LC that it has taken, when it first differed from the one before.
    pub lcs: Vec<FullLc>,
    colour_code: u8,
    state: State,
    ended_slot: Slot,
    agreements: u32,
    alternations: u32,
    quiet_slots: u32,
}

impl OpenGd77 {
    /// Switched on, and listening on colour code 1.
    pub fn new(radio: Radio) -> Self {
        Self {
            mcu: Mcu::gd77(radio),
            slot: Slot::One,
            searches_colour_code: false,
            closes_other_slot: false,
            reports: Vec::new(),
            slots: Vec::new(),
            played: Vec::new(),
            lcs: Vec::new(),
            colour_code: 1,
            state: State::Idle,
            ended_slot: Slot::One,
            agreements: 0,
            alternations: 0,
            quiet_slots: 0,
        }
    }

    /// Presses PTT on a direct channel.
    pub fn call_direct(&mut self, call: Call) {
        self.mcu.key_up();
        self.state = State::Sending {
            call,
            slots: 0,
            through_repeater: false,
        };
    }

    /// Presses PTT on the channel of a repeater that is asleep.
    pub fn wake_and_call(&mut self, call: Call) {
        self.mcu.key_up();
        self.state = State::Waking { call, slots: 0 };
    }

    /// Changes channel.
    pub fn set_colour_code(&mut self, colour_code: u8) {
        self.colour_code = colour_code;
        self.mcu.write(reg::LOCAL_EMB, colour_code << 4);
    }

    /// Whether it is in no call and follows no repeater.
    pub fn is_idle(&self) -> bool {
        matches!(self.state, State::Idle)
    }

    /// Serves interrupts until this time.
    pub fn run_until(&mut self, end_us: u64) {
        while let Some(pulse) = self.mcu.pulse_before(&[Irq::Slot, Irq::Sys], end_us) {
            match pulse.irq {
                Irq::Slot => self.on_slot(pulse),
                _ => self.on_sys(pulse),
            }
        }
    }

    fn on_slot(&mut self, pulse: Pulse) {
        let channel = self.mcu.read(reg::CHANNEL);
        self.slots.push((pulse.time_us, channel));
        self.ended_slot = self.ended_slot.other();
        if Slot::from_tc(field::RX_TC.is_set(channel)) == self.ended_slot {
            self.agreements += 1;
        } else if self.agreements < AGREEMENTS {
            (self.ended_slot, self.agreements) = (self.ended_slot.other(), 0);
        }
        self.quiet_slots += 1;
        self.state = match std::mem::replace(&mut self.state, State::Idle) {
            State::Direct { .. } | State::Repeater if self.quiet_slots > QUIET_SLOTS => {
                self.restart()
            }
            State::Ending => self.restart(),
            State::Direct { in_callers_slot } => {
                self.mcu
                    .write(reg::NEXT_SLOT, if in_callers_slot { 0x50 } else { 0x00 });
                State::Direct {
                    in_callers_slot: !in_callers_slot,
                }
            }
            State::Repeater if self.closes_other_slot && self.agreements >= AGREEMENTS => {
                let next_is_own = self.ended_slot == self.slot;
                self.mcu
                    .write(reg::NEXT_SLOT, if next_is_own { 0x50 } else { 0x00 });
                State::Repeater
            }
            State::Waking { call, slots } => self.wake(call, slots),
            State::Sending {
                call,
                slots,
                through_repeater,
            } => self.send(call, slots, through_repeater),
            unchanged => unchanged,
        };
    }

    fn restart(&mut self) -> State {
        self.mcu.restart_receiver();
        (self.agreements, self.alternations) = (0, 0);
        State::Idle
    }

    fn wake(&mut self, call: Call, slots: usize) -> State {
        let repeater_is_up = self.alternations >= ALTERNATIONS && self.agreements >= AGREEMENTS;
        match slots {
            0 => {
                self.mcu
                    .write_block(&Csbk::wake_up(0, call.lc.addresses().unwrap().source).0);
                self.mcu
                    .write_all(&[(reg::TX_BURST, 0x30), (reg::NEXT_SLOT, 0x80)]);
            }
            1 => drop(self.restart()),
            _ if repeater_is_up && self.ended_slot != self.slot => {
                self.mcu.start_vocoder();
                return State::Sending {
                    call,
                    slots: 0,
                    through_repeater: true,
                };
            }
            _ => {}
        }
        State::Waking {
            call,
            slots: slots + 1,
        }
    }

    fn send(&mut self, call: Call, slots: usize, through_repeater: bool) -> State {
        let terminator_begins = 2 * (HEADERS + call.voice.len()) + 1;
        if slots > terminator_begins {
            if !through_repeater {
                return State::Idle;
            }
            self.mcu.write(reg::NEXT_SLOT, 0x50);
            self.quiet_slots = 0;
            return State::Repeater;
        } else if slots == terminator_begins && through_repeater {
            self.mcu
                .write_all(&[(reg::TIMING, 0xC3), (reg::NEXT_SLOT, 0x50)]);
        } else if slots == terminator_begins {
            self.restart();
        } else if slots % 2 == 1 {
            self.mcu.write(reg::NEXT_SLOT, 0x00);
        } else {
            let burst = self.load_burst(&call, slots / 2);
            self.mcu
                .write_all(&[(reg::NEXT_SLOT, 0x80), (reg::TX_BURST, burst)]);
        }
        State::Sending {
            call,
            slots: slots + 1,
            through_repeater,
        }
    }

    /// Writes what the call's burst of this number needs, and gives its register 50.
    fn load_burst(&mut self, call: &Call, number: usize) -> u8 {
        let index = number.checked_sub(HEADERS);
        let rewrites_lc = !call.extras.is_empty() && index.is_some_and(|index| index % 6 == 0);
        let voice = index.and_then(|index| call.voice.get(index));
        match index
            .and_then(|index| call.extra(index / 6))
            .filter(|_| voice.is_some())
        {
            Some(extra) if rewrites_lc => self.mcu.chip.write_ram(Ram::Tx, 0, &extra.0).unwrap(),
            _ if rewrites_lc || number == 0 => self.mcu.write_block(&call.lc.0),
            _ => {}
        }
        let Some(index) = index else { return 0x10 };
        self.mcu
            .chip
            .write_voice(voice.unwrap_or(&SILENCE))
            .unwrap();
        voice.map_or(0x20, |_| field::TX_TYPE.put(0x08, (index % 6) as u8))
    }

    fn on_sys(&mut self, pulse: Pulse) {
        let status = self.mcu.serve(pulse);
        if !field::BURST_RECEIVED.is_set(status.flags) {
            return;
        }
        let from_repeater = field::SYNC_SOURCE.get(status.sync) == sync_source::BS;
        let tc_flipped = |last: &Status| field::RX_TC.is_set(last.channel ^ status.channel);
        let alternates = from_repeater && self.reports.last().is_some_and(tc_flipped);
        self.alternations = if alternates { self.alternations + 1 } else { 0 };
        self.reports.push(status);

        let colour_code = field::RX_COLOUR_CODE.get(status.channel);
        if self.searches_colour_code && colour_code != self.colour_code {
            self.set_colour_code(colour_code);
        } else if colour_code == self.colour_code && !field::RX_CHECK_FAILED.is_set(status.burst) {
            self.on_good_report(&status, from_repeater);
        }
    }

    fn on_good_report(&mut self, status: &Status, from_repeater: bool) {
        self.quiet_slots = 0;
        if self.is_idle() {
            self.mcu.write(reg::NEXT_SLOT, 0x50);
            self.state = if from_repeater {
                State::Repeater
            } else {
                State::Direct {
                    in_callers_slot: false,
                }
            };
        }
        let after_own_slot = match self.state {
            State::Direct { in_callers_slot } => !in_callers_slot,
            State::Repeater => self.agreements >= AGREEMENTS && self.ended_slot == self.slot,
            _ => false,
        };
        if !after_own_slot {
            return;
        }
        let is_voice = field::SYNC_CLASS.get(status.burst) != sync_class::DATA
            && field::RX_TYPE.get(status.burst) >= voice_type::RX_A;
        if is_voice && !field::RX_PRIVACY.is_set(status.burst) {
            self.played.push(status.voice);
        }
        let lc = FullLc(*status.ram.first_chunk().unwrap());
        let is_known = matches!(lc.opcode(), 0 | 3..=8) && lc.0 != [0; 9];
        if is_known && self.lcs.last() != Some(&lc) {
            self.lcs.push(lc);
        }
        if status.burst == TERMINATOR_REPORT && !from_repeater {
            self.state = State::Ending;
        }
    }
}
