//! The tapes that the user declared.

use std::ops::{BitAnd, BitOr};

use super::regex::{self, NamedClasses, Parsed};
use super::{Advice, LetterSet};
use crate::error::{Error, Result};
use crate::limits;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TapeId(pub u8);

impl TapeId {
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TapeSet(u128);

impl TapeSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u128::MAX);

    pub fn with(self, tape: TapeId) -> Self {
        Self(self.0 | 1 << tape.0)
    }

    pub fn without(self, tape: TapeId) -> Self {
        Self(self.0 & !(1 << tape.0))
    }

    pub fn contains(self, tape: TapeId) -> bool {
        self.0 >> tape.0 & 1 == 1
    }

    pub fn is_subset(self, other: Self) -> bool {
        self & other == self
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn iter(self) -> impl Iterator<Item = TapeId> {
        (0..(u128::BITS - self.0.leading_zeros()) as u8).map(TapeId).filter(move |&tape| self.contains(tape))
    }
}

impl BitOr for TapeSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for TapeSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// Disjoint sets of letters, one for each declared tape. The default is one tape for everything.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tapes {
    declared: Vec<LetterSet>,
    any_order: bool,
}

impl Tapes {
    /// Each of `classes` is the inside of a bracket expression; its outer brackets are optional.
    pub fn parse(classes: &[impl AsRef<str>], any_order: bool, ignore_case: bool) -> Result<Self> {
        limits::TAPES.check(classes.len() + 1)?;
        let (mut declared, mut gains) = (Vec::new(), Vec::new());
        for class in classes {
            let regex = as_regex(class.as_ref())?;
            let all = letters(&regex, ignore_case, NamedClasses::AllScripts);
            let own = letters(&regex, ignore_case, NamedClasses::Ascii).intersection(&all);
            gains.push(all.without(&own));
            declared.push(own);
        }
        // Beyond ASCII the named classes overlap, so there each takes only what no other tape has.
        for (tape, gain) in gains.into_iter().enumerate().filter(|(_, gain)| !gain.is_empty()) {
            declared[tape] = declared.iter().fold(gain, LetterSet::without).union(&declared[tape]);
        }
        Self::new(declared, any_order, |letter| format!("the letter '{}'", letter.escape_debug()))
    }

    /// What there is to say about one of the classes for [`Self::parse`].
    pub fn advice(class: &str) -> Advice {
        let Ok(regex) = as_regex(class) else { return Advice::default() };
        let mut advice = regex::advice(&regex);
        let [here, in_grep] = [&regex, class].map(|regex| letters(regex, false, NamedClasses::Ascii));
        if looks_whole(class) && !in_grep.is_empty() && here != in_grep {
            advice
                .warnings
                .push(format!(r"the tape {class} holds its outer brackets too; write \[ for a [ inside them"));
        }
        advice
    }

    /// `name` says which letter is meant when one is on two tapes.
    pub fn new(declared: Vec<LetterSet>, any_order: bool, name: impl Fn(char) -> String) -> Result<Self> {
        limits::TAPES.check(declared.len() + 1)?;
        for (later, set) in declared.iter().enumerate() {
            for (earlier, other) in declared[..later].iter().enumerate() {
                if let Some(letter) = set.clone().intersection(other).first() {
                    let (name, earlier, later) = (name(letter), earlier + 1, later + 1);
                    return Err(Error::conflict(format!(
                        "{name} is on two tapes, {earlier} and {later}; keep it on one"
                    )));
                }
            }
        }
        Ok(Self { declared, any_order })
    }

    pub fn declared(&self) -> &[LetterSet] {
        &self.declared
    }

    /// Whether each undeclared letter has a tape of its own.
    pub fn any_order(&self) -> bool {
        self.any_order
    }

    pub fn are_several(&self) -> bool {
        self.any_order || !self.declared.is_empty()
    }
}

/// Empty if `regex` is not one class.
fn letters(regex: &str, ignore_case: bool, named: NamedClasses) -> LetterSet {
    let set = Parsed::new(regex).and_then(|parsed| parsed.letter_set(ignore_case, named));
    set.ok().flatten().unwrap_or_else(LetterSet::empty)
}

/// `[:digit:]` is the inside of a bracket expression, although it looks like a whole one.
fn looks_whole(class: &str) -> bool {
    class.starts_with('[') && class.ends_with(']') && !(class.starts_with("[:") && class.ends_with(":]"))
}

/// The whole bracket expression that a tape's class stands for.
fn as_regex(class: &str) -> Result<String> {
    let hint = r"a tape is the inside of a bracket expression, such as ab, 0-9 or \s_-";
    let read = |parsed: Result<Parsed>| parsed?.letter_set(false, NamedClasses::Ascii);
    let inside = format!("[{class}]");
    // Brackets and a caret that make no class are meant as letters.
    let escaped = if class == "^" { r"\^".to_owned() } else { class.replace('[', r"\[").replace(']', r"\]") };
    let escaped = format!("[{escaped}]");
    let readings = || looks_whole(class).then_some(class).into_iter().chain([inside.as_str(), escaped.as_str()]);
    let strict = readings().find(|regex| matches!(read(Parsed::strict(regex)), Ok(Some(_))));
    // A misspelt `\p{…}` is not a list of letters.
    let as_in_grep =
        || readings().find(|regex| !class.contains(r"\p{") && matches!(read(Parsed::new(regex)), Ok(Some(_))));
    match (strict.or_else(as_in_grep), read(Parsed::strict(&inside))) {
        (Some(regex), _) => Ok(regex.to_owned()),
        _ if class.is_empty() => Err(Error::syntax(class, 0..0, "this tape has no letters", hint)),
        (_, Err(Error::Syntax { span, problem, .. })) => Err(Error::syntax(
            class,
            span.start.saturating_sub(1)..span.end.saturating_sub(1).min(class.len()),
            problem,
            hint,
        )),
        _ => Err(Error::syntax(class, 0..class.len(), "this is not a class of letters", hint)),
    }
}
