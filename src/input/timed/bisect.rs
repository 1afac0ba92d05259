//! `--assume-sorted`: finds by binary search where a range of time lies in a sorted log.
//!
//! A probe may land inside a line, or in a stack trace whose lines have no stamps. It then goes on to the next line
//! that has one.

use std::ops::Range;
use std::sync::Arc;

use crate::text::{line_around, line_end, lines};
use crate::time::{Bound, Time, TimeCursor, TimeRange, TimeReader};

/// Whole lines of `text`, among which are all that are in `range`. `None` if those do not lie together.
pub(super) fn part_in_range(reader: &Arc<TimeReader>, text: &[u8], range: &TimeRange) -> Option<Range<usize>> {
    let log = SortedLog { reader, text };
    let last_time = log.last_time()?;
    let first_time = log.first_stamped_line(0..text.len())?.time;
    if !range.is_one_stretch(first_time, last_time) {
        return None;
    }
    let start = range.since.map_or(0, |since| log.end_of_last_stamp_before(since));
    let end = range.until.map_or(text.len(), |until| log.start_of_first_stamp_from(until));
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

    /// The end of the last line whose own stamp is before `bound`, or 0.
    fn end_of_last_stamp_before(&self, bound: Bound) -> usize {
        let mut low = 0;
        let mut high = self.text.len();
        while low < high {
            let middle = low.midpoint(high);
            match self.first_stamped_line(middle..high) {
                Some(line) if !bound.is_reached_by(line.time) => low = line.bytes.end,
                _ => high = middle,
            }
        }
        low
    }

    /// The start of the first line whose own stamp has reached `bound`, or the end of the text.
    fn start_of_first_stamp_from(&self, bound: Bound) -> usize {
        let rest = self.end_of_last_stamp_before(bound)..self.text.len();
        self.first_stamped_line(rest).map_or(self.text.len(), |line| line.bytes.start)
    }
}
