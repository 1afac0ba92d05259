//! The metric lexical analyser of Calude, Salomaa and Yu: it names the rule that a word fits, or all that it nearly fits.
//!
//! The rules become one [exact] analyser. Steps i and ii of the paper make that into a [near] one, and steps iii and iv
//! make it [deterministic] again. A whole deterministic analyser may have millions of states, so words are read by one
//! whose states are built when first met.

mod deterministic;
mod exact;
mod near;
mod over_tapes;

use std::sync::Arc;

use crate::automata::{Nfa, Tolerance};
use crate::error::Result;
use crate::pattern::{Alphabet, Expr, Tapes};
use crate::text::letter_at;
use deterministic::Deterministic;
use exact::ExactAnalyser;
use near::NearAnalyser;
use over_tapes::OverTapes;

pub(crate) struct Rule {
    /// Several rules may share a name, and are then one action.
    pub name: String,
    pub expr: Expr,
}

/// What is said of a word. A name is given as the number of the first rule that has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Action {
    /// No rule is within the radius.
    Unknown,
    /// The name of the first rule that accepts the word.
    Exact(u32),
    /// The names of all the rules within the radius, in the order of those rules.
    Near(Vec<u32>),
}

impl Action {
    fn memory(&self) -> usize {
        size_of::<Self>() + if let Self::Near(names) = self { size_of_val(names.as_slice()) } else { 0 }
    }
}

/// The rules, compiled.
pub(crate) struct Analyser(Arc<NearAnalyser>);

/// Reads words, and keeps what it learns on the way.
pub(crate) struct Lexer(Reader);

enum Reader {
    OneTape(Box<Deterministic>),
    SeveralTapes(Box<OverTapes>),
}

impl Analyser {
    pub fn new(rules: &[Rule], tapes: &Tapes, tolerance: Tolerance) -> Result<Self> {
        let alphabet = Alphabet::new(&rules.iter().map(|rule| &rule.expr).collect::<Vec<_>>(), tapes, false)?;
        let exact = ExactAnalyser::new(rules, &alphabet)?;
        Ok(Self(Arc::new(NearAnalyser::new(exact, alphabet, tolerance)?)))
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    pub fn lexer(&self) -> Result<Lexer> {
        Ok(Lexer(if self.alphabet().tapes().are_several() {
            Reader::SeveralTapes(Box::new(OverTapes::new(self.0.clone())?))
        } else {
            Reader::OneTape(Box::new(Deterministic::new(self.0.clone())))
        }))
    }

    /// The whole minimal analyser, with the action of each state.
    pub fn minimal(&self) -> Result<(Nfa, Vec<Action>)> {
        Deterministic::new(self.0.clone()).minimal()
    }
}

impl Lexer {
    /// `word` is not empty, and holds no line ending.
    pub fn action(&mut self, word: &[u8]) -> Result<&Action> {
        match &mut self.0 {
            Reader::OneTape(reader) => Ok(reader.action(word)),
            Reader::SeveralTapes(reader) => reader.action(word),
        }
    }
}

/// The stretches of `text` between white space.
pub(crate) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let skip = move |mut at: usize, is_space: bool| {
        while at < text.len()
            && let (letter, length) = letter_at(text, at)
            && letter.is_whitespace() == is_space
        {
            at += length;
        }
        at
    };
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = skip(end, true);
        end = skip(start, false);
        (start < end).then(|| &text[start..end])
    })
}

#[cfg(test)]
mod tests;
