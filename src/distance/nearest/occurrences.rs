//! The paper's d, which compares the intervals between the occurrences of each letter on its tape.
//!
//! In `abba`, C_a is (0, 2, 0): the lengths of the pieces between the `a`s. In `ab` it is (0, 1), which is padded to
//! (0, 1, −1). So `a` adds 0² + 1² + 1² to d², and every other letter of the tape adds its own share.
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
// of the fixed word. The slots of one class are in the order of their letters. A slot is three numbers, so that a whole
// summary can be hashed as one slice.
type Slot = [u32; SLOT_LENGTH];
const SLOT_LENGTH: usize = 3;
/// In a slot, the class of the letter.
const CLASS: usize = 0;
/// In a slot, how many intervals of the fixed word have been compared.
const CLOSED: usize = 1;
/// In a slot, the length of the tape when the letter last came.
const LAST: usize = 2;

fn new_slot(class: Class) -> Slot {
    [class.0, 0, 0]
}

/// For one interval of the fixed word, the sum of it and all that follow, and the sum of their squares.
#[derive(Clone, Copy, Debug, Default)]
struct TailSums {
    sum: i64,
    squares: i64,
}

pub(in crate::distance) struct OccurrenceDistance<'a> {
    letters: &'a Letters,
    empty_summary: Vec<u32>,
    /// The fixed word's length on each tape.
    lengths: Vec<i64>,
    /// For each slot of the fixed word, a tail for each interval and then the empty one.
    tails: Vec<Vec<TailSums>>,
    /// For each tape, the tails of a letter that the fixed word does not have.
    tails_of_absent: Vec<[TailSums; 2]>,
    /// Room for the bounds of one tape's letters.
    bounds: Vec<LetterBound>,
}

impl<'a> OccurrenceDistance<'a> {
    /// In each class, `word` leaves out no letter before one that it has.
    pub fn new(word: &[Letter], letters: &'a Letters) -> Self {
        let mut shown = word.to_vec();
        shown.sort_unstable();
        shown.dedup();
        debug_assert!(
            shown.chunk_by(|a, b| a.class == b.class).all(|class| class.iter().zip(0..).all(|(y, nth)| y.nth == nth))
        );
        let projections = letters.projections(word);
        let mut empty_summary = vec![0; letters.tape_count()];
        let mut tails = Vec::with_capacity(shown.len());
        for letter in &shown {
            empty_summary.extend(new_slot(letter.class));
            tails.push(tails_of(occurrence_vector(&projections[letters.tape(letter.class)], letter)));
        }
        let lengths: Vec<i64> = projections.iter().map(|projection| projection.len() as i64).collect();
        // The one interval of an absent letter is the whole tape.
        let tails_of_absent = lengths.iter().map(|&length| [TailSums::of(length + 1), TailSums::default()]).collect();
        Self { letters, empty_summary, lengths, tails, tails_of_absent, bounds: Vec::new() }
    }

    fn slots<'s>(&self, summary: &'s [u32]) -> &'s [Slot] {
        let (slots, _) = summary[self.lengths.len()..].as_chunks();
        slots
    }

    fn slots_mut<'s>(&self, summary: &'s mut [u32]) -> &'s mut [Slot] {
        let (slots, _) = summary[self.lengths.len()..].as_chunks_mut();
        slots
    }

    /// The number of the slot of `letter`, which is added if the letter is new.
    fn slot_for(&self, summary: &mut Vec<u32>, letter: Letter) -> usize {
        let slots = self.slots(summary);
        let slot_count = slots.len();
        let mut of_class = (0..slot_count).filter(|&number| slots[number][CLASS] == letter.class.0);
        if let Some(number) = of_class.nth(letter.nth as usize) {
            return number;
        }
        summary.extend(new_slot(letter.class));
        slot_count
    }

    /// The intervals of the fixed word that the letter in `slot` has yet to be compared with.
    fn open_tails(&self, number: usize, slot: &Slot, tape: usize) -> &[TailSums] {
        let all: &[TailSums] = match self.tails.get(number) {
            Some(tails) => tails,
            None => &self.tails_of_absent[tape],
        };
        &all[slot[CLOSED] as usize..]
    }

    /// The least cost on one tape, over every number of letters that may still come there.
    fn least_cost_on_tape(&mut self, summary: &[u32], tape: usize, suffix: Suffix, steps: &mut usize) -> u64 {
        let read = i64::from(summary[tape]);
        let fixed_length = self.lengths[tape];
        self.bounds.clear();
        for (number, slot) in self.slots(summary).iter().enumerate() {
            let class = Class(slot[CLASS]);
            if self.letters.tape(class) == tape {
                let open_interval = read + 1 - i64::from(slot[LAST]);
                let bound = LetterBound::new(self.open_tails(number, slot, tape), open_interval, suffix.most_of(class));
                self.bounds.push(bound);
            }
        }
        *steps += summary.len() / SLOT_LENGTH + 2 * self.bounds.len();

        let unseen_count = u64::from(self.letters.width(tape)) - self.bounds.len() as u64;
        let mut cost_with = |more: i64| {
            *steps += 1 + self.bounds.len();
            let of_shown: u64 = self.bounds.iter().map(|bound| bound.cost(more)).sum();
            of_shown + unseen_cost(unseen_count, fixed_length, read, more)
        };
        // The cost is convex in the number of letters to come, so it is enough to walk downhill. The walk starts from
        // the number that makes the two words equally long.
        let to_come = suffix.on_tape(tape);
        let likeliest = to_come.nearest_to(fixed_length - read);
        let mut best = cost_with(likeliest);
        for direction in [-1, 1] {
            let mut more = likeliest + direction;
            while to_come.contains(more) {
                let cost = cost_with(more);
                if cost >= best {
                    break;
                }
                best = cost;
                more += direction;
            }
        }
        best
    }
}

impl TailSums {
    fn of(interval: i64) -> Self {
        Self { sum: interval, squares: interval * interval }
    }
}

/// A tail for each entry of a vector C_y, and then the empty one.
fn tails_of(vector: impl Iterator<Item = usize>) -> Vec<TailSums> {
    let mut tails: Vec<TailSums> = vector.map(|piece| TailSums::of(piece as i64 + 1)).collect();
    tails.push(TailSums::default());
    for at in (1..tails.len()).rev() {
        tails[at - 1].sum += tails[at].sum;
        tails[at - 1].squares += tails[at].squares;
    }
    tails
}

/// The length of the first interval, or the padding 0 if none is left.
fn first_interval(tails: &[TailSums]) -> i64 {
    match tails {
        [all, rest, ..] => all.sum - rest.sum,
        _ => 0,
    }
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

    /// The letter closes an interval, which settles its difference from the fixed word's interval of the same number.
    fn read(&self, summary: &mut Vec<u32>, letter: Letter) -> u64 {
        let tape = self.letters.tape(letter.class);
        let number = self.slot_for(summary, letter);
        summary[tape] += 1;
        let read = summary[tape];

        let slot = &mut self.slots_mut(summary)[number];
        let tails = self.open_tails(number, slot, tape);
        let difference = i64::from(read - slot[LAST]) - first_interval(tails);
        let has_interval_left = tails.len() > 1;
        slot[CLOSED] += u32::from(has_interval_left);
        slot[LAST] = read;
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
        // It closes `most` more intervals, and the end of the tape closes one.
        let can_grow = u64::from(most) + 1;
        let left_in_fixed_word = tails.len() as u64 - 1;
        let matched = can_grow.min(left_in_fixed_word);
        let unmatched = tails[matched as usize];
        let overshoot = if most == 0 { 0 } else { (open_interval - first_interval(tails)).max(0) };
        Self {
            certain: (unmatched.squares + overshoot.pow(2)) as u64,
            surplus: open_interval - overshoot - (tails[0].sum - unmatched.sum),
            can_grow,
            can_shrink: matched.saturating_sub(u64::from(overshoot > 0)).max(1),
        }
    }

    /// If `more` letters come on its tape.
    #[inline]
    fn cost(self, more: i64) -> u64 {
        let surplus = self.surplus + more;
        let intervals = if surplus < 0 { self.can_shrink } else { self.can_grow };
        self.certain + even_split_cost(surplus.unsigned_abs(), intervals)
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
