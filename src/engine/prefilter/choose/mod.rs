//! Which sieves hold for a pattern: on one tape, on several, and with errors allowed.

mod one_tape;
mod several_tapes;
mod with_errors;

use super::bitmaps::ByteClasses;
use super::bytes::{ByteSet, Shape, Spelling};
use super::checks::{Chain, Check};
use super::sieve::Sieves;
use crate::automata::Tolerance;
use crate::engine::Machine;
use crate::pattern::{Expr, Lengths, LetterSet};
use crate::text::{Boundaries, Boundary, Kind};

/// The most checks in one sieve, and the most tapes that get sieves of their own.
const MOST_CHECKS: usize = 8;
/// A word that starts more rarely than this may share its probe with others.
pub(super) const SELECTIVE: f64 = 1e-4;

pub(super) fn sieves(expr: &Expr, machine: &Machine, tolerance: Option<Tolerance>, spelling: Spelling) -> Sieves {
    let readable = machine.alphabet.letters(|class| machine.lane(class).is_some());
    let stop_bytes = !Spelling { is_wide: true, has_strays: true, ..spelling }.letter(&readable).bytes();
    let mut chooser = Chooser { machine, spelling, readable, classes: ByteClasses::default(), sieves: Vec::new() };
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
        chooser.sieves.push(vec![Check::After(chooser.classes.of(before))]);
    }
    Sieves::new(chooser.sieves, chooser.classes, stop_bytes)
}

struct Chooser<'a> {
    machine: &'a Machine,
    spelling: Spelling,
    /// All the letters that a match may hold.
    readable: LetterSet,
    classes: ByteClasses,
    sieves: Vec<Vec<Check>>,
}

impl Chooser<'_> {
    fn chain(&mut self, shape: Shape) -> Option<Check> {
        Chain::new(shape, &mut self.classes).map(Check::Chain)
    }

    fn require(&mut self, shape: Shape) {
        let check = self.chain(shape);
        self.sieves.extend(check.map(|check| vec![check]));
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

    fn require_run(&mut self, expr: &Expr) {
        self.require(self.ended(self.spelling.span(&self.readable, expr.lengths())));
    }
}

/// The parts of the outermost union, without the assertions around it.
pub(super) fn choices(expr: &Expr) -> Vec<&Expr> {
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
