//! What a parser gives: a stamp's value, and what is needed to judge whether it is one.

use jiff::tz::TimeZone;

use super::zone::Zone;
use super::zone_name;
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
    /// A zone such as `Europe/Berlin`, whose offset is not known until the date is.
    pub named_zone: Option<&'static TimeZone>,
    pub kind: Kind,
    pub has_fraction: bool,
    /// In bytes.
    pub length: usize,
}

impl Stamp {
    /// What the stamp says, unless `orders` leave its date in doubt.
    #[inline(always)]
    pub fn settle(&self, orders: &PossibleOrders) -> Option<Written> {
        let Written::Civil { mut date, micros_of_day, mut offset } = self.written else { return Some(self.written) };
        if let Some(ambiguous) = self.ambiguous_date {
            date = Some(orders.settle(ambiguous)?);
        }
        if let Some(zone) = self.named_zone {
            offset = Some(zone_name::offset_at(zone, date, micros_of_day)?);
        }
        Some(Written::Civil { date, micros_of_day, offset })
    }

    pub fn lacks_date(&self) -> bool {
        self.written.is_bare_time_of_day() && self.ambiguous_date.is_none()
    }

    #[inline(always)]
    pub fn lacks_zone(&self) -> bool {
        matches!(self.written, Written::Civil { offset: None, .. }) && self.named_zone.is_none()
    }

    /// The same stamp in `zone`. `None` if there is no such zone: to read it as local time would be wrong.
    pub(super) fn in_zone(mut self, zone: Zone) -> Option<Self> {
        match (zone, &mut self.written) {
            (Zone::Unknown, _) => return None,
            (_, Written::Unix { .. }) => {}
            (Zone::Offset(seconds), Written::Civil { offset, .. }) => *offset = Some(seconds),
            (Zone::Named(zone), _) => self.named_zone = Some(zone),
        }
        Some(self)
    }

    /// Whether it is a number and no more, as ids are too.
    pub fn is_whole_number(&self) -> bool {
        self.kind == Kind::Number && !self.has_fraction
    }
}
