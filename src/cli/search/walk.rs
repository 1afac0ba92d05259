//! From the operands to the list of inputs. Directories are walked in the order of their names.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use walkdir::{DirEntry, WalkDir};

use super::args::FileArgs;
use crate::cli::own_output::OwnOutput;
use crate::error::Result;
use crate::input::{Place, Source};
use crate::pattern::Glob;

pub(super) struct Walk {
    operands: Vec<PathBuf>,
    /// Whether none was given, so that no `./` stands before the names in the working directory.
    is_implied: bool,
    recurses: bool,
    follows_links: bool,
    /// Each with whether it includes, in the order given: as in grep, the last that matches decides.
    file_globs: Vec<(Glob, bool)>,
    excluded_folders: Vec<Glob>,
    label: Option<OsString>,
    output: OwnOutput,
}

impl Walk {
    pub fn new(operands: &[OsString], args: &FileArgs, matches: &ArgMatches, output: OwnOutput) -> Result<Self> {
        let mut placed = Vec::new();
        for (option, globs) in [("include", &args.include), ("exclude", &args.exclude)] {
            for (place, text) in matches.indices_of(option).into_iter().flatten().zip(globs) {
                placed.push((place, (Glob::new(text.as_bytes())?, option == "include")));
            }
        }
        placed.sort_by_key(|&(place, _)| place);
        let recurses = args.recursive || args.dereference_recursive;
        Ok(Self {
            operands: match operands {
                [] => vec![if recurses { "." } else { "-" }.into()],
                _ => operands.iter().map(PathBuf::from).collect(),
            },
            is_implied: operands.is_empty(),
            recurses,
            follows_links: args.dereference_recursive,
            file_globs: placed.into_iter().map(|(_, glob)| glob).collect(),
            excluded_folders: args
                .exclude_dir
                .iter()
                .map(|text| Glob::new(without_last_slashes(text.as_bytes())))
                .collect::<Result<_>>()?,
            label: args.label.clone(),
            output,
        })
    }

    pub fn may_be_several(&self) -> bool {
        self.operands.len() > 1 || self.operands.iter().any(|operand| self.is_walked(operand))
    }

    /// The size of all inputs, if it is known without a walk.
    pub fn total_size(&self) -> Option<u64> {
        self.operands.iter().map(|operand| Source::named(operand).size).sum()
    }

    /// Whether an input is a pipe or the like, which cannot be read twice and may fall silent.
    pub fn has_stream(&self) -> bool {
        let is_stream = |operand: &Path| operand.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir());
        self.operands.iter().any(|operand| operand == Path::new("-") || is_stream(operand))
    }

    pub fn sources(&self) -> impl Iterator<Item = Source> + Send {
        self.operands.iter().flat_map(|operand| {
            let is_walked = self.is_walked(operand);
            let is_wanted = !is_walked && (operand == Path::new("-") || !self.skips_operand(operand));
            let below = is_walked.then(|| self.files_in(operand));
            is_wanted.then(|| self.source(operand)).into_iter().chain(below.into_iter().flatten())
        })
    }

    fn is_walked(&self, operand: &Path) -> bool {
        self.recurses && operand != Path::new("-") && operand.is_dir()
    }

    fn files_in(&self, folder: &Path) -> impl Iterator<Item = Source> + Send {
        let is_implied = self.is_implied;
        let shown = move |path: &Path| {
            if is_implied { path.strip_prefix(".").unwrap_or(path) } else { path }.as_os_str().to_owned()
        };
        let is_excluded = |entry: &DirEntry| entry.file_type().is_dir() && self.excludes_folder(entry.path());
        let walk = WalkDir::new(folder).follow_links(self.follows_links);
        let entries = walk
            // Entries of one directory differ only in their last part, which is quicker left in its path.
            .sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()))
            .into_iter()
            .filter_entry(move |entry| (is_implied && entry.depth() == 0) || !is_excluded(entry));
        entries.filter_map(move |entry| match entry {
            Ok(entry) => (entry.file_type().is_file() && self.includes(entry.path()))
                .then(|| Source { name: shown(entry.path()), ..self.source(entry.path()) }),
            Err(error) if error.depth() > 0 && error.path().is_some_and(|path| self.skips(path)) => None,
            // What lies behind a link to a parent is searched anyway.
            Err(error) => error.io_error().map(|cause| Source {
                place: Place::Unusable(cause.to_string()),
                name: error.path().map(shown).unwrap_or_default(),
                size: None,
            }),
        })
    }

    /// An operand that is not there is an error whatever its name: it may be a misspelt directory.
    fn skips_operand(&self, operand: &Path) -> bool {
        let has_globs = !self.file_globs.is_empty() || !self.excluded_folders.is_empty();
        has_globs && self.skips(operand) && operand.symlink_metadata().is_ok()
    }

    fn skips(&self, path: &Path) -> bool {
        if path.is_dir() { self.excludes_folder(path) } else { !self.includes(path) }
    }

    fn excludes_folder(&self, path: &Path) -> bool {
        self.excluded_folders.iter().any(|glob| glob.names(path))
    }

    fn includes(&self, path: &Path) -> bool {
        let decided = self.file_globs.iter().rfind(|(glob, _)| glob.names(path));
        decided.map_or_else(|| self.file_globs.first().is_none_or(|(_, includes)| !includes), |&(_, includes)| includes)
    }

    fn source(&self, path: &Path) -> Source {
        let mut source = Source::named(path);
        if matches!(source.place, Place::Stdin) {
            source.name = self.label.clone().unwrap_or(source.name);
        } else if source.size.is_none() && path.is_dir() {
            source.place = Place::Unusable("Is a directory; -r searches the files in it".to_owned());
        }
        self.output.guard(source)
    }
}

fn without_last_slashes(glob: &[u8]) -> &[u8] {
    &glob[..glob.iter().rposition(|&byte| byte != b'/').map_or(0, |last| last + 1)]
}
