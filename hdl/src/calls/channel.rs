//! What is on the channel, and which bursts concern this radio. Slots are known by their parity.

use super::hear_voice::flco;
use crate::fec::PAYLOAD;
use crate::link::kept::{HEARD_COLOUR, HEARD_TACT};
use crate::sequencer::ports::SLOT_STATUS;
use crate::tdma::status::{PARITY, SENDING};
use c6k_microcode::{Source, routines};
use c6k_regmap::frame::{data_type, rx};
use c6k_regmap::value::{sync_class, sync_source};
use c6k_regmap::{field, reg};

/// What was last heard in this radio's slot.
pub mod activity {
    pub const NONE: i16 = 0;
    /// DMR of another colour code.
    pub const FOREIGN: i16 = 1;
    pub const SIGNALLING: i16 = 2;
    pub const VOICE: i16 = 3;
    /// A repeater keeps the slot for replies to the last call.
    pub const HANG_TIME: i16 = 4;
}

/// A sender has stopped when this many slots have brought no burst...
const BURST_SLOTS: i16 = 3;
/// ...but voice may fade until its next sync.
const VOICE_SLOTS: i16 = 13;
const REPEATER_SLOTS: i16 = 6;
/// Counts of slots stop here.
const LONG_AGO: i16 = 100;

pub(super) fn routines() -> Source {
    routines! {
        static activity: i16;
        static activity_left: i16;
        static slots_listened: i16;
        /// Slots since the last burst of any kind.
        static quiet_slots: i16;
        /// A signal that has not shown a colour code: the slots until it counts as gone, and its age.
        static carrier_left: i16;
        static carrier_age: i16;
        /// The slot of the burst in hand, and of the last one that was taken.
        static burst_slot: i16;
        static heard_slot: i16;
        /// Tier I: the burst before was taken, so one right after it is its copy.
        static copy_follows: bool;

        /// The bursts heard from a repeater of this colour code, up to one from each slot.
        static repeater_bursts: i16;
        static repeater_left: i16;
        static outbound_slot: i16;
        static inbound_busy: bool;

        fn watch_channel() {
            slots_listened = (slots_listened + 1).min(LONG_AGO);
            quiet_slots = (quiet_slots + 1).min(LONG_AGO);
            if activity_left > 0 && (activity_left -= 1) == 0 {
                activity = activity::NONE;
            }
            if repeater_left > 0 && (repeater_left -= 1) == 0 {
                forget_repeater();
            }
            carrier_left = if senses_carrier() { BURST_SLOTS } else { (carrier_left - 1).max(0) };
            carrier_age = if carrier_left > 0 { (carrier_age + 1).min(LONG_AGO) } else { 0 };
        }

        /// Discriminator audio does not show a carrier's level.
        fn senses_carrier() -> bool {
            if SLOT_STATUS & SENDING {
                false
            } else if field::MCU_SENSES_CARRIER {
                field::CARRIER_PRESENT
            } else {
                audio_sign == 0 && strength >> 1 > half_of_word(&reg::ENERGY_THRESHOLD)
            }
        }

        fn timing_is_stale() -> bool {
            quiet_slots >= BURST_SLOTS && activity == activity::NONE && !hearing_call
        }

        /// What asked for an answer does not make the channel busy for it.
        fn forget_question() {
            carrier_left = 0;
            if activity == activity::SIGNALLING {
                activity = activity::NONE;
            }
        }

        #[replaces]
        fn take_burst(status: i16) {
            burst_status = status;
            voice_flags = report_flags & const { field::BURST_RECEIVED.mask() };
            report_flags = 0;
            burst_slot = this_slot() ^ PARITY;
            let is_copy = copy_follows && quiet_slots <= 1;
            copy_follows = false;
            quiet_slots = 0;
            if !has_own_colour() {
                return;
            }
            if is_from_repeater() {
                follow_repeater();
            }
            if is_in_own_slot() {
                note_own_activity();
            }
            if is_deaf() || is_copy {
                return;
            }
            if is_voice() {
                hear_voice();
            } else if burst_info & const { field::TYPE_UNKNOWN.mask() } == 0 {
                copy_follows = !field::TIER_2 && !burst_was_bad();
                hear_data_burst();
            }
        }

        fn hear_data_burst() {
            if data_type == data_type::VOICE_HEADER {
                return hear_voice_header();
            }
            if data_type == data_type::PI_HEADER {
                return hear_privacy_header();
            }
            if data_type == data_type::TERMINATOR && (burst_was_bad() || lc_opcode() != flco::DATA_TERMINATOR) {
                return hear_terminator();
            }
            if is_in_call_slot() {
                lose_call();
            }
            if !is_in_own_slot() || data_type == data_type::IDLE {
                return;
            }
            heard_slot = burst_slot;
            match data_type {
                data_type::CSBK => hear_csbk(),
                data_type::DATA_HEADER | data_type::TERMINATOR => hear_packet_burst(),
                data_type::RATE_1_2 | data_type::RATE_3_4 | data_type::RATE_1 => hear_packet_burst(),
                // Multi-block control and custom types are the MCU's business.
                _ => report(&rx::PAYLOAD),
            }
        }

        fn burst_class() -> i16 {
            burst_status & const { field::SYNC_CLASS.mask() }
        }

        fn is_voice() -> bool {
            burst_class() < sync_class::DATA
        }

        /// Notes the burst as a carrier or as foreign if it has not.
        fn has_own_colour() -> bool {
            if burst_class() == sync_class::REVERSE_CHANNEL {
                return false;
            }
            if shows_colour() {
                if HEARD_COLOUR == reg::LOCAL_EMB & const { field::COLOUR_CODE.mask() } {
                    return true;
                }
                if activity <= activity::FOREIGN {
                    heard_slot = burst_slot;
                    note_activity(activity::FOREIGN);
                }
                return false;
            }
            if is_in_call_slot() || is_from_repeater() && repeater_bursts > 0 {
                return true;
            }
            carrier_left = BURST_SLOTS;
            false
        }

        fn shows_colour() -> bool {
            if is_voice() {
                burst_class() == sync_class::NONE && !burst_was_bad()
            } else {
                burst_info & const { field::TYPE_UNKNOWN.mask() } == 0
            }
        }

        fn note_activity(kind: i16) {
            activity = kind;
            activity_left = if is_voice() { VOICE_SLOTS } else { BURST_SLOTS };
        }

        fn note_own_activity() {
            if is_voice() || data_type <= data_type::VOICE_HEADER {
                heard_slot = burst_slot;
                note_activity(activity::VOICE);
            } else if data_type == data_type::IDLE {
                activity = activity::NONE;
            } else if data_type != data_type::TERMINATOR {
                note_activity(activity::SIGNALLING);
            } else if sync_source == sync_source::BS {
                note_activity(if note_reservation() { activity::HANG_TIME } else { activity::SIGNALLING });
            } else {
                // A reply may come at once, on any timing.
                activity = activity::NONE;
                carrier_left = 0;
                quiet_slots = BURST_SLOTS;
            }
        }

        fn is_from_repeater() -> bool {
            sync_source == sync_source::BS && uses_repeater()
        }

        fn is_in_own_slot() -> bool {
            burst_slot == outbound_slot || !is_from_repeater()
        }

        fn follow_repeater() {
            let names_slot_2 = slot_info & const { field::RX_TC.mask() } != 0;
            outbound_slot = if names_slot_2 == field::REPEATER_SLOT { burst_slot } else { burst_slot ^ PARITY };
            // A CACH's access type is for the inbound slot that starts 30 ms later.
            if burst_slot != inbound_slot() {
                inbound_busy = HEARD_TACT & const { field::RX_AT.mask() };
            }
            repeater_bursts = (repeater_bursts + 1).min(2);
            repeater_left = REPEATER_SLOTS;
        }

        fn inbound_slot() -> i16 {
            if field::ALIGNED { outbound_slot } else { outbound_slot ^ PARITY }
        }

        fn repeater_is_up() -> bool {
            repeater_bursts == 2
        }

        fn forget_repeater() {
            repeater_bursts = 0;
            inbound_busy = false;
        }

        /// The two parts of the address for which the hang time lasts.
        static reserved_high: i16;
        static reserved_low: i16;

        /// Takes from a terminator whom a reply would call. False if this radio may not reply.
        fn note_reservation() -> bool {
            if burst_was_bad() || !is_call_lc() || PAYLOAD[2] & const { field::BROADCAST.mask() } {
                return false;
            }
            let mut party = &PAYLOAD[3];
            if lc_opcode() == flco::PRIVATE && !is_own(&PAYLOAD[6]) {
                if !is_own(party) && !is_open_call() {
                    return false;
                }
                party = &PAYLOAD[6];
            }
            reserved_high = *party;
            reserved_low = byte_pair(party + 1);
            true
        }

        fn is_reserved_for_destination() -> bool {
            reserved_high == reg::DESTINATION[2] && reserved_low == (reg::DESTINATION[1] << 8 | reg::DESTINATION)
        }
    }
    .far()
}
