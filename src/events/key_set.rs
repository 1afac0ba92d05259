//! The first of two readings of a file: which keys have a line that matches. The second then holds no other keys.

use std::sync::Arc;

use super::{Events, Question, Rules, keys};
use crate::engine::PlanOptions;
use crate::error::{Error, Result};
use crate::input::Source;
use crate::interner::Interner;
use crate::limits::Limit;
use crate::pattern::{Notation, Syntax};
use crate::pipeline::{Flow, Sink};
use crate::search::Query;
use crate::text::decode;

/// More keys than this take longer to compile than it takes to look at every line.
const MOST_SOUGHT_KEYS: usize = 20_000;
const MOST_SOUGHT_BYTES: usize = 1 << 20;

pub(crate) struct MatchedKeys<'a> {
    keys: Interner<u8>,
    memory: Limit,
    advance: &'a mut dyn FnMut(u64),
}

impl<'a> MatchedKeys<'a> {
    /// `advance` is told of the bytes that have been read.
    pub fn new(question: &Question, advance: &'a mut dyn FnMut(u64)) -> Self {
        Self { keys: Interner::default(), memory: question.memory, advance }
    }

    /// Narrows `rules`, whose last event is any line, to the keys that can be selected.
    pub fn narrow(self, rules: &mut Rules, is_inverted: bool, options: &PlanOptions) -> Result<()> {
        let can_be_sought = |key: &[u8]| !key.is_empty() && !key.contains(&b'\n') && !key.ends_with(b"\r");
        let is_worth_seeking = self.keys.len() <= MOST_SOUGHT_KEYS && self.keys.memory() <= MOST_SOUGHT_BYTES;
        if let Some((_, any_line)) = rules.events.last_mut()
            && !is_inverted
            && is_worth_seeking
            && self.keys.iter().map(keys::first_part).all(can_be_sought)
        {
            // A key stands in its line as it is, unless it is written with an escape.
            let words = self.keys.iter().map(keys::first_part).chain([&b"\\"[..]]).map(decode);
            let notation = Notation { syntax: Syntax::Fixed, ..Notation::default() };
            let options = PlanOptions { multi_line: any_line.unit.is_multi_line(), ..options.clone() };
            let query = Query::new(&notation.parse_any(&words.collect::<Vec<_>>())?, &options, false)?;
            *any_line = Arc::new(Query { unit: any_line.unit.clone(), ..query });
        }
        rules.key_filter = Some((self.keys, !is_inverted));
        Ok(())
    }
}

/// A failure to read is left to the second reading, which meets it too.
impl Sink<Events> for MatchedKeys<'_> {
    fn begin(&mut self, _: &Arc<Source>) -> Result<()> {
        Ok(())
    }

    fn take(&mut self, events: Events) -> Result<Flow> {
        for event in &events.list {
            self.keys.intern(events.key(event));
        }
        self.memory.check(self.keys.memory())?;
        Ok(Flow::Continue)
    }

    fn advance(&mut self, bytes: u64) {
        (self.advance)(bytes);
    }

    fn end(&mut self, _: Option<Error>) -> Result<()> {
        Ok(())
    }

    fn lose(&mut self, _: &Source, _: Error) -> Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
