//! From the arguments to what is read, and how.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;

use clap::ArgMatches;

use super::args::{FileArgs, SearchArgs};
use super::job::Job;
use crate::commands::own_output::OwnOutput;
use crate::commands::report::remark;
use crate::commands::search::{FileGlob, InputOrder, Inputs, Recursion, Walk, WalkSettings};
use crate::error::Result;
use crate::input::{Cutting, Route};
use crate::limits;
use crate::output::Listing;
use crate::pattern::Glob;
use crate::pipeline::default_threads;

pub(super) fn inputs(args: &SearchArgs, matches: &ArgMatches, files: &[OsString], job: Job) -> Result<Inputs> {
    let walk = Walk::new(files, walk_settings(args, matches)?);
    let time = args.time.settings()?;
    if time.range.is_empty() {
        remark("--until is not after --since, so no line is in range");
    }
    let threads = match args.running.threads {
        None | Some(0) => default_threads(),
        Some(threads) => threads.into(),
    };
    let route = if args.running.mmap {
        Route::Mapped
    } else if args.running.no_mmap {
        Route::Read
    } else {
        Route::Fastest
    };
    let cutting = Cutting {
        route,
        threads,
        chunk_bytes: args.running.chunk_size.map(NonZeroUsize::get),
        unit_limit: args.running.moved_by_unit_size(limits::UNIT_BYTES),
        skips_binary: args.files.skip_binary,
        strips_colors: args.files.strip_colors,
        unwraps: args.files.unwrap,
        ..Cutting::default()
    };
    Ok(Inputs { walk, order: order(args, job), time, cutting })
}

/// What is said of each file by itself does not depend on the others, so then they are not merged.
fn order(args: &SearchArgs, job: Job) -> InputOrder {
    let is_about_each_file = match args.output.listing() {
        Listing::Results => false,
        Listing::NamesWith | Listing::NamesWithout => true,
        Listing::Counts | Listing::Nothing => job == Job::Lines,
    };
    if args.time.merge && !is_about_each_file { InputOrder::ByTime } else { InputOrder::OneAfterAnother }
}

fn walk_settings(args: &SearchArgs, matches: &ArgMatches) -> Result<WalkSettings> {
    let files = &args.files;
    let recursion = if files.dereference_recursive {
        Recursion::FollowingLinks
    } else if files.recursive {
        Recursion::SkippingLinks
    } else {
        Recursion::None
    };
    let folder_glob = |text: &OsString| Glob::new(without_last_slashes(text.as_bytes()));
    // A count, a name or a single result cannot feed the search that prints it.
    let can_feed_itself = args.output.listing() == Listing::Results && args.selection.max_count != Some(1);
    Ok(WalkSettings {
        recursion,
        file_globs: file_globs(files, matches)?,
        excluded_folders: files.exclude_dir.iter().map(folder_glob).collect::<Result<_>>()?,
        label: files.label.clone(),
        output: if can_feed_itself { OwnOutput::find() } else { OwnOutput::default() },
    })
}

/// `--include` and `--exclude`, in the order of the arguments.
fn file_globs(files: &FileArgs, matches: &ArgMatches) -> Result<Vec<FileGlob>> {
    let places = |option| matches.indices_of(option).into_iter().flatten();
    let mut by_place = std::collections::BTreeMap::new();
    for (place, text) in places("include").zip(&files.include) {
        by_place.insert(place, FileGlob::Include(Glob::new(text.as_bytes())?));
    }
    for (place, text) in places("exclude").zip(&files.exclude) {
        by_place.insert(place, FileGlob::Exclude(Glob::new(text.as_bytes())?));
    }
    Ok(by_place.into_values().collect())
}

fn without_last_slashes(mut glob: &[u8]) -> &[u8] {
    while let [rest @ .., b'/'] = glob {
        glob = rest;
    }
    glob
}
