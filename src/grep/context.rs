//! `-A`, `-B` and `-C`: the units around the selected ones, which may lie in other chunks.

use std::collections::VecDeque;
use std::ops::Range;

use super::Context;
use super::report::{Printer, label};
use crate::error::Result;
use crate::input::{Chunk, Units};
use crate::output::Role;
use crate::search::Matcher;
use crate::text::count_line_breaks;

/// The last unprinted units of earlier chunks.
#[derive(Default)]
struct Held {
    parts: VecDeque<Chunk>,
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
        self.parts.pop_front_if(|part| part.range.is_empty());
        self.count = self.count.saturating_sub(1);
        self.heap_bytes -= unit.heap_bytes();
        Ok(Some(unit))
    }

    fn keep_last(&mut self, most: usize, units: &mut Units) -> Result<()> {
        if most == 0 {
            *self = Self::default();
        }
        while self.count > most && self.pop(units)?.is_some() {}
        Ok(())
    }
}

/// Follows one run through its inputs.
#[derive(Default)]
pub(super) struct ContextPrinter {
    held: Held,
    /// The offset in the input up to which all is printed or passed over, if anything is printed.
    printed_to: Option<u64>,
    /// The units that are still to follow the last selected one.
    pub after_left: usize,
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
        let mut unprinted = self.print_after_context(printer, matcher, unit.start)?;
        let found = keep_last(context.before, printer, matcher, &mut unprinted)?;
        self.held.keep_last(context.before - found, &mut matcher.units)?;

        let first_offset = self.held.parts.front().map_or(printer.chunk.base + unprinted.start as u64, offset);
        if let Some(separator) =
            context.separator.as_ref().filter(|_| self.has_groups && self.printed_to != Some(first_offset))
        {
            printer.report.style.layout.write_separator(&mut printer.out, separator)?;
        }
        while let Some(unit) = self.held.pop(&mut matcher.units)? {
            let label = label(&unit, unit.range.start, printer.name, unit.first_line, Role::Context);
            printer.write_unit(matcher, label, unit.text(), unit.range.clone())?;
            printer.out.pause()?;
        }
        while let Some(unit) = matcher.units.take_first(printer.chunk.text(), &mut unprinted)? {
            printer.print_unit(matcher, unit, Role::Context)?;
        }
        self.pass_selected(context, printer.chunk.base + unit.end as u64);
        Ok(())
    }

    /// Says that a selected unit is printed up to the offset `end`.
    pub fn pass_selected(&mut self, context: &Context, end: u64) {
        (self.printed_to, self.after_left, self.has_groups) = (Some(end), context.after, true);
    }

    /// Prints the context that is left in the chunk, and keeps what a later unit may want of it.
    pub fn end_chunk(&mut self, context: &Context, printer: &mut Printer, matcher: &mut Matcher) -> Result<()> {
        let chunk = printer.chunk;
        let mut unprinted = self.print_after_context(printer, matcher, chunk.range.end)?;
        let found = keep_last(context.before, printer, matcher, &mut unprinted)?;
        self.held.keep_last(context.before - found, &mut matcher.units)?;
        if found > 0 {
            let first_line = printer.label(unprinted.start, Role::Context).line;
            self.held.push(chunk.part(unprinted, first_line), found);
        }
        Ok(context.held_limit.check(self.held.heap_bytes)?)
    }

    /// Prints the units that follow the last selected one, and returns what then is left unprinted of the chunk before `until`.
    fn print_after_context(
        &mut self,
        printer: &mut Printer,
        matcher: &mut Matcher,
        until: usize,
    ) -> Result<Range<usize>> {
        let chunk = printer.chunk;
        let mut unprinted =
            chunk.range.start.max(self.printed_to.unwrap_or(0).saturating_sub(chunk.base) as usize)..until;
        while self.after_left > 0
            && let Some(unit) = matcher.units.take_first(chunk.text(), &mut unprinted)?
        {
            (self.after_left, self.printed_to) = (self.after_left - 1, Some(chunk.base + unit.end as u64));
            printer.print_unit(matcher, unit, Role::Context)?;
        }
        Ok(unprinted)
    }
}

fn offset(chunk: &Chunk) -> u64 {
    chunk.base + chunk.range.start as u64
}

/// Shrinks `unprinted` to its last `most` units, and says how many it has.
fn keep_last(most: usize, printer: &Printer, matcher: &mut Matcher, unprinted: &mut Range<usize>) -> Result<usize> {
    let floor = std::mem::replace(&mut unprinted.start, unprinted.end);
    let mut count = 0;
    while count < most && unprinted.start > floor {
        unprinted.start = matcher.units.start(printer.chunk.text(), floor, unprinted.start - 1)?;
        count += 1;
    }
    Ok(count)
}
