//! One way in which the lines of an input carry their stamps. This is the path that every line takes.
//!
//! ```text
//! web-1  | 2026-03-21 14:05:09 up
//! ```
//!
//! The layout of this line is "`%Y-%m-%d %H:%M:%S`, in a header, after the first `|`". Reading goes straight to that
//! position, parses what stands there, and checks that the words before it do not make it a date in a message.

use super::apart;
use super::context::Context;
use super::date_order::PossibleOrders;
use super::label::Label;
use super::parse::{FixedWidth, Kind, Parser, Stamp};
use super::position::{self, Position};
use super::search::{self, Found, MOST_STAMPS_IN_LINE};
use super::written::Written;
use crate::fields::around::FieldFinder;

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub position: Position<FieldFinder>,
    /// The kind of stamp that the sample had here. A date with its time is always accepted too.
    pub kind: Kind,
    /// The context that the sample had here. A header is always accepted too.
    pub context: Context,
    pub orders: PossibleOrders,
    /// The form of the first stamp here, in strftime's notation.
    pub form: String,
    /// A faster parser for that form, if it has one.
    pub fixed_width: Option<FixedWidth>,
    /// Whether the sample had a date, a zone or a fraction elsewhere in its lines.
    pub has_parts_apart: bool,
}

/// Where a line's stamp should be.
#[derive(Clone, Copy)]
struct Target {
    at: usize,
    /// Where the words end whose context has yet to be checked. `None` if the position itself leaves no doubt.
    check_context_at: Option<usize>,
}

impl Target {
    #[inline(always)]
    fn trusted(at: usize) -> Self {
        Self { at, check_context_at: None }
    }

    #[inline(always)]
    fn to_check(at: usize) -> Self {
        Self { at, check_context_at: Some(at) }
    }
}

impl Layout {
    /// The stamp of `line`, if it has one in this layout.
    #[inline(always)]
    pub fn read(&self, parser: &Parser, line: &[u8]) -> Option<Written> {
        let target = self.locate(parser, line)?;
        if let Some(fixed_width) = &self.fixed_width
            && let Some(written) = fixed_width.parse(&line[target.at..])
        {
            let is_own = target.check_context_at.is_none_or(|at| self.accepts_context(line, at));
            return is_own.then_some(written);
        }
        self.read_in_full(parser, line, target)
    }

    /// Where the stamp begins that [`Self::read`] gives.
    pub fn start_of_stamp(&self, parser: &Parser, line: &[u8]) -> Option<usize> {
        self.read(parser, line)?;
        Some(self.locate(parser, line)?.at)
    }

    #[inline(always)]
    fn locate(&self, parser: &Parser, line: &[u8]) -> Option<Target> {
        match self.position {
            Position::Start if self.context == Context::Header => Some(Target::trusted(position::start(line))),
            Position::Start => start_after_indent(parser, line).map(Target::trusted),
            Position::Field { ref name, nesting, is_in_object: true } => {
                if !line.starts_with(b"{") {
                    return None;
                }
                Some(Target::trusted(name.find(line, nesting)?.value_start))
            }
            Position::Field { ref name, nesting, is_in_object: false } => {
                let field = name.find(line, nesting)?;
                Some(Target { at: field.value_start, check_context_at: Some(field.name_start) })
            }
            Position::AfterMark { mark, earlier } => position::after_mark(line, mark, earlier).map(Target::to_check),
            Position::AfterTokens(count) => position::after_tokens(line, count).map(Target::to_check),
            Position::Anywhere => self.first_acceptable_stamp(parser, line).map(Target::trusted),
        }
    }

    #[inline(never)]
    fn read_in_full(&self, parser: &Parser, line: &[u8], target: Target) -> Option<Written> {
        let stamp = parser.parse(&line[target.at..])?;
        if !self.accepts_kind(&stamp) {
            return None;
        }
        if let Some(at) = target.check_context_at {
            if !self.accepts_context(line, at) {
                return None;
            }
            if stamp.kind == Kind::TimeOfDay && search::is_fragment(line, Found { at: target.at, stamp }) {
                return None;
            }
        }
        if self.has_parts_apart
            && let Some(completed) = apart::completed(line, Found { at: target.at, stamp })
        {
            return completed.settle(&self.orders);
        }
        stamp.settle(&self.orders)
    }

    #[inline(always)]
    fn accepts_kind(&self, stamp: &Stamp) -> bool {
        stamp.kind == self.kind || stamp.kind == Kind::DateTime
    }

    #[inline]
    fn accepts_context(&self, line: &[u8], at: usize) -> bool {
        let context = Context::of(line, at);
        context == Context::Header || context == self.context
    }

    /// Where the first stamp begins that could be the line's own. The values of fields are passed over.
    #[inline(never)]
    fn first_acceptable_stamp(&self, parser: &Parser, line: &[u8]) -> Option<usize> {
        let found = search::all_in(parser, line).take(MOST_STAMPS_IN_LINE).find(|found| {
            self.accepts_kind(&found.stamp)
                && self.accepts_context(line, found.at)
                && Label::before(line, found.at).is_none()
        })?;
        Some(found.at)
    }
}

/// Where the stamp begins that is first in `line` but for its indent.
#[inline(never)]
fn start_after_indent(parser: &Parser, line: &[u8]) -> Option<usize> {
    let indent = position::past_whitespace(line, 0);
    Some(indent + search::at_start(parser, &line[indent..])?.at)
}
