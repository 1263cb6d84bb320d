//! The program for DMR: what runs at every tick, and what runs in between.

use super::{slot_events, slots};
use crate::modem::pin;
use crate::sequencer::ports::{PINS, PPS, SLOT_STATUS};
use crate::tdma::status::{SENDING, WILL_SEND};
use crate::{audio, fec, link, modem, tdma};
use c6k_microcode::{Source, routines};
use c6k_regmap::field;

/// A GPS pulse is lost when 1.5 s have passed since the last.
const PPS_PATIENCE: i16 = 1800;

pub fn routines() -> Vec<Source> {
    let own = vec![
        schedule(),
        slots::slots(),
        slot_events::slot_events(true),
        modem::detector(),
        audio::routines(),
        tdma::rf_control(),
    ];
    [own, modem::routines(), link::routines(), fec::routines()].concat()
}

fn schedule() -> Source {
    routines! {
        static lit: i16;
        static controls_rf: bool;
        static pps_patience: i16;

        fn tick() {
            keep_time();
            watch_for_last_chance();
            modulate();
            take_sample();
            if audio_is_due() {
                play_pcm();
            }
            let pins = lit;
            if power > 0 {
                pins += pin::TRANSMIT_LED;
            }
            PINS = if !on_c5000 && controls_rf { rf_control_levels() + pins } else { pins };
            if !on_c5000 && PPS != 0 {
                pps_patience = PPS_PATIENCE;
            }
        }

        fn main() {
            clear_statics();
            clear_front_end();
            clear_modulator();
            start_tracks();
            known_status = SLOT_STATUS;
            start_calls();
            loop {
                do_chores();
                while !chores_are_due() {
                    sleep();
                    follow_slot_timer();
                    receive();
                }
            }
        }

        fn do_chores() {
            chores_done = now;
            // A slot that has been granted would stay keyed, with no program to fill it.
            if SLOT_STATUS & const { SENDING | WILL_SEND } | power == 0 {
                end_calls();
                hand_over();
            }
            run_calls();
            refresh_settings();
            publish_levels();
            lit = lamps() + slot_lamp();
            if !on_c5000 && pps_patience > 0 && (pps_patience -= 1) == 0 {
                raise_end(const { field::PPS_LOST.mask() });
            }
        }

        // In layers 1 and 2 the MCU runs the calls.
        fn start_calls() {}
        fn run_calls() {}
        fn end_calls() {}

        fn refresh_settings() {
            read_settings();
            read_other_settings();
        }

        fn read_other_settings() {
            read_audio_settings();
            read_a_sync_word();
            controls_rf = if on_c5000 { false } else { uses_rf_control() };
        }

        /// A call that is being sent has a slot's pause between its bursts, and keeps this program.
        fn keeps_program() -> bool {
            call_patience > 0
        }
    }
}
