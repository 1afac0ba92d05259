//! A pattern as a tree of parts, in the user's terms.
//!
//! `open (read{3} & write)` is a sequence of the step `open` and a fork. The fork's branches are a repeat of the step
//! `read`, and the step `write`.

use crate::drawing::labels::{Label, LabelId, Labeller, Reads, Tape};
use crate::drawing::spelling::Spelling;
use crate::pattern::{Alphabet, Expr, LetterSet};
use crate::text::Boundaries;
use crate::text::plural::counted;

pub(crate) struct Flow {
    pub(super) root: Part,
    /// Empty if all letters are on one tape.
    pub(super) tapes: Vec<Tape>,
    /// Sentences that the reader needs in order not to be misled.
    pub notes: Vec<String>,
}

pub(super) enum Part {
    /// A letter or event, an assertion, or ε. Each step has its own label, even where two read the same.
    Step(Label),
    /// No member is a group of the same kind.
    Group(Group, Vec<Part>),
    Repeat(Box<Part>, Times),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    /// `a b`
    Sequence,
    /// `a & b`
    Fork,
    /// `a | b`
    Choice,
}

#[derive(Clone, Copy)]
pub(super) struct Times {
    pub least: u32,
    /// `None` if there is no bound.
    pub most: Option<u32>,
}

impl Flow {
    pub fn new(expr: &Expr, alphabet: &Alphabet, spelling: &Spelling) -> Self {
        let labeller = Labeller::new(alphabet.classes_of(&expr.letters()), alphabet, spelling);
        let mut builder = Builder { alphabet, labeller };
        let root = builder.part(expr);
        Self { root, tapes: builder.labeller.describe_tapes(), notes: Vec::new() }
    }

    pub(super) fn title(&self) -> String {
        let steps = self.root.count(&|part| matches!(part, Part::Step(label) if label.reads == Reads::Letter));
        format!("flow: {}", counted(steps, "step"))
    }

    /// The notes for a picture, which start with the meaning of the signs in it.
    pub(super) fn picture_notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.has(Group::Fork) {
            notes.push("Between bars: every branch, side by side.".to_owned());
        }
        if self.has(Group::Choice) {
            notes.push("Between diamonds: one branch.".to_owned());
        }
        notes.extend_from_slice(&self.notes);
        notes
    }

    fn has(&self, wanted: Group) -> bool {
        self.root.count(&|part| matches!(part, Part::Group(group, _) if *group == wanted)) > 0
    }
}

impl Part {
    /// How many parts pass `test`, of this one and all those inside it.
    pub fn count(&self, test: &impl Fn(&Part) -> bool) -> usize {
        let inside = match self {
            Self::Step(_) => 0,
            Self::Group(_, members) => members.iter().map(|member| member.count(test)).sum(),
            Self::Repeat(body, _) => body.count(test),
        };
        inside + usize::from(test(self))
    }
}

impl Times {
    pub fn may_be_skipped(self) -> bool {
        self.least == 0
    }

    pub fn may_recur(self) -> bool {
        self.most != Some(1)
    }

    pub fn text(self) -> String {
        match (self.least, self.most) {
            (0, Some(1)) => "optional".to_owned(),
            (0, Some(most)) => format!("up to {most} times"),
            (least, None) => format!("{least} or more times"),
            (least, Some(most)) if least == most => format!("{least} times"),
            (least, Some(most)) => format!("{least} to {most} times"),
        }
    }
}

struct Builder<'a> {
    alphabet: &'a Alphabet,
    labeller: Labeller<'a>,
}

impl Builder<'_> {
    fn part(&mut self, expr: &Expr) -> Part {
        match expr {
            Expr::Letter(set) => self.letter(set),
            Expr::Assert(open) => self.epsilon(*open),
            Expr::Empty | Expr::Repeat { most: Some(0), .. } => self.epsilon(Boundaries::ALL),
            Expr::Concat(members) => self.group(Group::Sequence, members),
            Expr::Interleave(members) => self.group(Group::Fork, members),
            Expr::Union(members) => self.group(Group::Choice, members),
            // The compact form of a choice among plain words, which is drawn like any other choice.
            Expr::Words(words) => {
                let mut choices = Vec::new();
                for word in words.iter() {
                    let letters = word.chars().map(|letter| Expr::Letter(words.set(letter).clone()));
                    choices.push(Expr::concat(letters.collect()));
                }
                self.group(Group::Choice, &choices)
            }
            Expr::Repeat { body, least: 1, most: Some(1), .. } => self.part(body),
            Expr::Repeat { body, least, most, .. } => {
                Part::Repeat(Box::new(self.part(body)), Times { least: *least, most: *most })
            }
        }
    }

    /// Brackets that change nothing are dropped: `a & (b & c)` is one fork of three branches.
    fn group(&mut self, group: Group, members: &[Expr]) -> Part {
        let mut parts = Vec::new();
        for member in members {
            match self.part(member) {
                Part::Group(inner_group, inner_parts) if inner_group == group => parts.extend(inner_parts),
                other => parts.push(other),
            }
        }
        Part::Group(group, parts)
    }

    fn letter(&mut self, set: &LetterSet) -> Part {
        let mut classes = self.alphabet.classes_of(set);
        classes.sort_unstable();
        let label = self.labeller.letters(classes);
        self.step(label)
    }

    fn epsilon(&mut self, open: Boundaries) -> Part {
        let label = self.labeller.epsilon(open);
        self.step(label)
    }

    fn step(&self, label: LabelId) -> Part {
        Part::Step(self.labeller.labels[label].clone())
    }
}
