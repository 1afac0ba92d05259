//! A set of bytes, and a guess at how often they occur.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use crate::pattern::LetterSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteSet {
    ascii: u128,
    high: u128,
}

/// Per 100,000 bytes of a log, roughly. A wrong guess costs time and never a match.
const WEIGHTS: [(&[u8], u32); 9] = [
    (b" ", 9000),
    (b"e01", 5500),
    (b"taoirns2", 3400),
    (b"cdl.:-3456789", 2200),
    (b"pumfhg", 1200),
    (b"bkvwy/_\n,", 650),
    (b"x[]()=\rACEFILMNORST", 330),
    (b"jz\"DPUBHW", 120),
    (b"qGKV#$%&'*+;<>@{|}\t\\", 50),
];
const RARE_WEIGHT: u32 = 15;

/// The same as sets. In text that has any bytes past ASCII, those that begin a letter are few and each is frequent.
const WEIGHED_SETS: [(ByteSet, u32); WEIGHTS.len() + 4] = {
    let mut sets = [(ByteSet { ascii: u128::MAX, high: 0 }, RARE_WEIGHT); WEIGHTS.len() + 4];
    sets[1] = (ByteSet::CONTINUATIONS, 1000);
    sets[2] = (ByteSet { ascii: 0, high: (u32::MAX as u128) << 64 }, 15_000);
    sets[3] = (ByteSet { ascii: 0, high: (u32::MAX as u128) << 96 }, 5000);
    let mut group = 0;
    while group < WEIGHTS.len() {
        let ((mut bytes, weight), mut ascii) = (WEIGHTS[group], 0);
        while let [byte, rest @ ..] = bytes {
            (ascii, bytes) = (ascii | 1 << *byte, rest);
        }
        sets[0].0.ascii &= !ascii;
        sets[group + 4] = (ByteSet { ascii, high: 0 }, weight);
        group += 1;
    }
    sets
};

impl ByteSet {
    pub const NONE: Self = Self { ascii: 0, high: 0 };
    pub const HIGH: Self = Self { ascii: 0, high: u128::MAX };
    /// The bytes of UTF-8 that begin no letter.
    pub const CONTINUATIONS: Self = Self { ascii: 0, high: u64::MAX as u128 };
    pub const ALL: Self = Self { ascii: u128::MAX, high: u128::MAX };

    pub fn of(byte: u8) -> Self {
        if byte.is_ascii() { Self { ascii: 1 << byte, high: 0 } } else { Self { ascii: 0, high: 1 << (byte - 0x80) } }
    }

    #[inline]
    pub fn contains(self, byte: u8) -> bool {
        (if byte.is_ascii() { self.ascii } else { self.high }) >> (byte & 0x7F) & 1 == 1
    }

    pub fn bytes(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let (half, first) = if self.ascii != 0 { (&mut self.ascii, 0) } else { (&mut self.high, 0x80) };
            let bit = half.trailing_zeros() as u8;
            *half &= half.checked_sub(1)?;
            Some(first + bit)
        })
    }

    pub fn count(self) -> u32 {
        self.ascii.count_ones() + self.high.count_ones()
    }

    /// With all the bytes of ASCII that end in the same four bits as one of its own.
    pub fn by_low_nibble(self) -> Self {
        self | self.bytes().flat_map(|byte| (0..8).map(move |high| high << 4 | byte & 15)).collect()
    }

    /// The share of a text's bytes that are likely to be in the set.
    pub fn rate(self) -> f64 {
        let weight: u32 = WEIGHED_SETS.iter().map(|&(set, weight)| (self & set).count() * weight).sum();
        (f64::from(weight) / 100_000.0).min(1.0)
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        bytes.into_iter().map(Self::of).fold(Self::NONE, Self::bitor)
    }
}

impl BitOr for ByteSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self { ascii: self.ascii | other.ascii, high: self.high | other.high }
    }
}

impl BitAnd for ByteSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self { ascii: self.ascii & other.ascii, high: self.high & other.high }
    }
}

impl Not for ByteSet {
    type Output = Self;
    fn not(self) -> Self {
        Self { ascii: !self.ascii, high: !self.high }
    }
}

/// As a regex. Bytes past ASCII are shown as one class, since they are only parts of letters.
impl fmt::Display for ByteSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if (*self | Self::HIGH | Self::of(b'\n')) == Self::ALL {
            return out.write_str(".");
        }
        let ascii = self.bytes().filter(u8::is_ascii).map(|byte| char::from(byte)..=char::from(byte));
        ascii.chain((self.high != 0).then_some('\u{80}'..=char::MAX)).collect::<LetterSet>().fmt(out)
    }
}
