//! What is kept for one key while its sequence is open.
//!
//! Say that the pattern is `open read* close`, and the key `7` has had the events `close open read`. The first `close`
//! can be in no match, so it has been dropped. `open read` are the *undecided* letters: whether they are part of a
//! match depends on what comes next. Their lines are kept only if they may be printed, and their times only if the
//! question is about time.
//!
//! A log may have millions of open keys, so a [`Sequence`] is small, and what few questions need is behind a pointer.

use crate::engine::{DfaState, LazyDfa};
use crate::time::Micros;

/// A new sequence has room for this many bytes of letters, so that a short one is allocated only once.
const FIRST_LETTER_BYTES: usize = 8;
/// Allocators round sizes up to about this, so the room up to there is free.
const ALLOCATION_STEP: usize = 16;

/// An event that may yet be shown, and where its text is to be found.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeptEvent {
    pub letter: char,
    /// The number under which [`Inputs`](super::inputs::Inputs) holds its input.
    pub input_id: u32,
    pub line: u64,
    /// Where its text starts in that input.
    pub offset: u64,
    /// The bytes of its text.
    pub length: usize,
}

/// The lines of the events that may yet be selected.
#[derive(Debug, Default)]
pub(super) struct KeptLines {
    pub events: Vec<KeptEvent>,
    /// The text of those whose input cannot be read again, one after another.
    pub copies: Vec<u8>,
}

impl KeptLines {
    #[inline]
    fn memory(&self) -> usize {
        size_of::<Self>() + self.events.capacity() * size_of::<KeptEvent>() + self.copies.capacity()
    }
}

/// An event that came later than `--within` allows.
#[derive(Clone, Copy, Debug)]
pub(super) struct LateEvent {
    /// Its index in [`KeptLines::events`].
    pub index: usize,
    /// How long after the sequence's first event it came.
    pub after: Micros,
}

/// The times of a sequence. They never run backwards.
#[derive(Debug, Default)]
pub(super) struct SequenceTimes {
    /// The time of the first event, even if that has been dropped.
    pub first: Micros,
    pub last: Micros,
    /// One for each byte of the undecided letters.
    pub times: Vec<Micros>,
    /// The bytes of letters that the last scan left undecided.
    pub left_by_last_scan: usize,
    pub first_late: Option<LateEvent>,
}

impl SequenceTimes {
    #[inline]
    pub fn duration(&self) -> Micros {
        self.last - self.first
    }

    #[inline]
    fn memory(&self) -> usize {
        size_of::<Self>() + self.times.capacity() * size_of::<Micros>()
    }
}

/// A state of a lazy DFA that is kept while the DFA does other work. That work may empty its cache, which voids the state.
#[derive(Clone, Copy, Debug)]
pub(super) struct SavedState {
    state: DfaState,
    generation: u32,
}

impl SavedState {
    #[inline]
    pub fn new(dfa: &LazyDfa, state: DfaState) -> Self {
        Self { state, generation: dfa.generation() }
    }

    /// The state, unless the cache has been emptied since it was saved.
    #[inline]
    pub fn restore(self, dfa: &LazyDfa) -> Option<DfaState> {
        (self.generation == dfa.generation()).then_some(self.state)
    }
}

/// Where the judge's DFA stands after the undecided letters.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Tracking {
    /// The DFA has yet to read them.
    #[default]
    NotStarted,
    At(SavedState),
    /// The DFA gave up on them. It tries again once a scan has dropped some.
    GaveUp,
}

/// What is known of a sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Status {
    /// The answer depends on events that are still to come.
    #[default]
    Undecided,
    /// It has a match, and collects its lines and times until it ends.
    HasMatch,
    /// It can never have a match, and collects its lines and times until it ends.
    CannotMatch,
    /// It has been selected or turned down, and its further events are passed over.
    Finished,
}

#[derive(Debug, Default)]
pub(super) struct Sequence {
    /// The key, and then the undecided letters: one allocation for both.
    bytes: Vec<u8>,
    key_length: u32,
    pub tracking: Tracking,
    pub status: Status,
    /// Whether the undecided letters are not the first of the sequence, so that `^` does not hold before them.
    pub is_past_start: bool,
    pub lines: Option<Box<KeptLines>>,
    pub timing: Option<Box<SequenceTimes>>,
}

// `docs/events.md` tells users what an open key and a kept event cost.
const _: () = assert!(size_of::<Sequence>() <= 64 && size_of::<KeptEvent>() <= 32);

impl Sequence {
    pub fn new(key: &[u8]) -> Self {
        let mut bytes = Vec::with_capacity((key.len() + FIRST_LETTER_BYTES).next_multiple_of(ALLOCATION_STEP));
        bytes.extend_from_slice(key);
        Self { bytes, key_length: key.len() as u32, ..Self::default() }
    }

    /// Under `--cooldown`, where every event leaves its time: whether it has had none since it was started afresh.
    pub fn is_afresh(&self) -> bool {
        self.status == Status::Undecided && self.timing.is_none()
    }

    pub fn key(&self) -> &[u8] {
        &self.bytes[..self.key_length as usize]
    }

    /// The undecided letters, in UTF-8.
    pub fn letters(&self) -> &[u8] {
        &self.bytes[self.key_length as usize..]
    }

    /// Appends a letter, at the time that [`Self::advance_to`] was last given.
    #[inline]
    pub fn push(&mut self, letter: char) {
        self.bytes.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
        if let Some(timing) = &mut self.timing {
            timing.times.extend(std::iter::repeat_n(timing.last, letter.len_utf8()));
        }
    }

    /// Drops the letters in the first `length` bytes.
    pub fn drop_letters(&mut self, length: usize) {
        let start = self.key_length as usize;
        self.bytes.drain(start..start + length);
        self.is_past_start |= length > 0;
        if let Some(timing) = &mut self.timing {
            timing.times.drain(..length);
        }
    }

    /// Sets the time of the next event. One that is stamped earlier than the event before it gets that one's time.
    pub fn advance_to(&mut self, time: Micros) -> &mut SequenceTimes {
        let timing = self
            .timing
            .get_or_insert_with(|| Box::new(SequenceTimes { first: time, last: time, ..SequenceTimes::default() }));
        timing.last = timing.last.max(time);
        timing
    }

    /// The bytes that it owns on the heap.
    #[inline]
    pub fn memory(&self) -> usize {
        let lines = self.lines.as_deref().map_or(0, KeptLines::memory);
        let timing = self.timing.as_deref().map_or(0, SequenceTimes::memory);
        self.bytes.capacity() + lines + timing
    }
}
