//! Where each part of a flow stands, as in a railroad diagram. For `a (b | c) d+`:
//!
//! ```text
//!            ╭─▶[b]─╮
//! ●──▶[a]───◇        ◇──┬─▶[d]─┬──▶◉
//!            ╰─▶[c]─╯   ╰──◀───╯
//!                     1 or more times
//! ```
//!
//! Each part becomes a [`Block`], from the steps outwards. A sequence runs to the right and wraps like text, and
//! branches lie under each other. Only [`step`] knows how large a step is: all else follows from the blocks' sizes.

use super::block::{Block, Ports, Shape};
use super::tree::{Group, Part, Times};
use crate::drawing::labels::Label;
use crate::drawing::svg::{Point, text_width};

/// Sequences wrap so that the picture fits a page of this width.
const PAGE_WIDTH: f64 = 920.0;
/// A deeply nested sequence gets this much room even so. With less it would have one step to a row.
const LEAST_ROOM: f64 = 300.0;

const STEP_HEIGHT: f64 = 26.0;
/// The space between a step's text and the ends of its box.
const STEP_PADDING: f64 = 10.0;
/// The track that leads into a step, with the head of its arrow.
const LEAD: f64 = 20.0;
/// The room at one side of a part for one track that goes round it.
const SIDE: f64 = 14.0;
/// The space between things that lie under each other.
const GAP: f64 = 12.0;
/// The space between the rows of a wrapped sequence. The track runs back through its middle.
const ROW_GAP: f64 = 2.5 * GAP;
/// How far a fork's bar reaches past its outermost tracks.
const BAR_OVERHANG: f64 = 10.0;

/// The room for the words that say how often a part is repeated.
const CAPTION_HEIGHT: f64 = 18.0;
/// How far the baseline of those words is from the bottom of that room: above the body, and under it.
const CAPTION_LIFT_ABOVE: f64 = 6.0;
const CAPTION_LIFT_BELOW: f64 = 1.0;
/// How far from the edges of its block the way past a part turns off.
const BYPASS_INSET: f64 = 0.8 * SIDE;
/// How far the way back runs on into the body's own track, so that its last corner has room to be rounded.
const REJOIN_LENGTH: f64 = 10.0;

/// The whole picture, from the dot at its start to the ring at its end.
pub(super) fn lay_out(root: &Part) -> Block {
    let start = start();
    let end = end();
    let middle = block(root, PAGE_WIDTH - start.width - end.width);
    row(vec![start, middle, end])
}

fn start() -> Block {
    let mut block = Block::level(SIDE, SIDE);
    let centre = Point::new(SIDE / 2.0, block.entry_y);
    block.add_track(&[centre, block.exit()]);
    block.add(centre, Shape::Start);
    block
}

fn end() -> Block {
    let mut block = Block::level(LEAD + SIDE, SIDE);
    block.add_track(&[block.entry(), block.exit()]);
    block.add(Point::new(LEAD + SIDE / 2.0, block.entry_y), Shape::End);
    block
}

/// `room` is the width past which a sequence wraps.
fn block(part: &Part, room: f64) -> Block {
    // A sequence that wraps has one track on each side of its members. Branches and repeats take up to twice that.
    let room_in_sequence = (room - 2.0 * SIDE).max(LEAST_ROOM);
    let room_in_others = (room - 4.0 * SIDE).max(LEAST_ROOM);
    let blocks = |members: &[Part], room: f64| members.iter().map(|member| block(member, room)).collect();
    match part {
        Part::Step(label) => step(label),
        Part::Group(Group::Sequence, members) => sequence(blocks(members, room_in_sequence), room),
        Part::Group(group, members) => branches(*group, blocks(members, room_in_others)),
        Part::Repeat(body, times) => repeat(block(body, room_in_others), *times),
    }
}

fn step(label: &Label) -> Block {
    let width = text_width(&label.short_text()) + 2.0 * STEP_PADDING;
    let mut block = Block::level(LEAD + width, STEP_HEIGHT);
    let box_entry = Point::new(LEAD, block.entry_y);
    block.add_track(&[block.entry(), box_entry]);
    block.add(box_entry, Shape::Step { label: label.clone(), width, height: STEP_HEIGHT });
    block
}

fn sequence(members: Vec<Block>, room: f64) -> Block {
    let total_width: f64 = members.iter().map(|member| member.width).sum();
    if total_width <= room { row(members) } else { stack_rows(wrap(members, room - 2.0 * SIDE)) }
}

/// Fills rows of up to `width` with the members. One that is wider gets a row to itself.
fn wrap(members: Vec<Block>, width: f64) -> Vec<Block> {
    let mut rows = Vec::new();
    let mut current = Vec::new();
    let mut used = 0.0;
    for member in members {
        if used + member.width > width && !current.is_empty() {
            rows.push(row(std::mem::take(&mut current)));
            used = 0.0;
        }
        used += member.width;
        current.push(member);
    }
    rows.push(row(current));
    rows
}

/// Puts the rows under each other. From the end of each, a track runs back to the start of the next.
fn stack_rows(rows: Vec<Block>) -> Block {
    let mut block = Block { width: widest(&rows) + 2.0 * SIDE, entry_y: rows[0].entry_y, ..Block::default() };
    let mut previous_exit: Option<Point> = None;
    for row in rows {
        let ports = match previous_exit {
            None => {
                let ports = block.embed(row, SIDE, 0.0);
                block.add_track(&[block.entry(), ports.entry]);
                ports
            }
            Some(exit) => {
                let left = SIDE / 2.0;
                let right = exit.x + SIDE;
                let between = block.height + ROW_GAP / 2.0;
                block.add(Point::new(right / 2.0, between), Shape::BackArrow);
                let ports = block.embed(row, SIDE, block.height + ROW_GAP);
                block.add_track(&detour(exit, right, between, left, ports.entry));
                ports
            }
        };
        previous_exit = Some(ports.exit);
    }
    if let Some(exit) = previous_exit {
        block.exit_y = exit.y;
        block.add_track(&[exit, block.exit()]);
    }
    block
}

/// Puts the members side by side, so that the entry of each meets the exit of the one before it.
fn row(members: Vec<Block>) -> Block {
    // The row's entry must lie low enough that no member reaches above its top.
    let mut entry_y = 0.0_f64;
    let mut descent = 0.0;
    for member in &members {
        entry_y = entry_y.max(member.entry_y - descent);
        descent += member.exit_y - member.entry_y;
    }

    let mut block = Block { entry_y, exit_y: entry_y, ..Block::default() };
    for member in members {
        let top = block.exit_y - member.entry_y;
        let ports = block.embed(member, block.width, top);
        block.width = ports.exit.x;
        block.exit_y = ports.exit.y;
    }
    block
}

/// Puts the members of a fork or a choice under each other, between the signs at which they part and meet.
fn branches(group: Group, members: Vec<Block>) -> Block {
    let split_x = 1.5 * SIDE;
    let members_x = 2.0 * SIDE;
    let join_x = 3.0 * SIDE + widest(&members);
    let mut block = Block { width: join_x + 0.5 * SIDE, ..Block::default() };
    let mut ports: Vec<Ports> = Vec::new();
    for member in members {
        let top = if ports.is_empty() { 0.0 } else { block.height + GAP };
        ports.push(block.embed(member, members_x, top));
    }

    let first = ports[0];
    let last = ports[ports.len() - 1];
    block.entry_y = (first.entry.y + last.entry.y) / 2.0;
    block.exit_y = (first.exit.y + last.exit.y) / 2.0;
    let split = Point::new(split_x, block.entry_y);
    let join = Point::new(join_x, block.exit_y);
    block.add_track(&[block.entry(), split]);
    block.add_track(&[join, block.exit()]);

    for Ports { entry, exit } in ports {
        let before = Point::new(split_x, entry.y);
        let after = Point::new(join_x, exit.y);
        // The tracks of a fork meet its bars squarely. Those of a choice bend towards its diamonds.
        if group == Group::Fork {
            block.add_track(&[before, entry]);
            block.add_track(&[exit, after]);
        } else {
            block.add_track(&[split, before, entry]);
            block.add_track(&[exit, after, join]);
        }
    }
    if group == Group::Fork {
        add_bar(&mut block, split_x, first.entry.y, last.entry.y);
        add_bar(&mut block, join_x, first.exit.y, last.exit.y);
    } else {
        block.add(split, Shape::Diamond);
        block.add(join, Shape::Diamond);
    }
    block
}

/// Adds a bar across the tracks from `top` to `bottom`.
fn add_bar(block: &mut Block, x: f64, top: f64, bottom: f64) {
    block.add(Point::new(x, top - BAR_OVERHANG), Shape::Bar { height: bottom - top + 2.0 * BAR_OVERHANG });
}

/// The way past the body lies above it, and the way back lies under it. The caption goes under the way back, or
/// above the way past if there is no way back.
fn repeat(body: Block, times: Times) -> Block {
    let caption = times.text();
    let has_both_ways = times.may_recur() && times.may_be_skipped();
    let margin = if has_both_ways { 2.0 * SIDE } else { SIDE };
    let inner_width = body.width.max(text_width(&caption));
    let mut block = Block { width: inner_width + 2.0 * margin + SIDE, ..Block::default() };
    let middle = block.width / 2.0;

    let bypass_y = if times.may_recur() { 0.0 } else { CAPTION_HEIGHT };
    let body_left = margin + (inner_width - body.width) / 2.0;
    let body_top = if times.may_be_skipped() { bypass_y + GAP } else { 0.0 };
    let Ports { entry, exit } = block.embed(body, body_left, body_top);
    block.entry_y = entry.y;
    block.exit_y = exit.y;
    block.add_track(&[block.entry(), entry]);
    block.add_track(&[exit, block.exit()]);

    if times.may_be_skipped() {
        block.add_track(&detour(block.entry(), BYPASS_INSET, bypass_y, block.width - BYPASS_INSET, block.exit()));
    }
    if times.may_recur() {
        // It turns just outside the body, which keeps it inside the way past.
        let left = margin - 0.3 * SIDE;
        let right = block.width - margin + 0.2 * SIDE;
        let below = block.height + GAP;
        block.add_track(&detour(exit, right, below, left, Point::new(entry.x + REJOIN_LENGTH, entry.y)));
        block.add(Point::new(middle, below), Shape::BackArrow);
        block.height = below + CAPTION_HEIGHT;
        block.add(Point::new(middle, block.height - CAPTION_LIFT_BELOW), Shape::Caption(caption));
    } else {
        block.add(Point::new(middle, bypass_y - CAPTION_LIFT_ABOVE), Shape::Caption(caption));
    }
    block
}

/// The corners of a track that runs level from `from` to `leave_x`, up or down to `y`, level to `return_x`, and up or
/// down again to run level into `to`.
fn detour(from: Point, leave_x: f64, y: f64, return_x: f64, to: Point) -> [Point; 6] {
    [from, Point::new(leave_x, from.y), Point::new(leave_x, y), Point::new(return_x, y), Point::new(return_x, to.y), to]
}

fn widest(blocks: &[Block]) -> f64 {
    blocks.iter().map(|block| block.width).fold(0.0, f64::max)
}
