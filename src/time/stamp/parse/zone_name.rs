//! Zones whose names have to be looked up.
//!
//! ```text
//! [07-Mar-2025 09:00:00 America/Toronto] PHP Warning     in the database of zones
//! 2026-11-01 01:30:00 CST [88] LOG:  ready               in the local zone, since it means several
//! ```

use std::collections::BTreeMap;
use std::sync::{LazyLock, RwLock};

use jiff::tz::{AmbiguousOffset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};

use crate::time::duration::{DAY, Micros};
use crate::time::stamp::written::Date;

/// Whether `word` is what comes before the slash in a zone's name.
#[rustfmt::skip]
pub(super) fn is_region(word: &[u8]) -> bool {
    matches!(word,
        b"Africa" | b"America" | b"Antarctica" | b"Arctic" | b"Asia" | b"Atlantic" | b"Australia" | b"Brazil" | b"Canada"
        | b"Etc" | b"Europe" | b"Indian" | b"Pacific" | b"US")
}

/// The zone called `name`. It is kept for good, so that a stamp can refer to it. There are only a few hundred.
pub(super) fn look_up(name: &[u8]) -> Option<&'static TimeZone> {
    static KEPT: RwLock<BTreeMap<String, &'static TimeZone>> = RwLock::new(BTreeMap::new());

    let name = str::from_utf8(name).ok()?;
    if let Some(&zone) = KEPT.read().ok()?.get(name) {
        return Some(zone);
    }
    let zone = TimeZone::get(name).ok()?;
    let own_spelling = zone.iana_name()?.to_owned();
    Some(*KEPT.write().ok()?.entry(own_spelling).or_insert_with(|| Box::leak(Box::new(zone))))
}

/// How far `zone` is ahead of UTC when its clocks show this time. What the date lacks is taken from today's.
#[cold]
pub(super) fn offset_at(zone: &TimeZone, date: Option<Date>, micros_of_day: Micros) -> Option<i32> {
    let today = || Date::of_unix_time(Timestamp::now().as_microsecond());
    let date = date.or_else(today)?;
    let day = date.in_year(date.year.or_else(|| today()?.year)?)?;
    let midnight = day.to_datetime(civil::Time::midnight());
    let datetime = midnight.checked_add(SignedDuration::from_micros(micros_of_day)).ok()?;
    Some(match zone.to_ambiguous_timestamp(datetime).offset() {
        AmbiguousOffset::Unambiguous { offset } => offset.seconds(),
        AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before.seconds(),
    })
}

/// What `abbreviation` means in the local zone, if that uses it in some season.
#[inline(never)]
pub(super) fn local_offset_of(abbreviation: &[u8]) -> Option<i32> {
    static IN_USE: LazyLock<BTreeMap<Vec<u8>, i32>> = LazyLock::new(|| {
        let now = Timestamp::now().as_microsecond();
        let mut in_use = BTreeMap::new();
        for days_ago in [270, 180, 90, 0] {
            let Ok(instant) = Timestamp::from_microsecond(now - days_ago * DAY) else { continue };
            let local = instant.to_zoned_datetime(TimeZone::system());
            in_use.insert(local.strftime("%Z").to_string().into_bytes(), local.offset().seconds());
        }
        in_use
    });
    IN_USE.get(abbreviation).copied()
}
