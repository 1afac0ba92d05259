//! An automaton in the user's terms: named states, and moves that are labelled with patterns in place of classes.

use serde::Serialize;

use crate::automata::{Move, Nfa, StateId, tape_read};
use crate::drawing::labels::{LabelId, Labeller, Labels, Tape};
use crate::drawing::spelling::Spelling;
use crate::error::Result;
use crate::limits;
use crate::pattern::{Alphabet, Class, TapeId};
use crate::text::plural::counted;

/// More columns than this never fit a terminal.
const MOST_COLUMNS: usize = 32;

pub(crate) struct Diagram {
    /// The name of the construction.
    pub(super) kind: &'static str,
    pub states: Vec<State>,
    /// Sentences that the reader needs in order not to be misled.
    pub notes: Vec<String>,
    /// The working behind the automaton. The pictures leave it out.
    pub explanation: Vec<Table>,
    /// Only for the result of a search for the smallest automaton.
    pub minimality: Option<Minimality>,
    /// One edge for each pair of states and tape, in the order of `from`.
    pub(super) edges: Vec<Edge>,
    /// The same moves for a table with a column for each label, where no two labels may share a letter: the edges
    /// `[ab]` and `[bc]` become `a`, `b` and `c`. `None` if the table is to list the edges instead.
    pub(super) grid: Option<Vec<Edge>>,
    pub(super) labels: Labels,
    /// Empty if all letters are on one tape.
    pub(super) tapes: Vec<Tape>,
}

pub(crate) struct State {
    /// Its number, unless the construction has names of its own.
    pub name: String,
    /// What a lexical analyser says of a word that ends here.
    pub action: Option<String>,
    pub(super) is_initial: bool,
    pub(super) is_final: bool,
}

/// Its ends are indices into [`Diagram::states`].
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: LabelId,
}

/// Rows of cells under a title.
#[derive(Serialize)]
pub(crate) struct Table {
    /// The first is the heading.
    pub rows: Vec<Vec<String>>,
    pub title: String,
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct Minimality {
    pub proved_minimal: bool,
    /// No automaton of the same words has fewer states.
    pub lower_bound: usize,
}

/// What the ε moves of an automaton are.
#[derive(Clone, Copy)]
pub(crate) enum Epsilons {
    Plain,
    /// The letters of a DMFA's extra tape, each of which says which tape is read next.
    ChooseTapes,
}

impl Diagram {
    /// No start or final state of `nfa` may depend on an assertion.
    pub fn new(
        kind: &'static str,
        nfa: &Nfa,
        epsilons: Epsilons,
        alphabet: &Alphabet,
        spelling: &Spelling,
    ) -> Result<Self> {
        limits::SHOWN_MOVES.check(nfa.move_count())?;
        let read = nfa.states().flat_map(|state| nfa.moves(state)).map(|step| step.on);
        let mut labeller = Labeller::new(read, alphabet, spelling);

        // A grid's columns stand in the order in which their labels were made, so these labels are made first.
        let mut grid = grid_columns(nfa, alphabet).map(|columns| grid_edges(columns, &mut labeller));
        let mut edges = Vec::new();
        for from in nfa.states() {
            for (to, classes) in parallel_moves(nfa.moves(from), alphabet) {
                edges.push(Edge::new(from, to, labeller.letters(classes)));
            }
            for step in nfa.epsilons(from) {
                let chosen = match epsilons {
                    Epsilons::Plain => None,
                    Epsilons::ChooseTapes => tape_read(nfa, alphabet, step.to),
                };
                let label = match chosen {
                    Some(tape) => labeller.choice_of_tape(tape),
                    None => labeller.epsilon(step.on),
                };
                let edge = Edge::new(from, step.to, label);
                edges.push(edge);
                if let Some(grid) = &mut grid {
                    grid.push(edge);
                }
            }
        }

        Ok(Self {
            kind,
            states: numbered_states(nfa),
            notes: Vec::new(),
            explanation: Vec::new(),
            minimality: None,
            edges,
            grid,
            tapes: labeller.describe_tapes(),
            labels: labeller.labels,
        })
    }

    /// Makes the table a list of triples, even where a grid would fit.
    pub fn list_triples(&mut self) {
        self.grid = None;
    }

    pub(super) fn title(&self) -> String {
        format!("{}: {}, {}", self.kind, counted(self.states.len(), "state"), counted(self.edges.len(), "move"))
    }

    pub(super) fn has_actions(&self) -> bool {
        self.states.iter().any(|state| state.action.is_some())
    }
}

impl Edge {
    fn new(from: StateId, to: StateId, label: LabelId) -> Self {
        Self { from: from.index(), to: to.index(), label }
    }
}

fn numbered_states(nfa: &Nfa) -> Vec<State> {
    let mut states = Vec::new();
    for id in nfa.states() {
        states.push(State { name: id.0.to_string(), action: None, is_initial: false, is_final: nfa.is_final(id) });
    }
    for start in nfa.starts() {
        states[start.state.index()].is_initial = true;
    }
    states
}

/// Joins the moves of one state that share their target and their tape. Returns each target with its sorted classes,
/// in the order of the first class.
fn parallel_moves(moves: &[Move], alphabet: &Alphabet) -> Vec<(StateId, Vec<Class>)> {
    let target_and_tape = |step: &Move| (step.to, alphabet.tape(step.on));
    let mut moves = moves.to_vec();
    moves.sort_unstable_by_key(|step| (target_and_tape(step), step.on));
    let mut groups: Vec<&[Move]> = moves.chunk_by(|a, b| target_and_tape(a) == target_and_tape(b)).collect();
    groups.sort_by_key(|group| group[0].on);
    groups.into_iter().map(|group| (group[0].to, group.iter().map(|step| step.on).collect())).collect()
}

/// Classes of one tape that every state treats alike.
struct Column {
    tape: TapeId,
    classes: Vec<Class>,
    /// The source and the target of each move on any one of the classes.
    arrows: Vec<(StateId, StateId)>,
}

/// `None` if there are too many.
fn grid_columns(nfa: &Nfa, alphabet: &Alphabet) -> Option<Vec<Column>> {
    let mut arrows_by_class = vec![Vec::new(); alphabet.class_count()];
    for from in nfa.states() {
        for step in nfa.moves(from) {
            arrows_by_class[step.on.index()].push((from, step.to));
        }
    }

    let mut columns: Vec<Column> = Vec::new();
    for class in alphabet.classes() {
        let arrows = std::mem::take(&mut arrows_by_class[class.index()]);
        if arrows.is_empty() {
            continue;
        }
        let tape = alphabet.tape(class);
        if let Some(alike) = columns.iter_mut().find(|column| column.tape == tape && column.arrows == arrows) {
            alike.classes.push(class);
        } else if columns.len() < MOST_COLUMNS {
            columns.push(Column { tape, classes: vec![class], arrows });
        } else {
            return None;
        }
    }
    // Class 0 holds NUL, so it is nearly always "every other letter", which reads best as the last of its tape.
    columns.sort_by_key(|column| (column.tape, column.classes[0] == Class(0)));
    Some(columns)
}

fn grid_edges(columns: Vec<Column>, labeller: &mut Labeller) -> Vec<Edge> {
    let mut edges = Vec::new();
    for column in columns {
        let label = labeller.letters(column.classes);
        edges.extend(column.arrows.into_iter().map(|(from, to)| Edge::new(from, to, label)));
    }
    edges
}
