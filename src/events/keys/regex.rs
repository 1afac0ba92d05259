//! The regex of `--by`. The engines here find no groups, so those are left to regex-automata.

use memchr::memmem::Finder;
use regex_automata::meta::{BuildError, Cache, Regex};
use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::literal::Extractor;

use crate::error::{Error, Result};
use crate::pattern::hir;

#[derive(Clone, Debug)]
pub(super) struct KeyRegex {
    regex: Regex,
    /// What every match starts with. From a known start, one pass finds the end and the groups; otherwise it takes three.
    prefix: Option<Finder<'static>>,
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
        Ok(Self { regex, prefix: prefix.map(|prefix| Finder::new(prefix).into_owned()) })
    }

    pub fn create_cache(&self) -> Cache {
        self.regex.create_cache()
    }

    pub fn slot_count(&self) -> usize {
        self.regex.group_info().slot_len()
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
