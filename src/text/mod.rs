//! How bytes are read as letters and lines. Nothing here knows of patterns or files.

mod boundary;
mod identity;
mod letters;
mod lines;
pub(crate) mod plural;
mod strings;

pub(crate) use boundary::{Boundaries, Boundary, Kind};
pub(crate) use identity::{Text, TextId, TextOwner};
pub(crate) use letters::{LONGEST_LETTER, legacy_byte, legacy_letter, letter_at, letter_start, letters};
pub(crate) use lines::{count_line_breaks, first_line, line_around, line_end, lines, without_ending};
pub(crate) use strings::{as_utf8, decode, is_utf8};
