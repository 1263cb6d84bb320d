//! A `main` that takes the modem's place and runs one command a tick.

use c6k_hdl::fec::{self, CENTRE, SLOT_BITS, Walk};
use c6k_hdl::link;
use c6k_hdl::sequencer::ports::{FLAGS, RAISE, SLOT_STATUS};
use c6k_microcode::memory::bank;
use c6k_microcode::{Location, Program, compile, routines};
use std::sync::LazyLock;

/// Arguments go in a part of TX RAM that layer 2 leaves alone, and results in RX RAM.
const MAILBOX: Location = bank::location(bank::FRAME + 0x300);
pub const COMMAND: Location = MAILBOX;
pub const CLASS: Location = MAILBOX.offset(1);
pub const SOURCE: Location = MAILBOX.offset(2);
pub const CODE: Location = MAILBOX.offset(3);
pub const MESSAGE: Location = MAILBOX.offset(4);
pub const PENDING_FLAGS: Location = MAILBOX.offset(6);
pub const STATUS: Location = MAILBOX.offset(7);
/// Soft bits, plus 128.
pub const SOFT: Location = MAILBOX.offset(8);
pub const RESULT: Location = MAILBOX;
pub const RAISED: Location = MAILBOX.offset(2);
pub const BITS: Location = MAILBOX.offset(8);

pub const LOAD_SOFT_BITS: u8 = 1;
pub const DECODE_CACH: u8 = 2;
pub const DECODE_BURST: u8 = 3;
pub const REPORT_BURST: u8 = 4;
pub const BURST_MISSED: u8 = 5;
pub const FORGET_CALL: u8 = 6;
pub const IN_VOICE_CALL: u8 = 7;
pub const OTHER_SLOT: u8 = 8;
pub const ASSEMBLE_CACH: u8 = 9;
pub const ASSEMBLE_BURST: u8 = 10;
pub const BURST_SENT: u8 = 11;
/// These two take the direction from `CLASS`, and their words start at the centre.
pub const BLOCK_CODE: u8 = 12;
pub const COLUMN_CODE: u8 = 13;

pub static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
    let bench = routines! {
        static sync_class: i16;
        static bank_number: i16;
        #[banked] static sync_source: i16;

        fn bench_column() {
            for row in 0..13 {
                matrix[row * 2] = soft_bits[row + CENTRE] >> 15;
            }
            code_columns(0);
            for row in 0..13 {
                soft_bits[row + CENTRE] = matrix[row * 2];
            }
        }

        fn bench_code() -> i16 {
            begin_coding(CLASS);
            if COMMAND == COLUMN_CODE {
                bench_column();
            } else {
                begin_walk(Walk::Tact);
                walk_shape = CODE;
                matrix[0] = byte_pair(&MESSAGE);
                exchange_rows();
            }
            pack_bits(0, &BITS);
            corrections << 12 | matrix[0] & 0xFFF
        }

        fn main() {
            loop {
                sleep();
                FLAGS = PENDING_FLAGS;
                SLOT_STATUS = STATUS;
                sync_class = CLASS;
                sync_source = SOURCE;
                let mut result = 0;
                match COMMAND {
                    LOAD_SOFT_BITS => for bit in (0..SLOT_BITS).rev() {
                        soft_bits[bit] = SOFT[bit] - 128;
                    },
                    DECODE_CACH => decode_cach(),
                    DECODE_BURST => result = decode_burst(),
                    REPORT_BURST => report_burst(),
                    BURST_MISSED => burst_missed(),
                    FORGET_CALL => forget_call(),
                    IN_VOICE_CALL => result = in_voice_call(),
                    OTHER_SLOT => {
                        swap_banks();
                        bank_number ^= 1;
                    }
                    ASSEMBLE_CACH => {
                        assemble_cach();
                        result = first_symbol << 8 | end_symbol;
                    }
                    ASSEMBLE_BURST => assemble_burst(),
                    BURST_SENT => burst_sent(),
                    _ => result = bench_code(),
                }
                RESULT = result >> 8;
                RESULT[1] = result;
                RAISED = RAISE;
            }
        }
    };
    let sources = [fec::routines(), link::routines(), vec![bench]].concat();
    compile(&sources).unwrap_or_else(|error| panic!("{error}"))
});
