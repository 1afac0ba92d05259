//! `--max-columns`: which letters of a long line are shown.
//!
//! The start of a line of JSON with a megabyte in it says nothing of why the line was selected. So the letters go to the
//! matches and what stands around them, as in `…"level":"error","co… [3 more]`.

use std::ops::Range;

use crate::error::Result;
use crate::text::{letter_start, letters};

/// A further hit is shown only if each can have this many letters around it, which is a word or so on either side.
const LEAST_SURROUNDING: usize = 16;

pub(super) struct Shortened {
    /// The stretches that are shown, ascending.
    pub windows: Vec<Range<usize>>,
    /// Each lies within a window.
    pub hits: Vec<Range<usize>>,
    /// How many hits are not shown at all.
    pub left_out: usize,
}

/// Whether `content` has more than `most` letters.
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
    let mut hits: Vec<Range<usize>> = Vec::new();
    let mut spare = most;
    let mut next = next_hit()?;
    while let Some(hit) = &next {
        let length = letters(&text[hit.clone()]).take(spare + 1).count();
        if !hits.is_empty() && length + LEAST_SURROUNDING * (hits.len() + 1) > spare {
            break;
        }
        let shown = walk_forwards(text, hit.start..content.end, length.min(spare));
        hits.push(hit.start..shown.stop);
        spare = spare.saturating_sub(length);
        next = next_hit()?;
    }

    let windows = surround(text, &content, &hits, spare);

    // A hit that got no letters of its own may still lie in the last window.
    let shown_to = windows.last().map_or(content.start, |window| window.end);
    let mut left_out = 0;
    while let Some(hit) = next {
        if hit.start < shown_to {
            hits.push(hit.start..hit.end.min(shown_to));
        } else {
            left_out += 1;
        }
        next = next_hit()?;
    }
    Ok(Shortened { windows, hits, left_out })
}

/// A window around each of `hits`, with `spare` letters shared among them. With no hits it is the start of the line.
fn surround(text: &[u8], content: &Range<usize>, hits: &[Range<usize>], mut spare: usize) -> Vec<Range<usize>> {
    let mut windows: Vec<Range<usize>> = Vec::new();
    if hits.is_empty() {
        windows.push(content.start..walk_forwards(text, content.clone(), spare).stop);
    }
    for (place, hit) in hits.iter().enumerate() {
        let share = spare / (hits.len() - place);
        let room_before = windows.last().map_or(content.start, |window| window.end)..hit.start;
        let room_after = hit.end..hits.get(place + 1).map_or(content.end, |next| next.start);
        // Each side gets half of the share, and also whatever the other side has no room for.
        let half_after = walk_forwards(text, room_after.clone(), share.div_ceil(2));
        let before = walk_backwards(text, room_before, share - half_after.letters);
        let after = walk_forwards(text, room_after, share - before.letters);
        windows.push(before.stop..after.stop);
        spare -= before.letters + after.letters;
    }
    windows
}

/// How far a walk over at most a certain number of letters has come.
struct Walk {
    letters: usize,
    stop: usize,
}

fn walk_forwards(text: &[u8], room: Range<usize>, most: usize) -> Walk {
    let mut walk = Walk { letters: 0, stop: room.start };
    for (_, bytes) in letters(&text[room]).take(most) {
        walk.letters += 1;
        walk.stop += bytes.len();
    }
    walk
}

fn walk_backwards(text: &[u8], room: Range<usize>, most: usize) -> Walk {
    let mut walk = Walk { letters: 0, stop: room.end };
    while walk.letters < most && walk.stop > room.start {
        walk.letters += 1;
        walk.stop = letter_start(text, walk.stop - 1).max(room.start);
    }
    walk
}
