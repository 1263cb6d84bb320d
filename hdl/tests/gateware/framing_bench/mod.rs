//! Runs the FEC and framing routines without a modem, on the sequencer or on its model.

// Each test program uses its own part of the bench.

mod gateware;
pub mod program;

use c6k_dmr::{AirBits, Burst, Source, Sync, layout};
use c6k_hdl::bus::reset_image;
use c6k_hdl::fec::CENTRE;
use c6k_hdl::link::OUTGOING;
use c6k_microcode::memory::{BANK_START, bank};
use c6k_microcode::{Location, Machine};
use c6k_regmap::frame::{Region, rx, tx};
use c6k_regmap::value::{layer, sync_class};
use c6k_regmap::{Field, Register, field, reg};
use gateware::Gateware;
use program::*;

/// The confidence of each bit, where a test gives only hard ones.
pub const CONFIDENCE: i16 = 20;

enum Engine {
    Model(Box<Machine>),
    Gateware(Gateware),
}

/// The chip as the MCU and the modem see it. It starts in layer 2, with slots.
pub struct Bench {
    engine: Engine,
    inbound: Vec<u8>,
    outbound: Vec<u8>,
    /// How long the last command took, with some 50 clocks of the bench's own.
    pub clocks: usize,
}

fn index(location: Location) -> usize {
    usize::from(location.0 - BANK_START)
}

pub fn soft(bytes: &[u8]) -> Vec<i16> {
    let sign = |bit: usize| 1 - 2 * i16::from(bytes[bit / 8] >> (7 - bit % 8) & 1);
    let bits = 0..8 * bytes.len();
    bits.map(|bit| CONFIDENCE * sign(bit)).collect()
}

pub fn flipped(mut bits: AirBits, places: &[usize]) -> AirBits {
    for place in places {
        bits[place / 8] ^= 0x80 >> (place % 8);
    }
    bits
}

/// What the modem makes of a burst's sync.
pub fn class_of(bits: &AirBits) -> u8 {
    match Sync::recognise(layout::centre(bits)) {
        Some(Sync::Voice(_)) => sync_class::VOICE,
        Some(Sync::Data(_)) => sync_class::DATA,
        Some(Sync::ReverseChannel) => sync_class::REVERSE_CHANNEL,
        None => sync_class::NONE,
    }
}

impl Bench {
    pub fn model() -> Self {
        let mut machine = Machine::new(&PROGRAM);
        machine.run();
        Self::new(Engine::Model(machine.into()))
    }

    pub fn gateware() -> Self {
        Self::new(Engine::Gateware(Gateware::start()))
    }

    fn new(engine: Engine) -> Self {
        let inbound = reset_image().to_vec();
        let outbound = vec![0; inbound.len()];
        let mut bench = Self {
            engine,
            inbound,
            outbound,
            clocks: 0,
        };
        bench.set(field::LAYER, layer::DATA_LINK);
        bench.send_as(Source::Ms);
        bench
    }

    /// Runs a command of the bench's program and returns its result.
    pub fn call(&mut self, command: u8) -> u16 {
        self.put(COMMAND, &[command]);
        self.clocks = match &mut self.engine {
            Engine::Gateware(gateware) => gateware.run(&mut self.inbound, &mut self.outbound),
            Engine::Model(machine) => {
                let words = usize::from(BANK_START)..;
                for (word, byte) in machine.memory[words.clone()].iter_mut().zip(&self.inbound) {
                    *word = (*byte).into();
                }
                let clocks = machine.run();
                for (byte, word) in self.inbound.iter_mut().zip(&machine.memory[words]) {
                    *byte = *word as u8;
                }
                self.outbound.copy_from_slice(&machine.outbound);
                clocks
            }
        };
        u16::from_be_bytes(self.take(RESULT))
    }

    pub fn put(&mut self, location: Location, bytes: &[u8]) {
        self.inbound[index(location)..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn take<const BYTES: usize>(&self, location: Location) -> [u8; BYTES] {
        *self.outbound[index(location)..].first_chunk().unwrap()
    }

    pub fn write(&mut self, register: Register, bytes: &[u8]) {
        self.put(bank::register(register), bytes);
    }

    pub fn set(&mut self, field: Field, value: u8) {
        let byte = &mut self.inbound[index(bank::register(field.register))];
        *byte = *byte & !field.mask() | value << field.shift;
    }

    pub fn read(&self, register: Register) -> u8 {
        self.outbound[index(bank::register(register))]
    }

    pub fn get(&self, field: Field) -> u8 {
        field.get(self.read(field.register))
    }

    pub fn write_ram(&mut self, region: Region, bytes: &[u8]) {
        self.put(bank::location(bank::FRAME + region.address), bytes);
    }

    pub fn read_ram(&self, region: Region) -> &[u8] {
        &self.outbound[usize::from(bank::FRAME + region.address)..][..region.bytes.into()]
    }

    pub fn payload(&self, bytes: usize) -> &[u8] {
        &self.outbound[usize::from(bank::FRAME + rx::PAYLOAD.address)..][..bytes]
    }

    pub fn voice(&self) -> [u8; 27] {
        self.take(bank::location(bank::VOICE))
    }

    /// The 11 bits of registers 53 and 54.
    pub fn reverse_channel(&self) -> u16 {
        u16::from(self.read(reg::RC_HIGH)) << 3 | u16::from(self.get(field::RC_LOW))
    }

    /// The flags that the last command raised.
    pub fn raised(&self) -> u8 {
        self.take::<1>(RAISED)[0]
    }

    pub fn send_as(&mut self, source: Source) {
        let sync = Sync::Data(source).word().to_be_bytes();
        self.write(reg::TX_DATA_SYNC, &sync[2..]);
    }

    /// The CACH and burst that this value of register 50 gives.
    pub fn send_slot(&mut self, tx_burst: u8) -> ([u8; 3], AirBits) {
        self.write(reg::TX_BURST, &[tx_burst]);
        self.call(ASSEMBLE_CACH);
        self.call(ASSEMBLE_BURST);
        (self.take(OUTGOING), self.take(OUTGOING.offset(3)))
    }

    pub fn send_data(&mut self, data_type: u8, payload: &[u8]) -> AirBits {
        self.write_ram(tx::PAYLOAD, payload);
        self.write_ram(tx::IDLE, &payload[..payload.len().min(12)]);
        self.send_slot(data_type << 4).1
    }

    pub fn send_voice(&mut self, letter: u8, voice: &[u8]) -> AirBits {
        self.write_ram(tx::VOICE, voice);
        self.send_slot(letter << 4 | field::TX_VOICE.mask()).1
    }

    pub fn send_rc(&mut self, message: u16) -> AirBits {
        self.write_ram(tx::REVERSE_CHANNEL, &(message << 5).to_be_bytes());
        self.send_slot(0x68).1
    }

    /// Sets a burst up as firmware does.
    pub fn send(&mut self, burst: &Burst) -> AirBits {
        self.set(field::COLOUR_CODE, burst.colour_code);
        let payload = burst.payload();
        match (burst.kind().data_type(), burst.kind().voice_index()) {
            (Some(data_type), _) => self.send_data(data_type, payload),
            (_, Some(letter)) => {
                if let Some(lc) = burst.lc {
                    self.write_ram(tx::EMBEDDED_LC, &lc.0);
                }
                self.send_voice(letter, payload)
            }
            _ => self.send_rc(u16::from_be_bytes([payload[0], payload[1]]) >> 5),
        }
    }

    pub fn load(&mut self, first: usize, soft_bits: &[i16]) {
        let bytes: Vec<u8> = soft_bits.iter().map(|bit| (bit + 128) as u8).collect();
        self.put(SOFT.offset(first as u16), &bytes);
        self.call(LOAD_SOFT_BITS);
    }

    /// Returns whether the 264 soft bits were taken for a burst.
    pub fn hear_soft(&mut self, class: u8, soft_bits: &[i16]) -> bool {
        self.put(CLASS, &[class]);
        self.load(24, soft_bits);
        let found = self.call(DECODE_BURST) != 0;
        if !found {
            self.call(BURST_MISSED);
        }
        found
    }

    pub fn hear(&mut self, bits: &AirBits) -> bool {
        self.hear_soft(class_of(bits), &soft(bits))
    }

    /// Whether the burst was reported and passed its check.
    pub fn hear_good(&mut self, bits: &AirBits) -> bool {
        self.hear(bits) && self.get(field::RX_CHECK_FAILED) == 0
    }

    pub fn hear_cach(&mut self, cach: &[u8]) {
        self.load(0, &soft(cach));
        self.call(DECODE_CACH);
    }

    fn run_code(&mut self, command: u8, encoding: bool, word: u32, length: u32) -> (u16, u32) {
        self.load(
            CENTRE as usize,
            &soft(&(word << (32 - length)).to_be_bytes()),
        );
        self.put(CLASS, &[encoding.into()]);
        let result = self.call(command);
        let bits = u64::from_be_bytes(self.take(BITS.offset(CENTRE as u16 / 8)));
        (result, (bits << (CENTRE % 8) >> (64 - length)) as u32)
    }

    pub fn encode_word(&mut self, code: i16, length: u32, message: u32) -> u32 {
        self.put(CODE, &[code as u8]);
        self.put(MESSAGE, &(message as u16).to_be_bytes());
        self.run_code(BLOCK_CODE, true, 0, length).1
    }

    /// The message, and how many bits were corrected: 4 if they could not be.
    pub fn decode_word(&mut self, code: i16, length: u32, word: u32) -> (u32, u32) {
        self.put(CODE, &[code as u8]);
        let result = u32::from(self.run_code(BLOCK_CODE, false, word, length).0);
        (result & 0xFFF, result >> 12)
    }

    /// Hamming(13,9), which fills in or corrects a whole word.
    pub fn code_column(&mut self, encoding: bool, word: u32) -> u32 {
        self.run_code(COLUMN_CODE, encoding, word, 13).1
    }
}
