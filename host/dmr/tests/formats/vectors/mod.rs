//! Reads the reference folder's vector files.

pub use c6k_reference::vectors as lines;
use serde_json::Value;

/// A JSON number, or a string of hex.
pub fn number<T: TryFrom<u128, Error: std::fmt::Debug>>(value: &Value) -> T {
    let number = match value.as_str() {
        Some(digits) => u128::from_str_radix(digits, 16).unwrap(),
        None => value.as_u64().unwrap().into(),
    };
    number.try_into().unwrap()
}

/// A string of hex, with a zero after an odd last digit.
pub fn bytes(value: &Value) -> Vec<u8> {
    let digits = value.as_str().unwrap();
    hex::decode(format!("{digits}{}", "0".repeat(digits.len() % 2))).unwrap()
}

/// The same, of a known length.
pub fn array<const BYTES: usize>(value: &Value) -> [u8; BYTES] {
    bytes(value).try_into().unwrap()
}

/// The elements of a JSON array.
pub fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}
