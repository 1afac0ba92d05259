//! From the shapes of a log's lines to its kinds.
//!
//! A kind is in the end nothing but its regex: the shapes are counted for the first kind whose regex one of their lines
//! holds, just as `--event` would count them.

mod cluster;
mod shape;
mod template;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use aho_corasick::AhoCorasick;
use regex_automata::meta::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use shape::{is_calendar_word, shape_of};
pub(super) use template::escape;

use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::limits;
use crate::text::decode;
use template::Template;

pub(in crate::learn) const OTHER: &str = "other";
/// Of a line that is kept as an example.
const EXAMPLE_BYTES: usize = 8 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Kind {
    pub name: String,
    pub count: u64,
    /// With `<*>` for values.
    pub template: String,
    pub regex: String,
}

/// The different shapes, each with how many lines have it and the first of those.
#[derive(Default)]
pub(super) struct Shapes {
    texts: Interner<u8>,
    counts: Vec<u64>,
    examples: Vec<String>,
    example_bytes: usize,
    /// The lines whose shapes came after the limit was met.
    pub uncounted: u64,
}

/// In the order in which their regexes are to be tried.
pub(super) struct Kinds {
    pub list: Vec<Kind>,
    /// For each shape, the kinds whose regexes it holds, the first of which is its own.
    pub of_shape: Vec<Vec<usize>>,
}

impl Shapes {
    /// Returns the shape's number, unless it is new and there is no room for it.
    pub fn add(&mut self, shape: &[u8], count: u64, example: &[u8]) -> Option<u32> {
        let has_room = limits::SHAPE_BYTES.check(self.texts.memory() + self.example_bytes).is_ok();
        let Some(number) = self.texts.find(shape).or_else(|| has_room.then(|| self.texts.intern(shape).0)) else {
            self.uncounted += count;
            return None;
        };
        if number as usize == self.counts.len() {
            self.examples.push(decode(&example[..example.len().min(EXAMPLE_BYTES)]).replace("\r\n", "\n"));
            self.example_bytes += self.examples[number as usize].len();
            self.counts.push(0);
        }
        self.counts[number as usize] += count;
        Some(number)
    }

    pub fn kinds(&self) -> Result<Kinds> {
        let texts: Vec<_> = self.texts.iter().map(decode).collect();
        let shapes: Vec<_> = texts.iter().map(|text| shape::words(text)).collect();
        let groups = cluster::cluster(&shapes, &self.counts);
        let template = |(shared, members): &(Vec<_>, Vec<usize>)| {
            Template::new(shared, members.iter().map(|&member| &shapes[member]))
        };
        let templates: Vec<Template> = groups.iter().map(template).collect();

        // Where a short regex takes the lines of another kind, both get their whole templates.
        let mut literals: Vec<Vec<String>> = templates.iter().map(|template| template.literals(false)).collect();
        let holders = self.holders(&literals)?;
        for (group, (_, members)) in groups.iter().enumerate() {
            for &taker in members.iter().filter_map(|&member| holders[member].first()).filter(|&&first| first != group)
            {
                [group, taker].into_iter().for_each(|group| literals[group] = templates[group].literals(true));
            }
        }
        let (holders, mut counts) = (self.holders(&literals)?, vec![0; groups.len()]);
        holders
            .iter()
            .zip(&self.counts)
            .for_each(|(holders, count)| holders.iter().take(1).for_each(|&first| counts[first] += count));
        let mut order: Vec<usize> = (0..groups.len()).filter(|&group| counts[group] > 0).collect();
        order.sort_by_key(|&group| precedence(&literals, group));

        let mut lines_with: FxHashMap<&str, u64> = FxHashMap::default();
        for (group, (shared, _)) in groups.iter().enumerate() {
            shared
                .iter()
                .collect::<BTreeSet<_>>()
                .into_iter()
                .for_each(|word| *lines_with.entry(word).or_default() += counts[group]);
        }
        let (mut by_count, mut names, mut taken) =
            (order.clone(), vec![String::new(); groups.len()], FxHashSet::default());
        by_count.sort_by_key(|&group| Reverse(counts[group]));
        by_count.into_iter().for_each(|group| {
            names[group] = fresh_name(templates[group].name_words(|word| lines_with[word]), &mut taken)
        });

        let place_of: FxHashMap<usize, usize> =
            order.iter().enumerate().map(|(place, &group)| (group, place)).collect();
        let kind = |&group: &usize| Kind {
            name: std::mem::take(&mut names[group]),
            count: counts[group],
            template: templates[group].text(),
            regex: template::regex(&literals[group]),
        };
        let places = |holders: &Vec<usize>| holders.iter().filter_map(|group| place_of.get(group).copied()).collect();
        Ok(Kinds { list: order.iter().map(kind).collect(), of_shape: holders.iter().map(places).collect() })
    }

    /// For each shape, the groups whose regexes its example holds, by their precedence.
    fn holders(&self, literals: &[Vec<String>]) -> Result<Vec<Vec<usize>>> {
        // A regex is tried only where its rarest literal stands.
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        literals.iter().flatten().for_each(|literal| *uses.entry(literal).or_default() += 1);
        let rarest = |own: &Vec<String>| {
            own.iter()
                .min_by_key(|literal| (uses[literal.as_str()], Reverse(literal.len())))
                .cloned()
                .unwrap_or_default()
        };
        let finder = AhoCorasick::new(literals.iter().map(rarest)).map_err(Error::conflict)?;
        let mut regexes: FxHashMap<usize, Option<Regex>> = FxHashMap::default();
        let holders = |example: &String| {
            let mut groups: Vec<usize> =
                finder.find_overlapping_iter(example).map(|found| found.pattern().as_usize()).collect();
            groups.sort_unstable_by_key(|&group| precedence(literals, group));
            groups.dedup();
            groups.retain(|&group| {
                let in_order = |line: &str| {
                    literals[group]
                        .iter()
                        .try_fold(line, |rest, literal| Some(rest.split_once(literal.as_str())?.1))
                        .is_some()
                };
                let compile = || Some(template::regex(&literals[group])).filter(|regex| regex.contains(r"\b"));
                example.lines().chain(example.is_empty().then_some("")).any(in_order)
                    && regexes
                        .entry(group)
                        .or_insert_with(|| Regex::new(&compile()?).ok())
                        .as_ref()
                        .is_none_or(|regex| regex.is_match(example))
            });
            groups
        };
        Ok(self.examples.iter().map(holders).collect())
    }
}

/// The regex with the most text comes first, since it cannot be a part of another.
fn precedence(literals: &[Vec<String>], group: usize) -> (Reverse<usize>, usize) {
    (Reverse(literals[group].iter().map(String::len).sum()), group)
}

/// Two of `words`, or as many more as make a name that is not yet taken.
fn fresh_name(words: Vec<(usize, String)>, taken: &mut FxHashSet<String>) -> String {
    const MOST_WORDS: usize = 4;
    let name = |count: usize| {
        let mut chosen: Vec<_> = words.iter().take(count).collect();
        chosen.sort();
        let name = chosen.iter().map(|(_, word)| word.as_str()).collect::<Vec<_>>().join("-");
        if name.is_empty() { "line".to_owned() } else { name }
    };
    let numbered = (2..).map(|number| format!("{}-{number}", name(2)));
    let mut names = (2..=MOST_WORDS).map(name).chain(numbered);
    let name = names.find(|name| name != OTHER && !taken.contains(name)).unwrap_or_default();
    taken.insert(name.clone());
    name
}
