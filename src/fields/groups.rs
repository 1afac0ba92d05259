//! `--field REGEX`: fields from the named groups of a regex, as `took` is from `took (?<took>\S+)`.

use std::ops::Range;

use regex_automata::meta::{Cache, Regex};
use regex_automata::util::captures::Captures;
use regex_automata::{Input, PatternID};

use crate::error::{Error, Result};
use crate::pattern::hir;

#[derive(Clone, Debug)]
pub(super) struct GroupRegex(Regex);

impl GroupRegex {
    pub fn new(text: &str, ignore_case: bool) -> Result<Self> {
        let hir = hir(text, ignore_case)?;
        let regex = Regex::builder().configure(Regex::config().utf8_empty(false)).build_from_hir(&hir);
        let regex = Self(regex.map_err(Error::invalid)?);
        if regex.names().next().is_none() {
            return Err(Error::syntax(
                text,
                0..text.len(),
                "no group has a name",
                r"name one, as in took (?<took>\S+)",
            ));
        }
        Ok(regex)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.group_info().pattern_names(PatternID::ZERO).flatten()
    }

    pub fn group(&self, name: &str) -> Option<usize> {
        self.0.group_info().to_index(PatternID::ZERO, name)
    }
}

/// One thread's search with a [`GroupRegex`].
#[derive(Debug)]
pub(super) struct GroupSearch {
    cache: Cache,
    captures: Captures,
}

impl GroupSearch {
    pub fn new(regex: &GroupRegex) -> Self {
        Self { cache: regex.0.create_cache(), captures: regex.0.create_captures() }
    }

    pub fn search(&mut self, regex: &GroupRegex, text: &[u8]) {
        regex.0.search_captures_with(&mut self.cache, &Input::new(text), &mut self.captures);
    }

    /// In the first match of the last search.
    pub fn span(&self, group: usize) -> Option<Range<usize>> {
        self.captures.get_group(group).map(|span| span.range())
    }
}
