//! What is to be said about the selected units, and so how much work the search has to do.

use crate::input::CHUNK_BYTES;
use crate::input::Splitting;
use crate::limits::Limit;
use crate::output::{JsonPrinter, Listing, Style};
use crate::search::{PieceGoal, Query};

/// A stream is cut inside a line only if no match is longer than this, since each cut repeats so many bytes.
const MOST_REACH_BYTES: usize = 1 << 20;

/// `-A`, `-B` and `-C`.
#[derive(Clone, Debug)]
pub(crate) struct Context {
    /// In units.
    pub before: usize,
    pub after: usize,
    pub separator: Option<String>,
    /// On the units of a stream that are kept in case a later one is selected.
    pub held_limit: Limit,
}

impl Context {
    /// Whether the units for `-B` could pass their limit, if each filled a chunk that is read.
    pub fn may_hold_much(&self) -> bool {
        self.before > self.held_limit.most / CHUNK_BYTES
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub style: Style,
    /// Whether matches are shown or counted, in place of units.
    pub is_of_matches: bool,
    /// Set only where units are shown.
    pub json: Option<JsonPrinter>,
    /// Set only where units or matches are shown.
    pub context: Option<Context>,
    /// `-m`
    pub most_units: Option<u64>,
}

impl Report {
    pub fn prints(&self) -> bool {
        self.style.listing == Listing::Results
    }

    pub(super) fn prints_units(&self) -> bool {
        self.prints() && !self.is_of_matches
    }

    /// Whether there is a use for a record that is certainly selected, and may yet go on.
    pub fn takes_previews(&self) -> bool {
        (self.prints_units() && self.json.is_none()) || self.stops_at_first()
    }

    pub(super) fn prints_matches(&self) -> bool {
        self.prints() && self.is_of_matches
    }

    pub fn counts_lines(&self) -> bool {
        self.prints() && (self.style.layout.shows_line || self.json.is_some())
    }

    /// Whether the matches of a selected unit have to be found.
    pub fn needs_hits(&self) -> bool {
        self.needs_tally() || self.is_of_matches || (self.prints() && self.style.layout.needs_hits())
    }

    /// Whether the units and the matches both have to be counted exactly.
    pub(super) fn needs_tally(&self) -> bool {
        self.style.shows_statistics || self.json.is_some()
    }

    /// Whether the matched lines have to be counted apart from the units.
    pub(super) fn tallies_lines(&self, query: &Query) -> bool {
        self.needs_tally() && query.unit.is_multi_line()
    }

    /// Whether one selected unit settles all that is said of an input.
    pub(super) fn stops_at_first(&self) -> bool {
        self.style.listing.needs_only_one() && !self.needs_tally()
    }

    /// Whether what is said of a unit depends on the units before it.
    pub(super) fn needs_order(&self) -> bool {
        // A search that stops at its first unit never comes to the bound of `-m`, unless that is 0.
        let may_reach_most = self.most_units.is_some_and(|most| most == 0 || !self.stops_at_first());
        self.context.is_some() || may_reach_most
    }

    /// What has to be found out about each piece of a long unit.
    pub(super) fn piece_goal(&self, query: &Query) -> PieceGoal {
        if self.prints_matches() || self.tallies_lines(query) {
            PieceGoal::Places
        } else if self.needs_hits() {
            PieceGoal::Count
        } else {
            PieceGoal::Any
        }
    }

    /// How far the search can do without whole units.
    pub fn splitting(&self, query: &Query) -> Splitting {
        let needs_whole = self.prints_units() || self.needs_order() || (query.is_inverted && self.needs_hits());
        if needs_whole || !query.is_plain() {
            return Splitting::Never;
        }
        match query.plan.longest_bytes {
            Some(reach) if reach <= MOST_REACH_BYTES => Splitting::Reaching(reach),
            _ => Splitting::WhereMapped,
        }
    }
}
