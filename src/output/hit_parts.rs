//! The hits of a unit, cut at the ends of its lines. With `-U` or `--record` one hit may run over several lines, and
//! each of those gets its own label and its own colours.

use std::ops::Range;

use crate::error::Result;
use crate::search::Hit;

pub(super) struct HitParts<I> {
    hits: I,
    /// What has not yet been given out of the current hit. `None` when there are no more hits.
    rest: Option<Range<usize>>,
}

impl<I: Iterator<Item = Result<Hit>>> HitParts<I> {
    pub fn new(hits: I) -> Result<Self> {
        let mut parts = Self { hits, rest: None };
        parts.take_next_hit()?;
        Ok(parts)
    }

    /// The next part in the line that ends at `line_end`. It stops at `content_end`, where the line's ending starts.
    pub fn next_in_line(&mut self, content_end: usize, line_end: usize) -> Result<Option<Range<usize>>> {
        let Some(rest) = self.rest.as_mut().filter(|rest| rest.start < line_end) else { return Ok(None) };
        let part = rest.start.min(content_end)..rest.end.min(content_end);
        if rest.end > line_end {
            rest.start = line_end;
        } else {
            self.take_next_hit()?;
        }
        Ok(Some(part))
    }

    /// Passes over empty hits, of which there is nothing to show.
    fn take_next_hit(&mut self) -> Result<()> {
        self.rest = None;
        for hit in &mut self.hits {
            let range = hit?.range;
            if !range.is_empty() {
                self.rest = Some(range);
                break;
            }
        }
        Ok(())
    }
}
