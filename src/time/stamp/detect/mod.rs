//! Learns from the first lines of an input where its lines have their own stamps.
//!
//! ```text
//! run [2026-03-20 01:02:03] [2026-03-21 14:05:10] up
//! run [2026-03-20 01:02:03] [2026-03-21 14:05:14] order 1774101909 shipped
//! ```
//!
//! Three things here can be read as a time, and one line alone cannot tell which is meant. So the lines are compared:
//!
//! 1. `candidate` groups all that looks like a stamp by where it stands: after the first `[`, after the second, and so on.
//! 2. `credible` throws out the groups that are ids, durations or dates in messages, such as the order's number.
//! 3. `score` ranks the others. The second bracket wins, since its time advances.
//!
//! The winner becomes a [`Layout`]. An input may mix formats, so the steps are repeated on the lines that are left.

mod candidate;
mod credible;
mod occurrence;
mod process_id;
mod score;

use std::cmp::Reverse;

use super::apart;
use super::context;
use super::date_order::{AmbiguousDate, PossibleOrders};
use super::layout::Layout;
use super::parse::{self, FixedWidth, Kind, Parser};
use super::position::Position;
use super::search::Found;
use crate::error::{Error, Result};
use candidate::Candidate;
use occurrence::{Occurrence, SampleLine};

/// A line with no stamp is tried in every layout, so there are few.
const MOST_LAYOUTS: usize = 6;

/// Dates of unknown order make the input fail if they are more than this share of its stamps. One `03/04/2026 10:00:00`
/// that another program wrote into a log of ISO dates does not: that line merely has no stamp.
const MOST_PERCENT_OF_UNKNOWN_ORDER: usize = 10;

/// The layouts of the `sample`'s lines, in the order in which to try them.
pub(super) fn layouts(parser: &Parser, sample: &[&[u8]]) -> Result<Vec<Layout>> {
    let mut unexplained: Vec<SampleLine> =
        sample.iter().enumerate().map(|(index, &text)| SampleLine { index, text }).collect();
    let mut chosen: Vec<Candidate> = Vec::new();
    while chosen.len() < MOST_LAYOUTS {
        let Some(best) = best_candidate(parser, &unexplained, chosen.first()) else { break };
        unexplained.retain(|line| !best.has_line(line.index));
        chosen.push(best);
    }
    if parser.is_builtin() {
        chosen.iter().try_for_each(|candidate| process_id::check(candidate, sample))?;
    }
    let stamped_lines = chosen.iter().map(Candidate::count).sum();
    // A stamp that begins a line is always that line's, so such layouts are tried first.
    chosen.sort_by_key(|candidate| candidate.position() != Position::Start);
    chosen.iter().map(|candidate| to_layout(parser, candidate, stamped_lines)).collect()
}

/// The best candidate among `lines`. `main` is the winner of the first round, once there is one.
fn best_candidate<'a>(parser: &Parser, lines: &[SampleLine<'a>], main: Option<&Candidate>) -> Option<Candidate<'a>> {
    let unindented_lines = lines.iter().filter(|line| !context::is_indented(line.text)).count();
    let mut candidates = candidate::collect(parser, lines);
    candidates.retain(|candidate| match main {
        // What fits the user's own format needs no further proof.
        None if !parser.is_builtin() => true,
        None => credible::is_credible(candidate, unindented_lines),
        Some(main) => credible::is_credible(candidate, unindented_lines) && credible::is_second_format(candidate, main),
    });
    let highest_count = candidates.iter().map(Candidate::count).max()?;
    // Unlike `max_by_key`, this gives a tie to the first.
    candidates.into_iter().min_by_key(|candidate| Reverse(score::score(candidate, highest_count)))
}

/// Fails if the order of day and month is unknown in too many of the sample's `stamped_lines`.
fn to_layout(parser: &Parser, candidate: &Candidate, stamped_lines: usize) -> Result<Layout> {
    let completed = if parser.is_builtin() { with_parts_apart(candidate) } else { None };
    let has_parts_apart = completed.is_some();
    let occurrences = completed.as_deref().unwrap_or(candidate.occurrences());
    let dates: Vec<AmbiguousDate> = occurrences.iter().filter_map(|seen| seen.stamp.ambiguous_date).collect();
    let orders = PossibleOrders::fitting(&dates);
    let has_unknown_order =
        |seen: &Occurrence| seen.stamp.ambiguous_date.is_some_and(|date| orders.left_for(date).count() != 1);
    let unknown: Vec<&Occurrence> = occurrences.iter().filter(|seen| has_unknown_order(seen)).collect();
    if 100 * unknown.len() > MOST_PERCENT_OF_UNKNOWN_ORDER * stamped_lines {
        return Err(unknown_order_error(unknown[0], &orders));
    }

    let first = candidate.first();
    let form = match parser {
        Parser::Builtin => parse::form_of(first.text_onwards(), &orders).unwrap_or_default(),
        Parser::Strftime(strftime) => strftime.format().to_owned(),
    };
    let fixed_width = match parser {
        Parser::Builtin if has_unknown_order(first) || has_parts_apart => None,
        Parser::Builtin => FixedWidth::for_builtin(&form),
        Parser::Strftime(_) => FixedWidth::for_strftime(&form),
    };
    Ok(Layout {
        position: candidate.position().compile(first.field_start),
        kind: candidate.kind(),
        context: candidate.context(),
        orders,
        form,
        fixed_width,
        has_parts_apart,
    })
}

/// The stamps of `candidate` that have parts elsewhere in their lines, with those parts, if most of them do.
fn with_parts_apart<'a>(candidate: &Candidate<'a>) -> Option<Vec<Occurrence<'a>>> {
    let complete = |seen: &Occurrence<'a>| {
        let stamp = apart::completed(seen.line.text, Found { at: seen.at, stamp: seen.stamp })?;
        Some(Occurrence { stamp, ..*seen })
    };
    let completed: Vec<Occurrence> = candidate.occurrences().iter().filter_map(complete).collect();
    (2 * completed.len() > candidate.count()).then_some(completed)
}

/// Names the formats among which the user has to choose.
fn unknown_order_error(seen: &Occurrence, orders: &PossibleOrders) -> Error {
    let text = seen.text_onwards();
    let stamp = String::from_utf8_lossy(&text[..seen.stamp.length]);
    if seen.stamp.kind == Kind::TimeOfDay {
        return Error::timestamps(format!(
            "the date that stands apart from {stamp:?} could be read in more than one order; give --time-format"
        ));
    }
    let mut formats = Vec::new();
    if let Some(date) = seen.stamp.ambiguous_date {
        for order in orders.left_for(date) {
            if let Some(form) = parse::form_of(text, &PossibleOrders::only(order)) {
                formats.push(format!("'{form}'"));
            }
        }
    }
    Error::timestamps(if formats.is_empty() {
        format!("no one order of day, month and year fits {stamp:?} and the other stamps; give --time-format")
    } else {
        let choice = formats.join(" or ");
        format!("the date in {stamp:?} could be read in more than one order; give --time-format {choice}")
    })
}
