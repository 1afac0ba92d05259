//! What is written on the moves of an automaton or the steps of a flow, and the numbers of their tapes.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::spelling::Spelling;
use super::style::{GREY, shortened, tape_colour};
use crate::error::Result;
use crate::events::{self, Names};
use crate::pattern::{Alphabet, Class, Expr, Notation, TapeId, TapeSet};
use crate::text::Boundaries;

#[derive(Clone)]
pub(super) struct Label {
    pub text: String,
    pub reads: Reads,
    /// Counted from 1, as in the papers. `None` for ε, for an assertion, and for letters of several tapes.
    pub tape: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reads {
    /// One letter. The label's text is a pattern for it.
    Letter,
    /// Nothing: an ε move.
    Nothing,
    /// Nothing, and only where the assertion in the label's text holds.
    Assertion,
    /// The letter of a DMFA's extra tape which says that the tape with this number is read next.
    ChoiceOfTape(usize),
}

impl Label {
    /// The text for people, who are spared the whole of a long set.
    pub fn short_text(&self) -> String {
        shortened(&self.text)
    }

    pub fn colour(&self) -> &'static str {
        self.tape.map_or(GREY, tape_colour)
    }

    /// The pictures dash whatever reads no text.
    pub fn is_dashed(&self) -> bool {
        self.reads != Reads::Letter
    }
}

/// A tape as the legend and JSON describe it.
#[derive(Serialize)]
pub(super) struct Tape {
    /// A pattern for its letters. `None` for the extra tape of a DMFA.
    pub letters: Option<String>,
    #[serde(rename = "tape")]
    pub number: usize,
    /// Under `--any-order` each letter of `[a-z]` has a tape of its own, but all 26 are shown as one.
    #[serde(skip)]
    pub stands_for_several: bool,
}

impl Tape {
    pub fn legend(&self) -> String {
        let letters = match &self.letters {
            Some(letters) => shortened(letters),
            None => "the extra tape; εN says to read tape N next".to_owned(),
        };
        let remark = if self.stands_for_several { " (a tape for each letter)" } else { "" };
        format!("tape {}: {letters}{remark}", self.number)
    }
}

/// Labels are numbered in the order in which they were first asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LabelId(usize);

/// All the labels of one drawing.
#[derive(Default)]
pub(super) struct Labels(Vec<Label>);

impl std::ops::Index<LabelId> for Labels {
    type Output = Label;

    fn index(&self, id: LabelId) -> &Label {
        &self.0[id.0]
    }
}

/// What a label stands for.
#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    Letters(Vec<Class>),
    /// An ε move that is open at these boundaries.
    Epsilon(Boundaries),
    ChoiceOfTape(TapeId),
}

/// Makes each label once, since spelling a set is slow and an automaton may have millions of moves.
pub(super) struct Labeller<'a> {
    alphabet: &'a Alphabet,
    spelling: &'a Spelling,
    /// The tapes that get a number, in order: the declared ones, and then the others that are read.
    tapes: Vec<TapeId>,
    known: FxHashMap<Meaning, LabelId>,
    pub labels: Labels,
}

impl<'a> Labeller<'a> {
    /// `read` has every class that a label will be asked for.
    pub fn new(read: impl IntoIterator<Item = Class>, alphabet: &'a Alphabet, spelling: &'a Spelling) -> Self {
        let mut tapes = TapeSet::NONE;
        for declared in 0..alphabet.tapes().declared().len() {
            tapes = tapes.with(TapeId(declared as u8));
        }
        for class in read {
            tapes = tapes.with(alphabet.tape(class));
        }
        let tapes = tapes.iter().collect();
        Self { alphabet, spelling, tapes, known: FxHashMap::default(), labels: Labels::default() }
    }

    /// The label for one letter of any of `classes`, which are sorted.
    pub fn letters(&mut self, classes: Vec<Class>) -> LabelId {
        self.find_or_make(Meaning::Letters(classes))
    }

    /// The label of an ε move: plain if it is `open` at all boundaries, and otherwise an assertion.
    pub fn epsilon(&mut self, open: Boundaries) -> LabelId {
        self.find_or_make(Meaning::Epsilon(open))
    }

    /// The label of a DMFA's move on its extra tape.
    pub fn choice_of_tape(&mut self, chosen: TapeId) -> LabelId {
        self.find_or_make(Meaning::ChoiceOfTape(chosen))
    }

    /// The tapes for the legend, once all labels are made. If all letters are on one tape there is no legend.
    pub fn describe_tapes(&self) -> Vec<Tape> {
        if !self.alphabet.tapes().are_several() {
            return Vec::new();
        }
        let mut tapes: Vec<Tape> = self.tapes.iter().map(|&tape| self.describe_tape(tape)).collect();
        if self.labels.0.iter().any(|label| matches!(label.reads, Reads::ChoiceOfTape(_))) {
            tapes.push(Tape { number: self.extra_tape_number(), letters: None, stands_for_several: false });
        }
        tapes
    }

    fn describe_tape(&self, tape: TapeId) -> Tape {
        let alphabet = self.alphabet;
        let letters = alphabet.letters(|class| alphabet.tape(class) == tape);
        let is_declared = tape.index() < alphabet.tapes().declared().len();
        Tape {
            number: self.tape_number(tape),
            letters: Some(self.spelling.of(&letters)),
            stands_for_several: alphabet.tapes().any_order() && !is_declared && letters.len() > 1,
        }
    }

    fn find_or_make(&mut self, meaning: Meaning) -> LabelId {
        if let Some(&id) = self.known.get(&meaning) {
            return id;
        }
        let id = LabelId(self.labels.0.len());
        self.labels.0.push(self.make(&meaning));
        self.known.insert(meaning, id);
        id
    }

    fn make(&self, meaning: &Meaning) -> Label {
        match meaning {
            Meaning::Letters(classes) => {
                let letters = self.alphabet.letters(|class| classes.binary_search(&class).is_ok());
                let tape = self.common_tape(classes).map(|tape| self.tape_number(tape));
                Label { text: self.spelling.of(&letters), reads: Reads::Letter, tape }
            }
            Meaning::Epsilon(Boundaries::ALL) => Label { text: "ε".to_owned(), reads: Reads::Nothing, tape: None },
            Meaning::Epsilon(open) => Label { text: assertion_text(*open), reads: Reads::Assertion, tape: None },
            Meaning::ChoiceOfTape(chosen) => {
                let chosen = self.tape_number(*chosen);
                let tape = Some(self.extra_tape_number());
                Label { text: format!("ε{chosen}"), reads: Reads::ChoiceOfTape(chosen), tape }
            }
        }
    }

    /// The tape that all of `classes` are on, if there is one.
    fn common_tape(&self, classes: &[Class]) -> Option<TapeId> {
        let tape = self.alphabet.tape(*classes.first()?);
        if classes.iter().all(|&class| self.alphabet.tape(class) == tape) { Some(tape) } else { None }
    }

    fn tape_number(&self, tape: TapeId) -> usize {
        self.tapes.partition_point(|&other| other <= tape)
    }

    fn extra_tape_number(&self) -> usize {
        self.tapes.len() + 1
    }
}

/// How a pattern writes the assertion that holds at just the boundaries `open`.
///
/// A parsed pattern no longer has the text, so each way to write an assertion is parsed until one gives `open`.
pub(crate) fn assertion_text(open: Boundaries) -> String {
    const ASSERTIONS: [&str; 8] = ["^", "$", r"\b", r"\B", r"\<", r"\>", r"\b{start-half}", r"\b{end-half}"];
    let unicode_forms = ASSERTIONS.map(String::from);
    let ascii_forms = ASSERTIONS.map(|text| format!("(?-u:{text})"));
    let is_wanted = |parsed: Result<Expr>| parsed.is_ok_and(|expr| expr == Expr::Assert(open));
    for text in unicode_forms.into_iter().chain(ascii_forms) {
        if is_wanted(Notation::default().parse(&text)) || is_wanted(events::parse(&text, &Names::default())) {
            return text;
        }
    }
    String::new()
}
