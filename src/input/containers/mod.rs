//! Compressed data and archives. All are read from front to back, so a pipe gives what a file gives.

mod decoder;
mod decompress;
mod lz4;
mod signatures;
mod tar;
mod zip;

use std::fmt::Display;
use std::io::{self, BufRead, Read};

pub(super) use decompress::Decompressor;
pub(super) use signatures::Format;

use super::stream::Peeked;

const ENDS_EARLY: &str = "it ends early";
const OTHER_BYTES: &str = "other bytes follow it";

pub(super) enum Archive<R> {
    Tar(tar::Tar<R>),
    Zip(Box<zip::Zip<R>>),
}

impl<R: Read> Archive<R> {
    pub fn tar(stream: Peeked<R>) -> Self {
        Self::Tar(tar::Tar::new(stream))
    }

    pub fn zip(stream: Peeked<R>) -> Self {
        Self::Zip(Box::new(zip::Zip::new(stream)))
    }

    /// Passes over what is left of the current member, and returns the path of the next.
    pub fn next_member(&mut self) -> io::Result<Option<Vec<u8>>> {
        match self {
            Self::Tar(archive) => archive.next_member(),
            Self::Zip(archive) => archive.next_member(),
        }
    }

    pub fn into_stream(self) -> Peeked<R> {
        match self {
            Self::Tar(archive) => archive.stream,
            Self::Zip(archive) => archive.into_stream(),
        }
    }
}

impl<R: Read> Read for Archive<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Tar(archive) => archive.read(into),
            Self::Zip(archive) => archive.read(into),
        }
    }
}

fn damaged(what: &str, cause: impl Display) -> io::Error {
    io::Error::other(format!("damaged {what}: {cause}"))
}

/// The next `count` bytes of a `what`.
fn take(stream: &mut impl Read, count: usize, what: &str) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count);
    stream.take(count as u64).read_to_end(&mut bytes)?;
    if bytes.len() == count { Ok(bytes) } else { Err(damaged(what, ENDS_EARLY)) }
}

/// Passes over the next `count` bytes of a `what`.
fn pass(stream: &mut impl BufRead, mut count: u64, what: &str) -> io::Result<()> {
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

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
