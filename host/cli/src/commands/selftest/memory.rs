//! The test of frame RAM, which also tries both copies of the register bank.

use anyhow::{Result, bail};
use c6k_driver::{Driver, Ram};
use c6k_regmap::frame::RAM_BYTES;

use super::Board;

/// That fault is in the outbound copy alone, which holds RX RAM and all that the registers read as.
pub const RAM_CLOCKS: &str = "the likely cause is an image built with nextpnr before 0.6, \
    which swaps the clocks of those block RAMs; `c6k flash` mends such an image as it writes it";
const BAD_LINK: &str = "the likely cause is the SPI wiring or the board's supply";
/// So many bytes are also read one by one, since only a read's first byte follows its address at once.
const SINGLE_READS: usize = 16;

/// Bytes that differ from address to address and from one `seed` to the next.
pub fn pattern(seed: u8, length: usize) -> Vec<u8> {
    (0..length)
        .map(|index| (index * 167 + index / 256) as u8 ^ seed)
        .collect()
}

pub fn check<L: Board>(chip: &mut Driver<L>) -> Result<String> {
    for seed in [0x00, 0xFF] {
        let rams = [
            (Ram::Tx, "TX", seed, BAD_LINK),
            (Ram::Rx, "RX", seed ^ 0x5A, RAM_CLOCKS),
        ];
        for (ram, _, seed, _) in rams {
            chip.write_ram(ram, 0, &pattern(seed, RAM_BYTES.into()))?;
        }
        for (ram, name, seed, cause) in rams {
            if let Some(difference) = compare(chip, ram, &pattern(seed, RAM_BYTES.into()))? {
                bail!("{name} RAM {difference}; {cause}");
            }
        }
    }
    Ok("every bit of TX RAM and RX RAM holds 0 and 1".to_owned())
}

/// Whether TX RAM reads back, which shows that U_SPI works.
pub fn inbound_copy_works<L: Board>(chip: &mut Driver<L>) -> Result<bool> {
    let written = pattern(0, SINGLE_READS);
    chip.write_ram(Ram::Tx, 0, &written)?;
    Ok(compare(chip, Ram::Tx, &written)?.is_none())
}

/// The first byte that is not as `written`, in words.
fn compare<L: Board>(chip: &mut Driver<L>, ram: Ram, written: &[u8]) -> Result<Option<String>> {
    let (mut together, mut singly) = (vec![0; written.len()], [0; SINGLE_READS]);
    chip.read_ram(ram, 0, &mut together)?;
    for (address, byte) in (0..).zip(singly.chunks_mut(1)) {
        chip.read_ram(ram, address, byte)?;
    }
    let mut read = together.iter().enumerate().chain(singly.iter().enumerate());
    let wrong = read.find(|&(at, &byte)| byte != written[at]);
    Ok(wrong.map(|(at, byte)| format!("{at:03X} reads {byte:02X}, not {:02X}", written[at])))
}
