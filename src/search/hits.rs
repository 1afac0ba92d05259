//! The matches of one unit, in order.
//!
//! With one error allowed, the longest match of `timeout` in `timeout!` would take in the `!` as an insertion. So the
//! matches that cost nothing are found first, then those of the next cost in the stretches between them, and so on.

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
enum Task {
    Show(Hit),
    /// `level` is a place in [`Query::by_cost`].
    Search {
        level: usize,
        window: Window,
    },
}

/// The order in which the levels of cost are asked about the stretches of a unit.
#[derive(Debug, Default)]
pub(crate) struct CheapestFirst {
    /// The leftmost is on top.
    tasks: Vec<Task>,
    /// Once all hits are taken from a cut window: the first position whose matches depend on the text that is to come.
    pub settled_to: usize,
}

impl CheapestFirst {
    pub fn begin(&mut self, window: Window) {
        self.tasks.clear();
        self.tasks.push(Task::Search { level: 0, window });
    }

    /// `find` gives the leftmost longest match of a level. There are no more hits after an error.
    #[inline]
    pub fn next(
        &mut self,
        query: &Query,
        mut find: impl FnMut(usize, &Window) -> Result<Found>,
    ) -> Option<Result<Hit>> {
        loop {
            let (level, window) = match self.tasks.pop()? {
                Task::Show(hit) => return Some(Ok(hit)),
                Task::Search { level, window } => (level, window),
            };
            let found = match find(level, &window) {
                Ok(found) => found,
                Err(error) => {
                    self.tasks.clear();
                    return Some(Err(error));
                }
            };
            // What lies before the find is left to the next level, whose matches must end by `limit`.
            let (limit, is_cut) = match found {
                Found::Match(range) => {
                    let start = range.start;
                    let mut rest = window.clone();
                    rest.pass(&range);
                    let (cost, _) = query.by_cost[level];
                    self.tasks.push(Task::Search { level, window: rest });
                    self.tasks.push(Task::Show(Hit { range, cost }));
                    (start, false)
                }
                Found::Undecided(start) => (start, true),
                Found::Nothing => (window.limit, window.is_cut),
            };
            self.settled_to = limit;
            if level + 1 < query.by_cost.len() && window.starts.start < limit {
                let before = Window { starts: window.starts.start..limit, limit, is_cut, ..window };
                self.tasks.push(Task::Search { level: level + 1, window: before });
            }
        }
    }
}

pub(crate) struct Hits<'a> {
    pub(super) query: &'a Query,
    pub(super) scanners: &'a mut [Scanner],
    pub(super) order: &'a mut CheapestFirst,
    pub(super) text: Text<'a>,
}

impl Iterator for Hits<'_> {
    type Item = Result<Hit>;

    fn next(&mut self) -> Option<Result<Hit>> {
        self.order.next(self.query, |level, window| {
            let keeps_empty = self.query.keeps_empty && level + 1 == self.scanners.len();
            self.scanners[level].scan(self.text).find(window, keeps_empty)
        })
    }
}
