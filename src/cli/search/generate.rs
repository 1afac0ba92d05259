//! `--generate`: the man page and shell completions, from the same definitions as the help.

use std::io::Write;

use clap::{Command, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::error::Result;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
}

pub(super) fn write(out: &mut impl Write, what: Generated, search: Command, subcommands: Vec<Command>) -> Result<()> {
    let shell = match what {
        Generated::Man => return write_man(out, search, subcommands),
        Generated::Bash => Shell::Bash,
        Generated::Zsh => Shell::Zsh,
        Generated::Fish => Shell::Fish,
    };
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut search.subcommands(subcommands).disable_help_subcommand(true),
        "mtgrep",
        &mut script,
    );
    Ok(out.write_all(&script)?)
}

/// One page for all: the search, and then each subcommand under a heading of its own.
fn write_man(out: &mut impl Write, search: Command, subcommands: Vec<Command>) -> Result<()> {
    // The page would leave out the text of each option that the short help hides.
    let manual = |command: Command| Man::new(command.mut_args(|option| option.hide_short_help(false)));
    let examples = search.get_after_help().map(ToString::to_string).unwrap_or_default();
    manual(search.after_help(None)).render(out)?;
    // Left to itself, the page would run the examples together as a paragraph.
    writeln!(out, ".SH EXAMPLES\n.nf")?;
    for line in examples.lines().skip(1) {
        writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq"))?;
    }
    writeln!(out, ".fi")?;
    for subcommand in subcommands {
        writeln!(out, ".SH \"MTGREP {}\"", subcommand.get_name().to_uppercase())?;
        let (page, mut sections) = (manual(subcommand), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        out.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
    }
    Ok(())
}
