//! Stamps that would spoil the order of a merge.
//!
//! ```text
//! 2026-03-13 10:00:00 up
//! 2099-01-01 00:00:00 glitch
//! 2026-03-13 10:00:02 request
//! ```
//!
//! By its own stamp the second line would wait for the end of all other inputs, and the third with it. So where a stamp
//! leaps ahead and the next ones come back, its line is merged at the time of its neighbours. Any other step back that
//! puts a line out of order is only noticed.

use jiff::Timestamp;

use crate::time::Micros;

const MINUTE: Micros = 60_000_000;
/// A stamp that is further ahead of the one before it is compared with those after it.
const LEAP: Micros = 24 * 60 * MINUTE;
/// Threads write their lines slightly out of order, so a step back of this much is healthy.
const MOST_DISORDER: Micros = 5 * MINUTE;
/// A leap is judged by this many different stamps, which are looked for in this many lines.
pub(super) const STAMPS_AHEAD: usize = 5;
pub(super) const LINES_AHEAD: usize = 1000;

/// Whether the stamp at `instant` needs [`time_of_neighbours`]. The first of an input always does.
#[inline]
pub(super) fn is_leap(before: Option<Micros>, instant: Micros) -> bool {
    before.is_none_or(|before| instant - before > LEAP)
}

pub(super) fn is_in_future(instant: Micros) -> bool {
    instant - Timestamp::now().as_microsecond() > LEAP
}

/// The time at which to merge a leap to `instant`, if most of the stamps `after` it come back.
pub(super) fn time_of_neighbours(before: Option<Micros>, instant: Micros, after: &[Micros]) -> Option<Micros> {
    let comes_back =
        |next: &Micros| instant - next > LEAP && before.is_none_or(|before| before - next <= MOST_DISORDER);
    let back: Vec<Micros> = after.iter().copied().filter(comes_back).collect();
    // Of an input's only two stamps, either may be the wild one.
    let is_undecided = before.is_none() && after.len() == 1 && !is_in_future(instant);
    if 2 * back.len() <= after.len() || is_undecided {
        return None;
    }
    before.or(back.first().copied())
}

/// Watches the merged units for one that its own input has held back.
#[derive(Default)]
pub(super) struct OrderCheck {
    last_input: usize,
    last: Option<Micros>,
    /// The time of the last unit from any input but `last_input`.
    last_of_others: Option<Micros>,
    has_found: bool,
}

impl OrderCheck {
    /// Takes the next unit. Says whether it is the first that steps back behind a unit of another input.
    #[inline]
    pub fn is_first_out_of_order(&mut self, input: usize, instant: Option<Micros>) -> bool {
        if input != self.last_input {
            self.last_input = input;
            self.last_of_others = self.last;
        }
        let last = std::mem::replace(&mut self.last, instant);
        let steps_back = last.zip(instant).is_some_and(|(last, instant)| last - instant > MOST_DISORDER);
        let is_first = steps_back && instant < self.last_of_others && !self.has_found;
        self.has_found |= is_first;
        is_first
    }
}
