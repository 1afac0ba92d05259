//! What a parser gives: a stamp's value, and what is needed to judge whether it is one.

use crate::time::stamp::date_order::{AmbiguousDate, PossibleOrders};
use crate::time::stamp::written::Written;

/// What else a stamp could be mistaken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::time::stamp) enum Kind {
    /// A date and a time. Little else looks like one.
    DateTime,
    /// A time of day alone, which could be a duration.
    TimeOfDay,
    /// One number, which could be an id.
    Number,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::time::stamp) struct Stamp {
    /// It has no date while that is an `ambiguous_date`.
    pub written: Written,
    pub ambiguous_date: Option<AmbiguousDate>,
    pub kind: Kind,
    pub has_fraction: bool,
    /// In bytes.
    pub length: usize,
}

impl Stamp {
    /// What the stamp says, unless `orders` leave its date in doubt.
    #[inline(always)]
    pub fn settle(&self, orders: &PossibleOrders) -> Option<Written> {
        match (self.ambiguous_date, self.written) {
            (Some(ambiguous), Written::Civil { micros_of_day, offset, .. }) => {
                Some(Written::Civil { date: Some(orders.settle(ambiguous)?), micros_of_day, offset })
            }
            _ => Some(self.written),
        }
    }

    /// Whether it is a number and no more, as ids are too.
    pub fn is_whole_number(&self) -> bool {
        self.kind == Kind::Number && !self.has_fraction
    }
}
