//! What is kept for one key.

use crate::engine::DfaState;
use crate::time::Micros;

/// Where an event's text is to be found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub letter: char,
    /// Its place among the inputs that are at hand.
    pub input: u32,
    pub line: u64,
    pub offset: u64,
    pub length: usize,
}

/// The events that may yet be selected.
#[derive(Debug, Default)]
pub(super) struct Lines {
    pub places: Vec<Place>,
    /// The text of those whose input cannot be read again, one after another.
    pub copies: Vec<u8>,
}

/// The times of a sequence. They never run backwards.
#[derive(Debug, Default)]
pub(super) struct Timing {
    pub first: Micros,
    pub last: Micros,
    /// One for each byte of the undecided letters.
    pub times: Vec<Micros>,
    /// How many of those there were after the last look at them.
    pub looked_at: usize,
    /// The first event that was later than `--within` allows, as a place among the lines, and how long after the first.
    pub late: Option<(usize, Micros)>,
}

/// Where the tracking DFA stands after the undecided letters.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Tracked {
    #[default]
    NotYet,
    /// In this state of this generation of its cache.
    At(DfaState, u32),
    Lost,
}

#[derive(Debug, Default)]
pub(super) struct Sequence {
    /// The key, and then the letters on which a verdict still depends: one allocation for both.
    bytes: Vec<u8>,
    key_length: u32,
    pub tracked: Tracked,
    /// Whether earlier letters have been dropped, so that `^` no longer holds.
    pub has_past: bool,
    /// Whether it is known to have a match, and only waits for its end.
    pub has_match: bool,
    /// Whether it is known that it can have none.
    pub is_hopeless: bool,
    /// Whether nothing that follows can matter.
    pub is_decided: bool,
    pub lines: Option<Box<Lines>>,
    pub timing: Option<Box<Timing>>,
}

impl Sequence {
    pub fn new(key: &[u8]) -> Self {
        let mut bytes = Vec::with_capacity((key.len() + 8).next_multiple_of(16));
        bytes.extend_from_slice(key);
        Self { bytes, key_length: key.len() as u32, ..Self::default() }
    }

    pub fn key(&self) -> &[u8] {
        &self.bytes[..self.key_length as usize]
    }

    pub fn letters(&self) -> &[u8] {
        &self.bytes[self.key_length as usize..]
    }

    #[inline]
    pub fn push(&mut self, letter: char) {
        self.bytes.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
        if let Some(timing) = &mut self.timing {
            timing.times.extend(std::iter::repeat_n(timing.last, letter.len_utf8()));
        }
    }

    /// Drops the letters in the first `length` bytes.
    pub fn drop_letters(&mut self, length: usize) {
        self.bytes.drain(self.key_length as usize..self.key_length as usize + length);
        self.has_past |= length > 0;
        if let Some(timing) = &mut self.timing {
            timing.times.drain(..length);
        }
    }

    /// Says when the next event happened.
    pub fn reach(&mut self, time: Micros) -> &mut Timing {
        let timing =
            self.timing.get_or_insert_with(|| Box::new(Timing { first: time, last: time, ..Timing::default() }));
        timing.last = timing.last.max(time);
        timing
    }

    /// The bytes that it owns on the heap.
    #[inline]
    pub fn memory(&self) -> usize {
        let lines =
            |lines: &Lines| size_of::<Lines>() + lines.places.capacity() * size_of::<Place>() + lines.copies.capacity();
        let timing = |timing: &Timing| size_of::<Timing>() + timing.times.capacity() * size_of::<Micros>();
        self.bytes.capacity() + self.lines.as_deref().map_or(0, lines) + self.timing.as_deref().map_or(0, timing)
    }
}
