//! How one input writes its stamps, and where. The rest of the crate reads stamps only through this.

use std::ops::Range;
use std::sync::LazyLock;

use super::context::{self, Context};
use super::date_order::PossibleOrders;
use super::detect;
use super::layout::Layout;
use super::parse::{Kind, Parser, Strftime};
use super::position;
use super::search::{self, Found};
use super::written::Written;
use crate::error::Result;
use crate::text;

#[derive(Clone, Debug)]
pub(crate) struct StampFormat {
    parser: Parser,
    /// In the order in which they are tried. There are none only for a user's format that no sample has placed.
    layouts: Vec<Layout>,
    /// If not, the lines of a stack trace are turned away by their first bytes.
    accepts_indented_lines: bool,
}

impl StampFormat {
    /// The format of the input that begins with the whole lines in `sample`, or `None` if they have no stamp.
    /// Dates whose fields could be in several orders are an error.
    pub fn detect(sample: &[u8]) -> Result<Option<Self>> {
        let layouts = detect::layouts(&Parser::Builtin, &lines_of(sample))?;
        if layouts.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self::new(Parser::Builtin, layouts)))
    }

    /// That of lines which begin with a stamp such as `2026-03-21T14:05:09Z`.
    pub fn rfc_3339() -> &'static Self {
        static FORMAT: LazyLock<StampFormat> = LazyLock::new(|| {
            StampFormat::detect(b"2026-03-21T14:05:09Z started").ok().flatten().expect("RFC 3339 is a built-in form")
        });
        &FORMAT
    }

    /// A format in strftime's notation. Until it is placed, it is looked for anywhere in a line.
    pub fn from_strftime(format: &str) -> Result<Self> {
        Ok(Self::new(Parser::Strftime(Strftime::new(format)?), Vec::new()))
    }

    /// The same format, at the position where `sample` has it.
    pub fn placed_by(self, sample: &[u8]) -> Self {
        match detect::layouts(&self.parser, &lines_of(sample)) {
            Ok(layouts) if !layouts.is_empty() => Self::new(self.parser, layouts),
            _ => self,
        }
    }

    fn new(parser: Parser, layouts: Vec<Layout>) -> Self {
        let accepts_indented_lines =
            layouts.is_empty() || layouts.iter().any(|layout| layout.context == Context::Indented);
        Self { parser, layouts, accepts_indented_lines }
    }

    /// The stamp of `line`, if it has one of its own. The line may have its ending.
    pub fn read(&self, line: &[u8]) -> Option<Written> {
        let line = without_byte_order_mark(line);
        if !self.accepts_indented_lines && context::is_indented(line) {
            return None;
        }
        for layout in &self.layouts {
            if let Some(written) = layout.read(&self.parser, line) {
                return Some(written);
            }
        }
        self.read_without_layout(line)
    }

    /// The stamp of a line unlike those of the sample. With no other lines to compare it with, it is believed only at
    /// the head of the line, and only if it cannot be anything else.
    #[inline(never)]
    fn read_without_layout(&self, line: &[u8]) -> Option<Written> {
        let Some(first_layout) = self.layouts.first() else {
            return search::all_in(&self.parser, line)
                .next()
                .and_then(|found| found.stamp.settle(&PossibleOrders::UNKNOWN));
        };
        let Found { at, stamp } = search::at_start(&self.parser, line).or_else(|| {
            let at = position::after_level_or_label(line)?;
            Some(Found { at, stamp: self.parser.parse(&line[at..])? })
        })?;
        let is_beyond_doubt = match stamp.kind {
            Kind::DateTime => true,
            // `1774101909.25`, `[1774101909]` or `ts=1774101909`, but not `1500000000 bytes`.
            Kind::Number => stamp.has_fraction || matches!(line[..at], [b'['] | [.., b'=' | b':']),
            // `00:00:05 elapsed`
            Kind::TimeOfDay => false,
        };
        if !is_beyond_doubt {
            return None;
        }
        // In a log that has shown itself to put the day first, `04/14/2026` is not read with the month first.
        let orders = if first_layout.kind == Kind::DateTime { &first_layout.orders } else { &PossibleOrders::UNKNOWN };
        stamp.settle(orders)
    }

    /// The bytes of `line` that its stamp is read from. `None` if the line is unlike those of the sample.
    pub(super) fn place_of_stamp(&self, line: &[u8]) -> Option<Range<usize>> {
        let text = without_byte_order_mark(line);
        let at = if self.layouts.is_empty() {
            search::all_in(&self.parser, text).next()?.at
        } else {
            self.layouts.iter().find_map(|layout| layout.start_of_stamp(&self.parser, text))?
        };
        let start = line.len() - text.len() + at;
        Some(start..start + self.parser.parse(&line[start..])?.length)
    }

    /// Whether it comes from `--time-format`.
    pub fn is_given(&self) -> bool {
        !self.parser.is_builtin()
    }

    /// Whether it comes from a `--time-format` that has `%z` or `%Z`.
    pub fn has_zone_directive(&self) -> bool {
        matches!(&self.parser, Parser::Strftime(strftime) if strftime.has_zone())
    }

    /// What `text` says, if all of it is one stamp.
    pub fn read_whole(&self, text: &str) -> Option<Written> {
        let stamp = self.parser.parse(text.as_bytes()).filter(|stamp| stamp.length == text.len())?;
        stamp.settle(&PossibleOrders::UNKNOWN)
    }

    /// Each form in strftime's notation, with its position.
    pub fn describe(&self) -> String {
        if let Parser::Strftime(strftime) = &self.parser
            && self.layouts.is_empty()
        {
            return format!("{} anywhere in the line", strftime.format());
        }
        let layouts: Vec<String> =
            self.layouts.iter().map(|layout| format!("{} {}", layout.form, layout.position)).collect();
        layouts.join(", or ")
    }

    /// The same format with no fast path, against which that is tested.
    #[cfg(test)]
    pub(super) fn without_fixed_width(&self) -> Self {
        let mut format = self.clone();
        for layout in &mut format.layouts {
            layout.fixed_width = None;
        }
        format
    }
}

/// Files that were joined with `cat` have such marks in the middle too.
#[inline(always)]
fn without_byte_order_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line)
}

/// The lines of `sample` that are not empty, without their endings.
fn lines_of(sample: &[u8]) -> Vec<&[u8]> {
    text::lines(sample, 0..sample.len())
        .map(|line| without_byte_order_mark(sample[line].trim_ascii_end()))
        .filter(|line| !line.is_empty())
        .collect()
}
