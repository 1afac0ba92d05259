//! Showing a pattern as it is written: its steps, forks, choices and loops. Nothing is multiplied out.
//!
//! A [`Flow`] is a [`tree`] of parts, and each format has a writer for it. The picture takes two stages:
//! [`railroad`] turns the tree into a [`block`] of placed shapes, and [`svg`] writes those.

mod block;
mod dot;
mod json;
mod outline;
mod railroad;
mod svg;
mod tree;

use std::io::Write;

pub(crate) use tree::Flow;

use super::format::Format;
use crate::error::Result;

pub(crate) fn write(flow: &Flow, format: Format, out: &mut impl Write) -> Result<()> {
    match format {
        Format::Table => outline::write(flow, out)?,
        Format::Dot => dot::write(flow, out)?,
        Format::Svg => svg::write(flow, out)?,
        Format::Json => json::write(flow, out)?,
    }
    Ok(())
}
