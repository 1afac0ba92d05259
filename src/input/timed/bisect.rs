//! `--assume-sorted`: where a range of time lies in a sorted log.

use std::ops::Range;
use std::sync::Arc;

use crate::text::{line_around, line_end, lines};
use crate::time::{Bound, Clock, Cursor, Time, TimeRange};

/// Whole lines, among which are all that are in `range`. `None` if those do not lie together.
pub(super) fn part_in_range(clock: &Arc<Clock>, text: &[u8], range: &TimeRange) -> Option<Range<usize>> {
    let log = Log { clock, text };
    let last = Cursor::new(clock.clone(), 0, None).time_of(text, line_around(text, text.len() - 1).start)?;
    range.is_one_stretch(log.first_stamp(0..text.len())?.1, last).then_some(())?;
    let start = range.since.map_or(0, |since| log.past_last_stamp_before(since));
    let next_stamp = |from| log.first_stamp(from..text.len()).map(|(line, _)| line.start);
    let end = range.until.and_then(|until| next_stamp(log.past_last_stamp_before(until))).unwrap_or(text.len());
    Some(start..end.max(start))
}

struct Log<'a> {
    clock: &'a Arc<Clock>,
    text: &'a [u8],
}

impl Log<'_> {
    /// The first line with a stamp among those that start in `starts`.
    fn first_stamp(&self, starts: Range<usize>) -> Option<(Range<usize>, Time)> {
        let first = starts.start.checked_sub(1).map_or(0, |before| line_end(self.text, before));
        let time = |start| Cursor::new(self.clock.clone(), start, None).time_of(self.text, start);
        let mut lines = lines(self.text, first..self.text.len()).take_while(|line| line.start < starts.end);
        lines.find_map(|line| Some((line.clone(), time(line.start)?)))
    }

    fn past_last_stamp_before(&self, bound: Bound) -> usize {
        let (mut low, mut high) = (0, self.text.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.first_stamp(middle..high) {
                Some((line, time)) if !bound.is_reached_by(time) => low = line.end,
                _ => high = middle,
            }
        }
        low
    }
}
