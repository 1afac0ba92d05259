//! `--rare`: what is too rare to be part of the pattern.

const DEFAULT_SHARE: f64 = 0.02;
/// What more than half of the keys do cannot be the exception.
const HIGHEST_SHARE: f64 = 0.5;
/// One faulty order among 30 is over 2%, and would be learnt. So by default one case among this many or more is rare.
const FEWEST_FOR_SINGLE_CASE: u64 = 10;
/// A race has many orders, so each is rarer than the race itself. An order is rare only below the share over this.
const ORDER_DIVISOR: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rarity {
    share: f64,
    /// Whether a single case is rare whatever its share. A share that the user gives is taken as it is.
    is_single_case_rare: bool,
}

impl Default for Rarity {
    fn default() -> Self {
        Self { share: DEFAULT_SHARE, is_single_case_rare: true }
    }
}

impl Rarity {
    /// From `1%` or `0.01`.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let share = match text.strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(|percent: f64| percent / 100.0),
            None => text.parse(),
        };
        match share {
            Ok(share) if (0.0..=HIGHEST_SHARE).contains(&share) => Ok(Self { share, is_single_case_rare: false }),
            _ => Err("write a share from 0 to 50%, as in 1% or 0.01"),
        }
    }

    pub fn share(self) -> f64 {
        self.share
    }

    /// Whether something that `count` out of `total` traces do is rare. What none does always is.
    pub(in crate::learn) fn holds(self, count: u64, total: u64) -> bool {
        let is_single_case = count == 1 && total >= FEWEST_FOR_SINGLE_CASE;
        count == 0 || (count as f64) < self.share * total as f64 || (self.is_single_case_rare && is_single_case)
    }

    /// The stricter test for an order of two events.
    pub(super) fn holds_of_order(self, count: u64, total: u64) -> bool {
        Self { share: self.share / ORDER_DIVISOR, ..self }.holds(count, total)
    }
}
