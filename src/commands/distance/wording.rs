//! How numbers and words are written for people.

/// Rounds to six places.
const ROUNDING: f64 = 1e6;

/// `value` is the square root of a whole number. It is written as `2`, or as `1.414214 (√2)`.
pub(super) fn square_root(value: f64) -> String {
    if value.is_infinite() || value.fract() == 0.0 {
        return decimal(value);
    }
    format!("{} (√{})", decimal(value), (value * value).round())
}

pub(super) fn decimal(value: f64) -> String {
    if value.is_infinite() {
        return "infinite".to_owned();
    }
    ((value * ROUNDING).round() / ROUNDING).to_string()
}

/// Control characters and quotes are escaped.
pub(super) fn quoted(word: &str) -> String {
    format!("{word:?}")
}
