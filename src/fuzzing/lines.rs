//! The targets for what is read in single lines: their fields and their shapes.

use std::ops::ControlFlow;

use crate::fields::{Arrays, FieldSet, each_field};
use crate::{LearnOptions, text};

/// A line. Each field that is listed must also be found by its name, with that value.
pub fn fields(data: &[u8]) {
    let line = text::as_utf8(data);
    each_field(&line, |name, listed| {
        let mut set = FieldSet::default();
        set.add(&text::decode(name));
        let mut is_found = false;
        set.read(&line, Arrays::Nothing, |_, value| {
            is_found |= value.text() == listed.text();
            ControlFlow::Continue(())
        });
        assert!(is_found, "{}", name.escape_ascii());
    });
}

/// A log. Each of its lines must be of one kind.
pub fn shapes(data: &[u8]) {
    // A first line of plain text keeps the log from being taken for an archive or for UTF-16.
    let log = [b"the log begins here, in plain text\n".repeat(20), data.to_vec()].concat();
    let Ok(kinds) = LearnOptions::new().kinds(&log[..]) else { return };
    let counted: u64 = kinds.iter().map(|kind| kind.count()).sum();
    assert_eq!(counted, text::lines(&log, 0..log.len()).count() as u64);
}
