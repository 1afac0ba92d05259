//! Going through a text block by block, and handing out the starts that the prefilter leaves in each.

use std::ops::Range;

use super::Prefilter;
use super::bitmaps::{BLOCK_BYTES, Bits, Block, Kernel, KernelJob, WORD_BYTES};
use super::landmarks::LandmarkHistory;
use super::sieve::{Decided, Scratch};
use crate::text::letter_start;

/// With fewer bytes left than this, trying every start is cheaper than making a block of them.
const SHORTEST_TEXT: usize = 16;

/// One thread's place in a text, with the starts that are left in the block there.
#[derive(Debug, Default)]
pub(in crate::engine) struct Candidates {
    bits: Bits,
    /// Which words of `bits` are not zero.
    nonzero_words: u64,
    /// The positions that `bits` decides.
    decided: Range<usize>,
    scratch: Scratch,
    landmark_history: LandmarkHistory,
}

impl Candidates {
    pub fn clear(&mut self) {
        self.decided = 0..0;
    }

    /// The first of `starts` that is not ruled out. `text` is the same in all calls since [`Self::clear`].
    #[inline(always)]
    pub fn first(&mut self, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) -> Option<usize> {
        let mut at = starts.start;
        while at < starts.end {
            if !self.decided.contains(&at) {
                // This is `Self::advance`, compiled for the CPU's vectors.
                prefilter.vectors.run(prefilter, self, text, at..starts.end);
                debug_assert!(at < self.decided.end);
                debug_assert_eq!(self.nonzero_words, self.bits.nonzero_words());
                at = at.max(self.decided.start);
            }
            if let Some(bit) = self.bits.first_from(at - self.decided.start, self.nonzero_words) {
                let start = self.decided.start + bit;
                return (start < starts.end).then_some(start);
            }
            at = self.decided.end;
        }
        None
    }

    /// Goes on to the first block that has a candidate, or else the last that holds one of `starts`.
    #[inline(always)]
    fn advance(&mut self, kernel: impl Kernel, prefilter: &Prefilter, text: &[u8], starts: Range<usize>) {
        if text.len() - starts.start < SHORTEST_TEXT {
            self.bits = Bits::ALL;
            self.nonzero_words = u64::MAX;
            self.decided = starts.start..text.len();
            return;
        }
        // Blocks start with a cache line where they can.
        let into_cache_line = text[starts.start..].as_ptr().addr() % WORD_BYTES;
        let mut start = starts.start.checked_sub(into_cache_line).unwrap_or(starts.start);
        loop {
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
            let Decided { length, nonzero_words } =
                if prefilter.landmarks.rule_out(kernel, block, &mut self.landmark_history, &mut self.bits)
                    && let Some(length) = prefilter.enclosed_part(block)
                {
                    Decided { length, nonzero_words: 0 }
                } else {
                    let sieves = match (&prefilter.ascii, &prefilter.utf8) {
                        (Some(ascii), _) if kernel.is_ascii(block) => ascii,
                        (_, Some(utf8)) if is_utf8(text, start..start + block.len()) => utf8,
                        _ => &prefilter.general,
                    };
                    let previous = start.checked_sub(1).map_or(b'\n', |before| text[before]);
                    sieves.mark_starts(kernel, block, previous, &mut self.scratch, &mut self.bits)
                };
            let end = start + length;
            if nonzero_words != 0 || end >= starts.end {
                self.decided = start..end;
                self.nonzero_words = nonzero_words;
                if nonzero_words == 0 {
                    self.bits = Bits::NONE;
                }
                return;
            }
            // The undecided rest of this block is the beginning of the next.
            start = end;
        }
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
