//! `mtgrep lex`: names each word of the input by the rule that it fits, or by all those that it nearly fits.
//!
//! [`words`] reads the inputs, and [`printer`] writes each result. With `--automaton` the analyser is shown instead.

mod printer;
mod words;

use std::io::Write;
use std::path::PathBuf;

pub(crate) use printer::Style;
pub(crate) use words::Summary;

use super::automaton::MINIMAL_AS_WRITTEN;
use crate::automata::Tolerance;
use crate::drawing::{self, Diagram, Epsilons, Format, Spelling};
use crate::error::Result;
use crate::lex::{Action, Analyser, Rule};
use crate::output::Screen;
use crate::pattern::Tapes;
use printer::{ActionText, Printer};

/// What the analyser is made from.
pub(crate) struct Lexicon {
    pub rules: Vec<Rule>,
    pub tapes: Tapes,
    pub tolerance: Tolerance,
}

impl Lexicon {
    fn analyser(&self) -> Result<Analyser> {
        Analyser::new(&self.rules, &self.tapes, self.tolerance)
    }
}

/// Prints each word of `files` with its result. The file `-` is standard input.
pub(crate) fn name_words(lexicon: &Lexicon, files: &[PathBuf], style: Style) -> Result<Summary> {
    let lexer = lexicon.analyser()?.lexer()?;
    words::name_all(files, lexer, Printer::new(&lexicon.rules, style))
}

/// Prints the minimal analyser. `sources` are the rules and the tapes as the user wrote them.
pub(crate) fn show_analyser(lexicon: &Lexicon, sources: &[String], format: Format) -> Result<()> {
    let analyser = lexicon.analyser()?;
    let (nfa, actions) = analyser.minimal()?;
    let spelling = Spelling::for_letters(format, sources);
    let mut diagram = Diagram::new("analyser", &nfa, Epsilons::Plain, analyser.alphabet(), &spelling)?;
    for (state, action) in diagram.states.iter_mut().zip(&actions) {
        if *action != Action::Unknown {
            state.action = Some(ActionText { action, rules: &lexicon.rules }.to_string());
        }
    }
    if analyser.alphabet().tapes().are_several() {
        diagram.notes.push(MINIMAL_AS_WRITTEN.to_owned());
    }
    let mut screen = Screen::new()?;
    drawing::automaton::write(&diagram, format, &mut screen)?;
    Ok(screen.flush()?)
}
