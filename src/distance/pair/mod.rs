//! Two patterns over one alphabet.

mod language;
mod letters;

pub(super) use language::Language;
pub(super) use letters::{Letter, Letters, first_spelling};

use crate::error::Result;
use crate::pattern::{Alphabet, Expr, Notation, Tapes};

#[derive(Debug)]
pub(crate) struct Pair {
    pub(super) letters: Letters,
    pub(super) languages: [Language; 2],
    /// The same classes, all on one tape.
    pub(super) one_tape: Alphabet,
    /// Whether the two are one expression, which is a proof however large their automata are.
    pub(super) is_one_expr: bool,
}

impl Pair {
    pub fn new(patterns: [&str; 2], notation: Notation, tapes: &Tapes) -> Result<Self> {
        let first = notation.parse(patterns[0])?;
        let second = notation.parse(patterns[1])?;
        let alphabet = Alphabet::new(&[&first, &second], tapes, false)?;
        // Given as a third pattern, the tapes' letters cut the classes just as the tapes do.
        let tape_letters = Expr::union(tapes.declared().iter().cloned().map(Expr::Letter).collect());
        Ok(Self {
            languages: [Language::new(&first, &alphabet)?, Language::new(&second, &alphabet)?],
            letters: Letters::new(alphabet, &[&first, &second]),
            one_tape: Alphabet::new(&[&first, &second, &tape_letters], &Tapes::default(), false)?,
            is_one_expr: first == second,
        })
    }

    /// Whether either pattern reads more than one tape.
    pub(super) fn commutes(&self) -> bool {
        self.languages.iter().any(|language| language.machine.commutes())
    }
}
