//! MPSSE commands (FTDI AN_108), cut into round trips that cannot stall the engine.

const SET_LOW_PORT: u8 = 0x80;
const READ_LOW_PORT: u8 = 0x81;
const SET_HIGH_PORT: u8 = 0x82;
const SET_DIVISOR: u8 = 0x86;
const SEND_NOW: u8 = 0x87;
/// Write on rising edges and read on falling ones, MSB first. The clock must be high before it.
const SHIFT: u8 = 0x34;
/// A 60 MHz base, and no adaptive clock, third phase or loopback.
const PLAIN_CLOCKING: [u8; 4] = [0x8A, 0x97, 0x8D, 0x85];
/// No opcode. The engine's complaint about it ends each reply and shows that it is in step.
const NONSENSE: u8 = 0xAA;
pub const COMPLAINT: [u8; 2] = [0xFA, NONSENSE];

/// AD0, AD1 and AD3. AD4 to AD7 stay inputs: on some boards they select a flash or reset an FPGA.
const LOW_OUTPUTS: u8 = 0x0B;
/// AC0 to AC3.
const HIGH_OUTPUTS: u8 = 0x0F;

/// A setting is repeated to make it last. Each takes at least 50 ns, and the gateware needs five
/// clocks to see one and answer.
const REPEATS_TO_SETTLE: usize = 6;

/// An FT232H buffers 1 KiB each way, and nothing is read while a write is under way. So once the
/// replies fill their buffer, the rest of the commands must fit in theirs.
const BUFFER_ROOM: usize = 1000;
const LONGEST_SHIFT: usize = 256;

/// One write and the read that follows it.
#[derive(Default)]
pub struct RoundTrip {
    pub commands: Vec<u8>,
    pub reply_length: usize,
    /// Command bytes that may have to wait for the replies to be read.
    backlog: usize,
}

/// Commands in order.
#[derive(Default)]
pub struct Script {
    full: Vec<RoundTrip>,
    open: RoundTrip,
}

impl Script {
    /// Sets the SPI clock to 30 MHz / (`divisor` + 1).
    pub fn set_clock(&mut self, divisor: u16) {
        let [low, high] = divisor.to_le_bytes();
        self.push(&PLAIN_CLOCKING, 0);
        self.push(&[SET_DIVISOR, low, high], 0);
    }

    /// Drives the AD pins, and waits until the gateware has seen them.
    pub fn set_low_port(&mut self, levels: u8) {
        let command = [SET_LOW_PORT, levels, LOW_OUTPUTS];
        self.push(&command.repeat(REPEATS_TO_SETTLE), 0);
    }

    /// The same for the AC pins.
    pub fn set_high_port(&mut self, levels: u8) {
        let command = [SET_HIGH_PORT, levels, HIGH_OUTPUTS];
        self.push(&command.repeat(REPEATS_TO_SETTLE), 0);
    }

    /// Adds the levels of the AD pins to the reply.
    pub fn read_low_port(&mut self) {
        self.push(&[READ_LOW_PORT], 1);
    }

    /// Sends `bytes` and adds as many to the reply.
    pub fn shift(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(LONGEST_SHIFT) {
            let length = (piece.len() as u16 - 1).to_le_bytes();
            self.push(&[&[SHIFT], &length[..], piece].concat(), piece.len());
        }
    }

    /// The round trips, whose replies each end in [`COMPLAINT`].
    pub fn finish(mut self) -> Vec<RoundTrip> {
        self.close();
        self.full
    }

    fn push(&mut self, command: &[u8], reply_length: usize) {
        if self.open.backlog + command.len() > BUFFER_ROOM {
            self.close();
        }
        self.open.commands.extend(command);
        self.open.reply_length += reply_length;
        if self.open.reply_length > BUFFER_ROOM {
            self.open.backlog += command.len();
        }
    }

    fn close(&mut self) {
        self.open.commands.extend([NONSENSE, SEND_NOW]);
        self.open.reply_length += COMPLAINT.len();
        self.full.push(std::mem::take(&mut self.open));
    }
}
