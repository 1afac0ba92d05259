//! One value in a row, and its spelling.

use std::borrow::Cow;

use crate::error::Result;
use crate::text::decode;
use crate::time::{Micros, in_seconds};

/// Is given each row as soon as it is certain.
pub(crate) type TakeRow<'r> = &'r mut dyn FnMut(&[Cell]) -> Result<()>;

/// Numbers of other sizes are written with an exponent.
const PLAIN_SIZES: std::ops::Range<f64> = 1e-9..1e21;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Missing,
    /// How many there were. It is what a terminal draws as a bar.
    Count(u64),
    Number(f64),
    Seconds(Micros),
    Text(&'a [u8]),
    /// A value that the log did not quote, so that it may be a number or other JSON.
    Unquoted(&'a [u8]),
}

impl Cell<'_> {
    pub fn text(&self) -> Cow<'_, str> {
        match *self {
            Self::Missing => Cow::Borrowed(""),
            Self::Count(count) => count.to_string().into(),
            Self::Number(number) if number == 0.0 || PLAIN_SIZES.contains(&number.abs()) => number.to_string().into(),
            Self::Number(number) => format!("{number:e}").into(),
            Self::Seconds(micros) => in_seconds(micros).into(),
            Self::Text(text) | Self::Unquoted(text) => decode(text),
        }
    }

    /// With its tabs, line breaks and backslashes escaped, so that it stays one cell.
    pub fn on_one_line(&self) -> Cow<'_, str> {
        let text = self.text();
        if !text.bytes().any(|byte| matches!(byte, b'\t' | b'\n' | b'\r' | b'\\')) {
            return text;
        }
        text.replace('\\', r"\\").replace('\t', r"\t").replace('\n', r"\n").replace('\r', r"\r").into()
    }

    /// The nearest number with that many significant digits, or with all the digits before its point.
    pub fn rounded(number: f64, digits: usize) -> f64 {
        if number.abs() >= 10_f64.powi(digits as i32) {
            return number.round();
        }
        format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
    }
}
