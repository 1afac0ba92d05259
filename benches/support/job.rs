//! A command to be measured.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Debug)]
pub struct Job {
    /// The column or bar that shows it.
    pub(super) name: String,
    pub(super) program: PathBuf,
    arguments: Vec<Argument>,
    /// The file that is searched.
    pub(super) input: Option<PathBuf>,
    /// Whether the input comes through `cat`, not by its name.
    pub(super) piped: bool,
    /// Whether the input is dropped from the page cache before each run.
    pub(super) is_cold: bool,
}

/// Reports show a path without its folder, which says nothing to anyone on another machine.
#[derive(Clone, Debug)]
enum Argument {
    Text(String),
    Path(PathBuf),
    /// A text with a path in it.
    Script {
        given: String,
        shown: String,
    },
}

impl Job {
    pub fn new(name: impl Into<String>, program: impl Into<PathBuf>) -> Self {
        Self {
            name: name.into(),
            program: installed(program.into()),
            arguments: Vec::new(),
            input: None,
            piped: false,
            is_cold: false,
        }
    }

    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.arguments.extend(arguments.into_iter().map(|text| Argument::Text(text.as_ref().to_owned())));
        self
    }

    /// Adds arguments that are written as for a shell.
    pub fn words(self, line: &str) -> Self {
        self.args(shlex::split(line).expect("the benchmark's own quoting is balanced"))
    }

    pub fn path(mut self, path: &Path) -> Self {
        self.arguments.push(Argument::Path(path.to_owned()));
        self
    }

    pub fn on(self, input: &Path) -> Self {
        Self { input: Some(input.to_owned()), piped: false, ..self.path(input) }
    }

    /// For a program that is told its input inside a script, which `script` makes from the path.
    pub fn naming(mut self, input: &Path, script: impl Fn(&str) -> String) -> Self {
        let argument = Argument::Script { given: script(&input.to_string_lossy()), shown: script(&file_name(input)) };
        self.arguments.push(argument);
        Self { input: Some(input.to_owned()), piped: false, ..self }
    }

    pub fn on_uncached(self, input: &Path) -> Self {
        Self { is_cold: true, ..self.on(input) }
    }

    pub fn piped_from(self, input: &Path) -> Self {
        Self { input: Some(input.to_owned()), piped: true, ..self }
    }

    /// The C locale is the one in which the peers are fastest.
    pub(super) fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.env("LC_ALL", "C").args(self.arguments.iter().map(|argument| match argument {
            Argument::Text(text) | Argument::Script { given: text, .. } => OsString::from(text),
            Argument::Path(path) => OsString::from(path),
        }));
        command
    }

    pub(super) fn shown(&self) -> String {
        let arguments = self.arguments.iter().map(|argument| match argument {
            Argument::Text(text) | Argument::Script { shown: text, .. } => quoted(text),
            Argument::Path(path) => quoted(&file_name(path)),
        });
        let command = [file_name(&self.program)].into_iter().chain(arguments).collect::<Vec<_>>().join(" ");
        match &self.input {
            Some(input) if self.piped => format!("cat {} | {command}", quoted(&file_name(input))),
            _ => command,
        }
    }

    /// A message of the program, with the paths that it was given cut down to their names.
    pub(super) fn without_folders(&self, message: &str) -> String {
        let paths = self.arguments.iter().filter_map(|argument| match argument {
            Argument::Path(path) => Some(path),
            Argument::Text(_) | Argument::Script { .. } => None,
        });
        paths
            .chain([&self.program])
            .fold(message.to_owned(), |message, path| message.replace(&*path.to_string_lossy(), &file_name(path)))
    }
}

/// The copy of a program that `scripts/install-peers.sh` has put under `target/`, or else the one that PATH leads to.
pub(super) fn installed(program: PathBuf) -> PathBuf {
    let own_copy = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/peers/bin").join(&program);
    if own_copy.is_file() { own_copy } else { program }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub(super) fn quoted(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| format!("{word:?}"), String::from)
}
