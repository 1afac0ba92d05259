//! The matches of one unit, in order.
//!
//! With errors allowed, the longest stretch would glue a stray letter to every exact occurrence. So the matches that
//! cost nothing are found first, then those of the next cost in the gaps between them, and so on.

use std::ops::Range;

use super::Query;
use crate::engine::{Found, Scanner, Window};
use crate::error::Result;
use crate::text::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hit {
    pub range: Range<usize>,
    pub cost: u32,
}

#[derive(Debug)]
pub(super) enum Task {
    Show(Hit),
    Search { level: usize, gap: Range<usize> },
}

pub(crate) struct Hits<'a> {
    pub(super) query: &'a Query,
    pub(super) scanners: &'a mut [Scanner],
    /// The leftmost is on top.
    pub(super) tasks: &'a mut Vec<Task>,
    pub(super) text: Text<'a>,
    pub(super) unit: Range<usize>,
}

impl Hits<'_> {
    fn search(&mut self, level: usize, mut gap: Range<usize>) -> Result<()> {
        let is_last = level + 1 == self.scanners.len();
        let mut window = Window { unit: self.unit.clone(), starts: gap.clone(), limit: gap.end, is_cut: false };
        if let Found::Match(range) =
            self.scanners[level].scan(self.text).find(&window, is_last && self.query.keeps_empty)?
        {
            window.pass(&range);
            gap.end = range.start;
            self.tasks.push(Task::Search { level, gap: window.starts });
            self.tasks.push(Task::Show(Hit { range, cost: self.query.by_cost[level].0 }));
        }
        if !is_last && !gap.is_empty() {
            self.tasks.push(Task::Search { level: level + 1, gap });
        }
        Ok(())
    }
}

impl Iterator for Hits<'_> {
    type Item = Result<Hit>;

    fn next(&mut self) -> Option<Result<Hit>> {
        loop {
            match self.tasks.pop()? {
                Task::Show(hit) => return Some(Ok(hit)),
                Task::Search { level, gap } => {
                    if let Err(error) = self.search(level, gap) {
                        self.tasks.clear();
                        return Some(Err(error));
                    }
                }
            }
        }
    }
}
