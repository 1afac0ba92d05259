//! The states of a machine, as an engine sees them. Those of an automaton are looked up. Those of a flow (a pattern
//! with `&`) are made as they are reached, so each engine has its own copy of the flow.

use std::sync::Arc;

use super::Machine;
use crate::automata::{Flow, StateId};
use crate::pattern::Class;
use crate::text::{Boundaries, Boundary};

#[derive(Debug)]
pub(crate) struct States {
    machine: Arc<Machine>,
    flow: Option<Box<Flow>>,
}

impl States {
    pub fn new(machine: Arc<Machine>) -> Self {
        Self { flow: machine.flow.clone(), machine }
    }

    pub fn flow(&self) -> Option<&Flow> {
        self.flow.as_deref()
    }

    #[inline]
    pub fn starts(&self, boundary: Boundary) -> impl Iterator<Item = StateId> {
        let starts = self.flow().map_or(self.machine.nfa.starts(), Flow::starts);
        starts.iter().filter(move |start| start.when.contains(boundary)).map(|start| start.state)
    }

    #[inline]
    pub fn accepts(&self, state: StateId) -> Boundaries {
        self.flow().map_or_else(|| self.machine.nfa.accepts(state), |flow| flow.accepts(state))
    }

    /// Clears `into`, and fills it with the states that `class` leads to.
    #[inline]
    pub fn targets(&mut self, state: StateId, class: Class, into: &mut Vec<StateId>) {
        into.clear();
        match &mut self.flow {
            Some(flow) => flow.targets(state, class, into),
            None => self.machine.nfa.targets(state, class).for_each(|target| into.push(target)),
        }
    }

    /// Whether `state` has a move on `lane`.
    pub fn reads_lane(&mut self, state: StateId, lane: usize) -> bool {
        let machine = &self.machine;
        let Some(flow) = &mut self.flow else {
            return machine.nfa.moves(state).iter().any(|step| machine.lane(step.on) == Some(lane));
        };
        let mut targets = Vec::new();
        for class in machine.alphabet.classes().filter(|&class| machine.lane(class) == Some(lane)) {
            flow.targets(state, class, &mut targets);
            if !targets.is_empty() {
                return true;
            }
        }
        false
    }

    /// The bytes of the states that have been made.
    #[inline]
    pub fn memory(&self) -> usize {
        self.flow().map_or(0, Flow::memory)
    }
}
