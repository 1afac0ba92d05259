//! `-A`, `-B` and `-C`: the units around the selected ones, which may lie in other chunks.
//!
//! With `-B 3`, a chunk whose first line is selected needs the last three lines of the chunk before it. So at the end of
//! each chunk its last unprinted units are held, in case the next one wants them.

use std::collections::VecDeque;
use std::ops::Range;

use super::printer::{Printer, label};
use super::report::Context;
use crate::error::Result;
use crate::input::{Chunk, Units};
use crate::output::Role;
use crate::search::Matcher;
use crate::text::count_line_breaks;

/// The last unprinted units of earlier chunks.
#[derive(Default)]
struct Held {
    parts: VecDeque<Chunk>,
    /// The units in all `parts`.
    count: usize,
    heap_bytes: usize,
}

impl Held {
    fn push(&mut self, part: Chunk, count: usize) {
        self.count += count;
        self.heap_bytes += part.heap_bytes();
        self.parts.push_back(part);
    }

    /// Takes off the first unit, as a chunk of its own.
    fn pop(&mut self, units: &mut Units) -> Result<Option<Chunk>> {
        let Some(part) = self.parts.front_mut() else { return Ok(None) };
        let mut unit = part.clone();
        unit.range.end = units.end(part.text(), part.range.start)?;
        part.range.start = unit.range.end;
        part.first_line += count_line_breaks(&unit.text()[unit.range.clone()]);
        if part.range.is_empty() {
            self.parts.pop_front();
        }
        self.count = self.count.saturating_sub(1);
        self.heap_bytes -= unit.heap_bytes();
        Ok(Some(unit))
    }

    fn keep_last(&mut self, most: usize, units: &mut Units) -> Result<()> {
        if most == 0 {
            *self = Self::default();
        }
        while self.count > most && !self.parts.is_empty() {
            self.pop(units)?;
        }
        Ok(())
    }

    /// The offset in the input of the first unit.
    fn first_offset(&self) -> Option<u64> {
        self.parts.front().map(|part| part.base + part.range.start as u64)
    }
}

/// Units of the current chunk that stand together.
struct LastUnits {
    range: Range<usize>,
    count: usize,
}

/// One serves all the inputs of a search.
#[derive(Default)]
pub(super) struct ContextPrinter {
    held: Held,
    /// The offset in the input up to which all is printed or passed over, if anything is printed.
    printed_to: Option<u64>,
    /// The units that are still to follow the last selected one.
    pub after_left: usize,
    /// Whether anything has been printed, in any input, so that the next group needs a separator.
    has_groups: bool,
}

impl ContextPrinter {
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
        let unprinted = self.print_after_context(printer, matcher, unit.start)?;
        let mut before = self.choose_before_context(context, printer, matcher, unprinted)?.range;

        let first_offset = self.held.first_offset().unwrap_or(printer.chunk.base + before.start as u64);
        let starts_new_group = self.has_groups && self.printed_to != Some(first_offset);
        if starts_new_group && let Some(separator) = &context.separator {
            printer.report.style.layout.write_separator(&mut printer.out, separator)?;
        }
        while let Some(unit) = self.held.pop(&mut matcher.units)? {
            let label = label(&unit, unit.range.start, printer.name, unit.first_line, Role::Context);
            printer.write_unit(matcher, label, unit.text(), unit.range.clone())?;
            printer.out.end_unit()?;
        }
        while let Some(unit) = matcher.units.take_first(printer.chunk.text(), &mut before)? {
            printer.print_unit(matcher, unit, Role::Context)?;
        }
        self.pass_selected(context, printer.chunk.base + unit.end as u64);
        Ok(())
    }

    /// Says that a selected unit is printed up to the offset `end`.
    pub fn pass_selected(&mut self, context: &Context, end: u64) {
        self.printed_to = Some(end);
        self.after_left = context.after;
        self.has_groups = true;
    }

    /// Prints the context that is left in the chunk, and keeps what a later unit may want of it.
    pub fn end_chunk(&mut self, context: &Context, printer: &mut Printer, matcher: &mut Matcher) -> Result<()> {
        let chunk = printer.chunk;
        let unprinted = self.print_after_context(printer, matcher, chunk.range.end)?;
        let last = self.choose_before_context(context, printer, matcher, unprinted)?;
        if last.count > 0 {
            let first_line = printer.label(last.range.start, Role::Context).line;
            self.held.push(chunk.part(last.range, first_line), last.count);
        }
        Ok(context.held_limit.check(self.held.heap_bytes)?)
    }

    /// The last units of `unprinted` that `-B` asks for. Of the held units, only as many stay as make up the number.
    fn choose_before_context(
        &mut self,
        context: &Context,
        printer: &Printer,
        matcher: &mut Matcher,
        unprinted: Range<usize>,
    ) -> Result<LastUnits> {
        let mut start = unprinted.end;
        let mut count = 0;
        while count < context.before && start > unprinted.start {
            start = matcher.units.start(printer.chunk.text(), unprinted.start, start - 1)?;
            count += 1;
        }
        self.held.keep_last(context.before - count, &mut matcher.units)?;
        Ok(LastUnits { range: start..unprinted.end, count })
    }

    /// Prints the units that follow the last selected one, and returns what then is left unprinted of the chunk before `until`.
    fn print_after_context(
        &mut self,
        printer: &mut Printer,
        matcher: &mut Matcher,
        until: usize,
    ) -> Result<Range<usize>> {
        let chunk = printer.chunk;
        let printed_in_chunk = self.printed_to.unwrap_or(0).saturating_sub(chunk.base) as usize;
        let mut unprinted = chunk.range.start.max(printed_in_chunk)..until;
        while self.after_left > 0
            && let Some(unit) = matcher.units.take_first(chunk.text(), &mut unprinted)?
        {
            self.after_left -= 1;
            self.printed_to = Some(chunk.base + unit.end as u64);
            printer.print_unit(matcher, unit, Role::Context)?;
        }
        Ok(unprinted)
    }
}
