//! From the arguments to how results look.

use std::env;
use std::io::{self, IsTerminal};

use super::args::{SearchArgs, When};
use crate::commands::search::Walk;
use crate::output::{Layout, Painter, Style};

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

fn environment_allows_colours() -> bool {
    let is_refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
    !is_refused && !is_dumb
}
