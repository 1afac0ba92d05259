//! Showing a pattern as it is written: its steps, forks, choices and loops. Nothing is multiplied out.

mod dot;
mod outline;
mod railroad;
mod svg;

use std::io::Write;

use serde_json::{Value, json};

use super::labels::{Label, Labels, Reads, Tape};
use super::{Format, Spelling};
use crate::cli::plural::counted;
use crate::error::Result;
use crate::output::Screen;
use crate::pattern::{Alphabet, Expr, LetterSet};
use crate::text::Boundaries;

pub(in crate::cli) struct Flow {
    whole: Part,
    labels: Vec<Label>,
    /// Empty if all letters are on one tape.
    tapes: Vec<Tape>,
    notes: Vec<String>,
}

enum Part {
    /// The number of its label.
    Step(usize),
    /// No member is a group of the same kind.
    Group(Group, Vec<Part>),
    Repeat(Box<Part>, Times),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    Sequence,
    Fork,
    Choice,
}

#[derive(Clone, Copy)]
struct Times {
    least: u32,
    most: Option<u32>,
}

impl Flow {
    pub fn new(expr: &Expr, alphabet: &Alphabet, spelling: &Spelling, notes: Vec<String>) -> Self {
        let labels = Labels::new(alphabet.classes_of(&expr.letters()).into_iter(), alphabet, spelling);
        let mut reader = Reader { alphabet, labels };
        let whole = reader.part(expr);
        let (labels, tapes) = reader.labels.finish();
        Self { whole, labels, tapes, notes }
    }

    pub fn print(&self, format: Format) -> Result<()> {
        let mut out = Screen::new()?;
        match format {
            Format::Table => outline::write(self, &mut out)?,
            Format::Dot => dot::write(self, &mut out)?,
            Format::Svg => svg::write(self, &mut out)?,
            Format::Json => writeln!(out, "{}", self.json())?,
        }
        Ok(out.flush()?)
    }

    fn title(&self) -> String {
        let steps =
            self.whole.count(&|part| matches!(part, Part::Step(label) if self.labels[*label].reads == Reads::Letter));
        format!("flow: {}", counted(steps, "step"))
    }

    /// The notes, behind a key to the signs that the pictures use.
    fn picture_notes(&self) -> Vec<String> {
        let signs = [
            (Group::Fork, "Between bars: every branch, side by side."),
            (Group::Choice, "Between diamonds: one branch."),
        ];
        let is_used =
            |group: Group| self.whole.count(&|part| matches!(part, Part::Group(kind, _) if *kind == group)) > 0;
        let used = signs.into_iter().filter(|&(group, _)| is_used(group)).map(|(_, meaning)| meaning.to_owned());
        used.chain(self.notes.clone()).collect()
    }

    fn json(&self) -> Value {
        let mut object = json!({"kind": "flow", "notes": self.notes});
        object["flow"] = self.part_as_json(&self.whole);
        if !self.tapes.is_empty() {
            object["tapes"] = self.tapes.iter().map(Tape::json).collect();
        }
        object
    }

    fn part_as_json(&self, part: &Part) -> Value {
        match part {
            Part::Step(label) => match &self.labels[*label] {
                Label { reads: Reads::Letter, text, tape } => json!({"on": text, "tape": tape}),
                Label { reads: Reads::Assertion, text, .. } => json!({"assertion": text}),
                _ => json!({"sequence": []}),
            },
            Part::Group(group, members) => {
                let name = match group {
                    Group::Sequence => "sequence",
                    Group::Fork => "fork",
                    Group::Choice => "choice",
                };
                Value::from_iter([(name, Value::from_iter(members.iter().map(|member| self.part_as_json(member))))])
            }
            Part::Repeat(body, Times { least, most }) => {
                Value::from_iter([("repeat", self.part_as_json(body)), ("least", json!(least)), ("most", json!(most))])
            }
        }
    }
}

impl Part {
    /// How many parts pass `test`, of this one and those inside it.
    fn count(&self, test: &impl Fn(&Part) -> bool) -> usize {
        let inside = match self {
            Self::Step(_) => 0,
            Self::Group(_, members) => members.iter().map(|member| member.count(test)).sum(),
            Self::Repeat(body, _) => body.count(test),
        };
        inside + usize::from(test(self))
    }

    /// Brackets that group nothing are dropped: `a & (b & c)` is one fork.
    fn group(group: Group, members: impl Iterator<Item = Part>) -> Self {
        let opened = members.flat_map(|member| match member {
            Self::Group(kind, inner) if kind == group => inner,
            other => vec![other],
        });
        Self::Group(group, opened.collect())
    }
}

impl Times {
    fn text(self) -> String {
        match (self.least, self.most) {
            (0, Some(1)) => "optional".to_owned(),
            (0, Some(most)) => format!("up to {most} times"),
            (least, None) => format!("{least} or more times"),
            (least, Some(most)) if least == most => format!("{least} times"),
            (least, Some(most)) => format!("{least} to {most} times"),
        }
    }
}

struct Reader<'a> {
    alphabet: &'a Alphabet,
    labels: Labels<'a>,
}

impl Reader<'_> {
    fn part(&mut self, expr: &Expr) -> Part {
        let mut group = |group, members: &[Expr]| Part::group(group, members.iter().map(|member| self.part(member)));
        match expr {
            Expr::Concat(members) => group(Group::Sequence, members),
            Expr::Interleave(members) => group(Group::Fork, members),
            Expr::Union(members) => group(Group::Choice, members),
            Expr::Words(words) => {
                let word = |word: &str| {
                    Expr::concat(word.chars().map(|letter| Expr::Letter(words.set(letter).clone())).collect())
                };
                group(Group::Choice, &words.iter().map(word).collect::<Vec<_>>())
            }
            Expr::Repeat { body, least: 1, most: Some(1), .. } => self.part(body),
            Expr::Repeat { most: Some(0), .. } | Expr::Empty => Part::Step(self.labels.epsilon(Boundaries::ALL, None)),
            &Expr::Repeat { ref body, least, most, .. } => {
                Part::Repeat(Box::new(self.part(body)), Times { least, most })
            }
            Expr::Assert(open) => Part::Step(self.labels.epsilon(*open, None)),
            Expr::Letter(set) => self.step(set),
        }
    }

    fn step(&mut self, set: &LetterSet) -> Part {
        let mut classes = self.alphabet.classes_of(set);
        classes.sort_unstable();
        Part::Step(self.labels.letters(classes))
    }
}
