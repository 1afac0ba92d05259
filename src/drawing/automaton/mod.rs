//! Showing an automaton: the [`Diagram`], and a writer for each format. [`layout`] places the parts of the picture.

mod diagram;
mod dot;
mod json;
mod layout;
mod svg;
mod table;

use std::io::Write;

pub(crate) use diagram::{Diagram, Epsilons, Minimality, Table};

use super::format::Format;
use crate::error::Result;

pub(crate) fn write(diagram: &Diagram, format: Format, out: &mut impl Write) -> Result<()> {
    match format {
        Format::Table => table::write(diagram, out)?,
        Format::Dot => dot::write(diagram, out)?,
        Format::Svg => svg::write(diagram, out)?,
        Format::Json => json::write(diagram, out)?,
    }
    Ok(())
}
