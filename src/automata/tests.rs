//! The constructions against each other, against a plain reading of the pattern, and against the papers.

use std::collections::BTreeSet;

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::*;
use crate::limits::{self, Budget};
use crate::pattern::{Alphabet, Expr, Notation, Syntax, Tapes};
use crate::text::Boundaries;

struct Pattern {
    expr: Expr,
    alphabet: Alphabet,
}

impl Pattern {
    fn new(text: &str) -> Self {
        Self::in_notation(text, Syntax::Regex, &[])
    }

    fn in_notation(text: &str, syntax: Syntax, tapes: &[&str]) -> Self {
        let expr = Notation { syntax, ..Notation::default() }.parse(text).unwrap();
        let alphabet = Alphabet::new(&[&expr], &Tapes::parse(tapes, false, false).unwrap(), false).unwrap();
        Self { expr, alphabet }
    }

    fn thompson(&self) -> Nfa {
        thompson(&self.expr, &self.alphabet).unwrap()
    }

    fn plain(&self, nfa: &Nfa) -> Nfa {
        whole_word(nfa, &self.alphabet).unwrap().0
    }

    fn subset(&self, nfa: &Nfa) -> Nfa {
        subset(&self.plain(nfa), limits::DETERMINISTIC_STATES).unwrap().0
    }

    fn canonical(&self, nfa: &Nfa) -> Nfa {
        minimal(self.subset(nfa)).unwrap()
    }

    fn relation(&self) -> Relation {
        Relation::new(self.canonical(&self.thompson())).unwrap()
    }

    fn smallest(&self, most_steps: usize) -> Smallest {
        minimal_nfa(&self.relation(), &self.plain(&self.thompson()), limits::COVER_STEPS.at(most_steps)).unwrap()
    }
}

fn budget() -> Budget {
    Budget::new(limits::BLOCK_STEPS)
}

fn random_pattern(rng: &mut Rng, atoms: &[&str], depth: usize) -> String {
    if depth == 0 {
        return rng.choice(atoms).unwrap().to_string();
    }
    let (left, right) = (random_pattern(rng, atoms, depth - 1), random_pattern(rng, atoms, depth - 1));
    match rng.u8(..10) {
        0..4 => left + &right,
        4..7 => format!("({left}|{right})"),
        _ => format!("({left}){}", rng.choice(["*", "*", "+", "?", "{2}", "{0,2}", "{2,}"]).unwrap()),
    }
}

/// Where a match of `expr` that begins at one of `starts` can end, worked out with no automaton.
fn ends(expr: &Expr, word: &str, starts: BTreeSet<usize>) -> BTreeSet<usize> {
    match expr {
        Expr::Empty => starts,
        Expr::Letter(set) => {
            starts.into_iter().filter(|&at| word[at..].starts_with(|x| set.contains(x))).map(|at| at + 1).collect()
        }
        Expr::Assert(when) => starts.into_iter().filter(|&at| when.hold_at(word.as_bytes(), at)).collect(),
        Expr::Concat(parts) => parts.iter().fold(starts, |at, part| ends(part, word, at)),
        Expr::Union(choices) => choices.iter().flat_map(|choice| ends(choice, word, starts.clone())).collect(),
        Expr::Repeat { body, least, most, .. } => {
            let rounds = std::iter::successors(Some(starts), |at| Some(ends(body, word, at.clone())));
            let most = most.unwrap_or(least + word.len() as u32);
            rounds.take(most as usize + 1).skip(*least as usize).flatten().collect()
        }
        Expr::Words(_) | Expr::Interleave(_) => unreachable!("one regex is never a word list or a flow"),
    }
}

#[test]
fn all_constructions_accept_the_words_of_the_pattern() {
    let mut words = vec![String::new()];
    for at in 0..40 {
        words.extend(["a", "b", "-"].map(|letter| format!("{}{letter}", words[at])));
    }
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let atoms = ["a", "b", "a", "b", "[^a]", "-", "()", r"[^\s\S]", r"\b", r"\B", "^", "$"];
        let text = random_pattern(&mut rng, &atoms[..if round % 2 == 0 { 8 } else { 12 }], 3);
        let pattern = Pattern::new(&text);
        let Pattern { expr, alphabet } = &pattern;
        let relation = pattern.relation();
        let canonical = &relation.canonical;
        for word in &words {
            let start = canonical.starts().first().map(|start| start.state);
            let end = word.chars().fold(start, |state, x| canonical.targets(state?, alphabet.class_of(x)).next());
            let is_word = ends(expr, word, [0].into()).contains(&word.len());
            assert_eq!(end.is_some_and(|state| canonical.is_final(state)), is_word, "{word:?} in {text}");
        }
        let blocks = relation.blocks(&mut budget()).unwrap();
        let others = [
            one_pass(expr, alphabet).unwrap().nfa,
            covering_automaton(&relation, &blocks, &mut budget()).unwrap(),
            pattern.smallest(1_000_000).nfa,
            pattern.smallest(0).nfa,
        ];
        for (kind, nfa) in others.iter().enumerate() {
            assert_eq!(pattern.canonical(nfa), *canonical, "construction {kind} of {text}");
        }
    }
}

#[test]
fn no_two_states_of_a_minimal_automaton_accept_the_same_words() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let text = random_pattern(&mut rng, &["a", "b", "c"], 4);
        let rows = Pattern::new(&text).relation().rows;
        assert_eq!(rows.iter().collect::<BTreeSet<_>>().len(), rows.len(), "{text}");
        assert!(rows.iter().all(|row| !row.is_clear()), "{text} has a dead state");
    }
}

#[test]
fn every_state_of_a_dmfa_reads_one_tape() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let text = random_pattern(&mut rng, &["a", "b", "c", "."], 3);
        let pattern = Pattern::in_notation(&text, Syntax::Regex, &["a", "b"]);
        let (alphabet, dfa) = (&pattern.alphabet, pattern.subset(&pattern.thompson()));
        let dmfa = dmfa(&dfa, alphabet).unwrap();
        assert_eq!(pattern.canonical(&dmfa), pattern.canonical(&dfa), "{text}");
        for state in dmfa.states() {
            let tape = tape_read(&dmfa, alphabet, state);
            assert!(dmfa.moves(state).iter().all(|step| Some(alphabet.tape(step.on)) == tape), "{text}");
            let chosen: BTreeSet<_> =
                dmfa.epsilons(state).iter().filter_map(|e| tape_read(&dmfa, alphabet, e.to)).collect();
            assert_eq!(chosen.len(), dmfa.epsilons(state).len(), "{text}");
            assert!(chosen.is_empty() || tape.is_none(), "{text}");
        }
    }
}

#[test]
fn the_subset_construction_keeps_conditions_at_the_edges() {
    let pattern = Pattern::new("^ab|ac$");
    let (dfa, _) = subset(&compile(&pattern.expr, &pattern.alphabet).unwrap(), limits::DETERMINISTIC_STATES).unwrap();
    let dfa = minimal(dfa).unwrap();
    let holds = |text: &str, at: usize| {
        let starts: Vec<_> = dfa.starts().iter().filter(|start| start.when.hold_at(text.as_bytes(), at)).collect();
        assert_eq!(starts.len(), 1);
        let step = |state, x| dfa.targets(state, pattern.alphabet.class_of(x)).next();
        let end = text[at..at + 2].chars().try_fold(starts[0].state, step);
        end.map_or(Boundaries::NONE, |state| dfa.accepts(state)).hold_at(text.as_bytes(), at + 2)
    };
    assert_eq!([holds("abx", 0), holds("xab", 1), holds("xac", 1), holds("acx", 0)], [true, false, true, false]);
}

#[test]
fn known_sizes() {
    // The pattern, then its minimal deterministic and nondeterministic automata. The last is Dzneladze and Kartvelishvili's.
    for (text, deterministic, nondeterministic) in [
        ("(a|b)*a(a|b){3}", 16, 5),
        ("(a|b)*a(a|b){9}", 1024, 11),
        ("(a|b)*abb", 4, 4),
        ("ab|ac|ba|bc|ca|cb", 5, 5),
        ("(a|b|c)*s(d|g|f)*t|m", 4, 4),
    ] {
        let pattern = Pattern::new(text);
        let Smallest { nfa, lower_bound, .. } = pattern.smallest(limits::COVER_STEPS.most);
        let sizes = (pattern.relation().rows.len(), nfa.state_count(), lower_bound);
        assert_eq!(sizes, (deterministic, nondeterministic, nondeterministic), "{text}");
    }
}

#[test]
fn the_scan_uses_all_nine_rules_as_printed() {
    let pattern = Pattern::in_notation("ab(c∪d)<e∪f>", Syntax::Paper, &[]);
    let Synthesis { names, steps, .. } = one_pass(&pattern.expr, &pattern.alphabet).unwrap();
    assert_eq!(steps.iter().map(|step| step.rule).collect::<Vec<_>>(), [1, 2, 3, 1, 8, 1, 4, 5, 1, 7, 1, 6, 9]);
    let mut written = Vec::new();
    for triples in steps.iter().filter_map(|step| step.finished.as_ref()) {
        let on = if let Some(Symbol::Letter(set)) = triples.on { set.to_string() } else { "ε".to_owned() };
        written.extend(
            triples.from.iter().map(|from| format!("{}{on}{}", names[from.index()], names[triples.to.index()])),
        );
    }
    assert_eq!(written.join(" "), "p0au1 u1bp1 p1ck1 p1dk1 k1εp2 p2ek2 k2ek2 p2fk2 k2fk2 p2εk0 k2εk0");
}

/// Sets of rows or of columns, as bit masks.
fn masks(sets: &[FixedBitSet]) -> Vec<u32> {
    sets.iter().map(mask).collect()
}

fn mask(set: &FixedBitSet) -> u32 {
    set.ones().map(|place| 1 << place).sum()
}

/// Steps 1 to 4 of Algorithm 1 on the rows of #, which on its columns are Algorithm 2: the pairs index × U[index].
fn by_every_subset(lines: &[u32]) -> BTreeSet<(u32, u32)> {
    let u = |index: u32| (0..lines.len()).filter(|at| index >> at & 1 == 1).fold(u32::MAX, |all, at| all & lines[at]);
    let u: Vec<u32> = (0..1 << lines.len()).map(u).collect();
    let indices = || 1..u.len();
    let is_largest = |index: usize| !indices().any(|ind| ind != index && ind & index == index && u[ind] == u[index]);
    indices().filter(|&index| u[index] != 0 && is_largest(index)).map(|index| (index as u32, u[index])).collect()
}

/// Steps 1 to 3 of Algorithm 3: the α that it finds.
fn by_algorithm_3(relation: &Relation) -> BTreeSet<u32> {
    let (height, mut found) = (relation.rows.len(), BTreeSet::from_iter(masks(&relation.columns)));
    for size in (1..height as u32).rev() {
        for index in (1..1_u32 << height).filter(|index| index.count_ones() == size) {
            let above = (0..height).map(|row| index | 1 << row).filter(|&ind| ind != index && found.contains(&ind));
            if above.count() >= 2 {
                found.insert(index);
            }
        }
    }
    found
}

fn small_relations(seed: u64) -> impl Iterator<Item = (String, Pattern, Relation)> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(move || random_pattern(&mut rng, &["a", "b"], 4)).filter_map(|text| {
        let pattern = Pattern::new(&text);
        let relation = pattern.relation();
        (relation.rows.len() <= 8 && relation.columns.len() <= 8).then_some((text, pattern, relation))
    })
}

#[test]
fn intersection_finds_the_blocks_of_algorithms_1_and_2() {
    for (text, _, relation) in small_relations(4).take(200) {
        let blocks = relation.blocks(&mut budget()).unwrap();
        let ours: BTreeSet<_> = blocks.iter().map(|block| (mask(&block.alpha), mask(&block.beta))).collect();
        assert_eq!(ours.len(), blocks.len(), "{text}");
        assert_eq!(ours, by_every_subset(&masks(&relation.rows)), "{text}");
        assert_eq!(
            ours,
            by_every_subset(&masks(&relation.columns)).into_iter().map(|(b, a)| (a, b)).collect(),
            "{text}"
        );
        assert!(by_algorithm_3(&relation).iter().all(|alpha| ours.iter().any(|block| block.0 == *alpha)), "{text}");
    }
}

#[test]
fn algorithm_3_misses_blocks() {
    // The columns of x and y have three rows each and share the row of c, and no block lies between them and it.
    let pattern = Pattern::new("[abc]x|[cde]y|ap|dq");
    let relation = pattern.relation();
    let start = relation.canonical.starts()[0].state;
    let after_c = relation.canonical.targets(start, pattern.alphabet.class_of('c')).next().unwrap();
    let found = by_algorithm_3(&relation);
    let alphas = relation.blocks(&mut budget()).unwrap().into_iter().map(|block| mask(&block.alpha));
    assert_eq!(alphas.filter(|alpha| !found.contains(alpha)).collect::<Vec<_>>(), [1 << after_c.0]);
}

#[test]
fn the_moves_of_the_universal_automaton_are_those_of_condition_2() {
    for (text, pattern, relation) in small_relations(5).take(100) {
        let blocks = relation.blocks(&mut budget()).unwrap();
        let universal = covering_automaton(&relation, &blocks, &mut budget()).unwrap();
        for (from, class) in
            universal.states().flat_map(|from| pattern.alphabet.classes().map(move |class| (from, class)))
        {
            let leads_back = |y: usize| {
                relation.mirror.targets(StateId(y as u32), class).any(|x| blocks[from.index()].beta[x.index()])
            };
            let wanted = universal.states().filter(|to| blocks[to.index()].beta.ones().all(leads_back));
            assert!(universal.targets(from, class).eq(wanted), "{text}");
        }
    }
}

/// For each set of blocks that covers #, its size and whether it accepts the language.
fn every_cover(pattern: &Pattern, relation: &Relation, blocks: &[Block], most: u32) -> Vec<(usize, bool)> {
    let cells: BTreeSet<_> = blocks.iter().flat_map(Block::cells).collect();
    let sets = (0..1_u64 << blocks.len()).filter(|set| set.count_ones() <= most);
    let chosen = sets
        .map(|set| (0..blocks.len()).filter(|at| set >> at & 1 == 1).map(|at| blocks[at].clone()).collect::<Vec<_>>());
    let covers = chosen.filter(|chosen| cells.iter().all(|&cell| chosen.iter().any(|block| block.contains(cell))));
    let accepts = |cover: &[Block]| {
        pattern.canonical(&covering_automaton(relation, cover, &mut budget()).unwrap()) == relation.canonical
    };
    covers.map(|cover| (cover.len(), accepts(&cover))).collect()
}

#[test]
fn the_search_finds_what_trying_every_cover_finds() {
    for (text, pattern, relation) in small_relations(6).take(150) {
        let blocks = relation.blocks(&mut budget()).unwrap();
        if blocks.len() <= 12 {
            let Smallest { nfa, lower_bound, .. } = pattern.smallest(limits::COVER_STEPS.most);
            let covers = every_cover(&pattern, &relation, &blocks, nfa.state_count() as u32);
            let fewest = covers.into_iter().filter_map(|(size, accepts)| accepts.then_some(size)).min();
            assert_eq!((Some(nfa.state_count()), Some(lower_bound)), (fewest, fewest), "{text}");
        }
    }
}

#[test]
fn a_cover_that_misses_words_is_passed_over() {
    // The lengths that 6 does not divide: # is a 6 × 6 square without a diagonal, which four blocks cover.
    let pattern = Pattern::new("(a{6})*a{1,5}");
    let relation = pattern.relation();
    let rows_of = |half: [usize; 3]| relation.block_around(&half.into_iter().collect(), &mut budget()).unwrap();
    let cover = [[0, 1, 2], [0, 3, 4], [1, 3, 5], [2, 4, 5]].map(rows_of);
    assert_eq!(cover.iter().flat_map(Block::cells).collect::<BTreeSet<_>>().len(), 30);
    assert_ne!(pattern.canonical(&covering_automaton(&relation, &cover, &mut budget()).unwrap()), relation.canonical);

    let Smallest { nfa, lower_bound, .. } = pattern.smallest(limits::COVER_STEPS.most);
    assert_eq!((nfa.state_count(), lower_bound), (5, 5));
    assert_eq!(pattern.canonical(&nfa), relation.canonical);
    let hurried = pattern.smallest(0);
    assert_eq!((hurried.nfa.state_count(), hurried.lower_bound), (6, 3));
}
