//! Groups the stamps of a sample by where they stand. Each group is a candidate for the lines' own stamps.
//!
//! ```text
//! web-1  | 2026-03-21 14:05:09 up
//! long name-2 | 2026-03-21 14:05:10 up
//! ```
//!
//! A stamp joins a group for each way to describe its position. Here "after the first `|`" and "anywhere" get both
//! stamps, while "after two tokens" and "after three" get one each.

use super::occurrence::{Occurrence, SampleLine};
use crate::time::duration::Micros;
use crate::time::stamp::context::Context;
use crate::time::stamp::date_order::PossibleOrders;
use crate::time::stamp::label::{Label, Meaning};
use crate::time::stamp::parse::{Kind, Parser};
use crate::time::stamp::position::Position;
use crate::time::stamp::search::{self, Found, MOST_STAMPS_IN_LINE};
use crate::time::stamp::words::is_blank;

/// How many of a candidate's stamps are compared to see how its time moves. They are spread over the sample.
const MOST_STAMPS_COMPARED: usize = 100;

/// Threads write slightly out of order, so a log's time does step back. It has to step forward more than so many
/// times as often.
const STEPS_FORWARD_PER_STEP_BACK: usize = 2;

/// What the stamps of one candidate have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key<'a> {
    position: Position<&'a [u8]>,
    kind: Kind,
    context: Context,
    meaning: Option<Meaning>,
}

pub(super) struct Candidate<'a> {
    key: Key<'a>,
    /// In the order of their lines, with one for a line at most. There is at least one.
    occurrences: Vec<Occurrence<'a>>,
}

impl<'a> Candidate<'a> {
    pub fn position(&self) -> Position<&'a [u8]> {
        self.key.position
    }

    pub fn kind(&self) -> Kind {
        self.key.kind
    }

    pub fn context(&self) -> Context {
        self.key.context
    }

    /// What the name of its field means, if it is in a field.
    pub fn meaning(&self) -> Option<Meaning> {
        self.key.meaning
    }

    pub fn occurrences(&self) -> &[Occurrence<'a>] {
        &self.occurrences
    }

    pub fn first(&self) -> &Occurrence<'a> {
        &self.occurrences[0]
    }

    /// How many lines have it.
    pub fn count(&self) -> usize {
        self.occurrences.len()
    }

    pub fn has_line(&self, index: usize) -> bool {
        self.occurrences.binary_search_by_key(&index, |seen| seen.line.index).is_ok()
    }

    /// The time from each stamp to the next, among those that are compared.
    pub fn steps(&self) -> impl Iterator<Item = Micros> {
        let compared = self.occurrences.iter().step_by(self.count().div_ceil(MOST_STAMPS_COMPARED));
        compared.clone().zip(compared.skip(1)).filter_map(|(earlier, later)| earlier.micros_until(later))
    }

    pub fn ever_changes(&self) -> bool {
        self.steps().any(|step| step != 0)
    }

    pub fn mostly_advances(&self) -> bool {
        let forward = self.steps().filter(|&step| step > 0).count();
        let back = self.steps().filter(|&step| step < 0).count();
        forward > STEPS_FORWARD_PER_STEP_BACK * back
    }
}

/// The candidates among `lines`, in the order in which they are first seen.
pub(super) fn collect<'a>(parser: &Parser, lines: &[SampleLine<'a>]) -> Vec<Candidate<'a>> {
    let mut candidates = Vec::new();
    for &line in lines {
        match leading_stamp(parser, line.text) {
            // All that follows such a stamp is the message, so its dates are not looked at.
            Some((found, context)) => {
                let key = Key { position: Position::Start, kind: found.stamp.kind, context, meaning: None };
                add(&mut candidates, key, Occurrence::new(line, found));
            }
            None => add_inner_stamps(&mut candidates, parser, line),
        }
    }
    candidates
}

fn add<'a>(candidates: &mut Vec<Candidate<'a>>, key: Key<'a>, occurrence: Occurrence<'a>) {
    let Some(candidate) = candidates.iter_mut().find(|candidate| candidate.key == key) else {
        candidates.push(Candidate { key, occurrences: vec![occurrence] });
        return;
    };
    let has_this_line = candidate.occurrences.last().is_some_and(|last| last.line.index == occurrence.line.index);
    if !has_this_line {
        candidate.occurrences.push(occurrence);
    }
}

/// The stamp with which `line` begins, perhaps after an indent.
fn leading_stamp(parser: &Parser, line: &[u8]) -> Option<(Found, Context)> {
    let indent = line.iter().take_while(|&&byte| is_blank(byte)).count();
    let (found, context) = match search::at_start(parser, line) {
        Some(found) => (found, Context::Header),
        None if indent > 0 => {
            let found = search::at_start(parser, &line[indent..])?;
            (Found { at: indent + found.at, ..found }, Context::Indented)
        }
        None => return None,
    };
    if is_record_number(parser, line, found) { None } else { Some((found, context)) }
}

/// Whether `found` is a number right before a clear date, as in `1500000001 2026-03-21 14:05:09 up`.
fn is_record_number(parser: &Parser, line: &[u8], found: Found) -> bool {
    if !found.stamp.is_whole_number() {
        return false;
    }
    let past_separator = found.at + found.stamp.length + 1;
    let Some(next) = line.get(past_separator..).and_then(|rest| search::at_start(parser, rest)) else { return false };
    next.stamp.kind == Kind::DateTime && next.stamp.settle(&PossibleOrders::UNKNOWN).is_some()
}

/// Adds the stamps of a line that does not begin with one, but for those that cannot be its own.
fn add_inner_stamps<'a>(candidates: &mut Vec<Candidate<'a>>, parser: &Parser, line: SampleLine<'a>) {
    let text = line.text;
    let mut earlier_dates = 0;
    let mut has_date_in_header = false;
    for found in search::all_in(parser, text).take(MOST_STAMPS_IN_LINE) {
        let kind = found.stamp.kind;
        let label = Label::before(text, found.at);
        let meaning = label.as_ref().map(|label| label.meaning);
        let field_start = label.as_ref().map_or(found.at, |label| label.name.start);

        // The order of JSON's fields means nothing, so neither do the words in those before.
        let is_json_field = text.starts_with(b"{") && label.as_ref().is_some_and(|label| label.is_quoted);
        let mut context = if is_json_field { Context::Header } else { Context::of(text, field_start) };
        if context == Context::Mentioned || meaning == Some(Meaning::OtherTime) {
            continue;
        }
        if label.is_some() {
            // The `t` of `192.0.2.1 - - [21/Mar/2026:14:05:09 +0000] "GET /?t=1500000000"` belongs to the message.
            let is_in_url = matches!(text[..field_start], [.., b'?' | b'&']);
            if has_date_in_header || is_in_url {
                continue;
            }
        } else if context == Context::Header {
            has_date_in_header |= kind == Kind::DateTime;
            // The words before a column of numbers may look like a header in one line and a sentence in the next.
            // One context for both keeps the column in one candidate.
            if found.stamp.is_whole_number() {
                context = Context::Sentence;
            }
        }

        let occurrence = Occurrence { field_start, earlier_dates, ..Occurrence::new(line, found) };
        for position in Position::descriptions(text, found.at, label.as_ref()) {
            add(candidates, Key { position, kind, context, meaning }, occurrence);
        }
        if kind == Kind::DateTime {
            earlier_dates += 1;
        }
    }
}
