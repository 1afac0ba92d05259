//! One way in which the lines of an input carry their stamps: the path that every line takes.

use super::fields::{Kind, Orders, Stamp};
use super::given::Given;
use super::label::Label;
use super::place::{self, Name, Place};
use super::setting::{self, Setting};
use super::stencil::Stencil;
use super::{Written, known};

/// How many stamps of one line are weighed, which keeps the work linear.
pub(super) const MOST_STAMPS_IN_LINE: usize = 64;

/// What reads the stamp itself.
#[derive(Clone, Debug)]
pub(super) enum Forms {
    Known,
    Given(Given),
}

impl Forms {
    /// The stamp with which `text` begins.
    #[inline(never)]
    pub fn read(&self, text: &[u8]) -> Option<Stamp> {
        match self {
            Self::Known => known::recognise(text),
            Self::Given(given) => given.read(text),
        }
    }

    /// The stamp with which `line` begins, and where.
    #[inline(always)]
    pub fn at_start(&self, line: &[u8]) -> Option<(usize, Stamp)> {
        let at = place::start(line);
        match self.read(&line[at..]) {
            // A given format may spell out the bracket.
            None if at > 0 && matches!(self, Self::Given(_)) => Some((0, self.read(line)?)),
            stamp => Some((at, stamp?)),
        }
    }

    /// The stamps in `line`, which do not overlap, and where each begins.
    pub fn all_in(&self, line: &[u8]) -> impl Iterator<Item = (usize, Stamp)> {
        let (words, bytes) = match self {
            Self::Known => (Some(place::word_starts(line)), 0..0),
            Self::Given(_) => (None, 0..line.len()),
        };
        let splits_number = |at: usize| at > 0 && line[at - 1].is_ascii_digit() && line[at].is_ascii_digit();
        let bytes = bytes.filter(move |&at| !setting::is_blank(line[at]) && !splits_number(at));
        let mut end = 0;
        words.into_iter().flatten().chain(bytes).filter_map(move |at| {
            let stamp = self.read(line.get(at..).filter(|_| at >= end)?)?;
            end = at + stamp.length;
            (matches!(self, Self::Given(_)) || !is_fragment(&line[..at], &stamp)).then_some((at, stamp))
        })
    }
}

/// Whether `stamp` is only the end of something longer: a name, an address, or a stamp whose date is not understood.
fn is_fragment(before: &[u8], stamp: &Stamp) -> bool {
    let is_like_date = |field: &[u8]| {
        let field = field.strip_suffix(b",").unwrap_or(field);
        let marks = field.iter().filter(|byte| matches!(byte, b'/' | b'-' | b'.')).count();
        let digits = field.iter().filter(|byte| byte.is_ascii_digit()).count();
        match field {
            [b'1', b'9', _, _] | [b'2', b'0', _, _] | [b'0', _, _, _] | [_] | [_, _] if digits == field.len() => true,
            _ if marks == 0 => matches!(digits, 6 | 8) || digits > 1 && !field.is_ascii(),
            _ => marks == 2 && digits >= 4 || marks == 1 && digits + 1 == field.len(),
        }
    };
    match (before, stamp.kind) {
        ([.., b'0'..=b'9', b'.' | b'-' | b'/'], Kind::Dated) => !has_full_date(stamp),
        (_, Kind::Dated) => false,
        ([.., b'.' | b'-' | b'_' | b'/' | b'+' | b'#'], _) => true,
        ([.., last, b':'], Kind::Clock) if last.is_ascii_hexdigit() || *last == b':' => true,
        (_, Kind::Clock) => setting::fields_backwards(before).next().is_some_and(is_like_date),
        (_, Kind::Number) => false,
    }
}

pub(super) fn has_full_date(stamp: &Stamp) -> bool {
    matches!(stamp.written, Written::Unix { .. } | Written::Civil { year: Some(_), .. })
}

#[derive(Clone, Debug)]
pub(super) struct Spot {
    pub place: Place<Name>,
    /// Besides this kind, a date with its time is always taken.
    pub kind: Kind,
    /// Besides this setting, a header is always taken.
    pub setting: Setting,
    pub orders: Orders,
    /// The form of the first stamp here, in strftime's notation.
    pub form: String,
    pub stencil: Option<Stencil>,
}

impl Spot {
    #[inline(always)]
    pub fn read(&self, forms: &Forms, line: &[u8]) -> Option<Written> {
        // Where the words before the stamp have yet to show that it is not quoted, this is where they end.
        let (at, words_end) = match self.place {
            Place::Start if self.setting == Setting::Header => (place::start(line), None),
            Place::Value { ref name, nesting, is_in_object: true } => {
                (line.starts_with(b"{").then(|| name.find(line, nesting))??.1, None)
            }
            Place::Value { ref name, nesting, .. } => name.find(line, nesting).map(|(name, at)| (at, Some(name)))?,
            Place::AfterMark { mark, earlier } => place::after_mark(line, mark, earlier).map(|at| (at, Some(at)))?,
            Place::AfterFields(count) => place::after_fields(line, count).map(|at| (at, Some(at)))?,
            Place::Start | Place::Anywhere => (self.search(forms, line)?, None),
        };
        match self.stencil.as_ref().and_then(|stencil| stencil.read(&line[at..])) {
            Some(written) => words_end.is_none_or(|end| self.is_own(line, end)).then_some(written),
            None => self.read_at(forms, line, at, words_end),
        }
    }

    #[inline(never)]
    fn read_at(&self, forms: &Forms, line: &[u8], at: usize, words_end: Option<usize>) -> Option<Written> {
        let stamp = forms.read(&line[at..])?;
        let is_own = self.takes(&stamp)
            && words_end.is_none_or(|end| {
                self.is_own(line, end) && !(stamp.kind == Kind::Clock && is_fragment(&line[..at], &stamp))
            });
        if is_own { stamp.settled(&self.orders) } else { None }
    }

    #[inline(always)]
    fn takes(&self, stamp: &Stamp) -> bool {
        stamp.kind == self.kind || stamp.kind == Kind::Dated
    }

    #[inline]
    fn is_own(&self, line: &[u8], at: usize) -> bool {
        let setting = Setting::of(line, at);
        setting == Setting::Header || setting == self.setting
    }

    /// Where the stamp begins, at the two places that take a search.
    #[inline(never)]
    fn search(&self, forms: &Forms, line: &[u8]) -> Option<usize> {
        if matches!(self.place, Place::Start) {
            let text = line.trim_ascii_start();
            return Some(line.len() - text.len() + forms.at_start(text)?.0);
        }
        let is_own = |at| self.is_own(line, at) && Label::before(line, at).is_none();
        let mut stamps = forms.all_in(line).take(MOST_STAMPS_IN_LINE);
        stamps.find(|(at, stamp)| self.takes(stamp) && is_own(*at)).map(|(at, _)| at)
    }
}
