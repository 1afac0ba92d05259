//! Running the binary on files and pipes of the test's own making.

use std::ffi::OsStr;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_mtgrep");

/// What a finished run left behind.
#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: i32,
}

impl Ran {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).expect("stdout is UTF-8")
    }

    /// One value for each line of stdout.
    pub fn json_lines(&self) -> Vec<serde_json::Value> {
        self.text().lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }

    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert_eq!(self.status, 2, "{self:?}");
        assert!(self.stderr.contains(cause), "{cause:?} is not named in {:?}", self.stderr);
    }
}

pub fn command(args: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(args).env_remove("NO_COLOR").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs mtgrep with `input` on a pipe.
pub fn mtgrep(args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Ran {
    finish(&mut command(args), input.as_ref())
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().expect("the binary starts");
    let stdin = child.stdin.take();
    let output = std::thread::scope(|scope| {
        // A run may end without reading all of its input.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
        child.wait_with_output().expect("the binary ends")
    });
    let status = output.status.code().unwrap_or_else(|| panic!("killed: {output:?}"));
    Ran { stdout: output.stdout, stderr: String::from_utf8_lossy(&output.stderr).into_owned(), status }
}

/// A temporary folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().to_owned()
    }

    /// Writes a file, and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().expect("a parent")).expect("a folder");
        std::fs::write(&path, content).expect("a file");
        path.to_str().expect("a UTF-8 path").to_owned()
    }
}
