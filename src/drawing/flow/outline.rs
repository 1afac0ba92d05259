//! A flow for the terminal. A sequence runs down the page, and branches hang from their heading:
//!
//! ```text
//! open
//! side by side:
//! ├─ read (3 times)
//! └─ write
//!    flush
//! ```

use std::io::{Result, Write};

use super::tree::{Flow, Group, Part};

pub(super) fn write(flow: &Flow, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{}", flow.title())?;
    for tape in &flow.tapes {
        writeln!(out, "{}", tape.legend())?;
    }
    writeln!(out)?;
    write_part(&flow.root, Margin { first: "", later: "" }, out)?;
    if !flow.notes.is_empty() {
        writeln!(out, "\n{}", flow.notes.join("\n"))?;
    }
    Ok(())
}

/// What stands to the left of a part's lines.
#[derive(Clone, Copy)]
struct Margin<'a> {
    first: &'a str,
    later: &'a str,
}

/// What a branch adds to the margin of its heading.
const BRANCH: Margin = Margin { first: "├─ ", later: "│  " };
const LAST_BRANCH: Margin = Margin { first: "└─ ", later: "   " };

fn write_part(part: &Part, margin: Margin, out: &mut impl Write) -> Result<()> {
    match part {
        Part::Step(label) => writeln!(out, "{}{}", margin.first, label.short_text()),
        Part::Repeat(body, times) => match body.as_ref() {
            Part::Step(label) => writeln!(out, "{}{} ({})", margin.first, label.short_text(), times.text()),
            body => write_branches(&times.text(), std::slice::from_ref(body), margin, out),
        },
        Part::Group(Group::Sequence, members) => write_sequence(members, margin, out),
        Part::Group(Group::Fork, branches) => write_branches("side by side", branches, margin, out),
        Part::Group(Group::Choice, branches) => write_branches("one of", branches, margin, out),
    }
}

fn write_sequence(members: &[Part], mut margin: Margin, out: &mut impl Write) -> Result<()> {
    for member in members {
        write_part(member, margin, out)?;
        margin.first = margin.later;
    }
    Ok(())
}

fn write_branches(heading: &str, branches: &[Part], margin: Margin, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{}{heading}:", margin.first)?;
    for (index, branch) in branches.iter().enumerate() {
        let added = if index + 1 == branches.len() { LAST_BRANCH } else { BRANCH };
        let first = format!("{}{}", margin.later, added.first);
        let later = format!("{}{}", margin.later, added.later);
        write_part(branch, Margin { first: &first, later: &later }, out)?;
    }
    Ok(())
}
