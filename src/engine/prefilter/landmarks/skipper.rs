//! One thread's way from landmark to landmark, and its account of whether that pays.
//!
//! In a log where every line has `INFO`, the landmark of `INFO \d+ failed` may be no help. So each stop is charged for.
//! When the charges add up, the bytes to look for are chosen again from the text. If that has just been done and they
//! still outrun what the sieves would cost, the next stretch of text is left to those. Only speed depends on this.

use std::ops::Range;

use super::find::Landmarks;
use super::landmark::{Landmark, MOST_BYTES};
use super::tuning::Tuning;
use crate::engine::Size;
use crate::engine::prefilter::bitmaps::{BLOCK_BYTES, Kernel, WORD_BYTES};

/// Roughly the cycles of a stop at which the landmark is not, of one at which it is, of a start that an engine tries in
/// vain, and of handing a stretch to the sieves.
const FALSE_STOP_COST: usize = 35;
const HIT_COST: usize = 20;
const FAILED_START_COST: usize = 80;
const HAND_OVER_COST: usize = 150;
/// The account is looked at each time that it has reached this.
const COST_BEFORE_REVIEW: Size = Size { usual: 8000, tiny: 100 };
/// Another choice of bytes is worth trying if the charges come to a cycle in fewer bytes than this.
const BYTES_PER_CYCLE_TO_RETUNE: usize = 64;
/// The sieves are the faster way if they come to a cycle in fewer bytes than this.
const BYTES_PER_CYCLE_TO_REST: usize = 4;
/// What is then left to the sieves.
const REST_BYTES: Size = Size { usual: 256 << 10, tiny: 100 };
/// The text in which bytes are counted. A shorter one is searched with the guess.
const SAMPLE_BYTES: Size = Size { usual: 32 << 10, tiny: 2 * MOST_BYTES };
/// Counting takes as long as searching a megabyte or so. So the text between two counts starts at the first of these,
/// and doubles up to the second.
const FIRST_RETUNE_BYTES: Size = Size { usual: 1 << 20, tiny: 1 };
const MOST_RETUNE_BYTES: Size = Size { usual: 64 << 20, tiny: 100 };
/// The text is checked for odd spellings in stretches that are still in the first-level cache for the search itself.
const CHECKED_AHEAD_BYTES: Size = Size { usual: 16 << 10, tiny: 4 * MOST_BYTES };

/// What is known after a skip.
pub(in crate::engine::prefilter) enum Skipped {
    /// No match starts before `starts`, which is no longer than a word, and within it only where `bits` says.
    To { starts: Range<usize>, bits: u64 },
    /// No match starts before this place, and one of at most [`MOST_BYTES`] starts there.
    ToMatch(usize),
    /// No match starts before this place, and from there the sieves have to decide.
    ToSieves(usize),
}

#[derive(Debug, Default)]
pub(in crate::engine::prefilter) struct Skipper {
    /// It has no columns until the first skip.
    tuning: Tuning,
    /// A stretch of the current text that has no odd spelling.
    usual_text: Range<usize>,
    /// The charges since the last review, and the bytes that were passed meanwhile.
    cost: usize,
    passed_bytes: usize,
    bytes_to_rest: usize,
    bytes_until_retune: usize,
    retune_interval: usize,
    /// How far the last skip got.
    position: usize,
}

impl Skipper {
    /// The tuning is kept, since the next text is likely to be the next chunk of the same input.
    pub fn begin_text(&mut self) {
        self.usual_text = 0..0;
        self.position = usize::MAX;
    }

    #[inline(always)]
    pub fn is_resting(&self) -> bool {
        self.bytes_to_rest > 0
    }

    #[inline(always)]
    pub fn note_failed_start(&mut self) {
        if !self.is_resting() {
            self.cost += FAILED_START_COST;
        }
    }

    /// Says that the sieves have decided so many bytes.
    #[inline(always)]
    pub fn note_sieved(&mut self, bytes: usize) {
        self.position = usize::MAX;
        self.bytes_until_retune = self.bytes_until_retune.saturating_sub(bytes);
        if self.is_resting() {
            self.bytes_to_rest = self.bytes_to_rest.saturating_sub(bytes);
        } else {
            self.passed_bytes += bytes;
        }
    }

    /// Goes on from the first of `starts`, by one position at least unless it leaves that to the sieves.
    #[inline(always)]
    pub fn skip(&mut self, kernel: impl Kernel, landmarks: &Landmarks, text: &[u8], starts: Range<usize>) -> Skipped {
        if self.tuning.columns.is_empty() || self.cost > COST_BEFORE_REVIEW.get() {
            self.review(landmarks, text, starts.start);
        }
        let landmark = &landmarks.list[self.tuning.landmark];
        let at = starts.start;
        let earliest = at + landmark.distance().least;
        // A little is looked at past the last start, since a caller that asks line by line will want that next.
        let mut limit = starts.end.saturating_add(BLOCK_BYTES).min(text.len());
        if landmarks.has_odd_spellings() {
            limit = limit.min(self.end_of_usual_text(landmarks, text, at));
        }
        if earliest >= limit {
            return if limit == text.len() { nothing_before(limit) } else { Skipped::ToSieves(at) };
        }
        let stop = self.next_stop(kernel, landmark, text, earliest..limit);
        // What the caller has passed over since the last skip counts too, as the sieves would have had to read it.
        let passed = stop.at - self.position.min(earliest);
        self.position = stop.at;
        self.passed_bytes += passed;
        self.bytes_until_retune = self.bytes_until_retune.saturating_sub(passed);
        if stop.at == text.len() {
            return nothing_before(stop.at);
        }
        if stop.is_hit && landmarks.is_whole_pattern {
            self.cost += HIT_COST;
            return Skipped::ToMatch(stop.at);
        }
        let starts = landmark.starts_for(text, stop.at, at);
        if !stop.is_hit {
            // The landmark may stand anywhere from the stop on, so these starts are still open.
            return if starts.start > at { nothing_before(starts.start) } else { Skipped::ToSieves(at) };
        }
        if starts.len() > WORD_BYTES {
            self.cost += HAND_OVER_COST;
            return Skipped::ToSieves(starts.start);
        }
        self.cost += HIT_COST;
        let mut bits = 0;
        for (place, &byte) in text[starts.clone()].iter().enumerate() {
            bits |= u64::from(landmarks.first_bytes.contains(byte)) << place;
        }
        Skipped::To { starts, bits }
    }

    /// The first of `places` at which the landmark stands. If there is none, or a review is due, as far as was looked.
    #[inline(always)]
    fn next_stop(&mut self, kernel: impl Kernel, landmark: &Landmark, text: &[u8], places: Range<usize>) -> Stop {
        let mut stop = Stop { at: places.end, is_hit: false };
        let cost = &mut self.cost;
        let ends_search = |at: usize| {
            let is_hit = landmark.stands_at(text, at);
            if !is_hit {
                *cost += FALSE_STOP_COST;
                if *cost <= COST_BEFORE_REVIEW.get() {
                    return false;
                }
            }
            stop = Stop { at, is_hit };
            true
        };
        match &self.tuning.columns[..] {
            [a] => kernel.find(text, places, [a], ends_search),
            [a, b] => kernel.find(text, places, [a, b], ends_search),
            [a, b, c] => kernel.find(text, places, [a, b, c], ends_search),
            [a, b, c, d, ..] => kernel.find(text, places, [a, b, c, d], ends_search),
            [] => unreachable!("a tuning has a column"),
        }
        stop
    }

    /// Up to where a landmark, and all before it from `at` on, is known to be in its usual spelling.
    #[inline(always)]
    fn end_of_usual_text(&mut self, landmarks: &Landmarks, text: &[u8], at: usize) -> usize {
        let is_known = self.usual_text.contains(&at)
            && (self.usual_text.end == text.len() || at + 2 * MOST_BYTES < self.usual_text.end);
        if !is_known {
            let ahead = text.len().min(at + CHECKED_AHEAD_BYTES.get());
            self.usual_text = at..landmarks.first_odd_spelling(text, at, ahead);
        }
        if self.usual_text.end == text.len() { text.len() } else { self.usual_text.end.saturating_sub(MOST_BYTES) }
    }

    #[cold]
    fn review(&mut self, landmarks: &Landmarks, text: &[u8], at: usize) {
        let bytes_per_cycle = self.passed_bytes / self.cost.max(1);
        let sample_bytes = SAMPLE_BYTES.get();
        if self.tuning.columns.is_empty() {
            self.tuning = landmarks.first_guess();
        } else if bytes_per_cycle < BYTES_PER_CYCLE_TO_RETUNE
            && self.bytes_until_retune == 0
            && text.len() >= sample_bytes
        {
            // The sample lies on both sides of this place, as far as the text allows.
            let start = at.saturating_sub(sample_bytes / 2).min(text.len() - sample_bytes);
            self.tuning = Tuning::counted(&landmarks.list, &text[start..start + sample_bytes]);
            self.retune_interval = (2 * self.retune_interval).clamp(FIRST_RETUNE_BYTES.get(), MOST_RETUNE_BYTES.get());
            self.bytes_until_retune = self.retune_interval;
        } else if bytes_per_cycle < BYTES_PER_CYCLE_TO_REST {
            self.bytes_to_rest = REST_BYTES.get();
        }
        self.cost = 0;
        self.passed_bytes = 0;
    }
}

struct Stop {
    at: usize,
    /// Whether the landmark stands there. If not, it is only known not to stand before.
    is_hit: bool,
}

#[inline(always)]
fn nothing_before(end: usize) -> Skipped {
    Skipped::To { starts: end..end, bits: 0 }
}
