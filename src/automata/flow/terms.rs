//! What is left of a flow after some events, as a term. After `a`, what is left of `(a b) & c` is `b & c`.
//!
//! Equal terms have one number, so that they are one state. For the same reason the branches of `&` are kept sorted.

use crate::interner::Interner;
use crate::pattern::{Alphabet, Class, Expr};
use crate::text::{Boundaries, Boundary, Kind};

pub(super) type Term = u32;

/// The empty word, which is made first.
pub(super) const FINISHED: Term = 0;

/// The length of the shortest word of a term that has none.
pub(super) const NEVER: u32 = u32::MAX;

/// The most times of a repetition that has no bound.
const UNBOUNDED: u32 = u32::MAX;

/// A term is stored as one of these, followed by the fields of its [`Node`].
mod tag {
    pub const FINISHED: u32 = 0;
    pub const LETTER: u32 = 1;
    pub const AT_START: u32 = 2;
    pub const AT_END: u32 = 3;
    pub const THEN: u32 = 4;
    pub const EITHER: u32 = 5;
    pub const ALL_OF: u32 = 6;
    pub const REPEAT: u32 = 7;
}

/// The outermost operator of a term, with its operands.
#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    Finished,
    Letter { classes: &'a [u32] },
    AtStart,
    AtEnd,
    Then { head: Term, tail: Term },
    Either { choices: &'a [Term] },
    AllOf { branches: &'a [Term] },
    Repeat { body: Term, least: u32, most: u32 },
}

/// What is known of a term without taking it apart.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Facts {
    /// The fewest letters that finish the term in the middle of a sequence, and at its end, where `$` holds.
    pub shortest_inside: u32,
    pub shortest_at_end: u32,
    /// A superset of the classes that it reads, as [`Class::bit`]s.
    pub classes: u64,
    has_start_anchor: bool,
}

impl Facts {
    /// Of a term that has no word. The default is that of the empty word.
    const NO_WORD: Self = Self { shortest_inside: NEVER, shortest_at_end: NEVER, classes: 0, has_start_anchor: false };

    /// Of a term that needs a word of each of the two.
    fn both(self, other: Self) -> Self {
        self.combined(other, sum)
    }

    /// Of a term that needs a word of one of the two.
    fn either(self, other: Self) -> Self {
        self.combined(other, u32::min)
    }

    fn combined(self, other: Self, length: impl Fn(u32, u32) -> u32) -> Self {
        Self {
            shortest_inside: length(self.shortest_inside, other.shortest_inside),
            shortest_at_end: length(self.shortest_at_end, other.shortest_at_end),
            classes: self.classes | other.classes,
            has_start_anchor: self.has_start_anchor || other.has_start_anchor,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    parts: Interner<u32>,
    facts: Vec<Facts>,
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Self { parts: Interner::default(), facts: Vec::new() };
        terms.intern(&[tag::FINISHED]);
        terms
    }

    pub fn facts(&self, term: Term) -> Facts {
        self.facts[term as usize]
    }

    pub fn memory(&self) -> usize {
        self.parts.memory() + size_of_val(self.facts.as_slice())
    }

    #[inline]
    pub fn node(&self, term: Term) -> Node<'_> {
        match *self.parts.get(term) {
            [tag::FINISHED] => Node::Finished,
            [tag::LETTER, ref classes @ ..] => Node::Letter { classes },
            [tag::AT_START] => Node::AtStart,
            [tag::AT_END] => Node::AtEnd,
            [tag::THEN, head, tail] => Node::Then { head, tail },
            [tag::EITHER, ref choices @ ..] => Node::Either { choices },
            [tag::ALL_OF, ref branches @ ..] => Node::AllOf { branches },
            [tag::REPEAT, body, least, most] => Node::Repeat { body, least, most },
            _ => unreachable!("every term is stored with the fields of its tag"),
        }
    }

    /// The term of a whole expression.
    pub fn of(&mut self, expr: &Expr, alphabet: &Alphabet) -> Term {
        match expr {
            Expr::Empty => FINISHED,
            Expr::Letter(set) => {
                let mut parts = vec![tag::LETTER];
                parts.extend(alphabet.classes_of(set).iter().map(|class| class.0));
                self.intern(&parts)
            }
            Expr::Assert(when) if is_start_anchor(*when) => self.intern(&[tag::AT_START]),
            Expr::Assert(_) => self.intern(&[tag::AT_END]),
            Expr::Concat(parts) => {
                let mut tail = FINISHED;
                for head in self.of_each(parts, alphabet).into_iter().rev() {
                    tail = self.then(head, tail);
                }
                tail
            }
            Expr::Union(choices) => {
                let choices = self.of_each(choices, alphabet);
                self.either(&choices)
            }
            Expr::Interleave(branches) => {
                let branches = self.of_each(branches, alphabet);
                self.all_of(branches)
            }
            Expr::Repeat { body, least, most, .. } => {
                let body = self.of(body, alphabet);
                self.repeat(body, *least, most.unwrap_or(UNBOUNDED))
            }
            Expr::Words(_) => unreachable!("a pattern of events has no list of words"),
        }
    }

    fn of_each(&mut self, exprs: &[Expr], alphabet: &Alphabet) -> Vec<Term> {
        exprs.iter().map(|expr| self.of(expr, alphabet)).collect()
    }

    /// The term as it is at the start of a sequence: each `^` that can be reached without a letter becomes the empty
    /// word. A `^` that stays in a term never holds.
    pub fn at_start(&mut self, term: Term) -> Term {
        if !self.facts(term).has_start_anchor {
            return term;
        }
        match self.node(term) {
            Node::AtStart => FINISHED,
            Node::Then { .. } => self.sequence_at_start(term),
            Node::Either { choices } => {
                let choices = self.each_at_start(choices.to_vec());
                self.either(&choices)
            }
            Node::AllOf { branches } => {
                let branches = self.each_at_start(branches.to_vec());
                self.all_of(branches)
            }
            Node::Repeat { body, least, most } => {
                let first = self.at_start(body);
                // If the first round can be empty, then so can all the rounds that are required.
                let still_required = if self.facts(first).shortest_inside == 0 { 0 } else { least.saturating_sub(1) };
                let rest = self.repeat(body, still_required, one_less(most));
                let at_least_once = self.then(first, rest);
                if least == 0 { self.either(&[FINISHED, at_least_once]) } else { at_least_once }
            }
            Node::Finished | Node::Letter { .. } | Node::AtEnd => term,
        }
    }

    fn each_at_start(&mut self, terms: Vec<Term>) -> Vec<Term> {
        terms.into_iter().map(|term| self.at_start(term)).collect()
    }

    /// A sequence may begin with any part that has only empty words before it, so each of those gives one choice.
    fn sequence_at_start(&mut self, mut rest: Term) -> Term {
        let mut choices = Vec::new();
        while let Node::Then { head, tail } = self.node(rest) {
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

    pub fn then(&mut self, head: Term, tail: Term) -> Term {
        match (head, tail) {
            (FINISHED, _) => tail,
            (_, FINISHED) => head,
            _ => self.intern(&[tag::THEN, head, tail]),
        }
    }

    fn either(&mut self, choices: &[Term]) -> Term {
        if let [only] = *choices {
            return only;
        }
        let mut parts = vec![tag::EITHER];
        parts.extend_from_slice(choices);
        self.intern(&parts)
    }

    pub fn all_of(&mut self, mut branches: Vec<Term>) -> Term {
        branches.retain(|&branch| branch != FINISHED);
        match branches[..] {
            [] => FINISHED,
            [only] => only,
            _ => {
                branches.sort_unstable();
                branches.insert(0, tag::ALL_OF);
                self.intern(&branches)
            }
        }
    }

    pub fn repeat(&mut self, body: Term, least: u32, most: u32) -> Term {
        let least = if self.facts(body).shortest_inside == 0 { 0 } else { least };
        match (least, most) {
            (_, 0) => FINISHED,
            (1, 1) => body,
            _ => self.intern(&[tag::REPEAT, body, least, most]),
        }
    }

    fn intern(&mut self, parts: &[u32]) -> Term {
        let (term, is_new) = self.parts.intern(parts);
        if is_new {
            self.facts.push(self.work_out_facts(self.node(term)));
        }
        term
    }

    fn work_out_facts(&self, node: Node) -> Facts {
        match node {
            Node::Finished => Facts::default(),
            Node::Letter { classes: [] } => Facts::NO_WORD,
            Node::Letter { classes } => {
                let classes = classes.iter().fold(0, |bits, &class| bits | Class(class).bit());
                Facts { shortest_inside: 1, shortest_at_end: 1, classes, has_start_anchor: false }
            }
            Node::AtStart => Facts { has_start_anchor: true, ..Facts::NO_WORD },
            Node::AtEnd => Facts { shortest_at_end: 0, ..Facts::NO_WORD },
            Node::Then { head, tail } => {
                let head = self.facts(head);
                let tail = self.facts(tail);
                // A `$` in the head holds only if the tail reads nothing.
                let in_head = if tail.shortest_at_end == 0 { head.shortest_at_end } else { head.shortest_inside };
                Facts { shortest_at_end: sum(in_head, tail.shortest_at_end), ..head.both(tail) }
            }
            Node::Either { choices } => {
                choices.iter().map(|&term| self.facts(term)).fold(Facts::NO_WORD, Facts::either)
            }
            Node::AllOf { branches } => {
                branches.iter().map(|&term| self.facts(term)).fold(Facts::default(), Facts::both)
            }
            Node::Repeat { body, least, .. } => {
                let once = self.facts(body);
                let shortest_at_end = if least == 0 || once.shortest_at_end == 0 {
                    0
                } else {
                    // Only the last round ends where `$` holds.
                    sum(times(once.shortest_inside, least - 1), once.shortest_at_end)
                };
                Facts { shortest_inside: times(once.shortest_inside, least), shortest_at_end, ..once }
            }
        }
    }
}

/// A pattern of events has two assertions. This tells `^` from `$`.
pub(super) fn is_start_anchor(when: Boundaries) -> bool {
    when.contains(Boundary { before: Kind::Edge, after: Kind::Other })
}

/// The most times that are left of a repetition after one round.
pub(super) fn one_less(most: u32) -> u32 {
    if most == UNBOUNDED { most } else { most - 1 }
}

/// Adds two lengths. The sum stops short of [`NEVER`], so that a very long word is not taken for none.
fn sum(one: u32, other: u32) -> u32 {
    if one == NEVER || other == NEVER {
        return NEVER;
    }
    one.saturating_add(other).min(NEVER - 1)
}

/// Multiplies a length, with the same care.
fn times(length: u32, count: u32) -> u32 {
    if length == NEVER && count > 0 {
        return NEVER;
    }
    length.saturating_mul(count).min(NEVER - 1)
}
