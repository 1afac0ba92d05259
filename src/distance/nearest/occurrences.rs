//! The paper's d, which compares the intervals between the occurrences of each letter on its tape.
//!
//! Here an interval counts the letter that closes it, or the end of the tape: it is an entry of C_y plus one. So the
//! padding of −1 becomes 0, and the intervals of every letter add up to the length of the tape plus one. The lower
//! bounds all come from that sum: whatever the two words differ by in it has to be [split](even_split_cost) among the
//! intervals that are left.

use super::prefix_distance::{PrefixDistance, even_split_cost};
use super::suffix_counts::Suffix;
use crate::distance::pair::{Letter, Letters};
use crate::pattern::Class;

/// C_y: the lengths of the pieces that are left when `projection` is cut at every `letter`.
pub(in crate::distance) fn occurrence_vector<T: PartialEq>(
    projection: &[T],
    letter: &T,
) -> impl Iterator<Item = usize> {
    projection.split(move |other| other == letter).map(<[T]>::len)
}

// A summary holds the length read on each tape, and then a slot for each letter that either word has shown: first those
// of the fixed word. The slots of one class are in the order of their letters.
const SLOT: usize = 3;
const CLASS: usize = 0;
/// How many intervals of the fixed word have been compared.
const CLOSED: usize = 1;
/// The length of the tape when the letter last came.
const LAST: usize = 2;

/// For one interval of the fixed word, the sum of it and all that follow, and the sum of their squares.
#[derive(Clone, Copy, Debug, Default)]
struct TailSums {
    sum: i64,
    squares: i64,
}

pub(in crate::distance) struct OccurrenceDistance<'a> {
    letters: &'a Letters,
    empty_summary: Vec<u32>,
    lengths: Vec<i64>,
    /// For each slot of the fixed word, a tail for each interval and then the empty one.
    tails: Vec<Vec<TailSums>>,
    /// For each tape, the tails of a letter that the fixed word does not have.
    tails_of_absent: Vec<[TailSums; 2]>,
    bounds: Vec<LetterBound>,
}

impl<'a> OccurrenceDistance<'a> {
    /// In each class, `word` leaves out no letter before one that it has.
    pub fn new(word: &[Letter], letters: &'a Letters) -> Self {
        let (projections, mut shown) = (letters.projections(word), word.to_vec());
        shown.sort_unstable();
        shown.dedup();
        debug_assert!(
            shown.chunk_by(|a, b| a.class == b.class).all(|class| class.iter().zip(0..).all(|(y, nth)| y.nth == nth))
        );
        let mut empty_summary = vec![0; letters.tape_count()];
        empty_summary.extend(shown.iter().flat_map(|letter| [letter.class.0, 0, 0]));
        let tails = shown.iter().map(|y| tails_of(occurrence_vector(&projections[letters.tape(y.class)], y))).collect();
        let lengths: Vec<i64> = projections.iter().map(|projection| projection.len() as i64).collect();
        let whole_tape =
            |&length: &i64| [TailSums { sum: length + 1, squares: (length + 1).pow(2) }, TailSums::default()];
        let tails_of_absent = lengths.iter().map(whole_tape).collect();
        Self { letters, empty_summary, lengths, tails, tails_of_absent, bounds: Vec::new() }
    }

    fn slots<'s>(&self, summary: &'s [u32]) -> &'s [[u32; SLOT]] {
        summary[self.lengths.len()..].as_chunks().0
    }

    /// The intervals of the fixed word that the letter in `slot` has yet to be compared with.
    fn open_tails(&self, number: usize, slot: &[u32; SLOT], tape: usize) -> &[TailSums] {
        &self.tails.get(number).map_or(&self.tails_of_absent[tape][..], Vec::as_slice)[slot[CLOSED] as usize..]
    }

    /// The least cost on one tape, over every number of letters that may still come there.
    fn least_cost_on_tape(&mut self, summary: &[u32], tape: usize, suffix: Suffix, steps: &mut usize) -> u64 {
        let read = i64::from(summary[tape]);
        self.bounds.clear();
        for (number, slot) in self.slots(summary).iter().enumerate() {
            if self.letters.tape(Class(slot[CLASS])) == tape {
                let open_interval = read + 1 - i64::from(slot[LAST]);
                let bound = LetterBound::new(
                    self.open_tails(number, slot, tape),
                    open_interval,
                    suffix.most_of(Class(slot[CLASS])),
                );
                self.bounds.push(bound);
            }
        }
        let (unseen, length) = (u64::from(self.letters.width(tape)) - self.bounds.len() as u64, self.lengths[tape]);
        *steps += summary.len() / SLOT + 2 * self.bounds.len();
        let mut cost = |more: i64| {
            *steps += 1 + self.bounds.len();
            self.bounds.iter().map(|bound| bound.cost(more)).sum::<u64>() + unseen_cost(unseen, length, read, more)
        };
        // The cost is convex in the number of letters, so it is enough to walk downhill from the likeliest one.
        let (fewest, most) = suffix.on_tape(tape);
        let likeliest = (length - read).clamp(fewest, most);
        let mut best = cost(likeliest);
        for direction in [-1, 1] {
            let mut more = likeliest + direction;
            while let Some(lower) = (fewest..=most).contains(&more).then(|| cost(more)).filter(|&cost| cost < best) {
                (best, more) = (lower, more + direction);
            }
        }
        best
    }
}

fn tails_of(vector: impl Iterator<Item = usize>) -> Vec<TailSums> {
    let intervals = vector.map(|piece| piece as i64 + 1).chain([0]);
    let mut tails: Vec<TailSums> =
        intervals.map(|interval| TailSums { sum: interval, squares: interval * interval }).collect();
    for at in (1..tails.len()).rev() {
        tails[at - 1].sum += tails[at].sum;
        tails[at - 1].squares += tails[at].squares;
    }
    tails
}

fn first_interval(tails: &[TailSums]) -> i64 {
    tails.get(1).map_or(0, |next| tails[0].sum - next.sum)
}

impl PrefixDistance for OccurrenceDistance<'_> {
    fn empty_summary(&self) -> Vec<u32> {
        self.empty_summary.clone()
    }

    /// The letters that neither word has shown are all alike, so one of them will do.
    fn choices(&self, summary: &[u32], class: Class) -> u32 {
        let shown = self.slots(summary).iter().filter(|slot| slot[CLASS] == class.0).count() as u32;
        self.letters.choices(class).min(shown + 1)
    }

    fn read(&self, summary: &mut Vec<u32>, Letter { class, nth }: Letter) -> u64 {
        let (tape, slots) = (self.letters.tape(class), self.slots(summary));
        let mut of_class = (0..slots.len()).filter(|&number| slots[number][CLASS] == class.0);
        let number = of_class.nth(nth as usize).unwrap_or(slots.len());
        if number == slots.len() {
            summary.extend([class.0, 0, 0]);
        }
        summary[tape] += 1;
        let read = summary[tape];
        let slot = &mut summary[self.lengths.len()..].as_chunks_mut().0[number];
        let tails = self.open_tails(number, slot, tape);
        let difference = i64::from(read - slot[LAST]) - first_interval(tails);
        (slot[CLOSED], slot[LAST]) = (slot[CLOSED] + u32::from(tails.len() > 1), read);
        difference.pow(2) as u64
    }

    fn least_remaining_cost(&mut self, summary: &[u32], suffix: Suffix, steps: &mut usize) -> u64 {
        let letters = self.letters;
        letters.tapes().map(|tape| self.least_cost_on_tape(summary, tape.index(), suffix, steps)).sum()
    }
}

/// What one letter will still cost at the least.
#[derive(Clone, Copy, Debug)]
struct LetterBound {
    /// For the intervals that the letter cannot come often enough to match, and for the open interval if it is too long
    /// already.
    certain: u64,
    /// By how much the sum of the other intervals exceeds that of the fixed word, if no more letters come.
    surplus: i64,
    /// How many intervals could take a share of a surplus, and how many of a shortfall.
    can_grow: u64,
    can_shrink: u64,
}

impl LetterBound {
    /// The interval that the letter is in will be at least `open_interval` long, and it comes `most` more times at
    /// most.
    #[inline]
    fn new(tails: &[TailSums], open_interval: i64, most: u32) -> Self {
        let can_grow = u64::from(most) + 1;
        let matched = can_grow.min(tails.len() as u64 - 1);
        let unmatched = tails[matched as usize];
        let overshoot = if most == 0 { 0 } else { (open_interval - first_interval(tails)).max(0) };
        Self {
            certain: (unmatched.squares + overshoot.pow(2)) as u64,
            surplus: open_interval - overshoot - (tails[0].sum - unmatched.sum),
            can_grow,
            can_shrink: matched.saturating_sub(u64::from(overshoot > 0)).max(1),
        }
    }

    #[inline]
    fn cost(self, more: i64) -> u64 {
        let surplus = self.surplus + more;
        self.certain
            + even_split_cost(surplus.unsigned_abs(), if surplus < 0 { self.can_shrink } else { self.can_grow })
    }
}

/// The least cost of `count` letters that neither word has shown, if the fixed word has `length` letters on their tape
/// and the other has `read` and then `more`. Each has one interval in the fixed word. If the other word is longer, each
/// place past that interval's end can hold one of them, and so cut one surplus in two.
#[inline]
fn unseen_cost(count: u64, length: i64, read: i64, more: i64) -> u64 {
    let surplus = read + more - length;
    let cuts = more.min(surplus - 1).max(0) as u64;
    even_split_cost(count * surplus.unsigned_abs(), count + cuts)
}
