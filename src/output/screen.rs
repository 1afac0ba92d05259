//! Standard output, and the progress bar that shares a terminal with it.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// How long a search runs, and how long the terminal has had no results, before the bar is shown.
const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct Screen {
    stdout: BufWriter<File>,
    /// Whether results may end up on the terminal, directly or through another program.
    may_meet_bar: bool,
    /// The first failure to write. It ends the run, where a failure to read ends only its input.
    failure: Option<io::Error>,
    progress: Option<Progress>,
}

struct Progress {
    bar: Option<ProgressBar>,
    quiet_since: Instant,
    done: u64,
    total: Option<u64>,
}

impl Screen {
    pub fn new() -> io::Result<Self> {
        let stdout = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        let may_meet_bar = !stdout.metadata().is_ok_and(|metadata| metadata.is_file());
        Ok(Self { stdout: BufWriter::with_capacity(32 << 10, stdout), may_meet_bar, failure: None, progress: None })
    }

    /// Shows progress through `total` bytes, if stderr is a terminal.
    pub fn track(&mut self, total: impl FnOnce() -> Option<u64>) {
        self.progress = io::stderr().is_terminal().then(|| Progress {
            bar: None,
            quiet_since: Instant::now(),
            done: 0,
            total: total(),
        });
    }

    pub fn advance(&mut self, bytes: u64) {
        /// A stream that has brought less than this is being watched, not waited for.
        const LARGE_BYTES: u64 = 16 << 20;
        let Some(progress) = &mut self.progress else { return };
        progress.done += bytes;
        if progress.quiet_since.elapsed() < PATIENCE || progress.total.unwrap_or(0).max(progress.done) < LARGE_BYTES {
            return;
        }
        // Compressed files hold more than their sizes say.
        if progress.total.take_if(|total| progress.done > *total).is_some() {
            progress.bar = None;
        }
        let bar = progress.bar.get_or_insert_with(|| {
            let (bar, template) = match progress.total {
                Some(total) => (ProgressBar::new(total), "{wide_bar} {bytes} of {total_bytes}"),
                None => (ProgressBar::no_length(), "{spinner} {bytes} searched"),
            };
            let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
            bar.with_style(style).with_finish(ProgressFinish::AndClear)
        });
        bar.set_position(progress.done);
    }

    /// Takes the bar away and shows all results so far, so that something else can be said on stderr.
    pub fn clear(&mut self) -> io::Result<()> {
        self.hide_bar();
        self.flush()
    }

    fn hide_bar(&mut self) {
        if let Some(progress) = &mut self.progress {
            (progress.bar, progress.quiet_since) = (None, Instant::now());
        }
    }

    /// Fails if any write has, whatever became of that error on its way up.
    pub fn check(&mut self) -> io::Result<()> {
        self.failure
            .as_ref()
            .map_or(Ok(()), |cause| Err(io::Error::new(cause.kind(), format!("cannot write the results: {cause}"))))
    }

    fn note(&mut self, result: io::Result<()>) -> io::Result<()> {
        self.failure = self.failure.take().or(result.err());
        self.check()
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.may_meet_bar && !bytes.is_empty() {
            self.hide_bar();
        }
        let result = self.stdout.write_all(bytes);
        self.note(result).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.stdout.flush();
        self.note(result)
    }
}
