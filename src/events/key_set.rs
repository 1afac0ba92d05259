//! The first of two readings of a file: which keys have a line that matches.
//!
//! `mtgrep --by 'req=(\w+)' error` prints every line of each request with an error, and the error may be its last line.
//! In one reading, every request's lines would have to be held. So a first reading collects the keys of the lines with
//! `error`, and the second follows no other keys.

use std::sync::Arc;

use super::classify::{Events, KeyFilter, Rules};
use super::keys;
use super::question::Question;
use crate::engine::PlanOptions;
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::Limit;
use crate::pattern::{Notation, Syntax};
use crate::search::Query;
use crate::text::decode;

/// More keys than this take longer to compile than it takes to look at every line.
const MOST_SOUGHT_KEYS: usize = 20_000;
const MOST_SOUGHT_BYTES: usize = 1 << 20;

pub(crate) struct MatchedKeys {
    keys: Interner<u8>,
    memory: Limit,
    /// Whether it is the other keys that will be selected.
    is_inverted: bool,
}

impl MatchedKeys {
    pub fn new(question: &Question) -> Self {
        Self { keys: Interner::default(), memory: question.memory, is_inverted: question.query.is_inverted }
    }

    /// The rules of the first reading, from those that [`Settings::compile_for_lines`](super::Settings) gave.
    pub fn first_rules(rules: &Rules) -> Rules {
        Rules { events: rules.events[..1].to_vec(), counts_lines: false, ..rules.clone() }
    }

    pub fn add(&mut self, events: &Events) -> Result<()> {
        for event in &events.list {
            self.keys.intern(events.key(event));
        }
        Ok(self.memory.check(self.keys.memory())?)
    }

    /// Narrows `rules`, whose last event is any line, to the keys that can be selected.
    pub fn narrow(self, rules: &mut Rules, options: &PlanOptions) -> Result<()> {
        if self.is_inverted {
            rules.key_filter = Some(KeyFilter::AllBut(self.keys));
            return Ok(());
        }
        if let Some(any_line) = rules.events.last_mut()
            && self.are_worth_seeking()
        {
            let query = self.query_for_their_lines(options)?;
            any_line.query = Arc::new(Query { unit: rules.unit.clone(), ..query });
        }
        rules.key_filter = Some(KeyFilter::Only(self.keys));
        Ok(())
    }

    fn are_worth_seeking(&self) -> bool {
        let can_be_sought = |key: &[u8]| !key.is_empty() && !key.contains(&b'\n') && !key.ends_with(b"\r");
        self.keys.len() <= MOST_SOUGHT_KEYS
            && self.keys.memory() <= MOST_SOUGHT_BYTES
            && self.keys.iter().map(keys::first_part).all(can_be_sought)
    }

    /// A key stands in its line as it is, unless it is written with an escape.
    fn query_for_their_lines(&self, options: &PlanOptions) -> Result<Query> {
        let words: Vec<_> = self.keys.iter().map(keys::first_part).chain([&b"\\"[..]]).map(decode).collect();
        let notation = Notation { syntax: Syntax::Fixed, ..Notation::default() };
        Query::new(&notation.parse_any(&words)?, options, false)
    }
}
