//! The piece that a flow's picture is put together from: a rectangle of shapes, with a track that runs through it.

use crate::drawing::labels::Label;
use crate::drawing::svg::Point;

/// Two points of a track that are nearer than this are one. A corner can be rounded only between stretches that have
/// a direction.
const SAME_POINT: f64 = 0.01;

/// The track enters on the left and leaves on the right. All is measured from the top left corner.
#[derive(Default)]
pub(super) struct Block {
    pub width: f64,
    pub height: f64,
    /// How far down the track enters.
    pub entry_y: f64,
    /// How far down it leaves, which is lower if a sequence inside has wrapped.
    pub exit_y: f64,
    pub shapes: Vec<PlacedShape>,
}

pub(super) struct PlacedShape {
    pub at: Point,
    pub shape: Shape,
}

/// Each is centred on its point, unless it says otherwise.
pub(super) enum Shape {
    /// Straight lines from its point through these further ones, which are measured from it.
    Track(Vec<Point>),
    /// The head of an arrow that points to the left.
    BackArrow,
    /// A box with a label in it. Its point is where the track enters it, in the middle of its left side.
    Step {
        label: Label,
        width: f64,
        height: f64,
    },
    /// The bar of a fork, which hangs down from its point.
    Bar {
        height: f64,
    },
    /// Where the branches of a choice part or meet.
    Diamond,
    /// Words that stand on their point.
    Caption(String),
    Start,
    End,
}

/// Where the track enters and leaves a block that has been put inside another.
#[derive(Clone, Copy)]
pub(super) struct Ports {
    pub entry: Point,
    pub exit: Point,
}

impl Block {
    /// An empty block whose track enters and leaves half way down.
    pub fn level(width: f64, height: f64) -> Self {
        Self { width, height, entry_y: height / 2.0, exit_y: height / 2.0, shapes: Vec::new() }
    }

    pub fn entry(&self) -> Point {
        Point::new(0.0, self.entry_y)
    }

    pub fn exit(&self) -> Point {
        Point::new(self.width, self.exit_y)
    }

    pub fn add(&mut self, at: Point, shape: Shape) {
        self.shapes.push(PlacedShape { at, shape });
    }

    pub fn add_track(&mut self, points: &[Point]) {
        let start = points[0];
        let mut points = points.to_vec();
        points.dedup_by(|a, b| a.distance_to(*b) < SAME_POINT);
        let further = points[1..].iter().map(|point| point.sub(start)).collect();
        self.add(start, Shape::Track(further));
    }

    /// Takes in the shapes of `inner`, and grows downwards to hold them. The width is left to the caller.
    pub fn embed(&mut self, inner: Block, left: f64, top: f64) -> Ports {
        let corner = Point::new(left, top);
        let ports = Ports { entry: corner.add(inner.entry()), exit: corner.add(inner.exit()) };
        self.height = self.height.max(top + inner.height);
        for PlacedShape { at, shape } in inner.shapes {
            self.add(at.add(corner), shape);
        }
        ports
    }
}
