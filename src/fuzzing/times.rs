//! Targets for timestamps in a log, and for the times and durations that a user types.

use super::split_first_line;
use crate::text;
use crate::time::{Micros, StampFormat, Time, TimeRange, parse_duration};

const HOUR: Micros = 3_600_000_000;
/// The hours since 1970 at which a range is tried, ascending: in the years 30, 1969, 1970, 2026 and 9955.
const SAMPLE_HOURS: [Micros; 8] = [-17_000_000, -1, 0, 10, 23, 492_610, 492_623, 70_000_000];
/// The zones of those times, in seconds ahead of UTC.
const SAMPLE_OFFSETS: [i32; 3] = [0, 19_800, -28_800];

/// Whatever is read as a timestamp must be a time that exists. `data` is a line that may be a `--time-format`, and a log.
pub fn stamps(data: &[u8]) {
    let (format, log) = split_first_line(data);
    let given = StampFormat::from_strftime(&format).ok();
    let placed = given.clone().map(|format| format.placed_by(log));
    let detected = StampFormat::detect(log).ok().flatten();
    for format in [given, placed, detected].into_iter().flatten() {
        assert!(!format.describe().is_empty());
        for line in text::lines(data, 0..data.len()) {
            if let Some(stamp) = format.read(&data[line]) {
                assert!(stamp.is_real());
            }
        }
    }
}

/// `data` is the value of `--since` on one line, and that of `--until` on the next. Each is also read as a duration.
pub fn time_bounds(data: &[u8]) {
    let (since, rest) = split_first_line(data);
    let (until, _) = split_first_line(rest);
    let since_is_good = check_bound(&since);
    let until_is_good = check_bound(&until);

    let both = TimeRange::parse(Some(&since), Some(&until), None);
    assert_eq!(both.is_ok(), since_is_good && until_is_good, "{since:?} to {until:?}");
    let Ok(both) = both else { return };
    assert!(!both.holds(None), "a line with no time is in no range");
    // With a zone on one bound only, the other is read in the zone of each stamp, and no range is empty for all stamps.
    let is_plain_date = |bound: &str| bound.len() == "2026-03-13".len() && !bound.contains(':');
    if both.is_empty() && is_plain_date(&since) && is_plain_date(&until) {
        assert!(!sample_times(0).any(|time| both.holds(Some(time))), "{since:?} to {until:?} is not empty");
    }
}

/// Says whether `written` is a bound.
fn check_bound(written: &str) -> bool {
    let duration = parse_duration(written).ok();
    assert!(duration.is_none_or(|micros| micros >= 0), "{written:?} is negative");
    let from = match TimeRange::parse(Some(written), None, None) {
        Ok(from) => from,
        Err(fault) => {
            assert!(!fault.to_string().is_empty());
            assert_eq!(duration, None, "{written:?} is a duration, and so a bound that long ago");
            return false;
        }
    };
    // The bound is not parsed again, because one such as `2h` moves with the clock.
    let before = TimeRange { since: None, until: from.since };
    for offset in SAMPLE_OFFSETS {
        for time in sample_times(offset) {
            assert_ne!(from.holds(Some(time)), before.holds(Some(time)), "{time:?} is on one side of {written:?}");
        }
        if from.has_dates() {
            let reached = sample_times(offset).map(|time| from.holds(Some(time)));
            assert!(reached.is_sorted(), "{written:?} has a date, so once it is reached it stays so");
        }
    }
    true
}

fn sample_times(offset: i32) -> impl Iterator<Item = Time> {
    SAMPLE_HOURS.into_iter().map(move |hours| Time { instant: hours * HOUR, offset, names_zone: false })
}
