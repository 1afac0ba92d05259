//! A rule as a config file that a person can read and edit.

use super::rule::Rule;
use crate::error::{Error, Result};
use crate::events::{KeyPart, KeysOfLine};
use crate::search::Framing;
use crate::text::plural::counted;

const COMMENT_WIDTH: usize = 110;

impl Rule {
    pub fn to_config(&self) -> Result<String> {
        let mut config = Config::default();
        self.write_heading(&mut config);
        self.write_reading(&mut config)?;
        config.comment("A line is the first of these events that it fits.");
        for event in &self.settings.events {
            config.option("event", &event.to_string())?;
        }
        self.write_left_out(&mut config);
        config.comment("The usual life of a key. Steps with & between them race.");
        config.option("regexp", &self.pattern)?;
        Ok(config.text)
    }

    fn write_heading(&self, config: &mut Config) {
        let Self { sampling, accepted, .. } = *self;
        let sequences = counted(self.sequences as usize, "sequence");
        let lines = counted(self.lines as usize, "line");
        let sample = if sampling > 1 { format!(", which are one in {sampling} of those") } else { String::new() };
        config.comment(&format!("Learnt from {sequences}{sample} in {lines}. The pattern accepts {accepted} of them."));
        if !self.cut_off.is_empty() {
            let count = self.cut_off.len();
            config.comment(&format!("The start or the end of the log may have cut off {count} of the others."));
        }
        config.comment("List the strays with: mtgrep --config THIS-FILE -vx --keys --why LOG");
    }

    /// How the text is cut up, and where the key is.
    fn write_reading(&self, config: &mut Config) -> Result<()> {
        let settings = &self.settings;
        if let Framing::Records(regex) = &settings.units.framing {
            config.option("record", regex)?;
        }
        for regex in &settings.units.fields.regexes {
            config.option("field", regex)?;
        }
        for condition in &settings.units.field_conditions {
            config.option("where", condition)?;
        }
        if settings.unwraps {
            config.flag("unwrap");
        }
        if settings.strips_colors {
            config.flag("strip-colors");
        }
        if settings.units.notation.ignore_case {
            config.flag("ignore-case");
        }
        for (place, part) in settings.key.parts.iter().enumerate() {
            match part {
                KeyPart::Regex(regex) if place == 0 => config.option("by", regex)?,
                KeyPart::Regex(regex) => config.option("and-by", regex)?,
                KeyPart::Field(name) => config.option("by-field", name)?,
            }
        }
        if settings.key.of_line == KeysOfLine::Every {
            config.flag("every-key");
        }
        Ok(())
    }

    fn write_left_out(&self, config: &mut Config) {
        if self.left_out.is_empty() {
            return;
        }
        let events: Vec<String> =
            self.left_out.iter().map(|left_out| format!("{} ({})", left_out.event, left_out.sequences)).collect();
        let events = events.join(", ");
        // Four decimals hide the error of binary fractions, as in 7.000000000000001.
        let percent = (self.settings.rarity.share() * 1e6).round() / 1e4;
        config.comment(&format!(
            "Left out of the pattern, as is all that under {percent}% of the sequences do: {events}."
        ));
    }
}

#[derive(Default)]
struct Config {
    text: String,
}

impl Config {
    fn flag(&mut self, name: &str) {
        self.text += &format!("--{name}\n");
    }

    fn option(&mut self, name: &str, value: &str) -> Result<()> {
        if value.contains(['\n', '\r']) {
            return Err(Error::invalid(format!(
                r"a config file cannot hold the line break in --{name}; write it as \n"
            )));
        }
        self.text += &format!("--{name}={value}\n");
        Ok(())
    }

    fn comment(&mut self, text: &str) {
        let mut line = String::from("#");
        for word in text.split(' ') {
            if line.len() + word.len() >= COMMENT_WIDTH && line != "#" {
                self.text += &format!("{line}\n");
                line = String::from("#");
            }
            line += &format!(" {word}");
        }
        self.text += &format!("{line}\n");
    }
}
