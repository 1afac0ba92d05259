//! Selecting units. The pattern is searched for in the whole chunk, and only then is the unit around a match found.
//!
//! A unit *passes* if it has a match and meets the conditions of `--and`, `--not` and `--where`. Those that pass are *selected*, or
//! with `-v` those that do not.

use std::ops::Range;
use std::sync::Arc;

use super::hits::{CheapestFirst, Hits};
use super::query::{Condition, Query, Requirement};
use crate::conditions::Tester;
use crate::engine::{Found, Scanner, Window};
use crate::error::Result;
use crate::input::{Chunk, KeptLineTimes, LineTimes, Unit, Units};
use crate::text::{Boundaries, Text, TextId, count_line_breaks};

/// One thread's scanners for a query. In every method `text` ends with the units that are asked about.
#[derive(Debug)]
pub(crate) struct Matcher {
    pub query: Arc<Query>,
    pub units: Units,
    /// One for each of the query's costs, so the last is for its whole plan.
    scanners: Vec<Scanner>,
    conditions: Vec<ConditionScanner>,
    tester: Option<Tester>,
    /// Those of the chunk that is being searched, if a condition asks for them.
    times: Option<KeptLineTimes>,
    order: CheapestFirst,
    next_passing: Option<NextPassing>,
}

/// One thread's side of a [`Condition`].
#[derive(Debug)]
struct ConditionScanner {
    scanner: Scanner,
    must_match: bool,
}

impl ConditionScanner {
    fn new(condition: &Condition) -> Self {
        Self {
            scanner: Scanner::new(condition.plan.clone()),
            must_match: condition.requirement == Requirement::Present,
        }
    }
}

/// The field `time` of the unit that starts at `start`.
fn time_field(times: Option<&mut KeptLineTimes>, start: usize) -> Option<String> {
    times?.time_of(start)?.to_rfc_3339()
}

/// With `-v`: the next unit that passes. It is kept while the units before it are handed out one by one.
#[derive(Debug)]
struct NextPassing {
    unit: Range<usize>,
    /// It is the answer only for this rest of this text.
    text: TextId,
    rest: Range<usize>,
}

impl Matcher {
    pub fn new(query: Arc<Query>) -> Self {
        Self {
            units: Units::new(&query.unit),
            scanners: query.by_cost.iter().map(|(_, plan)| Scanner::new(plan.clone())).collect(),
            conditions: query.conditions.iter().map(ConditionScanner::new).collect(),
            tester: query.filter.clone().map(Tester::new),
            times: None,
            query,
            order: CheapestFirst::default(),
            next_passing: None,
        }
    }

    /// To be called before the text of `chunk` is searched.
    pub fn begin_chunk(&mut self, chunk: &Chunk) {
        if self.query.needs_time() {
            self.times = Some(KeptLineTimes::new(chunk));
        }
    }

    /// The values that made `unit` pass the conditions on fields, in any order.
    pub fn deciding_values(&mut self, text: Text, unit: Range<usize>) -> Result<Vec<Range<usize>>> {
        let Some(tester) = &mut self.tester else { return Ok(Vec::new()) };
        let spans = tester.deciding_values(&text[unit.clone()])?;
        Ok(spans.into_iter().map(|span| unit.start + span.start..unit.start + span.end).collect())
    }

    /// The scanner for the query's whole plan.
    #[inline]
    pub fn scanner(&mut self) -> &mut Scanner {
        let last = self.scanners.len() - 1;
        &mut self.scanners[last]
    }

    /// Takes units off `rest` up to and including the first that is selected, and returns that one.
    #[inline]
    pub fn next_selected(&mut self, text: Text, rest: &mut Range<usize>) -> Result<Option<Range<usize>>> {
        if !self.query.is_inverted {
            return self.next_passing(text, rest);
        }
        while rest.start < rest.end {
            let passing = match self.next_passing.take() {
                Some(known) if known.text == text.id() && known.rest == *rest => known.unit,
                _ => self.next_passing(text, &mut rest.clone())?.unwrap_or(rest.end..rest.end),
            };
            if rest.start < passing.start {
                let selected = self.units.take_first(text, rest)?;
                self.next_passing = Some(NextPassing { unit: passing, text: text.id(), rest: rest.clone() });
                return Ok(selected);
            }
            rest.start = passing.end;
        }
        Ok(None)
    }

    /// With `-v`: takes off `rest` all the selected units that stand together, and returns them as one.
    pub fn next_rejected_units(&mut self, text: Text, rest: &mut Range<usize>) -> Result<Option<Range<usize>>> {
        while rest.start < rest.end {
            let start = rest.start;
            let end = self.next_passing(text, rest)?.map_or(rest.end, |passing| passing.start);
            if start < end {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }

    /// [`Self::next_selected`] among the units that are in the range of `times`. Only the stamps of selected units are read.
    #[inline]
    pub fn next_in_range(
        &mut self,
        text: Text,
        rest: &mut Range<usize>,
        times: &mut LineTimes,
    ) -> Result<Option<Range<usize>>> {
        loop {
            match self.next_selected(text, rest)? {
                Some(unit) if !times.admits(unit.start) => {}
                found => return Ok(found),
            }
        }
    }

    /// The number of selected units in `rest`.
    pub fn count(&mut self, text: Text, mut rest: Range<usize>) -> Result<u64> {
        let counts_plain_lines = !self.query.has_conditions() && matches!(self.query.unit, Unit::Line);
        if !counts_plain_lines {
            let mut count = 0;
            while self.next_selected(text, &mut rest)?.is_some() {
                count += 1;
            }
            return Ok(count);
        }
        let matching = self.scanner().scan(text).count_lines(rest.clone())?;
        if !self.query.is_inverted || rest.is_empty() {
            return Ok(matching);
        }
        // The last line counts whether or not it ends in a line break.
        let lines = count_line_breaks(&text[rest.start..rest.end - 1]) + 1;
        Ok(lines - matching)
    }

    #[inline]
    fn next_passing(&mut self, text: Text, rest: &mut Range<usize>) -> Result<Option<Range<usize>>> {
        // The pattern `''` asks for every unit, as tables and learning do.
        let matches_everywhere = self.query.plan.empty == Boundaries::ALL;
        if matches_everywhere && !self.query.has_conditions() {
            return self.units.take_first(text, rest);
        }
        let is_record = matches!(self.query.unit, Unit::Record(_));
        while rest.start < rest.end {
            // A match may not run from one record into the next, so there only the prefilter can see ahead.
            let inside = if let Some(tester) = self.tester.as_mut().filter(|_| matches_everywhere) {
                tester.first_candidate(text, rest.clone())?
            } else if is_record {
                let mut scan = self.scanner().scan(text);
                scan.first_candidate(rest.clone()).or_else(|| scan.ends_in_empty_match(rest).then_some(rest.end))
            } else {
                self.scanner().scan(text).find_matching_line(rest.clone(), rest.start)?
            };
            let Some(inside) = inside else { break };
            let unit = self.units.start(text, rest.start, inside)?..self.units.end(text, inside)?;
            rest.start = unit.end;
            let holds = |scanner: &mut Scanner| {
                scanner.scan(text).find_matching_line(unit.clone(), unit.start).map(|inside| inside.is_some())
            };
            let mut passes = !is_record || holds(self.scanner())?;
            for condition in &mut self.conditions {
                passes = passes && holds(&mut condition.scanner)? == condition.must_match;
            }
            if let Some(tester) = self.tester.as_mut().filter(|_| passes) {
                passes = tester.passes(&text[unit.clone()], &mut || time_field(self.times.as_mut(), unit.start))?;
            }
            if passes {
                return Ok(Some(unit));
            }
        }
        rest.start = rest.end;
        Ok(None)
    }

    /// Whether a record that starts with `lines` is selected, whatever lines follow.
    pub fn is_certainly_selected(&mut self, lines: &[u8]) -> Result<bool> {
        if self.query.is_inverted {
            // Any other way of failing could be undone by a later line.
            for condition in &mut self.conditions {
                if !condition.must_match && has_lasting_match(&mut condition.scanner, lines)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        // A later line may bring another value of a field.
        if self.tester.is_some() || !has_lasting_match(self.scanner(), lines)? {
            return Ok(false);
        }
        for condition in &mut self.conditions {
            // What must not match may still do so in a later line.
            if !condition.must_match || !has_lasting_match(&mut condition.scanner, lines)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The matches of one unit.
    pub fn hits<'a>(&'a mut self, text: Text<'a>, unit: Range<usize>) -> Hits<'a> {
        self.order.begin(Window::whole(unit));
        self.further_hits(text)
    }

    /// Those that the last [`Self::hits`] of the same unit has not yet given.
    pub fn further_hits<'a>(&'a mut self, text: Text<'a>) -> Hits<'a> {
        Hits { query: &self.query, scanners: &mut self.scanners, order: &mut self.order, text }
    }

    /// How many matches [`Self::each_match`] would give.
    pub fn count_matches(&mut self, text: Text, units: Range<usize>) -> Result<u64> {
        let keeps_empty = self.query.keeps_empty;
        let mut count = 0;
        self.scanner().scan(text).count_matches(&mut Window::whole(units), keeps_empty, &mut count)?;
        Ok(count)
    }

    /// Gives `see` the matches of a [plain](Query::is_plain) query in `units`, without looking for where each unit ends.
    #[inline]
    pub fn each_match(
        &mut self,
        text: Text,
        units: Range<usize>,
        mut see: impl FnMut(Range<usize>) -> Result<()>,
    ) -> Result<()> {
        let keeps_empty = self.query.keeps_empty;
        let mut window = Window::whole(units);
        let mut scan = self.scanner().scan(text);
        while let Found::Match(found) = scan.find(&window, keeps_empty)? {
            window.pass(&found);
            see(found)?;
        }
        Ok(())
    }
}

/// Whether `lines` hold a match whatever follows them. An assertion at their end sees only what kind of letter that is,
/// so one of each kind is tried.
fn has_lasting_match(scanner: &mut Scanner, lines: &[u8]) -> Result<bool> {
    for next in [&b""[..], b"a", b" ", b"\n"] {
        let text = [lines, next].concat();
        let window = Window { starts: 0..lines.len(), limit: lines.len(), ..Window::whole(0..text.len()) };
        if !matches!(scanner.scan(Text::new(&text)).find(&window, true)?, Found::Match(_)) {
            return Ok(false);
        }
    }
    Ok(true)
}
