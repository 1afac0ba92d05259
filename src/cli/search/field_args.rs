//! The options for fields and conditions. Their comments are the help, the man page and the completions.

use std::sync::OnceLock;

use clap::Args;

use crate::fields::FieldSettings;

#[derive(Args, Debug)]
#[command(next_help_heading = "Fields", about = None, long_about = None)]
pub(super) struct FieldArgs {
    /// Only lines whose fields meet CONDITION, as in 'status>=500 and took>2s'. Every operand is then a file
    ///
    /// Fields come from JSON, NAME=value and access logs, and every line has level and time. The tests are
    /// = != < <= > >=, ~REGEX, !~REGEX, in (a, b) and in 10.0.0.0/8, joined by not, and, or and brackets. A pattern can
    /// still be given with -e.
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    pub conditions: Vec<String>,

    /// Take further fields from the named groups of REGEX, as in 'took (?<took>\S+)'
    #[arg(long = "field", value_name = "REGEX", allow_hyphen_values = true, hide_short_help = true)]
    regexes: Vec<String>,

    #[arg(skip)]
    settings: OnceLock<FieldSettings>,
}

impl FieldArgs {
    /// Each call gives the same observations, so that the whole search makes one set of notes.
    pub fn settings(&self) -> FieldSettings {
        self.settings
            .get_or_init(|| FieldSettings { regexes: self.regexes.clone(), ..FieldSettings::default() })
            .clone()
    }
}
