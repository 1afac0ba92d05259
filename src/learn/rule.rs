//! The key, the events and the pattern of a log, with what they rest on.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use super::flow::{self, Event, Rarity, Traces};
use super::key::FEWEST_KEYS;
use super::kinds::{Kinds, OTHER};
use super::lives::{Cut, Lives};
use super::settings::LearnSettings;
use super::summary::{Summary, UNKNOWN_SHAPE};
use crate::error::{Error, Result};
use crate::events::{Acceptor, Definition, Extent, Matching, Settings};
use crate::limits;
use crate::text::plural::counted;

/// Rare kinds are defined only so that a stray's reason can name them.
const MOST_RARE_EVENTS: usize = 20;
/// With `--rare 0` nothing has to be usual, so two sequences will do.
const FEWEST_KEYS_KEEPING_ALL: usize = 2;

#[derive(Debug)]
pub(crate) struct Rule {
    /// The user's, with the key and the events filled in.
    pub settings: LearnSettings,
    pub pattern: String,
    pub lines: u64,
    /// The sequences that it rests on, which are one in `sampling` of the log's.
    pub sequences: u64,
    pub sampling: u64,
    /// How many of those the pattern accepts.
    pub accepted: u64,
    /// Of the others, the keys of those that an end of the log may have cut off.
    pub(super) cut_off: HashMap<Vec<u8>, Cut>,
    /// The events that the pattern does not name, the commonest first.
    pub left_out: Vec<LeftOut>,
}

#[derive(Debug)]
pub(crate) struct LeftOut {
    pub event: String,
    pub sequences: u64,
}

impl Rule {
    pub fn learn(mut summary: Summary) -> Result<Self> {
        let mut settings = LearnSettings { key: summary.settle_key()?.clone(), ..summary.reading.settings.clone() };
        let rarity = settings.rarity;
        let keeps_all = rarity.share() == 0.0;
        let mut lives = std::mem::take(&mut summary.lives);
        check_enough(&lives, keeps_all, summary.units)?;
        if settings.events.is_empty() {
            settings.events = choose_events(&summary.shapes.kinds()?, &mut lives, rarity)?;
        }
        let sequences = lives.lives.len() as u64;
        let holders = sequences_with_each_event(&lives, settings.events.len());
        limits::LEARNT_EVENTS.check(holders.iter().filter(|&&count| !rarity.holds(count, sequences)).count())?;

        let cuts = if keeps_all { vec![None; lives.lives.len()] } else { lives.cuts(summary.units) };
        let tree = flow::mine(whole_traces(&lives, &cuts), rarity).ok_or_else(nothing_is_usual)?;
        let name = |event: Event| settings.events[event as usize].name.trim().to_owned();
        let pattern = tree.spell(&name);
        let named = tree.events();
        let mut left_out: Vec<LeftOut> = (0..)
            .zip(holders)
            .filter(|&(event, sequences)| sequences > 0 && !named.contains(&event))
            .map(|(event, sequences)| LeftOut { event: name(event), sequences })
            .collect();
        left_out.sort_by_key(|left_out| Reverse(left_out.sequences));

        let mut rule = Self {
            settings,
            pattern,
            lines: summary.units,
            sequences,
            sampling: 1 << lives.halvings,
            accepted: 0,
            cut_off: HashMap::new(),
            left_out,
        };
        rule.try_on(&lives, &cuts)?;
        Ok(rule)
    }

    /// Counts what the pattern accepts. A pattern that fails most of the whole sequences is no rule.
    fn try_on(&mut self, lives: &Lives, cuts: &[Option<Cut>]) -> Result<()> {
        let matching = Matching { extent: Extent::WholeSequence, ..Matching::default() };
        let settings = Settings { events: self.settings.events.clone(), matching, ..Settings::default() };
        let question = settings.compile(&[&self.pattern])?.question;
        let mut acceptor = Acceptor::new(&question);
        for ((key, life), &cut) in lives.keys.iter().zip(&lives.lives).zip(cuts) {
            if acceptor.has_match(&life.steps)? {
                self.accepted += 1;
            } else if let Some(cut) = cut {
                self.cut_off.insert(key.to_vec(), cut);
            }
        }
        let whole = self.sequences - self.cut_off.len() as u64;
        if 2 * self.accepted < whole { Err(nothing_is_usual()) } else { Ok(()) }
    }
}

fn check_enough(lives: &Lives, keeps_all: bool, lines: u64) -> Result<()> {
    if keeps_all && lives.halvings > 0 {
        return Err(limits::LIFE_BYTES.into());
    }
    let fewest = if keeps_all { FEWEST_KEYS_KEEPING_ALL } else { FEWEST_KEYS };
    if lives.lives.len() < fewest {
        let values = counted(lives.lives.len(), "value");
        return Err(Error::learning(format!(
            "the key has {values} in {lines} lines, and it takes {FEWEST_KEYS} to say what is usual"
        )));
    }
    Ok(())
}

fn nothing_is_usual() -> Error {
    Error::learning("no life of a key is usual: nearly each has something rare; try another key, or a lower --rare")
}

fn sequences_with_each_event(lives: &Lives, event_count: usize) -> Vec<u64> {
    let mut holders = vec![0; event_count];
    for life in &lives.lives {
        for &event in life.steps.iter().collect::<BTreeSet<_>>() {
            holders[event as usize] += 1;
        }
    }
    holders
}

fn whole_traces(lives: &Lives, cuts: &[Option<Cut>]) -> Traces {
    let mut traces = Traces::new();
    for (life, cut) in lives.lives.iter().zip(cuts) {
        if cut.is_none() {
            *traces.entry(life.steps.clone()).or_default() += 1;
        }
    }
    traces
}

/// The kinds whose regexes the lines of `shape` hold. The first is their own.
fn kinds_holding(kinds: &Kinds, shape: u32) -> &[usize] {
    if shape == UNKNOWN_SHAPE { &[] } else { &kinds.of_shape[shape as usize] }
}

/// Chooses the events among the kinds, and turns the shapes in `lives` into the numbers of those events.
fn choose_events(kinds: &Kinds, lives: &mut Lives, rarity: Rarity) -> Result<Vec<Definition>> {
    let kept = kinds_to_define(kinds, lives, rarity);
    limits::EVENTS.check(kept.len() + 1)?;
    let other = kept.len();
    for step in lives.lives.iter_mut().flat_map(|life| &mut life.steps) {
        let event = kinds_holding(kinds, *step).iter().find_map(|kind| kept.binary_search(kind).ok());
        *step = event.unwrap_or(other) as Event;
    }
    let define = |&kind: &usize| Definition::of_regex(&kinds.list[kind].name, &kinds.list[kind].regex);
    Ok(kept.iter().map(define).chain([Definition::of_regex(OTHER, ".")]).collect())
}

/// The usual kinds, the commonest of the rare ones, and any rare one whose lines a usual one would take. Ascending.
fn kinds_to_define(kinds: &Kinds, lives: &Lives, rarity: Rarity) -> Vec<usize> {
    let mut sequences_with = vec![0; kinds.list.len()];
    let mut shapes = BTreeSet::new();
    for life in &lives.lives {
        shapes.extend(&life.steps);
        let own: BTreeSet<_> = life.steps.iter().filter_map(|&shape| kinds_holding(kinds, shape).first()).collect();
        for &kind in own {
            sequences_with[kind] += 1;
        }
    }
    let is_usual = |kind: usize| !rarity.holds(sequences_with[kind], lives.lives.len() as u64);
    let (usual, mut rare): (Vec<usize>, Vec<usize>) = (0..kinds.list.len()).partition(|&kind| is_usual(kind));
    rare.retain(|&kind| sequences_with[kind] > 0);
    rare.sort_by_key(|&kind| Reverse(sequences_with[kind]));
    rare.truncate(MOST_RARE_EVENTS);

    let mut kept: BTreeSet<usize> = usual.into_iter().chain(rare).collect();
    for shape in shapes {
        if let [own, others @ ..] = kinds_holding(kinds, shape)
            && others.iter().any(|&kind| is_usual(kind))
        {
            kept.insert(*own);
        }
    }
    kept.into_iter().collect()
}
