//! Thompson's construction. A fragment is grown from a state that has no moves yet, and ends in such a state.

use rustc_hash::FxHashMap;

use crate::automata::{Builder, Flow, Nfa, StateId};
use crate::error::Result;
use crate::limits;
use crate::pattern::{Alphabet, Class, Expr, LetterSet, Words};
use crate::text::Boundaries;

pub(crate) fn thompson(expr: &Expr, alphabet: &Alphabet) -> Result<Nfa> {
    if expr.has_forks() {
        let whole = Flow::new(expr, alphabet, None)?.write_out(limits::WHOLE_FLOW_STATES.most)?;
        return Ok(whole.ok_or(limits::WHOLE_FLOW_STATES)?);
    }
    limits::STATES.check(fewest_states(expr))?;
    let classes = expr.letter_sets().into_iter().map(|set| (set, alphabet.classes_of(set))).collect();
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
            fewest_states(body).saturating_mul(most.unwrap_or(*least).max(1) as usize)
        }
        Expr::Empty | Expr::Letter(_) | Expr::Assert(_) | Expr::Words(_) => 1,
    }
}

struct Construction<'a> {
    nfa: Builder,
    classes: FxHashMap<&'a LetterSet, Vec<Class>>,
}

impl Construction<'_> {
    fn fragment(&mut self, expr: &Expr, from: StateId) -> Result<StateId> {
        match expr {
            Expr::Empty => self.assertion(from, Boundaries::ALL),
            Expr::Assert(when) => self.assertion(from, *when),
            Expr::Letter(set) => self.letter(from, set),
            Expr::Concat(parts) => parts.iter().try_fold(from, |at, part| self.fragment(part, at)),
            Expr::Union(choices) => {
                let ends = choices.iter().map(|choice| self.branch(choice, from).map(|(_, end)| end));
                let ends = ends.collect::<Result<Vec<_>>>()?;
                self.join(&ends)
            }
            Expr::Repeat { body, least, most, .. } => self.repeat(body, *least, *most, from),
            Expr::Words(words) => self.trie(words, from),
            Expr::Interleave(_) => unreachable!("a flow is written out from its terms"),
        }
    }

    fn assertion(&mut self, from: StateId, when: Boundaries) -> Result<StateId> {
        let to = self.nfa.add_state()?;
        self.nfa.add_assertion(from, when, to)?;
        Ok(to)
    }

    fn letter(&mut self, from: StateId, set: &LetterSet) -> Result<StateId> {
        let to = self.nfa.add_state()?;
        self.classes[set].iter().try_for_each(|&class| self.nfa.add_move(from, class, to))?;
        Ok(to)
    }

    /// The first and last state of a fragment behind an ε move.
    fn branch(&mut self, expr: &Expr, from: StateId) -> Result<(StateId, StateId)> {
        let start = self.assertion(from, Boundaries::ALL)?;
        Ok((start, self.fragment(expr, start)?))
    }

    fn join(&mut self, ends: &[StateId]) -> Result<StateId> {
        let joined = self.nfa.add_state()?;
        ends.iter().try_for_each(|&end| self.nfa.add_epsilon(end, joined))?;
        Ok(joined)
    }

    fn repeat(&mut self, body: &Expr, least: u32, most: Option<u32>, from: StateId) -> Result<StateId> {
        let plain_copies = if most.is_some() { least } else { least.saturating_sub(1) };
        let mut at = (0..plain_copies).try_fold(from, |at, _| self.fragment(body, at))?;
        let Some(most) = most else {
            let (start, end) = self.branch(body, at)?;
            self.nfa.add_epsilon(end, start)?;
            return if least == 0 { self.join(&[at, end]) } else { self.join(&[end]) };
        };
        // Every optional copy leaves straight for the end, which keeps the ε closures short.
        let mut exits = vec![at];
        for _ in least..most {
            at = self.branch(body, at)?.1;
            exits.push(at);
        }
        if least == most && least > 0 { Ok(at) } else { self.join(&exits) }
    }

    /// The words are sorted, so each shares what it can with the one before it.
    fn trie(&mut self, words: &Words, root: StateId) -> Result<StateId> {
        let (mut path, mut previous, mut ends) = (vec![root], "", Vec::new());
        for word in words.iter() {
            let shared = word.chars().zip(previous.chars()).take_while(|(a, b)| a == b).count();
            path.truncate(shared + 1);
            for letter in word.chars().skip(shared) {
                path.push(self.letter(path[path.len() - 1], words.set(letter))?);
            }
            ends.push(path[path.len() - 1]);
            previous = word;
        }
        self.join(&ends)
    }
}
