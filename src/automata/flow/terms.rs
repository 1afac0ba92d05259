//! What is left of a flow after some events, as a term. Equal terms have one number.
//!
//! Reading a letter turns a term into a few others: Antimirov's partial derivatives (1996), with one more rule for
//! `&`, by which any one branch may read it. The branches are kept sorted, so that equal ones are not told apart.

use crate::interner::Interner;
use crate::pattern::{Alphabet, Class, Expr};
use crate::text::{Boundary, Kind};

pub(super) type Term = u32;

/// The length of the shortest word of a term that has none.
pub(super) const NEVER: u32 = u32::MAX;
const UNBOUNDED: u32 = u32::MAX;

// A term is stored as its tag and then its parts.
const DONE: u32 = 0;
/// Classes.
const LETTER: u32 = 1;
const AT_START: u32 = 2;
const AT_END: u32 = 3;
/// A head and a tail.
const THEN: u32 = 4;
const EITHER: u32 = 5;
const ALL_OF: u32 = 6;
/// A body, and the least and most times.
const REPEAT: u32 = 7;

/// The empty word, which is made first.
const FINISHED: Term = 0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Facts {
    /// The fewest letters that finish the term in the middle of a sequence, and at its end, where `$` holds.
    pub shortest_inside: u32,
    pub shortest_at_end: u32,
    /// A superset of the classes that it reads, as [`Class::bit`]s.
    pub classes: u64,
    has_start_anchor: bool,
}

/// The letters to read.
pub(super) struct Reading<'a> {
    /// A superset of them, as [`Class::bit`]s.
    pub classes: u64,
    pub has: &'a dyn Fn(Class) -> bool,
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    parts: Interner<u32>,
    facts: Vec<Facts>,
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Self { parts: Interner::default(), facts: Vec::new() };
        terms.make(&[DONE]);
        terms
    }

    pub fn facts(&self, term: Term) -> Facts {
        self.facts[term as usize]
    }

    pub fn memory(&self) -> usize {
        self.parts.memory() + size_of_val(self.facts.as_slice())
    }

    pub fn of(&mut self, expr: &Expr, alphabet: &Alphabet) -> Term {
        let mut each = |parts: &[Expr]| parts.iter().map(|part| self.of(part, alphabet)).collect::<Vec<_>>();
        match expr {
            Expr::Empty => FINISHED,
            Expr::Letter(set) => {
                let classes = alphabet.classes_of(set).into_iter().map(|class| class.0);
                self.make(&[LETTER].into_iter().chain(classes).collect::<Vec<_>>())
            }
            Expr::Assert(when) if when.contains(Boundary { before: Kind::Edge, after: Kind::Other }) => {
                self.make(&[AT_START])
            }
            Expr::Assert(_) => self.make(&[AT_END]),
            Expr::Concat(parts) => each(parts).into_iter().rfold(FINISHED, |tail, head| self.then(head, tail)),
            Expr::Union(choices) => {
                let choices = each(choices);
                self.either(&choices)
            }
            Expr::Interleave(branches) => {
                let branches = each(branches);
                self.all_of(branches)
            }
            Expr::Repeat { body, least, most, .. } => {
                let body = self.of(body, alphabet);
                self.repeat(body, *least, most.unwrap_or(UNBOUNDED))
            }
            Expr::Words(_) => unreachable!("a pattern of events has no list of words"),
        }
    }

    /// The term at the start of a sequence, where each `^` that no letter has to come before holds. Elsewhere none does.
    pub fn at_start(&mut self, term: Term) -> Term {
        if !self.facts(term).has_start_anchor {
            return term;
        }
        match *self.parts.get(term).to_vec() {
            [THEN, ..] => {
                let (mut rest, mut choices) = (term, Vec::new());
                while let [THEN, head, tail] = *self.parts.get(rest) {
                    let head = self.at_start(head);
                    choices.push(self.then(head, tail));
                    if self.facts(head).shortest_inside > 0 || !self.facts(tail).has_start_anchor {
                        return self.either(&choices);
                    }
                    rest = tail;
                }
                choices.push(self.at_start(rest));
                self.either(&choices)
            }
            [tag @ (EITHER | ALL_OF), ref parts @ ..] => {
                let parts: Vec<Term> = parts.iter().map(|&part| self.at_start(part)).collect();
                if tag == EITHER { self.either(&parts) } else { self.all_of(parts) }
            }
            [REPEAT, body, least, most] => {
                let first = self.at_start(body);
                let further = if self.facts(first).shortest_inside == 0 { 0 } else { least.saturating_sub(1) };
                let rest = self.repeat(body, further, one_less(most));
                let once = self.then(first, rest);
                if least == 0 { self.either(&[FINISHED, once]) } else { once }
            }
            _ => FINISHED,
        }
    }

    /// Appends what `term` becomes by a letter, each with how many letters it had to pass over, which is `may_skip`
    /// at most. Only letters that stand in the way are passed over: any other can as well be passed over later.
    pub fn read(&mut self, mut term: Term, letters: &Reading, may_skip: u32, into: &mut Vec<(Term, u32)>) {
        let mut skipped = 0;
        while self.facts(term).classes & letters.classes != 0 {
            let first = into.len();
            let (head, tail) = match *self.parts.get(term) {
                [THEN, head, tail] => (head, Some(tail)),
                _ => (term, None),
            };
            self.read_head(head, letters, may_skip - skipped, into);
            for (rest, count) in &mut into[first..] {
                (*rest, *count) = (self.then(*rest, tail.unwrap_or(FINISHED)), *count + skipped);
            }
            skipped = skipped.saturating_add(self.facts(head).shortest_inside);
            match tail {
                Some(tail) if skipped <= may_skip => term = tail,
                _ => break,
            }
        }
    }

    fn read_head(&mut self, term: Term, letters: &Reading, may_skip: u32, into: &mut Vec<(Term, u32)>) {
        let first = into.len();
        match *self.parts.get(term) {
            [LETTER, ref classes @ ..] if classes.iter().any(|&class| (letters.has)(Class(class))) => {
                into.push((FINISHED, 0));
            }
            [THEN, ..] => self.read(term, letters, may_skip, into),
            [EITHER, ref choices @ ..] => {
                let choices = choices.to_vec();
                choices.iter().for_each(|&choice| self.read(choice, letters, may_skip, into));
            }
            [ALL_OF, ref branches @ ..] => {
                let branches = branches.to_vec();
                for place in (0..branches.len()).filter(|&place| place == 0 || branches[place - 1] != branches[place]) {
                    let first = into.len();
                    self.read(branches[place], letters, may_skip, into);
                    for (rest, _) in &mut into[first..] {
                        let mut moved = branches.clone();
                        moved[place] = *rest;
                        *rest = self.all_of(moved);
                    }
                }
            }
            [REPEAT, body, least, most] => {
                self.read(body, letters, may_skip, into);
                let again = self.repeat(body, least.saturating_sub(1), one_less(most));
                into[first..].iter_mut().for_each(|(rest, _)| *rest = self.then(*rest, again));
            }
            _ => {}
        }
    }

    fn then(&mut self, head: Term, tail: Term) -> Term {
        if head == FINISHED || tail == FINISHED { head.max(tail) } else { self.make(&[THEN, head, tail]) }
    }

    fn either(&mut self, choices: &[Term]) -> Term {
        if let [only] = *choices { only } else { self.make(&[&[EITHER], choices].concat()) }
    }

    fn all_of(&mut self, mut branches: Vec<Term>) -> Term {
        branches.retain(|&branch| branch != FINISHED);
        if branches.len() < 2 {
            return branches.pop().unwrap_or(FINISHED);
        }
        branches.sort_unstable();
        branches.insert(0, ALL_OF);
        self.make(&branches)
    }

    fn repeat(&mut self, body: Term, least: u32, most: u32) -> Term {
        let least = if self.facts(body).shortest_inside == 0 { 0 } else { least };
        match (least, most) {
            (_, 0) => FINISHED,
            (1, 1) => body,
            _ => self.make(&[REPEAT, body, least, most]),
        }
    }

    fn make(&mut self, parts: &[u32]) -> Term {
        let (term, is_new) = self.parts.intern(parts);
        if is_new {
            self.facts.push(self.facts_of(parts));
        }
        term
    }

    fn facts_of(&self, parts: &[u32]) -> Facts {
        let nothing = Facts { shortest_inside: NEVER, shortest_at_end: NEVER, ..Facts::default() };
        let join = |terms: &[Term], first: Facts, length: fn(u32, u32) -> u32| {
            terms.iter().map(|&term| self.facts(term)).fold(first, |one, other| Facts {
                shortest_inside: length(one.shortest_inside, other.shortest_inside),
                shortest_at_end: length(one.shortest_at_end, other.shortest_at_end),
                classes: one.classes | other.classes,
                has_start_anchor: one.has_start_anchor || other.has_start_anchor,
            })
        };
        match *parts {
            [LETTER] => nothing,
            [LETTER, ref classes @ ..] => {
                let classes = classes.iter().fold(0, |bits, &class| bits | Class(class).bit());
                Facts { shortest_inside: 1, shortest_at_end: 1, classes, has_start_anchor: false }
            }
            [AT_START] => Facts { has_start_anchor: true, ..nothing },
            [AT_END] => Facts { shortest_at_end: 0, ..nothing },
            [THEN, head, tail] => {
                let (first, second) = (self.facts(head), self.facts(tail));
                let before = if second.shortest_at_end == 0 { first.shortest_at_end } else { first.shortest_inside };
                Facts {
                    shortest_at_end: sum(before, second.shortest_at_end),
                    ..join(&parts[1..], Facts::default(), sum)
                }
            }
            [EITHER, ref choices @ ..] => join(choices, nothing, u32::min),
            [ALL_OF, ref branches @ ..] => join(branches, Facts::default(), sum),
            [REPEAT, body, least, _] => {
                let once = self.facts(body);
                let is_free = least == 0 || once.shortest_at_end == 0;
                let earlier = times(once.shortest_inside, least.saturating_sub(1));
                let shortest_at_end = if is_free { 0 } else { sum(earlier, once.shortest_at_end) };
                Facts { shortest_inside: times(once.shortest_inside, least), shortest_at_end, ..once }
            }
            _ => Facts::default(),
        }
    }
}

fn one_less(most: u32) -> u32 {
    if most == UNBOUNDED { most } else { most - 1 }
}

/// A very long word must not be taken for none.
fn sum(one: u32, other: u32) -> u32 {
    if one.max(other) == NEVER { NEVER } else { one.saturating_add(other).min(NEVER - 1) }
}

fn times(length: u32, count: u32) -> u32 {
    if length == NEVER && count > 0 { NEVER } else { length.saturating_mul(count).min(NEVER - 1) }
}
