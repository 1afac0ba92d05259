//! The numbers that options take.

use std::num::{IntErrorKind, NonZeroUsize, ParseIntError};

/// As in grep, a count too large to hold is as good as endless.
pub(super) fn parse_count(text: &str) -> Result<usize, &'static str> {
    let parsed: Result<usize, ParseIntError> = text.trim_start().parse();
    match parsed {
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(usize::MAX),
        parsed => parsed.map_err(|_| "write a whole number, 0 or more"),
    }
}

/// As in grep, a negative count sets no limit.
pub(super) fn parse_max_count(text: &str) -> Result<u64, &'static str> {
    match text.strip_prefix('-') {
        Some(size) => parse_count(size).map(|size| if size == 0 { 0 } else { u64::MAX }),
        None => parse_count(text).map(|count| count as u64),
    }
}

pub(super) fn parse_size(text: &str) -> Result<NonZeroUsize, &'static str> {
    let digits = text.strip_suffix(['K', 'k', 'M', 'm', 'G', 'g']).unwrap_or(text);
    let unit = match &text[digits.len()..] {
        "K" | "k" => 1 << 10,
        "M" | "m" => 1 << 20,
        "G" | "g" => 1 << 30,
        _ => 1,
    };
    let bytes = digits.parse::<usize>().ok().and_then(|number| number.checked_mul(unit));
    bytes.and_then(NonZeroUsize::new).ok_or("write a number above 0, which K, M or G may follow")
}
