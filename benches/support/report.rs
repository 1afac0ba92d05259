//! The results of a benchmark, before they are given a format.

use super::{Fact, Measurement, Quantity};

#[derive(Debug, Default)]
pub(super) struct Report {
    /// The name of its files.
    pub name: String,
    pub title: String,
    pub command: String,
    pub machine: String,
    pub programs: Vec<String>,
    pub notes: Vec<String>,
    pub faults: Vec<String>,
    pub has_overview: bool,
    pub sections: Vec<Section>,
}

/// One table, and one group of charts.
#[derive(Debug)]
pub struct Section {
    pub title: String,
    /// A paragraph of Markdown above the table.
    pub text: String,
    pub quantity: Quantity,
    /// Multiplies the number of runs, for commands that are too short to be steady.
    pub repeats: usize,
    /// Whether a refusal by mtgrep is a result, and not a fault.
    pub may_refuse: bool,
    pub rows: Vec<Row>,
    /// What is said of all the rows together.
    pub summary: Vec<(&'static str, Fact)>,
}

impl Section {
    pub fn new(title: impl Into<String>, quantity: Quantity, text: impl Into<String>) -> Self {
        let (rows, summary) = Default::default();
        Self { title: title.into(), text: text.into(), quantity, repeats: 1, may_refuse: false, rows, summary }
    }
}

#[derive(Debug)]
pub struct Row {
    pub label: String,
    pub measurements: Vec<Measurement>,
    /// Further columns.
    pub facts: Vec<(&'static str, Fact)>,
}

impl Row {
    pub fn fact(&mut self, name: &'static str, fact: impl Into<Option<Fact>>) {
        self.facts.extend(fact.into().map(|fact| (name, fact)));
    }

    /// Marks the jobs that printed something else than the first one did.
    pub fn compare_outputs(&mut self) {
        let Some((first, others)) = self.measurements.split_first_mut() else { return };
        for other in others {
            other.differs = first.output().zip(other.output()).is_some_and(|(ours, theirs)| ours != theirs);
        }
    }

    /// The time of one job divided by that of another, if both finished.
    pub fn time_ratio(&self, above: usize, below: usize) -> Option<f64> {
        Some(self.measurements.get(above)?.seconds()? / self.measurements.get(below)?.seconds()?)
    }
}
