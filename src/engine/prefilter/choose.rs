//! Which sieves hold for a pattern: on one tape, on several, and with errors allowed.

use super::byte_set::ByteSet;
use super::chain::Chain;
use super::count::{Count, WIDEST_WINDOW};
use super::grams::Grams;
use super::near::{self, Near};
use super::probe::Probe;
use super::shape::{Shape, Spelling};
use super::sieve::{Classes, Program, Test};
use crate::automata::Tolerance;
use crate::engine::Machine;
use crate::pattern::{Expr, Lengths, LetterSet};
use crate::text::{Boundaries, Boundary, Kind};

/// The most tests in one sieve, and the most tapes that get sieves of their own.
const MOST_TESTS: usize = 8;

pub(super) fn program(expr: &Expr, machine: &Machine, tolerance: Option<Tolerance>, spelling: Spelling) -> Program {
    let readable = machine.alphabet.letters(|class| machine.lane(class).is_some());
    let walls = !Spelling { is_wide: true, ..spelling }.letter(&readable).bytes();
    let mut chooser = Chooser { machine, spelling, readable, classes: Classes::default(), sieves: Vec::new() };
    let edits = tolerance.map_or(Some(0), |tolerance| {
        let costs = tolerance.costs;
        tolerance.most_edits(costs.insertion.min(costs.deletion).min(costs.substitution))
    });
    match edits {
        _ if machine.nfa.accepts_empty() == Boundaries::ALL => chooser.first_letters(),
        Some(0) if machine.commutes() => chooser.on_several_tapes(expr),
        Some(0) => chooser.on_one_tape(expr),
        Some(edits) => chooser.with_errors(expr, edits),
        None => {}
    }
    let starts = machine.nfa.starts().iter().fold(Boundaries::NONE, |when, start| when | start.when);
    if let Some(before) = bytes_beside(starts, |boundary| boundary.before) {
        chooser.sieves.push(vec![Test::After(chooser.classes.of(before))]);
    }
    Program::new(chooser.sieves, chooser.classes, walls)
}

struct Chooser<'a> {
    machine: &'a Machine,
    spelling: Spelling,
    /// All the letters that a match may hold.
    readable: LetterSet,
    classes: Classes,
    sieves: Vec<Vec<Test>>,
}

impl Chooser<'_> {
    fn chain(&mut self, shape: Shape) -> Option<Test> {
        Chain::new(shape, &mut self.classes).map(Test::Chain)
    }

    fn require(&mut self, shape: Shape) {
        let test = self.chain(shape);
        self.sieves.extend(test.map(|test| vec![test]));
    }

    /// For a pattern that matches the empty word everywhere, whose other matches are wanted.
    fn first_letters(&mut self) {
        let (nfa, mut is_first) =
            (&self.machine.nfa, vec![self.machine.commutes(); self.machine.alphabet.class_count()]);
        nfa.starts().iter().flat_map(|start| nfa.moves(start.state)).for_each(|step| is_first[step.on.index()] = true);
        let first = self.machine.alphabet.letters(|class| is_first[class.index()]).intersection(&self.readable);
        self.require(self.spelling.letter(&first));
    }

    /// `shape`, and the byte that the pattern's assertions want after a match.
    fn ended(&self, shape: Shape) -> Shape {
        let nfa = &self.machine.nfa;
        let ends = nfa.states().fold(Boundaries::NONE, |when, state| when | nfa.accepts(state));
        // A record ends where the next one's first letter stands.
        let after = bytes_beside(ends, |boundary| boundary.after).filter(|_| !self.spelling.multi_line);
        Shape::row([shape].into_iter().chain(after.map(|after| Shape::Byte(after | ByteSet::of(b'\r')))))
    }

    /// Choices that begin with a telling word share one probe. Each of the others has a chain to itself.
    fn on_one_tape(&mut self, expr: &Expr) {
        const TELLING: f64 = 1e-4;
        let (spelling, choices) = (self.spelling, choices(expr));
        let (mut tests, mut shared) = (Vec::new(), Vec::new());
        for &choice in &choices {
            let shape = Shape::new(choice, &|set| spelling.letter(set));
            let is_word =
                || shape.lengths().only().is_some() && !choice.any(|part| matches!(part, Expr::Repeat { .. }));
            let is_telling = || Probe::new(std::slice::from_ref(&shape)).is_some_and(|probe| probe.rate < TELLING);
            if let Expr::Words(words) = choice {
                tests.push(Some(Test::Grams(Grams::new(words))));
            } else if tests.len() >= MOST_TESTS || is_word() || is_telling() {
                shared.push(shape);
            } else {
                tests.push(self.chain(self.ended(shape)));
            }
        }
        if !shared.is_empty() {
            tests.push(self.chain(self.ended(Shape::choice(shared))));
        }
        if choices.iter().any(|choice| matches!(choice, Expr::Words(_))) {
            self.require_run(expr);
        }
        self.sieves.extend(tests.into_iter().collect::<Option<Vec<_>>>());
    }

    fn require_run(&mut self, expr: &Expr) {
        self.require(self.ended(self.spelling.span(&self.readable, expr.lengths())));
    }

    /// Each tape's letters keep their order among the letters of the others, and their number.
    fn on_several_tapes(&mut self, expr: &Expr) {
        self.require_run(expr);
        let lengths = expr.lengths();
        let can_count = !self.spelling.is_wide && !self.spelling.multi_line;
        for (own, is_one_class) in self.tapes_by_rarity() {
            match lengths.most.filter(|&most| can_count && is_one_class && most <= WIDEST_WINDOW) {
                Some(longest) => {
                    let (class, count) =
                        (self.classes.of(self.spelling.letter(&own).bytes()), letters_among(expr, &own));
                    let (least, most) = (count.least, count.most.unwrap_or(longest));
                    let counts = match lengths.only() {
                        Some(window) => vec![Count { class, window, least, most }],
                        None => vec![
                            Count { class, window: longest, least, most: longest },
                            Count { class, window: lengths.least, least: 0, most },
                        ],
                    };
                    let telling = counts.into_iter().filter(|count| count.least > 0 || count.most < count.window);
                    self.sieves.extend(telling.map(|count| vec![Test::Count(count)]));
                }
                None => {
                    let others = self.readable.clone().intersection(&own.clone().complement());
                    let between = self.spelling.span(&others, Lengths { least: 0, ..letters_among(expr, &others) });
                    let projected = |expr: &Expr| self.projection(expr, &own, &between);
                    let shapes = match choices(expr) {
                        choices if choices.len() <= MOST_TESTS => choices.into_iter().map(projected).collect(),
                        _ => vec![projected(expr)],
                    };
                    let tests: Option<Vec<Test>> = shapes.into_iter().map(|shape| self.chain(shape)).collect();
                    self.sieves.extend(tests);
                }
            }
        }
    }

    /// The letters that are read on each tape, and whether they are all one class.
    fn tapes_by_rarity(&self) -> Vec<(LetterSet, bool)> {
        let (machine, alphabet) = (self.machine, &self.machine.alphabet);
        let mut tapes: Vec<(LetterSet, bool)> = (0..machine.lane_count())
            .map(|lane| {
                let is_on = |class| machine.lane(class) == Some(lane);
                (alphabet.letters(is_on), alphabet.classes().filter(|&class| is_on(class)).count() == 1)
            })
            .collect();
        tapes.sort_by_cached_key(|(letters, _)| self.spelling.letter(letters).bytes().rate().to_bits());
        tapes.truncate(MOST_TESTS);
        tapes
    }

    /// The letters of `expr` that are among `own`, each with `between` before it.
    fn projection(&self, expr: &Expr, own: &LetterSet, between: &Shape) -> Shape {
        Shape::new(expr, &|set| {
            let kept = set.clone().intersection(own);
            let shape = Shape::row([between.clone(), self.spelling.letter(&kept)]);
            if kept == *set {
                shape
            } else {
                shape.repeat(Lengths { least: 0, most: Some(usize::from(!kept.is_empty())) })
            }
        })
    }

    /// An edit spoils at most one piece of a word, so one of `edits + 1` pieces is there unchanged.
    fn with_errors(&mut self, expr: &Expr, edits: usize) {
        let (spelling, choices) = (self.spelling, choices(expr));
        let tapes = if self.machine.commutes() { self.tapes_by_rarity() } else { vec![(self.readable.clone(), false)] };
        let lead = Lengths { least: 0, most: expr.lengths().most.map(|most| most.saturating_add(edits)) };
        let lead = spelling.span(&self.readable, lead);
        for (own, _) in tapes {
            let others = self.readable.clone().intersection(&own.clone().complement());
            let between =
                if others.is_empty() { Shape::EMPTY } else { spelling.span(&others, Lengths { least: 0, most: None }) };
            let spelt = |piece: Vec<LetterSet>| {
                Shape::row(piece.iter().flat_map(|set| [between.clone(), spelling.letter(set)]).skip(1))
            };
            let pieces: Option<Vec<_>> =
                choices.iter().map(|choice| pieces(choice, &own, edits.saturating_add(1))).collect();
            let Some(pieces) = pieces else { continue };
            let pieces: Vec<Shape> = pieces.into_iter().flatten().map(spelt).collect();
            let pieces =
                if others.is_empty() || pieces.len() > MOST_TESTS { vec![Shape::Choice(pieces)] } else { pieces };
            let tests: Option<Vec<Test>> =
                pieces.into_iter().map(|piece| self.chain(Shape::row([lead.clone(), piece]))).collect();
            self.sieves.extend(tests);
        }
        if !(spelling.is_wide || spelling.multi_line || self.machine.commutes())
            && edits <= near::MOST_EDITS
            && choices.len() <= MOST_TESTS
        {
            let near = |choice: &&Expr| {
                let parts = Shape::new(choice, &|set| spelling.letter(set)).into_parts();
                let start = parts.iter().map_while(|part| if let Shape::Byte(set) = part { Some(*set) } else { None });
                let word: Vec<_> = start.take(near::LONGEST_WORD).map(|set| self.classes.of(set)).collect();
                (word.len() > edits).then_some(Test::Near(Near { word, edits }))
            };
            let tests: Option<Vec<Test>> = choices.iter().map(near).collect();
            self.sieves.extend(tests);
        }
    }
}

/// The parts of the outermost union, without the assertions around it.
fn choices(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Union(parts) if !parts.iter().all(|part| matches!(part, Expr::Letter(_))) => {
            parts.iter().flat_map(choices).collect()
        }
        Expr::Concat(parts) => {
            match parts.iter().filter(|part| !matches!(part, Expr::Assert(_))).collect::<Vec<_>>()[..] {
                [only] => choices(only),
                _ => vec![expr],
            }
        }
        _ => vec![expr],
    }
}

/// How many letters of a word of `expr` are in `own`.
fn letters_among(expr: &Expr, own: &LetterSet) -> Lengths {
    expr.count(&|set| {
        let kept = set.clone().intersection(own);
        Lengths { least: usize::from(kept == *set), most: Some(usize::from(!kept.is_empty())) }
    })
}

/// `count` stretches that do not overlap and that every word of `expr` has in its projection on `own`.
fn pieces(expr: &Expr, own: &LetterSet, count: usize) -> Option<Vec<Vec<LetterSet>>> {
    fn add_runs(expr: &Expr, own: &LetterSet, runs: &mut Vec<Vec<LetterSet>>) {
        match expr {
            Expr::Concat(parts) => parts.iter().for_each(|part| add_runs(part, own, runs)),
            Expr::Letter(set) if letters_among(expr, own).least == 1 => {
                runs.last_mut().into_iter().for_each(|run| run.push(set.clone()))
            }
            _ if letters_among(expr, own).most == Some(0) => {}
            Expr::Repeat { body, least: 1.., .. } => {
                add_runs(body, own, runs);
                runs.push(Vec::new());
            }
            _ => runs.push(Vec::new()),
        }
    }
    let mut runs = vec![Vec::new()];
    add_runs(expr, own, &mut runs);
    // Each further piece goes to the run where that leaves the pieces longest.
    let mut shares = vec![0; runs.len()];
    for _ in 0..count {
        let best = (0..runs.len())
            .filter(|&run| shares[run] < runs[run].len())
            .max_by_key(|&run| runs[run].len() / (shares[run] + 1))?;
        shares[best] += 1;
    }
    let cut = |(run, share): (&Vec<LetterSet>, usize)| -> Vec<Vec<LetterSet>> {
        (0..share).map(|piece| run[piece * run.len() / share..(piece + 1) * run.len() / share].to_vec()).collect()
    };
    Some(runs.iter().zip(shares).flat_map(cut).collect())
}

/// The bytes that may stand on one `side` of `boundaries`, unless all may. Beyond the text stands a line break.
fn bytes_beside(boundaries: Boundaries, side: fn(Boundary) -> Kind) -> Option<ByteSet> {
    let allows = |kind| boundaries.iter().any(|boundary| side(boundary) == kind);
    let allowed = Kind::ALL.map(allows);
    let bytes: ByteSet = (0..=u8::MAX)
        .filter(|&byte| match byte {
            b'\n' => allowed[Kind::Newline as usize] || allowed[Kind::Edge as usize],
            0x80.. => allowed[Kind::WideWord as usize] || allowed[Kind::Other as usize],
            _ => allowed[Kind::of(char::from(byte)) as usize],
        })
        .collect();
    (bytes != ByteSet::ALL).then_some(bytes)
}
