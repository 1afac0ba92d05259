//! Ranks the candidates that could all be the lines' own stamps.
//!
//! ```text
//! api.log.2026-03-20_01:02:03 2026-03-21 14:05:10.008 up
//! ```
//!
//! Both of these are dates in the header of every line. The first comes earlier, but it is part of a file's name and
//! never changes, so the second wins.
//!
//! A candidate gets up to 100 points for the number of its lines, and the weights below are on that scale. Each has a
//! line for which it is needed.

use super::candidate::Candidate;
use crate::time::stamp::context::Context;
use crate::time::stamp::label::Meaning;
use crate::time::stamp::parse::{Kind, PLAUSIBLE_UNIX_TIMES};
use crate::time::stamp::position::{self, Position};
use crate::time::stamp::written::Written;

/// For being in as many lines as any candidate. One that is in half as many gets half.
const IN_MOST_LINES: i64 = 100;

// Where it stands.

/// `2026-03-21 14:05:09 rows:` beats the two lines like `| 7 | 2019-01-01 00:00:00 |` that follow it.
const AT_START: i64 = 60;
/// For each date before it in its line. In `app [2026-03-21 14:05:09] [2019-01-01 00:00:00]`, the first wins.
const PER_EARLIER_DATE: i64 = -12;
/// Past this many, coming later tells nothing more: a JSON line may have its `"time"` after a dozen other dates.
const MOST_EARLIER_DATES: usize = 3;
/// The stamp of `web-1 | 2026-03-21 14:05:09` is "anywhere" as well as "after the first `|`". The exact position is
/// faster and safer, so it wins even if it misses a few lines.
const ANYWHERE: i64 = -15;
/// In `{"job":{"time":"2019-01-01T00:00:00Z"},"time":"2026-03-21T14:05:09Z"}`, the outer field wins though it is later.
const INSIDE_ANOTHER_VALUE: i64 = -20;
/// The date in OpenStack's `api.log.2026-03-20_01:02:03 2026-03-21 14:05:10.008` is part of a name.
const JOINED_TO_NAME: i64 = -40;
/// More than [`IN_MOST_LINES`], so that one `web-1 | 2026-03-21 14:05:09 up` beats any number of lines like
/// `java.lang.IllegalStateException: 2019-01-01 00:00:00`.
const OUTSIDE_HEADER: i64 = -110;

// What its field is called.

/// In `{"created":"2019-01-01T00:00:10Z","time":"2026-03-21T14:05:09Z"}`, `time` wins, even from the last place.
const NAMED_AS_LINE_TIME: i64 = 50;
/// In `{"build":"2019-01-01T00:00:10Z","StartUTC":"2026-03-21T14:05:09Z"}`, `StartUTC` wins. The two weights together
/// outweigh [`PER_EARLIER_DATE`].
const NAMED_AS_SOME_TIME: i64 = 5;
const NAMED_AS_SOMETHING_ELSE: i64 = -10;

// How its time moves.

/// In `run [2026-03-20 01:02:03] [2026-03-21 14:05:10]`, the first is when the run began, and the same in every line.
const NEVER_CHANGES: i64 = -25;
/// In `file [2019-07-04 01:02:03] [2026-03-21 14:05:10]`, the first is the file's own date, and jumps about.
const DOES_NOT_ADVANCE: i64 = -15;
/// A few lines may well be written in the same second, so it takes this many to judge movement.
const LEAST_LINES_TO_JUDGE_MOVEMENT: usize = 8;

// How much it says.

/// In `app [00:00:10] [Mar 21 14:05:10] up`, the stamp with a date wins.
const NO_DATE: i64 = -15;
/// In Thunderbird's `- 1774101910 node7 Mar 21 06:05:10 up`, the number wins, since it tells the year.
const HAS_YEAR: i64 = 8;
/// In `- 1774101910 R02 2026-03-21 06:05:10 up` both tell the year, and the date wins, since a number may be an id.
/// This weighs less than [`HAS_YEAR`].
const BARE_NUMBER: i64 = -6;
/// In `{"date":1774101910,"ts":1774101910.25}`, the finer one wins.
const HAS_FRACTION: i64 = 3;
/// `--time-format %s` fits any number. In `7 1774101909 up`, the first would be in 1970.
const IMPLAUSIBLE_UNIX_TIME: i64 = -80;

/// How likely `candidate` is to be the lines' own stamps, where the commonest one is in `highest_count` lines.
pub(super) fn score(candidate: &Candidate, highest_count: usize) -> i64 {
    let for_count = IN_MOST_LINES * candidate.count() as i64 / highest_count as i64;
    for_count + for_position(candidate) + for_name(candidate) + for_movement(candidate) + for_content(candidate)
}

fn for_position(candidate: &Candidate) -> i64 {
    let first = candidate.first();
    let mut points = match candidate.position() {
        Position::Start => AT_START,
        Position::Anywhere => ANYWHERE,
        Position::Field { nesting, .. } if nesting.is_inside_value() => INSIDE_ANOTHER_VALUE,
        Position::Field { .. } | Position::AfterMark { .. } | Position::AfterTokens(_) => 0,
    };
    points += PER_EARLIER_DATE * first.earlier_dates.min(MOST_EARLIER_DATES) as i64;
    let before = first.text_before();
    let ends_in_name = matches!(before, [.., b'.' | b'-' | b'_' | b'/' | b'0'..=b'9' | b'a'..=b'z']);
    if ends_in_name && !position::ends_in_colour_code(before) {
        points += JOINED_TO_NAME;
    }
    // A column of bare numbers is filed as a sentence whatever its context is, so that says nothing against it.
    if candidate.context() != Context::Header && !is_bare_number(candidate) {
        points += OUTSIDE_HEADER;
    }
    points
}

fn for_name(candidate: &Candidate) -> i64 {
    match candidate.meaning() {
        Some(Meaning::LineTime) => NAMED_AS_LINE_TIME,
        Some(Meaning::SomeTime) => NAMED_AS_SOME_TIME,
        Some(Meaning::Unknown) => NAMED_AS_SOMETHING_ELSE,
        // A field such as `expires_at` never becomes a candidate.
        Some(Meaning::OtherTime) | None => 0,
    }
}

fn for_movement(candidate: &Candidate) -> i64 {
    // A field called `time` is believed even in a burst of lines that all have the same.
    if candidate.count() < LEAST_LINES_TO_JUDGE_MOVEMENT || candidate.meaning() == Some(Meaning::LineTime) {
        return 0;
    }
    let mut points = 0;
    if !candidate.ever_changes() {
        points += NEVER_CHANGES;
    }
    if !candidate.mostly_advances() {
        points += DOES_NOT_ADVANCE;
    }
    points
}

fn for_content(candidate: &Candidate) -> i64 {
    let stamp = candidate.first().stamp;
    let mut points = 0;
    if candidate.kind() == Kind::TimeOfDay {
        points += NO_DATE;
    }
    // A date such as `03/04/2026` has no year until its order is settled, and is given the benefit of the doubt.
    if stamp.written.has_year() || stamp.ambiguous_date.is_some() {
        points += HAS_YEAR;
    }
    if is_bare_number(candidate) {
        points += BARE_NUMBER;
    }
    if stamp.has_fraction {
        points += HAS_FRACTION;
    }
    if matches!(stamp.written, Written::Unix { micros } if !PLAUSIBLE_UNIX_TIMES.contains(&micros)) {
        points += IMPLAUSIBLE_UNIX_TIME;
    }
    points
}

/// Whether it is a whole number that is in no field.
fn is_bare_number(candidate: &Candidate) -> bool {
    candidate.first().stamp.is_whole_number() && candidate.meaning().is_none()
}
