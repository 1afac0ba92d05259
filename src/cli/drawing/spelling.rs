//! Short patterns for sets of letters or events. Written as ranges, `\w` alone takes thousands of characters.

use std::cmp::Reverse;

use crate::events::Names;
use crate::pattern::{Expr, LetterSet, Notation};

pub(in crate::cli) enum Spelling {
    Letters(Regexes),
    Events(Names),
}

impl Spelling {
    pub fn of(&self, set: &LetterSet) -> String {
        match self {
            Self::Letters(regexes) => regexes.of(set),
            Self::Events(names) => in_names(set, names),
        }
    }

    /// Letters that were spelt one by one, as a word.
    pub fn word(&self, letters: &[&str]) -> String {
        letters.join(if matches!(self, Self::Events(_)) { " " } else { "" })
    }
}

/// As a pattern of events writes `set`.
fn in_names(set: &LetterSet, names: &Names) -> String {
    let (set, others) = (names.all().intersection(set), without(names.all(), set));
    match (set.len(), others.len()) {
        (1, _) => names.spell(&set),
        (_, 0) => ".".to_owned(),
        (inside, outside) if inside == 0 || inside > 2 * outside + 1 => format!("[^{}]", names.spell(&others)),
        _ => format!("[{}]", names.spell(&set)),
    }
}

pub(in crate::cli) struct Regexes {
    /// The classes that have names, the largest first. Here and below the line break is left out: no line holds one.
    named: Vec<(String, LetterSet)>,
}

/// A set of this many ranges or fewer is short enough without names.
const FEW_RANGES: usize = 8;

impl Regexes {
    /// Knows `\w`, `\d`, `\s`, their complements, and the `\p` classes that occur in `sources`.
    pub fn new<'a>(sources: impl IntoIterator<Item = &'a str>) -> Self {
        let mut names: Vec<&str> = sources.into_iter().flat_map(property_names).collect();
        names.sort_unstable();
        names.dedup();
        let properties = names.into_iter().flat_map(|name| [format!(r"\p{name}"), format!(r"\P{name}")]);
        let read = |name: String| match Notation::default().parse(&name) {
            Ok(Expr::Letter(set)) => Some((name, without(set, &LetterSet::single('\n')))),
            _ => None,
        };
        let usual = [r"\w", r"\W", r"\d", r"\D", r"\s", r"\S"].map(String::from);
        let mut named: Vec<_> = usual.into_iter().chain(properties).filter_map(read).collect();
        named.sort_by_key(|(_, set)| Reverse(set.len()));
        Self { named }
    }

    pub fn of(&self, set: &LetterSet) -> String {
        let line_break = LetterSet::single('\n');
        let (set, others) = (without(set.clone(), &line_break), set.clone().union(&line_break).complement());
        if others.is_empty() {
            return ".".to_owned();
        }
        if set == LetterSet::single('ε') {
            return "[ε]".to_owned();
        }
        let listed = self.members(&set).map(|members| match &members[..] {
            [name] if self.named.iter().any(|(known, _)| known == name) => name.clone(),
            _ => format!("[{}]", members.concat()),
        });
        let negated = self.members(&others).map(|members| format!("[^{}]", members.concat()));
        let candidates = [listed, negated, Some(set.to_string())].into_iter().flatten();
        candidates.min_by_key(|text| text.chars().count()).unwrap_or_default()
    }

    /// The inside of a bracket expression for `set`: names, and then the ranges that are left.
    fn members(&self, set: &LetterSet) -> Option<Vec<String>> {
        let (mut members, mut rest) = (Vec::new(), set.clone());
        for (name, letters) in &self.named {
            let ranges = rest.ranges().count();
            if ranges > FEW_RANGES && set.clone().intersection(letters) == *letters {
                let fewer = without(rest.clone(), letters);
                if fewer.ranges().count() < ranges {
                    members.push(name.clone());
                    rest = fewer;
                }
            }
        }
        if !rest.is_empty() {
            let text = rest.to_string();
            members.push(text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(&text).to_owned());
        }
        // A set that has the last letter is written as a complement, which cannot be a member.
        (!set.is_empty() && !rest.contains(char::MAX)).then_some(members)
    }
}

fn without(set: LetterSet, others: &LetterSet) -> LetterSet {
    set.intersection(&others.clone().complement())
}

/// What follows each `\p` or `\P`: `{Greek}`, or the one letter of `\pL`.
fn property_names(source: &str) -> impl Iterator<Item = &str> {
    source.split('\\').skip(1).filter_map(|escape| {
        let rest = escape.strip_prefix(['p', 'P'])?;
        let name = rest.get(..=if rest.starts_with('{') { rest.find('}')? } else { 0 })?;
        name.chars().all(|letter| letter.is_ascii_graphic()).then_some(name)
    })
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
        let spelling = Regexes::new(texts);
        for text in texts {
            assert_eq!(spelling.of(&read(text)), text);
        }
        for text in [r"[^\s\S]", r"[\w--\d]", r"[\p{Han}\W]", r"[\x{10FFFF}]", r"[\w\x{10FFFF}]", r"[\w&&\pL]"] {
            assert_eq!(read(&spelling.of(&read(text))), read(text));
        }
    }
}
