//! The table of a log's different shapes, which is all that is kept of its lines.

use super::list::{self, Kinds};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Limit};
use crate::text::decode;

/// So much is kept of a line that is an example.
const EXAMPLE_BYTES: usize = 8 << 10;

/// The different shapes, each with how many lines have it and the first of those.
pub(in crate::learn) struct Shapes {
    texts: Interner<u8>,
    counts: Vec<u64>,
    examples: Vec<String>,
    example_bytes: usize,
    limit: Limit,
    /// The lines whose shapes came after the limit was met.
    pub uncounted: u64,
}

impl Default for Shapes {
    fn default() -> Self {
        Self::with_limit(limits::SHAPE_BYTES)
    }
}

impl Shapes {
    /// `limit` is on the bytes of the shapes and their examples. The shape that passes it is the last to be taken in.
    pub fn with_limit(limit: Limit) -> Self {
        Self {
            texts: Interner::default(),
            counts: Vec::new(),
            examples: Vec::new(),
            example_bytes: 0,
            limit,
            uncounted: 0,
        }
    }

    /// Counts `count` lines of a shape. Returns the shape's number, unless it is new and there is no room for it.
    pub fn add(&mut self, shape: &[u8], count: u64, example: &[u8]) -> Option<u32> {
        let number = match self.texts.find(shape) {
            Some(number) => number,
            None if self.has_room() => self.insert(shape, example),
            None => {
                self.uncounted += count;
                return None;
            }
        };
        self.counts[number as usize] += count;
        Some(number)
    }

    pub fn kinds(&self) -> Result<Kinds> {
        let texts: Vec<_> = self.texts.iter().map(decode).collect();
        list::find_kinds(&texts, &self.counts, &self.examples)
    }

    fn has_room(&self) -> bool {
        self.limit.check(self.texts.memory() + self.example_bytes).is_ok()
    }

    fn insert(&mut self, shape: &[u8], example: &[u8]) -> u32 {
        // The line may lie in a mapped file, which can change, so it is copied before it is read as UTF-8.
        let copy = example[..example.len().min(EXAMPLE_BYTES)].to_vec();
        let example = decode(&copy).replace("\r\n", "\n");
        self.example_bytes += example.len();
        self.examples.push(example);
        self.counts.push(0);
        let (number, _) = self.texts.intern(shape);
        number
    }
}

#[cfg(test)]
mod tests {
    use super::super::shape::shape_of;
    use super::*;

    fn add(shapes: &mut Shapes, line: &str, count: u64) -> Option<u32> {
        let mut shape = Vec::new();
        shape_of(line.as_bytes(), &mut shape);
        shapes.add(&shape, count, line.as_bytes())
    }

    fn counts_and_regexes(shapes: &Shapes) -> Vec<String> {
        shapes.kinds().unwrap().list.iter().map(|kind| format!("{} {}", kind.count, kind.regex)).collect()
    }

    #[test]
    fn past_the_limit_only_known_shapes_are_counted() {
        let mut shapes = Shapes::with_limit(limits::SHAPE_BYTES.at(100));
        assert_eq!(add(&mut shapes, "order-1 placed by phone", 1), Some(0));
        assert_eq!(add(&mut shapes, "order-1 parcel shipped", 2), Some(1));
        assert_eq!(add(&mut shapes, "order-1 was cancelled", 3), None);
        assert_eq!(add(&mut shapes, "order-2 placed by phone", 4), Some(0));
        assert_eq!(add(&mut shapes, "order-2 was cancelled", 5), None);
        assert_eq!(shapes.uncounted, 8);
        assert_eq!(counts_and_regexes(&shapes), ["5 placed by phone", "2 parcel shipped"]);
    }

    #[test]
    fn a_long_example_takes_only_its_start_from_the_limit() {
        let mut shapes = Shapes::with_limit(limits::SHAPE_BYTES.at(2 * EXAMPLE_BYTES));
        assert_eq!(add(&mut shapes, &format!("payload {}", "7".repeat(10 * EXAMPLE_BYTES)), 1), Some(0));
        assert_eq!(add(&mut shapes, "parcel shipped", 1), Some(1));
    }

    #[test]
    fn a_short_regex_takes_no_line_that_has_it_inside_a_word() {
        let mut shapes = Shapes::default();
        for line in ["10:00 ok", "10:01 the broker took over", "", "10:02 déjà", "10:03 the déjàvu flag is set"] {
            add(&mut shapes, line, 1);
        }
        let kinds = shapes.kinds().unwrap();
        let regexes_of = |shape: usize| -> Vec<&str> {
            kinds.of_shape[shape].iter().map(|&kind| kinds.list[kind].regex.as_str()).collect()
        };
        assert_eq!(regexes_of(0), [r"\bok\b", "^"]);
        assert_eq!(regexes_of(1), ["the broker took over", "^"]);
        assert_eq!(regexes_of(2), ["^"]);
        assert_eq!(regexes_of(3), [r"\bdéjà\b", "^"]);
        assert_eq!(regexes_of(4), ["the déjàvu flag is set", "^"]);
    }
}
