//! What the user says about a log that is to be learnt. Whatever is left empty is worked out.

use super::flow::Rarity;
use crate::events::{Definition, KeySettings};
use crate::search::{QuerySettings, UnitSettings};

#[derive(Clone, Debug, Default)]
pub(crate) struct LearnSettings {
    pub events: Vec<Definition>,
    pub key: KeySettings,
    pub units: UnitSettings,
    pub rarity: Rarity,
    /// Whether colours are removed from the text first. A config file has to say so.
    pub strips_colors: bool,
    pub unwraps: bool,
    /// For kinds: the lines that take part, if not all do.
    pub lines: Option<LineChoice>,
}

#[derive(Clone, Debug)]
pub(crate) struct LineChoice {
    pub patterns: Vec<String>,
    pub settings: QuerySettings,
}
