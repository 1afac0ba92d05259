//! A set of bytes, and a guess at how often they occur.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use crate::pattern::LetterSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteSet {
    ascii: u128,
    high: u128,
}

/// A weight is how often a byte occurs in this many bytes of a log, roughly. A wrong guess costs time and never a match.
const SAMPLE_BYTES: f64 = 100_000.0;
const ASCII_WEIGHTS: [(&[u8], u32); 9] = [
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
/// For the rest of ASCII.
const RARE_WEIGHT: u32 = 15;

/// A pattern with letters past ASCII is run on text in their script. There a few bytes begin nearly all letters, as
/// `D0` and `D1` do in Russian, so each is frequent.
const HIGH_WEIGHTS: [(ByteSet, u32); 3] = [
    (ByteSet::CONTINUATIONS, 1000),
    // `C0` to `DF`, which begin letters of two bytes.
    (ByteSet { ascii: 0, high: (u32::MAX as u128) << 64 }, 15_000),
    // `E0` to `FF`, which begin longer ones.
    (ByteSet { ascii: 0, high: (u32::MAX as u128) << 96 }, 5000),
];

/// [`ASCII_WEIGHTS`] as sets, and last the rare bytes.
const ASCII_SET_WEIGHTS: [(ByteSet, u32); ASCII_WEIGHTS.len() + 1] = {
    let mut sets = [(ByteSet::NONE, 0); ASCII_WEIGHTS.len() + 1];
    let mut rare = u128::MAX;
    let mut group = 0;
    while group < ASCII_WEIGHTS.len() {
        let (mut bytes, weight) = ASCII_WEIGHTS[group];
        let mut ascii = 0;
        while let [byte, rest @ ..] = bytes {
            ascii |= 1 << *byte;
            bytes = rest;
        }
        sets[group] = (ByteSet { ascii, high: 0 }, weight);
        rare &= !ascii;
        group += 1;
    }
    sets[group] = (ByteSet { ascii: rare, high: 0 }, RARE_WEIGHT);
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
        let half = if byte.is_ascii() { self.ascii } else { self.high };
        (half >> (byte & 0x7F)) & 1 == 1
    }

    pub fn bytes(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let (half, first) = if self.ascii != 0 { (&mut self.ascii, 0) } else { (&mut self.high, 0x80) };
            if *half == 0 {
                return None;
            }
            let bit = half.trailing_zeros() as u8;
            *half &= *half - 1;
            Some(first + bit)
        })
    }

    pub fn count(self) -> u32 {
        self.ascii.count_ones() + self.high.count_ones()
    }

    /// Whether it has every byte that `.` matches, leaving aside those past ASCII.
    pub fn is_nearly_all(self) -> bool {
        (self | Self::HIGH | Self::of(b'\n')) == Self::ALL
    }

    /// With all the bytes of ASCII that end in the same four bits as one of its own.
    pub fn by_low_nibble(self) -> Self {
        self | self.bytes().flat_map(|byte| (0..8).map(move |high| (high << 4) | (byte & 0x0F))).collect()
    }

    /// The share of a text's bytes that are likely to be in the set.
    pub fn rate(self) -> f64 {
        let groups = ASCII_SET_WEIGHTS.iter().chain(&HIGH_WEIGHTS);
        let weight: u32 = groups.map(|&(set, weight)| (self & set).count() * weight).sum();
        (f64::from(weight) / SAMPLE_BYTES).min(1.0)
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
        if self.is_nearly_all() {
            return out.write_str(".");
        }
        let ascii = self.bytes().filter(u8::is_ascii).map(|byte| char::from(byte)..=char::from(byte));
        let wide = (self.high != 0).then_some('\u{80}'..=char::MAX);
        ascii.chain(wide).collect::<LetterSet>().fmt(out)
    }
}
