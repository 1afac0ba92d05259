//! What a table needs of some selected lines, copied out of their chunk.

use std::ops::Range;

use super::cell::Cell;
use crate::input::Chunk;
use crate::time::Micros;

/// One line under one of its keys.
pub(super) struct Sample<'a> {
    /// If the table needs times.
    pub time: Micros,
    /// Empty if the table has no key.
    pub key: &'a [u8],
    values: &'a [Value],
    texts: &'a [u8],
}

impl<'a> Sample<'a> {
    /// For a selection of events.
    pub fn of_number(time: Micros, number: &'a Value) -> Self {
        Self { time, key: b"", values: std::slice::from_ref(number), texts: b"" }
    }

    /// One for each field of the table.
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        let texts = self.texts;
        self.values.iter().map(move |value| match value {
            Value::Missing => Cell::Missing,
            Value::Number(number) => Cell::Number(*number),
            Value::Text(range) => Cell::Text(&texts[range.clone()]),
            Value::Unquoted(range) => Cell::Unquoted(&texts[range.clone()]),
        })
    }
}

/// A [`Cell`] whose text is among those of a list.
pub(super) enum Value {
    Missing,
    Number(f64),
    Text(Range<usize>),
    Unquoted(Range<usize>),
}

struct Entry {
    time: Micros,
    key: Range<usize>,
}

/// Some or all of a chunk's samples, in order.
pub(crate) struct Samples {
    pub chunk: Chunk,
    entries: Vec<Entry>,
    /// Each entry has as many as the others.
    values: Vec<Value>,
    texts: Vec<u8>,
    pub(super) remarks: Remarks,
}

/// What may make a table other than its user expects.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Remarks {
    pub lines_with_key: u64,
    /// Those that would otherwise have counted.
    pub lines_without_key: u64,
    /// Those of a live stream that came before its first timestamp.
    pub lines_without_time: u64,
    pub bare_numbers: u64,
    pub times: u64,
    pub sizes: u64,
}

impl std::ops::AddAssign for Remarks {
    fn add_assign(&mut self, other: Self) {
        self.lines_with_key += other.lines_with_key;
        self.lines_without_key += other.lines_without_key;
        self.lines_without_time += other.lines_without_time;
        self.bare_numbers += other.bare_numbers;
        self.times += other.times;
        self.sizes += other.sizes;
    }
}

impl Samples {
    pub(super) fn new(chunk: &Chunk) -> Self {
        Self {
            chunk: chunk.clone(),
            entries: Vec::new(),
            values: Vec::new(),
            texts: Vec::new(),
            remarks: Remarks::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Keeps only the first `most`, and says how many that leaves.
    pub fn keep_first(&mut self, most: u64) -> u64 {
        let kept = self.entries.len().min(most.try_into().unwrap_or(usize::MAX));
        self.values.truncate(kept * self.values_of_each());
        self.entries.truncate(kept);
        kept as u64
    }

    /// Begins a sample. Its values follow.
    #[inline]
    pub(super) fn push(&mut self, time: Micros, key: &[u8]) {
        let key = self.copy(key);
        self.entries.push(Entry { time, key });
    }

    #[inline]
    pub(super) fn push_value(&mut self, cell: Cell) {
        let value = match cell {
            Cell::Number(number) => Value::Number(number),
            Cell::Text(text) => Value::Text(self.copy(text)),
            Cell::Unquoted(text) => Value::Unquoted(self.copy(text)),
            Cell::Missing | Cell::Count(_) | Cell::Seconds(_) => Value::Missing,
        };
        self.values.push(value);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Sample<'_>> {
        let each = self.values_of_each();
        self.entries.iter().enumerate().map(move |(place, entry)| Sample {
            time: entry.time,
            key: &self.texts[entry.key.clone()],
            values: &self.values[place * each..][..each],
            texts: &self.texts,
        })
    }

    fn values_of_each(&self) -> usize {
        self.values.len().checked_div(self.entries.len()).unwrap_or(0)
    }

    #[inline]
    fn copy(&mut self, text: &[u8]) -> Range<usize> {
        let start = self.texts.len();
        self.texts.extend_from_slice(text);
        start..self.texts.len()
    }
}
