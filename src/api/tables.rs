//! Tables of the lines that a pattern selects, or of selections of events.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use super::reading::Reading;
use crate::error::Error;
use crate::events::{KeyPart, KeySettings};
use crate::input::{Source, TimeSettings};
use crate::search::{Query, UnitSettings};
use crate::tables::{Cell, Measure, Sampler, Sampling, Shape, Table, TableSettings, TakeRow};
use crate::time::to_micros;

/// Which table is wanted of [`Pattern::table`](crate::Pattern::table) or
/// [`EventPattern::table`](crate::EventPattern::table). `docs/tables.md` gives the rows of each.
///
/// ```
/// use mtgrep::{PatternOptions, TableOptions};
///
/// let log = "path=/a status=200 took=5ms\npath=/b status=500 took=2s\npath=/b status=503 took=4s\n";
/// let failures = PatternOptions::new().condition("status>=500").build("")?;
/// let rows = failures.table(&TableOptions::summary("took").by_field("path"), log.as_bytes())?;
/// assert_eq!((rows.len(), rows[0].text("key"), rows[0].number("mean")), (1, Some("/b"), Some(3.0)));
/// # Ok::<(), mtgrep::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TableOptions {
    pub(super) settings: TableSettings,
    pub(super) key: KeySettings,
    units: UnitSettings,
}

impl TableOptions {
    fn of(shape: Shape) -> Self {
        Self { settings: TableSettings::of(shape), key: KeySettings::default(), units: UnitSettings::default() }
    }

    /// The column `count`.
    pub fn count() -> Self {
        Self::of(Shape::Totals(Measure::Count))
    }

    /// The columns `count`, `min`, `p50`, `p95`, `p99`, `max` and `mean`, as `--summary` gives them.
    pub fn summary(field: &str) -> Self {
        Self::of(Shape::Totals(Measure::Summary(field.to_owned())))
    }

    /// The column `distinct`: how many different values the field has.
    pub fn distinct(field: &str) -> Self {
        Self::of(Shape::Totals(Measure::Distinct(field.to_owned())))
    }

    /// The columns `start` and `seconds`, for each pause that is longer than this.
    pub fn gaps(longest_allowed: Duration) -> Self {
        Self::of(Shape::Gaps(to_micros(longest_allowed)))
    }

    /// A row for each line, and a column for each of these fields.
    pub fn fields(names: &[impl AsRef<str>]) -> Self {
        Self::of(Shape::Fields(names.iter().map(|name| name.as_ref().to_owned()).collect()))
    }

    /// The columns `count`, `name` and `example`, for each field that the lines have.
    pub fn list_fields() -> Self {
        Self::of(Shape::Totals(Measure::Example))
    }

    /// Gives each stretch of time its own rows, with the column `start`.
    pub fn per(mut self, width: Duration) -> Self {
        self.settings.per = Some(to_micros(width));
        self
    }

    /// Gives each key its own rows, with the column `key`. The key is the first group of `regex`, or all of its match.
    pub fn by(mut self, regex: &str) -> Self {
        self.key.parts = vec![KeyPart::Regex(regex.to_owned())];
        self
    }

    /// Adds a part to the key: the value of a field.
    pub fn by_field(mut self, name: &str) -> Self {
        self.key.parts.push(KeyPart::Field(name.to_owned()));
        self
    }

    /// Takes further fields for the table from the named groups of `regex`, as `--field` does.
    pub fn field(mut self, regex: &str) -> Self {
        self.units.fields.regexes.push(regex.to_owned());
        self
    }

    /// Keeps only so many rows, as `--top` does.
    pub fn top(mut self, places: usize) -> Self {
        self.settings.places = Some(places);
        self
    }

    pub(super) fn of_lines(
        &self,
        query: &Arc<Query>,
        time: &Arc<TimeSettings>,
        reader: impl Read,
        unwraps: bool,
    ) -> Result<Vec<Row>, Error> {
        let sampling = Sampling::new(&self.settings, query.clone(), &self.key, &self.units)?;
        let time_to_read = if self.settings.needs_times() || time.range.is_bounded() {
            Some(time.clone())
        } else {
            let optional = TimeSettings { is_optional: true, ..TimeSettings::clone(time) };
            sampling.rules.needs_time_field().then(|| Arc::new(optional))
        };
        let mut sampler = Sampler::new(&sampling);
        self.fill(time, |table, take| {
            for chunk in Reading::one(reader, &sampling.rules.unit, time_to_read.as_ref()).unwrapping(unwraps) {
                let chunk = chunk?;
                table.begin_chunk(&Source::nameless(), &chunk);
                sampler.sample(&chunk, &mut |samples| table.add_lines(&samples, take))?;
            }
            Ok(())
        })
    }

    /// The rows of a table to which `add` adds everything.
    pub(super) fn fill(
        &self,
        time: &Arc<TimeSettings>,
        add: impl FnOnce(&mut Table, TakeRow) -> Result<(), Error>,
    ) -> Result<Vec<Row>, Error> {
        let mut table = Table::new(&self.settings, &self.key, time.clone())?;
        let columns: Arc<[String]> = table.columns().into();
        let mut rows = Vec::new();
        let mut keep = |cells: &[Cell]| {
            let text = |cell: &Cell| (*cell != Cell::Missing).then(|| cell.text().into_owned());
            rows.push(Row { columns: columns.clone(), texts: cells.iter().map(text).collect() });
            Ok(())
        };
        add(&mut table, &mut keep)?;
        table.finish(&mut keep)?;
        Ok(rows)
    }
}

/// One row of a table. Its columns have the names that `--json` gives them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    columns: Arc<[String]>,
    texts: Vec<Option<String>>,
}

impl Row {
    /// The names of its columns, in their order.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(String::as_str)
    }

    /// `None` if there is no such column, or the value is missing.
    pub fn text(&self, column: &str) -> Option<&str> {
        self.texts[self.columns().position(|name| name == column)?].as_deref()
    }

    /// The same, if it is a number.
    pub fn number(&self, column: &str) -> Option<f64> {
        self.text(column)?.parse().ok().filter(|number: &f64| number.is_finite())
    }
}
