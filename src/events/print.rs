//! Printing what was selected: its lines, its key, or JSON.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use serde_json::json;

use super::Names;
use super::sequence::Place;
use super::why::Why;
use crate::error::Result;
use crate::input::{Chunk, Source};
use crate::output::{Label, Layout, Paint, Role, Screen};
use crate::pattern::Alphabet;
use crate::search::Hit;
use crate::text::{decode, without_ending};

const PORTION_BYTES: usize = 64 << 10;
/// `--why` counts a missing event that it would have to name more often than this in a row.
const MOST_REPEATS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    Lines,
    Keys,
    Count,
    NamesWith,
    NamesWithout,
    Nothing,
}

#[derive(Debug)]
pub(crate) struct Presentation {
    pub shown: Shown,
    pub layout: Layout,
    pub separator: Option<String>,
    pub is_json: bool,
    pub shows_costs: bool,
}

/// One match, or one whole sequence.
pub(super) struct Selection<'a> {
    pub key: Option<&'a [u8]>,
    pub places: &'a [Place],
    /// It starts with the text of the first of `places` that had to be copied.
    pub copies: &'a [u8],
    pub cost: Option<u32>,
    pub why: Option<Why>,
}

/// An input, and its latest chunk if it is mapped, through which all of it can be read.
struct Origin {
    source: Arc<Source>,
    mapped: Option<Chunk>,
}

pub(super) struct Printer<'a> {
    pub presentation: &'a Presentation,
    names: &'a Names,
    alphabet: &'a Alphabet,
    pub screen: &'a mut Screen,
    origins: Vec<Origin>,
    /// Output that waits for a check that the inputs it was read from are still whole.
    out: Vec<u8>,
    unchecked: Vec<u32>,
    has_groups: bool,
    pub bytes_printed: u64,
}

impl<'a> Printer<'a> {
    pub fn new(
        presentation: &'a Presentation,
        names: &'a Names,
        alphabet: &'a Alphabet,
        screen: &'a mut Screen,
    ) -> Self {
        let (origins, out, unchecked) = Default::default();
        Self { presentation, names, alphabet, screen, origins, out, unchecked, has_groups: false, bytes_printed: 0 }
    }

    pub fn begin(&mut self, source: &Arc<Source>) {
        self.origins.push(Origin { source: source.clone(), mapped: None });
    }

    pub fn current_input(&self) -> u32 {
        self.origins.len() as u32 - 1
    }

    pub fn source(&self) -> Option<&Source> {
        self.origins.last().map(|origin| &*origin.source)
    }

    #[inline]
    pub fn shows_lines(&self) -> bool {
        self.presentation.shown == Shown::Lines
    }

    /// Keeps the current input at hand if it is mapped, so that its lines need no copies.
    pub fn read_through(&mut self, chunk: &Chunk) {
        let mapped = (self.shows_lines() && chunk.is_mapped()).then(|| chunk.clone());
        if let Some(origin) = self.origins.last_mut() {
            origin.mapped = mapped;
        }
    }

    /// Prints what `-c`, `-l` or `-L` asks for. No line that has been read so far is printed after this.
    pub fn summarise(&mut self, count: u64, is_of_one_input: bool) -> Result<()> {
        let (Presentation { shown, layout, .. }, out) = (self.presentation, &mut self.out);
        let name = self.origins.last().map_or(&[][..], |origin| origin.source.name.as_bytes());
        match shown {
            Shown::Count if is_of_one_input => layout.write_count(out, name, count)?,
            Shown::Count => writeln!(out, "{count}")?,
            Shown::NamesWith if count > 0 => layout.write_name(out, name, b'\n')?,
            Shown::NamesWithout if count == 0 => layout.write_name(out, name, b'\n')?,
            _ => {}
        }
        self.hand_on()?;
        self.origins.clear();
        Ok(())
    }

    /// The bytes that `places` take up among a sequence's copies.
    pub fn copied_bytes(&self, places: &[Place]) -> usize {
        let is_copied = |place: &&Place| self.shows_lines() && self.origins[place.input as usize].mapped.is_none();
        places.iter().filter(is_copied).map(|place| place.length).sum()
    }

    pub fn print(&mut self, selection: &Selection) -> Result<()> {
        let Presentation { shown, layout, separator, is_json, .. } = self.presentation;
        let why = selection.why.as_ref().map(|why| self.explain(why, selection.places));
        match shown {
            Shown::Lines | Shown::Keys if *is_json => return self.print_json(selection, why),
            Shown::Lines => {
                if let Some(separator) = separator.as_ref().filter(|_| std::mem::replace(&mut self.has_groups, true)) {
                    layout.write_separator(&mut self.out, separator)?;
                }
                self.each_text(selection, Self::print_lines)?;
            }
            Shown::Keys => {}
            _ => return Ok(()),
        }
        if why.is_some() || *shown == Shown::Keys {
            layout.painter.write(&mut self.out, Paint::Name, selection.key.unwrap_or_default())?;
            if let Some(why) = why {
                self.out.extend_from_slice(if selection.key.is_some() { b": " } else { b"" });
                layout.painter.write(&mut self.out, Paint::Plain, why.as_bytes())?;
            }
            self.out.push(if layout.ends_name_with_nul && *shown == Shown::Keys { 0 } else { b'\n' });
        }
        self.pause()
    }

    fn each_text(
        &mut self,
        selection: &Selection,
        mut print: impl FnMut(&mut Self, &Place, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut copies = selection.copies;
        for place in selection.places {
            match self.origins[place.input as usize].mapped.clone() {
                Some(chunk) => {
                    self.unchecked.extend((!self.unchecked.contains(&place.input)).then_some(place.input));
                    print(self, place, &chunk.surroundings()[(place.offset - chunk.base) as usize..][..place.length])?;
                }
                None => print(self, place, copies.split_off(..place.length).unwrap_or_default())?,
            }
            self.pause()?;
        }
        Ok(())
    }

    fn print_lines(&mut self, place: &Place, text: &[u8]) -> Result<()> {
        let (layout, name) = (&self.presentation.layout, self.origins[place.input as usize].source.name.as_bytes());
        let label = Label { name, line: place.line, offset: place.offset, role: Role::Selected };
        let paint = Paint::of_tape(self.alphabet, self.alphabet.tape(self.alphabet.class_of(place.letter)));
        let whole = std::iter::once(Ok(Hit { range: 0..text.len(), cost: 0 }));
        layout.write_unit(&mut self.out, label, text, 0..text.len(), whole, |out, part| {
            layout.painter.write(out, paint, part)
        })
    }

    fn print_json(&mut self, selection: &Selection, why: Option<String>) -> Result<()> {
        write!(self.out, r#"{{"key":{}"#, json!(selection.key.map(decode)))?;
        if self.shows_lines() {
            let mut lead = r#","events":["#;
            self.each_text(selection, |printer, place, text| {
                let (name, text) = (json!(printer.names.name(place.letter)), json!(decode(without_ending(text))));
                write!(
                    printer.out,
                    r#"{}{{"name":{name},"line_number":{},"text":{text}"#,
                    std::mem::replace(&mut lead, ","),
                    place.line
                )?;
                if printer.presentation.layout.shows_name {
                    write!(
                        printer.out,
                        r#","path":{}"#,
                        json!(printer.origins[place.input as usize].source.name.to_string_lossy())
                    )?;
                }
                Ok(printer.out.write_all(b"}")?)
            })?;
            self.out.push(b']');
        }
        if let Some(cost) = selection.cost.filter(|_| self.presentation.shows_costs) {
            write!(self.out, r#","cost":{cost}"#)?;
        }
        if let Some(why) = why {
            write!(self.out, r#","why":{}"#, json!(why))?;
        }
        self.out.extend_from_slice(b"}\n");
        self.pause()
    }

    fn explain(&self, why: &Why, places: &[Place]) -> String {
        match why {
            Why::Missing(letters) => {
                let spell = |run: &[char]| match (self.names.name(run[0]), run.len()) {
                    (name, times @ ..=MOST_REPEATS) => vec![name; times].join(", "),
                    (name, times) => format!("{name} ({times} times)"),
                };
                let names: Vec<String> = letters.chunk_by(char::eq).map(spell).collect();
                format!("ended early, still missing: {}", names.join(", "))
            }
            Why::Stray(index) => {
                let Place { letter, input, line, .. } = places[*index];
                let file = &self.origins[input as usize].source.name;
                let file =
                    if self.presentation.layout.shows_name { format!(" of {}", file.display()) } else { String::new() };
                format!("line {line}{file} ({}) cannot come here", self.names.name(letter))
            }
        }
    }

    fn pause(&mut self) -> Result<()> {
        if self.out.len() >= PORTION_BYTES { self.hand_on() } else { Ok(()) }
    }

    pub fn hand_on(&mut self) -> Result<()> {
        let out = std::mem::take(&mut self.out);
        for input in self.unchecked.drain(..) {
            let Origin { source, mapped } = &self.origins[input as usize];
            let named = |cause| std::io::Error::other(format!("{}: {cause}", source.name.display()));
            mapped.iter().try_for_each(Chunk::check).map_err(named)?;
        }
        self.bytes_printed += out.len() as u64;
        Ok(self.screen.write_all(&out)?)
    }
}
