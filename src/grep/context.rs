//! `-A`, `-B` and `-C`: the units around the selected ones, which may lie in other chunks.

use std::collections::VecDeque;
use std::ops::Range;

use super::Context;
use super::report::Printer;
use crate::error::Result;
use crate::input::LineCounter;
use crate::output::{Label, Role};
use crate::search::Matcher;

/// An unprinted unit of an earlier chunk.
struct Held {
    text: Vec<u8>,
    line: u64,
    offset: u64,
}

/// Follows one run through its inputs.
#[derive(Default)]
pub(super) struct Surroundings {
    held: VecDeque<Held>,
    /// The offset in the input up to which all is printed or passed over, if anything is printed.
    printed_to: Option<u64>,
    /// The units that are still to follow the last selected one.
    pub owed: usize,
    has_groups: bool,
}

impl Surroundings {
    pub fn begin_input(&mut self) {
        *self = Self { has_groups: self.has_groups, ..Self::default() };
    }

    /// Prints the context that lies between what was printed last and the selected `unit`.
    pub fn lead_up_to(
        &mut self,
        context: &Context,
        printer: &mut Printer,
        matcher: &mut Matcher,
        unit: &Range<usize>,
    ) -> Result<()> {
        let mut gap = self.pay_debt(printer, matcher, unit.start)?;
        let found = keep_last(context.before, printer, matcher, &mut gap)?;
        self.held.drain(..self.held.len().saturating_sub(context.before - found));

        let first_offset = self.held.front().map_or(printer.chunk.base + gap.start as u64, |held| held.offset);
        if let Some(separator) =
            context.separator.as_ref().filter(|_| self.has_groups && self.printed_to != Some(first_offset))
        {
            printer.report.layout.write_separator(&mut printer.out, separator)?;
        }
        for Held { text, line, offset } in self.held.drain(..) {
            let label = Label { name: printer.name, line, offset, role: Role::Context };
            matcher.forget_text();
            printer.report.write_unit(&mut printer.out, matcher, label, &text, 0..text.len())?;
            matcher.forget_text();
        }
        while let Some(unit) = matcher.units.take_first(printer.chunk.text(), &mut gap)? {
            printer.print_unit(matcher, unit, Role::Context)?;
        }
        (self.printed_to, self.owed, self.has_groups) =
            (Some(printer.chunk.base + unit.end as u64), context.after, true);
        Ok(())
    }

    /// Prints what is owed of the rest of the chunk, and keeps what a later unit may want of it.
    pub fn end_chunk(&mut self, context: &Context, printer: &mut Printer, matcher: &mut Matcher) -> Result<()> {
        let (chunk, text) = (printer.chunk, printer.chunk.text());
        let mut gap = self.pay_debt(printer, matcher, chunk.range.end)?;
        keep_last(context.before, printer, matcher, &mut gap)?;
        let mut lines: LineCounter = printer.lines;
        while let Some(unit) = matcher.units.take_first(text, &mut gap)? {
            let line = if printer.report.counts_lines() { lines.line_of(text, unit.start) } else { 0 };
            self.held.push_back(Held { offset: chunk.base + unit.start as u64, text: text[unit].to_vec(), line });
        }
        self.held.drain(..self.held.len().saturating_sub(context.before));
        Ok(())
    }

    /// Prints the units that are owed, and returns what then is left unprinted of the chunk before `until`.
    fn pay_debt(&mut self, printer: &mut Printer, matcher: &mut Matcher, until: usize) -> Result<Range<usize>> {
        let chunk = printer.chunk;
        let mut gap = chunk.range.start.max(self.printed_to.unwrap_or(0).saturating_sub(chunk.base) as usize)..until;
        while self.owed > 0
            && let Some(unit) = matcher.units.take_first(chunk.text(), &mut gap)?
        {
            (self.owed, self.printed_to) = (self.owed - 1, Some(chunk.base + unit.end as u64));
            printer.print_unit(matcher, unit, Role::Context)?;
        }
        Ok(gap)
    }
}

/// Shrinks `gap` to its last `most` units, and says how many it has.
fn keep_last(most: usize, printer: &Printer, matcher: &mut Matcher, gap: &mut Range<usize>) -> Result<usize> {
    let floor = std::mem::replace(&mut gap.start, gap.end);
    let mut count = 0;
    while count < most && gap.start > floor {
        gap.start = matcher.units.start(printer.chunk.text(), floor, gap.start - 1)?;
        count += 1;
    }
    Ok(count)
}
