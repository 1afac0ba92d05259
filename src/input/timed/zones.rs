//! The zone of each input's stamps, and what a user should be told about zones.

use std::ffi::OsStr;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use jiff::tz::TimeZone;

use crate::error::Result;
use crate::pattern::Glob;
use crate::time::{Time, parse_zone, unusable_tz};

/// A log that writes `+01:00` in January and `+02:00` in July has not moved.
const SUMMER_TIME_SECONDS: u32 = 60 * 60;
/// If two logs begin within this time of each other, their offsets are not put down to summer time.
const SAME_SEASON_MICROS: u64 = 24 * 60 * 60 * 1_000_000;

/// What `--zone` gives. Its clones share what has been said, so that a run says each thing once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Zones {
    by_name: Vec<NamedZone>,
    for_others: Option<TimeZone>,
    seen: Arc<Mutex<Seen>>,
}

#[derive(Clone, Debug)]
struct NamedZone {
    glob: Glob,
    zone: TimeZone,
}

#[derive(Debug, Default)]
struct Seen {
    has_checked_tz: bool,
    first_input: Option<InputStart>,
    has_noted_difference: bool,
}

/// The first stamp of an input.
#[derive(Debug)]
struct InputStart {
    name: String,
    time: Time,
}

impl Zones {
    pub fn for_all(zone: &str) -> Result<Self> {
        Ok(Self { for_others: Some(parse_zone(zone)?), ..Self::default() })
    }

    /// Each of `rules` is `ZONE` or `GLOB=ZONE`.
    pub fn parse(rules: &[String]) -> Result<Self> {
        let mut zones = Self::default();
        for rule in rules {
            match rule.rsplit_once('=') {
                Some((glob, zone)) => {
                    zones.by_name.push(NamedZone { glob: Glob::new(glob.as_bytes())?, zone: parse_zone(zone)? });
                }
                None => zones.for_others = Some(parse_zone(rule)?),
            }
        }
        Ok(zones)
    }

    /// The zone of the stamps in the input called `name` that have none of their own.
    pub(super) fn of_input(&self, name: &OsStr) -> TimeZone {
        self.given_to(name).cloned().unwrap_or_else(TimeZone::system)
    }

    /// The zone that the user gave to the input called `name`. The last glob that matches wins.
    pub(super) fn given_to(&self, name: &OsStr) -> Option<&TimeZone> {
        let name = name.to_string_lossy();
        // `logs.tar{app.log}` goes by the archive's name and by the member's.
        let matches = |glob: &Glob| {
            glob.names(Path::new(&*name)) || name.split(['{', '}']).any(|part| glob.names(Path::new(part)))
        };
        let named = self.by_name.iter().rev().find(|named| matches(&named.glob));
        named.map(|named| &named.zone).or(self.for_others.as_ref())
    }

    /// To be asked when an input relies on local time.
    pub(super) fn note_on_tz(&self) -> Option<String> {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        if seen.has_checked_tz {
            return None;
        }
        seen.has_checked_tz = true;
        let value = unusable_tz()?;
        Some(format!(
            "warning: TZ={value} names no known zone, so stamps with no zone are read as UTC; correct it or give --zone"
        ))
    }

    /// To be asked with the first stamp of each input, if a bound has no zone.
    pub(super) fn note_on_difference(&self, name: &OsStr, time: Time) -> Option<String> {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        if seen.has_noted_difference {
            return None;
        }
        let this = InputStart { name: name.display().to_string(), time };
        let Some(first) = &seen.first_input else {
            seen.first_input = Some(this);
            return None;
        };
        if may_share_zone(first.time, time) {
            return None;
        }
        let note = format!(
            "warning: {} and {} are in different zones, so a bound with no zone is another instant in each; \
             give --since and --until a zone, as in '10:05 UTC'",
            first.describe(),
            this.describe()
        );
        seen.has_noted_difference = true;
        Some(note)
    }
}

impl InputStart {
    fn describe(&self) -> String {
        let sign = if self.time.offset < 0 { '-' } else { '+' };
        let minutes = self.time.offset.abs() / 60;
        format!("{} ({sign}{:02}:{:02})", self.name, minutes / 60, minutes % 60)
    }
}

fn may_share_zone(one: Time, other: Time) -> bool {
    let may_be_summer_time = one.offset.abs_diff(other.offset) == SUMMER_TIME_SECONDS
        && one.instant.abs_diff(other.instant) > SAME_SEASON_MICROS;
    one.offset == other.offset || may_be_summer_time
}
