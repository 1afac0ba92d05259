//! The next unit that one of several queries selects, and the first query that does.
//!
//! Queries with rare [`Openings`] are looked for together, in one pass. Each of the others searches ahead by itself,
//! behind its own prefilter, and is taken up again only when no earlier query has claimed the next unit.

use std::ops::Range;
use std::sync::Arc;

use super::{Matcher, Query};
use crate::engine::{OpeningCursor, Openings, PatternSet, Size};
use crate::error::Result;
use crate::text::{Text, TextId, line_around};

/// A query leaves the common pass when it has wasted more steps than a pass of its own would have taken.
const FAILED_START_STEPS: usize = 20;
const BYTES_PER_STEP: usize = 4;
const FREE_STEPS: Size = Size { usual: 16 << 10, tiny: 100 };

/// A unit behind the place of its query. An empty one at the end of the text stands for none.
type Claim = (usize, Range<usize>);

struct Member {
    matcher: Matcher,
    /// The next unit that it selects, once it has searched for that by itself.
    next: Option<Range<usize>>,
    wasted_steps: usize,
}

pub(crate) struct FirstOf<'a> {
    members: Vec<Member>,
    /// The places of those that search by themselves, ascending.
    alone: Vec<usize>,
    openings: Option<&'a Openings>,
    together: PatternSet,
    cursor: OpeningCursor,
    next_together: Option<Claim>,
    /// The text that is being searched, and where that began.
    began: (TextId, usize),
}

impl<'a> FirstOf<'a> {
    /// `openings` are those of the queries, if each selects just the lines in which its pattern has a match.
    pub fn new(queries: impl Iterator<Item = Arc<Query>>, openings: Option<&'a Openings>) -> Self {
        let members: Vec<_> =
            queries.map(|query| Member { matcher: Matcher::new(query), next: None, wasted_steps: 0 }).collect();
        let together = openings.map_or(0, |openings| openings.members);
        let is_alone = |&place: &usize| together.unbounded_shr(place as u32) & 1 == 0;
        let (cursor, next_together, began) = Default::default();
        Self {
            alone: (0..members.len()).filter(is_alone).collect(),
            members,
            openings,
            together,
            cursor,
            next_together,
            began,
        }
    }

    /// Starts on the units of `text` from `at`.
    pub fn begin(&mut self, text: Text, at: usize) {
        (self.began, self.next_together) = ((text.id(), at), None);
        self.members.iter_mut().for_each(|member| (member.next, member.wasted_steps) = (None, 0));
    }

    /// `at` is the start of a unit, and does not go back.
    #[inline]
    pub fn next(&mut self, text: Text, at: usize) -> Result<Option<Claim>> {
        debug_assert!(self.began.0 == text.id() && self.began.1 <= at);
        let (mut first, mut nearest) = match self.next_together.take() {
            Some(claim) if claim.1.start >= at => claim,
            _ => self.search_together(text, at)?,
        };
        self.next_together = Some((first, nearest.clone()));
        for &place in &self.alone {
            if (nearest.start, first) < (at, place) {
                break;
            }
            let Member { matcher, next, .. } = &mut self.members[place];
            let next = match next {
                Some(next) if next.start >= at => next,
                _ => next.insert(matcher.next_selected(text, &mut (at..text.len()))?.unwrap_or(text.len()..text.len())),
            };
            if (next.start, place) < (nearest.start, first) {
                (first, nearest) = (place, next.clone());
            }
        }
        Ok((!nearest.is_empty()).then_some((first, nearest)))
    }

    #[inline]
    fn search_together(&mut self, text: Text, at: usize) -> Result<Claim> {
        let (mut claim, mut from, mut wanted) = ((0, text.len()..text.len()), at, self.together);
        let Some(openings) = self.openings else { return Ok(claim) };
        while wanted != 0
            && let Some((start, mut allowed)) = openings.first(&mut self.cursor, text, from..claim.1.end, wanted)
        {
            while allowed != 0 {
                let place = allowed.trailing_zeros() as usize;
                let member = &mut self.members[place];
                let outcome = member.matcher.scanner().scan(text).try_one_start(at..text.len(), start)?;
                if outcome.end.is_some() {
                    // Only an earlier query can take the line away.
                    wanted &= (1 << place) - 1;
                    claim = (place, if claim.1.is_empty() { line_around(&text, start) } else { claim.1 });
                    break;
                }
                member.wasted_steps += FAILED_START_STEPS + outcome.steps;
                if member.wasted_steps > FREE_STEPS.get() + (start - self.began.1) / BYTES_PER_STEP {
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
