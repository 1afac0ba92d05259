//! The one way out: results, counts, file names, statistics and complaints, input by input.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::time::Instant;

use super::whole_lines::WholeLines;
use super::{JsonPrinter, Layout, Screen, Statistics};
use crate::error::{Error, Result};
use crate::input::Source;

/// What is said about each input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listing {
    /// What was selected.
    Results,
    Counts,
    NamesWith,
    NamesWithout,
    Nothing,
}

impl Listing {
    /// Whether one selection settles all that is said of an input.
    pub fn needs_only_one(self) -> bool {
        !matches!(self, Self::Results | Self::Counts)
    }
}

/// What the searches for letters and for events print alike.
#[derive(Clone, Debug)]
pub(crate) struct Style {
    pub listing: Listing,
    pub layout: Layout,
    pub shows_statistics: bool,
    pub flushes_each_line: bool,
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
    source: Option<Arc<Source>>,
    /// Of the current input.
    pub input: Statistics,
    total: Statistics,
    began: Instant,
}

impl<'a> Results<'a> {
    pub fn new(style: &'a Style, json: Option<JsonPrinter>, screen: &'a mut Screen, complain: Complain<'a>) -> Self {
        let (json_lines, source, input, total) = Default::default();
        Self { style, json, json_lines, screen, complain, source, input, total, began: Instant::now() }
    }

    pub fn begin(&mut self, source: &Arc<Source>) {
        (self.source, self.input.inputs) = (Some(source.clone()), 1);
    }

    pub fn source(&self) -> Option<Arc<Source>> {
        self.source.clone()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if let (Some(json), Some(source), 0) = (self.json, &self.source, self.input.bytes_printed) {
            let mut begin = Vec::new();
            json.write_begin(&mut begin, source.name.as_bytes())?;
            self.input.bytes_printed += begin.len() as u64;
            self.screen.write_all(&begin)?;
        }
        self.input.bytes_printed += bytes.len() as u64;
        if self.json.is_some() { self.json_lines.write(self.screen, bytes) } else { self.screen.write_all(bytes) }?;
        self.flush_if_eager()
    }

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
    pub fn summarise(&mut self, count: u64, is_selected: bool, has_failed: bool) -> Result<()> {
        let (Style { listing, layout, .. }, screen) = (self.style, &mut *self.screen);
        let was_read = !has_failed || self.input.bytes_searched > 0;
        self.input.inputs_with_match = u64::from(is_selected);
        match (listing, self.source.as_ref().map(|source| source.name.as_bytes())) {
            (Listing::Counts, name) if was_read => layout.write_count(screen, name, count)?,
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
        if let Some(json) = self.json.filter(|_| input.bytes_printed > 0) {
            json.write_end(self.screen, source.name.as_bytes(), &input)?;
        }
        failure.map_or(Ok(()), |error| self.complain(&source, &error))
    }

    pub fn complain(&mut self, source: &Source, error: &Error) -> Result<()> {
        self.screen.clear()?;
        (self.complain)(source, error);
        Ok(())
    }

    /// Says whether anything was selected.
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

    fn close_statistics(&mut self) -> Statistics {
        let elapsed = std::mem::replace(&mut self.began, Instant::now()).elapsed();
        let input = Statistics { elapsed, ..std::mem::take(&mut self.input) };
        self.total += input;
        input
    }
}
