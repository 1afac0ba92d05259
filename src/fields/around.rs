//! The field around a place in a line, for a caller that has found a value or a name by other means, as a timestamp's is.
//!
//! ```text
//! {"level":"info","time":"2026-03-21T14:05:09Z"}
//! level=info ts=2026-03-21T14:05:09Z
//! type=USER_AUTH msg=audit(1774101909.250:41)
//! ```
//!
//! A field is a name, perhaps in quotation marks, then a separator (`:`, `=` or `(`), then a value. The line is not
//! walked as a whole, so this also finds a field inside a quoted message. Whatever the walk finds, this finds too, and a
//! test holds the two together.

use std::ops::Range;

use memchr::memmem::Finder;

/// How many fields of the wanted name are tried in one line. Each costs a pass over what precedes it, so without a
/// limit a line of nested `"ts":` would take quadratic time.
const MOST_TRIES_IN_LINE: usize = 32;

#[inline]
pub(crate) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'@' | b'$' | b'.' | b'-')
}

/// The name that stands before a value.
pub(crate) struct FieldName {
    /// Without its quotation marks.
    pub range: Range<usize>,
    pub is_quoted: bool,
    /// The `:`, `=` or `(` after it.
    pub separator: u8,
}

/// The name of the field whose value begins at `value_start`, which is inside any quotation mark or bracket.
pub(crate) fn name_before(line: &[u8], value_start: usize) -> Option<FieldName> {
    let before_value = match &line[..value_start] {
        [rest @ .., b'"' | b'\'' | b'['] => rest,
        before => before,
    };
    let &[ref before_separator @ .., separator @ (b'=' | b':' | b'(')] = before_value.trim_ascii_end() else {
        return None;
    };
    let (through_name, is_quoted) = match before_separator.trim_ascii_end() {
        [rest @ .., b'"' | b'\''] => (rest, true),
        _ => (before_separator, false),
    };
    let end = through_name.len();
    let length = through_name.iter().rev().take_while(|&&byte| is_name_byte(byte)).count();
    (length > 0).then_some(FieldName { range: end - length..end, is_quoted, separator })
}

/// Where the value begins, inside any quotation mark or bracket, if a field's name ends at `name_end`.
#[inline]
pub(crate) fn value_after(line: &[u8], name_end: usize) -> Option<usize> {
    let after_name = match &line[name_end..] {
        [b'"' | b'\'', rest @ ..] => rest.trim_ascii_start(),
        rest => rest,
    };
    let [b'=' | b':' | b'(', after_separator @ ..] = after_name else { return None };
    let value = match after_separator.trim_ascii_start() {
        [b'"' | b'\'' | b'[', rest @ ..] => rest,
        value => value,
    };
    Some(line.len() - value.len())
}

/// How deep in braces and quotation marks a field stands. It tells apart the three `ts` of
/// `{"msg":"late since ts=1","job":{"ts":2},"ts":3}`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Nesting {
    pub braces: usize,
    pub is_in_string: bool,
}

impl Nesting {
    /// The nesting of the name that follows `before`, which includes the name's own opening quotation mark.
    #[inline]
    pub fn after(before: &[u8]) -> Self {
        match before {
            // The commonest case: a JSON object, in which no other has been opened.
            [b'{', fields @ .., b'"'] if !has_opening_brace(fields) => Self { braces: 1, is_in_string: false },
            [rest @ .., b'"'] => Self::count(rest),
            _ if memchr::memchr2(b'"', b'{', before).is_none() => Self::default(),
            _ => Self::count(before),
        }
    }

    #[inline]
    fn count(text: &[u8]) -> Self {
        let mut nesting = Self::default();
        let mut bytes = text.iter();
        while let Some(byte) = bytes.next() {
            match byte {
                b'"' => nesting.is_in_string = !nesting.is_in_string,
                b'\\' => {
                    // The byte that is escaped does not count.
                    bytes.next();
                }
                b'{' if !nesting.is_in_string => nesting.braces += 1,
                b'}' if !nesting.is_in_string => nesting.braces = nesting.braces.saturating_sub(1),
                _ => {}
            }
        }
        nesting
    }

    /// Whether the field is inside the value of another.
    pub fn is_inside_value(self) -> bool {
        self.braces > 1 || self.is_in_string
    }
}

/// The loop has no early exit, so that it is vectorised in place: the text is too short to pay for a call of `memchr`.
#[inline]
fn has_opening_brace(text: &[u8]) -> bool {
    text.iter().fold(false, |found, &byte| found | (byte == b'{'))
}

/// Finds the field of one name in line after line.
#[derive(Clone, Debug)]
pub(crate) struct FieldFinder {
    name: Box<Finder<'static>>,
    /// Where one line had the name. Most others have it there too, which saves the search.
    usual_column: usize,
}

pub(crate) struct FoundField {
    pub name_start: usize,
    pub value_start: usize,
}

impl FieldFinder {
    pub fn new(name: &[u8], usual_column: usize) -> Self {
        Self { name: Box::new(Finder::new(name).into_owned()), usual_column }
    }

    #[inline]
    pub fn name(&self) -> &[u8] {
        self.name.needle()
    }

    /// The field of this name that has the given `nesting`.
    #[inline]
    pub fn find(&self, line: &[u8], nesting: Nesting) -> Option<FoundField> {
        let name = self.name();
        let field_at = |name_start: usize| {
            let value_start = value_after(line, name_start + name.len())?;
            let before = &line[..name_start];
            let is_end_of_longer_name = before.last().is_some_and(|&byte| is_name_byte(byte));
            if is_end_of_longer_name || Nesting::after(before) != nesting {
                return None;
            }
            Some(FoundField { name_start, value_start })
        };

        let at_usual_column = line.get(self.usual_column..self.usual_column + name.len());
        if at_usual_column.is_some_and(|bytes| bytes.iter().eq(name))
            && let Some(field) = field_at(self.usual_column)
        {
            return Some(field);
        }
        let has_value = |name_start: &usize| value_after(line, name_start + name.len()).is_some();
        self.name.find_iter(line).filter(has_value).take(MOST_TRIES_IN_LINE).find_map(field_at)
    }
}
