//! `--record`: the lines that match a pattern start records.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::{Plan, Scanner};
use crate::error::Result;
use crate::input::{RecordRule, RecordTest, Unit};
use crate::text::Text;

#[derive(Debug)]
struct FirstLine(Arc<Plan>);

pub(crate) fn records_starting_with(first_line: Plan) -> Unit {
    Unit::Record(Arc::new(FirstLine(Arc::new(first_line))))
}

impl RecordRule for FirstLine {
    fn test(&self) -> Box<dyn RecordTest> {
        Box::new(Scanner::new(self.0.clone()))
    }
}

impl RecordTest for Scanner {
    fn first_start(&mut self, text: Text, lines: Range<usize>) -> Result<Option<usize>> {
        self.scan(text).find_matching_line(lines.clone(), lines.start)
    }
}
