//! Dates in numbers whose fields could be in more than one order.
//!
//! ```text
//! 03/04/2026 10:00:00 started     3 April, or March 4
//! 13/04/2026 10:00:00 stopped     only 13 April, which settles the line above too
//! ```
//!
//! Such a date is kept as its bare numbers until a sample of the input has ruled out the other orders.

use super::written::{Date, full_year};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];

    /// Its fields in strftime's notation.
    pub fn directives(self) -> [&'static str; 3] {
        match self {
            Self::DayMonthYear => ["%d", "%m", "%y"],
            Self::MonthDayYear => ["%m", "%d", "%y"],
            Self::YearMonthDay => ["%y", "%m", "%d"],
        }
    }
}

/// A date in numbers that does not begin with a full year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct AmbiguousDate {
    pub first: i8,
    pub second: i8,
    pub third: ThirdField,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ThirdField {
    /// `03/04 14:05:09`
    Missing,
    /// Exactly as in logcat's `03-04 14:05:09.811` or Snort's `03/04-14:05:09.500000`. Both put the month first.
    MissingAsInLogcat,
    /// `03/04/26`, where it is the year or the day.
    TwoDigits(i8),
    /// `03/04/2026`
    FullYear(i16),
}

impl AmbiguousDate {
    /// The date that it is in `order`, if that exists.
    #[inline]
    pub fn read_as(self, order: Order) -> Option<Date> {
        let year_at_end = match self.third {
            ThirdField::Missing | ThirdField::MissingAsInLogcat => None,
            ThirdField::TwoDigits(year) => Some(full_year(year)),
            ThirdField::FullYear(year) => Some(year),
        };
        match (order, self.third) {
            (Order::DayMonthYear, _) => Date::new(year_at_end, self.second, self.first),
            (Order::MonthDayYear, _) => Date::new(year_at_end, self.first, self.second),
            (Order::YearMonthDay, ThirdField::TwoDigits(day)) => {
                Date::new(Some(full_year(self.first)), self.second, day)
            }
            (Order::YearMonthDay, _) => None,
        }
    }

    #[inline]
    pub fn has_year(self) -> bool {
        matches!(self.third, ThirdField::TwoDigits(_) | ThirdField::FullYear(_))
    }
}

/// A set of orders, with one bit for each.
#[derive(Clone, Copy, Debug)]
struct OrderSet(u8);

impl OrderSet {
    const ALL: Self = Self::YEAR_LAST.with(Order::YearMonthDay);
    const YEAR_LAST: Self = Self::only(Order::DayMonthYear).with(Order::MonthDayYear);

    const fn only(order: Order) -> Self {
        Self(1 << order as u8)
    }

    const fn with(self, order: Order) -> Self {
        Self(self.0 | Self::only(order).0)
    }

    #[inline]
    fn contains(self, order: Order) -> bool {
        self.0 & Self::only(order).0 != 0
    }

    fn remove(&mut self, order: Order) {
        self.0 &= !Self::only(order).0;
    }
}

/// The orders that an input has not ruled out. Dates with different kinds of [`ThirdField`] come from different
/// programs, so each kind is settled by itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct PossibleOrders {
    no_year: OrderSet,
    as_in_logcat: OrderSet,
    two_digits: OrderSet,
    full_year: OrderSet,
}

impl PossibleOrders {
    /// What is possible when there is no sample to go by.
    pub const UNKNOWN: Self = Self {
        no_year: OrderSet::YEAR_LAST,
        as_in_logcat: OrderSet::only(Order::MonthDayYear),
        two_digits: OrderSet::ALL,
        full_year: OrderSet::YEAR_LAST,
    };

    pub fn only(order: Order) -> Self {
        Self::for_every_kind(OrderSet::only(order))
    }

    fn for_every_kind(orders: OrderSet) -> Self {
        Self { no_year: orders, as_in_logcat: orders, two_digits: orders, full_year: orders }
    }

    /// The orders that fit all of `dates`, which are those of a sample's lines, one after the other.
    pub fn fitting(dates: &[AmbiguousDate]) -> Self {
        let mut possible = Self::for_every_kind(OrderSet::ALL);
        for order in Order::ALL {
            let mut previous: Option<Date> = None;
            for ambiguous in dates {
                let date = ambiguous.read_as(order);
                // `26/03/20` and then `26/03/21` are two days in a row, and not 26 March of two years in a row.
                let skips_a_year = match (ambiguous.third, previous, date) {
                    (ThirdField::TwoDigits(_), Some(previous), Some(date)) => differ_only_in_year(previous, date),
                    _ => false,
                };
                if date.is_none() || skips_a_year {
                    possible.rule_out(order, ambiguous.third);
                }
                previous = date;
            }
        }
        if possible.as_in_logcat.contains(Order::MonthDayYear) {
            possible.as_in_logcat.remove(Order::DayMonthYear);
        }
        possible
    }

    fn rule_out(&mut self, order: Order, kind: ThirdField) {
        match kind {
            ThirdField::Missing => self.no_year.remove(order),
            ThirdField::MissingAsInLogcat => self.as_in_logcat.remove(order),
            ThirdField::TwoDigits(_) => self.two_digits.remove(order),
            ThirdField::FullYear(_) => self.full_year.remove(order),
        }
    }

    /// The orders that are left for dates of the same kind as `date`.
    #[inline]
    pub fn left_for(&self, date: AmbiguousDate) -> impl Iterator<Item = Order> {
        let left = match date.third {
            ThirdField::Missing => self.no_year,
            ThirdField::MissingAsInLogcat => self.as_in_logcat,
            ThirdField::TwoDigits(_) => self.two_digits,
            ThirdField::FullYear(_) => self.full_year,
        };
        Order::ALL.into_iter().filter(move |&order| left.contains(order))
    }

    /// The date that `ambiguous` is, if all the orders in which it exists agree.
    pub fn settle(&self, ambiguous: AmbiguousDate) -> Option<Date> {
        let mut dates = self.left_for(ambiguous).filter_map(|order| ambiguous.read_as(order));
        let first = dates.next()?;
        dates.all(|other| other == first).then_some(first)
    }
}

fn differ_only_in_year(a: Date, b: Date) -> bool {
    a.month == b.month && a.day == b.day && a.year != b.year
}
