//! Lengths of time: their unit, and how they are typed and printed.

use std::time::Duration;

use jiff::{Span, SpanRelativeTo};

/// A time or a duration, in microseconds.
pub(crate) type Micros = i64;

pub(super) const MILLISECOND: Micros = 1000;
pub(super) const SECOND: Micros = 1000 * MILLISECOND;
pub(super) const MINUTE: Micros = 60 * SECOND;
pub(super) const HOUR: Micros = 60 * MINUTE;
pub(super) const DAY: Micros = 24 * HOUR;

/// A negative length becomes zero.
pub(crate) fn to_duration(micros: Micros) -> Duration {
    Duration::from_micros(micros.try_into().unwrap_or(0))
}

pub(crate) fn to_micros(duration: Duration) -> Micros {
    duration.as_micros().try_into().unwrap_or(Micros::MAX)
}

/// The number that prints as the exact decimal. [`Duration::as_secs_f64`] rounds twice, and so gives 1.9569999999999999.
pub(crate) fn to_seconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / SECOND as f64
}

/// Reads `250ms`, `30s`, `5m`, `1h30m` or `2d`.
pub(crate) fn parse_duration(text: &str) -> Result<Micros, &'static str> {
    const ADVICE: &str = "write a duration such as 250ms, 30s, 5m, 1h30m or 2d";

    // jiff also takes `PT5M`, `-5m` and `10:05:00`. The last would be mistaken for a time of day.
    let is_number_with_unit =
        text.starts_with(|first: char| first.is_ascii_digit()) && text.ends_with(char::is_alphabetic);
    if !is_number_with_unit {
        return Err(ADVICE);
    }
    let span: Span = text.parse().map_err(|_| ADVICE)?;
    let duration = span.to_duration(SpanRelativeTo::days_are_24_hours()).map_err(|_| ADVICE)?;
    match Micros::try_from(duration.as_micros()) {
        Ok(micros) if micros >= 0 => Ok(micros),
        _ => Err(ADVICE),
    }
}

/// `duration` in seconds, rounded to three decimals.
pub(crate) fn in_seconds(duration: Micros) -> String {
    let millis = (duration + MILLISECOND / 2) / MILLISECOND;
    format!("{}.{:03}", millis / 1000, millis % 1000)
}
