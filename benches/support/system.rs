//! The hardware and the programs that a report was made with.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub(super) fn machine() -> String {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let processor = field(&read("/proc/cpuinfo"), "model name").map(str::to_owned);
    let memory = kilobytes_field(&read("/proc/meminfo"), "MemTotal");
    let parts = [
        processor,
        Some(format!("{} cores", cores())),
        memory.map(|bytes| format!("{:.0} GiB", bytes as f64 / f64::from(1 << 30))),
        Some(format!("{} {}", env::consts::OS, env::consts::ARCH)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// The first line that the program prints about itself, on either stream.
pub(super) fn version(program: &Path, flag: &str) -> Option<String> {
    let said = Command::new(program).arg(flag).stdin(Stdio::null()).output().ok()?;
    let said = String::from_utf8_lossy(&[said.stdout, said.stderr].concat()).into_owned();
    let line = said.lines().find(|line| !line.trim().is_empty())?;
    Some(line.trim_start_matches("This is ").trim_end_matches('.').to_owned())
}

/// The value of a `name: value` line, as files under /proc have them.
fn field<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.lines().filter_map(|line| line.split_once(':')).find(|(key, _)| key.trim() == name).map(|pair| pair.1.trim())
}

/// The same for a size, which is returned in bytes.
pub(super) fn kilobytes_field(text: &str, name: &str) -> Option<u64> {
    Some(field(text, name)?.strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}
