//! Lishchynskyi and Khoma's synthesis: one scan of the expression writes the transition function as triples.
//!
//! The machine has a stack M of open brackets, a counter I of brackets and a counter J of the states between two
//! letters. Bracket m has the states p_m and k_m, and the whole expression runs from p_0 to k_0. The output F always
//! ends in a triple that is not finished; each symbol extends or finishes it by one of nine rules.
//!
//! For `ab`, rule 1 gives the open triple `p0 a`. Rule 2 finishes it as `p0 a u1` and opens `u1 b`, and at the end
//! rule 9 finishes that as `u1 b k0`.
//!
//! Where this departs from the printed rules:
//! - No rule takes a ∪ outside all brackets. Here M starts with bracket 0 on it, and rule 8 applies.
//! - Rule 3 lacks the comma in `p_m, p_m`, and rule 4 the `)` that it reads.
//! - ε has no rule, and needs none. An assertion is written like a letter, but reads nothing.
//! - The removal of a triple `a ε b` copies only the loops of b, where all its triples are needed, and its case 2(b)
//!   moves a loop to a, which lets the other triples of a follow that loop. Step 3 would delete the triples of p_0 and
//!   keep cycles that nothing leads to. Put right, the four steps are the usual removal: a takes the weights and the
//!   triples of all that it reaches by ε, and what p_0 no longer reaches goes. So [`whole_word`](fn@super::whole_word)
//!   does it.

use std::fmt;

use super::symbols::{Symbol, spell_out};
use crate::automata::{Builder, Nfa, StateId};
use crate::error::Result;
use crate::pattern::{Alphabet, Expr};
use crate::text::Boundaries;

/// The paper's name for a state, as `p0`, `k2` or `u1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StateName {
    /// p_m, where bracket m opens.
    P(usize),
    /// k_m, where it closes.
    K(usize),
    /// u_n, between two letters.
    U(usize),
}

impl fmt::Display for StateName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::P(number) => write!(out, "p{number}"),
            Self::K(number) => write!(out, "k{number}"),
            Self::U(number) => write!(out, "u{number}"),
        }
    }
}

/// The triples that one symbol finished: one from each state of `from`.
#[derive(Debug)]
pub(crate) struct Triples<'a> {
    pub from: Vec<StateId>,
    /// A letter or an assertion; `None` is ε.
    pub on: Option<Symbol<'a>>,
    pub to: StateId,
}

/// What the scan did on one symbol.
#[derive(Debug)]
pub(crate) struct AppliedRule<'a> {
    pub symbol: Symbol<'a>,
    /// Its number in the paper, from 1 to 9.
    pub rule: u8,
    pub finished: Option<Triples<'a>>,
}

pub(crate) struct Synthesis<'a> {
    /// With its ε triples.
    pub nfa: Nfa,
    pub names: Vec<StateName>,
    pub steps: Vec<AppliedRule<'a>>,
}

pub(crate) fn one_pass<'a>(expr: &'a Expr, alphabet: &Alphabet) -> Result<Synthesis<'a>> {
    let symbols = spell_out(expr)?;
    let mut scan = Scan::default();
    let whole = scan.open_bracket(BracketKind::Round)?;
    scan.from = vec![whole.p];
    let mut steps = Vec::with_capacity(symbols.len());
    for symbol in symbols {
        steps.push(scan.read(symbol)?);
    }

    let Scan { mut nfa, names, .. } = scan;
    let classes = alphabet.classes_by_set(expr);
    for triples in steps.iter().filter_map(|step| step.finished.as_ref()) {
        for &from in &triples.from {
            match triples.on {
                Some(Symbol::Letter(set)) => {
                    for &class in &classes[set] {
                        nfa.add_move(from, class, triples.to)?;
                    }
                }
                Some(Symbol::Assert(when)) => nfa.add_assertion(from, when, triples.to)?,
                // An ε loop changes nothing.
                _ if from == triples.to => {}
                _ => nfa.add_epsilon(from, triples.to)?,
            }
        }
    }
    nfa.start(whole.p, Boundaries::ALL);
    nfa.accept(whole.k, Boundaries::ALL);
    Ok(Synthesis { nfa: nfa.finish(), names, steps })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum BracketKind {
    Round,
    /// `<…>`. The paper stacks such a bracket as −m.
    Iteration,
}

#[derive(Clone, Copy)]
struct Bracket {
    p: StateId,
    k: StateId,
    kind: BracketKind,
}

#[derive(Default)]
struct Scan<'a> {
    nfa: Builder,
    names: Vec<StateName>,
    /// The paper's M.
    stack: Vec<Bracket>,
    /// The paper's I.
    bracket_count: usize,
    /// The paper's J.
    inner_count: usize,
    /// The unfinished triple: its first states, and its letter once it has one.
    from: Vec<StateId>,
    on: Option<Symbol<'a>>,
}

impl<'a> Scan<'a> {
    /// The nine rules, in the paper's order.
    fn read(&mut self, symbol: Symbol<'a>) -> Result<AppliedRule<'a>> {
        let Bracket { p, k, kind } = self.stack[self.stack.len() - 1];
        let (rule, finished) = match symbol {
            Symbol::Letter(_) | Symbol::Assert(_) if self.on.is_none() => {
                self.on = Some(symbol);
                (1, None)
            }
            Symbol::Letter(_) | Symbol::Assert(_) => {
                self.inner_count += 1;
                let u = self.add_state(StateName::U(self.inner_count))?;
                let finished = self.finish_triple(u, &[u]);
                self.on = Some(symbol);
                (2, Some(finished))
            }
            Symbol::Open => {
                let new = self.open_bracket(BracketKind::Round)?;
                (3, Some(self.finish_triple(new.p, &[new.p])))
            }
            Symbol::Close => {
                self.stack.pop();
                (4, Some(self.finish_triple(k, &[k])))
            }
            Symbol::OpenIteration => {
                let new = self.open_bracket(BracketKind::Iteration)?;
                (5, Some(self.finish_triple(new.p, &[new.p, new.k])))
            }
            Symbol::CloseIteration => {
                self.stack.pop();
                (6, Some(self.finish_triple(k, &[p, k])))
            }
            Symbol::Union if kind == BracketKind::Iteration => (7, Some(self.finish_triple(k, &[p, k]))),
            Symbol::Union => (8, Some(self.finish_triple(k, &[p]))),
            Symbol::End => (9, Some(self.finish_triple(k, &[]))),
        };
        Ok(AppliedRule { symbol, rule, finished })
    }

    /// Ends the unfinished triple in `to`, and begins the next one at the states `next_from`.
    fn finish_triple(&mut self, to: StateId, next_from: &[StateId]) -> Triples<'a> {
        let from = std::mem::replace(&mut self.from, next_from.to_vec());
        Triples { from, on: self.on.take(), to }
    }

    fn open_bracket(&mut self, kind: BracketKind) -> Result<Bracket> {
        let p = self.add_state(StateName::P(self.bracket_count))?;
        let k = self.add_state(StateName::K(self.bracket_count))?;
        self.bracket_count += 1;
        let bracket = Bracket { p, k, kind };
        self.stack.push(bracket);
        Ok(bracket)
    }

    fn add_state(&mut self, name: StateName) -> Result<StateId> {
        self.names.push(name);
        self.nfa.add_state()
    }
}
