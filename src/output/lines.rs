//! grep's own format: each line behind its file name, number and offset.

use std::io::{self, Write};
use std::ops::Range;

use super::hit_parts::HitParts;
use super::paint::{Paint, Painter};
use super::shorten::{self, Shortened};
use crate::error::Result;
use crate::pattern::Alphabet;
use crate::search::Hit;
use crate::text::{lines, without_ending};

const ELLIPSIS: &[u8] = "…".as_bytes();

/// Why a line is shown. Its label ends with `:` if it is selected, and with `-` if it is context.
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

/// How lines look: what their labels hold, their colours and their length.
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
    /// Whether the lines of an input, or of a member of an archive, stand behind its name.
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
        if self.ends_name_with_nul {
            out.write_all(b"\0")
        } else if separator == b'\n' {
            out.write_all(b"\n")
        } else {
            self.painter.write(out, Paint::Separator, &[separator])
        }
    }

    /// The line of `-c`.
    pub fn write_count(&self, out: &mut impl Write, name: Option<&[u8]>, count: u64) -> io::Result<()> {
        if self.shows_name
            && let Some(name) = name
        {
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
        if self.shows_line {
            self.write_number(out, label.line, separator)?;
        }
        if self.shows_offset {
            self.write_number(out, label.offset, separator)?;
        }
        Ok(())
    }

    #[inline]
    fn write_number(&self, out: &mut impl Write, number: u64, separator: u8) -> io::Result<()> {
        self.painter.write(out, Paint::Number, itoa::Buffer::new().format(number).as_bytes())?;
        self.painter.write(out, Paint::Separator, &[separator])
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
        for line in lines(found, 0..found.len()) {
            let line = &found[line];
            self.painter.write_match(out, alphabet, without_ending(line))?;
            write_ending(out, line)?;
        }
        Ok(())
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
        let marker = Marker { painter: self.painter, text, mark };
        let mut parts = HitParts::new(hits)?;
        for line in lines(text, unit) {
            let content = line.start..line.start + without_ending(&text[line.clone()]).len();
            let next_part = || parts.next_in_line(content.end, line.end);
            self.write_label(out, &label)?;
            match self.max_columns {
                Some(most) if shorten::is_longer(&text[content.clone()], most) => {
                    let shortened = shorten::choose(text, content.clone(), most, next_part)?;
                    marker.write_shortened(out, content, shortened)?;
                }
                _ => marker.write(out, content.clone(), next_part)?,
            }
            label.line += 1;
            label.offset += line.len() as u64;
            write_ending(out, &text[line])?;
        }
        Ok(())
    }
}

/// Writes stretches of `text`, and leaves the hits in them to `mark`.
struct Marker<'a, M> {
    painter: Painter,
    text: &'a [u8],
    mark: M,
}

impl<M> Marker<'_, M> {
    /// `next_hit` gives the hits in `shown`, ascending.
    fn write<W: Write>(
        &self,
        out: &mut W,
        shown: Range<usize>,
        mut next_hit: impl FnMut() -> Result<Option<Range<usize>>>,
    ) -> Result<()>
    where
        M: Fn(&mut W, &[u8]) -> io::Result<()>,
    {
        let mut at = shown.start;
        while let Some(hit) = next_hit()? {
            self.painter.write(out, Paint::Plain, &self.text[at..hit.start])?;
            at = hit.end;
            (self.mark)(out, &self.text[hit])?;
        }
        Ok(self.painter.write(out, Paint::Plain, &self.text[at..shown.end])?)
    }

    /// Writes the windows on a line's `content`, with an ellipsis for each stretch that is left out.
    fn write_shortened<W: Write>(&self, out: &mut W, content: Range<usize>, shortened: Shortened) -> Result<()>
    where
        M: Fn(&mut W, &[u8]) -> io::Result<()>,
    {
        let mut hits = shortened.hits.into_iter().peekable();
        let mut shown_to = content.start;
        for window in shortened.windows {
            if window.start > shown_to {
                self.painter.write(out, Paint::Separator, ELLIPSIS)?;
            }
            shown_to = window.end;
            self.write(out, window, || Ok(hits.next_if(|hit| hit.end <= shown_to)))?;
        }
        if shown_to < content.end {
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
