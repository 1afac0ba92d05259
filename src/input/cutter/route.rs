//! Whether the next stretch of a file is quicker to map or to read. That is measured, since it cannot be told otherwise.
//!
//! A file that was written in one piece lies in large pages of the system's cache, and is cheap to map. A log that was
//! appended to may lie in small ones, which can cost more to map than to copy. How much depends on the kernel and the
//! file system. A file that is not cached is read in order, which is what the system reads ahead for.

use std::hint::black_box;
use std::ops::Range;
use std::time::{Duration, Instant};

use crate::input::mapping::Mapping;

/// Each route is timed on this many samples, and its best time counts.
const SAMPLES: usize = 2;
const READ_SAMPLE_BYTES: usize = 64 << 10;
/// Mapping has a cost for each call as well, which a small sample would overstate.
const MAPPED_SAMPLE_BYTES: usize = 8 * READ_SAMPLE_BYTES;
/// The samples lie this far ahead, past what the system has read ahead of a file that is not cached.
const SAMPLE_DISTANCE: usize = 8 << 20;
/// They lie this far apart, so that no two are mapped by one fault.
const SAMPLE_SPACING: usize = 2 << 20;
/// A stretch with less than this is searched before measuring could pay, and is mapped.
const LEAST_MEASURED_BYTES: usize = 4 << 20;
/// The old part of a log may be cached in another way than the new, so after this much the routes are timed again.
const BYTES_PER_MEASUREMENT: usize = 128 << 20;
/// A read may also have been slow because the thread had to wait its turn. That should not cost much.
const BYTES_BEFORE_SECOND_LOOK: usize = 8 << 20;
/// A cached sample is read in a tenth of this.
const QUICKEST_DISK: Duration = Duration::from_micros(100);
const PAGE_BYTES: usize = 4 << 10;

#[derive(Default)]
pub(super) struct RouteChoice {
    reads: bool,
    /// Where the choice has to be made again.
    holds_until: usize,
}

impl RouteChoice {
    /// Whether the start of `rest` is better read than mapped, for so many `threads`.
    pub fn reads(&mut self, mapping: &Mapping, rest: &Range<usize>, threads: usize) -> bool {
        if alternates() {
            self.reads = !self.reads;
            return self.reads;
        }
        if rest.len() < LEAST_MEASURED_BYTES {
            return self.reads;
        }
        if rest.start >= self.holds_until {
            self.holds_until = rest.start + BYTES_PER_MEASUREMENT;
            self.reads = is_reading_faster(mapping, rest, threads);
        } else if !self.reads && !is_cached(mapping, rest.start + SAMPLE_SPACING, &mut [0]) {
            // Only a part of the file was cached, and to map the rest would take several times as long.
            self.reads = true;
            self.holds_until = rest.start + BYTES_BEFORE_SECOND_LOOK;
        }
        self.reads
    }
}

/// Reads into `buffer` to find out. A fast disk may answer before the system has said that it would have to wait.
fn is_cached(mapping: &Mapping, at: usize, buffer: &mut [u8]) -> bool {
    let began = Instant::now();
    mapping.read_if_cached(at, buffer) && began.elapsed() < QUICKEST_DISK
}

/// With `MTGREP_TINY_CACHES=1` a debug build takes the routes in turn, so that a test of a few bytes meets both.
fn alternates() -> bool {
    cfg!(debug_assertions) && std::env::var_os("MTGREP_TINY_CACHES").is_some_and(|on| on == "1")
}

fn is_reading_faster(mapping: &Mapping, rest: &Range<usize>, threads: usize) -> bool {
    // It is not zeros, so that its pages are touched before the clock runs.
    let buffer = &mut vec![1; READ_SAMPLE_BYTES];
    let spacing = SAMPLE_SPACING.min(rest.len() / (2 * SAMPLES));
    let first = rest.start + SAMPLE_DISTANCE.min(rest.len() - SAMPLES * spacing);
    let mut reading = Duration::MAX;
    let mut mapped = Duration::MAX;
    for start in (0..SAMPLES).map(|sample| first + sample * spacing) {
        let began = Instant::now();
        if !is_cached(mapping, start, buffer) {
            return true;
        }
        reading = reading.min(began.elapsed());

        // Fetching the bytes from memory is left out, since the search does that while it works.
        let sample = start..start + MAPPED_SAMPLE_BYTES;
        let began = Instant::now();
        black_box(mapping.bytes()[sample.clone()].iter().step_by(PAGE_BYTES).fold(0, |any, byte| any | byte));
        mapping.release(sample);
        mapped = mapped.min(began.elapsed() / (MAPPED_SAMPLE_BYTES / READ_SAMPLE_BYTES) as u32);
    }
    // One thread reads at a time. All can map at once, but they share the page tables, so each further one adds half.
    reading * (threads as u32 + 1) < mapped * 2
}
