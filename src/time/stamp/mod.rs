//! Finds the timestamp in a line, and reads it as it is written. `docs/stamps.md` has the rules for users.
//!
//! ```text
//! web-1  | 2026-03-21 14:05:09 token valid until 2027-01-01 00:00:00
//! ```
//!
//! Two questions are kept apart. *What do these bytes say?* is answered by `parse/`, which reads both dates above.
//! *Which of them is the line's own?* is answered once for each input by `detect/`, from a sample of its first lines.
//! Its answer is a few [layouts](layout::Layout), here "after the first `|`", and a [`StampFormat`] tries those on
//! every line.
//!
//! | File | Job |
//! | --- | --- |
//! | `written`, `date_order` | What a stamp says; whether `03/04/2026` is in March or April |
//! | `position`, `search` | Where in a line a stamp stands; all the stamps of a line |
//! | `apart` | A date, a zone or a fraction that stands elsewhere in the line |
//! | `unused` | What looks like such a part, stands beside the stamp, and is not read |
//! | `context`, `label`, `words` | What the words or the field's name before a stamp say about it |

mod apart;
mod context;
mod date_order;
mod detect;
mod format;
mod label;
mod late;
mod layout;
mod parse;
mod position;
mod search;
#[cfg(test)]
mod tests;
mod unused;
mod words;
mod written;

pub(crate) use format::StampFormat;
pub(crate) use late::{seems_stamped, stamp_in_any_form};
pub(super) use parse::read_typed;
pub(crate) use unused::{Part, UnusedPart, unused_parts};
pub(crate) use written::{Date, Written};
