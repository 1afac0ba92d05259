//! From the operands to the list of inputs. Directories are walked in the order of their names.

use std::ffi::{OsStr, OsString};
use std::fs::{File, Metadata};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use globset::{GlobBuilder, GlobMatcher};
use walkdir::{DirEntry, WalkDir};

use super::args::FileArgs;
use crate::error::{Error, Result};
use crate::input::{Place, Source};

pub(super) struct Walk {
    operands: Vec<PathBuf>,
    /// Whether none was given, so that no `./` stands before the names in the working directory.
    is_implied: bool,
    recurses: bool,
    follows_links: bool,
    /// Each with whether it includes, in the order given: as in grep, the last that matches decides.
    file_globs: Vec<(GlobMatcher, bool)>,
    excluded_folders: Vec<GlobMatcher>,
    label: Option<OsString>,
    /// The file that results go to, if a search of it could feed on its own output.
    output: Option<(u64, u64)>,
}

impl Walk {
    pub fn new(operands: &[OsString], args: &FileArgs, matches: &ArgMatches, prints_lines: bool) -> Result<Self> {
        let mut placed = Vec::new();
        for (option, globs) in [("include", &args.include), ("exclude", &args.exclude)] {
            for (place, text) in matches.indices_of(option).into_iter().flatten().zip(globs) {
                placed.push((place, (glob(text)?, option == "include")));
            }
        }
        placed.sort_by_key(|&(place, _)| place);
        let recurses = args.recursive || args.dereference_recursive;
        let stdout = std::io::stdout().as_fd().try_clone_to_owned().and_then(|stdout| File::from(stdout).metadata());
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
                .map(|text| glob(text.trim_end_matches('/')))
                .collect::<Result<_>>()?,
            label: args.label.clone(),
            output: stdout.ok().filter(|stdout| prints_lines && stdout.is_file()).as_ref().map(identity),
        })
    }

    pub fn may_be_several(&self) -> bool {
        self.operands.len() > 1 || self.operands.iter().any(|operand| self.is_walked(operand))
    }

    /// The size of all inputs, if it is known without a walk.
    pub fn total_size(&self) -> Option<u64> {
        self.operands.iter().map(|operand| Source::named(operand).size).sum()
    }

    /// Whether a second reading would give the same inputs again.
    pub fn can_be_read_twice(&self) -> bool {
        self.operands.iter().all(|operand| operand != Path::new("-") && (operand.is_file() || self.is_walked(operand)))
    }

    pub fn sources(&self) -> impl Iterator<Item = Source> + Send {
        self.operands.iter().flat_map(|operand| {
            let is_walked = self.is_walked(operand);
            let is_wanted = !is_walked && (operand == Path::new("-") || self.includes(operand));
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
        let is_excluded = |entry: &DirEntry| {
            entry.file_type().is_dir() && self.excluded_folders.iter().any(|glob| names(glob, entry.path()))
        };
        let walk = WalkDir::new(folder).follow_links(self.follows_links);
        let entries = walk
            .sort_by_file_name()
            .into_iter()
            .filter_entry(move |entry| (is_implied && entry.depth() == 0) || !is_excluded(entry));
        entries.filter_map(move |entry| match entry {
            Ok(entry) => (entry.file_type().is_file() && self.includes(entry.path()))
                .then(|| Source { name: shown(entry.path()), ..self.source(entry.path()) }),
            // What lies behind a link to a parent is searched anyway.
            Err(error) => error.io_error().map(|cause| Source {
                place: Place::Unusable(cause.to_string()),
                name: error.path().map(shown).unwrap_or_default(),
                size: None,
            }),
        })
    }

    fn includes(&self, path: &Path) -> bool {
        let decided = self.file_globs.iter().rfind(|(glob, _)| names(glob, path));
        decided.map_or_else(|| self.file_globs.first().is_none_or(|(_, includes)| !includes), |&(_, includes)| includes)
    }

    fn source(&self, path: &Path) -> Source {
        let mut source = Source::named(path);
        if matches!(source.place, Place::Stdin) {
            source.name = self.label.clone().unwrap_or(source.name);
        } else if source.size.is_none() && path.is_dir() {
            source.place = Place::Unusable("Is a directory; -r searches the files in it".to_owned());
        } else if self.output.is_some() && path.metadata().ok().as_ref().map(identity) == self.output {
            source.place = Place::Unusable("input file is also the output".to_owned());
        }
        source
    }
}

fn identity(file: &Metadata) -> (u64, u64) {
    (file.dev(), file.ino())
}

fn glob(text: &str) -> Result<GlobMatcher> {
    Ok(GlobBuilder::new(text).allow_unclosed_class(true).build().map_err(Error::conflict)?.compile_matcher())
}

/// Whether `glob` matches the last part of `path` or, if it has a slash, any number of its last parts.
fn names(glob: &GlobMatcher, path: &Path) -> bool {
    if !glob.glob().glob().contains('/') {
        return glob.is_match(path.file_name().unwrap_or(OsStr::new("")));
    }
    let mut parts = path.components();
    std::iter::from_fn(|| Some(parts.as_path()).filter(|_| parts.next().is_some())).any(|tail| glob.is_match(tail))
}
