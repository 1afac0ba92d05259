//! Which example lines match which kinds' regexes.
//!
//! The verdict comes from the same parser and the same search as that of `--event`, so a learnt config means what was
//! counted. A log may have thousands of kinds and of examples, though, which is too many to try each on each, or to keep
//! compiled. So one pass over the examples first finds those that hold a regex's literals. Then the regexes are
//! compiled one at a time, and each is tried on its own candidates.

use std::cmp::Reverse;
use std::sync::Arc;

use aho_corasick::AhoCorasick;
use rustc_hash::FxHashMap;

use super::regex::KindRegex;
use crate::engine::{Engine, PlanOptions};
use crate::error::{Error, Result};
use crate::pattern::Notation;
use crate::search::{Matcher, Query};
use crate::text::Text;

/// Most kinds have one or two short candidates. Below this many bytes, building a prefilter for a regex takes longer
/// than trying every start without one.
const BYTES_WORTH_A_PREFILTER: usize = 16 << 10;

/// For each regex, the places of the examples that it matches, ascending.
pub(super) fn matching_examples(regexes: &[&KindRegex], examples: &[String]) -> Result<Vec<Vec<usize>>> {
    let mut all = Vec::new();
    for (regex, candidates) in regexes.iter().zip(find_candidates(regexes, examples)?) {
        all.push(keep_matching(regex, &candidates, examples)?);
    }
    Ok(all)
}

/// For each regex, the examples that hold all its literals, anywhere and in any order.
fn find_candidates(regexes: &[&KindRegex], examples: &[String]) -> Result<Vec<Vec<usize>>> {
    let finder = AhoCorasick::new(rarest_literals(regexes)).map_err(Error::learning)?;
    let mut candidates = vec![Vec::new(); regexes.len()];
    let mut found = Vec::new();
    for (place, example) in examples.iter().enumerate() {
        found.clear();
        found.extend(finder.find_overlapping_iter(example).map(|literal| literal.pattern().as_usize()));
        found.sort_unstable();
        found.dedup();
        for &regex in &found {
            if regexes[regex].literals().iter().all(|literal| example.contains(literal)) {
                candidates[regex].push(place);
            }
        }
    }
    Ok(candidates)
}

/// Of each regex, the literal that the fewest others share. One that has none gets the empty text, which all lines hold.
fn rarest_literals<'a>(regexes: &[&'a KindRegex]) -> Vec<&'a str> {
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for literal in regexes.iter().flat_map(|regex| regex.literals()) {
        *uses.entry(literal).or_default() += 1;
    }
    let rarest = |regex: &&'a KindRegex| {
        let literals = regex.literals().iter().map(String::as_str);
        literals.min_by_key(|literal| (uses[literal], Reverse(literal.len()))).unwrap_or_default()
    };
    regexes.iter().map(rarest).collect()
}

fn keep_matching(regex: &KindRegex, candidates: &[usize], examples: &[String]) -> Result<Vec<usize>> {
    let mut matching = Vec::new();
    if candidates.is_empty() {
        return Ok(matching);
    }
    let bytes: usize = candidates.iter().map(|&place| examples[place].len()).sum();
    let engine = if bytes < BYTES_WORTH_A_PREFILTER { Engine::Unfiltered } else { Engine::Auto };
    let expr = Notation::default().parse(&regex.text())?;
    let query = Query::new(&expr, &PlanOptions { engine, ..PlanOptions::default() }, false)?;
    let mut matcher = Matcher::new(Arc::new(query));
    for &place in candidates {
        // Examples have no endings, and without one an empty line would be no line at all.
        let line = if examples[place].is_empty() { "\n" } else { &examples[place] };
        if matcher.next_selected(Text::new(line.as_bytes()), &mut (0..line.len()))?.is_some() {
            matching.push(place);
        }
    }
    Ok(matching)
}
