//! Showing an automaton. A [`Drawing`] is the automaton in the user's terms, and each format has a writer for it.

mod dot;
mod flow;
mod json;
mod labels;
mod layout;
mod spelling;
mod svg;
mod table;

use std::io::Write;

use clap::ValueEnum;

pub(super) use flow::Flow;
pub(super) use labels::assertion_text;
use labels::{Label, Labels, Tape};
use spelling::Regexes;
pub(super) use spelling::Spelling;
pub(super) use table::Table;

use super::plural::counted;
use crate::automata::{Nfa, StateId, tape_read};
use crate::error::Result;
use crate::limits;
use crate::output::Screen;
use crate::pattern::{Alphabet, Class, TapeId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// A transition table for the terminal
    #[default]
    Table,
    /// Input for Graphviz
    Dot,
    /// A picture, with the moves coloured by tape
    Svg,
    /// One object, for programs
    Json,
}

impl Format {
    /// People get the `\p` names that they wrote in `sources`. Programs get ranges, which every regex library reads.
    pub fn spelling<'a>(self, sources: impl IntoIterator<Item = &'a String>) -> Spelling {
        Spelling::Letters(Regexes::new(sources.into_iter().filter(|_| self != Self::Json).map(String::as_str)))
    }
}

pub(super) struct Drawing {
    /// The name of the construction.
    kind: String,
    pub states: Vec<State>,
    /// Sentences that the reader needs in order not to be misled.
    pub notes: Vec<String>,
    /// The working behind the automaton; the pictures leave it out.
    pub explanation: Vec<Table>,
    /// Further members of the JSON object.
    pub fields: Vec<(&'static str, serde_json::Value)>,
    /// One edge for each pair of states and tape, in the order of `from`.
    edges: Vec<Edge>,
    /// The same moves with labels that share no letter, to head the columns of a table. Empty if there are too many.
    grid: Vec<Edge>,
    labels: Vec<Label>,
    /// Empty if all letters are on one tape.
    tapes: Vec<Tape>,
}

pub(super) struct State {
    pub name: String,
    pub action: Option<String>,
    is_initial: bool,
    is_final: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    label: usize,
}

/// What the ε moves of an automaton are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Epsilons {
    Plain,
    /// The letters of a DMFA's extra tape.
    ChooseTapes,
}

/// More columns than this never fit a terminal.
const MOST_COLUMNS: usize = 32;

impl Drawing {
    /// The starts and final states of `nfa` have no conditions.
    pub fn new(kind: &str, nfa: &Nfa, epsilons: Epsilons, alphabet: &Alphabet, spelling: &Spelling) -> Result<Self> {
        limits::SHOWN_MOVES.check(nfa.move_count())?;
        let state =
            |id: StateId| State { name: id.0.to_string(), action: None, is_initial: false, is_final: nfa.is_final(id) };
        let mut states: Vec<State> = nfa.states().map(state).collect();
        nfa.starts().iter().for_each(|start| states[start.state.index()].is_initial = true);

        let read = nfa.states().flat_map(|state| nfa.moves(state)).map(|step| step.on);
        let mut labels = Labels::new(read, alphabet, spelling);
        let mut grid = columns(nfa, alphabet, &mut labels);
        let mut edges = Vec::new();
        for from in nfa.states() {
            let mut moves: Vec<_> =
                nfa.moves(from).iter().map(|step| (step.to, alphabet.tape(step.on), step.on)).collect();
            moves.sort_unstable();
            let mut parallel: Vec<_> = moves.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).collect();
            parallel.sort_by_key(|moves| moves[0].2);
            for moves in parallel {
                let label = labels.letters(moves.iter().map(|&(_, _, class)| class).collect());
                edges.push(Edge { from: from.index(), to: moves[0].0.index(), label });
            }
            for step in nfa.epsilons(from) {
                let chosen = tape_read(nfa, alphabet, step.to).filter(|_| epsilons == Epsilons::ChooseTapes);
                let edge = Edge { from: from.index(), to: step.to.index(), label: labels.epsilon(step.on, chosen) };
                edges.push(edge);
                grid.iter_mut().for_each(|grid| grid.push(edge));
            }
        }
        let (labels, tapes) = labels.finish();
        let (notes, explanation, fields) = Default::default();
        let (kind, grid) = (kind.to_owned(), grid.unwrap_or_default());
        Ok(Self { kind, states, notes, explanation, fields, edges, grid, labels, tapes })
    }

    /// Makes the table a list of triples, even where a grid would fit.
    pub fn list_triples(&mut self) {
        self.grid.clear();
    }

    pub fn print(&self, format: Format) -> Result<()> {
        let mut out = Screen::new()?;
        match format {
            Format::Table => table::write(self, &mut out)?,
            Format::Dot => dot::write(self, &mut out)?,
            Format::Svg => svg::write(self, &mut out)?,
            Format::Json => json::write(self, &mut out)?,
        }
        Ok(out.flush()?)
    }

    fn title(&self) -> String {
        format!("{}: {}, {}", self.kind, counted(self.states.len(), "state"), counted(self.edges.len(), "move"))
    }
}

/// The moves on letters, where letters of one tape that every state treats alike share a label.
fn columns(nfa: &Nfa, alphabet: &Alphabet, labels: &mut Labels) -> Option<Vec<Edge>> {
    type Arrows = Vec<(StateId, StateId)>;
    let mut by_class = vec![Arrows::new(); alphabet.class_count()];
    for from in nfa.states() {
        nfa.moves(from).iter().for_each(|step| by_class[step.on.index()].push((from, step.to)));
    }
    let mut columns: Vec<(TapeId, &Arrows, Vec<Class>)> = Vec::new();
    for class in alphabet.classes().filter(|class| !by_class[class.index()].is_empty()) {
        let (tape, arrows) = (alphabet.tape(class), &by_class[class.index()]);
        match columns.iter().position(|column| (column.0, column.1) == (tape, arrows)) {
            Some(place) => columns[place].2.push(class),
            None if columns.len() == MOST_COLUMNS => return None,
            None => columns.push((tape, arrows, vec![class])),
        }
    }
    // The class of NUL is nearly always "every other letter", which reads best last.
    columns.sort_by_key(|(tape, _, classes)| (*tape, classes[0] == Class(0)));
    let edges = columns.into_iter().flat_map(|(_, arrows, classes)| {
        let label = labels.letters(classes);
        arrows.iter().map(move |(from, to)| Edge { from: from.index(), to: to.index(), label })
    });
    Some(edges.collect())
}

/// The colour of a tape's moves. These stay apart for colour-blind readers (after Okabe and Ito), and then repeat.
fn colour(tape: Option<usize>) -> &'static str {
    const TAPES: [&str; 7] = ["#0072b2", "#d55e00", "#007f5f", "#b0508a", "#9a6b00", "#5b4bc4", "#222222"];
    tape.map_or("#666666", |number| TAPES[(number - 1) % TAPES.len()])
}

/// `text`, cut short for a reader if it is a long list of ranges or names. JSON has it whole.
fn shortened(text: &str) -> String {
    const LONGEST: usize = 48;
    match text.char_indices().nth(LONGEST) {
        Some(_) if text.starts_with('[') => text.chars().take(LONGEST - 2).chain("…]".chars()).collect(),
        _ => text.to_owned(),
    }
}
