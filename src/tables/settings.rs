//! What the command line and the library ask of a table.

use crate::error::{Error, Result};
use crate::limits::{self, Limit};
use crate::time::Micros;

/// What `--summary` takes for the length of a selection of events.
const DURATION: &str = "duration";

#[derive(Clone, Debug)]
pub(crate) struct TableSettings {
    pub shape: Shape,
    /// `--per`: the width of a bucket.
    pub per: Option<Micros>,
    /// `--top`.
    pub places: Option<usize>,
    pub most_bytes: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A row for each line, with the values of these fields.
    Fields(Vec<String>),
    /// A row for each bucket and key.
    Totals(Measure),
    /// A row for each pause that is longer than this.
    Gaps(Micros),
}

/// What is said of the lines of one row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Count,
    Summary(String),
    Distinct(String),
    /// `--list-fields`. The names of fields take the place of keys.
    Example,
}

impl TableSettings {
    pub fn of(shape: Shape) -> Self {
        Self { shape, per: None, places: None, most_bytes: None }
    }

    pub fn needs_times(&self) -> bool {
        self.per.is_some() || matches!(self.shape, Shape::Gaps(_))
    }

    /// The fields whose values it is about.
    pub(super) fn fields(&self) -> &[String] {
        match &self.shape {
            Shape::Fields(names) => names,
            Shape::Totals(Measure::Summary(name) | Measure::Distinct(name)) => std::slice::from_ref(name),
            Shape::Totals(Measure::Count | Measure::Example) | Shape::Gaps(_) => &[],
        }
    }

    pub(super) fn memory(&self) -> Limit {
        self.most_bytes.map_or(limits::TABLE_BYTES, |most| limits::TABLE_BYTES.at(most))
    }

    pub(super) fn check(&self) -> Result<()> {
        let has_buckets = matches!(&self.shape, Shape::Totals(measure) if *measure != Measure::Example);
        if self.fields().iter().any(String::is_empty) {
            Err(Error::invalid("the name of a field in a table is empty"))
        } else if self.per == Some(0) {
            Err(Error::invalid("--per needs a duration above 0"))
        } else if self.per.is_some() && !has_buckets {
            Err(Error::conflict("--per goes with --summary, --distinct or a key, and with no other table"))
        } else if self.places.is_some() && matches!(self.shape, Shape::Fields(_)) {
            Err(Error::conflict("--fields has no figure for --top to rank by; use -m for its first rows"))
        } else {
            Ok(())
        }
    }

    /// A selection has several lines, so it has no fields of its own.
    pub fn check_for_events(&self) -> Result<()> {
        match &self.shape {
            Shape::Totals(Measure::Count) | Shape::Gaps(_) => Ok(()),
            Shape::Totals(Measure::Summary(name)) if name == DURATION => Ok(()),
            _ => Err(Error::conflict(
                "a selection of events has no fields; its tables are --per, --gaps and --summary duration",
            )),
        }
    }
}
