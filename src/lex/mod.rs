//! The metric lexical analyser of Calude, Salomaa and Yu: it names the rule that a word fits, or all that it nearly fits.
//!
//! With the rules `cd`, `csh` and `ls` and a radius of 1, the word `cd` is exact, and `cs` is near all three.
//!
//! The rules become one [exact] analyser. Steps i and ii of the paper make that into a [near] one, and steps iii and iv
//! make it [deterministic] again. A whole deterministic analyser may have millions of states, so words are read by one
//! whose states are built when first met.

mod deterministic;
mod exact;
mod near;
mod over_tapes;
mod rule;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use rule::{Action, Rule};
pub(crate) use words::words;

use std::sync::Arc;

use crate::automata::{Nfa, Tolerance};
use crate::error::Result;
use crate::pattern::{Alphabet, Expr, Tapes};
use deterministic::Deterministic;
use exact::ExactAnalyser;
use near::NearAnalyser;
use over_tapes::OverTapes;

/// The rules, compiled.
pub(crate) struct Analyser {
    near: Arc<NearAnalyser>,
}

/// Reads words, and keeps what it learns on the way.
pub(crate) struct Lexer {
    reader: Reader,
}

enum Reader {
    OneTape(Box<Deterministic>),
    SeveralTapes(Box<OverTapes>),
}

impl Analyser {
    pub fn new(rules: &[Rule], tapes: &Tapes, tolerance: Tolerance) -> Result<Self> {
        let exprs: Vec<&Expr> = rules.iter().map(|rule| &rule.expr).collect();
        let alphabet = Alphabet::new(&exprs, tapes, false)?;
        let exact = ExactAnalyser::new(rules, &alphabet)?;
        let near = NearAnalyser::new(exact, alphabet, tolerance)?;
        Ok(Self { near: Arc::new(near) })
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.near.alphabet
    }

    pub fn lexer(&self) -> Result<Lexer> {
        let reader = if self.alphabet().tapes().are_several() {
            Reader::SeveralTapes(Box::new(OverTapes::new(self.near.clone())?))
        } else {
            Reader::OneTape(Box::new(Deterministic::new(self.near.clone())))
        };
        Ok(Lexer { reader })
    }

    /// The whole minimal analyser, with the action of each state.
    pub fn minimal(&self) -> Result<(Nfa, Vec<Action>)> {
        Deterministic::new(self.near.clone()).minimal()
    }
}

impl Lexer {
    /// `word` is not empty, and holds no line ending.
    pub fn action(&mut self, word: &[u8]) -> Result<&Action> {
        match &mut self.reader {
            Reader::OneTape(reader) => Ok(reader.action(word)),
            Reader::SeveralTapes(reader) => reader.action(word),
        }
    }
}
