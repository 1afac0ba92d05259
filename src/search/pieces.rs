//! Searching one long unit on several threads.
//!
//! Where a match starts depends on where the one before it ended, which the thread that has a later piece cannot know.
//! It guesses that none reaches into its piece. The stitcher, which sees the pieces in order, searches from the true
//! end until it stands at a place that the guess also passed; from there on the two agree.
//!
//! Take `aa` in `aaaaa-aa`, cut after the third letter. The guess for the second piece is 3..5 and 6..8. But the first
//! piece has a match 2..4, so the stitcher starts at 4, inside a guessed match, and has to search. It finds 6..8, and
//! its end is a place that the guess passed.

use std::ops::Range;

use super::Matcher;
use crate::engine::{Found, Size, Window};
use crate::error::Result;
use crate::input::Chunk;
use crate::text::{Boundaries, Kind, LONGEST_LETTER, letter_start, line_end};

/// How far past its piece a thread follows a match of unbounded length, before it leaves that to the stitcher.
const MOST_BYTES_PAST_PIECE: Size = Size { usual: 64 << 10, tiny: LONGEST_LETTER };
/// Bounds the memory of a guess. Past so many matches, the stitcher finds the rest of the piece by itself.
const MOST_LISTED: Size = Size { usual: 1 << 15, tiny: 2 };
/// When only their number is wanted, the first matches are listed all the same, for the stitcher to meet.
const LISTED_FOR_COUNTING: Size = Size { usual: 256, tiny: 1 };

/// What the pieces of a unit are searched for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PieceGoal {
    /// Whether the unit has a match.
    Any,
    /// How many matches it has.
    Count,
    /// Where they are.
    Places,
}

/// The part of a chunk that lies in a unit which is not all in the chunk, with the guess about it.
pub(crate) struct Piece {
    pub chunk: Chunk,
    range: Range<usize>,
    pub ends_unit: bool,
    /// The first matches of the guess.
    listed: Vec<Range<usize>>,
    /// The number of its matches after the listed ones.
    unlisted: u64,
    /// Up to here the guess has settled every start.
    settled: usize,
    has_empty_match: bool,
}

impl Piece {
    /// The whole units of `chunk`, between a piece that it may begin with and one that it may end with.
    pub fn whole_units(chunk: &Chunk, is_multi_line: bool) -> Range<usize> {
        let text = chunk.text();
        let Range { start, end } = chunk.range;
        if is_multi_line {
            return if chunk.begins_inside || chunk.ends_inside { end..end } else { start..end };
        }
        let first = if chunk.begins_inside { line_end(&text, start) } else { start };
        let last = if chunk.ends_inside {
            memchr::memrchr(b'\n', &text[first..]).map_or(first, |at| first + at + 1)
        } else {
            end
        };
        first..last
    }

    /// Searches `range` of `chunk` as if no match reached into it.
    pub fn guess(matcher: &mut Matcher, chunk: &Chunk, range: Range<usize>, goal: PieceGoal) -> Result<Self> {
        let text = chunk.backing_text();
        let plan = matcher.query.plan.clone();
        let keeps_empty = matcher.query.keeps_empty;
        let ends_line = !matcher.query.unit.is_multi_line() && text[range.end - 1] == b'\n';
        let ends_unit = ends_line || !chunk.ends_inside;
        let furthest = range.end.saturating_add(plan.longest_bytes.unwrap_or(MOST_BYTES_PAST_PIECE.get()));
        let limit = letter_start(&text, furthest.min(text.len()));
        let is_cut = plan.longest_bytes.is_none() && limit < text.len();
        let mut window = Window { unit: 0..text.len(), starts: range.clone(), limit, is_cut };

        // A unit with no ending has one more position, after its last letter.
        let last_position = (ends_unit && Kind::before(&text, range.end) != Kind::Newline).then_some(range.end);
        let mut positions = range.clone().filter(|&at| letter_start(&text, at) == at).chain(last_position);
        let has_empty_match = plan.empty != Boundaries::NONE && positions.any(|at| plan.empty.hold_at(&text, at));

        let room = match goal {
            PieceGoal::Any if has_empty_match => 0,
            PieceGoal::Any => 1,
            PieceGoal::Count => LISTED_FOR_COUNTING.get(),
            PieceGoal::Places => MOST_LISTED.get(),
        };
        let mut listed = Vec::new();
        let mut unlisted = 0;
        let mut scan = matcher.scanner().scan(text);
        let settled = loop {
            let found = match goal {
                _ if listed.len() < room => scan.find(&window, keeps_empty)?,
                PieceGoal::Count => scan.count_matches(&mut window, keeps_empty, &mut unlisted)?,
                PieceGoal::Any | PieceGoal::Places => break window.starts.start,
            };
            match found {
                Found::Match(found) => {
                    window.pass(&found);
                    listed.push(found);
                }
                Found::Undecided(start) => break start,
                Found::Nothing => break window.starts.start.max(range.end),
            }
        };
        Ok(Self { chunk: chunk.clone(), range, ends_unit, listed, unlisted, settled, has_empty_match })
    }

    /// The listed matches from `at` on, if the guess passed `at` too, and so is right from there.
    fn listed_from(&self, at: usize) -> Option<&[Range<usize>]> {
        let (before, after) = self.listed.split_at(self.listed.partition_point(|found| found.start < at));
        let is_inside_a_match = before.last().is_some_and(|found| found.end > at);
        let may_be_among_unlisted = after.is_empty() && self.unlisted > 0;
        if is_inside_a_match || may_be_among_unlisted { None } else { Some(after) }
    }
}

/// Follows one long unit through its pieces.
#[derive(Debug, Default)]
pub(crate) struct Stitcher {
    /// The offset in the input at which the next match may start.
    next_start: u64,
    pub has_match: bool,
}

impl Stitcher {
    /// Returns the number of matches that start in `piece`. With [`PieceGoal::Places`], `see` is given each.
    pub fn stitch(
        &mut self,
        matcher: &mut Matcher,
        piece: &Piece,
        goal: PieceGoal,
        mut see: impl FnMut(Range<usize>) -> Result<()>,
    ) -> Result<u64> {
        let chunk = &piece.chunk;
        let text = chunk.backing_text();
        self.has_match |= piece.has_empty_match;
        let from = piece.range.start.max(self.next_start.saturating_sub(chunk.base) as usize);
        // The pieces of a mapped file share one text. With the same window end for all, the engines keep their memos.
        let mut window = Window { starts: from..piece.range.end, ..Window::whole(0..text.len()) };
        let mut count = 0;
        let mut has_met_guess = false;
        loop {
            if goal == PieceGoal::Any && (self.has_match || count > 0) {
                break;
            }
            if !has_met_guess && let Some(listed) = piece.listed_from(window.starts.start) {
                for found in listed {
                    see(found.clone())?;
                }
                count += listed.len() as u64 + piece.unlisted;
                window.starts.start = window.starts.start.max(piece.settled);
                has_met_guess = true;
                continue;
            }
            let keeps_empty = matcher.query.keeps_empty;
            let Found::Match(found) = matcher.scanner().scan(text).find(&window, keeps_empty)? else { break };
            window.pass(&found);
            count += 1;
            see(found)?;
        }
        self.next_start = chunk.base + window.starts.start as u64;
        self.has_match |= count > 0;
        Ok(count)
    }
}
