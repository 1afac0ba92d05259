//! What the race needs besides the log: other scripts, many files, and a program around Hyperscan.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::Result;
use crate::support::data::{self, Random};

/// It is a name that does not run if Hyperscan is not installed.
pub fn hyperscan() -> PathBuf {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hyperscan");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/race/hyperscan.c");
    // A failure shows in the report, as a peer that is not installed.
    let _ =
        Command::new("cc").arg("-O2").arg(source).arg("-o").arg(&program).arg("-lhs").stderr(Stdio::null()).status();
    program
}

/// Lines of made-up words, two thirds of them in Cyrillic letters and the others in Han.
pub fn other_scripts(bytes: usize) -> Result<PathBuf> {
    let (small, han): (Vec<char>, Vec<char>) = (('а'..='я').collect(), ('一'..='侠').collect());
    let mut random = Random(3);
    data::cached(&format!("scripts-{bytes}.txt"), |file| {
        let mut written = 0;
        while written < bytes {
            let (letters, mut line) = (if random.below(3) == 0 { &han } else { &small }, String::new());
            for _ in 0..=random.below(12) {
                let first = random.pick(letters);
                line.extend(if random.below(20) == 0 { first.to_uppercase().next() } else { Some(first) });
                let longest = if random.below(200) == 0 { 24 } else { 9 };
                line.extend((0..random.below(longest)).map(|_| random.pick(letters)));
                line.push(' ');
            }
            written += line.len();
            writeln!(file, "{}", line.trim_end())?;
        }
        Ok(())
    })
}

/// A folder with the lines of `log`, forty to a file.
pub fn small_files(log: &Path) -> Result<PathBuf> {
    let (folder, text) = (log.with_extension("parts"), fs::read(log)?);
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    for (number, lines) in lines.chunks(40).enumerate() {
        let part = folder.join((number / 200).to_string());
        fs::create_dir_all(&part)?;
        fs::write(part.join(format!("{number}.log")), lines.concat())?;
    }
    Ok(folder)
}
