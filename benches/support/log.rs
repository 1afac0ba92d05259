//! A made-up server log: mostly routine lines, with numbers, addresses and hashes, and a few rare faults.

use std::fmt::Write;
use std::path::PathBuf;

use super::data::{self, Random};
use super::{Bench, Result};

/// How many lines in about 10,000 have each form. `%` and a letter stand for a random field.
const FORMS: &[(usize, &str)] = &[
    (2200, "INFO http: %i \"GET /api/v2/%w/%n HTTP/1.1\" 200 %n bytes in %s ms"),
    (600, "INFO http: %i \"POST /api/v2/%w HTTP/1.1\" 201 %n bytes, request %h"),
    (900, "INFO storage.DataNode: received block blk_%b of size %n from %i:%p"),
    (500, "INFO storage.NameSystem: block blk_%b is now held by %s replicas"),
    (1100, "DEBUG scheduler.TaskSetManager: finished task %s in stage %s (%w) after %n ms"),
    (900, "DEBUG cache.MemoryStore: evicted %s entries of the %w table, %n KB free"),
    (700, "INFO kernel: R%s-M%s-N%s instruction cache parity check passed on core %s"),
    (500, "INFO sshd[%p]: session opened for user %u by (uid=%s)"),
    (100, "INFO auth: event=session_opened user=%u method=publickey"),
    (500, "INFO sshd[%p]: session closed for user %u"),
    (600, "INFO pool: connection %n to %i:%p returned after %s queries"),
    (300, "INFO quorum.Leader: follower %s is in step at transaction 0x%n"),
    (200, "INFO proxy: listening on port %p for the %w service"),
    (250, "WARN sshd[%p]: Failed password for %u from %i port %p ssh2"),
    (150, "WARN auth: authentication failure for %u, attempt %s"),
    (10, "WARN auth: authentification of %u is pending"),
    (10, "WARN legacy: conection reset, timout was %s s"),
    (150, "WARN pool: slow query on %w took %n ms"),
    (150, "ERROR worker: error while writing the %w index: permission denied"),
    (80, "ERROR client: timeout after %n ms waiting for %i"),
    (60, "ERROR client: connection refused by %i:%p"),
    (39, "ERROR worker: java.lang.IllegalStateException: the %w queue is shut down"),
    (1, "FATAL worker: java.lang.OutOfMemoryError: Java heap space"),
];
const USERS: &[&str] = &["root", "ana", "deploy", "backup", "postgres", "mehmet", "yuki", "guest"];
pub const TOPICS: &[&str] =
    &["orders", "invoices", "customers", "search", "inventory", "shipments", "reviews", "thumbnails", "metrics"];

/// The log that the benchmarks search when they are given none.
pub fn standard(bench: &Bench) -> Result<PathBuf> {
    let megabytes = if bench.is_quick() { 4 } else { 200 };
    // It is written anew each time, since how it is cached is part of what is measured.
    data::appended(&format!("server-{megabytes}mb.log"), |file| {
        let forms: Vec<_> = FORMS.iter().flat_map(|&(share, form)| std::iter::repeat_n(form, share)).collect();
        let (mut random, mut line, mut millis, mut written) = (Random(1), String::new(), 0, 0);
        while written < megabytes * 1_000_000 {
            millis += random.below(40);
            line.clear();
            write_line(&mut line, millis, random.pick(&forms), &mut random).expect("a string takes any text");
            file.write_all(line.as_bytes())?;
            written += line.len();
        }
        Ok(())
    })
}

fn write_line(line: &mut String, millis: usize, form: &str, random: &mut Random) -> std::fmt::Result {
    let (hour, minute, second) = (millis / 3_600_000 % 24, millis / 60_000 % 60, millis / 1000 % 60);
    write!(line, "2025-03-14 {hour:02}:{minute:02}:{second:02},{:03} node-{} ", millis % 1000, random.below(64))?;
    let mut pieces = form.split('%');
    line.extend(pieces.next());
    for (field, text) in pieces.map(|piece| piece.split_at(1)) {
        match field {
            "b" => write!(line, "{}{}", random.pick(&["", "-"]), random.letters("0123456789", 18))?,
            "h" => line.push_str(&random.letters("0123456789abcdef", 32)),
            "i" => write!(line, "192.0.2.{}", random.below(256))?,
            "n" => write!(line, "{}", random.below(1_000_000))?,
            "p" => write!(line, "{}", 1024 + random.below(60_000))?,
            "s" => write!(line, "{}", random.below(100))?,
            "u" => line.push_str(random.pick(USERS)),
            "w" => line.push_str(random.pick(TOPICS)),
            _ => unreachable!("no form has the field %{field}"),
        }
        line.push_str(text);
    }
    writeln!(line)
}
