//! Where each part of a flow stands. A sequence runs to the right and wraps like text; branches lie under each other.

use ::layout::core::geometry::Point;

use super::{Flow, Group, Part, Times};
use crate::cli::drawing::shortened;
use crate::cli::drawing::svg::width;

/// Sequences wrap so that the picture fits a page of this width, unless that would leave them less than `NARROWEST`.
const WIDEST: f64 = 920.0;
const NARROWEST: f64 = 300.0;
pub(super) const STEP_HEIGHT: f64 = 26.0;
const PADDING: f64 = 10.0;
/// The track that leads into a step, with the head of its arrow.
const LEAD: f64 = 20.0;
/// The room at each side of a part for the tracks that go round it.
const SIDE: f64 = 14.0;
/// The space between things that lie under each other.
const GAP: f64 = 12.0;
/// The room for a line of words.
const CAPTION: f64 = 18.0;

pub(super) enum Shape {
    /// Straight lines through these further points, which are counted from the shape's own.
    Track(Vec<Point>),
    /// The head of an arrow that points to the left.
    BackArrow,
    /// A box that the track enters on the left.
    Step {
        label: usize,
        width: f64,
    },
    /// It hangs down from its point.
    Bar {
        height: f64,
    },
    Diamond,
    Caption(String),
    Start,
    End,
}

/// A rectangle that a track enters on the left and leaves on the right.
#[derive(Default)]
pub(super) struct Block {
    pub width: f64,
    pub height: f64,
    /// How far down the track enters.
    entry: f64,
    exit: f64,
    pub shapes: Vec<(Point, Shape)>,
}

pub(super) fn lay_out(flow: &Flow) -> Block {
    let (start, end) = (Block::end(Shape::Start, 0.0), Block::end(Shape::End, LEAD));
    let whole = block(flow, &flow.whole, WIDEST - start.width - end.width);
    row(vec![start, whole, end])
}

fn block(flow: &Flow, part: &Part, room: f64) -> Block {
    let inner = |part, sides: f64| block(flow, part, (room - sides * SIDE).max(NARROWEST));
    match part {
        &Part::Step(label) => {
            let width = width(&shortened(&flow.labels[label].text)) + 2.0 * PADDING;
            let mut block = Block::level(LEAD + width, STEP_HEIGHT);
            block.track(&[(0.0, block.entry), (LEAD, block.entry)]);
            block.add(LEAD, block.entry, Shape::Step { label, width });
            block
        }
        Part::Group(Group::Sequence, members) => {
            sequence(members.iter().map(|member| inner(member, 2.0)).collect(), room)
        }
        Part::Group(group, members) => branches(*group, members.iter().map(|member| inner(member, 4.0)).collect()),
        Part::Repeat(body, times) => repeat(inner(body, 4.0), *times),
    }
}

fn sequence(members: Vec<Block>, room: f64) -> Block {
    if members.iter().map(|member| member.width).sum::<f64>() <= room {
        return row(members);
    }
    let (mut rows, mut current, mut used) = (Vec::new(), Vec::new(), 0.0);
    for member in members {
        if used + member.width > room - 2.0 * SIDE && !current.is_empty() {
            rows.push(row(std::mem::take(&mut current)));
            used = 0.0;
        }
        used += member.width;
        current.push(member);
    }
    rows.push(row(current));

    let mut block = Block { width: widest(&rows) + 2.0 * SIDE, entry: rows[0].entry, ..Block::default() };
    let mut way = vec![(0.0, block.entry)];
    let last = rows.len() - 1;
    for (place, row) in rows.into_iter().enumerate() {
        let top = block.height + if place == 0 { 0.0 } else { 2.5 * GAP };
        let (entry, exit) = block.place(row, SIDE, top);
        if place > 0 {
            way.push((SIDE / 2.0, entry.1));
        }
        way.push(entry);
        block.track(&way);
        let (turn, between) = (exit.0 + SIDE, block.height + 1.25 * GAP);
        way = vec![exit, (turn, exit.1), (turn, between), (SIDE / 2.0, between)];
        if place == last {
            block.track(&[exit, (block.width, exit.1)]);
            block.exit = exit.1;
        } else {
            block.add(turn / 2.0, between, Shape::BackArrow);
        }
    }
    block
}

/// Each member's entry meets the exit of the one before it.
fn row(members: Vec<Block>) -> Block {
    let (mut level, mut entry) = (0.0, 0.0_f64);
    for member in &members {
        entry = entry.max(member.entry - level);
        level += member.exit - member.entry;
    }
    let mut block = Block { entry, exit: entry, ..Block::default() };
    for member in members {
        let top = block.exit - member.entry;
        (_, (block.width, block.exit)) = block.place(member, block.width, top);
    }
    block
}

fn branches(group: Group, members: Vec<Block>) -> Block {
    let (left, right) = (1.5 * SIDE, 3.0 * SIDE + widest(&members));
    let mut block = Block { width: right + 0.5 * SIDE, ..Block::default() };
    let mut ends = Vec::new();
    for member in members {
        let top = if ends.is_empty() { 0.0 } else { block.height + GAP };
        ends.push(block.place(member, left + 0.5 * SIDE, top));
    }
    let (first, last) = (ends[0], ends[ends.len() - 1]);
    (block.entry, block.exit) = ((first.0.1 + last.0.1) / 2.0, (first.1.1 + last.1.1) / 2.0);
    block.track(&[(0.0, block.entry), (left, block.entry)]);
    block.track(&[(right, block.exit), (block.width, block.exit)]);
    for (entry, exit) in ends {
        // A fork's tracks meet its bars squarely. Those of a choice bend towards its diamonds.
        let (from, to) = if group == Group::Fork { (entry.1, exit.1) } else { (block.entry, block.exit) };
        block.track(&[(left, from), (left, entry.1), entry]);
        block.track(&[exit, (right, exit.1), (right, to)]);
    }
    for (x, top, middle, bottom) in [(left, first.0.1, block.entry, last.0.1), (right, first.1.1, block.exit, last.1.1)]
    {
        match group {
            Group::Fork => block.add(x, top - PADDING, Shape::Bar { height: bottom - top + 2.0 * PADDING }),
            _ => block.add(x, middle, Shape::Diamond),
        }
    }
    block
}

/// The way back lies under the body, and the way past it lies above.
fn repeat(body: Block, times: Times) -> Block {
    let text = times.text();
    let (comes_back, may_pass) = (times.most != Some(1), times.least == 0);
    let margin = if comes_back && may_pass { 2.0 * SIDE } else { SIDE };
    let inside = body.width.max(width(&text));
    let mut block = Block { width: inside + 2.0 * margin + SIDE, ..Block::default() };
    let above = if comes_back { 0.0 } else { CAPTION };
    let (left, top) = (margin + (inside - body.width) / 2.0, if may_pass { above + GAP } else { 0.0 });
    let (entry, exit) = block.place(body, left, top);
    (block.entry, block.exit) = (entry.1, exit.1);
    block.track(&[(0.0, entry.1), entry]);
    block.track(&[exit, (block.width, exit.1)]);
    let (end, middle) = (block.width, block.width / 2.0);
    if may_pass {
        let (near, far) = (0.8 * SIDE, end - 0.8 * SIDE);
        block.track(&[(0.0, entry.1), (near, entry.1), (near, above), (far, above), (far, exit.1), (end, exit.1)]);
    }
    if comes_back {
        let (near, far, below) = (margin - 0.3 * SIDE, end - margin + 0.2 * SIDE, block.height + GAP);
        block.track(&[exit, (far, exit.1), (far, below), (near, below), (near, entry.1), (entry.0 + PADDING, entry.1)]);
        block.add(middle, below, Shape::BackArrow);
        block.height = below + CAPTION;
    }
    block.add(middle, if comes_back { block.height - 1.0 } else { above - 6.0 }, Shape::Caption(text));
    block
}

fn widest(blocks: &[Block]) -> f64 {
    blocks.iter().map(|block| block.width).fold(0.0, f64::max)
}

type Place = (f64, f64);

impl Block {
    /// An empty block that the track crosses half way down.
    fn level(width: f64, height: f64) -> Self {
        Self { width, height, entry: height / 2.0, exit: height / 2.0, shapes: Vec::new() }
    }

    fn end(shape: Shape, lead: f64) -> Self {
        let mut block = Self::level(lead + SIDE, SIDE);
        block.track(&[(if lead > 0.0 { 0.0 } else { SIDE / 2.0 }, block.entry), (block.width, block.entry)]);
        block.add(lead + SIDE / 2.0, block.entry, shape);
        block
    }

    fn add(&mut self, x: f64, y: f64, shape: Shape) {
        self.shapes.push((Point::new(x, y), shape));
    }

    fn track(&mut self, places: &[Place]) {
        let (x, y) = places[0];
        let mut places = places.to_vec();
        // A corner needs two stretches that have a direction.
        places.dedup_by(|a, b| (a.0 - b.0).hypot(a.1 - b.1) < 0.01);
        self.add(x, y, Shape::Track(places[1..].iter().map(|place| Point::new(place.0 - x, place.1 - y)).collect()));
    }

    /// Takes `inner` in, and says where the track enters and leaves it.
    fn place(&mut self, inner: Block, left: f64, top: f64) -> (Place, Place) {
        self.height = self.height.max(top + inner.height);
        self.shapes.extend(inner.shapes.into_iter().map(|(at, shape)| (at.add(Point::new(left, top)), shape)));
        ((left, top + inner.entry), (left + inner.width, top + inner.exit))
    }
}
