//! grep's own format: each line behind its file name, number and offset.

use std::io::{self, Write};
use std::ops::Range;

use super::shorten::{self, ELLIPSIS};
use super::{Paint, Painter};
use crate::error::Result;
use crate::pattern::Alphabet;
use crate::search::Hit;
use crate::text::{lines, without_ending};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Selected,
    Context,
}

/// Where a line comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label<'a> {
    pub name: &'a [u8],
    /// Whether `name` is that of a member of an archive.
    pub is_member: bool,
    pub line: u64,
    pub offset: u64,
    pub role: Role,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub painter: Painter,
    pub shows_name: bool,
    /// An archive is like a directory, so its members are named even if it is the only input.
    pub shows_members: bool,
    pub shows_line: bool,
    pub shows_offset: bool,
    /// Whether a NUL follows a file name, in place of the usual separator.
    pub ends_name_with_nul: bool,
    pub max_columns: Option<usize>,
}

impl Layout {
    #[inline]
    pub fn names(&self, is_member: bool) -> bool {
        self.shows_name || (is_member && self.shows_members)
    }

    /// Whether a printed unit looks any different for where its matches are.
    pub fn needs_hits(&self) -> bool {
        self.painter.has_colours || self.max_columns.is_some()
    }

    pub fn write_name(&self, out: &mut impl Write, name: &[u8], separator: u8) -> io::Result<()> {
        self.painter.write(out, Paint::Name, name)?;
        match separator {
            _ if self.ends_name_with_nul => out.write_all(b"\0"),
            b'\n' => out.write_all(b"\n"),
            _ => self.painter.write(out, Paint::Separator, &[separator]),
        }
    }

    /// The line of `-c`.
    pub fn write_count(&self, out: &mut impl Write, name: Option<&[u8]>, count: u64) -> io::Result<()> {
        if let Some(name) = name.filter(|_| self.shows_name) {
            self.write_name(out, name, b':')?;
        }
        writeln!(out, "{count}")
    }

    /// The line between groups.
    pub fn write_separator(&self, out: &mut impl Write, separator: &str) -> io::Result<()> {
        self.painter.write(out, Paint::Separator, separator.as_bytes())?;
        out.write_all(b"\n")
    }

    #[inline]
    pub fn write_label(&self, out: &mut impl Write, label: &Label) -> io::Result<()> {
        let separator = if label.role == Role::Selected { b':' } else { b'-' };
        if self.names(label.is_member) {
            self.write_name(out, label.name, separator)?;
        }
        for (is_shown, number) in [(self.shows_line, label.line), (self.shows_offset, label.offset)] {
            if is_shown {
                self.painter.write(out, Paint::Number, itoa::Buffer::new().format(number).as_bytes())?;
                self.painter.write(out, Paint::Separator, &[separator])?;
            }
        }
        Ok(())
    }

    /// Writes one line as it is.
    #[inline]
    pub fn write_line(&self, out: &mut impl Write, label: &Label, line: &[u8]) -> io::Result<()> {
        self.write_label(out, label)?;
        if !self.painter.escapes && line.ends_with(b"\n") {
            return out.write_all(line);
        }
        self.painter.write(out, Paint::Plain, without_ending(line))?;
        write_ending(out, line)
    }

    /// Writes a match by itself, as `-o` does. One that runs over several lines has one label.
    #[inline]
    pub fn write_match(
        &self,
        out: &mut impl Write,
        label: &Label,
        alphabet: &Alphabet,
        found: &[u8],
    ) -> io::Result<()> {
        self.write_label(out, label)?;
        if !alphabet.is_multi_line() {
            self.painter.write_match(out, alphabet, found)?;
            return out.write_all(b"\n");
        }
        lines(found, 0..found.len()).try_for_each(|line| {
            self.painter.write_match(out, alphabet, without_ending(&found[line.clone()]))?;
            write_ending(out, &found[line])
        })
    }

    /// Writes the lines of `unit`, and lets `mark` write the parts of them that are in `hits`.
    pub fn write_unit<W: Write>(
        &self,
        out: &mut W,
        mut label: Label,
        text: &[u8],
        unit: Range<usize>,
        hits: impl Iterator<Item = Result<Hit>>,
        mark: impl Fn(&mut W, &[u8]) -> io::Result<()>,
    ) -> Result<()> {
        let mut hits = hits.filter(|hit| !hit.as_ref().is_ok_and(|hit| hit.range.is_empty()));
        let mut next_hit = hits.next().transpose()?;
        for line in lines(text, unit) {
            let content = line.start..line.start + without_ending(&text[line.clone()]).len();
            // The next part of a hit that lies in this line.
            let mut next_part = || -> Result<Option<Range<usize>>> {
                let Some(Hit { range, .. }) = next_hit.as_mut().filter(|hit| hit.range.start < line.end) else {
                    return Ok(None);
                };
                let part = range.start.min(content.end)..range.end.min(content.end);
                range.start = line.end;
                if range.end <= line.end {
                    next_hit = hits.next().transpose()?;
                }
                Ok(Some(part))
            };
            self.write_label(out, &label)?;
            let write = |out: &mut W,
                         shown: Range<usize>,
                         parts: &mut dyn FnMut() -> Result<Option<Range<usize>>>|
             -> Result<()> {
                let mut at = shown.start;
                while let Some(part) = parts()? {
                    self.painter.write(out, Paint::Plain, &text[at..part.start])?;
                    at = part.end;
                    mark(out, &text[part])?;
                }
                Ok(self.painter.write(out, Paint::Plain, &text[at..shown.end])?)
            };
            match self.max_columns.filter(|&most| shorten::is_longer(&text[content.clone()], most)) {
                None => write(out, content.clone(), &mut next_part)?,
                Some(most) => self.write_shortened(
                    out,
                    content.clone(),
                    shorten::choose(text, content.clone(), most, next_part)?,
                    write,
                )?,
            }
            write_ending(out, &text[line.clone()])?;
            (label.line, label.offset) = (label.line + 1, label.offset + line.len() as u64);
        }
        Ok(())
    }

    fn write_shortened<W: Write>(
        &self,
        out: &mut W,
        content: Range<usize>,
        shortened: shorten::Shortened,
        write: impl Fn(&mut W, Range<usize>, &mut dyn FnMut() -> Result<Option<Range<usize>>>) -> Result<()>,
    ) -> Result<()> {
        let (mut hits, mut at) = (shortened.hits.into_iter().peekable(), content.start);
        for window in shortened.windows {
            if window.start > at {
                self.painter.write(out, Paint::Separator, ELLIPSIS)?;
            }
            at = window.end;
            write(out, window, &mut || Ok(hits.next_if(|hit| hit.end <= at)))?;
        }
        if at < content.end {
            self.painter.write(out, Paint::Separator, ELLIPSIS)?;
        }
        if shortened.left_out > 0 {
            self.painter.write(out, Paint::Separator, format!(" [{} more]", shortened.left_out).as_bytes())?;
        }
        Ok(())
    }
}

/// The line's own ending, or `\n` if it has none.
fn write_ending(out: &mut impl Write, line: &[u8]) -> io::Result<()> {
    out.write_all(if line.ends_with(b"\r\n") { b"\r\n" } else { b"\n" })
}
