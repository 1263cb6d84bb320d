//! The command as a user runs it, one module a subject.

mod c5000;
mod calls;
mod explaining;
mod faults;
mod field_recordings;
mod field_sending;
mod flashing;
mod fm;
mod modules;
mod newcomers;
mod polarity;
mod receiving;
mod recordings;
mod refusals;
mod registers;
mod scripts;
mod sending;
mod support;
mod texts;
mod whole_chip;
