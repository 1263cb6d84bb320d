//! Finding registers and fields by name and address.

use crate::table::{FIELDS, REGISTERS};
use crate::{Access, Field, Page, Register};

/// Every register: the main page, the auxiliary page and C6K's own, each in address order.
pub fn registers() -> impl Iterator<Item = &'static Register> {
    REGISTERS.iter().copied().flatten()
}

fn fields() -> impl Iterator<Item = &'static Field> {
    FIELDS.iter().copied().flatten()
}

/// The byte at this address after RESETn; zero where no register is declared.
pub fn reset_value(page: Page, address: u16) -> u8 {
    Register::at(page, address).map_or(0, |register| {
        register.reset[usize::from(address - register.address)]
    })
}

/// The bits of a main register that read back the chip's status, and not what was written.
pub fn status_mask(address: u16) -> u8 {
    let Some(register) = Register::at(Page::Main, address) else {
        return 0;
    };
    let bits_that_are = |access| {
        let matching = register.fields().filter(|field| field.access == access);
        matching.fold(0, |mask, field| mask | field.mask())
    };
    if register.access == Access::ReadOnly || bits_that_are(Access::ReadOnly) != 0 {
        !bits_that_are(Access::ReadWrite)
    } else {
        0
    }
}

impl Register {
    /// The register of this name, in either case.
    pub fn named(name: &str) -> Option<&'static Self> {
        registers().find(|register| register.name.eq_ignore_ascii_case(name))
    }

    /// The register that has a byte at this address.
    pub fn at(page: Page, address: u16) -> Option<&'static Self> {
        registers().find(|register| register.contains(page, address))
    }

    /// Its fields, highest bit first.
    pub fn fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        let (page, address) = (self.page, self.address);
        fields().filter(move |field| field.register.contains(page, address))
    }
}

impl Field {
    /// The field of this name, in either case.
    pub fn named(name: &str) -> Option<&'static Self> {
        fields().find(|field| field.name.eq_ignore_ascii_case(name))
    }
}
