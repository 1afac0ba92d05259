//! The keys that a rule does not accept: the search for them, and the tally of their reasons.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::lives::Cut;
use super::rule::Rule;
use crate::events::{Explanation, Extent, Matching, Polarity, Reason, Repeats, Selection, Settings};

impl Rule {
    /// The search of `--config LEARNT -vx --keys --why`. What the rule does not settle is taken from `given`.
    pub fn search_for_strays(&self, given: &Settings) -> Settings {
        let mut settings = given.clone();
        settings.events = self.settings.events.clone();
        settings.key = self.settings.key.clone();
        settings.units = self.settings.units.clone();
        settings.matching = Matching {
            tolerance: given.matching.tolerance,
            extent: Extent::WholeSequence,
            polarity: Polarity::Unmatched,
            ..Matching::default()
        };
        settings.wanted.repeats = Repeats::OncePerKey;
        settings.wanted.explanation = given.wanted.explanation.max(Some(Explanation::Reason));
        settings
    }

    /// What is to be said beside the reason of a stray, if an end of the log may be all that is wrong with it.
    fn excuse(&self, key: &[u8]) -> Option<&'static str> {
        self.cut_off.get(key).map(|cut| match cut {
            Cut::ByStart => "possibly cut by the start of the log",
            Cut::ByEnd => "possibly cut by the end of the log",
        })
    }
}

/// How many strays there were for each cause.
#[derive(Default)]
pub(crate) struct StrayTally {
    counts: BTreeMap<String, usize>,
}

pub(crate) struct TalliedCause<'a> {
    pub cause: &'a str,
    pub strays: usize,
}

impl StrayTally {
    /// Returns what is to be said beside the reason of `stray`.
    pub fn add(&mut self, rule: &Rule, stray: &Selection) -> Option<&'static str> {
        let excuse = stray.key.and_then(|key| rule.excuse(key));
        let cause = match (excuse, &stray.reason) {
            (Some(excuse), _) => excuse.to_owned(),
            (None, Some(Reason::Stray { event, .. })) => format!("{event} cannot come there"),
            (None, Some(Reason::Late { event, .. })) => format!("{event} came too late"),
            (None, Some(Reason::Missing { events, .. })) => {
                format!("ended early, before {}", events.first().map_or("", String::as_str))
            }
            (None, None) => String::new(),
        };
        *self.counts.entry(cause).or_default() += 1;
        excuse
    }

    pub fn strays(&self) -> usize {
        self.counts.values().sum()
    }

    /// The commonest first.
    pub fn causes(&self) -> Vec<TalliedCause<'_>> {
        let mut causes: Vec<_> = self.counts.iter().map(|(cause, &strays)| TalliedCause { cause, strays }).collect();
        causes.sort_by_key(|cause| Reverse(cause.strays));
        causes
    }
}
