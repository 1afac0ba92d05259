//! The options for time. Their comments are the help, the man page and the completions.

use clap::{ArgGroup, Args};

use crate::error::Result;
use crate::input::{TimeSettings, Zones};
use crate::time::{Micros, StampFormat, TimeRange, parse_duration};

#[derive(Args, Debug)]
#[command(next_help_heading = "Time", about = None, long_about = None, group = ArgGroup::new("range").multiple(true))]
pub(super) struct TimeArgs {
    /// Only lines from this time on: 10:05, 2026-03-13, '2026-03-13 10:05', or 2h for two hours ago
    ///
    /// A line with no timestamp has the time of the last one before it. A time of day means that time on every day.
    /// With no zone, T is compared with the stamps as they are written.
    #[arg(long, value_name = "T", group = "range", conflicts_with = "multiline")]
    since: Option<String>,

    /// Only lines before this time
    #[arg(long, value_name = "T", group = "range", conflicts_with = "multiline")]
    until: Option<String>,

    /// Find --since and --until in a plain file by bisection, and read only what lies between
    #[arg(long, requires = "range", hide_short_help = true)]
    assume_sorted: bool,

    /// Read the inputs side by side, in the order of their timestamps
    #[arg(long, conflicts_with = "multiline")]
    pub merge: bool,

    /// The form of the timestamps, as in '%d.%m.%Y %H:%M:%S', where it is not found by itself
    #[arg(long, value_name = "FORMAT", allow_hyphen_values = true, hide_short_help = true)]
    time_format: Option<String>,

    /// The year of each input's first timestamp, where the stamps have none
    #[arg(long, value_name = "YEAR", hide_short_help = true)]
    year: Option<i16>,

    /// The zone of timestamps that have none, in all inputs or in those whose names match: UTC, 'db*=Europe/Berlin'
    ///
    /// It may be repeated. The last glob that matches wins, and a zone with no glob is for all other inputs.
    #[arg(long, value_name = "[GLOB=]ZONE", allow_hyphen_values = true, hide_short_help = true)]
    zone: Vec<String>,

    /// A match of events may last this long at most: 250ms, 30s, 5m, 1h30m, 2d
    #[arg(long, value_name = "DURATION", requires = "events", value_parser = parse_duration)]
    pub within: Option<Micros>,

    /// Keep only the selections that lasted longer
    #[arg(long, value_name = "DURATION", requires = "sequences", value_parser = parse_duration, hide_short_help = true)]
    pub longer_than: Option<Micros>,

    /// Print the seconds and the key of each selection; with --top, of the longest
    #[arg(long, requires = "sequences")]
    pub durations: bool,
}

impl TimeArgs {
    pub fn settings(&self) -> Result<TimeSettings> {
        let format = self.time_format.as_deref().map(StampFormat::from_strftime).transpose();
        let format = format.map_err(|cause| cause.within("in --time-format"))?;
        let range = TimeRange::parse(self.since.as_deref(), self.until.as_deref(), format.as_ref())?;
        let year = TimeSettings::check_year(self.year).map_err(|cause| cause.within("in --year"))?;
        let zones = Zones::parse(&self.zone).map_err(|cause| cause.within("in --zone"))?;
        Ok(TimeSettings { format, range, year, zones, assumes_sorted: self.assume_sorted, is_optional: false })
    }
}
