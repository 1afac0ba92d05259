//! A question put to sequences that are already whole, as when a learnt pattern is tried on what it was learnt from.

use super::judge::Judge;
use super::names;
use super::question::Question;
use super::sequence::Sequence;
use crate::error::Result;

pub(crate) struct Acceptor<'a> {
    judge: Judge<'a>,
}

impl<'a> Acceptor<'a> {
    pub fn new(question: &'a Question) -> Self {
        Self { judge: Judge::new(&question.query, None) }
    }

    /// Each of `events` is a place among the definitions of the events.
    pub fn has_match(&mut self, events: &[u32]) -> Result<bool> {
        let mut sequence = Sequence::new(b"");
        for &event in events {
            if let Some(verdict) = self.judge.has_match_after(&mut sequence, names::letter(event as usize))? {
                return Ok(verdict);
            }
        }
        self.judge.has_match_at_end(&mut sequence)
    }
}
