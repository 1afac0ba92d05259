//! What a search for events yields.
//!
//! For `open close`, a key with the events `open close read open close` gives two selections of two events each. Under
//! `-vx` it gives one, of all five. A selection borrows from its sequence, so a receiver copies what it wants to keep.

use std::sync::Arc;

use super::inputs::Inputs;
use super::names::Names;
use super::reason::Reason;
use super::sequence::KeptEvent;
use crate::error::Result;
use crate::input::{Chunk, Source};
use crate::time::Micros;

/// Is given each selection as soon as it is certain.
pub(crate) type Receiver<'r> = &'r mut dyn FnMut(&Selection) -> Result<()>;

/// One match, or one whole sequence.
pub(crate) struct Selection<'a> {
    /// `None` if the search has no keys. To be shown through [`printed_key`](super::printed_key).
    pub key: Option<&'a [u8]>,
    /// The errors in a match. A whole sequence has no cost.
    pub cost: Option<u32>,
    /// The time of its first event, if times are kept.
    pub start: Option<Micros>,
    /// From there to its last event.
    pub duration: Option<Micros>,
    pub reason: Option<Reason>,
    /// The index among its events of the one that the reason blames.
    pub fault: Option<usize>,
    pub(super) kept: &'a [KeptEvent],
    /// It starts with the texts of those among `kept` that had to be copied, and may go on past them.
    pub(super) copies: &'a [u8],
    pub(super) names: &'a Names,
    pub(super) inputs: &'a Inputs,
}

pub(crate) struct SelectedEvent<'a> {
    pub letter: char,
    pub name: &'a str,
    pub source: &'a Arc<Source>,
    /// The index of its source among the inputs that are merged.
    pub input: usize,
    pub line: u64,
    pub offset: u64,
    /// With its line ending. It is empty unless lines were asked for.
    pub text: &'a [u8],
    /// The mapped input that `text` lies in. The file may have been cut short, so check it before printing the text.
    pub mapped: Option<&'a Chunk>,
}

impl<'a> Selection<'a> {
    /// There are none unless lines or reasons were asked for.
    pub fn events(&self) -> impl Iterator<Item = SelectedEvent<'a>> + use<'a> {
        SelectedEvents { kept: self.kept.iter(), copies: self.copies, names: self.names, inputs: self.inputs }
    }
}

struct SelectedEvents<'a> {
    kept: std::slice::Iter<'a, KeptEvent>,
    /// The copied texts of the events that are still to come.
    copies: &'a [u8],
    names: &'a Names,
    inputs: &'a Inputs,
}

impl<'a> Iterator for SelectedEvents<'a> {
    type Item = SelectedEvent<'a>;

    #[inline]
    fn next(&mut self) -> Option<SelectedEvent<'a>> {
        let event = self.kept.next()?;
        let input = self.inputs.of(event);
        let text = match &input.mapped {
            Some(chunk) => {
                let start = (event.offset - chunk.base) as usize;
                &chunk.backing_text().bytes()[start..start + event.length]
            }
            // Nothing was copied if only reasons were asked for.
            None => self.copies.split_off(..event.length).unwrap_or_default(),
        };
        Some(SelectedEvent {
            letter: event.letter,
            name: self.names.name(event.letter),
            source: &input.source,
            input: input.merge_index,
            line: event.line,
            offset: event.offset,
            text,
            mapped: input.mapped.as_ref(),
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.kept.size_hint()
    }
}
