//! The tapes that the user declared.
//!
//! A tape is written as the inside of a bracket expression, as in `0-9`. People also write `[0-9]`, or mean the letters
//! themselves by `[]` and `^`, so a few readings are tried in turn.

use std::ops::{BitAnd, BitOr};

use super::regex::{self, NamedClasses, Parsed};
use super::{Advice, LetterSet, Notation};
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
        Self(self.0 | (1 << tape.0))
    }

    pub fn without(self, tape: TapeId) -> Self {
        Self(self.0 & !(1 << tape.0))
    }

    pub fn contains(self, tape: TapeId) -> bool {
        (self.0 >> tape.0) & 1 == 1
    }

    pub fn is_subset(self, other: Self) -> bool {
        self & other == self
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn iter(self) -> impl Iterator<Item = TapeId> {
        let past_last = (u128::BITS - self.0.leading_zeros()) as u8;
        (0..past_last).map(TapeId).filter(move |&tape| self.contains(tape))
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

/// A notation and the tapes, as the library's builders collect them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub notation: Notation,
    /// Each is the inside of a bracket expression.
    pub classes: Vec<String>,
    pub any_order: bool,
}

impl Declarations {
    pub fn tapes(&self) -> Result<Tapes> {
        Tapes::parse(&self.classes, self.any_order, self.notation.ignore_case)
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
        let mut declared = Vec::new();
        // For each tape, what its named classes add beyond ASCII.
        let mut additions = Vec::new();
        for class in classes {
            let regex = as_regex(class.as_ref())?;
            let all = letters(&regex, ignore_case, NamedClasses::AllScripts);
            let own = letters(&regex, ignore_case, NamedClasses::Ascii).intersection(&all);
            additions.push(all.without(&own));
            declared.push(own);
        }
        // Beyond ASCII the named classes overlap: `ǅ` is in `[:upper:]` and in `[:lower:]`. So there each takes only
        // what no other tape has.
        for (tape, addition) in additions.into_iter().enumerate() {
            if !addition.is_empty() {
                let unclaimed = declared.iter().fold(addition, LetterSet::without);
                declared[tape] = unclaimed.union(&declared[tape]);
            }
        }
        Self::new(declared, any_order, |letter| format!("the letter '{}'", letter.escape_debug()))
    }

    /// What there is to say about one of the classes for [`Self::parse`].
    pub fn advice(class: &str) -> Advice {
        let Ok(regex) = as_regex(class) else { return Advice::default() };
        let mut advice = regex::advice(&regex);
        // To grep `[[a]` is `[` and `a`. Here it is no whole class, so it is taken as the inside of one.
        let here = letters(&regex, false, NamedClasses::Ascii);
        let in_grep = letters(class, false, NamedClasses::Ascii);
        if looks_whole(class) && !in_grep.is_empty() && here != in_grep {
            let warning = format!(r"the tape {class} holds its outer brackets too; write \[ for a [ inside them");
            advice.warnings.push(warning);
        }
        advice
    }

    /// `name` says which letter is meant when one is on two tapes.
    pub fn new(declared: Vec<LetterSet>, any_order: bool, name: impl Fn(char) -> String) -> Result<Self> {
        limits::TAPES.check(declared.len() + 1)?;
        for (later, set) in declared.iter().enumerate() {
            for (earlier, other) in declared[..later].iter().enumerate() {
                if let Some(letter) = set.clone().intersection(other).first() {
                    let problem =
                        format!("{} is on two tapes, {} and {}; keep it on one", name(letter), earlier + 1, later + 1);
                    return Err(Error::conflict(problem));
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
    match Parsed::new(regex).and_then(|parsed| parsed.letter_set(ignore_case, named)) {
        Ok(Some(set)) => set,
        Ok(None) | Err(_) => LetterSet::empty(),
    }
}

/// `[:digit:]` is the inside of a bracket expression, although it looks like a whole one.
fn looks_whole(class: &str) -> bool {
    class.starts_with('[') && class.ends_with(']') && !(class.starts_with("[:") && class.ends_with(":]"))
}

/// The whole bracket expression that a tape's class stands for.
fn as_regex(class: &str) -> Result<String> {
    let readings = readings(class);
    if let Some(regex) = readings.iter().find(|regex| is_one_class(Parsed::strict(regex))) {
        return Ok(regex.clone());
    }
    // To grep a misspelt `\p{…}` is a list of letters, which cannot have been meant.
    if !class.contains(r"\p{")
        && let Some(regex) = readings.iter().find(|regex| is_one_class(Parsed::new(regex)))
    {
        return Ok(regex.clone());
    }
    Err(refusal(class))
}

/// The bracket expressions that `class` may stand for, the likeliest first.
fn readings(class: &str) -> Vec<String> {
    let mut readings = Vec::new();
    if looks_whole(class) {
        readings.push(class.to_owned());
    }
    readings.push(format!("[{class}]"));
    // Brackets and a caret that make no class are meant as letters.
    let escaped = if class == "^" { r"\^".to_owned() } else { class.replace('[', r"\[").replace(']', r"\]") };
    readings.push(format!("[{escaped}]"));
    readings
}

fn is_one_class(parsed: Result<Parsed>) -> bool {
    parsed.is_ok_and(|parsed| matches!(parsed.letter_set(false, NamedClasses::Ascii), Ok(Some(_))))
}

/// Says why `class` is not the inside of a bracket expression.
fn refusal(class: &str) -> Error {
    let hint = r"a tape is the inside of a bracket expression, such as ab, 0-9 or \s_-";
    if class.is_empty() {
        return Error::syntax(class, 0..0, "this tape has no letters", hint);
    }
    let bracketed = format!("[{class}]");
    match Parsed::strict(&bracketed).and_then(|parsed| parsed.letter_set(false, NamedClasses::Ascii)) {
        Err(Error::Syntax { span, problem, .. }) => {
            // The span counts the brackets, which the user did not write.
            let start = span.start.saturating_sub(1);
            let end = span.end.saturating_sub(1).min(class.len());
            Error::syntax(class, start..end, problem, hint)
        }
        _ => Error::syntax(class, 0..class.len(), "this is not a class of letters", hint),
    }
}
