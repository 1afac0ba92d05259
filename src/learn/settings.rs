//! What the user says about a log that is to be learnt. Whatever is left empty is worked out.

use super::flow::Rarity;
use crate::events::{Definition, KeySettings};
use crate::search::UnitSettings;

#[derive(Clone, Debug, Default)]
pub(crate) struct LearnSettings {
    pub events: Vec<Definition>,
    pub key: KeySettings,
    pub units: UnitSettings,
    pub rarity: Rarity,
    /// Whether colours are removed from the text first. A config file has to say so.
    pub strips_colors: bool,
}
