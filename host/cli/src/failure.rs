//! How a command ends when it cannot do its job.

use std::io::{self, Write};
use std::process::ExitCode;

/// The command line asks for something that makes no sense: exit status 2, not 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Prints the error as one line and gives the exit status.
pub fn report(error: &anyhow::Error) -> ExitCode {
    // A reader such as `head` has all that it wants.
    if error.is::<ReaderGone>() {
        return ExitCode::SUCCESS;
    }
    tell(&format!("{error:#}"));
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}

/// Standard output is a pipe that nobody reads any more.
#[derive(Debug, thiserror::Error)]
#[error("standard output was closed")]
pub struct ReaderGone;

/// Prints a line on standard error, with any control characters in it made harmless.
pub fn tell(message: &str) {
    let mut line = String::new();
    for character in message.chars() {
        if character.is_control() && character != '\n' {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    // With standard error gone too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "c6k: {line}");
}
