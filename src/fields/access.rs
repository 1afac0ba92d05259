//! The fields of a line in the common or the combined format of access logs.
//!
//! ```text
//! 10.1.2.3 - ada [01/Mar/2026:10:00:00 +0000] "GET /a?x=1 HTTP/1.1" 200 12 "https://example.org/" "curl/8"
//! ip         user                              method path query     status bytes referer          agent
//! ```
//!
//! A header may stand before it, as a container's name or a virtual host does. A `-` is no value.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AccessField {
    Ip,
    User,
    Method,
    Path,
    Query,
    Status,
    Bytes,
    Referer,
    Agent,
}

pub(super) const FIELDS: [(&str, AccessField); 9] = [
    ("ip", AccessField::Ip),
    ("user", AccessField::User),
    ("method", AccessField::Method),
    ("path", AccessField::Path),
    ("query", AccessField::Query),
    ("status", AccessField::Status),
    ("bytes", AccessField::Bytes),
    ("referer", AccessField::Referer),
    ("agent", AccessField::Agent),
];

impl AccessField {
    pub fn named(name: &str) -> Option<Self> {
        FIELDS.iter().find(|(known, _)| *known == name).map(|&(_, field)| field)
    }
}

/// Where each field stands in the line. That of a field with no value is empty.
pub(super) struct AccessLine([Range<usize>; FIELDS.len()]);

impl AccessLine {
    pub fn read(line: &[u8]) -> Option<Self> {
        let request_mark = memchr::memchr(b'"', line)?;
        let through_date = line[..request_mark].strip_suffix(b"] ")?;
        let date_start = memchr::memrchr(b'[', through_date)?;
        let user = word_before(line, date_start)?;
        let identity = word_before(line, user.start)?;
        let ip = word_before(line, identity.start)?;

        let request = quoted_at(line, request_mark)?;
        let status = word_after(line, request.end + 1)?;
        if status.len() != 3 || !line[status.clone()].iter().all(u8::is_ascii_digit) {
            return None;
        }
        let bytes = word_after(line, status.end)?;
        let referer = quoted_at(line, bytes.end + 1);
        let agent = referer.as_ref().and_then(|referer| quoted_at(line, referer.end + 2));
        let [method, path, query] = parts_of_request(line, request).unwrap_or_default();
        Some(Self([
            ip,
            user,
            method,
            path,
            query,
            status,
            bytes,
            referer.unwrap_or_default(),
            agent.unwrap_or_default(),
        ]))
    }

    pub fn span(&self, line: &[u8], field: AccessField) -> Option<Range<usize>> {
        let span = self.0[field as usize].clone();
        (!span.is_empty() && line[span.clone()] != *b"-").then_some(span)
    }
}

/// The method, the path and the query. A scanner's garbage has none.
fn parts_of_request(line: &[u8], request: Range<usize>) -> Option<[Range<usize>; 3]> {
    let line = &line[..request.end];
    let method = request.start..request.start + memchr::memchr(b' ', &line[request.start..])?;
    let target = word_after(line, method.end)?;
    Some(match memchr::memchr(b'?', &line[target.clone()]).map(|found| target.start + found) {
        Some(mark) => [method, target.start..mark, mark + 1..target.end],
        None => [method, target, 0..0],
    })
}

/// The word that ends one space before `at`.
fn word_before(line: &[u8], at: usize) -> Option<Range<usize>> {
    let before = line[..at].strip_suffix(b" ")?;
    let start = before.iter().rposition(|&byte| byte == b' ').map_or(0, |space| space + 1);
    (start < before.len()).then_some(start..before.len())
}

/// The word behind the space at `at`.
fn word_after(line: &[u8], at: usize) -> Option<Range<usize>> {
    let rest = line.get(at..)?.strip_prefix(b" ")?;
    Some(at + 1..at + 1 + rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count())
}

/// The inside of the string that opens at `mark`.
fn quoted_at(line: &[u8], mark: usize) -> Option<Range<usize>> {
    if line.get(mark) != Some(&b'"') {
        return None;
    }
    let mut at = mark + 1;
    loop {
        at += memchr::memchr2(b'"', b'\\', line.get(at..)?)?;
        if line[at] == b'"' {
            return Some(mark + 1..at);
        }
        at += 2;
    }
}
