//! Checks that bytes are what an iCE40 HX8K loads, as Project IceStorm describes the format.

use std::ops::Range;

use crate::label::Label;
use crate::{Error, Image};
use c6k_hdl::program::{FLASH_ADDRESS, flash_contents_for};
use c6k_regmap::Personality;

const PREAMBLE: [u8; 4] = [0x7E, 0xAA, 0x99, 0x7E];
/// The width and height of each of the HX8K's four banks of configuration RAM.
const BANK_SIZE: (usize, usize) = (872, 272);
const CUT_SHORT: Error = Error::BadImage("it is cut short");
const DAMAGED: Error = Error::BadImage("it is damaged");

/// A whole configuration of an iCE40 HX8K, then a label, the sequencer's programs, the chip's
/// name, and a check value for all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitstream {
    bytes: Vec<u8>,
    layout: Layout,
}

/// A bit of the FPGA's configuration RAM.
#[derive(Clone, Copy)]
pub(crate) struct ConfigurationBit {
    pub bank: usize,
    pub row: usize,
    pub column: usize,
}

/// Where the parts of the configuration lie among the bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Layout {
    /// Each run of rows: its bank, its rows and its first byte.
    runs: Vec<(usize, Range<usize>, usize)>,
    /// The bytes that each check value covers. It follows them.
    checked: Vec<Range<usize>>,
}

impl Bitstream {
    /// The most bytes that are accepted. An image has under 450,000.
    pub const LIMIT: usize = 1 << 20;

    /// Adds the programs to what icepack wrote.
    pub(crate) fn with_programs(mut bytes: Vec<u8>, image: Image) -> Result<Self, Error> {
        bytes.resize(FLASH_ADDRESS, 0xFF);
        bytes.extend(flash_contents_for(image.personality));
        bytes.extend(image.personality.to_string().bytes());
        let length = bytes.len() + 2;
        Label { image, length }.put_on(&mut bytes);
        bytes.extend(crc_16(0xFFFF, &bytes).to_be_bytes());
        Self::new(bytes)
    }

    /// Accepts `bytes` if the FPGA would, and the programs behind its part are whole.
    pub fn new(bytes: Vec<u8>) -> Result<Self, Error> {
        if bytes.is_empty() {
            return Err(Error::BadImage("it is empty"));
        }
        if bytes.len() > Self::LIMIT {
            return Err(Error::BadImage("it is larger than 1 MiB"));
        }
        let start = (bytes.windows(4).position(|window| window == PREAMBLE))
            .filter(|&start| start == 0 || bytes[0] == 0xFF)
            .ok_or(Error::BadImage("it does not begin as a bitstream does"))?;
        let layout = follow_commands(&bytes, start + PREAMBLE.len())?;
        if bytes.len() <= FLASH_ADDRESS {
            return Err(Error::BadImage(
                "it has no programs, so is not C6K or is cut short",
            ));
        }
        let is_cut = Label::of(&bytes).is_some_and(|label| bytes.len() < label.length);
        if is_cut || crc_16(0xFFFF, &bytes) != 0 {
            return Err(Error::BadImage("its programs are cut short or damaged"));
        }
        Ok(Self { bytes, layout })
    }

    /// The chip that it behaves as. An image that names none is an HR_C6000.
    pub fn personality(&self) -> Personality {
        let named = |chip: &Personality| {
            self.bytes[..self.bytes.len() - 2].ends_with(chip.to_string().as_bytes())
        };
        Personality::ALL.into_iter().find(named).unwrap_or_default()
    }

    /// The options that it was built with, if it has a label.
    pub fn image(&self) -> Option<Image> {
        Label::of(&self.bytes).map(|label| label.image)
    }

    /// What is written to the flash.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn has(&self, bit: ConfigurationBit) -> bool {
        (self.layout.place_of(bit)).is_some_and(|(byte, mask)| self.bytes[byte] & mask != 0)
    }

    /// The image with these bits inverted, and its check values made good.
    pub(crate) fn with_flipped(&self, bits: &[ConfigurationBit]) -> Self {
        let Self { mut bytes, layout } = self.clone();
        for (byte, mask) in bits.iter().filter_map(|&bit| layout.place_of(bit)) {
            bytes[byte] ^= mask;
        }
        let whole_file = 0..bytes.len() - 2;
        for covered in layout.checked.iter().chain([&whole_file]) {
            let check = crc_16(0xFFFF, &bytes[covered.clone()]).to_be_bytes();
            bytes[covered.end..][..2].copy_from_slice(&check);
        }
        Self { bytes, layout }
    }
}

impl Layout {
    /// The bit's byte, and its mask there.
    fn place_of(&self, bit: ConfigurationBit) -> Option<(usize, u8)> {
        let mut runs = self.runs.iter();
        let (_, rows, start) =
            runs.rfind(|(bank, rows, _)| *bank == bit.bank && rows.contains(&bit.row))?;
        let number = (bit.row - rows.start) * BANK_SIZE.0 + bit.column;
        Some((start + number / 8, 0x80 >> (number % 8)))
    }
}

/// Follows the commands as the FPGA does, up to the one that wakes it.
fn follow_commands(image: &[u8], start: usize) -> Result<Layout, Error> {
    let bytes = &image[start..];
    let mut reader = Reader { bytes, crc: 0xFFFF };
    let mut layout = Layout::default();
    let (mut bank, mut width, mut height, mut first_row) = (0, 0, 0, 0);
    let mut crc_start = start;
    let mut rows_loaded = [0; 4];
    let mut checked = false;
    loop {
        let command = reader.take(1)?[0];
        let operand = match usize::from(command & 0xF) {
            length @ 0..=2 => reader.take(length)?,
            _ => return Err(DAMAGED),
        };
        let operand = (operand.iter()).fold(0, |high, &byte| high << 8 | usize::from(byte));
        let here = image.len() - reader.bytes.len();
        match (command >> 4, operand) {
            (0, memory @ (1 | 3)) => {
                if memory == 1 {
                    if width != BANK_SIZE.0 {
                        return Err(Error::BadImage("it is for another size of iCE40"));
                    }
                    *rows_loaded.get_mut(bank).ok_or(DAMAGED)? += height;
                    (layout.runs).push((bank, first_row..first_row + height, here));
                }
                reader.take(width * height / 8 + 2)?;
                checked = false;
            }
            (0, 5) => (reader.crc, crc_start) = (0xFFFF, here),
            (0, 6) if checked && rows_loaded == [BANK_SIZE.1; 4] => return Ok(layout),
            (0, 8) => return Err(Error::BadImage("it is a bundle of several images")),
            (1, _) => bank = operand,
            (2, _) if command & 0xF == 2 && reader.crc == 0 => {
                layout.checked.push(crc_start..here - 2);
                checked = true;
            }
            (6, _) => width = operand + 1,
            (7, _) => height = operand,
            (8, _) => first_row = operand,
            // Boot address, oscillator and flags.
            (4 | 5 | 9, _) => {}
            _ => return Err(DAMAGED),
        }
    }
}

/// Hands out bytes and keeps their CRC-16-CCITT.
struct Reader<'a> {
    bytes: &'a [u8],
    crc: u16,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Error> {
        let taken = self.bytes.split_off(..count).ok_or(CUT_SHORT)?;
        self.crc = crc_16(self.crc, taken);
        Ok(taken)
    }
}

fn crc_16(start: u16, bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| crc << 1 ^ if crc & 0x8000 != 0 { 0x1021 } else { 0 };
    (bytes.iter()).fold(start, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte) << 8, shift)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tool::Workspace;
    use crate::{Converters, Revision, Vocoder};

    /// What icepack makes of an empty FPGA.
    fn configuration(device: &str) -> Vec<u8> {
        let workspace = Workspace::new().unwrap();
        (workspace.write("top.asc", format!(".device {device}\n.io_tile 1 0\n"))).unwrap();
        crate::flow::pack(&workspace).unwrap()
    }

    fn sealed(bytes: &[u8]) -> Result<Bitstream, Error> {
        Bitstream::new([bytes, &crc_16(0xFFFF, bytes).to_be_bytes()].concat())
    }

    #[test]
    fn an_image_names_its_options() {
        let other_board = Image::new(Revision::V1, Converters::Parallel);
        let other_chip = Image::default().with_personality(Personality::C5000);
        let ports = Vocoder::ALL.map(|vocoder| other_chip.with_vocoder(Some(vocoder)));
        let configuration = configuration("8k");
        for image in [other_board, other_chip].into_iter().chain(ports) {
            let bitstream = Bitstream::with_programs(configuration.clone(), image).unwrap();
            assert_eq!(bitstream.image(), Some(image));
            assert_eq!(bitstream.personality(), image.personality);
        }
    }

    #[test]
    fn an_image_for_another_ice40_is_refused() {
        for device in ["384", "1k", "5k", "u4k", "lm4k"] {
            let refusal = Bitstream::new(configuration(device)).unwrap_err();
            assert!(refusal.to_string().contains("another size"), "{device}");
        }
    }

    #[test]
    fn a_cut_is_refused_even_where_the_check_value_happens_to_fit() {
        let image = Bitstream::with_programs(configuration("8k"), Image::default()).unwrap();
        let whole = image.bytes().len() - 2;
        for length in [FLASH_ADDRESS, 300_000, whole - 1] {
            let refusal = sealed(&image.bytes()[..length]).unwrap_err();
            assert!(refusal.to_string().contains("cut short"), "{length}");
        }
    }

    #[test]
    fn an_image_without_a_label_is_accepted_only_whole() {
        let mut bytes = configuration("8k");
        bytes.resize(FLASH_ADDRESS + 0x4000, 0xFF);
        let image = sealed(&bytes).unwrap();
        assert_eq!(
            (image.image(), image.personality()),
            (None, Personality::C6000)
        );
        assert!(Bitstream::new(bytes).is_err());
    }
}
