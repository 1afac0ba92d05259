//! Every field of a line, for a caller that does not know their names.

use std::ops::ControlFlow;

use super::value::Value;
use super::walk::{Arrays, Visitor, walk};

/// Gives `see` the whole name and the value of each field, in the order of the line.
pub(crate) fn each_field<'line>(line: &'line [u8], see: impl FnMut(&[u8], Value<'line>)) {
    walk(line, Arrays::Nothing, &mut Every { name: Vec::new(), see });
}

struct Every<See> {
    /// That of the member which was entered last, with a dot behind it.
    name: Vec<u8>,
    see: See,
}

impl<'line, See: FnMut(&[u8], Value<'line>)> Visitor<'line> for Every<See> {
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

    fn value(&mut self, path: usize, value: Value<'line>) -> ControlFlow<()> {
        (self.see)(&self.name[..path - 1], value);
        ControlFlow::Continue(())
    }
}
