//! Which sieves hold for a pattern: on one tape, on several, and with errors allowed.

mod one_tape;
mod several_tapes;
mod with_errors;

use super::bitmaps::ByteClasses;
use super::bytes::{ByteSet, Encoding, Shape, Spelling};
use super::checks::{Chain, Check, Probe};
use super::sieve::Sieves;
use crate::automata::Tolerance;
use crate::engine::machine::{Machine, first_classes};
use crate::pattern::{Expr, Lengths, LetterSet};
use crate::text::{Boundaries, Boundary, Kind};

/// The most checks in one sieve, and the most tapes that get sieves of their own.
const MOST_CHECKS: usize = 8;
/// A word that is likely to start at a smaller share of positions than this may share its probe with others.
const SELECTIVE_RATE: f64 = 1e-4;

pub(super) fn sieves(expr: &Expr, machine: &Machine, tolerance: Option<Tolerance>, spelling: Spelling) -> Sieves {
    let readable = machine.alphabet.letters(|class| machine.lane(class).is_some());
    // A match may run on into a block of another encoding, so a stop byte must be one in all of them.
    let stop_bytes = !Spelling { encoding: Encoding::Any, ..spelling }.letter(&readable).bytes();
    let mut chooser = Chooser { machine, spelling, readable, classes: ByteClasses::default(), sieves: Vec::new() };
    if machine.nfa.accepts_empty() == Boundaries::ALL {
        chooser.require_first_letter();
    } else {
        match most_edits(tolerance) {
            Some(0) if machine.commutes() => chooser.on_several_tapes(expr),
            Some(0) => chooser.on_one_tape(expr),
            Some(edits) => chooser.with_errors(expr, edits),
            None => {}
        }
    }
    chooser.require_byte_before();
    Sieves::new(chooser.sieves, chooser.classes, stop_bytes)
}

/// `None` if some edit is free, so that there may be any number.
fn most_edits(tolerance: Option<Tolerance>) -> Option<usize> {
    let Some(tolerance) = tolerance else { return Some(0) };
    let costs = tolerance.costs;
    tolerance.most_edits(costs.insertion.min(costs.deletion).min(costs.substitution))
}

/// Collects the sieves of one pattern for one encoding.
struct Chooser<'a> {
    machine: &'a Machine,
    spelling: Spelling,
    /// All the letters that a match may hold.
    readable: LetterSet,
    classes: ByteClasses,
    sieves: Vec<Vec<Check>>,
}

impl Chooser<'_> {
    /// `None` if it would let everything through.
    fn chain(&mut self, shape: Shape) -> Option<Check> {
        Chain::new(shape, &mut self.classes).map(Check::Chain)
    }

    /// Adds the sieve that a match starts with `shape`.
    fn require(&mut self, shape: Shape) {
        self.require_one_of([shape]);
    }

    /// Adds the sieve that a match starts with one of `shapes`, unless one of them says nothing.
    fn require_one_of(&mut self, shapes: impl IntoIterator<Item = Shape>) {
        let checks: Option<Vec<Check>> = shapes.into_iter().map(|shape| self.chain(shape)).collect();
        self.sieves.extend(checks);
    }

    /// For a pattern such as `a*`, which matches the empty word everywhere. Its other matches are looked for.
    fn require_first_letter(&mut self) {
        let Machine { alphabet, nfa, .. } = self.machine;
        let is_first = first_classes(alphabet, nfa);
        // Over several tapes, any letter of a match may have been moved to its front.
        let first = alphabet.letters(|class| self.machine.commutes() || is_first[class.index()]);
        self.require(self.spelling.letter(&first.intersection(&self.readable)));
    }

    /// For a pattern that begins with an assertion, such as `^` or `\b`.
    fn require_byte_before(&mut self) {
        let starts = self.machine.nfa.starts().iter().fold(Boundaries::NONE, |when, start| when | start.when);
        if let Some(before) = bytes_beside(starts, |boundary| boundary.before) {
            self.sieves.push(vec![Check::After(self.classes.of(before))]);
        }
    }

    /// `shape`, and the byte that the pattern's assertions want after a match.
    fn ended(&self, shape: Shape) -> Shape {
        let nfa = &self.machine.nfa;
        let ends = nfa.states().fold(Boundaries::NONE, |when, state| when | nfa.accepts(state));
        // A record is followed at once by the first letter of the next, so there any byte may come after `$`.
        if self.spelling.multi_line {
            return shape;
        }
        match bytes_beside(ends, |boundary| boundary.after) {
            // A line may end in CRLF.
            Some(after) => Shape::row([shape, Shape::Byte(after | ByteSet::of(b'\r'))]),
            None => shape,
        }
    }

    /// The letters that a match may hold, but for `own`.
    fn letters_besides(&self, own: &LetterSet) -> LetterSet {
        self.readable.clone().intersection(&own.clone().complement())
    }

    /// Adds the sieve that a match is a run of the pattern's letters, in any order, of a length that its words have.
    fn require_run(&mut self, expr: &Expr) {
        self.require(self.ended(self.spelling.span(&self.readable, expr.lengths())));
    }
}

/// Whether `shape` begins with something rare.
pub(super) fn is_selective(shape: &Shape) -> bool {
    Probe::new(std::slice::from_ref(shape)).is_some_and(|probe| probe.rate < SELECTIVE_RATE)
}

/// The parts of the outermost union, without the assertions around it: `foo` and `bar` for `\b(foo|bar)\b`.
pub(super) fn choices(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Union(parts) if !parts.iter().all(|part| matches!(part, Expr::Letter(_))) => {
            parts.iter().flat_map(choices).collect()
        }
        Expr::Concat(parts) => {
            let mut others = parts.iter().filter(|part| !matches!(part, Expr::Assert(_)));
            match (others.next(), others.next()) {
                (Some(only), None) => choices(only),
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
