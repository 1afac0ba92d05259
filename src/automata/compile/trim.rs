//! Removal of the states that lie on no path from a start to a final state.

use crate::automata::nfa::reachable;
use crate::automata::{Nfa, StateId};
use crate::error::Result;

/// The states that stay keep their order.
pub(crate) fn trim(nfa: Nfa) -> Result<Nfa> {
    let mut kept = 0;
    let mut number = || {
        kept += 1;
        StateId(kept - 1)
    };
    let images: Vec<_> = useful(&nfa).into_iter().map(|is_useful| is_useful.then(&mut number)).collect();
    if kept as usize == images.len() { Ok(nfa) } else { nfa.renamed(kept as usize, |state| images[state.index()]) }
}

/// Whether [`trim`] would remove nothing.
pub(crate) fn is_trim(nfa: &Nfa) -> bool {
    !useful(nfa).contains(&false)
}

/// Marks the states that stay.
pub(crate) fn useful(nfa: &Nfa) -> Vec<bool> {
    let count = nfa.state_count();
    let reached = reachable(count, nfa.starts().iter().map(|start| start.state), |state| nfa.successors(state));
    let predecessors = nfa.predecessors();
    let finals = nfa.states().filter(|&state| nfa.is_final(state));
    let ending = reachable(count, finals, |state| predecessors.row(state).iter().copied());
    reached.into_iter().zip(ending).map(|(reached, ending)| reached && ending).collect()
}
