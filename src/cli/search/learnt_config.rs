//! A rule as a config file that a person can read and edit.

use std::fmt::Write;

use super::args::SearchArgs;
use crate::cli::plural::counted;
use crate::error::{Error, Result};
use crate::events::KeyPart;
use crate::learn::{Rarity, Rule};

const COMMENT_WIDTH: usize = 110;

pub(super) fn spell(rule: &Rule, args: &SearchArgs, rarity: Rarity) -> Result<String> {
    let Rule { lines, sequences, sampling, accepted, cut_off, .. } = *rule;
    let mut config = String::new();
    let sample = if sampling > 1 { format!(", which are one in {sampling} of those") } else { String::new() };
    let (sequences, lines) = (counted(sequences as usize, "sequence"), counted(lines as usize, "line"));
    comment(
        &mut config,
        &format!("Learnt from {sequences}{sample} in {lines}. The pattern accepts {accepted} of them."),
    );
    if cut_off > 0 {
        comment(&mut config, &format!("The start or the end of the log may have cut off {cut_off} of the others."));
    }
    comment(&mut config, "List the strays with: mtgrep --config THIS-FILE -vx --keys --why LOG");

    let mut options: Vec<(&str, Option<String>)> = Vec::new();
    options.extend(args.selection.record.clone().map(|regex| ("record", Some(regex))));
    options.extend(args.files.strip_colors.then_some(("strip-colors", None)));
    options.extend(args.pattern.ignore_case.then_some(("ignore-case", None)));
    options.extend(rule.key.iter().enumerate().map(|(place, part)| match part {
        KeyPart::Regex(regex) => (if place == 0 { "by" } else { "and-by" }, Some(regex.clone())),
        KeyPart::Field(name) => ("by-field", Some(name.clone())),
    }));
    options.extend(args.events.every_key.then_some(("every-key", None)));
    options.iter().try_for_each(|(name, value)| option(&mut config, name, value.as_deref()))?;

    comment(&mut config, "A line is the first of these events that it fits.");
    rule.events.iter().try_for_each(|(name, regex)| option(&mut config, "event", Some(&format!("{name}={regex}"))))?;
    if !rule.left_out.is_empty() {
        let events: Vec<String> = rule.left_out.iter().map(|(name, count)| format!("{name} ({count})")).collect();
        let share = (rarity.share() * 1e6).round() / 1e4;
        comment(
            &mut config,
            &format!(
                "Left out of the pattern, as is all that under {share}% of the sequences do: {}.",
                events.join(", ")
            ),
        );
    }
    comment(&mut config, "The usual life of a key. Steps with & between them race.");
    option(&mut config, "regexp", Some(&rule.pattern))?;
    Ok(config)
}

fn option(config: &mut String, name: &str, value: Option<&str>) -> Result<()> {
    if value.is_some_and(|value| value.contains(['\n', '\r'])) {
        return Err(Error::conflict(format!(r"a config file cannot hold the line break in --{name}; write it as \n")));
    }
    writeln!(config, "--{name}{}", value.map(|value| format!("={value}")).unwrap_or_default()).map_err(Error::conflict)
}

fn comment(config: &mut String, text: &str) {
    let mut line = String::from("#");
    for word in text.split(' ') {
        if line.len() + word.len() >= COMMENT_WIDTH && line.len() > 1 {
            config.extend([&std::mem::replace(&mut line, "#".into()), "\n"]);
        }
        line.extend([" ", word]);
    }
    config.extend([&line, "\n"]);
}
