//! The step that call control takes in every slot: requests, turns to send, and the slot timer.

use super::{manner, service, state};
use crate::link::kept::REQUEST_IS_OPEN;
use crate::modem::HALF_IN;
use crate::modem::time::SLOT;
use crate::sequencer::ports::{SLOT_PLAN, SLOT_POSITION, SLOT_STATUS};
use crate::tdma::plan::{IN_CHARGE, OWN_TIMING, SEARCH, SEND, SILENT, TAKE_REQUEST};
use crate::tdma::status::{LAYER_3, PARITY, REQUESTED, RUNNING, SENDING};
use c6k_microcode::{Source, routines};
use c6k_regmap::frame::{VOICE_BYTES, tx};
use c6k_regmap::{field, reg};

/// The step comes from 6 to 18 ms into a slot: after the last burst's report, and before the
/// receiver has to look for the next sync.
const FIRST_POSITION: i16 = 230;
const LAST_POSITION: i16 = 690;
/// `send_slot` until the chip's own timing has begun.
pub const EITHER_SLOT: i16 = -1;

const VOICE_REQUEST: u8 = field::REQUEST_VOICE.mask();
const DATA_REQUEST: u8 = field::REQUEST_DATA.mask();

pub(super) fn routines() -> Source {
    routines! {
        static state: i16;
        static service: i16;
        /// The MCU asked for this service; it is no answer of the chip's own.
        static asked: bool;
        /// The slots left for whatever the state waits for.
        static slots_left: i16;
        /// The parity of the slots to send in.
        static send_slot: i16;
        /// What `SLOT_PLAN` was last given.
        static plan: i16;
        static stepped_at: i16;

        #[replaces]
        fn start_calls() {
            // After layer 2, the timing and the call's slot carry on.
            heard_slot = this_slot() ^ if field::LAYER_2_SLOT_USED { PARITY } else { 0 };
            stepped_at = now - SLOT;
            plan = const { IN_CHARGE | SILENT };
            SLOT_PLAN = plan;
            if SLOT_STATUS & LAYER_3 {
                // If there is one, a soft reset or PWD has cut it off.
                refuse_open_request();
            }
        }

        /// Comes before each chance of a change of program.
        #[near]
        #[replaces]
        fn end_calls() {
            if SLOT_STATUS & LAYER_3 == 0 {
                leave_layer_3();
            }
        }

        /// In FM, register 60 is the key, so a request for voice is carried out there.
        fn leave_layer_3() {
            if field::FM && field::REQUEST_VOICE {
                REQUEST_IS_OPEN = false;
                return;
            }
            REQUEST_IS_OPEN |= SLOT_STATUS & REQUESTED != 0;
            SLOT_PLAN = plan | TAKE_REQUEST;
            refuse_open_request();
        }

        fn refuse_open_request() {
            if REQUEST_IS_OPEN {
                REQUEST_IS_OPEN = false;
                raise_refusal();
            }
        }

        #[near]
        #[replaces]
        fn run_calls() {
            let waited = now - stepped_at;
            if progress == HALF_IN {
                return;
            }
            if SLOT_STATUS & RUNNING == 0 {
                if waited < SLOT {
                    return;
                }
            } else if waited < SLOT >> 1 || report_waiting || SLOT_POSITION < FIRST_POSITION || SLOT_POSITION > LAST_POSITION {
                return;
            }
            stepped_at = now;
            pass_slot();
        }

        fn this_slot() -> i16 {
            SLOT_STATUS & PARITY
        }

        fn pass_slot() {
            slots_left = (slots_left - 1).max(0);
            watch_channel();
            watch_call();
            pass_packet_slot();
            announce_voice();
            if state >= state::SENDING && SLOT_STATUS & SENDING {
                REQUEST_IS_OPEN = false;
            }
            // A request waits for an answer of the chip's own, of which the MCU knows nothing.
            if SLOT_STATUS & REQUESTED && SLOT_STATUS & LAYER_3 && (asked || state == state::IDLE) {
                take_request();
            }
            if state != state::IDLE {
                run_service();
            }
            steer_slot_timer();
        }

        fn take_request() {
            SLOT_PLAN = plan | TAKE_REQUEST;
            let request = reg::SEND_REQUEST & const { VOICE_REQUEST | DATA_REQUEST };
            if request == 0 {
                return;
            }
            // Both bits at once can only ask for an answer.
            if state != state::IDLE || request == const { VOICE_REQUEST | DATA_REQUEST } && !is_reply_request() {
                return raise_refusal();
            }
            asked = true;
            REQUEST_IS_OPEN = true;
            if is_reply_request() {
                request_reply();
            } else if request == VOICE_REQUEST {
                request_voice();
            } else {
                request_packet();
            }
            question_heard = false;
        }

        fn run_service() {
            if state < state::ENDING && state != state::SENDING && service <= service::CALL_REQUEST && key_was_released() {
                end_voice();
            }
            if state == state::AWAITING_ANSWER && slots_left == 0 {
                if service == service::PACKET { packet_unanswered() } else { call_request_unanswered() }
            }
            if state == state::AWAITING_REPEATER {
                await_repeater();
            }
            if state == state::SEEKING {
                seek();
            }
            if holds_channel() {
                take_turn();
            }
            if state == state::ENDING && SLOT_STATUS & SENDING == 0 {
                become_idle();
                raise_end(end_cause);
            }
        }

        fn holds_channel() -> bool {
            state == state::SENDING || state == state::WAKING
        }

        /// Sets up the next slot.
        fn take_turn() {
            if SLOT_STATUS & RUNNING == 0 {
                plan |= OWN_TIMING;
                send_slot = EITHER_SLOT;
                return;
            }
            // If both ends of a duplex call followed each other, the air's delay would add up.
            if field::DUPLEX && manner != manner::DUPLEX && !uses_repeater() {
                plan |= OWN_TIMING;
            }
            let next_slot = this_slot() ^ PARITY;
            if send_slot == EITHER_SLOT {
                send_slot = next_slot;
            }
            // In Tier II's continuous mode a packet goes twice as fast; all else goes out twice.
            if next_slot == send_slot || is_continuous() && field::TIER_2 && service == service::PACKET {
                next_burst();
            } else if is_continuous() && SLOT_STATUS & SENDING {
                send_copy();
            }
        }

        fn next_burst() {
            if state == state::WAKING {
                return send_wake_up();
            }
            match service {
                service::VOICE => next_voice_burst(),
                service::CALL_REQUEST => next_call_request_burst(),
                service::REPLY => next_reply_burst(),
                _ => next_packet_burst(),
            }
        }

        /// Once nothing is sent or heard on this timing, the receiver searches for any other.
        fn steer_slot_timer() {
            let mut search = 0;
            if !holds_channel() && (plan & SEND | SLOT_STATUS & SENDING) == 0 {
                plan &= const { !OWN_TIMING };
                if SLOT_STATUS & RUNNING && timing_is_stale() {
                    search = SEARCH;
                    forget_repeater();
                }
            }
            plan |= SILENT;
            if field::LAYER_3_SLOT_INTERRUPT || on_c5000 && field::REPORT_VOICE {
                plan ^= SILENT;
            }
            SLOT_PLAN = plan | search;
        }

        fn await_answer(frames: i16) {
            slots_left = frames * 2;
            state = state::AWAITING_ANSWER;
        }

        /// Raises this cause of `SEND_ENDED`, if any, once the last burst is off the air.
        fn finish(cause: i16) {
            end_cause = cause;
            state = state::ENDING;
        }

        /// Ends a service that has sent nothing.
        fn refuse() {
            if asked {
                raise_refusal();
            }
            become_idle();
        }

        fn become_idle() {
            state = state::IDLE;
            asked = false;
            REQUEST_IS_OPEN = false;
            // Reading its last byte spends the voice that is left, or a packet that lies there.
            slots_left = tx::VOICE[const { VOICE_BYTES - 1 }];
        }

        fn is_continuous() -> bool {
            !field::TIER_2 || !field::SLOTTED && !field::REPEATER
        }

        fn uses_repeater() -> bool {
            field::TIER_2 && field::REPEATER
        }
    }
    .far()
}
