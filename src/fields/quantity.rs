//! Numbers, and the units that are written behind them or in the names of their fields.
//!
//! `took=1.5s`, `took_ms=1500` and `{"durationUs":1500000}` are all the same time.

use std::cmp::Ordering;

/// A decimal number, exactly as it is written: `digits` times ten to the power of `exponent`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    digits: i128,
    exponent: i32,
}

/// Further digits are dropped, so that the arithmetic cannot overflow. It is over ten more than any 64-bit number has.
const MOST_DIGITS: i128 = 10_i128.pow(36);
/// Far beyond what a float holds.
const LARGEST_EXPONENT: i32 = 10_000;
/// A float holds the powers of ten up to 10²² exactly.
const LEAST_EXACT_POWER: i32 = -22;

impl Number {
    /// The number that `text` starts with, and what follows it.
    #[inline]
    fn parse_start(text: &[u8]) -> Option<(Self, &[u8])> {
        let (is_negative, mut rest) = split_sign(text);
        let mut number = Self { digits: 0, exponent: 0 };
        let mut has_digits = false;
        let mut is_in_fraction = false;
        loop {
            match rest.first() {
                Some(&digit @ b'0'..=b'9') => {
                    has_digits = true;
                    if number.digits < MOST_DIGITS {
                        number.digits = 10 * number.digits + i128::from(digit - b'0');
                        number.exponent = number.exponent.saturating_sub(i32::from(is_in_fraction));
                    } else {
                        number.exponent = number.exponent.saturating_add(i32::from(!is_in_fraction));
                    }
                }
                Some(b'.') if !is_in_fraction => is_in_fraction = true,
                _ => break,
            }
            rest = &rest[1..];
        }
        if let [b'e' | b'E', power @ ..] = rest {
            let (is_negative, power) = split_sign(power);
            let (digits, after) = power.split_at(power.iter().take_while(|byte| byte.is_ascii_digit()).count());
            if !digits.is_empty() {
                let size =
                    digits.iter().fold(0, |size, digit| (10 * size + i32::from(digit - b'0')).min(LARGEST_EXPONENT));
                number.exponent = number.exponent.saturating_add(if is_negative { -size } else { size });
                rest = after;
            }
        }
        if is_negative {
            number.digits = -number.digits;
        }
        has_digits.then_some((number, rest))
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        // While the power of ten is exact, dividing by it rounds once, so that 0.1 is the float that is nearest to it.
        let Ok(digits) = i64::try_from(self.digits) else { return self.to_f64_by_text() };
        match self.exponent {
            0 => digits as f64,
            LEAST_EXACT_POWER..0 => digits as f64 / 10_f64.powi(-self.exponent),
            _ => self.to_f64_by_text(),
        }
    }

    #[cold]
    fn to_f64_by_text(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// It is exact unless the two differ in size by more than thirty digits or so, when floats do as well.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        if self.exponent == other.exponent {
            return self.digits.cmp(&other.digits);
        }
        match self.aligned_with(other) {
            Some([own, others]) => own.cmp(&others),
            None => self.to_f64().total_cmp(&other.to_f64()),
        }
    }

    /// The digits of both, at the smaller of their exponents.
    fn aligned_with(self, other: Self) -> Option<[i128; 2]> {
        let exponent = self.exponent.min(other.exponent);
        let digits = |number: Self| number.digits.checked_mul(10_i128.checked_pow(number.exponent.abs_diff(exponent))?);
        Some([digits(self)?, digits(other)?])
    }

    /// The digits of a whole number above zero.
    pub fn as_counting_number(self) -> Option<String> {
        (self.exponent == 0 && self.digits > 0).then(|| self.digits.to_string())
    }

    fn times(self, unit: Unit) -> Option<Self> {
        let digits = self.digits.checked_mul(unit.factor.into())?;
        Some(Self { digits, exponent: self.exponent.checked_add(unit.exponent)? })
    }

    fn plus(self, other: Self) -> Option<Self> {
        let [own, others] = self.aligned_with(other)?;
        Some(Self { digits: own.checked_add(others)?, exponent: self.exponent.min(other.exponent) })
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Seconds,
    Bytes,
}

/// It is `factor` times ten to the power of `exponent` seconds, or bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    dimension: Dimension,
    factor: u64,
    exponent: i32,
}

impl Unit {
    fn named(name: &str) -> Option<Self> {
        let seconds = |factor, exponent| Self { dimension: Dimension::Seconds, factor, exponent };
        let bytes = |factor, exponent| Self { dimension: Dimension::Bytes, factor, exponent };
        Some(match name {
            "ns" | "nsec" | "nanos" | "nanoseconds" => seconds(1, -9),
            "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => seconds(1, -6),
            "ms" | "msec" | "msecs" | "millis" | "milliseconds" => seconds(1, -3),
            "s" | "sec" | "secs" | "second" | "seconds" => seconds(1, 0),
            "m" | "min" | "mins" | "minute" | "minutes" => seconds(60, 0),
            "h" | "hour" | "hours" => seconds(3600, 0),
            "d" | "day" | "days" => seconds(86_400, 0),
            "b" | "byte" | "bytes" => bytes(1, 0),
            "kb" => bytes(1, 3),
            "mb" => bytes(1, 6),
            "gb" => bytes(1, 9),
            "tb" => bytes(1, 12),
            "kib" => bytes(1 << 10, 0),
            "mib" => bytes(1 << 20, 0),
            "gib" => bytes(1 << 30, 0),
            "tib" => bytes(1 << 40, 0),
            _ => return None,
        })
    }

    fn written(text: &[u8]) -> Option<Self> {
        // `5M` is millions or megabytes, and not minutes.
        if text == b"M" {
            return None;
        }
        Self::named(&crate::text::decode(text).to_lowercase())
    }

    /// The unit that ends a name such as `took_ms`, `durationUs` or `bytes`.
    pub fn of_field(name: &str) -> Option<Self> {
        let last_word = name.rsplit(|letter: char| !letter.is_alphabetic()).next()?;
        let from_last_capital = last_word.rfind(char::is_uppercase).map_or("", |at| &last_word[at..]);
        let last_capitals = &last_word[last_word.trim_end_matches(char::is_uppercase).len()..];
        // As the end of `latency_min` or `option_b`, these more often mean something else. `IDs` has no unit either.
        let is_clear =
            |word: &String| !["m", "min", "h", "d", "b", "day", "hour", "minute", "second"].contains(&word.as_str());
        let is_whole_word = |word: &&str| word.len() > 1 || (word.len() == last_word.len() && word.len() < name.len());
        let endings = [last_word, last_capitals, from_last_capital].into_iter().filter(is_whole_word);
        endings.map(str::to_lowercase).filter(is_clear).find_map(|word| Self::named(&word))
    }
}

/// A number, in seconds or bytes if it has a dimension.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quantity {
    pub number: Number,
    pub dimension: Option<Dimension>,
}

impl Quantity {
    /// From `12`, `-1.5e3`, `250ms`, `10 KB` or `1m30s`.
    #[inline]
    pub fn parse(text: &[u8]) -> Option<Self> {
        match Number::parse_start(text)? {
            (number, []) => Some(Self { number, dimension: None }),
            (number, rest) => Self::with_units(number, rest),
        }
    }

    fn with_units(mut part: Number, mut rest: &[u8]) -> Option<Self> {
        let mut total = Number { digits: 0, exponent: 0 };
        loop {
            let (name, after) = rest.split_at(rest.iter().take_while(|byte| !byte.is_ascii_digit()).count());
            let unit = Unit::written(name.trim_ascii())?;
            total = total.plus(part.times(unit)?)?;
            if after.is_empty() {
                return Some(Self { number: total, dimension: Some(unit.dimension) });
            }
            // Only times are written in several parts.
            (part, rest) = Number::parse_start(after).filter(|_| unit.dimension == Dimension::Seconds)?;
        }
    }

    /// In seconds or bytes, taking a bare number to be in the unit of its field's name.
    #[inline]
    pub fn or_in(self, unit_of_field: Option<Unit>) -> Self {
        match (self.dimension, unit_of_field) {
            (None, Some(unit)) => {
                self.number.times(unit).map_or(self, |number| Self { number, dimension: Some(unit.dimension) })
            }
            _ => self,
        }
    }
}
