//! Warnings about patterns that are well formed but may not mean what their author thinks.

use crate::commands::report::{remark, warning};
use crate::pattern::{Advice, Notation, Tapes};

/// A pattern file could otherwise bury the results.
const MOST_SHOWN: usize = 10;

#[derive(Default)]
pub(super) struct Warnings {
    said: Vec<String>,
    has_escaped_bar: bool,
}

impl Warnings {
    pub fn check(&mut self, notation: Notation, patterns: impl IntoIterator<Item = impl AsRef<str>>) {
        patterns.into_iter().for_each(|pattern| self.say(notation.advice(pattern.as_ref())));
    }

    /// For values of the form `NAME=REGEX`.
    pub fn check_named(&mut self, notation: Notation, definitions: &[String]) {
        self.check(notation, definitions.iter().filter_map(|definition| Some(definition.split_once('=')?.1)));
    }

    pub fn check_tapes(&mut self, classes: &[String]) {
        classes.iter().for_each(|class| self.say(Tapes::advice(class)));
    }

    /// To be called if the patterns matched nothing.
    pub fn explain_no_match(&self) {
        if self.has_escaped_bar {
            remark(r"nothing matched; \| is the letter | here, as in grep -E, so write | for a choice");
        }
    }

    fn say(&mut self, advice: Advice) {
        self.has_escaped_bar |= advice.has_escaped_bar;
        for text in advice.warnings {
            if self.said.len() <= MOST_SHOWN && !self.said.contains(&text) {
                warning(if self.said.len() < MOST_SHOWN {
                    &text
                } else {
                    "further warnings about patterns are left out"
                });
                self.said.push(text);
            }
        }
    }
}
