//! From a U_SPI page and address to an index in the bank.

use c6k_microcode::memory::bank;
use c6k_regmap::frame::command::{FRAME_RAM, FRAME_RAM_CROSSED};
use c6k_regmap::{Access, Page, Register, reg, status_mask};
use rust_hdl::prelude::*;

use super::layout::{constant, truth_table};

/// Every page starts on a multiple of 64, so the low six bits of an address pass straight through.
const BLOCK: u16 = 64;
/// Every page's size is a multiple of 16.
const ROW: u16 = 16;

fn size_of_page(page: u8) -> u16 {
    match Page::ALL.into_iter().find(|each| each.number() == page) {
        // The main page runs on into the auxiliary one, whose tone table OpenRTX writes that way.
        Some(Page::Main | Page::Auxiliary) => Page::Auxiliary.size(),
        Some(Page::Own) => Page::Own.size(),
        None if page == FRAME_RAM || page == FRAME_RAM_CROSSED => bank::FRAME_BYTES,
        None => 0,
    }
}

/// Combinational.
#[derive(LogicBlock)]
pub struct AddressMap {
    /// Bits 2:0 of the command.
    pub page: Signal<In, Bits<3>>,
    /// The address within it.
    pub address: Signal<In, Bits<11>>,
    /// The page exists and has this address. If not, `index` and `shows` mean nothing.
    pub valid: Signal<Out, Bit>,
    /// The byte's place in the bank.
    pub index: Signal<Out, Bits<11>>,
    /// The page is 6, which writes RX RAM and reads TX RAM.
    pub crossed: Signal<Out, Bit>,
    /// A write here goes to the outbound copy.
    pub shows: Signal<Out, Bit>,
    /// The address's page, then its row.
    row: Signal<Local, Bits<10>>,
    /// The block at which the page starts.
    start: Signal<Local, Bits<5>>,
    block: Signal<Local, Bits<5>>,
    low_byte: Signal<Local, Bits<8>>,
    low_six: Signal<Local, Bits<6>>,
    rows_that_exist: Constant<Bits<1024>>,
    main_settings: Constant<Bits<256>>,
    own_settings: Constant<Bits<64>>,
    main_page: Constant<Bits<3>>,
    auxiliary_page: Constant<Bits<3>>,
    own_page: Constant<Bits<3>>,
    crossed_page: Constant<Bits<3>>,
    main_start: Constant<Bits<5>>,
    auxiliary_start: Constant<Bits<5>>,
    own_start: Constant<Bits<5>>,
    frame_start: Constant<Bits<5>>,
}

impl Default for AddressMap {
    fn default() -> Self {
        Self {
            page: Signal::default(),
            address: Signal::default(),
            valid: Signal::default(),
            index: Signal::default(),
            crossed: Signal::default(),
            shows: Signal::default(),
            row: Signal::default(),
            start: Signal::default(),
            block: Signal::default(),
            low_byte: Signal::default(),
            low_six: Signal::default(),
            rows_that_exist: truth_table(|row| row % 128 * ROW < size_of_page((row / 128) as u8)),
            // The reset register returns to FF by itself.
            main_settings: truth_table(|address| {
                status_mask(address) != 0xFF && address != reg::RESET.address
            }),
            own_settings: truth_table(|address| {
                Register::at(Page::Own, address).is_some_and(|own| own.access != Access::ReadOnly)
            }),
            main_page: constant(Page::Main.number()),
            auxiliary_page: constant(Page::Auxiliary.number()),
            own_page: constant(Page::Own.number()),
            crossed_page: constant(FRAME_RAM_CROSSED),
            main_start: constant(bank::MAIN / BLOCK),
            auxiliary_start: constant(bank::AUXILIARY / BLOCK),
            own_start: constant(bank::OWN / BLOCK),
            frame_start: constant(bank::FRAME / BLOCK),
        }
    }
}

impl Logic for AddressMap {
    #[hdl_gen]
    fn update(&mut self) {
        self.row.next = (bit_cast::<10, 3>(self.page.val()) << 7)
            | bit_cast::<10, 7>(self.address.val().get_bits::<7>(4));
        self.valid.next = self.rows_that_exist.val().get_bit(self.row.val().index());
        self.crossed.next = self.page.val() == self.crossed_page.val();

        self.low_byte.next = self.address.val().get_bits::<8>(0);
        self.low_six.next = self.address.val().get_bits::<6>(0);
        self.start.next = self.frame_start.val();
        self.shows.next = self.crossed.val();
        if self.page.val() == self.own_page.val() {
            self.start.next = self.own_start.val();
            self.shows.next = self.own_settings.val().get_bit(self.low_six.val().index());
        }
        if (self.page.val() == self.main_page.val())
            | (self.page.val() == self.auxiliary_page.val())
        {
            self.start.next = self.auxiliary_start.val();
            self.shows.next = true;
        }
        if (self.page.val() == self.main_page.val()) & !self.address.val().get_bit(8) {
            self.start.next = self.main_start.val();
            self.shows.next = self
                .main_settings
                .val()
                .get_bit(self.low_byte.val().index());
        }
        self.block.next = self.start.val() + self.address.val().get_bits::<5>(6);
        self.index.next =
            (bit_cast::<11, 5>(self.block.val()) << 6) | bit_cast::<11, 6>(self.low_six.val());
    }
}
