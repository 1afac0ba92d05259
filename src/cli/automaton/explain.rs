//! The tables that `--explain` adds.

use fixedbitset::FixedBitSet;

use crate::automata::{Block, Nfa, Relation, StateId, Symbol, Synthesis};
use crate::cli::drawing::{Spelling, Table, assertion_text};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits::{self, Budget};
use crate::pattern::{Alphabet, Class};

pub(super) fn scan(synthesis: &Synthesis, spelling: &Spelling) -> Result<Vec<Table>> {
    let text = |symbol: Symbol| match symbol {
        Symbol::Letter(set) => spelling.of(set),
        Symbol::Assert(open) => assertion_text(open),
        Symbol::Open => "(".to_owned(),
        Symbol::Close => ")".to_owned(),
        Symbol::OpenIteration => "<".to_owned(),
        Symbol::CloseIteration => ">".to_owned(),
        Symbol::Union => "∪".to_owned(),
        Symbol::End => "end".to_owned(),
    };
    let name = |state: &StateId| synthesis.names[state.index()];
    let rows = synthesis.steps.iter().map(|step| {
        let triples = step.finished.iter().flat_map(|triples| {
            let on = triples.on.map_or("ε".to_owned(), text);
            triples.from.iter().map(move |from| format!("{} {on} {}", name(from), name(&triples.to)))
        });
        vec![text(step.symbol), step.rule.to_string(), triples.collect::<Vec<_>>().join(", ")]
    });
    Ok(vec![table("The scan, before the ε triples are removed:", ["symbol", "rule", "triples finished"], rows)?])
}

pub(super) fn subsets(sets: &Interner<StateId>, origins: &[StateId]) -> Result<Vec<Table>> {
    let rows = sets.iter().enumerate().map(|(state, set)| {
        let mut members: Vec<usize> = set.iter().map(|member| origins[member.index()].index()).collect();
        members.sort_unstable();
        members.dedup();
        vec![state.to_string(), list(members, "")]
    });
    Ok(vec![table("Each state is the ε closure of these states of --kind thompson:", ["state", "set"], rows)?])
}

pub(super) fn merged(dfa: &Nfa, minimal: &Nfa) -> Result<Vec<Table>> {
    // Both are numbered breadth first from 0, so a state's image is known by the time its moves are followed.
    let mut images = vec![StateId(0); dfa.state_count()];
    let mut members = vec![Vec::new(); minimal.state_count()];
    for state in dfa.states() {
        let image = images[state.index()];
        members[image.index()].push(state.index());
        dfa.successors(state).zip(minimal.successors(image)).for_each(|(to, image)| images[to.index()] = image);
    }
    let rows = members.into_iter().enumerate().map(|(state, members)| vec![state.to_string(), list(members, "")]);
    Ok(vec![table("Each state merges these states of --kind subset:", ["state", "set"], rows)?])
}

pub(super) fn blocks(
    relation: &Relation,
    blocks: &[Block],
    alphabet: &Alphabet,
    spelling: &Spelling,
) -> Result<Vec<Table>> {
    let spell = |class: Class| spelling.of(&alphabet.letters(|other| other == class));
    let letters: Vec<String> = (0..alphabet.class_count() as u32).map(Class).map(spell).collect();
    let words = |dfa: &Nfa, name: &str, title: &str, is_mirror: bool| {
        let paths = Paths::new(dfa);
        let rows = dfa.states().map(|state| {
            let mut word: Vec<&str> = paths.backwards(state).map(|class| &*letters[class.index()]).collect();
            if !is_mirror {
                word.reverse();
            }
            vec![format!("{name}{}", state.0), if word.is_empty() { "ε".to_owned() } else { spelling.word(&word) }]
        });
        table(title, ["state", if is_mirror { "ending" } else { "beginning" }], rows)
    };
    let width = relation.columns.len();
    let marks = |(place, row): (usize, &FixedBitSet)| {
        let marks = (0..width).map(|column| if row[column] { "#" } else { "-" }.to_owned());
        [format!("A{place}")].into_iter().chain(marks).collect()
    };
    let sides = |(state, block): (usize, &Block)| {
        vec![state.to_string(), list(block.alpha.ones(), "A"), list(block.beta.ones(), "X")]
    };
    let heading = [String::new()].into_iter().chain((0..width).map(|column| format!("X{column}")));
    Ok(vec![
        words(&relation.canonical, "A", "The canonical automaton of L, with a shortest word to each state:", false)?,
        words(&relation.mirror, "X", "That of the mirror of L, which reads a word from its end:", true)?,
        table(
            "A # X when the beginning and the ending make a word of L:",
            heading,
            relation.rows.iter().enumerate().map(marks),
        )?,
        table("Each state is a block α × β:", ["state", "α", "β"], blocks.iter().enumerate().map(sides))?,
    ])
}

/// The last move of a shortest path to each state of an automaton that is numbered breadth first.
struct Paths(Vec<Option<(StateId, Class)>>);

impl Paths {
    fn new(dfa: &Nfa) -> Self {
        let mut last = vec![None; dfa.state_count()];
        for from in dfa.states() {
            for step in dfa.moves(from).iter().filter(|step| step.to > from) {
                last[step.to.index()].get_or_insert((from, step.on));
            }
        }
        Self(last)
    }

    fn backwards(&self, state: StateId) -> impl Iterator<Item = Class> {
        std::iter::successors(self.0[state.index()], |(from, _)| self.0[from.index()]).map(|(_, class)| class)
    }
}

fn table(
    title: &str,
    heading: impl IntoIterator<Item = impl Into<String>>,
    body: impl Iterator<Item = Vec<String>>,
) -> Result<Table> {
    let mut rows = vec![heading.into_iter().map(Into::into).collect()];
    let mut bytes = Budget::new(limits::EXPLANATION_BYTES);
    for row in body {
        bytes.spend(row.iter().map(|cell| cell.len() + 2).sum())?;
        rows.push(row);
    }
    Ok(Table { title: title.to_owned(), rows })
}

fn list(numbers: impl IntoIterator<Item = usize>, prefix: &str) -> String {
    numbers.into_iter().map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(" ")
}
