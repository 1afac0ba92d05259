//! The next unit that one of several queries selects, and the first query that does.
//!
//! Queries with rare [`Openings`] are looked for together, in one pass. Each of the others searches ahead by itself,
//! behind its own prefilter, and is taken up again only when no earlier query has claimed the next unit.
//!
//! With the events `Accepted`, `Failed`, `Invalid` and `\d+ ms`, the first three share the pass, and the last searches
//! by itself. The line `Failed after 30 ms` goes to `Failed`, which comes first in the list.

use std::ops::Range;
use std::sync::Arc;

use super::{Matcher, Query};
use crate::engine::{OpeningCursor, Openings, PatternSet, Size};
use crate::error::Result;
use crate::input::Chunk;
use crate::text::{Text, TextId, line_around};

/// What a start that fails costs besides the engine's steps.
const FAILED_START_STEPS: usize = 20;
/// A query's own pass takes about one step for so many bytes. It leaves the common pass when it has wasted more than
/// that, as `Failed .* for root` does in a log full of other failures.
const BYTES_PER_STEP: usize = 4;
/// So much it may always waste, lest a few lines at the top of a text decide.
const FREE_STEPS: Size = Size { usual: 16 << 10, tiny: 100 };

/// A unit that a query selects.
#[derive(Clone)]
struct Claim {
    /// The query's place in the list.
    place: usize,
    /// An empty one at the end of the text stands for none, so that it loses to every other.
    unit: Range<usize>,
}

impl Claim {
    /// Whether it wins against the query at `place` with a unit at `start`: by its unit, or else by its place.
    #[inline]
    fn comes_before(&self, start: usize, place: usize) -> bool {
        (self.unit.start, self.place) < (start, place)
    }
}

struct Member {
    matcher: Matcher,
    /// The next unit that it selects, once it has searched for that by itself.
    next: Option<Range<usize>>,
    /// What its failed starts in the common pass have cost on this text.
    wasted_steps: usize,
}

pub(crate) struct FirstOf<'a> {
    members: Vec<Member>,
    /// The places of those that search by themselves, ascending.
    alone: Vec<usize>,
    openings: Option<&'a Openings>,
    /// Those that are still in the common pass.
    together: PatternSet,
    cursor: OpeningCursor,
    /// What the common pass found last. It holds until the search has gone past it.
    next_together: Option<Claim>,
    text: TextId,
    /// Where the search of that text began.
    began_at: usize,
}

impl<'a> FirstOf<'a> {
    /// `openings` are those of the queries, if each selects just the lines in which its pattern has a match.
    pub fn new(queries: impl Iterator<Item = Arc<Query>>, openings: Option<&'a Openings>) -> Self {
        let members: Vec<_> =
            queries.map(|query| Member { matcher: Matcher::new(query), next: None, wasted_steps: 0 }).collect();
        let is_alone = |&place: &usize| !openings.is_some_and(|openings| openings.has_member(place));
        Self {
            alone: (0..members.len()).filter(is_alone).collect(),
            members,
            openings,
            together: openings.map_or(0, |openings| openings.members),
            cursor: OpeningCursor::default(),
            next_together: None,
            text: TextId::default(),
            began_at: 0,
        }
    }

    /// See [`Matcher::begin_chunk`].
    pub fn begin_chunk(&mut self, chunk: &Chunk) {
        for member in &mut self.members {
            member.matcher.begin_chunk(chunk);
        }
    }

    /// Starts on the units of `text` from `at`.
    pub fn begin(&mut self, text: Text, at: usize) {
        self.text = text.id();
        self.began_at = at;
        self.next_together = None;
        for member in &mut self.members {
            member.next = None;
            member.wasted_steps = 0;
        }
    }

    /// The place of the query, and the unit. `at` is the start of a unit, and does not go back.
    #[inline]
    pub fn next(&mut self, text: Text, at: usize) -> Result<Option<(usize, Range<usize>)>> {
        debug_assert!(self.text == text.id() && self.began_at <= at);
        let mut best = match self.next_together.take() {
            Some(claim) if claim.unit.start >= at => claim,
            _ => self.search_together(text, at)?,
        };
        self.next_together = Some(best.clone());
        for &place in &self.alone {
            // Once an earlier query has the very next unit, no later one can do better.
            if best.comes_before(at, place) {
                break;
            }
            let Member { matcher, next, .. } = &mut self.members[place];
            let unit = match next {
                Some(unit) if unit.start >= at => unit,
                _ => {
                    let found = matcher.next_selected(text, &mut (at..text.len()))?;
                    next.insert(found.unwrap_or(text.len()..text.len()))
                }
            };
            let claim = Claim { place, unit: unit.clone() };
            if claim.comes_before(best.unit.start, best.place) {
                best = claim;
            }
        }
        if best.unit.is_empty() { Ok(None) } else { Ok(Some((best.place, best.unit))) }
    }

    #[inline]
    fn search_together(&mut self, text: Text, at: usize) -> Result<Claim> {
        let mut claim = Claim { place: 0, unit: text.len()..text.len() };
        let Some(openings) = self.openings else { return Ok(claim) };
        let mut from = at;
        let mut wanted = self.together;
        // After a first match, the search goes on only to the end of its line.
        while wanted != 0
            && let Some((start, mut allowed)) = openings.first(&mut self.cursor, text, from..claim.unit.end, wanted)
        {
            while allowed != 0 {
                let place = allowed.trailing_zeros() as usize;
                let member = &mut self.members[place];
                let outcome = member.matcher.scanner().scan(text).try_one_start(at..text.len(), start)?;
                if outcome.end.is_some() {
                    // Only an earlier query can take the line away.
                    wanted &= (1 << place) - 1;
                    claim.place = place;
                    if claim.unit.is_empty() {
                        claim.unit = line_around(&text, start);
                    }
                    break;
                }
                member.wasted_steps += FAILED_START_STEPS + outcome.steps;
                if member.wasted_steps > FREE_STEPS.get() + (start - self.began_at) / BYTES_PER_STEP {
                    self.together &= !(1 << place);
                    wanted &= self.together;
                    self.alone.insert(self.alone.partition_point(|&other| other < place), place);
                }
                allowed &= allowed - 1;
            }
            from = start + 1;
        }
        Ok(claim)
    }
}
