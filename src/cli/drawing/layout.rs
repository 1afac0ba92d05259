//! Where the parts of a picture go: a layered layout, from left to right.
//!
//! States take every second column. An edge passes through a slot in each column between its ends, and one of those
//! holds its label. The columns are chosen here, because the layout crate tests for cycles in exponential time; the
//! crate orders each column and spaces its parts.

use layout::core::base::Orientation;
use layout::core::geometry::{Point, Position};
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::optimizer::EdgeCrossOptimizer;
use layout::topo::placer::Placer;

use crate::error::Result;
use crate::limits;

/// The room that something needs around the point at which lines meet it.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    pub width: f64,
    pub above: f64,
    pub below: f64,
}

pub(super) struct Node {
    pub room: Room,
    pub is_initial: bool,
}

/// An edge between two different nodes.
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Room,
}

/// A level stretch of a line, as wide as its column.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub centre: Point,
    pub width: f64,
}

pub(super) struct Route {
    /// From the link's `from` to its `to`.
    pub slots: Vec<Slot>,
    pub label: Point,
}

#[derive(Default)]
pub(super) struct Layout {
    /// Width and height.
    pub size: (f64, f64),
    pub nodes: Vec<Point>,
    /// For each initial node, where its arrow begins.
    pub entries: Vec<(usize, Point)>,
    pub routes: Vec<Route>,
}

const SPACING: Point = Point { x: 26.0, y: 8.0 };
/// The rise of a line for each unit that it runs.
const STEEPEST: f64 = 1.8;
const LINE: Room = Room { width: 4.0, above: 3.0, below: 3.0 };

/// The crate's search for fewer crossings takes time cubic in the height of a column.
const MOST_CROSSING_WORK: usize = 500_000;

pub(super) fn lay_out(nodes: &[Node], links: &[Link]) -> Result<Layout> {
    limits::PICTURE_PARTS.check(nodes.len() + links.len())?;
    if nodes.is_empty() {
        return Ok(Layout::default());
    }
    let mut graph = Graph::default();
    for (node, level) in nodes.iter().zip(levels(nodes, links)) {
        graph.add(2 * level + 1, node.room);
    }
    let initial = (0..nodes.len()).filter(|&node| nodes[node].is_initial);
    let entries: Vec<_> = initial.map(|node| (node, graph.add(graph.parts[node].0 - 1, LINE))).collect();
    graph.joins.extend(entries.iter().map(|&(node, entry)| (entry, node)));
    let chains = links.iter().map(|link| graph.chain(link)).collect::<Result<Vec<_>>>()?;

    let (heights, height) = graph.stack();
    let (slots, width) = graph.spread(&heights);
    let route = |(chain, label): (Vec<usize>, usize)| Route {
        slots: chain.into_iter().map(|part| slots[part]).collect(),
        label: slots[label].centre,
    };
    Ok(Layout {
        size: (width, height),
        nodes: slots[..nodes.len()].iter().map(|slot| slot.centre).collect(),
        entries: entries.into_iter().map(|(node, entry)| (node, slots[entry].centre)).collect(),
        routes: chains.into_iter().map(route).collect(),
    })
}

/// The length of the longest path to each node, once the links that lead back towards the start are turned round.
fn levels(nodes: &[Node], links: &[Link]) -> Vec<usize> {
    let mut onward = vec![Vec::new(); nodes.len()];
    links.iter().for_each(|link| onward[link.from].push(link.to));

    // The reverse of the order in which a depth-first search finishes has only the links of cycles going back.
    let (mut seen, mut order) = (vec![false; nodes.len()], Vec::new());
    let roots = (0..nodes.len()).filter(|&node| nodes[node].is_initial).chain(0..nodes.len());
    for root in roots {
        let mut path = Vec::from_iter((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(&node) = path.last() {
            match onward[node].iter().find(|&&next| !seen[next]) {
                Some(&next) => {
                    seen[next] = true;
                    path.push(next);
                }
                None => order.extend(path.pop()),
            }
        }
    }

    let mut neighbours = onward;
    links.iter().for_each(|link| neighbours[link.to].push(link.from));
    let mut levels: Vec<Option<usize>> = vec![None; nodes.len()];
    for node in order.into_iter().rev() {
        levels[node] =
            Some(neighbours[node].iter().filter_map(|&other| levels[other]).max().map_or(0, |last| last + 1));
    }
    levels.into_iter().flatten().collect()
}

/// Parts in columns, joined only to parts of the next column.
#[derive(Default)]
struct Graph {
    parts: Vec<(usize, Room)>,
    joins: Vec<(usize, usize)>,
}

impl Graph {
    fn add(&mut self, column: usize, room: Room) -> usize {
        self.parts.push((column, room));
        self.parts.len() - 1
    }

    /// The parts that a link passes through, and the one among them that holds its label.
    fn chain(&mut self, link: &Link) -> Result<(Vec<usize>, usize)> {
        let is_forward = self.parts[link.from].0 < self.parts[link.to].0;
        let (left, right) = if is_forward { (link.from, link.to) } else { (link.to, link.from) };
        let columns = self.parts[left].0 + 1..self.parts[right].0;
        limits::PICTURE_PARTS.check(self.parts.len() + columns.len())?;
        let mut chain: Vec<usize> = columns.map(|column| self.add(column, LINE)).collect();
        self.joins.extend([left].iter().chain(&chain).copied().zip(chain.iter().copied().chain([right])));
        if !is_forward {
            chain.reverse();
        }
        // The middle column among those that have no states.
        let label = chain[chain.len() / 4 * 2];
        self.parts[label].1 = link.label;
        Ok((chain, label))
    }

    /// How far down each part lies, and the height of the whole.
    fn stack(&self) -> (Vec<f64>, f64) {
        let mut columns = vec![Vec::new(); self.column_count()];
        let mut graph = VisualGraph::new(Orientation::LeftToRight);
        graph.dag.set_validate(false);
        let mut handles = Vec::new();
        for &(column, Room { width, above, below }) in &self.parts {
            let mut element = Element::empty_connector(Orientation::LeftToRight);
            if column % 2 == 1 && above > LINE.above {
                element.shape = ShapeKind::new_box("");
            }
            let (size, centre) = (Point::new(width, above + below), Point::new(0.0, (above - below) / 2.0));
            element.pos = Position::new(Point::zero(), size, centre, SPACING);
            handles.push(graph.add_node(element));
            columns[column].extend(handles.last().copied());
        }
        self.joins.iter().for_each(|&(left, right)| graph.dag.add_edge(handles[left], handles[right]));
        columns.retain(|column| !column.is_empty());
        let crossing_work: usize = columns.iter().map(|column| column.len().pow(3)).sum();
        *graph.dag.ranks_mut() = columns;
        if crossing_work <= MOST_CROSSING_WORK {
            EdgeCrossOptimizer::new(&mut graph.dag).optimize();
        }
        Placer::new(&mut graph).layout(false);

        // When the crate straightens lines it may run one through a label, so such parts are moved apart again.
        for column in graph.dag.ranks().clone() {
            for pair in column.windows(2) {
                let overlap = graph.pos(pair[0]).bottom(false) + SPACING.y / 2.0 - graph.pos(pair[1]).top(false);
                graph.pos_mut(pair[1]).translate(Point::new(0.0, overlap.max(0.0)));
            }
        }

        let boxes = || handles.iter().map(|&handle| graph.pos(handle).bbox(false));
        let top = boxes().map(|(corner, _)| corner.y).fold(f64::MAX, f64::min);
        let bottom = boxes().map(|(_, corner)| corner.y).fold(f64::MIN, f64::max);
        (handles.iter().map(|&handle| graph.pos(handle).center().y - top).collect(), bottom - top)
    }

    /// The slot of each part, and the width of the whole. A space grows with the steepest line across it, which would
    /// otherwise run behind the states above or below its own.
    fn spread(&self, heights: &[f64]) -> (Vec<Slot>, f64) {
        let (mut widths, mut spaces) = (vec![0.0_f64; self.column_count()], vec![SPACING.x; self.column_count()]);
        self.parts.iter().for_each(|&(column, room)| widths[column] = widths[column].max(room.width));
        for &(left, right) in &self.joins {
            let space = &mut spaces[self.parts[left].0];
            *space = space.max((heights[left] - heights[right]).abs() / STEEPEST);
        }
        let (mut middles, mut start, mut end) = (Vec::new(), 0.0, 0.0);
        for (width, space) in widths.iter().zip(spaces) {
            middles.push(start + width / 2.0);
            (end, start) = (start + width, start + width + space);
        }
        let slot = |(&(column, _), &y): (&(usize, Room), &f64)| Slot {
            centre: Point::new(middles[column], y),
            width: widths[column],
        };
        (self.parts.iter().zip(heights).map(slot).collect(), end)
    }

    fn column_count(&self) -> usize {
        self.parts.iter().map(|&(column, _)| column + 1).max().unwrap_or(0)
    }
}
