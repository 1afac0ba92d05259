//! Where the parts of an automaton's picture go: a layered layout, from left to right.
//!
//! Nodes stand in the odd columns. A link passes through a slot in each column between its ends, and one of those
//! holds its label. For `ab|c`, whose links are `0 a 1`, `1 b 2` and `0 c 2`:
//!
//! ```text
//! column   0      1     2     3     4     5
//!          •---->(0)--- a -->(1)--- b -->(2)
//!                  `--- c -----------------^
//! ```
//!
//! The columns are chosen here, because the layout crate tests for cycles in exponential time. The crate orders the
//! parts of each column and says how far down they lie.

use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation;
use layout::core::geometry::Position;
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::optimizer::EdgeCrossOptimizer;
use layout::topo::placer::Placer;

use crate::drawing::svg::{Point, Size};
use crate::error::Result;
use crate::limits;

/// The least space between two columns, and between two parts of one column.
const SPACING: Point = Point { x: 26.0, y: 8.0 };
/// The most that a line rises for each unit that it runs. A steeper one would pass behind the nodes next to its own.
const STEEPEST: f64 = 1.8;
/// The room of a line that only passes through a column.
const LINE: Room = Room { width: 4.0, above: 3.0, below: 3.0 };
/// The crate's search for fewer crossings takes time cubic in the height of a column, so it is left out when the cubes
/// add up to more than this. One column of 80 parts does, as in a choice of 80 words.
const MOST_CROSSING_WORK: usize = 500_000;
/// Asks the crate for the edges of a part itself, without the spacing around it.
const WITHOUT_SPACING: bool = false;

/// The room that something needs around the point at which lines meet it.
#[derive(Clone, Copy)]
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

#[derive(Default)]
pub(super) struct Layout {
    pub size: Size,
    /// The centre of each node.
    pub nodes: Vec<Point>,
    pub entries: Vec<Entry>,
    /// One for each link.
    pub routes: Vec<Route>,
}

/// The arrow into an initial node.
pub(super) struct Entry {
    pub node: usize,
    pub start: Point,
}

pub(super) struct Route {
    /// In order from the link's `from` to its `to`. There is at least one.
    pub slots: Vec<Slot>,
    /// The point of the line that the label stands on.
    pub label: Point,
}

/// A level stretch of a line, as wide as its column.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub centre: Point,
    pub width: f64,
}

pub(super) fn lay_out(nodes: &[Node], links: &[Link]) -> Result<Layout> {
    limits::PICTURE_PARTS.check(nodes.len() + links.len())?;
    if nodes.is_empty() {
        return Ok(Layout::default());
    }

    // The nodes are added first, so each is the part with its own number.
    let mut graph = Graph::default();
    for (node, level) in nodes.iter().zip(levels(nodes, links)) {
        graph.add_part(2 * level + 1, node.room);
    }
    let initial_nodes: Vec<usize> = initial(nodes).collect();
    let mut entry_parts = Vec::new();
    for &node in &initial_nodes {
        entry_parts.push(graph.add_entry(node));
    }
    let mut chains = Vec::new();
    for link in links {
        chains.push(graph.add_link(link)?);
    }

    let rows = graph.place_vertically();
    let columns = graph.place_horizontally(&rows);
    let slot = |part: usize| {
        let column = &columns[graph.parts[part].column];
        Slot { centre: Point::new(column.left + column.width / 2.0, rows.centres[part]), width: column.width }
    };
    let entry = |(node, part)| Entry { node, start: slot(part).centre };
    let route =
        |chain: Chain| Route { slots: chain.parts.into_iter().map(slot).collect(), label: slot(chain.label).centre };
    let width = columns.last().map_or(0.0, |last| last.left + last.width);
    Ok(Layout {
        size: Size { width, height: rows.total_height },
        nodes: (0..nodes.len()).map(|node| slot(node).centre).collect(),
        entries: initial_nodes.into_iter().zip(entry_parts).map(entry).collect(),
        routes: chains.into_iter().map(route).collect(),
    })
}

fn initial(nodes: &[Node]) -> impl Iterator<Item = usize> {
    (0..nodes.len()).filter(|&node| nodes[node].is_initial)
}

/// How far to the right each node stands: the length of the longest path to it, once the links that close a cycle are
/// turned round. Two linked nodes never have the same level.
fn levels(nodes: &[Node], links: &[Link]) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); nodes.len()];
    for link in links {
        neighbours[link.from].push(link.to);
        neighbours[link.to].push(link.from);
    }
    // In reverse postorder, only the links that close a cycle lead to an earlier node.
    let mut levels: Vec<Option<usize>> = vec![None; nodes.len()];
    for node in postorder(nodes, links).into_iter().rev() {
        let furthest_placed = neighbours[node].iter().filter_map(|&other| levels[other]).max();
        levels[node] = Some(furthest_placed.map_or(0, |level| level + 1));
    }
    levels.into_iter().flatten().collect()
}

/// All nodes, in the order in which a depth-first search finishes with them. It starts from the initial ones.
fn postorder(nodes: &[Node], links: &[Link]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); nodes.len()];
    for link in links {
        successors[link.from].push(link.to);
    }
    let mut is_seen = vec![false; nodes.len()];
    let mut finished = Vec::new();
    for root in initial(nodes).chain(0..nodes.len()) {
        if is_seen[root] {
            continue;
        }
        is_seen[root] = true;
        let mut path = vec![root];
        while let Some(&node) = path.last() {
            if let Some(&next) = successors[node].iter().find(|&&next| !is_seen[next]) {
                is_seen[next] = true;
                path.push(next);
            } else {
                path.pop();
                finished.push(node);
            }
        }
    }
    finished
}

/// Parts in columns, each joined only to parts of the columns next to its own.
#[derive(Default)]
struct Graph {
    parts: Vec<Part>,
    joins: Vec<Join>,
}

/// A node, a label, the start of an entry, or a line that passes through a column.
struct Part {
    column: usize,
    room: Room,
}

struct Join {
    left: usize,
    right: usize,
}

/// The parts that a link passes through, from its `from` to its `to`.
struct Chain {
    parts: Vec<usize>,
    /// The one among them that holds the label.
    label: usize,
}

struct Rows {
    /// How far down each part lies.
    centres: Vec<f64>,
    total_height: f64,
}

struct Column {
    left: f64,
    width: f64,
}

impl Graph {
    fn add_part(&mut self, column: usize, room: Room) -> usize {
        self.parts.push(Part { column, room });
        self.parts.len() - 1
    }

    /// Returns the part at which the arrow into `node` starts.
    fn add_entry(&mut self, node: usize) -> usize {
        let entry = self.add_part(self.parts[node].column - 1, LINE);
        self.joins.push(Join { left: entry, right: node });
        entry
    }

    fn add_link(&mut self, link: &Link) -> Result<Chain> {
        let is_forward = self.parts[link.from].column < self.parts[link.to].column;
        let (leftmost, rightmost) = if is_forward { (link.from, link.to) } else { (link.to, link.from) };
        let columns = self.parts[leftmost].column + 1..self.parts[rightmost].column;
        limits::PICTURE_PARTS.check(self.parts.len() + columns.len())?;

        let mut parts = Vec::new();
        let mut previous = leftmost;
        for column in columns {
            let part = self.add_part(column, LINE);
            self.joins.push(Join { left: previous, right: part });
            parts.push(part);
            previous = part;
        }
        self.joins.push(Join { left: previous, right: rightmost });
        if !is_forward {
            parts.reverse();
        }

        // The parts at even indices are in columns without nodes. The label takes the one nearest the middle.
        let middle = parts.len() / 2;
        let label = parts[middle - middle % 2];
        self.parts[label].room = link.label;
        Ok(Chain { parts, label })
    }

    fn place_vertically(&self) -> Rows {
        let mut graph = VisualGraph::new(Orientation::LeftToRight);
        // This is the test for cycles that takes exponential time.
        graph.dag.set_validate(false);
        let mut handles = Vec::new();
        let mut columns: Vec<Vec<NodeHandle>> = vec![Vec::new(); self.column_count()];
        for part in &self.parts {
            let handle = graph.add_node(part.element());
            handles.push(handle);
            columns[part.column].push(handle);
        }
        for join in &self.joins {
            graph.dag.add_edge(handles[join.left], handles[join.right]);
        }

        columns.retain(|column| !column.is_empty());
        let crossing_work: usize = columns.iter().map(|column| column.len().pow(3)).sum();
        *graph.dag.ranks_mut() = columns;
        if crossing_work <= MOST_CROSSING_WORK {
            EdgeCrossOptimizer::new(&mut graph.dag).optimize();
        }
        Placer::new(&mut graph).layout(false);
        separate_overlaps(&mut graph);

        let mut top = f64::MAX;
        let mut bottom = f64::MIN;
        for &handle in &handles {
            let (top_left, bottom_right) = graph.pos(handle).bbox(WITHOUT_SPACING);
            top = top.min(top_left.y);
            bottom = bottom.max(bottom_right.y);
        }
        let centres = handles.iter().map(|&handle| graph.pos(handle).center().y - top).collect();
        Rows { centres, total_height: bottom - top }
    }

    /// A column is as wide as its widest part. The space after it grows with the steepest line across that space.
    fn place_horizontally(&self, rows: &Rows) -> Vec<Column> {
        let mut widths = vec![0.0_f64; self.column_count()];
        for part in &self.parts {
            widths[part.column] = widths[part.column].max(part.room.width);
        }
        let mut spaces = vec![SPACING.x; self.column_count()];
        for join in &self.joins {
            let rise = (rows.centres[join.left] - rows.centres[join.right]).abs();
            let column = self.parts[join.left].column;
            spaces[column] = spaces[column].max(rise / STEEPEST);
        }

        let mut columns = Vec::new();
        let mut left = 0.0;
        for (width, space) in widths.into_iter().zip(spaces) {
            columns.push(Column { left, width });
            left = left + width + space;
        }
        columns
    }

    fn column_count(&self) -> usize {
        self.parts.iter().map(|part| part.column + 1).max().unwrap_or(0)
    }
}

impl Part {
    /// The part in the crate's terms: a node is a box, and all else is a connector, which the crate may straighten.
    fn element(&self) -> Element {
        let Room { width, above, below } = self.room;
        let mut element = Element::empty_connector(Orientation::LeftToRight);
        let is_node = self.column % 2 == 1 && above > LINE.above;
        if is_node {
            element.shape = ShapeKind::new_box("");
        }
        let size = Point::new(width, above + below);
        let meeting_point = Point::new(0.0, (above - below) / 2.0);
        element.pos = Position::new(Point::zero(), size, meeting_point, SPACING);
        element
    }
}

/// When the crate straightens a line it may run it through a label. This moves the lower of two such parts down.
fn separate_overlaps(graph: &mut VisualGraph) {
    for column in graph.dag.ranks().clone() {
        for &[upper, lower] in column.array_windows() {
            let highest_allowed = graph.pos(upper).bottom(WITHOUT_SPACING) + SPACING.y / 2.0;
            let overlap = highest_allowed - graph.pos(lower).top(WITHOUT_SPACING);
            graph.pos_mut(lower).translate(Point::new(0.0, overlap.max(0.0)));
        }
    }
}
