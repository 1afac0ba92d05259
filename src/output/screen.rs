//! Standard output, and the progress bar that shares a terminal with it.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// How long a search runs, and how long the terminal has had no results, before the bar is shown.
const PATIENCE: Duration = Duration::from_secs(1);
/// A smaller input gets no bar. If it takes long it is a live stream, which is being watched, not waited for.
const LARGE_BYTES: u64 = 16 << 20;
const BUFFER_BYTES: usize = 32 << 10;

/// Once this much has been written, a pipe is given this size.
const PIPE_BYTES: usize = 1 << 20;

pub(crate) struct Screen {
    stdout: BufWriter<File>,
    /// Whether results may end up on the terminal, directly or through another program.
    may_meet_bar: bool,
    /// The first failure to write. It ends the run, where a failure to read ends only its input.
    failure: Option<io::Error>,
    progress: Option<Progress>,
    written: usize,
}

struct Progress {
    /// Set while it is shown. Dropping it clears it from the terminal.
    bar: Option<ProgressBar>,
    /// When the search began, or results were last written.
    quiet_since: Instant,
    /// In bytes.
    done: u64,
    total: Option<u64>,
}

impl Progress {
    fn advance(&mut self, bytes: u64) {
        self.done += bytes;
        if self.quiet_since.elapsed() < PATIENCE || self.total.unwrap_or(0).max(self.done) < LARGE_BYTES {
            return;
        }
        // Compressed files hold more than their sizes say. Once the total is passed, a spinner takes the bar's place.
        if self.total.is_some_and(|total| self.done > total) {
            self.total = None;
            self.bar = None;
        }
        self.bar.get_or_insert_with(|| new_bar(self.total)).set_position(self.done);
    }
}

fn new_bar(total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{wide_bar} {bytes} of {total_bytes}"),
        None => (ProgressBar::no_length(), "{spinner} {bytes} searched"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

impl Screen {
    pub fn new() -> io::Result<Self> {
        let stdout = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        let may_meet_bar = !stdout.metadata().is_ok_and(|metadata| metadata.is_file());
        Ok(Self {
            stdout: BufWriter::with_capacity(BUFFER_BYTES, stdout),
            may_meet_bar,
            failure: None,
            progress: None,
            written: 0,
        })
    }

    /// With the usual 64 KiB, the search and its reader take turns. In a larger pipe both can work at once.
    fn widen_pipe(&self) {
        // It fails if the output is no pipe, or the user's pipes are large enough already.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(self.stdout.get_ref(), PIPE_BYTES);
    }

    /// Shows progress through `total` bytes, if stderr is a terminal.
    pub fn track(&mut self, total: impl FnOnce() -> Option<u64>) {
        if io::stderr().is_terminal() {
            self.progress = Some(Progress { bar: None, quiet_since: Instant::now(), done: 0, total: total() });
        }
    }

    /// Says that `bytes` more have been searched.
    pub fn advance(&mut self, bytes: u64) {
        if let Some(progress) = &mut self.progress {
            progress.advance(bytes);
        }
    }

    /// Takes the bar away and shows all results so far, so that something else can be said on stderr.
    pub fn clear(&mut self) -> io::Result<()> {
        self.hide_bar();
        self.flush()
    }

    fn hide_bar(&mut self) {
        if let Some(progress) = &mut self.progress {
            progress.bar = None;
            progress.quiet_since = Instant::now();
        }
    }

    /// Fails if any write has, whatever became of that error on its way up.
    pub fn check(&mut self) -> io::Result<()> {
        match &self.failure {
            Some(cause) => Err(io::Error::new(cause.kind(), format!("cannot write the results: {cause}"))),
            None => Ok(()),
        }
    }

    fn remember_failure(&mut self, result: io::Result<()>) -> io::Result<()> {
        if let Err(cause) = result {
            self.failure.get_or_insert(cause);
        }
        self.check()
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.may_meet_bar && !bytes.is_empty() {
            self.hide_bar();
        }
        if self.written < PIPE_BYTES && self.written + bytes.len() >= PIPE_BYTES {
            self.widen_pipe();
        }
        self.written = self.written.saturating_add(bytes.len());
        let result = self.stdout.write_all(bytes);
        self.remember_failure(result)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.stdout.flush();
        self.remember_failure(result)
    }
}
