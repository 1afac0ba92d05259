//! A memory-mapped file that survives being truncated, as a rotated log is.
//!
//! # Contract
//!
//! Another process can change the mapped bytes at any moment, so **memory safety must never rest on their values**.
//!
//! - They are read as plain bytes, by checked indexing. A string is made only from a copy: see `text/strings.rs`.
//! - Touching a page past a new end raises SIGBUS. [`bus_error`] puts zeros there, so that the search can go on.
//! - [`Mapping::check`] is asked before anything that was read is shown, so that those zeros are never printed.

#![allow(unsafe_code)]

mod bus_error;
mod slot;

use std::fs::File;
use std::hint::black_box;
use std::io::{self, ErrorKind, Seek, SeekFrom};
use std::ops::Range;
use std::os::unix::fs::FileExt;

use memmap2::{Mmap, UncheckedAdvice};

use super::truncation::{Fingerprint, truncated};
use slot::Slot;

pub(super) struct Mapping {
    map: Mmap,
    file: File,
    slot: &'static Slot,
    /// Where the text starts in the file.
    from: usize,
    fingerprint: Option<Fingerprint>,
}

impl Mapping {
    /// `None` if the file cannot be mapped, and has to be read.
    pub fn new(file: &File, from: usize) -> Option<Self> {
        if !bus_error::install_handler() {
            return None;
        }
        let file = file.try_clone().ok()?;
        // SAFETY: another process may change the bytes under us. The contract above says why that does no harm.
        let map = unsafe { Mmap::map(&file) }.ok().filter(|map| from < map.len())?;
        let start = map.as_ptr().addr();
        let slot = Slot::claim_any(&(start..start + map.len()))?;
        let fingerprint = Fingerprint::of(&map[from..], from as u64);
        Some(Self { map, file, slot, from, fingerprint })
    }

    /// Leaves the file at its end, as reading it would, for whoever shares standard input.
    pub fn seek_to_end(&self) -> io::Result<()> {
        (&self.file).seek(SeekFrom::End(0)).map(drop)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map[self.from..]
    }

    /// Fills `into` with the same bytes as the mapping has from `at`, without touching its pages.
    pub fn read(&self, at: usize, into: &mut [u8]) -> io::Result<()> {
        self.file.read_exact_at(into, (self.from + at) as u64).map_err(|cause| match cause.kind() {
            ErrorKind::UnexpectedEof => truncated(),
            _ => cause,
        })
    }

    /// The same, but it says no instead of waiting for a disk, where the system can tell.
    pub fn read_if_cached(&self, at: usize, into: &mut [u8]) -> bool {
        #[cfg(target_os = "linux")]
        {
            use rustix::io::{Errno, ReadWriteFlags, preadv2};
            let offset = (self.from + at) as u64;
            match preadv2(&self.file, &mut [io::IoSliceMut::new(into)], offset, ReadWriteFlags::NOWAIT) {
                Ok(count) => return count == into.len(),
                Err(Errno::AGAIN) => return false,
                // Not every file system has this way of asking.
                Err(_) => {}
            }
        }
        self.read(at, into).is_ok()
    }

    /// Leaves the first `count` bytes out of the text.
    pub fn skip(&mut self, count: usize) {
        self.from += count;
    }

    /// Whether all that has been read up to `end` was really the file's. A file that is cut inside a page has zeros
    /// in the rest of that page and raises no signal there, so its length is asked too.
    pub fn check(&self, end: usize) -> io::Result<()> {
        if self.slot.has_faulted() || self.file.metadata()?.len() < (self.from + end) as u64 {
            return Err(truncated());
        }
        self.fingerprint.as_ref().map_or(Ok(()), |fingerprint| fingerprint.check(&self.file))
    }

    /// Has the pages of `range` mapped now, since a prefetch does nothing for a page that is not mapped yet.
    pub fn prepare(&self, range: Range<usize>) {
        /// Linux maps this much around a page that is touched. Asking it to map them all at once takes longer.
        const BYTES_PER_FAULT: usize = 64 << 10;
        black_box(self.bytes()[range].iter().step_by(BYTES_PER_FAULT).fold(0, |any, byte| any | byte));
    }

    /// The offset in the file of the byte `at` of the text.
    pub fn offset_in_file(&self, at: usize) -> usize {
        self.from + at
    }

    /// Takes searched pages out of the process, which would otherwise be done on one thread at the end.
    pub fn release(&self, range: Range<usize>) {
        // SAFETY: the mapping is shared and read-only, so a page that is touched again comes back as it was.
        let _ =
            unsafe { self.map.unchecked_advise_range(UncheckedAdvice::DontNeed, self.from + range.start, range.len()) };
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.free();
    }
}
