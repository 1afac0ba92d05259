//! Lishchynskyi and Khoma's synthesis: one scan of the expression writes the transition function as triples.
//!
//! The machine has a stack M of open brackets, a counter I of brackets and a counter J of the states between two
//! letters. Bracket m has the states p_m and k_m, and the whole expression runs from p_0 to k_0. The output F always
//! ends in a triple that is not finished; each symbol extends or finishes it by one of nine rules.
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

use rustc_hash::FxHashMap;

use crate::automata::{Builder, Nfa, StateId};
use crate::error::{Error, Result};
use crate::limits;
use crate::pattern::{Alphabet, Class, Expr, LetterSet};
use crate::text::Boundaries;

/// A symbol of the expression in the paper's notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol<'a> {
    Letter(&'a LetterSet),
    Assert(Boundaries),
    Open,
    Close,
    OpenIteration,
    CloseIteration,
    Union,
    End,
}

/// The paper's name for a state, as `p0`, `k2` or `u1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name(char, usize);

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.0, self.1)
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

#[derive(Debug)]
pub(crate) struct Step<'a> {
    pub symbol: Symbol<'a>,
    pub rule: u8,
    pub finished: Option<Triples<'a>>,
}

pub(crate) struct Synthesis<'a> {
    /// With its ε triples.
    pub nfa: Nfa,
    pub names: Vec<Name>,
    pub steps: Vec<Step<'a>>,
}

pub(crate) fn one_pass<'a>(expr: &'a Expr, alphabet: &Alphabet) -> Result<Synthesis<'a>> {
    let mut symbols = Vec::new();
    spell_choices(expr, &mut symbols)?;
    symbols.push(Symbol::End);

    let mut scan = Scan::default();
    let whole = scan.open(false)?;
    scan.from = vec![whole.p];
    let steps = symbols.into_iter().map(|symbol| scan.read(symbol)).collect::<Result<Vec<_>>>()?;

    let Scan { mut nfa, names, .. } = scan;
    let classes: FxHashMap<&LetterSet, Vec<Class>> =
        expr.letter_sets().into_iter().map(|set| (set, alphabet.classes_of(set))).collect();
    for &Triples { ref from, on, to } in steps.iter().filter_map(|step| step.finished.as_ref()) {
        from.iter().try_for_each(|&from| match on {
            Some(Symbol::Letter(set)) => classes[set].iter().try_for_each(|&class| nfa.add_move(from, class, to)),
            Some(Symbol::Assert(when)) => nfa.add_assertion(from, when, to),
            _ if from == to => Ok(()),
            _ => nfa.add_epsilon(from, to),
        })?;
    }
    nfa.start(whole.p, Boundaries::ALL);
    nfa.accept(whole.k, Boundaries::ALL);
    Ok(Synthesis { nfa: nfa.finish(), names, steps })
}

#[derive(Clone, Copy)]
struct Bracket {
    p: StateId,
    k: StateId,
    /// The paper stacks such a bracket as −m.
    is_iteration: bool,
}

#[derive(Default)]
struct Scan<'a> {
    nfa: Builder,
    names: Vec<Name>,
    stack: Vec<Bracket>,
    bracket_count: usize,
    inner_count: usize,
    /// The unfinished triple: its first states, and its letter once it has one.
    from: Vec<StateId>,
    on: Option<Symbol<'a>>,
}

impl<'a> Scan<'a> {
    fn read(&mut self, symbol: Symbol<'a>) -> Result<Step<'a>> {
        let Bracket { p, k, is_iteration } = self.stack[self.stack.len() - 1];
        // The rule, the state that finishes the triple, and the states that begin the next one.
        let (rule, to, next) = match symbol {
            Symbol::Letter(_) | Symbol::Assert(_) if self.on.is_none() => {
                self.on = Some(symbol);
                return Ok(Step { symbol, rule: 1, finished: None });
            }
            Symbol::Letter(_) | Symbol::Assert(_) => {
                self.inner_count += 1;
                let u = self.state(Name('u', self.inner_count))?;
                (2, u, vec![u])
            }
            Symbol::Open => self.open(false).map(|new| (3, new.p, vec![new.p]))?,
            Symbol::Close => (4, k, vec![k]),
            Symbol::OpenIteration => self.open(true).map(|new| (5, new.p, vec![new.p, new.k]))?,
            Symbol::CloseIteration => (6, k, vec![p, k]),
            Symbol::Union if is_iteration => (7, k, vec![p, k]),
            Symbol::Union => (8, k, vec![p]),
            Symbol::End => (9, k, vec![]),
        };
        if matches!(symbol, Symbol::Close | Symbol::CloseIteration) {
            self.stack.pop();
        }
        let finished = Triples { from: std::mem::replace(&mut self.from, next), on: self.on, to };
        self.on = (rule == 2).then_some(symbol);
        Ok(Step { symbol, rule, finished: Some(finished) })
    }

    fn open(&mut self, is_iteration: bool) -> Result<Bracket> {
        let number = self.bracket_count;
        let bracket = Bracket { p: self.state(Name('p', number))?, k: self.state(Name('k', number))?, is_iteration };
        self.bracket_count += 1;
        self.stack.push(bracket);
        Ok(bracket)
    }

    fn state(&mut self, name: Name) -> Result<StateId> {
        self.names.push(name);
        self.nfa.add_state()
    }
}

/// Writes `expr` in the paper's notation, which has no counts: `x{1,2}` is `x(x∪ε)`, and `x+` is `x<x>`.
fn spell<'a>(expr: &'a Expr, out: &mut Vec<Symbol<'a>>) -> Result<()> {
    limits::ONE_PASS_SYMBOLS.check(out.len())?;
    match expr {
        Expr::Empty => {}
        Expr::Interleave(_) => return Err(Error::conflict("the notation that one pass reads has no &")),
        Expr::Letter(set) => out.push(Symbol::Letter(set)),
        Expr::Assert(when) => out.push(Symbol::Assert(*when)),
        Expr::Concat(parts) => parts.iter().try_for_each(|part| spell(part, out))?,
        Expr::Union(_) | Expr::Words(_) => {
            out.push(Symbol::Open);
            spell_choices(expr, out)?;
            out.push(Symbol::Close);
        }
        Expr::Repeat { body, least, most: None, .. } => {
            (0..*least).try_for_each(|_| spell(body, out))?;
            out.push(Symbol::OpenIteration);
            spell_choices(body, out)?;
            out.push(Symbol::CloseIteration);
        }
        Expr::Repeat { body, least, most: Some(most), .. } => {
            (0..*least).try_for_each(|_| spell(body, out))?;
            for _ in *least..*most {
                out.push(Symbol::Open);
                spell(body, out)?;
            }
            (*least..*most).for_each(|_| out.extend([Symbol::Union, Symbol::Close]));
        }
    }
    Ok(())
}

/// The same where brackets are already open, so that a union needs none of its own.
fn spell_choices<'a>(expr: &'a Expr, out: &mut Vec<Symbol<'a>>) -> Result<()> {
    match expr {
        Expr::Union(choices) => {
            for (place, choice) in choices.iter().enumerate() {
                out.extend((place > 0).then_some(Symbol::Union));
                spell(choice, out)?;
            }
        }
        Expr::Words(words) => {
            for (place, word) in words.iter().enumerate() {
                out.extend((place > 0).then_some(Symbol::Union));
                out.extend(word.chars().map(|letter| Symbol::Letter(words.set(letter))));
            }
        }
        _ => spell(expr, out)?,
    }
    Ok(())
}
