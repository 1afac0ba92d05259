//! `--assume-sorted`: finds by binary search where a range of time lies in a sorted log.
//!
//! A probe may land inside a line, or in a stack trace whose lines have no stamps. It then goes on to the next line
//! that has one.
//!
//! A probe may also land on a wild stamp, such as the `1970-01-01` of a clock that has not yet been set, and send the
//! search the wrong way. So the lines around its answer are checked, and the part is widened if one of them belongs in it.

use std::ops::Range;
use std::sync::Arc;

use crate::text::{line_around, line_end, lines};
use crate::time::{Bound, Time, TimeCursor, TimeRange, TimeReader};

/// Each line that is checked is further from the answer than the last, by one part in this many.
const CHECK_SPACING: usize = 4;

/// Whole lines of `text`, among which are all that are in `range`. `None` if those do not lie together.
pub(super) fn part_in_range(reader: &Arc<TimeReader>, text: &[u8], range: &TimeRange) -> Option<Range<usize>> {
    let log = SortedLog { reader, text };
    let last_time = log.last_time()?;
    let first_time = log.first_stamped_line(0..text.len())?.time;
    if !range.is_one_stretch(first_time, last_time) {
        return None;
    }
    let start = range.since.map_or(0, |since| log.start_of_part(since));
    let end = range.until.map_or(text.len(), |until| log.end_of_part(until));
    Some(start..end.max(start))
}

struct SortedLog<'a> {
    reader: &'a Arc<TimeReader>,
    text: &'a [u8],
}

struct StampedLine {
    bytes: Range<usize>,
    time: Time,
}

impl SortedLog<'_> {
    fn last_time(&self) -> Option<Time> {
        let last_line = line_around(self.text, self.text.len() - 1);
        TimeCursor::new(self.reader.clone(), 0, None).time_of(self.text, last_line.start)
    }

    /// The first line with a stamp of its own among those that start in `starts`.
    fn first_stamped_line(&self, starts: Range<usize>) -> Option<StampedLine> {
        let first_start = if starts.start == 0 { 0 } else { line_end(self.text, starts.start - 1) };
        lines(self.text, first_start..self.text.len()).take_while(|line| line.start < starts.end).find_map(|bytes| {
            // A cursor that starts at the line cannot look back to an earlier stamp.
            let time = TimeCursor::new(self.reader.clone(), bytes.start, None).time_of(self.text, bytes.start)?;
            Some(StampedLine { bytes, time })
        })
    }

    /// The start of the last stamped line before those that have reached `since`, or 0. The lines after it may need its time.
    fn start_of_part(&self, since: Bound) -> usize {
        let mut end = self.text.len();
        loop {
            let start = self.last_line_before(since, 0..end).map_or(0, |line| line.start);
            let earlier =
                distances(start).filter_map(|step| self.first_stamped_line(start - step.end..start - step.start));
            match earlier.filter(|line| since.is_reached_by(line.time)).last() {
                Some(missed) => end = missed.bytes.start,
                None => return start,
            }
        }
    }

    /// The start of the first stamped line after those that are before `until`, or the end of the text.
    fn end_of_part(&self, until: Bound) -> usize {
        let length = self.text.len();
        let mut start = 0;
        loop {
            let rest = self.last_line_before(until, start..length).map_or(start, |line| line.end);
            let end = self.first_stamped_line(rest..length).map_or(length, |line| line.bytes.start);
            let later =
                distances(length - end).filter_map(|step| self.first_stamped_line(end + step.start..end + step.end));
            match later.filter(|line| !until.is_reached_by(line.time)).last() {
                Some(missed) => start = missed.bytes.end,
                None => return end,
            }
        }
    }

    /// The last line in `part` whose own stamp is before `bound`, if the part is in order.
    fn last_line_before(&self, bound: Bound, part: Range<usize>) -> Option<Range<usize>> {
        let mut low = part.start;
        let mut high = part.end;
        let mut last = None;
        while low < high {
            let middle = low.midpoint(high);
            match self.first_stamped_line(middle..high) {
                Some(line) if !bound.is_reached_by(line.time) => {
                    low = line.bytes.end;
                    last = Some(line.bytes);
                }
                _ => high = middle,
            }
        }
        last
    }
}

/// Ever longer stretches that follow each other from 0, and end short of `limit`.
fn distances(limit: usize) -> impl Iterator<Item = Range<usize>> {
    let after = |last: &Range<usize>| Some(last.end..last.end + last.end / CHECK_SPACING + 1);
    std::iter::successors(Some(0..1), after).take_while(move |step| step.end < limit)
}
