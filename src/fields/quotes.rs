//! Finding where a string may end: at the next `"` or `\`.
//!
//! The strings of a log are too short to pay for a call of memchr each. So a window of the line is compared at once, and
//! the bits that this gives serve all the strings in it.

use fearless_simd::prelude::*;
use fearless_simd::{Level, u8x16};

const WINDOW_BYTES: usize = u64::BITS as usize;
const VECTOR_BYTES: usize = 16;

/// It belongs to one line.
#[derive(Clone, Copy)]
pub(super) struct QuoteFinder {
    /// Where the window begins that was compared last.
    start: usize,
    /// A bit for each quotation mark or backslash in it.
    found: u64,
}

impl QuoteFinder {
    #[inline(always)]
    pub fn new() -> Self {
        // A window that lies past the end of any line.
        Self { start: isize::MAX as usize, found: 0 }
    }

    /// The place of the next `"` or `\` from `at` on, or one past the end.
    #[inline(always)]
    pub fn next(&mut self, line: &[u8], mut at: usize) -> usize {
        loop {
            let place = at.wrapping_sub(self.start);
            if place < WINDOW_BYTES {
                let ahead = self.found >> place;
                if ahead != 0 {
                    return at + ahead.trailing_zeros() as usize;
                }
                at = self.start + WINDOW_BYTES;
            }
            if at >= line.len() {
                return at;
            }
            self.move_window(line, at);
        }
    }

    #[inline(always)]
    fn move_window(&mut self, line: &[u8], at: usize) {
        // The last window ends with the line, and so may begin before `at`.
        self.start = at.min(line.len().saturating_sub(WINDOW_BYTES));
        self.found = match line[self.start..].first_chunk() {
            Some(window) => quotes_in(window),
            None => quotes_in_short(line),
        };
    }
}

#[inline(never)]
fn quotes_in_short(line: &[u8]) -> u64 {
    let mut padded = [0; WINDOW_BYTES];
    padded[..line.len()].copy_from_slice(line);
    quotes_in(&padded)
}

/// It uses only the vectors that every processor of the target has, so nothing is chosen at run time.
#[inline(always)]
fn quotes_in(window: &[u8; WINDOW_BYTES]) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if let Some(vectors) = Level::baseline().as_sse2() {
        return quotes_by(vectors, window);
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(vectors) = Level::baseline().as_neon() {
        return quotes_by(vectors, window);
    }
    window.iter().rev().fold(0, |found, byte| found << 1 | u64::from(matches!(byte, b'"' | b'\\')))
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
fn quotes_by<S: Simd>(vectors: S, window: &[u8; WINDOW_BYTES]) -> u64 {
    let mut found = 0;
    for (place, part) in window.chunks_exact(VECTOR_BYTES).enumerate() {
        let bytes = u8x16::from_slice(vectors, part);
        let is_found = bytes.simd_eq(u8x16::splat(vectors, b'"')) | bytes.simd_eq(u8x16::splat(vectors, b'\\'));
        found |= is_found.to_bitmask() << (place * VECTOR_BYTES);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_plain_search_does() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let rarity = rng.usize(3..200);
            let draw = |rng: &mut fastrand::Rng| *b"\"\\".get(rng.usize(..rarity)).unwrap_or(&b'a');
            let line: Vec<u8> = (0..rng.usize(..300)).map(|_| draw(&mut rng)).collect();
            let mut finder = QuoteFinder::new();
            let mut at = 0;
            while at < line.len() {
                let plain = memchr::memchr2(b'"', b'\\', &line[at..]).map_or(line.len(), |found| at + found);
                assert_eq!(finder.next(&line, at).min(line.len()), plain);
                at = plain + rng.usize(1..70);
            }
        }
    }
}
