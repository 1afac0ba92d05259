//! A row for each bucket and key: how many lines it has, and what their values were.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::buckets::{Bucket, Buckets};
use super::cell::{Cell, TakeRow};
use super::numbers::{self, Numbers};
use super::samples::{Sample, Samples};
use super::settings::{Measure, TableSettings};
use crate::error::Result;
use crate::events::printed_key;
use crate::interner::Interner;
use crate::limits::{self, Limit};
use crate::text::decode;
use crate::time::{Micros, WallClock};

const EXAMPLE_LETTERS: usize = 60;
const BUCKET_BYTES: usize = size_of::<Bucket>();
const ROW_NUMBER_BYTES: usize = size_of::<u32>();

pub(super) struct Totals {
    measure: Measure,
    has_key: bool,
    width: Option<Micros>,
    places: usize,
    memory: Limit,
    /// Once the first stamp is known.
    buckets: Option<Buckets>,
    rows: Rows,
    /// The first and last bucket that have a line and have not been yielded.
    open: Option<Open>,
    /// All before this one have been yielded.
    next_to_yield: Option<Bucket>,
    /// Those that came for a bucket which had been yielded.
    pub late_lines: u64,
}

#[derive(Clone, Copy)]
struct Open {
    first: Bucket,
    last: Bucket,
}

/// The rows that are still being added to, by their numbers.
#[derive(Default)]
struct Rows {
    /// Each is a bucket, if there are buckets, and then a key.
    names: Interner<u8>,
    counts: Vec<u64>,
    /// For `--summary`.
    numbers: Vec<Numbers>,
    /// For `--list-fields`.
    examples: Vec<String>,
    /// For `--distinct`. Each is the number of a row, and then a value of that row.
    values: Interner<u8>,
    /// What `numbers` and `examples` take.
    further_bytes: usize,
    scratch: Vec<u8>,
}

impl Totals {
    pub fn new(measure: &Measure, settings: &TableSettings, has_key: bool) -> Self {
        Self {
            measure: measure.clone(),
            has_key: has_key || *measure == Measure::Example,
            width: settings.per,
            places: settings.places.unwrap_or(usize::MAX),
            memory: settings.memory(),
            buckets: None,
            rows: Rows::default(),
            open: None,
            next_to_yield: None,
            late_lines: 0,
        }
    }

    pub fn columns(&self) -> Vec<&'static str> {
        let mut columns = Vec::from_iter(self.width.map(|_| "start"));
        match self.measure {
            Measure::Count => columns.push("count"),
            Measure::Summary(_) => columns.extend(["count"].into_iter().chain(numbers::COLUMNS)),
            Measure::Distinct(_) => columns.push("distinct"),
            Measure::Example => return vec!["count", "name", "example"],
        }
        columns.extend(self.has_key.then_some("key"));
        columns
    }

    pub fn set_clock(&mut self, clock: WallClock) {
        self.buckets = self.width.map(|width| Buckets::new(width, clock));
    }

    /// Makes it quicker to add these next.
    pub fn prefetch(&self, samples: &Samples) {
        if self.width.is_none() {
            self.rows.names.prefetch(samples.iter().map(|sample| sample.key));
        }
    }

    #[inline]
    pub fn add(&mut self, sample: &Sample) -> Result<()> {
        let bucket = self.buckets.as_mut().map(|buckets| buckets.of(sample.time));
        if let Some(bucket) = bucket {
            if self.next_to_yield.is_some_and(|next| bucket < next) {
                self.late_lines += 1;
                return Ok(());
            }
            self.open_bucket(bucket)?;
        }
        let value = sample.values().next().unwrap_or(Cell::Missing);
        // With no key, even a line with no value shows how far the buckets reach.
        if self.has_key && self.measure != Measure::Count && value == Cell::Missing {
            return Ok(());
        }
        let row = self.rows.number_of(bucket, sample.key);
        self.rows.add(row, &self.measure, value);
        Ok(self.memory.check(self.rows.memory())?)
    }

    #[inline]
    fn open_bucket(&mut self, bucket: Bucket) -> Result<()> {
        let Open { first, last } = self.open.unwrap_or(Open { first: bucket, last: bucket });
        let open = Open { first: first.min(bucket), last: last.max(bucket) };
        self.open = Some(open);
        // A key has no empty buckets, so then only its rows count.
        if !self.has_key {
            let first_to_yield = self.next_to_yield.unwrap_or(open.first);
            limits::BUCKETS.check(usize::try_from(open.last - first_to_yield + 1).unwrap_or(usize::MAX))?;
        }
        Ok(())
    }

    /// Yields the buckets that are over at `now`.
    pub fn yield_until(&mut self, now: Micros, take: TakeRow) -> Result<()> {
        match self.buckets.as_mut().map(|buckets| buckets.of(now)) {
            Some(current) => self.yield_buckets_before(current, take),
            None => Ok(()),
        }
    }

    pub fn finish(&mut self, take: TakeRow) -> Result<()> {
        if self.width.is_some() {
            return self.yield_buckets_before(Bucket::MAX, take);
        }
        if !self.has_key && self.rows.names.is_empty() {
            return self.yield_row(None, None, take);
        }
        for row in self.ranked((0..self.rows.names.len()).collect()) {
            self.yield_row(None, Some(row), take)?;
        }
        Ok(())
    }

    fn yield_buckets_before(&mut self, end: Bucket, take: TakeRow) -> Result<()> {
        let Some(open) = self.open.filter(|open| open.first < end) else { return Ok(()) };
        let end = end.min(open.last + 1);
        let mut over: Vec<usize> = (0..self.rows.names.len()).filter(|&row| self.rows.bucket_of(row) < end).collect();
        over.sort_by_key(|&row| self.rows.bucket_of(row));
        let by_bucket: Vec<&[usize]> =
            over.chunk_by(|&one, &other| self.rows.bucket_of(one) == self.rows.bucket_of(other)).collect();

        let mut next = self.next_to_yield.unwrap_or(open.first);
        for rows in by_bucket {
            let bucket = self.rows.bucket_of(rows[0]);
            self.yield_empty_buckets(next..bucket, take)?;
            for row in self.ranked(rows.to_vec()) {
                self.yield_row(Some(bucket), Some(row), take)?;
            }
            next = bucket + 1;
        }
        self.yield_empty_buckets(next..end, take)?;

        self.next_to_yield = Some(end);
        self.open = (end <= open.last).then_some(Open { first: end, ..open });
        self.rows = std::mem::take(&mut self.rows).without_buckets_before(end);
        Ok(())
    }

    fn yield_empty_buckets(&mut self, mut buckets: std::ops::Range<Bucket>, take: TakeRow) -> Result<()> {
        if self.has_key { Ok(()) } else { buckets.try_for_each(|bucket| self.yield_row(Some(bucket), None, take)) }
    }

    /// The largest count first, and ties in the byte order of their keys.
    fn ranked(&self, mut rows: Vec<usize>) -> Vec<usize> {
        let order = |&one: &usize, &other: &usize| {
            let count = |row: usize| Reverse(self.rows.counts[row]);
            count(one).cmp(&count(other)).then_with(|| self.key_of(one).cmp(&self.key_of(other)))
        };
        if self.places < rows.len() {
            rows.select_nth_unstable_by(self.places, order);
            rows.truncate(self.places);
        }
        rows.sort_by(order);
        rows
    }

    fn key_of(&self, row: usize) -> Cow<'_, [u8]> {
        let key_start = if self.width.is_some() { BUCKET_BYTES } else { 0 };
        printed_key(&self.rows.names.get(row as u32)[key_start..])
    }

    /// With no `row`, it is one of no lines.
    fn yield_row(&mut self, bucket: Option<Bucket>, row: Option<usize>, take: TakeRow) -> Result<()> {
        let start = self.buckets.as_ref().zip(bucket).map(|(buckets, bucket)| buckets.start(bucket));
        let count = row.map_or(0, |row| self.rows.counts[row]);
        let mut cells = Vec::from_iter(start.as_ref().map(|start| Cell::Text(start.as_bytes())));
        cells.push(Cell::Count(count));
        if let Measure::Summary(_) = self.measure {
            let numbers = row.and_then(|row| self.rows.numbers.get_mut(row));
            cells.extend(numbers.unwrap_or(&mut Numbers::default()).cells(count));
        }
        let key = row.filter(|_| self.has_key).map(|row| self.key_of(row));
        cells.extend(key.as_deref().map(Cell::Text));
        let example = row.and_then(|row| self.rows.examples.get(row));
        cells.extend(example.map(|example| Cell::Text(example.as_bytes())));
        take(&cells)
    }
}

impl Rows {
    /// Begins the row if it is new.
    #[inline]
    fn number_of(&mut self, bucket: Option<Bucket>, key: &[u8]) -> usize {
        let (row, is_new) = match bucket {
            Some(bucket) => self.names.intern(joined(&mut self.scratch, &bucket.to_ne_bytes(), key)),
            None => self.names.intern(key),
        };
        if is_new {
            self.counts.push(0);
        }
        row as usize
    }

    #[inline]
    fn add(&mut self, row: usize, measure: &Measure, value: Cell) {
        let counts = match (measure, value) {
            (Measure::Count, _) => true,
            (Measure::Summary(_), Cell::Number(number)) => {
                self.add_number(row, number);
                true
            }
            (Measure::Distinct(_), Cell::Text(text)) => self.add_value(row, text),
            (Measure::Example, Cell::Text(text)) => {
                self.add_example(row, text);
                true
            }
            _ => false,
        };
        self.counts[row] += u64::from(counts);
    }

    #[inline]
    fn add_number(&mut self, row: usize, number: f64) {
        if row >= self.numbers.len() {
            self.numbers.resize_with(row + 1, Numbers::default);
        }
        let numbers = &mut self.numbers[row];
        self.further_bytes -= numbers.memory();
        numbers.add(number);
        self.further_bytes += numbers.memory();
    }

    /// Says whether the row has not had it before.
    fn add_value(&mut self, row: usize, value: &[u8]) -> bool {
        let (_, is_new) = self.values.intern(joined(&mut self.scratch, &(row as u32).to_ne_bytes(), value));
        is_new
    }

    /// The first that is not empty is kept.
    fn add_example(&mut self, row: usize, text: &[u8]) {
        self.examples.resize_with(self.counts.len(), String::new);
        if self.examples[row].is_empty() {
            let text = decode(text);
            let mut letters = text.chars();
            self.examples[row].extend(letters.by_ref().take(EXAMPLE_LETTERS));
            self.examples[row].extend(letters.next().map(|_| '…'));
            self.further_bytes += self.examples[row].len();
        }
    }

    fn bucket_of(&self, row: usize) -> Bucket {
        self.names.get(row as u32).first_chunk().map_or(0, |bytes| Bucket::from_ne_bytes(*bytes))
    }

    #[inline]
    fn memory(&self) -> usize {
        self.names.memory()
            + self.values.memory()
            + size_of_val(self.counts.as_slice())
            + size_of_val(self.numbers.as_slice())
            + size_of_val(self.examples.as_slice())
            + self.further_bytes
    }

    /// The other rows get new numbers.
    fn without_buckets_before(mut self, end: Bucket) -> Self {
        let mut kept = Self::default();
        let mut new_numbers = vec![None; self.names.len()];
        for (row, new_number) in new_numbers.iter_mut().enumerate() {
            if self.bucket_of(row) < end {
                continue;
            }
            *new_number = Some(kept.names.len());
            kept.names.intern(self.names.get(row as u32));
            kept.counts.push(self.counts[row]);
            if let Some(numbers) = self.numbers.get_mut(row) {
                kept.further_bytes += numbers.memory();
                kept.numbers.push(std::mem::take(numbers));
            }
        }
        for (row, value) in self.values.iter().filter_map(<[u8]>::split_first_chunk::<ROW_NUMBER_BYTES>) {
            if let Some(new_number) = new_numbers[u32::from_ne_bytes(*row) as usize] {
                kept.add_value(new_number, value);
            }
        }
        kept
    }
}

#[inline]
fn joined<'a>(scratch: &'a mut Vec<u8>, start: &[u8], rest: &[u8]) -> &'a [u8] {
    scratch.clear();
    scratch.extend_from_slice(start);
    scratch.extend_from_slice(rest);
    scratch
}
