//! Every field that a line names itself, for a caller that does not know their names.

use super::value::{Kind, Value};
use super::walk::{Arrays, Visitor, walk};

/// Gives `see` the whole name and the value of each field, in the order of the line. Objects and `null` are left out.
pub(crate) fn each_field(line: &[u8], see: impl FnMut(&[u8], Value)) {
    walk(line, Arrays::Whole, &mut Every { name: Vec::new(), see });
}

struct Every<See> {
    /// That of the member which was entered last, with a dot behind it.
    name: Vec<u8>,
    see: See,
}

impl<See: FnMut(&[u8], Value)> Visitor for Every<See> {
    /// The length of its beginning of `name`.
    type Path = usize;

    fn root(&self) -> usize {
        0
    }

    fn member(&mut self, parent: usize, name: &[u8]) -> Option<usize> {
        self.name.truncate(parent);
        self.name.extend_from_slice(name);
        self.name.push(b'.');
        Some(self.name.len())
    }

    fn wants_members(&self, _: usize) -> bool {
        true
    }

    fn value(&mut self, path: usize, value: Value) {
        if !matches!(value.kind, Kind::Object | Kind::Null) {
            (self.see)(&self.name[..path - 1], value);
        }
    }
}
