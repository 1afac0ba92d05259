//! The tapes that the user declared.

use std::ops::{BitAnd, BitOr};

use super::{LetterSet, regex};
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
        let declared = classes.iter().map(|class| parse_class(class.as_ref(), ignore_case)).collect::<Result<_>>()?;
        Self::new(declared, any_order, |letter| format!("the letter '{}'", letter.escape_debug()))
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

fn parse_class(class: &str, ignore_case: bool) -> Result<LetterSet> {
    let hint = r"a tape is the inside of a bracket expression, such as ab, 0-9 or \s_-";
    let read = |pattern: &str| regex::letter_set(pattern, ignore_case);
    // `[:digit:]` is the inside of a bracket expression, although it looks like a whole one.
    let is_whole =
        class.starts_with('[') && class.ends_with(']') && !(class.starts_with("[:") && class.ends_with(":]"));
    if is_whole && let Ok(Some(set)) = read(class) {
        return Ok(set);
    }
    let inside = read(&format!("[{class}]"));
    if let Ok(Some(set)) = inside {
        return Ok(set);
    }
    // Brackets and a caret that make no class are meant as letters.
    let escaped = if class == "^" { r"\^".to_owned() } else { class.replace('[', r"\[").replace(']', r"\]") };
    match (read(&format!("[{escaped}]")), inside) {
        (Ok(Some(set)), _) => Ok(set),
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
