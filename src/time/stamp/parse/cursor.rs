//! A position in a stamp, and the small steps from which every parser is made.
//!
//! A parser that fails may leave the cursor anywhere. [`Cursor::attempt`] is the way to try one and go on.

use std::cell::RefCell;
use std::ops::Range;

use crate::time::duration::Micros;

/// Is told which bytes were which field. So the code that reads `Mar 21` can also describe it as `%b %d`.
pub(super) trait Recorder: Copy {
    fn record(self, bytes: Range<usize>, directive: &'static str);
}

/// For reading lines. It compiles to nothing.
#[derive(Clone, Copy)]
pub(super) struct NoRecorder;

impl Recorder for NoRecorder {
    #[inline(always)]
    fn record(self, _bytes: Range<usize>, _directive: &'static str) {}
}

/// Keeps the fields of one stamp, in order to write its form in strftime's notation.
#[derive(Default)]
pub(super) struct FormRecorder {
    fields: RefCell<Vec<RecordedField>>,
}

struct RecordedField {
    bytes: Range<usize>,
    directive: &'static str,
}

impl Recorder for &FormRecorder {
    fn record(self, bytes: Range<usize>, directive: &'static str) {
        let mut fields = self.fields.borrow_mut();
        // A field that reaches into this one is left over from an attempt that failed.
        fields.retain(|earlier| earlier.bytes.end <= bytes.start);
        fields.push(RecordedField { bytes, directive });
    }
}

impl FormRecorder {
    /// `stamp`, with a directive in place of each field.
    pub fn form(&self, stamp: &[u8]) -> String {
        let mut form = String::new();
        let mut at = 0;
        for field in self.fields.borrow().iter().filter(|field| field.bytes.end <= stamp.len()) {
            form += &String::from_utf8_lossy(&stamp[at..field.bytes.start]);
            form += field.directive;
            at = field.bytes.end;
        }
        form += &String::from_utf8_lossy(&stamp[at..]);
        form.replace('\t', "%t")
    }
}

/// A run of digits.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub value: u64,
    pub count: usize,
}

/// The digits after a decimal point.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    pub micros: Micros,
    pub digits: usize,
}

/// The last three pairs of digits in `number`: 14, 5 and 9 for `140509`.
#[inline]
pub(super) fn digit_pairs(number: u64) -> [i8; 3] {
    [10_000, 100, 1].map(|unit| (number / unit % 100) as i8)
}

/// The value of an ASCII digit. A blank that pads a number gives 0.
#[inline(always)]
pub(super) fn digit_value(byte: u8) -> u8 {
    byte & 0xF
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a, R> {
    text: &'a [u8],
    pub at: usize,
    recorder: R,
}

impl<'a, R: Recorder> Cursor<'a, R> {
    pub fn new(text: &'a [u8], recorder: R) -> Self {
        Self { text, at: 0, recorder }
    }

    /// The byte that is `ahead` bytes on, or 0 past the end.
    #[inline(always)]
    pub fn peek(&self, ahead: usize) -> u8 {
        self.text.get(self.at + ahead).copied().unwrap_or(0)
    }

    /// Whether `mark` is next, with a digit after it.
    #[inline(always)]
    pub fn sees_digit_after(&self, mark: u8) -> bool {
        self.peek(0) == mark && self.peek(1).is_ascii_digit()
    }

    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        self.text.get(self.at..).unwrap_or_default()
    }

    pub fn text_before(&self, end: usize) -> &'a [u8] {
        &self.text[..end]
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

    /// Steps over `byte`, and fails if that is not next.
    #[inline(always)]
    pub fn expect(&mut self, byte: u8) -> Option<()> {
        if self.text.get(self.at) != Some(&byte) {
            return None;
        }
        self.at += 1;
        Some(())
    }

    /// Steps over at most `most` bytes that are `wanted`, and counts them.
    #[inline(always)]
    pub fn skip(&mut self, most: usize, wanted: impl Fn(u8) -> bool) -> usize {
        let count = self.rest().iter().take(most).take_while(|&&byte| wanted(byte)).count();
        self.at += count;
        count
    }

    /// The next digits, `most` of them at most. Nineteen always fit. Callers ask for one more than they want, in
    /// order to notice a number that is too long.
    #[inline(always)]
    pub fn digits(&mut self, most: usize) -> Digits {
        let mut run = Digits { value: 0, count: 0 };
        for byte in self.rest().iter().take(most) {
            let digit @ 0..=9 = byte.wrapping_sub(b'0') else { break };
            run.value = run.value * 10 + u64::from(digit);
            run.count += 1;
        }
        self.at += run.count;
        run
    }

    /// All the next digits, as a fraction of a second. Those past the microsecond count for nothing.
    #[inline(always)]
    pub fn fraction(&mut self) -> Fraction {
        /// What the last digit is worth, by the number of digits.
        const MICROS_PER_UNIT: [Micros; 7] = [1_000_000, 100_000, 10_000, 1000, 100, 10, 1];

        // Milliseconds, by far the commonest, need no loop.
        if let Some(&[a @ b'0'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', next]) = self.rest().first_chunk()
            && !next.is_ascii_digit()
        {
            self.at += 3;
            let value = |digit| Micros::from(digit_value(digit));
            return Fraction { micros: value(a) * 100_000 + value(b) * 10_000 + value(c) * 1000, digits: 3 };
        }
        let kept = self.digits(6);
        let dropped = self.skip(usize::MAX, |byte| byte.is_ascii_digit());
        Fraction { micros: kept.value as Micros * MICROS_PER_UNIT[kept.count], digits: kept.count + dropped }
    }

    /// A whole number of one or two digits, which is the field `directive`.
    #[inline(always)]
    pub fn short_number(&mut self, directive: &'static str) -> Option<i8> {
        let run = self.digits(2);
        self.record(run.count, directive);
        (run.count > 0 && !self.peek(0).is_ascii_digit()).then_some(run.value as i8)
    }

    /// Tells the recorder that the last `count` bytes were the field `directive`.
    #[inline(always)]
    pub fn record(&self, count: usize, directive: &'static str) {
        self.recorder.record(self.at - count..self.at, directive);
    }

    /// Makes the recorder drop the fields that failed attempts found beyond this point.
    #[inline(always)]
    pub fn forget_fields_ahead(&self) {
        self.record(0, "");
    }

    /// Runs `parse`, and goes back if it finds nothing.
    #[inline(always)]
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = parse(&mut ahead)?;
        self.at = ahead.at;
        Some(found)
    }

    /// Whether a word, or a longer number such as an address or a date, goes on here.
    #[inline(always)]
    pub fn is_inside_word(&self) -> bool {
        let next = self.peek(0);
        next.is_ascii_alphanumeric()
            || (matches!(next, b'.' | b'-' | b'_' | b'/') && self.peek(1).is_ascii_alphanumeric())
    }

    /// Whether a path goes on here, as after the time in `backup-2026-03-21_14-05-09.tar`.
    #[inline(always)]
    pub fn is_inside_file_name(&self) -> bool {
        self.peek(0) == b'/' || (self.peek(0) == b'.' && self.peek(1).is_ascii_alphabetic())
    }
}
