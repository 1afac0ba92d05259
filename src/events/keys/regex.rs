//! The regex of `--by`. The engines here find no groups, so those are left to regex-automata.

use std::ops::Range;

use memchr::memmem::Finder;
use regex_automata::meta::{BuildError, Cache, Regex};
use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::literal::Extractor;

use super::first_path::{FirstPath, Slot, is_plain};
use super::settings::KeysOfLine;
use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::pattern::hir;
use crate::text::as_utf8;

#[derive(Clone, Debug)]
pub(super) struct KeyRegex {
    regex: Regex,
    /// What every match starts with. From a known start, one pass finds the end and the groups. Otherwise it takes
    /// three: forwards for the end, backwards for the start, and then one for the groups.
    prefix: Option<Finder<'static>>,
    /// A short cut for simple regexes, which works on the bytes of a line as they are.
    first_path: Option<FirstPath>,
}

impl KeyRegex {
    pub fn new(regex: &str, ignore_case: bool) -> Result<Self> {
        let hir = hir(regex, ignore_case)?;
        let built = Regex::builder().configure(Regex::config().utf8_empty(false)).build_from_hir(&hir);
        let regex = built.map_err(|cause: BuildError| match cause.size_limit() {
            Some(most) => Error::invalid(format!("the regex needs over {most} bytes; use smaller repetition counts")),
            None => Error::invalid(cause),
        })?;
        let prefixes = Extractor::new().extract(&hir);
        let prefix = prefixes.longest_common_prefix().filter(|prefix| !prefix.is_empty());
        // The prefix is then sought in undecoded bytes, where only ASCII within a line is sure to be spelt as here.
        let has_plain_prefix = prefix.unwrap_or_default().iter().copied().all(is_plain);
        let first_path = if has_plain_prefix { FirstPath::new(&hir) } else { None };
        Ok(Self { regex, prefix: prefix.map(|prefix| Finder::new(prefix).into_owned()), first_path })
    }

    /// [`Self::search`] from the start of a line that is not yet decoded, by the first path. `false` means
    /// that this has not decided it, and the full search must.
    #[inline]
    fn search_undecoded(&self, line: &[u8], slots: &mut [Slot]) -> bool {
        let Some(path) = &self.first_path else { return false };
        let start = match &self.prefix {
            Some(prefix) => prefix.find(line),
            None => Some(0),
        };
        start.is_some_and(|start| path.leads_to_match(line, start, slots))
    }

    /// Puts the groups of the first match from `from` on into `slots`, and says whether there is one.
    #[inline]
    fn search(&self, cache: &mut Cache, text: &[u8], from: usize, slots: &mut [Slot]) -> bool {
        let mut input = Input::new(text).range(from..);
        if let Some(prefix) = &self.prefix {
            let Some(skipped) = prefix.find(&text[from..]) else { return false };
            input.set_start(from + skipped);
            // Only the first place is tried by itself: to try each could take quadratic time.
            if self.regex.search_slots_with(cache, &input.clone().anchored(Anchored::Yes), slots).is_some() {
                return true;
            }
        }
        self.regex.search_slots_with(cache, &input, slots).is_some()
    }
}

/// One thread's search with a [`KeyRegex`].
pub(super) struct RegexSearch<'a> {
    regex: &'a KeyRegex,
    cache: Cache,
    slots: Vec<Slot>,
    /// The different values in the last line.
    pub values: Interner<u8>,
    /// Whether a match has had a further group outside the one that is the key.
    pub has_dropped_group: bool,
}

impl<'a> RegexSearch<'a> {
    pub fn new(regex: &'a KeyRegex) -> Self {
        Self {
            regex,
            cache: regex.regex.create_cache(),
            slots: vec![None; regex.regex.group_info().slot_len()],
            values: Interner::default(),
            has_dropped_group: false,
        }
    }

    #[inline]
    pub fn find_values(&mut self, content: &[u8], wanted: KeysOfLine) {
        self.values.clear();
        if wanted == KeysOfLine::First && self.regex.search_undecoded(content, &mut self.slots) {
            self.take_value(content, wanted);
            return;
        }
        let text = as_utf8(content);
        let mut from = 0;
        while from <= text.len() && self.regex.search(&mut self.cache, &text, from, &mut self.slots) {
            self.take_value(&text, wanted);
            if wanted == KeysOfLine::First {
                break;
            }
            let whole = span(&self.slots).unwrap_or_default();
            from = whole.end.max(whole.start + 1);
        }
    }

    /// Of the match in the slots: its first group that took part, or all of it if the regex has no groups.
    #[inline]
    fn take_value(&mut self, text: &[u8], wanted: KeysOfLine) {
        // The first pair of slots is the whole match.
        let has_groups = self.slots.len() > 2;
        let mut groups = self.slots.chunks(2).skip(usize::from(has_groups)).filter_map(span);
        let Some(key) = groups.next() else { return };
        // A regex that can match nothing would do so between any two letters.
        if wanted == KeysOfLine::Every && key.is_empty() {
            return;
        }
        self.has_dropped_group |= groups.any(|other| other.end > key.end && !other.is_empty());
        self.values.intern(&text[key]);
    }
}

/// What the first two of `slots` enclose.
#[inline]
fn span(slots: &[Option<NonMaxUsize>]) -> Option<Range<usize>> {
    Some(slots[0]?.get()..slots[1]?.get())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_path_gives_the_groups_of_the_full_search() {
        let parts = [
            "a",
            "k=",
            "k=",
            r"\d+",
            r"(\w+)",
            r"(\S*)",
            "-?",
            r"\b",
            r"\B",
            "^",
            "$",
            "[^ ]{1,2}",
            "(.*)",
            "(a)",
            "é?",
            r"\s",
            "(?i:k)",
            r"(?-u:\w)+",
            r"\<",
            "(?s:.)*",
            "(1+?)",
        ];
        let letters: [&[u8]; 12] =
            [b"a", b"k=", b"k=", b"1", b"1", b" ", b"-", b"K", "é".as_bytes(), "\u{212A}".as_bytes(), b"\xE9", b"\r\n"];
        let (mut random, mut followed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..300 {
            let pattern: String = (0..random.usize(1..5)).map(|_| parts[random.usize(..parts.len())]).collect();
            let regex = KeyRegex::new(&pattern, false).unwrap();
            let (mut cache, mut slots) = (regex.regex.create_cache(), vec![None; regex.regex.group_info().slot_len()]);
            let groups = |text: &[u8], slots: &[Option<NonMaxUsize>]| -> Vec<_> {
                slots.chunks(2).map(|group| Some(text[group[0]?.get()..group[1]?.get()].to_vec())).collect()
            };
            for _ in 0..100 {
                let line = (0..random.usize(..8)).map(|_| letters[random.usize(..12)]).collect::<Vec<_>>().concat();
                if regex.search_undecoded(&line, &mut slots) {
                    let (found, text) = (groups(&line, &slots), as_utf8(&line));
                    assert!(regex.search(&mut cache, &text, 0, &mut slots), "{pattern} in {}", line.escape_ascii());
                    assert_eq!(found, groups(&text, &slots), "{pattern} in {}", line.escape_ascii());
                    followed += 1;
                }
            }
        }
        assert!(followed > 2000, "{followed}");
    }
}
