//! Selecting units. The pattern is searched for in the whole chunk, and only then is the unit around a match found.

use std::ops::Range;
use std::sync::Arc;

use super::Query;
use super::hits::{CheapestFirst, Hits};
use crate::engine::{Found, Scanner, Window};
use crate::error::Result;
use crate::input::{LineTimes, Unit, Units};
use crate::text::{Text, TextId, count_line_breaks};

/// One thread's scanners for a query. In every method `text` ends with the units that are asked about.
#[derive(Debug)]
pub(crate) struct Matcher {
    pub query: Arc<Query>,
    pub units: Units,
    /// One for each of the query's costs, so the last is for its whole plan.
    scanners: Vec<Scanner>,
    conditions: Vec<(Scanner, bool)>,
    order: CheapestFirst,
    next_passing: Option<NextPassing>,
}

/// Under inversion: the next unit that passes, all before which are selected.
#[derive(Debug)]
struct NextPassing {
    unit: Range<usize>,
    /// It is the answer only for this rest of this text.
    asked: (TextId, Range<usize>),
}

impl Matcher {
    pub fn new(query: Arc<Query>) -> Self {
        Self {
            units: Units::new(&query.unit),
            scanners: query.by_cost.iter().map(|(_, plan)| Scanner::new(plan.clone())).collect(),
            conditions: query
                .conditions
                .iter()
                .map(|condition| {
                    (Scanner::new(condition.plan.clone()), condition.requirement == super::Requirement::Present)
                })
                .collect(),
            query,
            order: CheapestFirst::default(),
            next_passing: None,
        }
    }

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
                Some(known) if known.asked == (text.id(), rest.clone()) => known.unit,
                _ => self.next_passing(text, &mut rest.clone())?.unwrap_or(rest.end..rest.end),
            };
            if rest.start < passing.start {
                let selected = self.units.take_first(text, rest)?;
                self.next_passing = Some(NextPassing { unit: passing, asked: (text.id(), rest.clone()) });
                return Ok(selected);
            }
            rest.start = passing.end;
        }
        Ok(None)
    }

    /// Under inversion: takes off `rest` all the selected units that stand together, and returns them as one.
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
        let mut count = 0;
        if !(self.query.conditions.is_empty() && matches!(self.query.unit, Unit::Line)) {
            while self.next_selected(text, &mut rest)?.is_some() {
                count += 1;
            }
            return Ok(count);
        }
        count = self.scanner().scan(text).count_lines(rest.clone())?;
        if self.query.is_inverted && !rest.is_empty() {
            count = count_line_breaks(&text[rest.start..rest.end - 1]) + 1 - count;
        }
        Ok(count)
    }

    #[inline]
    fn next_passing(&mut self, text: Text, rest: &mut Range<usize>) -> Result<Option<Range<usize>>> {
        let is_record = matches!(self.query.unit, Unit::Record(_));
        while rest.start < rest.end {
            // A match may not run from one record into the next, so there only the prefilter can see ahead.
            let mut scan = self.scanner().scan(text);
            let inside = if is_record {
                scan.first_candidate(rest.clone()).or_else(|| scan.ends_in_empty_match(rest).then_some(rest.end))
            } else {
                scan.find_matching_line(rest.clone(), rest.start)?
            };
            let Some(inside) = inside else { break };
            let unit = self.units.start(text, rest.start, inside)?..self.units.end(text, inside)?;
            rest.start = unit.end;
            let holds = |scanner: &mut Scanner| {
                scanner.scan(text).find_matching_line(unit.clone(), unit.start).map(|inside| inside.is_some())
            };
            let mut passes = !is_record || holds(self.scanner())?;
            for (scanner, wanted) in &mut self.conditions {
                passes = passes && holds(scanner)? == *wanted;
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
            for (scanner, _) in self.conditions.iter_mut().filter(|(_, wanted)| !wanted) {
                if has_lasting_match(scanner, lines)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let mut is_certain = has_lasting_match(self.scanner(), lines)?;
        for (scanner, wanted) in &mut self.conditions {
            is_certain = is_certain && *wanted && has_lasting_match(scanner, lines)?;
        }
        Ok(is_certain)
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

    /// Gives `see` the matches of a [plain](Query::is_plain) query in any number of units, with no need to find those.
    #[inline]
    pub fn each_match(
        &mut self,
        text: Text,
        units: Range<usize>,
        mut see: impl FnMut(Range<usize>) -> Result<()>,
    ) -> Result<()> {
        let (keeps_empty, mut window) = (self.query.keeps_empty, Window::whole(units));
        let mut scan = self.scanner().scan(text);
        while let Found::Match(found) = scan.find(&window, keeps_empty)? {
            window.pass(&found);
            see(found)?;
        }
        Ok(())
    }
}

/// Whether `lines` hold a match whatever follows them. An assertion at their end sees only what kind of letter that is.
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
