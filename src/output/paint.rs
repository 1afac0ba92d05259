//! Colours, and keeping the user's text from steering a terminal.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use crate::pattern::{Alphabet, TapeId};
use crate::text::letters;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paint {
    Plain,
    Name,
    Number,
    Separator,
    /// The line at which a sequence went astray.
    Fault,
    /// A match's letters on the tape with this place among the colours.
    Tape(usize),
}

impl Paint {
    /// Undeclared letters, and so all of an ordinary match, are red as in grep. Declared tapes follow in their order.
    pub fn of_tape(alphabet: &Alphabet, tape: TapeId) -> Self {
        let declared = alphabet.tapes().declared().len();
        Self::Tape(match tape.index() {
            index if index < declared => index + 1,
            index if index == declared => 0,
            index => index,
        })
    }

    fn style(self) -> Style {
        use AnsiColor::{Blue, Cyan, Green, Magenta, Red, Yellow};
        const TAPES: [AnsiColor; 6] = [Red, Blue, Yellow, Green, Magenta, Cyan];
        match self {
            Self::Plain => Style::new(),
            Self::Name => Magenta.on_default(),
            Self::Number => Green.on_default(),
            Self::Fault => Red.on_default().bold().invert(),
            Self::Separator => Cyan.on_default(),
            Self::Tape(place) if place / TAPES.len() % 2 == 1 => {
                TAPES[place % TAPES.len()].on_default().bold().underline()
            }
            Self::Tape(place) => TAPES[place % TAPES.len()].on_default().bold(),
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
    /// Writes `text`, which holds no line ending that is meant as one.
    #[inline]
    pub fn write(self, out: &mut impl Write, paint: Paint, text: &[u8]) -> io::Result<()> {
        if self.has_colours || self.escapes { self.write_styled(out, paint, text) } else { out.write_all(text) }
    }

    fn write_styled(self, out: &mut impl Write, paint: Paint, text: &[u8]) -> io::Result<()> {
        let style = if self.has_colours && !text.is_empty() { paint.style() } else { Style::new() };
        style.write_to(out)?;
        if self.escapes && !text.iter().all(|byte| matches!(byte, b' '..=b'~')) {
            for (letter, bytes) in letters(text) {
                match letter {
                    '\n' => bytes.iter().try_for_each(|byte| write!(out, "\\x{byte:02x}"))?,
                    _ if letter.is_control() && letter != '\t' => write!(out, "\\x{:02x}", u32::from(letter))?,
                    // A stray byte may be a control character to the terminal, so its letter is written instead.
                    _ => write!(out, "{letter}")?,
                }
            }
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
        while let Some(tape) = { letters(text).next().map(|(letter, _)| tape_of(letter)) } {
            let length =
                letters(text).take_while(|&(letter, _)| tape_of(letter) == tape).map(|(_, bytes)| bytes.len()).sum();
            let run;
            (run, text) = text.split_at(length);
            self.write(out, Paint::of_tape(alphabet, tape), run)?;
        }
        Ok(())
    }
}
