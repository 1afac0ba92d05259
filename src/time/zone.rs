//! Zones, as `--zone` and `TZ` name them.

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;

use crate::error::{Error, Result};

/// Reads `Europe/Berlin`, `UTC`, `+01:00` or `UTC+1`, or a rule of POSIX such as `EST5EDT,M3.2.0,M11.1.0`.
pub(crate) fn parse_zone(text: &str) -> Result<TimeZone> {
    if text == "Z" || text.eq_ignore_ascii_case("UTC") {
        return Ok(TimeZone::UTC);
    }
    // People and logs mean an hour ahead by `UTC+1`, though POSIX means an hour behind.
    let offset = text.strip_prefix("UTC").or_else(|| text.strip_prefix("GMT")).unwrap_or(text);
    let zone = if offset.starts_with(['+', '-']) {
        let (sign, digits) = offset.split_at(1);
        let has_short_hour = digits.split(':').next().is_some_and(|hour| hour.len() == 1);
        let padding = if has_short_hour { "0" } else { "" };
        DateTimeParser::new().parse_time_zone(format!("{sign}{padding}{digits}"))
    } else {
        TimeZone::get(text).or_else(|_| TimeZone::posix(text))
    };
    zone.map_err(|_| Error::invalid(format!("'{text}' is not a known zone; write Europe/Berlin, UTC or +01:00")))
}

/// The value of `TZ`, if it is set to something that names no zone.
pub(crate) fn unusable_tz() -> Option<String> {
    let value = std::env::var_os("TZ")?.to_string_lossy().into_owned();
    let is_usable = parse_zone(&value).is_ok_and(|zone| zone == TimeZone::UTC) || TimeZone::try_system().is_ok();
    if is_usable { None } else { Some(value) }
}
