//! The CRCs, each as it is sent.

use super::bits_of;

/// The remainder of the message times x^degree; `generator` includes its top term.
pub(super) fn remainder(bits: impl Iterator<Item = bool>, generator: u64) -> u32 {
    let degree = generator.ilog2();
    bits.fold(0, |register: u64, bit| {
        let shifted = register << 1 ^ u64::from(bit) << degree;
        if shifted >> degree == 0 {
            shifted
        } else {
            shifted ^ generator
        }
    }) as u32
}

fn bits_of_bytes(bytes: impl IntoIterator<Item = u8>) -> impl Iterator<Item = bool> {
    bytes.into_iter().flat_map(|byte| bits_of(byte.into(), 8))
}

/// The check of a 4-bit reverse-channel command.
pub fn crc_7(command: u8) -> u8 {
    remainder(bits_of(command.into(), 4), 0xA7) as u8 ^ 0x7A
}

/// The check of a 28-bit short LC, and the hash of a 24-bit address.
pub fn crc_8(message: u32) -> u8 {
    // The register starts at zero, so leading zeros change nothing.
    remainder(bits_of(message, 28), 0x107) as u8
}

/// The check of a confirmed block. Its serial number is first on air but last into the CRC.
pub fn crc_9(data: &[u8], serial: u8, mask: u16) -> u16 {
    let bits = bits_of_bytes(data.iter().copied()).chain(bits_of(serial.into(), 7));
    remainder(bits, 0x259) as u16 ^ 0x1FF ^ mask
}

/// The check of a header or CSBK.
pub fn crc_16(data: &[u8], mask: u16) -> u16 {
    remainder(bits_of_bytes(data.iter().copied()), 0x1_1021) as u16 ^ 0xFFFF ^ mask
}

/// The four bytes that end a packet. It takes the data in swapped pairs, and a last odd byte as
/// if a zero followed it.
pub fn crc_32(data: impl IntoIterator<Item = u8>) -> [u8; 4] {
    let mut data = data.into_iter().fuse();
    let swapped = core::iter::from_fn(|| {
        let first = data.next()?;
        Some([data.next().unwrap_or(0), first])
    });
    remainder(bits_of_bytes(swapped.flatten()), 0x1_04C1_1DB7).to_le_bytes()
}
