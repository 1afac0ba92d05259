//! Removal of the states that lie on no path from a start to a final state.

use crate::automata::nfa::reachable;
use crate::automata::{Nfa, StateId};
use crate::error::Result;

/// The states that stay keep their order.
pub(crate) fn trim(nfa: Nfa) -> Result<Nfa> {
    let mut kept = 0;
    let mut new_ids = vec![None; nfa.state_count()];
    for (state, is_useful) in useful(&nfa).into_iter().enumerate() {
        if is_useful {
            new_ids[state] = Some(StateId(kept as u32));
            kept += 1;
        }
    }
    if kept == nfa.state_count() {
        return Ok(nfa);
    }
    nfa.renamed(kept, |state| new_ids[state.index()])
}

/// Whether [`trim`] would remove nothing.
pub(crate) fn is_trim(nfa: &Nfa) -> bool {
    !useful(nfa).contains(&false)
}

/// For each state, whether it lies on a path from a start to a final state.
pub(crate) fn useful(nfa: &Nfa) -> Vec<bool> {
    let starts = nfa.starts().iter().map(|start| start.state);
    let from_start = reachable(nfa.state_count(), starts, |state| nfa.successors(state));
    let predecessors = nfa.predecessors();
    let to_final = reachable(nfa.state_count(), nfa.finals(), |state| predecessors.row(state).iter().copied());
    from_start.into_iter().zip(to_final).map(|(from_start, to_final)| from_start && to_final).collect()
}
