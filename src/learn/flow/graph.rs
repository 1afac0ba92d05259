//! Three textbook algorithms on small dense graphs, whose nodes are numbered from 0.

/// A division of the nodes.
pub(super) type Groups = Vec<Vec<usize>>;

/// For each two of `count` nodes, what `cell` says of them.
pub(super) fn matrix<T>(count: usize, cell: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..count).map(|row| (0..count).map(|column| cell(row, column)).collect()).collect()
}

/// The connected components, in the order of their lowest nodes.
pub(super) fn components(count: usize, are_linked: impl Fn(usize, usize) -> bool) -> Groups {
    let mut unvisited: Vec<usize> = (0..count).rev().collect();
    let mut groups = Groups::new();
    while let Some(first) = unvisited.pop() {
        let mut group = vec![first];
        let mut next = 0;
        while let Some(&node) = group.get(next) {
            group.extend(unvisited.extract_if(.., |&mut other| are_linked(node, other)));
            next += 1;
        }
        groups.push(group);
    }
    groups
}

/// Warshall's algorithm: turns a matrix of edges into one of paths.
pub(super) fn transitive_closure(mut reaches: Vec<Vec<bool>>) -> Vec<Vec<bool>> {
    for middle in 0..reaches.len() {
        let from_middle = reaches[middle].clone();
        for row in reaches.iter_mut().filter(|row| row[middle]) {
            for (is_reached, &is_reached_from_middle) in row.iter_mut().zip(&from_middle) {
                *is_reached |= is_reached_from_middle;
            }
        }
    }
    reaches
}

/// Ordered by weight, and then by the nodes, so that ties are always broken alike.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    weight: u64,
    one_side: Vec<usize>,
}

/// The two sides of a minimum cut, that of node 0 first (Stoer and Wagner, 1997). `weights` is symmetric.
pub(super) fn minimum_cut(mut weights: Vec<Vec<u64>>) -> Groups {
    let count = weights.len();
    // Each phase merges two nodes into one, which then stands for the members of both.
    let mut members: Groups = (0..count).map(|node| vec![node]).collect();
    let mut nodes: Vec<usize> = (0..count).collect();
    let mut best = Cut { weight: u64::MAX, one_side: Vec::new() };
    while nodes.len() > 1 {
        let Phase { next_to_last, last, cut_weight } = run_phase(&weights, &nodes);
        best = best.min(Cut { weight: cut_weight, one_side: members[last].clone() });

        let moved = std::mem::take(&mut members[last]);
        members[next_to_last].extend(moved);
        nodes.retain(|&node| node != last);
        for &node in &nodes {
            weights[next_to_last][node] += weights[last][node];
            weights[node][next_to_last] = weights[next_to_last][node];
        }
    }
    let side_of = |node: &usize| best.one_side.contains(node);
    let (with_first, others) = (0..count).partition(|node| side_of(node) == side_of(&0));
    vec![with_first, others]
}

struct Phase {
    next_to_last: usize,
    last: usize,
    /// Of the edges between `last` and all other nodes.
    cut_weight: u64,
}

/// Takes the nodes one by one, each time the one that is most tightly connected to those taken so far.
fn run_phase(weights: &[Vec<u64>], nodes: &[usize]) -> Phase {
    let mut waiting = nodes.to_vec();
    let mut connection = vec![0; weights.len()];
    let mut next_to_last = 0;
    let mut last = 0;
    while let Some(place) = (0..waiting.len()).max_by_key(|&place| connection[waiting[place]]) {
        next_to_last = last;
        last = waiting.remove(place);
        for &node in &waiting {
            connection[node] += weights[last][node];
        }
    }
    Phase { next_to_last, last, cut_weight: connection[last] }
}
