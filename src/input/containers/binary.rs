//! Reading the fields of a binary format, and saying what is wrong with one. `what` names the format in messages.

use std::fmt::Display;
use std::io::{self, BufRead, Read};

pub(super) const ENDS_EARLY: &str = "it ends early";
pub(super) const OTHER_BYTES: &str = "other bytes follow it";

pub(super) fn damaged(what: &str, cause: impl Display) -> io::Error {
    io::Error::other(format!("damaged {what}: {cause}"))
}

/// The next `count` bytes of a `what`.
pub(super) fn take(stream: &mut impl Read, count: usize, what: &str) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count);
    stream.take(count as u64).read_to_end(&mut bytes)?;
    if bytes.len() == count { Ok(bytes) } else { Err(damaged(what, ENDS_EARLY)) }
}

/// Passes over the next `count` bytes of a `what`.
pub(super) fn pass(stream: &mut impl BufRead, mut count: u64, what: &str) -> io::Result<()> {
    while count > 0 {
        let step = count.min(stream.fill_buf()?.len() as u64);
        if step == 0 {
            return Err(damaged(what, ENDS_EARLY));
        }
        stream.consume(step as usize);
        count -= step;
    }
    Ok(())
}

pub(super) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
