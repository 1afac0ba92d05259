//! Colours, and keeping the user's text from steering a terminal.

use std::cmp::Ordering;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use crate::pattern::{Alphabet, TapeId};
use crate::text::{letter_at, letters};

/// Further tapes get the same colours again, underlined every other time round.
const TAPE_COLOURS: [AnsiColor; 6] =
    [AnsiColor::Red, AnsiColor::Blue, AnsiColor::Yellow, AnsiColor::Green, AnsiColor::Magenta, AnsiColor::Cyan];

/// What a piece of output is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paint {
    Plain,
    Name,
    Number,
    Separator,
    /// The name of a column.
    Header,
    /// The line at which a sequence went astray.
    Fault,
    /// A match's letters on the tape with this place among the colours.
    Tape(usize),
}

impl Paint {
    /// Undeclared letters, and so all of an ordinary match, are red as in grep. Declared tapes follow in their order.
    pub fn of_tape(alphabet: &Alphabet, tape: TapeId) -> Self {
        // The tape of the undeclared letters is numbered right after the declared ones.
        match tape.index().cmp(&alphabet.tapes().declared().len()) {
            Ordering::Less => Self::Tape(tape.index() + 1),
            Ordering::Equal => Self::Tape(0),
            Ordering::Greater => Self::Tape(tape.index()),
        }
    }

    fn style(self) -> Style {
        match self {
            Self::Plain => Style::new(),
            Self::Name => AnsiColor::Magenta.on_default(),
            Self::Number => AnsiColor::Green.on_default(),
            Self::Separator => AnsiColor::Cyan.on_default(),
            Self::Header => Style::new().bold(),
            Self::Fault => AnsiColor::Red.on_default().bold().invert(),
            Self::Tape(place) => {
                let style = TAPE_COLOURS[place % TAPE_COLOURS.len()].on_default().bold();
                let round = place / TAPE_COLOURS.len();
                if round % 2 == 1 { style.underline() } else { style }
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Painter {
    pub has_colours: bool,
    /// Whether control characters are shown escaped, as they are on a terminal.
    pub escapes: bool,
}

impl Painter {
    /// `text` comes without its line ending: a line break in it is escaped like any other control character.
    #[inline]
    pub fn write(self, out: &mut impl Write, paint: Paint, text: &[u8]) -> io::Result<()> {
        if self.has_colours || self.escapes { self.write_styled(out, paint, text) } else { out.write_all(text) }
    }

    fn write_styled(self, out: &mut impl Write, paint: Paint, text: &[u8]) -> io::Result<()> {
        let style = if self.has_colours && !text.is_empty() { paint.style() } else { Style::new() };
        style.write_to(out)?;
        if self.escapes && !text.iter().all(|byte| matches!(byte, b' '..=b'~')) {
            write_escaped(out, text)?;
        } else {
            out.write_all(text)?;
        }
        style.write_reset_to(out)
    }

    /// Writes part of a match, each letter in the colour of its tape.
    #[inline]
    pub fn write_match(self, out: &mut impl Write, alphabet: &Alphabet, mut text: &[u8]) -> io::Result<()> {
        if !self.has_colours || alphabet.tape_count() == 1 {
            return self.write(out, Paint::Tape(0), text);
        }
        let tape_of = |letter| alphabet.tape(alphabet.class_of(letter));
        while !text.is_empty() {
            let (first, _) = letter_at(text, 0);
            let tape = tape_of(first);
            let on_same_tape = letters(text).take_while(|&(letter, _)| tape_of(letter) == tape);
            let (run, rest) = text.split_at(on_same_tape.map(|(_, bytes)| bytes.len()).sum());
            self.write(out, Paint::of_tape(alphabet, tape), run)?;
            text = rest;
        }
        Ok(())
    }
}

/// Writes each control character but the tab as in `\x1b`.
fn write_escaped(out: &mut impl Write, text: &[u8]) -> io::Result<()> {
    for (letter, bytes) in letters(text) {
        if letter == '\n' {
            // `\r\n` is one letter, and both its bytes are shown.
            for byte in bytes {
                write!(out, "\\x{byte:02x}")?;
            }
        } else if letter.is_control() && letter != '\t' {
            write!(out, "\\x{:02x}", u32::from(letter))?;
        } else {
            // A byte that is not UTF-8 may be a control character to the terminal, so its letter is written instead.
            write!(out, "{letter}")?;
        }
    }
    Ok(())
}
