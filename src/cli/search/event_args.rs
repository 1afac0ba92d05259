//! The options for keys and events. Their comments are the help, the man page and the completions.

use std::num::NonZeroUsize;

use clap::builder::RangedU64ValueParser;
use clap::{ArgGroup, Args, ValueEnum};

use super::numbers::parse_size;
use crate::error::Result;
use crate::events::{Definition, Idle, KeyPart, KeySettings, KeysOfLine};
use crate::time::{Micros, parse_duration};

#[derive(Args, Debug)]
#[command(next_help_heading = "Keys and events", about = None, long_about = None)]
#[command(group = ArgGroup::new("key").multiple(true), group = ArgGroup::new("sequences").multiple(true))]
#[command(group = ArgGroup::new("flows").multiple(true))]
#[command(group = ArgGroup::new("held").multiple(true), group = ArgGroup::new("ranked").multiple(true))]
pub(super) struct EventArgs {
    /// Group lines by a key: the first group of REGEX, or all of its match
    ///
    /// With no --event, all lines of each key that has a matching line are printed. With --event, each key has a
    /// sequence of its own. A line with no key is passed over.
    #[arg(long, value_name = "REGEX", groups = ["key", "sequences", "held", "ranked"], allow_hyphen_values = true)]
    pub by: Vec<String>,

    /// Group lines by a field of JSON (a.b for a nested one) or logfmt; repeat it for more parts
    #[arg(long, value_name = "NAME", groups = ["key", "sequences", "held", "ranked"], allow_hyphen_values = true)]
    by_field: Vec<String>,

    /// One more part of the key
    #[arg(long, value_name = "REGEX", requires = "key", allow_hyphen_values = true, hide_short_help = true)]
    pub and_by: Vec<String>,

    /// Count a line for each of its keys, and not only for the first
    #[arg(long, requires = "key", hide_short_help = true)]
    pub every_key: bool,

    /// Call the lines that match REGEX by NAME; the pattern and the tapes are then in names
    ///
    /// NAME:CONDITION takes the lines that meet a condition of --where instead. A line is the first event that it fits.
    /// Other lines are passed over. In the pattern, A & B runs two branches side by side.
    #[arg(long = "event", value_name = "NAME=REGEX", groups = ["sequences", "flows", "held"], allow_hyphen_values = true)]
    pub events: Vec<String>,

    /// End a key's sequence once N lines, or a DURATION such as 30s, have gone by without it
    #[arg(long, value_name = "N|DURATION", requires = "sequences", value_parser = parse_idle)]
    pub idle: Option<Idle>,

    /// Print each selected key once, and not its lines
    #[arg(long, requires = "key")]
    pub keys: bool,

    /// With --keys, print a key again if it is selected again after this long, by the log's time: 30s, 10m, 1h
    #[arg(long, value_name = "DURATION", requires = "keys", value_parser = parse_duration)]
    #[arg(conflicts_with_all = ["top", "kinds", "learn", "strays"])]
    pub cooldown: Option<Micros>,

    /// Print the N keys with the most selected lines or matches, each behind its count; of a table, N rows
    #[arg(long, value_name = "N", requires = "ranked", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    #[arg(conflicts_with_all = ["why", "count", "count_matches", "files_with_matches", "files_without_match", "quiet"])]
    pub top: Option<usize>,

    /// With -vx, say where each sequence went astray; --why=full adds the line and what could have come
    #[arg(long, value_name = "DEPTH", value_enum, requires = "flows", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "short")]
    pub why: Option<WhyDepth>,

    /// The most memory for the sequences that are open, or for a table [default: 1G]
    #[arg(long, value_name = "BYTES", requires = "held", value_parser = parse_size, hide_short_help = true)]
    pub max_key_memory: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum WhyDepth {
    Short,
    Full,
}

impl EventArgs {
    pub fn definitions(&self) -> Result<Vec<Definition>> {
        self.events.iter().map(|text| Definition::parse(text)).collect()
    }

    /// Of several --by, the last counts.
    pub fn key(&self) -> KeySettings {
        let mut parts = Vec::from_iter(self.by.last().cloned().map(KeyPart::Regex));
        parts.extend(self.by_field.iter().cloned().map(KeyPart::Field));
        parts.extend(self.and_by.iter().cloned().map(KeyPart::Regex));
        KeySettings { parts, of_line: if self.every_key { KeysOfLine::Every } else { KeysOfLine::First } }
    }
}

fn parse_idle(text: &str) -> Result<Idle, &'static str> {
    if let Ok(lines @ 1..) = text.parse() {
        return Ok(Idle::Lines(lines));
    }
    let hint = "write a number of lines above 0, or a duration such as 250ms, 30s, 5m, 1h30m or 2d";
    parse_duration(text).map(Idle::Time).map_err(|_| hint)
}
