//! The NMFA-MSM that Algorithm 1 runs on, read from `mtgrep automaton --kind subset --format json`.

use regex_syntax::hir::{Class, HirKind};
use serde_json::Value;

use crate::support::Result;

/// Letters are bytes: the paper's files and patterns are ASCII.
pub const LETTERS: usize = 256;

pub struct Automaton {
    pub initial: usize,
    pub is_final: Vec<bool>,
    /// δ, by state and letter.
    pub delta: Vec<[Option<u32>; LETTERS]>,
    /// For each state, the tapes that it has a move on.
    pub tapes_from: Vec<Vec<usize>>,
    pub tape_of: [usize; LETTERS],
    pub tapes: usize,
}

impl Automaton {
    pub fn from_json(json: &[u8]) -> Result<Self> {
        let json: Value = serde_json::from_slice(json)?;
        let states = number(&json["states"])?;
        let mut automaton = Self {
            initial: number(&json["initial"][0])?,
            is_final: vec![false; states],
            delta: vec![[None; LETTERS]; states],
            tapes_from: vec![Vec::new(); states],
            tape_of: [0; LETTERS],
            tapes: 1,
        };
        for state in list(&json["final"])? {
            automaton.is_final[number(state)?] = true;
        }
        for transition in list(&json["transitions"])? {
            let (from, to) = (number(&transition["from"])?, number(&transition["to"])?);
            let tape = number(&transition["tape"])?;
            for letter in letters(transition["on"].as_str().ok_or("a move reads no letter")?)? {
                automaton.delta[from][letter] = Some(to.try_into()?);
                automaton.tape_of[letter] = tape;
            }
            if !automaton.tapes_from[from].contains(&tape) {
                automaton.tapes_from[from].push(tape);
            }
            automaton.tapes = automaton.tapes.max(tape + 1);
        }
        Ok(automaton)
    }

    /// The most letters of a kind that one path reads, or `usize::MAX` if a cycle reads one. This is Bellman–Ford.
    pub fn most(&self, counts: impl Fn(usize) -> bool) -> usize {
        let mut most = vec![0; self.delta.len()];
        for _ in 0..=most.len() {
            let longer = self.delta.iter().map(|moves| {
                let via = |letter: usize| Some(most[moves[letter]? as usize] + usize::from(counts(letter)));
                (0..LETTERS).filter_map(via).max().unwrap_or(0)
            });
            let longer: Vec<_> = longer.collect();
            if longer == most {
                return most[self.initial];
            }
            most = longer;
        }
        usize::MAX
    }
}

fn number(value: &Value) -> Result<usize> {
    Ok(value.as_u64().ok_or(format!("{value} is not a number"))?.try_into()?)
}

fn list(value: &Value) -> Result<&Vec<Value>> {
    Ok(value.as_array().ok_or(format!("{value} is not a list"))?)
}

fn letters(regex: &str) -> Result<Vec<usize>> {
    match regex_syntax::parse(regex)?.kind() {
        HirKind::Literal(literal) if literal.0.len() == 1 => Ok(vec![literal.0[0].into()]),
        HirKind::Class(Class::Unicode(class)) if class.is_ascii() => {
            Ok(class.iter().flat_map(|range| range.start() as usize..=range.end() as usize).collect())
        }
        _ => Err(format!("{regex} is not a set of ASCII letters").into()),
    }
}
