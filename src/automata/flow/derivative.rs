//! What a term becomes when a letter is read: Antimirov's partial derivatives (1996), with one more rule for `&`.
//!
//! | Term | Its derivatives, where x′ is any derivative of x |
//! | --- | --- |
//! | The letter itself | The empty word |
//! | `x y` | `x′ y`; and `y′` if x can be passed over |
//! | A choice of x or y | `x′` and `y′` |
//! | `x & y` | `x′ & y` and `x & y′` |
//! | `x{2,5}` | `x′ x{1,4}` |
//!
//! So `a` turns `(a b) & (a c)` into `b & (a c)` and `(a b) & c`. With errors allowed, x can be passed over even if it
//! needs letters, which then count as missing.

use super::terms::{FINISHED, Node, Term, Terms, one_less};
use crate::pattern::Class;

/// The letters to derive by: any one of them may be read.
pub(super) struct Letters<'a> {
    /// A superset of them, as [`Class::bit`]s.
    pub class_bits: u64,
    pub contains: &'a dyn Fn(Class) -> bool,
}

#[derive(Clone, Copy)]
pub(super) struct Derivative {
    pub rest: Term,
    /// How many letters of the term were passed over to get to the one that was read.
    pub skipped: u32,
}

impl Terms {
    /// Appends the derivatives of `term` that pass over at most `may_skip` letters. Only letters that stand in the way
    /// are passed over: any other can as well be passed over later.
    pub fn derive(&mut self, mut term: Term, letters: &Letters, may_skip: u32, into: &mut Vec<Derivative>) {
        let mut skipped = 0;
        // A long sequence is a deep term, so its tail is followed by a loop and not by recursion.
        while self.facts(term).classes & letters.class_bits != 0 {
            let (head, tail) = match self.node(term) {
                Node::Then { head, tail } => (head, tail),
                _ => (term, FINISHED),
            };
            let first_new = into.len();
            self.derive_head(head, letters, may_skip - skipped, into);
            for derivative in &mut into[first_new..] {
                derivative.rest = self.then(derivative.rest, tail);
                derivative.skipped += skipped;
            }
            skipped = skipped.saturating_add(self.facts(head).shortest_inside);
            if tail == FINISHED || skipped > may_skip {
                break;
            }
            term = tail;
        }
    }

    fn derive_head(&mut self, term: Term, letters: &Letters, may_skip: u32, into: &mut Vec<Derivative>) {
        match self.node(term) {
            Node::Finished | Node::AtStart | Node::AtEnd => {}
            Node::Letter { classes } => {
                if classes.iter().any(|&class| (letters.contains)(Class(class))) {
                    into.push(Derivative { rest: FINISHED, skipped: 0 });
                }
            }
            Node::Then { .. } => self.derive(term, letters, may_skip, into),
            Node::Either { choices } => {
                let choices = choices.to_vec();
                for choice in choices {
                    self.derive(choice, letters, may_skip, into);
                }
            }
            Node::AllOf { branches } => {
                let branches = branches.to_vec();
                for (place, &branch) in branches.iter().enumerate() {
                    // Equal branches lie side by side, and have the same derivatives.
                    if place > 0 && branches[place - 1] == branch {
                        continue;
                    }
                    let first_new = into.len();
                    self.derive(branch, letters, may_skip, into);
                    for derivative in &mut into[first_new..] {
                        let mut advanced = branches.clone();
                        advanced[place] = derivative.rest;
                        derivative.rest = self.all_of(advanced);
                    }
                }
            }
            Node::Repeat { body, least, most } => {
                let first_new = into.len();
                self.derive(body, letters, may_skip, into);
                let again = self.repeat(body, least.saturating_sub(1), one_less(most));
                for derivative in &mut into[first_new..] {
                    derivative.rest = self.then(derivative.rest, again);
                }
            }
        }
    }
}
