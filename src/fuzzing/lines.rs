//! The targets for what is read in single lines: their fields and their shapes.

use crate::fields::{Arrays, FieldSet, each_field};
use crate::{LearnOptions, PatternOptions, text};

/// A line. Each field that is listed must also be found by its name, with that value.
pub fn fields(data: &[u8]) {
    let line = text::as_utf8(data);
    each_field(&line, |name, listed| {
        if !text::is_utf8(name) {
            return;
        }
        let mut set = FieldSet::default();
        set.add(&text::decode(name));
        let mut is_found = false;
        set.read(&line, Arrays::Whole, |_, value| {
            is_found |= value.text() == listed.text();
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

/// A condition, a line break, and a log. The condition is read or refused, and its prefilter loses no line.
pub fn conditions(data: &[u8]) {
    let (condition, log) = super::split_first_line(data);
    if let Err(fault) = crate::conditions::parse(&condition) {
        assert!(!fault.to_string().is_empty());
        return;
    }
    // Large counts in a regex would only find time-outs.
    if condition.contains('{') {
        return;
    }
    // The first lines are read whatever they hold.
    let log = ["-\n".repeat(600).as_bytes(), log].concat();
    let selected = |condition: &str| {
        let pattern = PatternOptions::new().condition(condition).build("").ok()?;
        pattern.search(&log[..]).map(|line| Some(line.ok()?.number())).collect::<Option<Vec<_>>>()
    };
    // Nothing is implied by a `not`, so there every line is read.
    if let Some(of_every_line) = selected(&format!("not not ({condition} )")) {
        assert_eq!(selected(&condition), Some(of_every_line));
    }
}
