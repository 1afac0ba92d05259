//! Where a match may start.

use std::ops::Range;

use super::Machine;
use crate::automata::Tolerance;
use crate::pattern::Expr;
use crate::text::Boundaries;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Vectors;

/// The bytes that a match may start with.
#[derive(Debug)]
pub(super) struct Prefilter([bool; 256]);

impl Prefilter {
    pub fn new(_: &Expr, machine: &Machine, _: Option<Tolerance>, _: Vectors) -> Option<Self> {
        let is_read = |byte: u8| machine.lane(machine.alphabet.class_of(char::from(byte))).is_some();
        let bytes = std::array::from_fn(|byte| byte >= 0x80 || byte == 13 || is_read(byte as u8));
        (machine.nfa.accepts_empty() == Boundaries::NONE).then_some(Self(bytes))
    }

    pub fn describe(&self) -> Vec<String> {
        vec!["a letter of the pattern".to_owned()]
    }
}

#[derive(Debug, Default)]
pub(super) struct Candidates;

impl Candidates {
    pub fn forget_text(&mut self) {}

    pub fn first(&mut self, prefilter: &Prefilter, text: &[u8], mut starts: Range<usize>) -> Option<usize> {
        starts.find(|&at| prefilter.0[usize::from(text[at])])
    }
}

impl Vectors {
    pub fn from_environment() -> crate::error::Result<Self> {
        Ok(Self)
    }
}
