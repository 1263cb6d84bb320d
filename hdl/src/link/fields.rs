//! The fields of a burst. Each routine writes its field when encoding and reads it when decoding.

use crate::fec::{PAYLOAD, code};
use c6k_microcode::{Source, routines};
use c6k_regmap::frame::{VOICE_BYTES, data_type, tx};
use c6k_regmap::reg;
use c6k_regmap::value::coding;

/// Half the bits of a sync word, of an embedded field and of an EMB.
pub const HALF_SYNC: i16 = 24;
pub const HALF_EMBEDDED: i16 = 16;
pub const HALF_EMB: i16 = 8;

/// The fields of an EMB's message, below its colour code.
pub const EMB_PI: i16 = 4;
pub const EMB_LCSS: i16 = 3;
/// The LCSS of bursts B to F. Those of B to E serve a short LC's fragments too.
pub const LCSS: [i16; 5] = [1, 3, 3, 2, 0];

/// The coding of rate 1 data, which follows those of the custom types.
const RATE_1: u8 = 4;
/// The bytes that each coding carries. A C_RC frame's two bytes of reverse channel are left out.
pub const PAYLOAD_BYTES: [i16; 5] = [12, 18, 25, 9, 24];

pub(super) fn routines() -> Source {
    routines! {
        /// How the data burst in hand is coded.
        static payload_coding: i16;

        fn begin_coding(direction: bool) {
            encoding = direction;
            filling = direction;
        }

        /// Colour code and data type.
        fn exchange_slot_type(message: i16) -> i16 {
            block_code = code::GOLAY_20_8;
            walk_at = -10;
            walk_hole = HALF_SYNC;
            exchange_word(message)
        }

        /// Colour code, PI and LCSS, round `hole` bits on each side of the centre.
        fn exchange_emb(hole: i16, message: i16) -> i16 {
            walk_hole = hole;
            block_code = code::QR_16_7;
            walk_at = -HALF_EMB;
            exchange_word(message)
        }

        fn move_sync(bytes: i16) {
            move_field(bytes, 6);
        }

        fn move_embedded_field(bytes: i16) {
            move_field(bytes, 4);
        }

        fn move_voice() {
            walk_hole = HALF_SYNC;
            move_field(&PAYLOAD, VOICE_BYTES);
        }

        /// Adds the key stream to the voice bytes, unless both bytes of `seed` are zero.
        fn apply_key_stream(seed: i16) -> bool {
            if byte_pair(seed) == 0 {
                return false;
            }
            for byte in (0..VOICE_BYTES).rev() {
                PAYLOAD[byte] ^= tx::KEY_STREAM[byte];
            }
            true
        }

        fn choose_coding(kind: i16) {
            payload_coding = coding::BPTC_96;
            if kind == data_type::RATE_3_4 {
                payload_coding = coding::TRELLIS;
            }
            if kind == data_type::RATE_1 {
                payload_coding = RATE_1;
            }
            let mut choices = byte_pair(&reg::CUSTOM_CODING);
            for _ in const { data_type::USBD - 1 }..kind {
                payload_coding = (choices as u16) >> 14;
                choices <<= 2;
            }
        }

        /// The info bits of a data burst.
        fn exchange_payload() {
            match payload_coding {
                coding::TRELLIS => if encoding { encode_trellis() } else { decode_trellis() },
                coding::UNCODED => exchange_uncoded(),
                RATE_1 => exchange_rate_1(),
                _ => exchange_bptc(),
            }
        }
    }
}
