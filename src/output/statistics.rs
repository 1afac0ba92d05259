//! What `--stats` and `--json` tell about a search.

use std::io::{self, Write};
use std::ops::AddAssign;
use std::time::Duration;

/// What was selected. Where nobody asks for a number, it may only be right about being zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub units: u64,
    pub matches: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        self.units += more.units;
        self.matches += more.matches;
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
        writeln!(out, "\n{} matches\n{} matched lines", self.tally.matches, self.tally.units)?;
        writeln!(out, "{} files contained matches\n{} files searched", self.inputs_with_match, self.inputs)?;
        writeln!(out, "{} bytes printed\n{} bytes searched", self.bytes_printed, self.bytes_searched)?;
        writeln!(out, "{:.6} seconds", self.elapsed.as_secs_f64())
    }
}
