//! What is written on the moves, and the numbers of their tapes.

use rustc_hash::FxHashMap;

use super::Spelling;
use crate::error::Result;
use crate::events::{self, Names};
use crate::pattern::{Alphabet, Class, Expr, Notation, TapeId, TapeSet};
use crate::text::Boundaries;

pub(super) struct Label {
    pub text: String,
    pub reads: Reads,
    /// Counted from 1, as in the papers.
    pub tape: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reads {
    /// One letter that the text of the label matches, as a regex.
    Letter,
    Nothing,
    /// Nothing, where the text of the label holds.
    Assertion,
    /// The letter of the extra tape that says to read this tape next.
    Choice(usize),
}

pub(super) struct Tape {
    pub number: usize,
    /// `None` for the extra tape of a DMFA.
    pub letters: Option<String>,
    /// Under `--any-order`: letters that the pattern does not tell apart are shown on one tape.
    pub is_bundle: bool,
}

impl Tape {
    pub fn json(&self) -> serde_json::Value {
        serde_json::json!({"tape": self.number, "letters": self.letters})
    }

    pub fn legend(&self) -> String {
        let letters =
            self.letters.as_deref().map_or("the extra tape; εN says to read tape N next".into(), super::shortened);
        format!("tape {}: {letters}{}", self.number, if self.is_bundle { " (a tape for each letter)" } else { "" })
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Letters(Vec<Class>),
    Epsilon(Boundaries, Option<TapeId>),
}

/// Numbers the labels in the order in which they are first asked for.
pub(super) struct Labels<'a> {
    alphabet: &'a Alphabet,
    spelling: &'a Spelling,
    /// The declared tapes, and then the others that some move reads.
    tapes: Vec<TapeId>,
    numbers: FxHashMap<Key, usize>,
    labels: Vec<Label>,
}

impl<'a> Labels<'a> {
    pub fn new(read: impl Iterator<Item = Class>, alphabet: &'a Alphabet, spelling: &'a Spelling) -> Self {
        let declared = (0..alphabet.tapes().declared().len()).map(|place| TapeId(place as u8));
        let read = read.map(|class| alphabet.tape(class));
        let tapes = declared.chain(read).fold(TapeSet::NONE, TapeSet::with).iter().collect();
        Self { alphabet, spelling, tapes, numbers: FxHashMap::default(), labels: Vec::new() }
    }

    /// `classes` are sorted. The label has a tape if they are all on one.
    pub fn letters(&mut self, classes: Vec<Class>) -> usize {
        self.number(Key::Letters(classes))
    }

    pub fn epsilon(&mut self, open: Boundaries, chosen: Option<TapeId>) -> usize {
        self.number(Key::Epsilon(open, chosen))
    }

    fn number(&mut self, key: Key) -> usize {
        if let Some(&known) = self.numbers.get(&key) {
            return known;
        }
        let tape_number = |tape: TapeId| self.tapes.partition_point(|&other| other <= tape);
        self.labels.push(match key {
            Key::Letters(ref classes) => Label {
                text: self.spelling.of(&self.alphabet.letters(|class| classes.binary_search(&class).is_ok())),
                reads: Reads::Letter,
                tape: classes
                    .first()
                    .map(|&first| self.alphabet.tape(first))
                    .filter(|&tape| classes.iter().all(|&class| self.alphabet.tape(class) == tape))
                    .map(tape_number),
            },
            Key::Epsilon(_, Some(tape)) => Label {
                text: format!("ε{}", tape_number(tape)),
                reads: Reads::Choice(tape_number(tape)),
                tape: Some(self.tapes.len() + 1),
            },
            Key::Epsilon(Boundaries::ALL, None) => Label { text: "ε".into(), reads: Reads::Nothing, tape: None },
            Key::Epsilon(open, None) => Label { text: assertion_text(open), reads: Reads::Assertion, tape: None },
        });
        self.numbers.insert(key, self.labels.len() - 1);
        self.labels.len() - 1
    }

    pub fn finish(self) -> (Vec<Label>, Vec<Tape>) {
        let Self { alphabet, spelling, tapes, labels, .. } = self;
        if !alphabet.tapes().are_several() {
            return (labels, Vec::new());
        }
        let describe = |(number, &tape): (usize, &TapeId)| {
            let letters = alphabet.letters(|class| alphabet.tape(class) == tape);
            let is_declared = tape.index() < alphabet.tapes().declared().len();
            let is_bundle = alphabet.tapes().any_order() && !is_declared && letters.len() > 1;
            Tape { number, letters: Some(spelling.of(&letters)), is_bundle }
        };
        let mut tapes: Vec<Tape> = (1..).zip(&tapes).map(describe).collect();
        if labels.iter().any(|label| matches!(label.reads, Reads::Choice(_))) {
            tapes.push(Tape { number: tapes.len() + 1, letters: None, is_bundle: false });
        }
        (labels, tapes)
    }
}

/// How a pattern writes the assertion that holds at just these boundaries.
pub(in crate::cli) fn assertion_text(open: Boundaries) -> String {
    let usual = ["^", "$", r"\b", r"\B", r"\<", r"\>", r"\b{start-half}", r"\b{end-half}"];
    let mut texts = usual.map(String::from).into_iter().chain(usual.map(|text| format!("(?-u:{text})")));
    let is_it = |parsed: Result<Expr>| parsed.is_ok_and(|expr| expr == Expr::Assert(open));
    texts
        .find(|text| is_it(Notation::default().parse(text)) || is_it(events::parse(text, &Names::default())))
        .unwrap_or_default()
}
