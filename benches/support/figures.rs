//! How figures are written. Units are decimal: a megabyte is a million bytes.

use std::fmt;

use super::{Measurement, Outcome};

/// What a section's cells and bars show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Throughput,
    Time,
    Memory,
}

impl Quantity {
    /// In bytes a second, seconds or bytes.
    pub(super) fn of(self, measurement: &Measurement) -> Option<f64> {
        match self {
            Self::Throughput => Some(measurement.input_bytes? as f64 / measurement.seconds()?),
            Self::Time => measurement.seconds(),
            Self::Memory => measurement.peak_memory().map(|bytes| bytes as f64),
        }
    }

    /// The figure, or the reason that there is none.
    pub(super) fn describe(self, measurement: &Measurement) -> String {
        match (&measurement.outcome, self.of(measurement), self) {
            (_, Some(speed), Self::Throughput) => format!("{} MB/s", rounded(speed / 1e6)),
            (_, Some(seconds), Self::Time) => Fact::Seconds(seconds).to_string(),
            (_, Some(bytes), Self::Memory) => Fact::Bytes(bytes).to_string(),
            (Outcome::Finished(_), ..) => "not measured".to_owned(),
            (Outcome::Capped(cap), ..) => format!("over {}", Fact::Seconds(cap.as_secs_f64())),
            (Outcome::Failed(_), ..) => "no answer".to_owned(),
            (Outcome::Missing, ..) => "not installed".to_owned(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Fact {
    Count(u64),
    Number(f64),
    Ratio(f64),
    /// A ratio against something that was stopped at the time cap.
    RatioAbove(f64),
    Seconds(f64),
    Bytes(f64),
    Text(String),
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Count(count) => write!(out, "{}", grouped(count)),
            Self::Number(number) => write!(out, "{number:.2}"),
            Self::Ratio(ratio) => write!(out, "{}×", rounded(ratio)),
            Self::RatioAbove(ratio) => write!(out, "over {}×", rounded(ratio)),
            Self::Seconds(seconds) if seconds < 1.0 => write!(out, "{} ms", rounded(seconds * 1e3)),
            Self::Seconds(seconds) => write!(out, "{} s", rounded(seconds)),
            Self::Bytes(bytes) if bytes.abs() < 1e3 => write!(out, "{bytes:.0} B"),
            Self::Bytes(bytes) if bytes.abs() < 1e6 => write!(out, "{} KB", rounded(bytes / 1e3)),
            Self::Bytes(bytes) => write!(out, "{} MB", rounded(bytes / 1e6)),
            Self::Text(ref text) => write!(out, "{text}"),
        }
    }
}

/// About three digits, which is more than the runs agree on.
fn rounded(number: f64) -> String {
    match number {
        100.0.. => grouped(number.round() as u64),
        10.0.. => format!("{number:.1}"),
        _ => format!("{number:.2}"),
    }
}

fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}
