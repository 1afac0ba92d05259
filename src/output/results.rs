//! The one way out: results, counts, file names, statistics and complaints, input by input.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::time::Instant;

use super::json::JsonPrinter;
use super::screen::Screen;
use super::statistics::Statistics;
use super::style::{Listing, Style};
use super::whole_lines::WholeLines;
use crate::error::{Error, Result};
use crate::input::Source;

/// How the search of an input went.
pub(crate) struct Outcome {
    /// What `-c` shows. With `-o` it counts matches, and may be 0 though a line with an empty match is selected.
    pub count: u64,
    pub is_selected: bool,
    pub has_failed: bool,
}

/// Is told of each input that could not be searched to its end.
pub(crate) type Complain<'a> = &'a mut dyn FnMut(&Source, &Error);

pub(crate) struct Results<'a> {
    pub style: &'a Style,
    /// Set if each input's results stand between ripgrep's `begin` and `end`.
    json: Option<JsonPrinter>,
    json_lines: WholeLines,
    screen: &'a mut Screen,
    complain: Complain<'a>,
    /// The current input, from [`Self::begin`] to [`Self::end`].
    source: Option<Arc<Source>>,
    /// Of the current input.
    pub input: Statistics,
    /// Of the inputs before it.
    total: Statistics,
    /// When the last of those ended.
    began: Instant,
}

impl<'a> Results<'a> {
    pub fn new(style: &'a Style, json: Option<JsonPrinter>, screen: &'a mut Screen, complain: Complain<'a>) -> Self {
        Self {
            style,
            json,
            json_lines: WholeLines::default(),
            screen,
            complain,
            source: None,
            input: Statistics::default(),
            total: Statistics::default(),
            began: Instant::now(),
        }
    }

    pub fn begin(&mut self, source: &Arc<Source>) {
        self.source = Some(source.clone());
        self.input.inputs = 1;
    }

    pub fn source(&self) -> Option<Arc<Source>> {
        self.source.clone()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.input.bytes_printed == 0 {
            self.write_json_begin()?;
        }
        self.input.bytes_printed += bytes.len() as u64;
        if self.json.is_some() {
            self.json_lines.write(self.screen, bytes)?;
        } else {
            self.screen.write_all(bytes)?;
        }
        self.flush_if_eager()
    }

    /// As in ripgrep, only an input that has results gets a `begin` and an `end`.
    fn write_json_begin(&mut self) -> Result<()> {
        if let Some(json) = self.json
            && let Some(source) = &self.source
        {
            let mut begin = Vec::new();
            json.write_begin(&mut begin, source.name.as_bytes())?;
            self.input.bytes_printed += begin.len() as u64;
            self.screen.write_all(&begin)?;
        }
        Ok(())
    }

    /// Says that `bytes` more of the current input have been searched.
    pub fn advance(&mut self, bytes: u64) {
        self.input.bytes_searched += bytes;
        self.screen.advance(bytes);
    }

    /// Fails if any write has.
    pub fn check(&mut self) -> Result<()> {
        Ok(self.screen.check()?)
    }

    pub fn flush(&mut self) -> Result<()> {
        Ok(self.screen.flush()?)
    }

    fn flush_if_eager(&mut self) -> Result<()> {
        if self.style.flushes_each_line { self.flush() } else { Ok(()) }
    }

    /// Says what was selected in the current input or, if there is none, in all inputs together.
    pub fn summarise(&mut self, Outcome { count, is_selected, has_failed }: Outcome) -> Result<()> {
        let Style { listing, layout, .. } = self.style;
        let screen = &mut *self.screen;
        let name = self.source.as_ref().map(|source| source.name.as_bytes());
        // An input that could not even be opened gets no count, and one that failed midway gets the count so far.
        let was_read = !has_failed || self.input.bytes_searched > 0;
        self.input.inputs_with_match = u64::from(is_selected);
        match (listing, name) {
            (Listing::Counts, _) if was_read => layout.write_count(screen, name, count)?,
            (Listing::NamesWith, Some(name)) if is_selected => layout.write_name(screen, name, b'\n')?,
            (Listing::NamesWithout, Some(name)) if !is_selected && !has_failed => {
                layout.write_name(screen, name, b'\n')?;
            }
            _ => {}
        }
        self.flush_if_eager()
    }

    pub fn end(&mut self, failure: Option<Error>) -> Result<()> {
        let Some(source) = self.source.take() else { return Ok(()) };
        self.json_lines.end(self.screen)?;
        let input = self.close_statistics();
        if let Some(json) = self.json
            && input.bytes_printed > 0
        {
            json.write_end(self.screen, source.name.as_bytes(), &input)?;
        }
        if let Some(error) = failure {
            self.complain(&source, &error)?;
        }
        Ok(())
    }

    pub fn complain(&mut self, source: &Source, error: &Error) -> Result<()> {
        self.screen.clear()?;
        (self.complain)(source, error);
        Ok(())
    }

    /// Writes the totals, if they are wanted, and says whether anything was selected.
    pub fn finish(&mut self) -> Result<bool> {
        self.close_statistics();
        match self.json {
            Some(json) => json.write_summary(self.screen, &self.total)?,
            None if self.style.shows_statistics => self.total.write(self.screen)?,
            None => {}
        }
        self.screen.clear()?;
        Ok(self.total.inputs_with_match > 0)
    }

    /// Adds those of the current input to the total, and returns them.
    fn close_statistics(&mut self) -> Statistics {
        let elapsed = std::mem::replace(&mut self.began, Instant::now()).elapsed();
        let input = Statistics { elapsed, ..std::mem::take(&mut self.input) };
        self.total += input;
        input
    }
}
