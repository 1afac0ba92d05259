//! A flow for the terminal. A sequence runs down the page, and branches hang from their heading.

use std::io::{Result, Write};

use super::{Flow, Group, Part};
use crate::cli::drawing::shortened;

pub(super) fn write(flow: &Flow, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{}", flow.title())?;
    flow.tapes.iter().try_for_each(|tape| writeln!(out, "{}", tape.legend()))?;
    writeln!(out)?;
    write_part(flow, &flow.whole, "", "", out)?;
    if !flow.notes.is_empty() {
        writeln!(out, "\n{}", flow.notes.join("\n"))?;
    }
    Ok(())
}

/// `first` stands before the part's first line, and `margin` before its others.
fn write_part(flow: &Flow, part: &Part, first: &str, margin: &str, out: &mut impl Write) -> Result<()> {
    let name = |label: usize| shortened(&flow.labels[label].text);
    let (heading, branches) = match part {
        Part::Step(label) => return writeln!(out, "{first}{}", name(*label)),
        Part::Repeat(body, times) => match **body {
            Part::Step(label) => return writeln!(out, "{first}{} ({})", name(label), times.text()),
            _ => (times.text(), std::slice::from_ref(&**body)),
        },
        Part::Group(Group::Sequence, members) => {
            let firsts = std::iter::once(first).chain(std::iter::repeat(margin));
            return members
                .iter()
                .zip(firsts)
                .try_for_each(|(member, first)| write_part(flow, member, first, margin, out));
        }
        Part::Group(Group::Fork, branches) => ("side by side".to_owned(), &branches[..]),
        Part::Group(Group::Choice, branches) => ("one of".to_owned(), &branches[..]),
    };
    writeln!(out, "{first}{heading}:")?;
    branches.iter().enumerate().try_for_each(|(place, branch)| {
        let (twig, trunk) = if place + 1 == branches.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        write_part(flow, branch, &format!("{margin}{twig}"), &format!("{margin}{trunk}"), out)
    })
}
