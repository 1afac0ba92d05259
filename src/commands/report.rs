//! Messages on stderr.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use super::Status;
use crate::error::Error;

/// Says one thing on stderr. Patterns and file names are the user's text, so their control characters are escaped.
pub(crate) fn remark(message: impl Display) {
    let mut shown = String::from("mtgrep: ");
    for letter in message.to_string().chars() {
        if letter.is_control() && letter != '\n' { shown.extend(letter.escape_default()) } else { shown.push(letter) }
    }
    shown.push('\n');
    // There is nowhere left to report a failure of stderr itself.
    let _ = std::io::stderr().write_all(shown.as_bytes());
}

/// Says that something may not mean what was intended. The run goes on, and its status is not affected.
pub(crate) fn warning(message: impl Display) {
    remark(format_args!("warning: {message}"));
}

/// Reports the error that ended a command. A reader that has gone away wanted no more, which is no failure.
pub(crate) fn failure(error: &Error) -> Status {
    if matches!(error, Error::Io(cause) if cause.kind() == ErrorKind::BrokenPipe) {
        return Status::Yes;
    }
    remark(error.in_words());
    Status::Trouble
}
