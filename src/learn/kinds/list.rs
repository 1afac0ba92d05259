//! From shapes to the list of kinds, each with its regex, its count and its name.
//!
//! A regex is first made from a kind's message alone, which reads best. But `[web] connection closed` and
//! `[db] connection closed` would both get `connection closed`, and one would take the lines of the other. Where that
//! happens, both get regexes from their whole templates.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::cluster::{Cluster, cluster};
use super::matching::matching_examples;
use super::names::{Counted, name_all};
use super::regex::KindRegex;
use super::shape::Words;
use super::template::Template;
use crate::error::Result;

#[derive(Clone, Debug)]
pub(crate) struct Kind {
    pub name: String,
    pub count: u64,
    /// With `<*>` for values.
    pub template: String,
    pub regex: String,
}

pub(in crate::learn) struct Kinds {
    /// In the order in which their regexes are to be tried.
    pub list: Vec<Kind>,
    /// For each shape, the places in `list` of the kinds whose regexes it matches. The first is its own kind.
    pub of_shape: Vec<Vec<usize>>,
}

/// A cluster on its way to being a kind. It becomes none if others take all its lines.
struct Draft<'a> {
    template: Template<'a>,
    regex: KindRegex,
    /// The shapes that it was made from.
    members: Vec<usize>,
    /// The shapes whose examples match `regex`.
    matched: Vec<usize>,
}

/// The three lists have an entry for each shape.
pub(super) fn find_kinds(texts: &[Cow<str>], counts: &[u64], examples: &[String]) -> Result<Kinds> {
    let shapes: Vec<Words> = texts.iter().map(|text| Words::of(text)).collect();
    let mut drafts = Vec::new();
    for Cluster { shared_words, members } in cluster(&shapes, counts) {
        let template = Template::new(&shared_words, members.iter().map(|&member| &shapes[member]));
        drafts.push(Draft { regex: KindRegex::of_message(&template), template, members, matched: Vec::new() });
    }

    let all: Vec<usize> = (0..drafts.len()).collect();
    match_examples(&mut drafts, &all, examples)?;
    let lengthened = lengthen_clashing_regexes(&mut drafts, shapes.len());
    match_examples(&mut drafts, &lengthened, examples)?;

    let mut lines = vec![0; drafts.len()];
    for (owner, count) in owners(&drafts, shapes.len()).into_iter().zip(counts) {
        if let Some(owner) = owner {
            lines[owner] += count;
        }
    }
    let kept: Vec<usize> = in_trial_order(&drafts).into_iter().filter(|&draft| lines[draft] > 0).collect();
    let counted: Vec<Counted> =
        kept.iter().map(|&draft| Counted { template: &drafts[draft].template, lines: lines[draft] }).collect();
    let names = name_all(&counted);

    let mut kinds = Kinds { list: Vec::new(), of_shape: vec![Vec::new(); shapes.len()] };
    for (draft, name) in kept.into_iter().zip(names) {
        let Draft { template, regex, matched, .. } = &drafts[draft];
        for &shape in matched {
            kinds.of_shape[shape].push(kinds.list.len());
        }
        kinds.list.push(Kind { name, count: lines[draft], template: template.text(), regex: regex.text() });
    }
    Ok(kinds)
}

/// Sets [`Draft::matched`] in the drafts at `places`.
fn match_examples(drafts: &mut [Draft], places: &[usize], examples: &[String]) -> Result<()> {
    let regexes: Vec<&KindRegex> = places.iter().map(|&place| &drafts[place].regex).collect();
    for (&place, matched) in places.iter().zip(matching_examples(&regexes, examples)?) {
        drafts[place].matched = matched;
    }
    Ok(())
}

/// Where one draft takes a shape of another, gives both their whole templates. Returns those whose regexes changed.
fn lengthen_clashing_regexes(drafts: &mut [Draft], shape_count: usize) -> Vec<usize> {
    let owners = owners(drafts, shape_count);
    let mut clashing = BTreeSet::new();
    for (place, draft) in drafts.iter().enumerate() {
        for &member in &draft.members {
            if let Some(owner) = owners[member]
                && owner != place
            {
                clashing.extend([place, owner]);
            }
        }
    }

    let mut changed = Vec::new();
    for place in clashing {
        let whole = KindRegex::of_whole(&drafts[place].template);
        if whole != drafts[place].regex {
            drafts[place].regex = whole;
            changed.push(place);
        }
    }
    changed
}

/// For each shape, the first draft whose regex it matches.
fn owners(drafts: &[Draft], shape_count: usize) -> Vec<Option<usize>> {
    let mut owners = vec![None; shape_count];
    for place in in_trial_order(drafts) {
        for &shape in &drafts[place].matched {
            owners[shape].get_or_insert(place);
        }
    }
    owners
}

/// The regex with the most text comes first, so that `login failed twice` is tried before `login failed`.
fn in_trial_order(drafts: &[Draft]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..drafts.len()).collect();
    order.sort_by_key(|&place| Reverse(drafts[place].regex.literal_bytes()));
    order
}
