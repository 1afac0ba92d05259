//! Going through a text, from landmark to landmark or block by block, and handing out the starts that are left.

use std::ops::Range;

use super::Prefilter;
use super::bitmaps::{BLOCK_BYTES, Bits, Block, Kernel, KernelJob, WORD_BYTES};
use super::landmarks::{LONGEST_LANDMARK, Skipped, Skipper};
use super::sieve::{Decided, Scratch};
use crate::text::letter_start;

/// With fewer bytes left than this, trying every start is cheaper than making a block of them.
const SHORTEST_TEXT: usize = 16;

/// One thread's place in a text, with the starts that are left there.
#[derive(Debug, Default)]
pub(in crate::engine) struct Candidates {
    /// The positions that are decided: those from `bits_start` on by `bits`, and those before it are no starts.
    decided: Range<usize>,
    bits_start: usize,
    /// Only the words that `nonzero_words` names mean anything.
    bits: Bits,
    nonzero_words: u64,
    /// A candidate that is known to be the start of a match.
    known_match: Option<usize>,
    scratch: Scratch,
    skipper: Skipper,
}

impl Candidates {
    pub fn clear(&mut self) {
        self.decided = 0..0;
        self.known_match = None;
        self.skipper.begin_text();
    }

    /// Whether a match is known to begin at `start` and to end by `limit`, so that no engine need be asked.
    #[inline(always)]
    pub fn is_known_match(&self, start: usize, limit: usize) -> bool {
        self.known_match == Some(start) && start + LONGEST_LANDMARK <= limit
    }

    /// Says that no match began at the last candidate.
    #[inline(always)]
    pub fn note_failed_start(&mut self) {
        self.skipper.note_failed_start();
    }

    /// The first of `starts` that is not ruled out. `text` is the same in all calls since [`Self::clear`].
    #[inline(always)]
    pub fn first(&mut self, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) -> Option<usize> {
        let mut at = starts.start;
        while at < starts.end {
            if !self.decided.contains(&at) {
                // This is `Self::advance`, compiled for the CPU's vectors.
                prefilter.vectors.run(prefilter, self, text, at..starts.end);
                debug_assert!(self.decided.contains(&at));
            }
            if self.nonzero_words != 0
                && let Some(bit) = self.bits.first_from(at.saturating_sub(self.bits_start), self.nonzero_words)
            {
                let start = self.bits_start + bit;
                return (start < starts.end).then_some(start);
            }
            at = self.decided.end;
        }
        None
    }

    /// Decides the positions from the first of `starts` on, until there is a candidate or all of `starts` are decided.
    #[inline(always)]
    fn advance(&mut self, kernel: impl Kernel, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
        let mut at = starts.start;
        self.nonzero_words = 0;
        while self.nonzero_words == 0 && at < starts.end {
            if !prefilter.landmarks.is_empty() && !self.skipper.is_resting() {
                match self.skipper.skip(kernel, &prefilter.landmarks, text, at..starts.end) {
                    Skipped::To { starts, bits } => {
                        self.bits_start = starts.start;
                        self.bits.0[0] = bits;
                        self.nonzero_words = u64::from(bits != 0);
                        at = starts.end;
                        continue;
                    }
                    Skipped::ToMatch(start) => {
                        self.known_match = Some(start);
                        self.bits_start = start;
                        self.bits.0[0] = 1;
                        self.nonzero_words = 1;
                        at = start + 1;
                        continue;
                    }
                    Skipped::ToSieves(first_open) => at = first_open,
                }
            }
            let end = self.sieve_block(kernel, prefilter, text, at);
            self.skipper.note_sieved(end - at);
            at = end;
        }
        self.decided = starts.start..at;
    }

    /// Runs the sieves on a block that holds `at`, and returns the end of the part that they decide.
    #[inline(always)]
    fn sieve_block(&mut self, kernel: impl Kernel, prefilter: &Prefilter, text: &[u8], at: usize) -> usize {
        if text.len() - at < SHORTEST_TEXT {
            self.bits_start = at;
            self.bits.0[0] = (1 << (text.len() - at)) - 1;
            self.nonzero_words = 1;
            return text.len();
        }
        // Blocks start with a cache line where they can.
        let into_cache_line = text[at..].as_ptr().addr() % WORD_BYTES;
        let start = at.checked_sub(into_cache_line).unwrap_or(at);
        let mut padded: Block;
        let block = match text[start..].first_chunk() {
            Some(block) => block,
            None => {
                // To an assertion the end of the text looks like a line break.
                padded = [b'\n'; BLOCK_BYTES + WORD_BYTES];
                padded[..text.len() - start].copy_from_slice(&text[start..]);
                &padded
            }
        };
        let sieves = match (&prefilter.ascii, &prefilter.utf8) {
            (Some(ascii), _) if kernel.is_ascii(block) => ascii,
            (_, Some(utf8)) if is_utf8(text, start..start + block.len()) => utf8,
            _ => &prefilter.general,
        };
        let previous = start.checked_sub(1).map_or(b'\n', |before| text[before]);
        let Decided { length, nonzero_words } =
            sieves.mark_starts(kernel, block, previous, &mut self.scratch, &mut self.bits);
        self.bits_start = start;
        self.nonzero_words = nonzero_words;
        start + length
    }
}

/// Whether the letters that start in `part` of `text` are valid UTF-8. One that its end cuts is left out.
fn is_utf8(text: &[u8], part: Range<usize>) -> bool {
    let letters = letter_start(text, part.start)..letter_start(text, part.end.min(text.len()));
    crate::text::is_utf8(&text[letters])
}

impl KernelJob for Prefilter {
    type State = Candidates;

    #[inline(always)]
    fn run(&self, kernel: impl Kernel, candidates: &mut Candidates, text: &[u8], starts: Range<usize>) {
        candidates.advance(kernel, self, text, starts);
    }
}
