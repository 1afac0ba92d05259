//! `--max-columns`: which letters of a long line are shown.

use std::ops::Range;

use crate::error::Result;
use crate::text::{letter_start, letters};

pub(super) const ELLIPSIS: &[u8] = "…".as_bytes();

/// A further hit is shown only if each can have this many letters around it.
const LEAST_SURROUNDING: usize = 16;

pub(super) struct Shortened {
    pub windows: Vec<Range<usize>>,
    /// Each lies within a window.
    pub hits: Vec<Range<usize>>,
    /// The hits that are not shown at all.
    pub left_out: usize,
}

pub(super) fn is_longer(content: &[u8], most: usize) -> bool {
    content.len() > most && letters(content).nth(most).is_some()
}

/// Spends `most` letters on the first hits of `content`, and what is left evenly on their surroundings.
pub(super) fn choose(
    text: &[u8],
    content: Range<usize>,
    most: usize,
    mut next_hit: impl FnMut() -> Result<Option<Range<usize>>>,
) -> Result<Shortened> {
    let forwards = |at: usize, count| {
        at + letters(&text[at..content.end]).take(count).map(|(_, bytes)| bytes.len()).sum::<usize>()
    };
    let (mut hits, mut spare, mut left_out) = (Vec::<Range<usize>>::new(), most, 0);
    let mut waiting = None;
    while let Some(hit) = next_hit()? {
        let length = letters(&text[hit.clone()]).take(spare + 1).count();
        if !hits.is_empty() && length + LEAST_SURROUNDING * (hits.len() + 1) > spare {
            waiting = Some(hit);
            break;
        }
        hits.push(hit.start..forwards(hit.start, length.min(spare)));
        spare = spare.saturating_sub(length);
    }

    let mut windows: Vec<Range<usize>> = Vec::new();
    for (place, hit) in hits.iter().enumerate() {
        let share = spare / (hits.len() - place);
        let floor = windows.last().map_or(content.start, |window| window.end);
        let ceiling = hits.get(place + 1).map_or(content.end, |next| next.start);
        let after = letters(&text[hit.end..ceiling]).take(share - share / 2).count();
        let earlier =
            std::iter::successors(Some(hit.start), |&at| (at > floor).then(|| letter_start(text, at - 1).max(floor)));
        let (before, start) = earlier.take(share - after + 1).enumerate().last().unwrap_or((0, hit.start));
        let after = letters(&text[hit.end..ceiling]).take(share - before).count();
        windows.push(start..forwards(hit.end, after));
        spare -= before + after;
    }
    if windows.is_empty() {
        windows.push(content.start..forwards(content.start, most));
    }

    let end = windows[windows.len() - 1].end;
    while let Some(hit) = waiting {
        if hit.start < end {
            hits.push(hit.start..hit.end.min(end))
        } else {
            left_out += 1
        }
        waiting = next_hit()?;
    }
    Ok(Shortened { windows, hits, left_out })
}
