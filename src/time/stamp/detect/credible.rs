//! Throws out the candidates that only look like stamps.
//!
//! ```text
//! order 1774101909 shipped              an id
//! step 7 00:00:05                       a duration
//! row 7 | 2019-01-01 00:00:00           a date in a table that a message prints
//! ```
//!
//! The more a kind of stamp looks like something else, the more evidence it needs: a date with its time needs little,
//! a time of day more, and a bare number most.

use super::candidate::Candidate;
use super::occurrence::Occurrence;
use crate::time::duration::{DAY, MINUTE, Micros, SECOND};
use crate::time::stamp::context::{self, Context};
use crate::time::stamp::label::Meaning;
use crate::time::stamp::parse::Kind;
use crate::time::stamp::position::Position;

/// A candidate is common if this share of the unindented lines have it. Java's own logger writes two lines for each
/// record, and only the first has a stamp.
const COMMON_PERCENT: usize = 50;

/// Two dates in messages are in ascending order every other time, so a series has at least three.
const LEAST_IN_SERIES: usize = 3;

/// Read as Unix time, the ids in `1974101909 a` and `1174101909 b` are decades apart. The lines of a log are not.
const LONGEST_STEP: Micros = 10 * 365 * DAY;

/// A bare number in the middle of a line, as in the supercomputer log `- 1774101909 node7 up`, is believed only if it
/// fills a column: in so many lines, and in this share of them. `user 1774101909 logged in` does not.
const LEAST_IN_COLUMN: usize = 5;
const COLUMN_PERCENT: usize = 90;

/// A few lines of a start-up banner may win the first round. A candidate that is so many times as common, and
/// advances, is the log itself.
const FAR_COMMONER: usize = 10;

/// A second format agrees with the main one if this share of its stamps are near those of the lines around them.
const AGREEING_PERCENT: usize = 80;

/// How near a date has to be. `node-7 [2026-03-21 14:05:10] joined` may come from a program in another zone.
const NEAR_FOR_DATE: Micros = DAY;
/// How near a time of day has to be. A duration such as `00:00:05 elapsed` is seldom this near by chance.
const NEAR_FOR_TIME_OF_DAY: Micros = 10 * MINUTE;
/// How near a date in a sentence has to be. `last backup made 2026-03-21 14:01:00` is recent, and still not the line's.
const NEAR_FOR_SENTENCE: Micros = 10 * SECOND;

/// What speaks for a candidate, whatever its kind.
struct Evidence {
    is_common: bool,
    /// Whether its time advances from line to line.
    is_series: bool,
    is_in_header: bool,
}

/// Whether `candidate` could be the stamps of a sample that has so many `unindented_lines`.
pub(super) fn is_credible(candidate: &Candidate, unindented_lines: usize) -> bool {
    let evidence = Evidence {
        is_common: is_share_of(candidate.count(), COMMON_PERCENT, unindented_lines),
        is_series: candidate.count() >= LEAST_IN_SERIES && candidate.mostly_advances(),
        is_in_header: candidate.context() == Context::Header,
    };
    // Every date in every message is "anywhere", so that position is no evidence at all.
    if candidate.position() == Position::Anywhere && !evidence.is_series {
        return false;
    }
    match (candidate.kind(), candidate.meaning()) {
        (Kind::DateTime, Some(Meaning::LineTime)) => true,
        (Kind::DateTime, _) => evidence.is_in_header || evidence.is_common || evidence.is_series,
        // In a field, a number or a time of day is judged by the name: `ts=1774101909`, but not `id=1774101909`.
        (_, Some(Meaning::LineTime)) => evidence.is_in_header || evidence.is_common,
        (_, Some(Meaning::SomeTime)) => evidence.is_common,
        (_, Some(Meaning::OtherTime | Meaning::Unknown)) => false,
        (Kind::TimeOfDay, None) => is_credible_time_of_day(candidate, &evidence),
        (Kind::Number, None) => is_credible_number(candidate, &evidence, unindented_lines),
    }
}

fn is_credible_time_of_day(candidate: &Candidate, evidence: &Evidence) -> bool {
    if candidate.position() == Position::Start {
        // `14:05:09 started`
        return evidence.is_in_header || evidence.is_common;
    }
    if evidence.is_in_header && !candidate.occurrences().iter().all(Occurrence::follows_word) {
        // strace's `4711  14:05:09.500000 read(3,`
        return evidence.is_common || evidence.is_series;
    }
    // `backup 00:00:05`
    evidence.is_common && evidence.is_series
}

fn is_credible_number(candidate: &Candidate, evidence: &Evidence, unindented_lines: usize) -> bool {
    if candidate.steps().any(|step| step.abs() > LONGEST_STEP) {
        return false;
    }
    let first = candidate.first();
    if candidate.position() == Position::Start {
        // An id has no fraction, as Squid's `1774101909.250` has, and no bracket, as Nagios's `[1774101909]` has.
        let is_unlike_id = first.stamp.has_fraction || first.at > 0;
        return evidence.is_common || (evidence.is_in_header && (evidence.is_series || is_unlike_id));
    }
    if first.stamp.has_fraction {
        // `node7 1774101909.250 up`
        return evidence.is_common && (evidence.is_series || (evidence.is_in_header && !first.follows_word()));
    }
    is_column_of_times(candidate, unindented_lines)
}

/// Whether whole numbers in the middle of their lines are times.
fn is_column_of_times(candidate: &Candidate, unindented_lines: usize) -> bool {
    let fills_column = candidate.position() != Position::Anywhere
        && candidate.count() >= LEAST_IN_COLUMN
        && is_share_of(candidate.count(), COLUMN_PERCENT, unindented_lines);

    // In `order 1774101909`, the word says what the number is.
    let word = candidate.first().word_before();
    let is_named_by_word = word.is_some() && candidate.occurrences().iter().all(|seen| seen.word_before() == word);

    // A counter rises by equal steps, and a clock does not.
    let first_step = candidate.steps().next();
    let is_counter = candidate.steps().all(|step| Some(step) == first_step);

    fills_column && !is_named_by_word && !is_counter
}

/// Whether `candidate` is the stamps of lines in another format than the `main` one. Most dates in the lines that the
/// main format leaves over are only part of a message, so this asks for more than [`is_credible`].
pub(super) fn is_second_format(candidate: &Candidate, main: &Candidate) -> bool {
    if candidate.context() == Context::Header && candidate.position() == Position::Start {
        return is_second_format_at_start(candidate, main);
    }
    if candidate.count() >= FAR_COMMONER * main.count() && candidate.mostly_advances() {
        return true;
    }
    match candidate.context() {
        Context::Header => is_second_format_in_header(candidate, main),
        // The main format's own lines, where the words before the stamp happen to read as a sentence.
        Context::Sentence => {
            let is_at_same_position =
                candidate.position() == main.position() && candidate.position() != Position::Anywhere;
            let may_advance = candidate.count() == 1 || candidate.ever_changes();
            is_at_same_position && may_advance && agrees_with(candidate, main, NEAR_FOR_SENTENCE)
        }
        Context::Indented | Context::Mentioned => false,
    }
}

fn is_second_format_at_start(candidate: &Candidate, main: &Candidate) -> bool {
    let has_fraction = candidate.first().stamp.has_fraction;
    match candidate.kind() {
        Kind::DateTime => true,
        Kind::TimeOfDay => {
            // logback's `14:05:09.907 [main] INFO`
            let is_unlike_duration =
                has_fraction && !candidate.occurrences().iter().all(Occurrence::looks_like_duration);
            is_unlike_duration || agrees_with(candidate, main, NEAR_FOR_TIME_OF_DAY)
        }
        Kind::Number => has_fraction || agrees_with(candidate, main, NEAR_FOR_DATE),
    }
}

fn is_second_format_in_header(candidate: &Candidate, main: &Candidate) -> bool {
    let first = candidate.first();
    if context::is_access_log(first.text_before()) {
        return true;
    }
    if candidate.kind() == Kind::DateTime && candidate.occurrences().iter().all(Occurrence::follows_only_codes) {
        return true;
    }
    // `created=2026-03-21T14:05:09Z` and `backup 2026-03-21 14:05:09` are the times of something else.
    let is_time_of_something = first.follows_word() || !matches!(candidate.meaning(), None | Some(Meaning::LineTime));
    let near = if candidate.kind() == Kind::TimeOfDay { NEAR_FOR_TIME_OF_DAY } else { NEAR_FOR_DATE };
    !is_time_of_something && agrees_with(candidate, main, near)
}

/// Whether most stamps of `candidate` fit in with those that `main` has in the lines around them.
fn agrees_with(candidate: &Candidate, main: &Candidate, near: Micros) -> bool {
    let agreeing = candidate.occurrences().iter().filter(|seen| fits_among(seen, main.occurrences(), near)).count();
    is_share_of(agreeing, AGREEING_PERCENT, candidate.count())
}

/// Whether the time of `seen` lies between those of its two neighbours among `others`, or `near` one of them.
fn fits_among(seen: &Occurrence, others: &[Occurrence], near: Micros) -> bool {
    let (above, below) = others.split_at(others.partition_point(|other| other.line.index < seen.line.index));
    let since_above = above.last().and_then(|other| other.micros_until(seen));
    let since_below = below.first().and_then(|other| other.micros_until(seen));
    let is_between = since_above.is_some_and(|gap| gap >= 0) && since_below.is_some_and(|gap| gap <= 0);
    let is_near = |gap: Option<Micros>| gap.is_some_and(|gap| gap.abs() <= near);
    is_between || is_near(since_above) || is_near(since_below)
}

/// Whether `count` is at least `percent` of `total`.
fn is_share_of(count: usize, percent: usize, total: usize) -> bool {
    100 * count >= percent * total
}
