//! What `--stats` and `--json` tell about a search.

use std::io::{self, Write};
use std::ops::{AddAssign, Range};
use std::time::Duration;

use crate::text::count_line_breaks;

/// What was selected. A number that will not be shown need not be exact: it then only tells none from some.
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

impl AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        self.units += more.units;
        self.matches += more.matches;
        self.further_lines += more.further_lines;
    }
}

/// Counts the lines that the matches in a unit of several lines touch. A line with two matches counts once.
///
/// A long unit comes in pieces, so each method is given the text at hand, and its offset `base` in the input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MatchedLines {
    count: u64,
    /// The offset up to which the line that was counted last is known to go on. `None` once it has ended.
    open_to: Option<u64>,
}

impl MatchedLines {
    /// Matches are added in ascending order.
    pub fn add(&mut self, text: &[u8], base: u64, found: Range<usize>) {
        let Some((&last, before_last)) = text[found.clone()].split_last() else { return };
        self.pass(text, base, found.start);
        let starts_in_new_line = self.open_to.is_none();
        self.count += u64::from(starts_in_new_line) + count_line_breaks(before_last);
        self.open_to = if last == b'\n' { None } else { Some(base + found.end as u64) };
    }

    /// Says that no further match starts before `end`.
    pub fn pass(&mut self, text: &[u8], base: u64, end: usize) {
        let Some(open_to) = self.open_to else { return };
        let between = text.get(open_to.saturating_sub(base) as usize..end).unwrap_or_default();
        let has_ended = memchr::memchr(b'\n', between).is_some();
        self.open_to = if has_ended { None } else { Some(open_to.max(base + end as u64)) };
    }

    pub fn beyond_first(self) -> u64 {
        self.count.saturating_sub(1)
    }
}

/// Of one input, or of all.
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
        writeln!(out)?;
        writeln!(out, "{} matches", self.tally.matches)?;
        writeln!(out, "{} matched lines", self.tally.lines())?;
        writeln!(out, "{} files contained matches", self.inputs_with_match)?;
        writeln!(out, "{} files searched", self.inputs)?;
        writeln!(out, "{} bytes printed", self.bytes_printed)?;
        writeln!(out, "{} bytes searched", self.bytes_searched)?;
        writeln!(out, "{:.6} seconds", self.elapsed.as_secs_f64())
    }
}
