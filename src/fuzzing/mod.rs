//! What the targets in `fuzz/` call. Each function takes any bytes, and panics if the program breaks a promise on them.
//!
//! `cargo fuzz` searches for such bytes. `cargo test` calls each function on seeded mutations of a few good inputs.

#[cfg(feature = "cli")]
mod config;
mod decoding;
mod lines;
mod patterns;
#[cfg(test)]
mod tests;
mod times;

#[cfg(feature = "cli")]
pub use config::configs;
pub use decoding::{containers, texts};
pub use lines::{conditions, fields, shapes};
pub use patterns::{engines, parsers};
pub use times::{stamps, time_bounds};

use crate::text;

/// The first line of `data` as text, without its ending, and the bytes after it.
fn split_first_line(data: &[u8]) -> (String, &[u8]) {
    let (line, rest) = data.split_at(text::line_end(data, 0));
    (text::decode(text::without_ending(line)).into_owned(), rest)
}

/// The targets take their options from the bits of their first bytes.
fn has_bit(byte: u8, bit: usize) -> bool {
    (byte >> bit) & 1 == 1
}
