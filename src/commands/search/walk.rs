//! From the operands to the list of inputs. Directories are walked in the order of their names.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use walkdir::{DirEntry, WalkDir};

use crate::commands::own_output::OwnOutput;
use crate::input::{Place, Source};
use crate::pattern::Glob;

/// A file that is left out is never opened, so only its name can tell that it is an archive.
const ARCHIVE_EXTENSIONS: [&str; 9] = ["zip", "jar", "war", "tar", "tgz", "tbz", "tbz2", "txz", "tzst"];

pub(crate) struct WalkSettings {
    pub recursion: Recursion,
    /// In the order given: as in grep, the last that matches decides.
    pub file_globs: Vec<FileGlob>,
    pub excluded_folders: Vec<Glob>,
    /// The name of standard input.
    pub label: Option<OsString>,
    pub output: OwnOutput,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Recursion {
    None,
    SkippingLinks,
    FollowingLinks,
}

pub(crate) enum FileGlob {
    Include(Glob),
    Exclude(Glob),
}

pub(crate) struct Walk {
    operands: Vec<PathBuf>,
    /// Whether none was given, so that no `./` stands before the names in the working directory.
    is_implied: bool,
    settings: WalkSettings,
    unincluded_archive: OnceLock<OsString>,
}

impl Walk {
    pub fn new(operands: &[OsString], settings: WalkSettings) -> Self {
        let is_implied = operands.is_empty();
        let operands = match (is_implied, settings.recursion) {
            (true, Recursion::None) => vec!["-".into()],
            (true, _) => vec![".".into()],
            (false, _) => operands.iter().map(PathBuf::from).collect(),
        };
        Self { operands, is_implied, settings, unincluded_archive: OnceLock::new() }
    }

    /// The first archive so far that was left out because no `--include` names it. One might name its members.
    pub fn unincluded_archive(&self) -> Option<&OsString> {
        self.unincluded_archive.get()
    }

    pub fn may_be_several(&self) -> bool {
        self.operands.len() > 1 || self.operands.iter().any(|operand| self.is_walked(operand))
    }

    /// Whether an operand may be an archive. That cannot be told of a stream before it is read.
    pub fn may_have_archive(&self) -> bool {
        self.has_stream() || self.operands.iter().any(|operand| Source::named(operand).is_packed_file())
    }

    /// The size of all inputs, if it is known without a walk.
    pub fn total_size(&self) -> Option<u64> {
        self.operands.iter().map(|operand| Source::named(operand).size).sum()
    }

    /// Whether an input is a pipe or the like, which cannot be read twice and may fall silent.
    pub fn has_stream(&self) -> bool {
        let is_stream = |operand: &Path| operand.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir());
        self.operands.iter().any(|operand| is_stdin(operand) || is_stream(operand))
    }

    pub fn sources(&self) -> impl Iterator<Item = Source> + Send {
        self.operands.iter().flat_map(|operand| self.sources_of(operand))
    }

    fn sources_of<'w>(&'w self, operand: &Path) -> Box<dyn Iterator<Item = Source> + Send + 'w> {
        if self.is_walked(operand) {
            Box::new(self.files_in(operand))
        } else if !is_stdin(operand) && self.skips_operand(operand) {
            Box::new(std::iter::empty())
        } else {
            Box::new(std::iter::once(self.source(operand)))
        }
    }

    fn is_walked(&self, operand: &Path) -> bool {
        self.settings.recursion != Recursion::None && !is_stdin(operand) && operand.is_dir()
    }

    fn files_in(&self, folder: &Path) -> impl Iterator<Item = Source> + Send + use<'_> {
        let mut sizes = SizeGuess::default();
        WalkDir::new(folder)
            .follow_links(self.settings.recursion == Recursion::FollowingLinks)
            // Entries of one directory differ only in their last part, which is quicker left in its path.
            .sort_by(|one, other| one.path().as_os_str().cmp(other.path().as_os_str()))
            .into_iter()
            .filter_entry(|entry| self.enters(entry))
            .filter_map(move |entry| match entry {
                Ok(entry) => self.source_of_entry(&entry, &mut sizes),
                Err(error) => self.source_of_failure(&error),
            })
    }

    fn enters(&self, entry: &DirEntry) -> bool {
        let is_working_directory = self.is_implied && entry.depth() == 0;
        is_working_directory || !(entry.file_type().is_dir() && self.excludes_folder(entry.path()))
    }

    fn source_of_entry(&self, entry: &DirEntry, sizes: &mut SizeGuess) -> Option<Source> {
        if !entry.file_type().is_file() || !self.includes(entry.path()) {
            return None;
        }
        let mut source = self.settings.output.guard(sizes.source(entry.path()));
        if self.is_implied {
            source.name = self.shown_name(entry.path());
        }
        Some(source)
    }

    fn source_of_failure(&self, error: &walkdir::Error) -> Option<Source> {
        if error.depth() > 0 && error.path().is_some_and(|path| self.skips(path)) {
            return None;
        }
        // A link to a parent has no such cause, and what lies behind it is searched anyway.
        let cause = error.io_error()?;
        let name = error.path().map(|path| self.shown_name(path)).unwrap_or_default();
        Some(Source { place: Place::Unusable(cause.to_string()), name, ..Source::nameless() })
    }

    fn shown_name(&self, path: &Path) -> OsString {
        let shown = if self.is_implied { path.strip_prefix(".").unwrap_or(path) } else { path };
        shown.as_os_str().to_owned()
    }

    /// An operand that is not there is an error whatever its name: it may be a misspelt directory.
    fn skips_operand(&self, operand: &Path) -> bool {
        let has_globs = !self.settings.file_globs.is_empty() || !self.settings.excluded_folders.is_empty();
        has_globs && self.skips(operand) && operand.symlink_metadata().is_ok()
    }

    fn skips(&self, path: &Path) -> bool {
        if path.is_dir() { self.excludes_folder(path) } else { !self.includes(path) }
    }

    fn excludes_folder(&self, path: &Path) -> bool {
        self.settings.excluded_folders.iter().any(|glob| glob.names(path))
    }

    /// As in grep, a file that no glob names is searched unless the first glob is one of `--include`.
    fn includes(&self, path: &Path) -> bool {
        let globs = &self.settings.file_globs;
        match globs.iter().rfind(|(FileGlob::Include(glob) | FileGlob::Exclude(glob))| glob.names(path)) {
            Some(deciding) => matches!(deciding, FileGlob::Include(_)),
            None if matches!(globs.first(), Some(FileGlob::Include(_))) => {
                if is_named_like_archive(path) {
                    self.unincluded_archive.get_or_init(|| self.shown_name(path));
                }
                false
            }
            None => true,
        }
    }

    fn source(&self, path: &Path) -> Source {
        let mut source = Source::named(path);
        if matches!(source.place, Place::Stdin) {
            source.name = self.settings.label.clone().unwrap_or(source.name);
        } else if source.size.is_none() && path.is_dir() {
            source.place = Place::Unusable("Is a directory; -r searches the files in it".to_owned());
        }
        self.settings.output.guard(source)
    }
}

/// The size of a file decides whether it gets one thread or all. To ask for it takes an eighth of the time that a small
/// file costs. So after a long run of small files, most are taken to be small too. One that is not gets one thread.
#[derive(Default)]
struct SizeGuess {
    small_in_a_row: usize,
    last_size: u64,
}

impl SizeGuess {
    const SMALL_BYTES: u64 = 64 << 10;
    const LONG_RUN: usize = 500;
    /// In such a run, one file in so many is still measured, to notice its end.
    const MEASURED_ONE_IN: usize = 16;

    fn source(&mut self, path: &Path) -> Source {
        self.small_in_a_row += 1;
        if self.small_in_a_row > Self::LONG_RUN && !self.small_in_a_row.is_multiple_of(Self::MEASURED_ONE_IN) {
            return Source::guessed(path, self.last_size);
        }
        let source = Source::named(path);
        match source.size {
            Some(size @ ..=Self::SMALL_BYTES) => self.last_size = size.max(1),
            _ => self.small_in_a_row = 0,
        }
        source
    }
}

/// Whether it is named as `logs.zip` or `logs.tar.gz` is.
fn is_named_like_archive(path: &Path) -> bool {
    let Some(extension) = path.extension() else { return false };
    let is_compressed_tar = path.file_stem().is_some_and(|stem| stem.as_encoded_bytes().ends_with(b".tar"));
    is_compressed_tar || ARCHIVE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn is_stdin(operand: &Path) -> bool {
    operand == Path::new("-")
}
