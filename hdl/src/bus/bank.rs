//! The register bank's two copies.

use c6k_regmap::{Page, Personality, field, status_mask};
use rust_hdl::prelude::*;

use super::layout::{constant, reset_image_for};
use crate::block_ram::BlockRam;

/// A block RAM of 2,048 words is two bits wide, so each pair of bits has a write enable of its own.
const LANES: usize = 4;
/// How many registers hold both settings and status.
const MIXED: usize = 4;

/// The lanes of a main register that hold only status.
fn status_lanes(address: u16) -> u8 {
    let mut mask = status_mask(address);
    // These clear themselves, so what the MCU writes to them must not show.
    for bit in [field::CLEAR_TX_VOICE, field::CLEAR_RX_VOICE] {
        if bit.register.address == address {
            mask |= bit.mask();
        }
    }
    let is_status = |lane: &usize| mask >> (2 * lane) & 3 == 3;
    (0..LANES).filter(is_status).map(|lane| 1 << lane).sum()
}

/// 2,048 bytes twice over, with one write port for both. See `c6k_microcode::memory::bank`.
///
/// Where a register mixes settings and status, each side writes only its own bits of the outbound
/// copy, so neither has to read it first.
///
/// A byte of the inbound copy that is read in the clock in which it is written comes out new. The
/// outbound copy is read on SCLK, which no logic can keep apart from the core clock's edge: a status
/// byte that changes at that very moment may come out as a mixture of its old and new bits.
#[derive(LogicBlock)]
pub struct Bank {
    /// The core clock, for writing and for reading the inbound copy.
    pub clock: Signal<In, Clock>,
    /// Where to write.
    pub write_index: Signal<In, Bits<11>>,
    /// What to write.
    pub write_data: Signal<In, Bits<8>>,
    /// Strobe: write the inbound copy.
    pub write_inbound: Signal<In, Bit>,
    /// Strobe: write the outbound copy, but for the status bits of a mixed register.
    pub write_settings: Signal<In, Bit>,
    /// Strobe: write the outbound copy, but for the settings of a mixed register.
    pub write_status: Signal<In, Bit>,
    /// Where to read the inbound copy.
    pub inbound_index: Signal<In, Bits<11>>,
    /// What was there, a clock later.
    pub inbound_data: Signal<Out, Bits<8>>,
    /// The clock for reading the outbound copy.
    pub outbound_clock: Signal<In, Clock>,
    /// Where to read it.
    pub outbound_index: Signal<In, Bits<11>>,
    /// What was there, a clock later.
    pub outbound_data: Signal<Out, Bits<8>>,
    lanes_of_status: Signal<Local, Bits<LANES>>,
    inbound: BlockRam<8, 11>,
    last_written: DFF<Bits<8>>,
    outbound: [RAM<Bits<2>, 11>; LANES],
    mixed_index: [Constant<Bits<11>>; MIXED],
    mixed_lanes: [Constant<Bits<LANES>>; MIXED],
}

impl Bank {
    pub fn new(personality: Personality) -> Self {
        let image = reset_image_for(personality);
        let lane = |lane: usize| image.map(|byte| u64::from(byte >> (2 * lane) & 3));
        let is_mixed = |address: &u16| !matches!(status_lanes(*address), 0 | 0xF);
        let mixed: Vec<u16> = (0..Page::Main.size()).filter(is_mixed).collect();
        let mixed: [u16; MIXED] = mixed
            .try_into()
            .expect("MIXED agrees with the register map");
        defaults!(Self {
            inbound: BlockRam::preset(image),
            outbound: std::array::from_fn(|number| lane(number).into_iter().map(bits).into()),
            mixed_index: mixed.map(constant),
            mixed_lanes: mixed.map(status_lanes).map(constant)
        } clock write_index write_data write_inbound write_settings write_status inbound_index
            inbound_data outbound_clock outbound_index outbound_data lanes_of_status last_written)
    }
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, inbound, last_written);
        self.inbound.write_address.next = self.write_index.val();
        self.inbound.write_data.next = self.write_data.val();
        self.inbound.write_enable.next = self.write_inbound.val();
        self.inbound.read_address.next = self.inbound_index.val();
        self.inbound_data.next = self.inbound.read_data.val();
        self.last_written.d.next = self.write_data.val();
        if self.inbound.collided.val() {
            self.inbound_data.next = self.last_written.q.val();
        }

        self.lanes_of_status.next = 0.into();
        for n in 0..MIXED {
            if self.write_index.val() == self.mixed_index[n].val() {
                self.lanes_of_status.next = self.mixed_lanes[n].val();
            }
        }
        for lane in 0..LANES {
            self.outbound[lane].write_clock.next = self.clock.val();
            self.outbound[lane].write_address.next = self.write_index.val();
            self.outbound[lane].write_data.next = self.write_data.val().get_bits::<2>(2 * lane);
            self.outbound[lane].write_enable.next = self.write_settings.val()
                | (self.write_status.val() & !self.lanes_of_status.val().any());
            if self.lanes_of_status.val().get_bit(lane) {
                self.outbound[lane].write_enable.next = self.write_status.val();
            }
            self.outbound[lane].read_clock.next = self.outbound_clock.val();
            self.outbound[lane].read_address.next = self.outbound_index.val();
        }
        self.outbound_data.next = bit_cast::<8, 2>(self.outbound[0].read_data.val())
            | (bit_cast::<8, 2>(self.outbound[1].read_data.val()) << 2)
            | (bit_cast::<8, 2>(self.outbound[2].read_data.val()) << 4)
            | (bit_cast::<8, 2>(self.outbound[3].read_data.val()) << 6);
    }
}
