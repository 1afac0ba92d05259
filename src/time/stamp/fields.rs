//! A stamp that has been read, and the dates whose fields could be in more than one order.

use super::Written;

pub(super) const SECOND: i64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A date and a time. Little else looks like one.
    Dated,
    /// A time of day alone, which could be a duration.
    Clock,
    /// One number, which could be an id.
    Number,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    /// Without its date, if that is `unordered`.
    pub written: Written,
    pub unordered: Option<Unordered>,
    pub kind: Kind,
    pub has_fraction: bool,
    pub length: usize,
}

impl Stamp {
    /// What the stamp says, if all the orders that make a date of it agree.
    #[inline(always)]
    pub fn settled(&self, orders: &Orders) -> Option<Written> {
        let (Some(unordered), Written::Civil { micros_of_day, offset, .. }) = (self.unordered, self.written) else {
            return Some(self.written);
        };
        Some(Written::civil(Some(orders.date_of(unordered)?), micros_of_day, offset))
    }
}

/// A day that exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date {
    pub year: Option<i16>,
    pub month: i8,
    pub day: i8,
}

impl Date {
    #[inline(always)]
    pub fn new(year: Option<i16>, month: i8, day: i8) -> Option<Self> {
        let exists = (1..=12).contains(&month)
            && day >= 1
            && (day <= 28 || jiff::civil::Date::new(year.unwrap_or(2000), month, day).is_ok());
        exists.then_some(Self { year, month, day })
    }
}

/// The year that two digits stand for, as in POSIX.
pub(super) fn full_year(two_digits: i8) -> i16 {
    i16::from(two_digits) + if two_digits < 69 { 2000 } else { 1900 }
}

/// A leap second is the last moment of its minute, so that it stays in order.
#[inline(always)]
pub(super) fn micros_of_day(hour: i8, minute: i8, second: i8, fraction: i64) -> Option<i64> {
    let within_minute = (i64::from(second) * SECOND + fraction).min(60 * SECOND - 1);
    (hour < 24 && minute < 60 && second <= 60)
        .then(|| (i64::from(hour) * 60 + i64::from(minute)) * 60 * SECOND + within_minute)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];

    pub fn directives(self) -> [&'static str; 3] {
        match self {
            Self::DayMonthYear => ["%d", "%m", "%y"],
            Self::MonthDayYear => ["%m", "%d", "%y"],
            Self::YearMonthDay => ["%y", "%m", "%d"],
        }
    }
}

/// A date in numbers that does not begin with a full year, such as `03/04/2026`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Unordered {
    pub first: i8,
    pub second: i8,
    pub third: Third,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Third {
    Missing,
    /// Missing, in the very form of logcat or Snort, which put the month first.
    MissingByCustom,
    Short(i8),
    Year(i16),
}

impl Unordered {
    #[inline]
    pub fn read_as(self, order: Order) -> Option<Date> {
        let year = match self.third {
            Third::Missing | Third::MissingByCustom => None,
            Third::Short(year) => Some(full_year(year)),
            Third::Year(year) => Some(year),
        };
        match (order, self.third) {
            (Order::DayMonthYear, _) => Date::new(year, self.second, self.first),
            (Order::MonthDayYear, _) => Date::new(year, self.first, self.second),
            (Order::YearMonthDay, Third::Short(day)) => Date::new(Some(full_year(self.first)), self.second, day),
            (Order::YearMonthDay, _) => None,
        }
    }

    /// Dates of one shape share an order within an input.
    fn shape(self) -> usize {
        match self.third {
            Third::Missing => 0,
            Third::MissingByCustom => 1,
            Third::Short(_) => 2,
            Third::Year(_) => 3,
        }
    }
}

/// For each shape of date, the orders that an input has not ruled out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Orders([[bool; 3]; 4]);

impl Orders {
    pub const UNKNOWN: Self = Self([[true, true, false], [false, true, false], [true; 3], [true, true, false]]);

    pub fn only(order: Order) -> Self {
        Self([Order::ALL.map(|other| other == order); 4])
    }

    /// The orders in which all of `dates` exist.
    pub fn of(dates: &[Unordered]) -> Self {
        let mut orders = Self([[true; 3]; 4]);
        for (index, order) in Order::ALL.into_iter().enumerate() {
            let mut previous: Option<Date> = None;
            for unordered in dates {
                let date = unordered.read_as(order);
                // A log does not go from one day to the same day of another year: that field is the day.
                let skips_a_year = matches!(unordered.third, Third::Short(_))
                    && previous
                        .zip(date)
                        .is_some_and(|(a, b)| (a.month, a.day) == (b.month, b.day) && a.year != b.year);
                orders.0[unordered.shape()][index] &= date.is_some() && !skips_a_year;
                previous = date;
            }
        }
        let [day_first, month_first, _] = &mut orders.0[1];
        *day_first &= !*month_first;
        orders
    }

    /// The orders left for dates of the shape of `date`.
    #[inline]
    pub fn left_for(&self, date: Unordered) -> impl Iterator<Item = Order> {
        Order::ALL.into_iter().zip(self.0[date.shape()]).filter_map(|(order, is_left)| is_left.then_some(order))
    }

    fn date_of(&self, unordered: Unordered) -> Option<Date> {
        let mut readings = self.left_for(unordered).filter_map(|order| unordered.read_as(order));
        readings.next().filter(|first| readings.all(|other| other == *first))
    }
}
