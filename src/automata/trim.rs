//! Removal of the states that lie on no path from a start to a final state.

use super::nfa::reachable;
use super::{Nfa, StateId};
use crate::error::Result;

/// The states that stay keep their order.
pub(crate) fn trim(nfa: Nfa) -> Result<Nfa> {
    let count = nfa.state_count();
    let reached = reachable(count, nfa.starts().iter().map(|start| start.state), |state| nfa.successors(state));
    let predecessors = nfa.predecessors();
    let finals = nfa.states().filter(|&state| nfa.is_final(state));
    let ending = reachable(count, finals, |state| predecessors.row(state).iter().copied());
    drop(predecessors);

    let mut kept = 0;
    let mut number = || {
        kept += 1;
        StateId(kept - 1)
    };
    let images: Vec<_> =
        reached.iter().zip(&ending).map(|(&reached, &ending)| (reached && ending).then(&mut number)).collect();
    if kept as usize == count { Ok(nfa) } else { nfa.renamed(kept as usize, |state| images[state.index()]) }
}
