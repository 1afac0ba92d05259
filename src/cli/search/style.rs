//! From the arguments to how results look.

use std::env;
use std::io::{self, IsTerminal};

use super::args::{SearchArgs, When};
use crate::commands::search::Walk;
use crate::output::{Layout, Painter, RowFormat, Style};

/// For a terminal that does not tell its size.
const USUAL_WIDTH: usize = 80;

pub(super) fn style(args: &SearchArgs, walk: &Walk) -> Style {
    let output = &args.output;
    let is_terminal = io::stdout().is_terminal();
    let has_colours = match output.color {
        When::Auto => is_terminal && environment_allows_colours(),
        When::Always => true,
        When::Never => false,
    };
    let layout = Layout {
        painter: Painter { has_colours, escapes: is_terminal },
        shows_name: output.with_filename || (!output.no_filename && walk.may_be_several()),
        shows_members: !output.no_filename,
        shows_line: output.line_number,
        shows_offset: output.byte_offset,
        ends_name_with_nul: output.null,
        max_columns: output.max_columns.filter(|&most| most > 0),
    };
    Style { listing: output.listing(), layout, shows_statistics: output.stats, flushes_each_line: output.line_buffered }
}

pub(super) fn row_format(args: &SearchArgs) -> RowFormat {
    if args.output.quiet {
        RowFormat::Nothing
    } else if args.output.json {
        RowFormat::Json
    } else if io::stdout().is_terminal() {
        let size = terminal_size::terminal_size_of(io::stdout());
        RowFormat::Aligned { width: size.map_or(USUAL_WIDTH, |(width, _)| width.0.into()) }
    } else {
        RowFormat::Tabs
    }
}

fn environment_allows_colours() -> bool {
    let is_refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
    !is_refused && !is_dumb
}
