//! Short patterns for sets of letters or events.
//!
//! A compiled pattern knows only ranges, and written as ranges `[\w-]` takes thousands of characters. So the classes
//! that have names are taken out of a set first, and only what is left is written as ranges. The same is tried with
//! the complement, which turns `\w` without `a` into `[^\Wa]`. The shortest result wins.

use std::cmp::Reverse;

use super::format::Format;
use crate::events::Names;
use crate::pattern::{Expr, LetterSet, Notation};

pub(crate) enum Spelling {
    Letters(NamedClasses),
    Events(Names),
}

impl Spelling {
    /// For a pattern of letters. `sources` are the patterns and tapes as the user wrote them.
    ///
    /// People get back the `\p` names that they wrote. Programs get ranges, which every regex library reads.
    pub fn for_letters<'a>(format: Format, sources: impl IntoIterator<Item = &'a String>) -> Self {
        Self::Letters(match format {
            Format::Json => NamedClasses::new([]),
            _ => NamedClasses::new(sources.into_iter().map(String::as_str)),
        })
    }

    /// A pattern for one member of `set`.
    pub fn of(&self, set: &LetterSet) -> String {
        match self {
            Self::Letters(classes) => classes.spell(set),
            Self::Events(names) => spell_events(set, names),
        }
    }

    /// Joins letters that were spelt one by one into a word.
    pub fn word(&self, letters: &[&str]) -> String {
        match self {
            Self::Letters(_) => letters.concat(),
            Self::Events(_) => letters.join(" "),
        }
    }
}

/// `set` as a pattern of events writes it: `open`, `.`, `[open close]` or `[^open]`.
fn spell_events(set: &LetterSet, names: &Names) -> String {
    let inside = names.all().intersection(set);
    let outside = without(names.all(), set);
    // A list is easier to read than a negated one, so it stays unless it is much longer. An empty list cannot be written.
    let is_better_negated = inside.is_empty() || inside.len() > 2 * outside.len() + 1;
    if inside.len() == 1 {
        names.spell(&inside)
    } else if outside.is_empty() {
        ".".to_owned()
    } else if is_better_negated {
        format!("[^{}]", names.spell(&outside))
    } else {
        format!("[{}]", names.spell(&inside))
    }
}

/// The classes that may be written by name, the largest first.
///
/// No line holds a line break, so it is left out of every set here. Otherwise `.` and `\s` would never be recognised.
pub(crate) struct NamedClasses(Vec<NamedClass>);

struct NamedClass {
    name: String,
    letters: LetterSet,
}

/// A set of this many ranges or fewer, such as `[0-9A-Z_a-z]`, is short enough without names.
const FEW_RANGES: usize = 8;

impl NamedClasses {
    /// Knows `\w`, `\d`, `\s`, the `\p` classes that occur in `sources`, and the complements of all those.
    fn new<'a>(sources: impl IntoIterator<Item = &'a str>) -> Self {
        let mut properties: Vec<&str> = sources.into_iter().flat_map(property_names).collect();
        properties.sort_unstable();
        properties.dedup();

        let mut names = [r"\w", r"\W", r"\d", r"\D", r"\s", r"\S"].map(String::from).to_vec();
        for property in properties {
            names.push(format!(r"\p{property}"));
            names.push(format!(r"\P{property}"));
        }

        let mut classes = Vec::new();
        for name in names {
            if let Ok(Expr::Letter(set)) = Notation::default().parse(&name) {
                classes.push(NamedClass { name, letters: without(set, &LetterSet::single('\n')) });
            }
        }
        classes.sort_by_key(|class| Reverse(class.letters.len()));
        Self(classes)
    }

    fn spell(&self, set: &LetterSet) -> String {
        let line_break = LetterSet::single('\n');
        let inside = without(set.clone(), &line_break);
        let outside = set.clone().union(&line_break).complement();
        if outside.is_empty() {
            return ".".to_owned();
        }
        if inside == LetterSet::single('ε') {
            // The bare letter would look like an ε move.
            return "[ε]".to_owned();
        }

        let mut candidates = Vec::new();
        if let Some(members) = self.members(&inside) {
            candidates.push(match &members[..] {
                [only] if self.is_name(only) => only.clone(),
                _ => format!("[{}]", members.concat()),
            });
        }
        if let Some(members) = self.members(&outside) {
            candidates.push(format!("[^{}]", members.concat()));
        }
        candidates.push(inside.to_string());
        candidates.into_iter().min_by_key(|text| text.chars().count()).unwrap_or_default()
    }

    fn is_name(&self, text: &str) -> bool {
        self.0.iter().any(|class| class.name == text)
    }

    /// What stands between the brackets for `set`: names, and then the ranges that are left. `None` if it cannot be
    /// written so.
    fn members(&self, set: &LetterSet) -> Option<Vec<String>> {
        if set.is_empty() {
            return None;
        }
        let mut members = Vec::new();
        let mut rest = set.clone();
        for NamedClass { name, letters } in &self.0 {
            let range_count = rest.ranges().count();
            if range_count <= FEW_RANGES {
                break;
            }
            let is_subset = set.clone().intersection(letters) == *letters;
            if !is_subset {
                continue;
            }
            let smaller = without(rest.clone(), letters);
            if smaller.ranges().count() < range_count {
                members.push(name.clone());
                rest = smaller;
            }
        }
        // A `LetterSet` that has the last letter of Unicode prints as `[^…]`, which cannot stand beside other members.
        if rest.contains(char::MAX) {
            return None;
        }
        if !rest.is_empty() {
            members.push(without_brackets(&rest.to_string()).to_owned());
        }
        Some(members)
    }
}

fn without(set: LetterSet, others: &LetterSet) -> LetterSet {
    set.intersection(&others.clone().complement())
}

fn without_brackets(text: &str) -> &str {
    text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text)
}

/// What follows each `\p` or `\P` in `source`: `{Greek}`, or the one letter of `\pL`.
fn property_names(source: &str) -> impl Iterator<Item = &str> {
    source.split('\\').skip(1).filter_map(property_name)
}

/// `escape` is the text that follows a backslash.
fn property_name(escape: &str) -> Option<&str> {
    let rest = escape.strip_prefix(['p', 'P'])?;
    let length = if rest.starts_with('{') { rest.find('}')? + 1 } else { 1 };
    // The name is printed as it was written, so it must hold no white space or control character.
    rest.get(..length).filter(|name| name.chars().all(|letter| letter.is_ascii_graphic()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_is_spelt_shortly_and_reads_back_as_itself() {
        let read = |text: &str| match Notation::default().parse(text) {
            Ok(Expr::Letter(set)) => without(set, &LetterSet::single('\n')),
            other => panic!("{text} is {other:?}"),
        };
        let texts = [
            "a",
            ".",
            r"\.",
            "[ ]",
            "[ε]",
            "[a-z]",
            "[^a]",
            "[^ ]",
            r"\w",
            r"\S",
            r"[\w\-]",
            r"[^\Wa]",
            r"[\d\s]",
            r"[\[\]]",
            r"\p{Greek}",
            r"[\pL_]",
            r"\x00",
        ];
        let classes = NamedClasses::new(texts);
        for text in texts {
            assert_eq!(classes.spell(&read(text)), text);
        }
        for text in [r"[^\s\S]", r"[\w--\d]", r"[\p{Han}\W]", r"[\x{10FFFF}]", r"[\w\x{10FFFF}]", r"[\w&&\pL]"] {
            assert_eq!(read(&classes.spell(&read(text))), read(text));
        }
    }
}
