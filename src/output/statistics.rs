//! What `--stats` and `--json` tell about a search.

use std::io::{self, Write};
use std::ops::{AddAssign, Range};
use std::time::Duration;

use crate::text::count_line_breaks;

/// What was selected. Where nobody asks for a number, it may only be right about being zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub units: u64,
    pub matches: u64,
    /// The matched lines beyond one for each unit.
    pub further_lines: u64,
}

impl Tally {
    pub fn lines(self) -> u64 {
        self.units + self.further_lines
    }
}

/// Counts the lines that the matches in one unit of several lines touch. `base` is where `text` starts in the input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MatchedLines {
    count: u64,
    /// Set while the line that was counted last has not been seen to end: how far it has been followed.
    open_to: Option<u64>,
}

impl MatchedLines {
    pub fn add(&mut self, text: &[u8], base: u64, found: Range<usize>) {
        let Some((&last, before_last)) = text[found.clone()].split_last() else { return };
        self.pass(text, base, found.start);
        self.count += count_line_breaks(before_last) + u64::from(self.open_to.is_none());
        self.open_to = (last != b'\n').then_some(base + found.end as u64);
    }

    /// Says that no further match starts before `end`.
    pub fn pass(&mut self, text: &[u8], base: u64, end: usize) {
        self.open_to = self.open_to.and_then(|open_to| {
            let between = text.get(open_to.saturating_sub(base) as usize..end).unwrap_or_default();
            memchr::memchr(b'\n', between).is_none().then_some(open_to.max(base + end as u64))
        });
    }

    pub fn beyond_first(self) -> u64 {
        self.count.saturating_sub(1)
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        self.units += more.units;
        self.matches += more.matches;
        self.further_lines += more.further_lines;
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub tally: Tally,
    pub inputs: u64,
    pub inputs_with_match: u64,
    pub bytes_searched: u64,
    pub bytes_printed: u64,
    pub elapsed: Duration,
}

impl AddAssign for Statistics {
    fn add_assign(&mut self, more: Self) {
        self.tally += more.tally;
        self.inputs += more.inputs;
        self.inputs_with_match += more.inputs_with_match;
        self.bytes_searched += more.bytes_searched;
        self.bytes_printed += more.bytes_printed;
        self.elapsed += more.elapsed;
    }
}

impl Statistics {
    /// In ripgrep's words, so that what reads its statistics reads these.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "\n{} matches\n{} matched lines", self.tally.matches, self.tally.lines())?;
        writeln!(out, "{} files contained matches\n{} files searched", self.inputs_with_match, self.inputs)?;
        writeln!(out, "{} bytes printed\n{} bytes searched", self.bytes_printed, self.bytes_searched)?;
        writeln!(out, "{:.6} seconds", self.elapsed.as_secs_f64())
    }
}
