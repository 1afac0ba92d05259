//! Finds the timestamp in a line, and reads it as it is written.

use jiff::fmt::strtime::BrokenDownTime;

use crate::error::{Error, Result};

/// What a stamp says, before a missing year, date or zone is supplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    Unix {
        micros: i64,
    },
    /// Validated fields. `date` is the month and the day, or `None` for a bare time of day. A two-digit year is already
    /// expanded. `offset` is seconds east of UTC.
    Civil {
        year: Option<i16>,
        date: Option<(i8, i8)>,
        micros_of_day: i64,
        offset: Option<i32>,
    },
}

/// How one input writes its stamps, and where.
#[derive(Clone, Debug)]
pub(crate) struct StampFormat {
    format: String,
    column: Option<usize>,
}

impl StampFormat {
    /// The format of the input that begins with the whole lines in `sample`.
    pub fn detect(sample: &[u8]) -> Result<Option<Self>> {
        let known = [
            "%Y-%m-%dT%H:%M:%S%.f%:z",
            "%Y-%m-%dT%H:%M:%S%.f",
            "%Y-%m-%d %H:%M:%S%.f",
            "%b %e %H:%M:%S%.f",
            "%H:%M:%S%.f",
        ];
        let mut placed = known.iter().map(|format| Self { format: format.to_string(), column: None }.placed_by(sample));
        Ok(placed.find(|format| format.column.is_some()))
    }

    /// A format in strftime's notation.
    pub fn from_strftime(format: &str) -> Result<Self> {
        jiff::fmt::strtime::format(format, &jiff::ZonedDateTime::now())
            .map_err(|fault| Error::conflict(format!("--time-format: {fault}")))?;
        Ok(Self { format: format.to_owned(), column: None })
    }

    /// The same format, at the place where `sample` has it.
    pub fn placed_by(self, sample: &[u8]) -> Self {
        let first_column = |line: &[u8]| (0..line.len()).find(|&at| self.read_start(&line[at..]).is_some());
        Self { column: sample.split(|&byte| byte == b'\n').find_map(first_column), ..self }
    }

    /// The stamp of `line`, if it has one of its own.
    pub fn read(&self, line: &[u8]) -> Option<Written> {
        match self.column {
            Some(column) => self.read_start(line.get(column..)?),
            None => (0..line.len()).find_map(|at| self.read_start(&line[at..])),
        }
    }

    /// The form in strftime's notation, and its place.
    pub fn describe(&self) -> String {
        match self.column {
            Some(column) => format!("{} at byte {column}", self.format),
            None => format!("{} anywhere in the line", self.format),
        }
    }

    fn read_start(&self, text: &[u8]) -> Option<Written> {
        let (fields, length) = BrokenDownTime::parse_prefix(&self.format, text).ok()?;
        let time = fields.to_time().ok().filter(|_| !text.starts_with(b" "))?;
        let is_utc = text.get(length) == Some(&b'Z');
        Some(Written::Civil {
            year: fields.year(),
            date: fields.month().zip(fields.day()),
            micros_of_day: time.duration_since(jiff::civil::Time::midnight()).as_micros() as i64,
            offset: fields.offset().map(|offset| offset.seconds()).or(is_utc.then_some(0)),
        })
    }
}
