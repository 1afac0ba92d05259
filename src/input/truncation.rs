//! Noticing that a file was truncated, even if it has since grown back.
//!
//! After logrotate's copytruncate a writer may go on at its old offset. The file then has its old length at once, and
//! NULs where its lines were. Only its first bytes tell.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;

use super::head::leading_nuls;

const FINGERPRINT_BYTES: usize = 64;

/// The first bytes of a file that are not NUL, as they were when the search began.
pub(super) struct Fingerprint {
    offset: u64,
    bytes: Vec<u8>,
}

impl Fingerprint {
    /// `text` is what the file has at `offset`. `None` if it is all NULs.
    pub fn of(text: &[u8], offset: u64) -> Option<Self> {
        let start = leading_nuls(text);
        let bytes = text[start..text.len().min(start + FINGERPRINT_BYTES)].to_vec();
        (!bytes.is_empty()).then_some(Self { offset: offset + start as u64, bytes })
    }

    /// Fails unless `file` still has these bytes.
    pub fn check(&self, file: &File) -> io::Result<()> {
        let now = &mut [0; FINGERPRINT_BYTES][..self.bytes.len()];
        match file.read_exact_at(now, self.offset) {
            Ok(()) if *now == *self.bytes => Ok(()),
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error),
            _ => Err(truncated()),
        }
    }
}

pub(super) fn truncated() -> io::Error {
    io::Error::other("the file was truncated, or could not be read, during the search")
}
