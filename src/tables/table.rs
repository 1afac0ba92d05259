//! A table of any shape: samples in, rows out, and notes on what was left out.

use std::sync::Arc;

use super::cell::{Cell, TakeRow};
use super::gaps::Gaps;
use super::samples::{Remarks, Sample, Samples, Value};
use super::settings::{Shape, TableSettings};
use super::totals::Totals;
use crate::error::Result;
use crate::events::{KeySettings, Selection, printed_key};
use crate::input::{Chunk, Source, TimeSettings};
use crate::text::plural::counted;
use crate::time::{Micros, to_duration, to_seconds};

pub(crate) struct Table {
    state: State,
    settings: TableSettings,
    key: KeySettings,
    time: Arc<TimeSettings>,
    has_clock: bool,
    remarks: Remarks,
}

enum State {
    /// Each row is yielded at once.
    Fields,
    Totals(Box<Totals>),
    Gaps(Box<Gaps>),
}

impl Table {
    pub fn new(settings: &TableSettings, key: &KeySettings, time: Arc<TimeSettings>) -> Result<Self> {
        settings.check()?;
        let has_key = !key.parts.is_empty();
        let state = match &settings.shape {
            Shape::Fields(_) => State::Fields,
            Shape::Totals(measure) => State::Totals(Box::new(Totals::new(measure, settings, has_key))),
            Shape::Gaps(longest_allowed) => State::Gaps(Box::new(Gaps::new(*longest_allowed, settings, has_key))),
        };
        let remarks = Remarks::default();
        Ok(Self { state, settings: settings.clone(), key: key.clone(), time, has_clock: false, remarks })
    }

    /// One for each cell of a row.
    pub fn columns(&self) -> Vec<String> {
        let names = match &self.state {
            State::Fields => {
                self.settings.fields().iter().map(String::as_str).chain(self.has_key().then_some("key")).collect()
            }
            State::Totals(totals) => totals.columns(),
            State::Gaps(gaps) => gaps.columns(),
        };
        names.into_iter().map(str::to_owned).collect()
    }

    /// Is shown each chunk before what is selected in it, to learn how times are written.
    pub fn begin_chunk(&mut self, source: &Source, chunk: &Chunk) {
        if !self.has_clock
            && let Some(clock) = self.time.wall_clock(source, chunk)
        {
            self.has_clock = true;
            match &mut self.state {
                State::Fields => {}
                State::Totals(totals) => totals.set_clock(clock),
                State::Gaps(gaps) => gaps.set_clock(clock),
            }
        }
    }

    pub fn add_lines(&mut self, samples: &Samples, take: TakeRow) -> Result<()> {
        self.remarks += samples.remarks;
        if let State::Totals(totals) = &self.state {
            totals.prefetch(samples);
        }
        samples.iter().try_for_each(|sample| self.add(&sample, take))
    }

    /// All keys are counted together, since a key of events is mostly one request.
    pub fn add_selection(&mut self, selection: &Selection, take: TakeRow) -> Result<()> {
        let Some((start, duration)) = selection.start.zip(selection.duration) else { return Ok(()) };
        if !self.has_clock {
            self.remarks.lines_without_time += 1;
            return Ok(());
        }
        self.add(&Sample::of_number(start, &Value::Number(to_seconds(to_duration(duration)))), take)
    }

    #[inline]
    fn add(&mut self, sample: &Sample, take: TakeRow) -> Result<()> {
        match &mut self.state {
            State::Totals(totals) => totals.add(sample),
            State::Gaps(gaps) => gaps.add(sample),
            State::Fields => {
                let key = printed_key(sample.key);
                take(&Vec::from_iter(sample.values().chain(self.has_key().then_some(Cell::Text(&key)))))
            }
        }
    }

    /// Yields the rows that are certain if no line from before `now` is still to come.
    pub fn yield_until(&mut self, now: Micros, take: TakeRow) -> Result<()> {
        match &mut self.state {
            State::Fields => Ok(()),
            State::Totals(totals) => totals.yield_until(now, take),
            State::Gaps(gaps) => gaps.yield_until(now, take),
        }
    }

    /// Yields the remaining rows.
    pub fn finish(&mut self, take: TakeRow) -> Result<()> {
        match &mut self.state {
            State::Fields => Ok(()),
            State::Totals(totals) => totals.finish(take),
            State::Gaps(gaps) => gaps.finish(take),
        }
    }

    /// What has happened since the last call to rows that had been yielded.
    pub fn take_news(&mut self) -> Vec<String> {
        let (mut news, late_lines) = match &mut self.state {
            State::Fields => return Vec::new(),
            State::Totals(totals) => (Vec::new(), std::mem::take(&mut totals.late_lines)),
            State::Gaps(gaps) => (std::mem::take(&mut gaps.notes), std::mem::take(&mut gaps.late_lines)),
        };
        if late_lines > 0 {
            let lines = counted(late_lines as usize, "line");
            news.push(format!("{lines} came too late for the rows that had been printed, and went uncounted"));
        }
        news
    }

    /// What the user should know of the finished table.
    pub fn notes(&self) -> Vec<String> {
        let Remarks { lines_with_key, lines_without_key, lines_without_time, bare_numbers, times, sizes } =
            self.remarks;
        let mut notes = Vec::new();
        if lines_without_key > 0 && lines_with_key == 0 {
            notes.push(format!("no selected line had a key by {}", self.key.as_options()));
        } else if lines_without_key > 0 {
            notes.push(format!("passed over {} with no key", counted(lines_without_key as usize, "selected line")));
        }
        if lines_without_time > 0 {
            let lines = counted(lines_without_time as usize, "line");
            notes.push(format!("{lines} came before any timestamp, and went uncounted"));
        }
        let sorts = [(bare_numbers, "with no unit"), (times, "in seconds"), (sizes, "in bytes")];
        let present = sorts.iter().filter(|(count, _)| *count > 0);
        let present: Vec<String> = present.map(|(count, sort)| format!("{count} {sort}")).collect();
        if present.len() > 1 {
            notes.push(format!("the summary mixes numbers of different sorts: {}", present.join(", ")));
        }
        notes
    }

    fn has_key(&self) -> bool {
        !self.key.parts.is_empty()
    }
}
