//! The program for DMR: what runs at every tick, and what runs in between.

use crate::modem::{pin, time};
use crate::sequencer::ports::{PINS, PPS, SLOT_POSITION, SLOT_STATUS};
use crate::tdma::status::{LATCHED, PARITY, SEARCH_TOGGLE, SENDING, WILL_SEND};
use crate::{audio, fec, link, modem, tdma};
use c6k_microcode::{Source, routines};
use c6k_regmap::{field, reg};

/// Settings are read and levels published every 32 ticks, 1,200 times a second.
const CHORE_PERIOD: i16 = 32 * time::TICK;
/// A GPS pulse is lost when 1.5 s have passed since the last.
const PPS_PATIENCE: i16 = 1800;
/// A call is over when this many slots have sent nothing.
const CALL_SLOTS: i16 = 4;
/// The 27 ms interrupt is 0.4 ms early, since firmware may answer it by asking for the next slot
/// (HR_C6000 manual, 5.4.4) and the slot timer latches that request at 27 ms.
const LAST_CHANCE_POSITION: i16 = 1021;

pub fn routines() -> Vec<Source> {
    let own = vec![schedule(), audio::routines(), tdma::rf_control()];
    [own, modem::routines(), link::routines(), fec::routines()].concat()
}

/// Register 42 by the slot timer's sending and receiving bits.
fn slot_uses() -> [u8; 4] {
    let (sending, receiving) = (field::SENDING.mask(), field::RECEIVING.mask());
    [0, sending, receiving, sending | receiving]
        .map(|uses| field::SLOT_IN_USE.put(uses, (uses != 0).into()))
}

fn schedule() -> Source {
    routines! {
        /// In the modem's unit of time.
        static now: i16;
        static slot_start: i16;
        static chores_done: i16;
        /// The slot timer's status when it was last looked at.
        static known_status: i16;
        static lit: i16;
        static controls_rf: bool;
        static pps_patience: i16;
        static call_patience: i16;
        static last_chance_due: bool;

        fn tick() {
            // First, since firmware reads these as soon as a slot begins.
            reg::THIS_SLOT = const { slot_uses() }[(SLOT_STATUS >> const { SENDING.ilog2() }) & 3];
            reg::SLOT_TOGGLE = SLOT_STATUS & PARITY;
            slot_start = (now += time::TICK) - SLOT_POSITION * time::TICK;
            if SLOT_POSITION == LAST_CHANCE_POSITION {
                last_chance_due = true;
            }
            modulate();
            take_sample();
            if audio_is_due() {
                play_pcm();
            }
            let pins = lit;
            if power > 0 {
                pins += pin::TRANSMIT_LED;
            }
            PINS = if controls_rf { rf_control_levels() + pins } else { pins };
            if PPS != 0 {
                pps_patience = PPS_PATIENCE;
            }
        }

        fn main() {
            clear_statics();
            clear_front_end();
            clear_modulator();
            start_tracks();
            known_status = SLOT_STATUS;
            loop {
                do_chores();
                while now - chores_done < CHORE_PERIOD {
                    sleep();
                    follow_slot_timer();
                    receive();
                }
            }
        }

        fn do_chores() {
            chores_done = now;
            if power == 0 {
                hand_over();
            }
            read_settings();
            read_audio_settings();
            read_a_sync_word();
            publish_levels();
            lit = lamps() + (known_status & PARITY) .scale(const { 32768 * pin::SLOT_LED as i32 / PARITY as i32 });
            controls_rf = uses_rf_control();
            if pps_patience > 0 && (pps_patience -= 1) == 0 {
                raise_end(const { field::PPS_LOST.mask() });
            }
        }

        /// A call that is being sent has a slot's pause between its bursts, and keeps this program.
        fn keeps_program() -> bool {
            call_patience > 0
        }

        fn sync_was_dropped(status: i16) -> bool {
            (status ^ known_status) & SEARCH_TOGGLE
        }

        fn follow_slot_timer() {
            if last_chance_due {
                last_chance_due = false;
                raise_end(const { field::LAST_CHANCE.mask() });
            }
            let status = SLOT_STATUS;
            let before = known_status;
            if status == before {
                return;
            }
            if sync_was_dropped(status) && !monitoring {
                drop_tracks();
                call_patience = 0;
            }
            known_status = status;
            if before & SENDING != 0 && (before ^ status) & const { PARITY | SENDING } != 0 {
                burst_sent();
            }
            if (before ^ -1) & status & LATCHED != 0 {
                call_patience = (call_patience - 1).max(0);
                if status & WILL_SEND != 0 {
                    call_patience = CALL_SLOTS;
                    prepare_burst();
                }
            }
        }
    }
}
