//! What the readers of one search have noticed, for its notes: fields that no line had, and values of no use.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use crate::text::plural::counted;

/// The names that are offered for one that no line had.
const NEAREST_NAMES: usize = 3;
/// A name that shares less than this with the missing one, by Jaro and Winkler's measure, is not offered.
const LEAST_LIKENESS: f64 = 0.75;

/// Why a value could not be compared or summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unusable {
    NoNumber,
    NoUnit,
    NoLevel,
    NoAddress,
    /// It is not the wanted text, but has that inside brackets or before other pairs.
    HoldsMore,
    /// It is a number, where the text `5xx` is wanted.
    NoClass,
}

#[derive(Clone, Debug, Default)]
pub(super) struct FieldRecord {
    pub was_found: bool,
    pub unusable: BTreeMap<Unusable, UnusableValues>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct UnusableValues {
    pub count: usize,
    pub example: String,
    /// The reader's number of the line that it counted last. A condition may test one value several times.
    pub last_line: usize,
}

impl FieldRecord {
    /// A copy, after which the counts start again from zero.
    pub fn take_counts(&mut self) -> Self {
        let copy = self.clone();
        for values in self.unusable.values_mut() {
            values.count = 0;
        }
        copy
    }
}

#[derive(Debug, Default)]
pub(crate) struct Observations(Mutex<Observed>);

#[derive(Debug, Default)]
struct Observed {
    /// The fields that were looked for in some line.
    wanted: BTreeMap<String, FieldRecord>,
    /// The names in a sample of the lines.
    present: BTreeSet<String>,
    told: BTreeSet<Topic>,
}

/// What one note is about.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    Missing(String),
    Unusable(String, Unusable),
}

impl Observations {
    pub(super) fn add<'a>(&self, wanted: impl Iterator<Item = (&'a str, FieldRecord)>, present: BTreeSet<String>) {
        let mut observed = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        observed.present.extend(present);
        for (name, record) in wanted {
            let total = observed.wanted.entry(name.to_owned()).or_default();
            total.was_found |= record.was_found;
            for (why, values) in record.unusable {
                total.unusable.entry(why).and_modify(|known| known.count += values.count).or_insert(values);
            }
        }
    }

    /// The wanted fields that some line had.
    pub fn found_names(&self) -> Vec<String> {
        let observed = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        observed.wanted.iter().filter(|(_, record)| record.was_found).map(|(name, _)| name.clone()).collect()
    }

    /// The notes that no earlier call has given. Their counts are complete once the readers have been dropped.
    pub fn notes(&self) -> Vec<String> {
        let mut observed = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Observed { wanted, present, told } = &mut *observed;
        let mut notes = Vec::new();
        for (name, record) in wanted {
            if !record.was_found && told.insert(Topic::Missing(name.clone())) {
                notes.push(missing_field(name, present));
            }
            for (&why, values) in &record.unusable {
                if told.insert(Topic::Unusable(name.clone(), why)) {
                    notes.push(unusable_values(name, why, values));
                }
            }
        }
        notes
    }
}

fn missing_field(name: &str, present: &BTreeSet<String>) -> String {
    let wanted = name.to_lowercase();
    let likeness = |other: &String| {
        let other = other.to_lowercase();
        let last_part = other.rsplit('.').next().unwrap_or(&other);
        strsim::jaro_winkler(&wanted, &other).max(strsim::jaro_winkler(&wanted, last_part))
    };
    let mut near: Vec<&String> =
        present.iter().filter(|other| *other != name && likeness(other) >= LEAST_LIKENESS).collect();
    near.sort_by(|one, other| likeness(other).total_cmp(&likeness(one)));
    let near: Vec<String> = near.iter().take(NEAREST_NAMES).map(|other| format!("'{other}'")).collect();
    let advice = if name.contains(['=', '<', '>', '~']) {
        "if that is a condition, leave out the quotation marks around it".to_owned()
    } else if near.is_empty() {
        "--list-fields shows those that there are, and --field takes others by a regex".to_owned()
    } else {
        format!("some have {}", near.join(", "))
    };
    format!("no line that was looked at has the field '{name}'; {advice}")
}

fn unusable_values(name: &str, why: Unusable, values: &UnusableValues) -> String {
    let example = &values.example;
    let problem = match why {
        Unusable::HoldsMore => {
            return format!("'{name}' has values such as '{example}', which = compares as a whole; use ~ for a part");
        }
        Unusable::NoClass => {
            return format!("'{name}' has numbers such as '{example}', which x does not stand for; use >= and <");
        }
        Unusable::NoNumber => "that is no plain number",
        Unusable::NoUnit => "with no unit of that sort, in it or at the end of the name",
        Unusable::NoLevel => "that is no known level",
        Unusable::NoAddress => "that is no address",
    };
    let lines = counted(values.count, "line");
    format!(
        "'{name}' has a value {problem}, such as '{}', in at least {lines}; such values are passed over",
        values.example
    )
}
