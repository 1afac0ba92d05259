//! The regex of `--by`. The engines here find no groups, so those are left to regex-automata.

use memchr::memmem::Finder;
use regex_automata::meta::{BuildError, Cache, Regex};
use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::literal::Extractor;

use super::first_path::{FirstPath, is_plain};
use crate::error::{Error, Result};
use crate::pattern::hir;

#[derive(Clone, Debug)]
pub(super) struct KeyRegex {
    regex: Regex,
    /// What every match starts with. From a known start, one pass finds the end and the groups; otherwise it takes three.
    prefix: Option<Finder<'static>>,
    first_path: Option<FirstPath>,
}

impl KeyRegex {
    pub fn new(regex: &str, ignore_case: bool) -> Result<Self> {
        let hir = hir(regex, ignore_case)?;
        let built = Regex::builder().configure(Regex::config().utf8_empty(false)).build_from_hir(&hir);
        let regex = built.map_err(|cause: BuildError| match cause.size_limit() {
            Some(most) => Error::conflict(format!("the regex needs over {most} bytes; use smaller repetition counts")),
            None => Error::conflict(cause),
        })?;
        let prefixes = Extractor::new().extract(&hir);
        let prefix = prefixes.longest_common_prefix().filter(|prefix| !prefix.is_empty());
        let first_path = FirstPath::new(&hir).filter(|_| prefix.unwrap_or_default().iter().copied().all(is_plain));
        Ok(Self { regex, prefix: prefix.map(|prefix| Finder::new(prefix).into_owned()), first_path })
    }

    pub fn create_cache(&self) -> Cache {
        self.regex.create_cache()
    }

    pub fn slot_count(&self) -> usize {
        self.regex.group_info().slot_len()
    }

    /// [`Self::search`] from the start of a line that is not yet decoded, if that is easy. A `false` says nothing.
    #[inline]
    pub fn search_undecoded(&self, line: &[u8], slots: &mut [Option<NonMaxUsize>]) -> bool {
        let start = || self.prefix.as_ref().map_or(Some(0), |prefix| prefix.find(line));
        self.first_path.as_ref().and_then(|path| path.follow(line, start()?, slots)).is_some()
    }

    /// Puts the groups of the first match from `from` on into `slots`, and says whether there is one.
    #[inline]
    pub fn search(&self, cache: &mut Cache, text: &[u8], from: usize, slots: &mut [Option<NonMaxUsize>]) -> bool {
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

#[cfg(test)]
mod tests {
    use super::super::as_utf8;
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
            let (mut cache, mut slots) = (regex.create_cache(), vec![None; regex.slot_count()]);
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
