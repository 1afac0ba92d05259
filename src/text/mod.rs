//! How bytes are read as letters and lines. Nothing here knows of patterns or files.

mod boundary;
mod identity;
mod letters;
mod lines;
pub(crate) mod plural;
mod utf8;

pub(crate) use boundary::{Boundaries, Boundary, Kind};
pub(crate) use identity::{Text, TextId, TextOwner};
pub(crate) use letters::{LONGEST_LETTER, decode, legacy_byte, legacy_letter, letter_at, letter_start, letters};
pub(crate) use lines::{count_line_breaks, first_line, line_around, line_end, lines, without_ending};
pub(crate) use utf8::as_utf8;
