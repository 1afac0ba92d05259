//! The key, the events and the pattern of a log, with what they rest on.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::digest::UNKNOWN_SHAPE;
use super::flow::{self, Event, Traces};
use super::key::FEWEST_KEYS;
use super::lives::Lives;
use super::{Cut, Rarity, Summary};
use crate::error::{Error, Result};
use crate::events::{KeyPart, Settings};
use crate::interner::Interner;
use crate::limits;

/// The event of all lines that are of no other.
pub(super) const OTHER: &str = "other";
/// Rare kinds are defined only so that a stray's reason can name them.
const MOST_RARE_EVENTS: usize = 20;

pub(crate) struct Rule {
    pub key: Vec<KeyPart>,
    /// Each name with its regex, in the order in which they are tried.
    pub events: Vec<(String, String)>,
    pub pattern: String,
    pub lines: u64,
    /// The sequences that it rests on, which are one in `sampling` of the log's.
    pub sequences: u64,
    pub sampling: u64,
    /// Of those, how many the pattern accepts, and how many were set aside as cut off.
    pub accepted: u64,
    pub cut_off: u64,
    /// The events that the pattern does not name, each with the sequences that have it, the commonest first.
    pub left_out: Vec<(String, u64)>,
    cuts: (Interner<u8>, Vec<Cut>),
}

impl Rule {
    /// `given` are the user's events, if there are any.
    pub fn learn(mut summary: Summary, given: &[(String, String)], rarity: Rarity) -> Result<Self> {
        let key = summary.key()?.to_vec();
        let mut lives = std::mem::take(&mut summary.lives);
        let (sequences, keeps_all) = (lives.lives.len() as u64, rarity.share() == 0.0);
        if keeps_all && lives.halvings > 0 {
            return Err(limits::LIFE_BYTES.into());
        }
        if lives.lives.len() < if keeps_all { 2 } else { FEWEST_KEYS } {
            return Err(Error::conflict(format!(
                "the key has {sequences} value{} in {} lines, and it takes {FEWEST_KEYS} to say what is usual",
                if sequences == 1 { "" } else { "s" },
                summary.units
            )));
        }
        let events = if given.is_empty() { name_steps(&summary, &mut lives, rarity)? } else { given.to_vec() };
        let cuts = if keeps_all { vec![None; lives.lives.len()] } else { lives.cuts(summary.units) };
        let (mut traces, mut has_event) = (Traces::new(), vec![0; events.len()]);
        for (life, cut) in lives.lives.iter().zip(&cuts) {
            life.steps.iter().collect::<BTreeSet<_>>().into_iter().for_each(|&event| has_event[event as usize] += 1);
            if cut.is_none() {
                *traces.entry(life.steps.clone()).or_default() += 1;
            }
        }
        let usual = has_event.iter().filter(|&&count| !rarity.holds(count, sequences)).count();
        limits::LEARNT_EVENTS.check(usual)?;
        let no_rule = || {
            Error::conflict(
                "no life of a key is usual: nearly each has something rare; try another key, or a lower --rare",
            )
        };
        let tree = flow::mine(traces, rarity).ok_or_else(no_rule)?;
        let (named, name) = (tree.events(), |event: Event| events[event as usize].0.trim().to_owned());
        let unnamed =
            (0..events.len() as Event).filter(|event| !named.contains(event) && has_event[*event as usize] > 0);
        let mut left_out: Vec<_> = unnamed.map(|event| (name(event), has_event[event as usize])).collect();
        left_out.sort_by_key(|(_, count)| Reverse(*count));

        let pattern = tree.spell(&name);
        let settings = Settings { events: events.clone(), matches_whole: true, ..Settings::default() };
        let question = settings.compile(&[&pattern])?.1;
        let mut accepts = question.whole_test();
        let (mut accepted, mut marked) = (0, (Interner::default(), Vec::new()));
        for ((key, life), cut) in lives.keys.iter().zip(&lives.lives).zip(cuts) {
            match (accepts(&life.steps)?, cut) {
                (true, _) => accepted += 1,
                (false, Some(cut)) => drop((marked.0.intern(key), marked.1.push(cut))),
                (false, None) => {}
            }
        }
        if 2 * accepted < sequences - marked.1.len() as u64 {
            return Err(no_rule());
        }
        let (lines, sampling, cut_off) = (summary.units, 1 << lives.halvings, marked.1.len() as u64);
        Ok(Self { key, events, pattern, lines, sequences, sampling, accepted, cut_off, left_out, cuts: marked })
    }

    /// Which end of the log may have cut off the sequence of `key`.
    pub fn cut(&self, key: &[u8]) -> Option<Cut> {
        self.cuts.0.find(key).map(|number| self.cuts.1[number as usize])
    }
}

/// Chooses the events among the kinds, and turns the shapes in `lives` into their numbers.
fn name_steps(summary: &Summary, lives: &mut Lives, rarity: Rarity) -> Result<Vec<(String, String)>> {
    let kinds = summary.shapes.kinds()?;
    let holders = |shape: u32| if shape == UNKNOWN_SHAPE { &[][..] } else { &kinds.of_shape[shape as usize] };
    let (mut has_kind, mut shapes) = (vec![0; kinds.list.len()], BTreeSet::new());
    for life in &lives.lives {
        let own: BTreeSet<u32> = life.steps.iter().copied().collect();
        own.iter()
            .filter_map(|&shape| holders(shape).first())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|&kind| has_kind[kind] += 1);
        shapes.extend(own);
    }
    let mut is_kept: Vec<bool> = has_kind.iter().map(|&count| !rarity.holds(count, lives.lives.len() as u64)).collect();
    // A rare kind whose lines a usual one would take has to be defined. Of the others, the commonest are.
    let is_shadowed = |holders: &&[usize]| holders.iter().skip(1).any(|&kind| is_kept[kind]);
    let mut rare: Vec<usize> = (0..is_kept.len()).filter(|&kind| !is_kept[kind] && has_kind[kind] > 0).collect();
    rare.sort_by_key(|&kind| Reverse(has_kind[kind]));
    rare.truncate(MOST_RARE_EVENTS);
    rare.extend(shapes.iter().map(|&shape| holders(shape)).filter(is_shadowed).map(|holders| holders[0]));
    rare.into_iter().for_each(|kind| is_kept[kind] = true);

    let kept: Vec<usize> = (0..is_kept.len()).filter(|&kind| is_kept[kind]).collect();
    limits::EVENTS.check(kept.len() + 1)?;
    let event = |shape: u32| {
        holders(shape).iter().find_map(|kind| kept.binary_search(kind).ok()).unwrap_or(kept.len()) as Event
    };
    lives.lives.iter_mut().flat_map(|life| &mut life.steps).for_each(|step| *step = event(*step));
    let events = kept.iter().map(|&kind| (kinds.list[kind].name.clone(), kinds.list[kind].regex.clone()));
    Ok(events.chain([(OTHER.to_owned(), ".".to_owned())]).collect())
}
