//! One bit for each byte of a block. These are plain loops in place, which the compiler turns into the vector code of
//! whichever [kernel](super::vectors) they are inlined into.
//!
//! Bit `i` of word `w` stands for byte `64 * w + i`. So *ahead* is towards the higher bits, and to move a bit *back* in
//! the text is to shift it right.
//!
//! An operation that looks ahead takes `past_block`: the word, all ones or zero, that stands for every bit past the last.

/// The bytes of text that one word of a bitmap stands for.
pub const WORD_BYTES: usize = 64;
/// As many as a word has bits, so that one word can say which of them are not zero.
pub const WORDS: usize = 64;
pub const BLOCK_BYTES: usize = WORDS * WORD_BYTES;
/// Roughly the cycles of one pass over a block.
pub const PASS_COST: usize = 200;

/// A block, and a margin of the bytes that follow it. The margin can be read, but has no bits.
pub type Block = [u8; BLOCK_BYTES + WORD_BYTES];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Bits(pub [u64; WORDS]);

impl Default for Bits {
    fn default() -> Self {
        Self::NONE
    }
}

impl Bits {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    /// Replaces each word by what `change` makes of its index and itself.
    #[inline(always)]
    pub fn update(&mut self, mut change: impl FnMut(usize, u64) -> u64) {
        for index in 0..WORDS {
            self.0[index] = change(index, self.0[index]);
        }
    }

    /// The same, given also the bits that lie `distance` further on, from 1 to 63.
    #[inline(always)]
    pub fn update_ahead(&mut self, distance: usize, past_block: u64, mut change: impl FnMut(usize, u64, u64) -> u64) {
        debug_assert!((1..WORD_BYTES).contains(&distance) && matches!(past_block, 0 | u64::MAX));
        let ahead = |word: u64, next: u64| (word >> distance) | (next << (WORD_BYTES - distance));
        for index in 0..WORDS - 1 {
            self.0[index] = change(index, self.0[index], ahead(self.0[index], self.0[index + 1]));
        }
        self.0[WORDS - 1] = change(WORDS - 1, self.0[WORDS - 1], ahead(self.0[WORDS - 1], past_block));
    }

    /// A bit for each word that is not zero.
    #[inline(always)]
    pub fn nonzero_words(&self) -> u64 {
        self.words_where(|word| word != 0)
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() as usize
    }

    #[inline(always)]
    fn words_where(&self, test: impl Fn(u64) -> bool) -> u64 {
        (0..WORDS).fold(0, |found, index| found | (u64::from(test(self.0[index])) << index))
    }

    /// The first bit that is set at `at` or after. Of the words after that of `at`, only `nonzero_words` count.
    #[inline(always)]
    pub fn first_from(&self, at: usize, nonzero_words: u64) -> Option<usize> {
        debug_assert!(at < BLOCK_BYTES);
        let index = at / WORD_BYTES;
        // `% WORDS` changes nothing, but spares a bounds check.
        let here = self.0[index % WORDS] >> (at % WORD_BYTES);
        if here != 0 {
            return Some(at + here.trailing_zeros() as usize);
        }
        let later_words = nonzero_words & ((u64::MAX << 1) << index);
        // If there is none, this is `WORDS`, which is no index.
        let next = later_words.trailing_zeros() as usize;
        self.0.get(next).map(|word| next * WORD_BYTES + word.trailing_zeros() as usize)
    }

    /// Moves each bit back by `distance`.
    #[inline(always)]
    pub fn move_back(&mut self, mut distance: usize, past_block: u64) {
        while distance > 0 {
            let step = distance.min(WORD_BYTES - 1);
            self.update_ahead(step, past_block, |_, _, ahead| ahead);
            distance -= step;
        }
    }

    /// Moves each bit back over `count` letters of UTF-8, all of whose bytes are `members`.
    #[inline(always)]
    pub fn move_back_by_letters(&mut self, count: usize, members: &Self, continuations: &Self, past_block: u64) {
        // Where a letter starts, and where one starts that may have at least two bytes, three and four.
        let mut starts = [*members; 4];
        let mut further = *continuations;
        starts[0].update(|index, word| word & !further.0[index]);
        further.update(|index, word| word & members.0[index]);
        for more in 1..starts.len() {
            further.move_back(1, past_block);
            starts[more] = starts[more - 1];
            starts[more].update(|index, word| word & further.0[index]);
        }
        let step = |index: usize, word: u64, next: u64| {
            let over = |length: usize| {
                let ahead = (word >> length) | (next << (WORD_BYTES - length));
                starts[length - 1].0[index] & ahead
            };
            over(1) | over(2) | over(3) | over(4)
        };
        for _ in 0..count {
            for index in 0..WORDS - 1 {
                self.0[index] = step(index, self.0[index], self.0[index + 1]);
            }
            self.0[WORDS - 1] = step(WORDS - 1, self.0[WORDS - 1], past_block);
        }
    }

    /// Keeps the positions from which `length` bits in a row are set. Each pass doubles the length that is known.
    #[inline(always)]
    pub fn keep_runs(&mut self, length: usize, past_block: u64) {
        let mut covered = 1;
        while covered < length {
            let step = covered.min(length - covered).min(WORD_BYTES - 1);
            self.update_ahead(step, past_block, |_, here, ahead| here & ahead);
            covered += step;
        }
    }

    /// Adds the positions from which any number of `steps` in a row leads to one of these. For `[0-9]*z` the steps are
    /// the digits, and the bit of each `z` spreads back over the digits before it.
    #[inline(always)]
    pub fn extend_back_over(&mut self, steps: &Self, past_block: u64) {
        // This pass changes nothing. It only finds out whether any bit can spread, as mostly none can.
        let mut first_steps = 0;
        self.update_ahead(1, past_block, |index, here, ahead| {
            first_steps |= ahead & steps.0[index] & !here;
            here
        });
        if first_steps == 0 {
            return;
        }
        // First within each word.
        self.update(|index, word| extend_back(word, steps.0[index]));
        // Then the same problem once more, with a bit for each word: which words are entered from the next one?
        let reached = self.words_where(|word| word & 1 == 1);
        let passable = steps.words_where(|word| word == u64::MAX);
        let entered = extend_back((reached >> 1) | (past_block << (WORDS - 1)), passable >> 1);
        // In those, the bit spreads over the steps with which the word ends.
        self.update(|index, word| {
            let last_run = !extend_back(!steps.0[index], u64::MAX);
            let gained = if (entered >> index) & 1 == 1 { last_run } else { 0 };
            word | gained
        });
    }
}

/// The places of the bits that are set in `word`.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        // The remainder changes nothing, but spares the caller a bounds check.
        let place = word.trailing_zeros() as usize % WORDS;
        word &= word - 1;
        Some(place)
    })
}

/// Lets the bits of `word` run down over the bits of `steps`, twice as far each time.
#[inline(always)]
fn extend_back(mut word: u64, mut steps: u64) -> u64 {
    for distance in [1, 2, 4, 8, 16, 32] {
        word |= (word >> distance) & steps;
        steps &= steps >> distance;
    }
    word
}
