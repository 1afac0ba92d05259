//! One call of the search, checked. Each mode holds only what it needs.

use super::walk::Walk;
use crate::events::Settings;
use crate::fields::FieldSettings;
use crate::grep::Report;
use crate::input::{Cutting, TimeSettings};
use crate::learn::LearnSettings;
use crate::output::{RowFormat, SelectionFormat, Style};
use crate::search::QuerySettings;
use crate::tables::TableSettings;

pub(crate) struct Request {
    pub mode: Mode,
    pub inputs: Inputs,
    pub style: Style,
    pub messages: Messages,
    /// Shared with every reader of fields in the mode, for the notes after the search.
    pub fields: FieldSettings,
}

pub(crate) enum Mode {
    /// grep's own job: lines or records, each by itself.
    Lines(LineSearch),
    /// The lines of keys, or sequences of events.
    Sequences(SequenceSearch),
    Table(Box<TableSearch>),
    /// `--explain`, in place of either search.
    ExplainLines(LineSearch),
    ExplainSequences(SequenceSearch),
    Kinds {
        settings: LearnSettings,
        format: KindsFormat,
    },
    Learn(LearnSettings),
    Strays {
        learning: LearnSettings,
        /// What the rule leaves open, such as time-outs.
        search: Box<Settings>,
        format: SelectionFormat,
    },
}

pub(crate) struct LineSearch {
    pub patterns: Vec<String>,
    pub settings: QuerySettings,
    pub report: Report,
}

pub(crate) struct SequenceSearch {
    pub patterns: Vec<String>,
    pub subject: Subject,
    pub settings: Settings,
    pub format: SelectionFormat,
    /// `--top`.
    pub places: Option<usize>,
}

pub(crate) struct TableSearch {
    /// It gives the lines and their keys, or the selections.
    pub selecting: SequenceSearch,
    pub table: TableSettings,
    pub format: RowFormat,
}

/// What the patterns of a [`SequenceSearch`] are written in.
pub(crate) enum Subject {
    /// The names of events.
    Events,
    /// Letters. A key is selected for a line that they select.
    Letters(Box<QuerySettings>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KindsFormat {
    Table,
    Json,
}

/// What is read, and how.
pub(crate) struct Inputs {
    pub walk: Walk,
    pub order: InputOrder,
    pub time: TimeSettings,
    /// Each mode fills in the unit, and where a chunk may end.
    pub cutting: Cutting,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InputOrder {
    OneAfterAnother,
    /// `--merge`.
    ByTime,
}

/// What stderr says about the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Messages {
    All,
    /// `-s`: no notes, and no word of a file that cannot be read.
    Few,
}
