//! Every console example of the manual prints what it says, and every link leads somewhere.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::BINARY;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let docs =
        std::fs::read_dir(Path::new(ROOT).join("docs")).expect("docs").map(|entry| entry.expect("an entry").path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([Path::new(ROOT).join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).expect("a page"))).collect()
}

/// Each command, which goes on over lines that end in a backslash, with the lines below it.
fn examples(page: &str) -> Vec<(String, String)> {
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let mut examples: Vec<(String, String)> = Vec::new();
    for line in blocks.flat_map(|block| block.split_inclusive('\n')) {
        match (line.strip_prefix("$ "), examples.last_mut()) {
            (Some(command), _) => examples.push((command.to_owned(), String::new())),
            (None, Some((command, _))) if command.ends_with("\\\n") => command.push_str(line),
            (None, last) => last.expect("a block starts with a command").1.push_str(line),
        }
    }
    examples
}

#[test]
fn console_examples_are_true() {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().expect("a folder").display(),
        std::env::var("PATH").unwrap_or_default()
    );
    let mut count = 0;
    for (page, text) in pages() {
        for (command, expected) in examples(&text) {
            let mut shell = Command::new("bash");
            shell
                .args(["-c", &format!("exec 2>&1\n{command}")])
                .current_dir(ROOT)
                .env("PATH", &path)
                .stdin(Stdio::null());
            let printed = shell.output().expect("bash").stdout;
            assert_eq!(String::from_utf8_lossy(&printed), expected, "in {}: {command}", page.display());
            count += 1;
        }
    }
    assert!(count > 20, "the examples were not found");
}

#[test]
fn links_lead_to_files() {
    for (page, text) in pages() {
        let prose = text.split('`').step_by(2).collect::<String>();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let is_there = target.starts_with("https://") || page.with_file_name("").join(target).exists();
            assert!(is_there, "{} links to {target}", page.display());
        }
    }
}
