//! Reads a stamp whose start is known. Nothing here looks at the text before it, or at other lines.
//!
//! `builtin` reads the usual forms, from the parts in `date`, `time_of_day`, `zone` and `unix`. `strftime` reads a
//! format that the user gives. `fixed_width` is a fast path for both.

mod builtin;
mod cursor;
mod date;
mod escapes;
mod fixed_width;
mod names;
mod parsed;
pub(super) mod part;
mod strftime;
mod time_of_day;
mod typed;
mod unix;
mod zone;
mod zone_name;

pub(super) use builtin::{form_of, with_date_from, with_zone_from};
pub(super) use escapes::PlainText;
pub(super) use fixed_width::FixedWidth;
pub(super) use parsed::{Kind, Stamp};
pub(super) use strftime::Strftime;
pub(in crate::time) use typed::read_typed;
pub(super) use unix::PLAUSIBLE_UNIX_TIMES;

#[derive(Clone, Debug)]
pub(super) enum Parser {
    Builtin,
    /// From `--time-format`.
    Strftime(Strftime),
}

impl Parser {
    /// The stamp with which `text` begins.
    #[inline(never)]
    pub fn parse(&self, text: &[u8]) -> Option<Stamp> {
        let stamp = self.parse_plain(text);
        if escapes::may_have_stopped(text, stamp.as_ref()) {
            return escapes::read_through(text, stamp, |plain| self.parse_plain(plain));
        }
        stamp
    }

    #[inline(always)]
    fn parse_plain(&self, text: &[u8]) -> Option<Stamp> {
        match self {
            Self::Builtin => builtin::parse(text),
            Self::Strftime(strftime) => strftime.parse(text),
        }
    }

    #[inline]
    pub fn is_builtin(&self) -> bool {
        matches!(self, Self::Builtin)
    }
}
