//! A position in a stamp, and the small readers from which every form is made.

use std::cell::RefCell;
use std::ops::Range;

/// Hears which bytes were which field. Reading a line listens with `()`, which costs nothing.
pub(super) trait Listener: Copy {
    fn field(self, _bytes: Range<usize>, _directive: &'static str) {}
}

impl Listener for () {}

/// The fields of one stamp, from which its form is spelt in strftime's notation.
#[derive(Default)]
pub(super) struct Spelling(RefCell<Vec<(Range<usize>, &'static str)>>);

impl Listener for &Spelling {
    fn field(self, bytes: Range<usize>, directive: &'static str) {
        let mut fields = self.0.borrow_mut();
        // What reaches further was a reading that failed.
        fields.retain(|(earlier, _)| earlier.end <= bytes.start);
        fields.push((bytes, directive));
    }
}

impl Spelling {
    pub fn of(&self, stamp: &[u8]) -> String {
        let (mut spelt, mut at) = (String::new(), 0);
        for (bytes, directive) in self.0.borrow().iter().filter(|(bytes, _)| bytes.end <= stamp.len()) {
            spelt += &String::from_utf8_lossy(&stamp[at..bytes.start]);
            spelt += directive;
            at = bytes.end;
        }
        (spelt + &String::from_utf8_lossy(&stamp[at..])).replace('\t', "%t")
    }
}

/// A run of digits.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub value: u64,
    pub count: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a, L> {
    text: &'a [u8],
    pub at: usize,
    listener: L,
}

impl<'a, L: Listener> Cursor<'a, L> {
    pub fn new(text: &'a [u8], listener: L) -> Self {
        Self { text, at: 0, listener }
    }

    /// The byte that is `ahead` bytes on, or 0 past the end.
    #[inline(always)]
    pub fn peek(&self, ahead: usize) -> u8 {
        self.text.get(self.at + ahead).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// Steps over `literal` if it is next.
    #[inline(always)]
    pub fn eat(&mut self, literal: &[u8]) -> bool {
        let is_next = self.rest().starts_with(literal);
        if is_next {
            self.at += literal.len();
        }
        is_next
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8) -> Option<()> {
        (self.text.get(self.at) == Some(&byte)).then(|| self.at += 1)
    }

    /// Steps over at most `most` bytes that are `wanted`, and counts them.
    #[inline(always)]
    pub fn skip(&mut self, most: usize, wanted: impl Fn(u8) -> bool) -> usize {
        let count = self.rest().iter().take(most).take_while(|&&byte| wanted(byte)).count();
        self.at += count;
        count
    }

    /// The next digits, `most` of them at most. Nineteen always fit.
    #[inline(always)]
    pub fn digits(&mut self, most: usize) -> Digits {
        let mut run = Digits { value: 0, count: 0 };
        for byte in self.rest().iter().take(most) {
            let digit @ 0..=9 = byte.wrapping_sub(b'0') else { break };
            run = Digits { value: run.value * 10 + u64::from(digit), count: run.count + 1 };
        }
        self.at += run.count;
        run
    }

    /// The digits after a decimal point, as microseconds, and their count.
    #[inline(always)]
    pub fn fraction(&mut self) -> (i64, usize) {
        // Milliseconds, by far the commonest, need no loop.
        if let Some(&[a @ b'0'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', next]) = self.rest().first_chunk()
            && !next.is_ascii_digit()
        {
            self.at += 3;
            return (i64::from(a & 0xF) * 100_000 + i64::from(b & 0xF) * 10_000 + i64::from(c & 0xF) * 1000, 3);
        }
        let run = self.digits(6);
        let dropped = self.skip(usize::MAX, |byte| byte.is_ascii_digit());
        (run.value as i64 * [1_000_000, 100_000, 10_000, 1000, 100, 10, 1][run.count], run.count + dropped)
    }

    /// A whole number of one or two digits.
    #[inline(always)]
    pub fn small(&mut self, directive: &'static str) -> Option<i8> {
        let run = self.digits(2);
        self.name_last(run.count, directive);
        (run.count > 0 && !self.peek(0).is_ascii_digit()).then_some(run.value as i8)
    }

    /// Says that the last `count` bytes were the field `directive`.
    #[inline(always)]
    pub fn name_last(&self, count: usize, directive: &'static str) {
        self.listener.field(self.at - count..self.at, directive);
    }

    /// Runs `read`, and goes back if it finds nothing.
    #[inline(always)]
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        self.at = ahead.at;
        Some(found)
    }

    /// Whether a word, or a longer number such as an address or a date, goes on here.
    #[inline(always)]
    pub fn is_inside_word(&self) -> bool {
        let next = self.peek(0);
        next.is_ascii_alphanumeric()
            || matches!(next, b'.' | b'-' | b'_' | b'/') && self.peek(1).is_ascii_alphanumeric()
    }
}
