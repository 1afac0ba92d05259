//! What the user has said about times. All inputs of a search share it.

use super::zones::Zones;
use crate::error::{Error, Result};
use crate::input::{Chunk, Source};
use crate::time::{StampFormat, TimeRange, WallClock};

#[derive(Clone, Debug, Default)]
pub(crate) struct TimeSettings {
    /// The user's, in place of the one that would be found.
    pub format: Option<StampFormat>,
    pub range: TimeRange,
    /// The year of each input's first stamp, if that has none.
    pub year: Option<i16>,
    pub zones: Zones,
    pub assumes_sorted: bool,
    /// Whether times serve only to warn of files in the wrong order. An input whose stamps cannot be read cheaply
    /// then has no times, and that is no error.
    pub is_optional: bool,
}

impl TimeSettings {
    /// The clock that the first stamp of `source` was written by, if its `chunk` knows that stamp.
    pub fn wall_clock(&self, source: &Source, chunk: &Chunk) -> Option<WallClock> {
        let first = chunk.first_time()?;
        let merged = chunk.origin(chunk.range.start).map(|origin| &**origin.source);
        let source = merged.or(chunk.member.as_deref()).unwrap_or(source);
        Some(WallClock::new(first, self.zones.of_input(&source.name)))
    }

    /// Fails if `year` does not have four digits. `19` is more likely a slip than a year of the first century.
    pub fn check_year(year: Option<i16>) -> Result<Option<i16>> {
        match year {
            None | Some(1000..=9999) => Ok(year),
            Some(year) => Err(Error::invalid(format!("{year} is not a year of four digits, such as 2019"))),
        }
    }
}
