//! Thompson's construction. A fragment is grown from a state that has no moves yet, and ends in such a state.

use rustc_hash::FxHashMap;

use crate::automata::{Builder, Flow, Nfa, StateId};
use crate::error::Result;
use crate::limits;
use crate::pattern::{Alphabet, Class, Expr, LetterSet, Words};
use crate::text::Boundaries;

pub(crate) fn thompson(expr: &Expr, alphabet: &Alphabet) -> Result<Nfa> {
    if expr.has_forks() {
        // The construction has no rule for `&`, so all the states of the flow are written out.
        let flow = Flow::new(expr, alphabet, None)?;
        return match flow.write_out(limits::WHOLE_FLOW_STATES.most)? {
            Some(whole) => Ok(whole),
            None => Err(limits::WHOLE_FLOW_STATES.into()),
        };
    }
    limits::STATES.check(fewest_states(expr))?;
    let classes = alphabet.classes_by_set(expr);
    let mut construction = Construction { nfa: Builder::default(), classes };
    let start = construction.nfa.add_state()?;
    let end = construction.fragment(expr, start)?;
    construction.nfa.start(start, Boundaries::ALL);
    construction.nfa.accept(end, Boundaries::ALL);
    Ok(construction.nfa.finish())
}

/// Lets `((a{1000}){1000}){1000}` be refused before any of it is built.
fn fewest_states(expr: &Expr) -> usize {
    match expr {
        Expr::Concat(parts) | Expr::Union(parts) | Expr::Interleave(parts) => {
            parts.iter().map(fewest_states).fold(0, usize::saturating_add)
        }
        Expr::Repeat { body, least, most, .. } => {
            let copies = most.unwrap_or(*least).max(1);
            fewest_states(body).saturating_mul(copies as usize)
        }
        Expr::Empty | Expr::Letter(_) | Expr::Assert(_) | Expr::Words(_) => 1,
    }
}

struct Construction<'a> {
    nfa: Builder,
    classes: FxHashMap<&'a LetterSet, Vec<Class>>,
}

/// The first and the last state of a fragment that is entered by an ε move.
struct Branch {
    start: StateId,
    end: StateId,
}

impl Construction<'_> {
    /// Adds the states that read `expr` from `from` on, and returns the last.
    fn fragment(&mut self, expr: &Expr, from: StateId) -> Result<StateId> {
        match expr {
            Expr::Empty => self.epsilon(from, Boundaries::ALL),
            Expr::Assert(when) => self.epsilon(from, *when),
            Expr::Letter(set) => self.letter(from, set),
            Expr::Concat(parts) => {
                let mut end = from;
                for part in parts {
                    end = self.fragment(part, end)?;
                }
                Ok(end)
            }
            Expr::Union(choices) => {
                let mut ends = Vec::with_capacity(choices.len());
                for choice in choices {
                    ends.push(self.branch(choice, from)?.end);
                }
                self.join(&ends)
            }
            Expr::Repeat { body, least, most: None, .. } => self.at_least(body, *least, from),
            Expr::Repeat { body, least, most: Some(most), .. } => self.between(body, *least, *most, from),
            Expr::Words(words) => self.trie(words, from),
            Expr::Interleave(_) => unreachable!("a flow is written out from its terms"),
        }
    }

    fn epsilon(&mut self, from: StateId, when: Boundaries) -> Result<StateId> {
        let to = self.nfa.add_state()?;
        self.nfa.add_assertion(from, when, to)?;
        Ok(to)
    }

    fn letter(&mut self, from: StateId, set: &LetterSet) -> Result<StateId> {
        let to = self.nfa.add_state()?;
        for &class in &self.classes[set] {
            self.nfa.add_move(from, class, to)?;
        }
        Ok(to)
    }

    fn branch(&mut self, expr: &Expr, from: StateId) -> Result<Branch> {
        let start = self.epsilon(from, Boundaries::ALL)?;
        let end = self.fragment(expr, start)?;
        Ok(Branch { start, end })
    }

    /// A new state, with an ε move into it from each of `ends`.
    fn join(&mut self, ends: &[StateId]) -> Result<StateId> {
        let joined = self.nfa.add_state()?;
        for &end in ends {
            self.nfa.add_epsilon(end, joined)?;
        }
        Ok(joined)
    }

    /// `body{count}`.
    fn exactly(&mut self, body: &Expr, count: u32, from: StateId) -> Result<StateId> {
        let mut end = from;
        for _ in 0..count {
            end = self.fragment(body, end)?;
        }
        Ok(end)
    }

    /// `body{least,}`, in which the last copy is a loop.
    fn at_least(&mut self, body: &Expr, least: u32, from: StateId) -> Result<StateId> {
        let before_loop = self.exactly(body, least.saturating_sub(1), from)?;
        let Branch { start, end } = self.branch(body, before_loop)?;
        self.nfa.add_epsilon(end, start)?;
        if least == 0 { self.join(&[before_loop, end]) } else { self.join(&[end]) }
    }

    /// `body{least,most}`.
    fn between(&mut self, body: &Expr, least: u32, most: u32, from: StateId) -> Result<StateId> {
        let mut end = self.exactly(body, least, from)?;
        if least == most && least > 0 {
            return Ok(end);
        }
        // Every optional copy leaves straight for the end, which keeps the ε closures short.
        let mut exits = vec![end];
        for _ in least..most {
            end = self.branch(body, end)?.end;
            exits.push(end);
        }
        self.join(&exits)
    }

    /// The words are sorted, so each shares what it can with the one before it.
    fn trie(&mut self, words: &Words, root: StateId) -> Result<StateId> {
        let mut previous = "";
        // The state after each prefix of the previous word.
        let mut path = vec![root];
        let mut ends = Vec::new();
        for word in words.iter() {
            let shared = word.chars().zip(previous.chars()).take_while(|(a, b)| a == b).count();
            path.truncate(shared + 1);
            let mut end = path[shared];
            for letter in word.chars().skip(shared) {
                end = self.letter(end, words.set(letter))?;
                path.push(end);
            }
            ends.push(end);
            previous = word;
        }
        self.join(&ends)
    }
}
