//! The options for tables. Their comments are the help, the man page and the completions.

use clap::{ArgGroup, Args};

use crate::tables::{Measure, Shape};
use crate::time::{Micros, parse_duration};

#[derive(Args, Debug)]
#[command(next_help_heading = "Tables, for which every operand is a file", about = None, long_about = None)]
#[command(group = ArgGroup::new("shape").conflicts_with("learning"))]
pub(super) struct TableArgs {
    /// List the fields that the lines have, each with its count and an example
    #[arg(long, groups = ["shape", "ranked"], conflicts_with_all = ["key", "per"])]
    pub list_fields: bool,

    /// Print these fields of each line, with tabs between them
    #[arg(long, value_name = "A,B", group = "shape", value_delimiter = ',', conflicts_with = "per")]
    fields: Vec<String>,

    /// Count the lines in each stretch of time, such as 1m or 1h; on a terminal, as a chart
    ///
    /// With --summary, --distinct or a key, each stretch has rows of its own. With --event, selections are counted.
    #[arg(long, value_name = "DURATION", group = "held", value_parser = parse_duration, conflicts_with = "learning")]
    pub per: Option<Micros>,

    /// Print the count, minimum, p50, p95, p99, maximum and mean of a field's numbers; with a key, for each
    ///
    /// Written units are converted to seconds or bytes. With --event, the FIELD duration gives the seconds of the
    /// selections.
    #[arg(long, value_name = "FIELD", groups = ["shape", "held"])]
    summary: Option<String>,

    /// Count the different values of a field; with a key, for each
    #[arg(long, value_name = "FIELD", groups = ["shape", "held"])]
    distinct: Option<String>,

    /// Print the start and the seconds of each longer pause between two lines; with --top, of the longest
    #[arg(long, value_name = "DURATION", groups = ["shape", "held", "ranked"], conflicts_with = "per")]
    #[arg(value_parser = parse_duration)]
    pub gaps: Option<Micros>,
}

impl TableArgs {
    /// `None` if no table is asked for.
    pub fn shape(&self) -> Option<Shape> {
        if self.list_fields {
            Some(Shape::Totals(Measure::Example))
        } else if !self.fields.is_empty() {
            Some(Shape::Fields(self.fields.iter().map(|name| name.trim().to_owned()).collect()))
        } else if let Some(field) = &self.summary {
            Some(Shape::Totals(Measure::Summary(field.clone())))
        } else if let Some(field) = &self.distinct {
            Some(Shape::Totals(Measure::Distinct(field.clone())))
        } else if let Some(longest_allowed) = self.gaps {
            Some(Shape::Gaps(longest_allowed))
        } else {
            self.per.map(|_| Shape::Totals(Measure::Count))
        }
    }
}
