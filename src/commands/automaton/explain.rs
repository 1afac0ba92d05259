//! The tables that `--explain` adds.

use super::subject::Subject;
use crate::automata::{Block, Nfa, Relation, StateId, Symbol, Synthesis};
use crate::drawing::{Spelling, Table, assertion_text};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};
use crate::pattern::Class;

/// For the one-pass method: each symbol of the pattern, the rule that read it, and the triples which that finished.
pub(super) fn scan(synthesis: &Synthesis, spelling: &Spelling) -> Result<Vec<Table>> {
    let name = |state: StateId| synthesis.names[state.index()];
    let heading = ["symbol", "rule", "triples finished"];
    let mut table = TableBuilder::new("The scan, before the ε triples are removed:", heading);
    for step in &synthesis.steps {
        let mut triples = Vec::new();
        if let Some(finished) = &step.finished {
            let on = finished.on.map_or("ε".to_owned(), |symbol| symbol_text(symbol, spelling));
            for &from in &finished.from {
                triples.push(format!("{} {on} {}", name(from), name(finished.to)));
            }
        }
        table.push(vec![symbol_text(step.symbol, spelling), step.rule.to_string(), triples.join(", ")])?;
    }
    Ok(vec![table.finish()])
}

fn symbol_text(symbol: Symbol, spelling: &Spelling) -> String {
    match symbol {
        Symbol::Letter(set) => spelling.of(set),
        Symbol::Assert(open) => assertion_text(open),
        Symbol::Open => "(".to_owned(),
        Symbol::Close => ")".to_owned(),
        Symbol::OpenIteration => "<".to_owned(),
        Symbol::CloseIteration => ">".to_owned(),
        Symbol::Union => "∪".to_owned(),
        Symbol::End => "end".to_owned(),
    }
}

/// For the subset construction: the set behind each state. `origins` turns its members into states of Thompson's
/// automaton, which the user can look at.
pub(super) fn subsets(sets: &Interner<StateId>, origins: &[StateId]) -> Result<Vec<Table>> {
    let title = "Each state is the ε closure of these states of --kind thompson:";
    let mut table = TableBuilder::new(title, ["state", "set"]);
    for (state, set) in sets.iter().enumerate() {
        let mut members: Vec<usize> = set.iter().map(|member| origins[member.index()].index()).collect();
        members.sort_unstable();
        members.dedup();
        table.push(vec![state.to_string(), list("", members)])?;
    }
    Ok(vec![table.finish()])
}

/// For the minimal automaton: the states of `dfa` that each of its states stands for.
pub(super) fn merged(dfa: &Nfa, minimal: &Nfa) -> Result<Vec<Table>> {
    // The same word leads to a state of `dfa` and to the one that it was merged into, so the two automata are walked
    // in step. Both start at 0, and `dfa` is numbered breadth first, so each state is reached before its turn comes.
    let mut merged_into = vec![StateId(0); dfa.state_count()];
    let mut members = vec![Vec::new(); minimal.state_count()];
    for state in dfa.states() {
        let merged = merged_into[state.index()];
        members[merged.index()].push(state.index());
        for (target, merged_target) in dfa.successors(state).zip(minimal.successors(merged)) {
            merged_into[target.index()] = merged_target;
        }
    }

    let mut table = TableBuilder::new("Each state merges these states of --kind subset:", ["state", "set"]);
    for (state, members) in members.into_iter().enumerate() {
        table.push(vec![state.to_string(), list("", members)])?;
    }
    Ok(vec![table.finish()])
}

/// For an automaton of blocks: the states A and X, the relation # between them, and the block behind each state.
pub(super) fn blocks(relation: &Relation, blocks: &[Block], subject: &Subject) -> Result<Vec<Table>> {
    let words = WordSpeller::new(subject);
    Ok(vec![
        beginnings(&relation.canonical, &words)?,
        endings(&relation.mirror, &words)?,
        relation_table(relation)?,
        block_table(blocks)?,
    ])
}

fn beginnings(canonical: &Nfa, words: &WordSpeller) -> Result<Table> {
    let title = "The canonical automaton of L, with a shortest word to each state:";
    let mut table = TableBuilder::new(title, ["state", "beginning"]);
    let paths = ShortestPaths::new(canonical);
    for state in canonical.states() {
        table.push(vec![format!("A{}", state.0), words.spell(&paths.word_to(state))])?;
    }
    Ok(table.finish())
}

fn endings(mirror: &Nfa, words: &WordSpeller) -> Result<Table> {
    let title = "That of the mirror of L, which reads a word from its end:";
    let mut table = TableBuilder::new(title, ["state", "ending"]);
    let paths = ShortestPaths::new(mirror);
    for state in mirror.states() {
        let mut ending = paths.word_to(state);
        ending.reverse();
        table.push(vec![format!("X{}", state.0), words.spell(&ending)])?;
    }
    Ok(table.finish())
}

fn relation_table(relation: &Relation) -> Result<Table> {
    let columns = 0..relation.columns.len();
    let mut heading = vec![String::new()];
    heading.extend(columns.clone().map(|column| format!("X{column}")));
    let mut table = TableBuilder::new("A # X when the beginning and the ending make a word of L:", heading);
    for (number, related) in relation.rows.iter().enumerate() {
        let mut row = vec![format!("A{number}")];
        for column in columns.clone() {
            let mark = if related[column] { "#" } else { "-" };
            row.push(mark.to_owned());
        }
        table.push(row)?;
    }
    Ok(table.finish())
}

fn block_table(blocks: &[Block]) -> Result<Table> {
    let mut table = TableBuilder::new("Each state is a block α × β:", ["state", "α", "β"]);
    for (state, block) in blocks.iter().enumerate() {
        table.push(vec![state.to_string(), list("A", block.alpha.ones()), list("X", block.beta.ones())])?;
    }
    Ok(table.finish())
}

/// As `A0 A2 A3`, for the prefix `A`.
fn list(prefix: &str, numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(" ")
}

/// Writes words of classes. Spelling a class is slow, so each is spelt once.
struct WordSpeller<'a> {
    spelling: &'a Spelling,
    by_class: Vec<String>,
}

impl<'a> WordSpeller<'a> {
    fn new(Subject { alphabet, spelling, .. }: &'a Subject) -> Self {
        let spell = |class: Class| spelling.of(&alphabet.letters(|other| other == class));
        let by_class = (0..alphabet.class_count() as u32).map(Class).map(spell).collect();
        Self { spelling, by_class }
    }

    fn spell(&self, word: &[Class]) -> String {
        if word.is_empty() {
            return "ε".to_owned();
        }
        let letters: Vec<&str> = word.iter().map(|class| self.by_class[class.index()].as_str()).collect();
        self.spelling.word(&letters)
    }
}

/// A shortest path from the start to each state of an automaton that is numbered breadth first.
struct ShortestPaths {
    /// For each state but the start, the last move of its path.
    arrivals: Vec<Option<Arrival>>,
}

#[derive(Clone, Copy)]
struct Arrival {
    from: StateId,
    on: Class,
}

impl ShortestPaths {
    fn new(dfa: &Nfa) -> Self {
        let mut arrivals = vec![None; dfa.state_count()];
        for from in dfa.states() {
            for step in dfa.moves(from) {
                // The first move into a state is the one by which the numbering found it.
                if step.to > from && arrivals[step.to.index()].is_none() {
                    arrivals[step.to.index()] = Some(Arrival { from, on: step.on });
                }
            }
        }
        Self { arrivals }
    }

    fn word_to(&self, mut state: StateId) -> Vec<Class> {
        let mut word = Vec::new();
        while let Some(arrival) = self.arrivals[state.index()] {
            word.push(arrival.on);
            state = arrival.from;
        }
        word.reverse();
        word
    }
}

/// Collects a table within the limit on its size. The relation # alone may have millions of cells.
struct TableBuilder {
    table: Table,
    bytes: Budget,
}

impl TableBuilder {
    fn new(title: &str, heading: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let heading = heading.into_iter().map(Into::into).collect();
        let table = Table { title: title.to_owned(), rows: vec![heading] };
        Self { table, bytes: Budget::new(limits::EXPLANATION_BYTES) }
    }

    fn push(&mut self, row: Vec<String>) -> Result<()> {
        /// The spaces or quotes that each cell is printed with.
        const CELL_OVERHEAD: usize = 2;
        self.bytes.spend(row.iter().map(|cell| cell.len() + CELL_OVERHEAD).sum())?;
        self.table.rows.push(row);
        Ok(())
    }

    fn finish(self) -> Table {
        self.table
    }
}
