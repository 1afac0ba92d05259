//! A memory-mapped file that survives being truncated, as a rotated log is.
//!
//! Touching a page past the new end raises SIGBUS. The handler puts zeros there so that the search can go on, and
//! [`Mapping::check`] is asked before anything that was read is believed.

#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use memmap2::{Mmap, UncheckedAdvice};

/// The addresses of one live mapping, in a form that a signal handler may read. A free slot starts at 0.
struct Slot {
    start: AtomicUsize,
    end: AtomicUsize,
    has_faulted: AtomicBool,
}

static SLOTS: [Slot; 64] =
    [const { Slot { start: AtomicUsize::new(0), end: AtomicUsize::new(0), has_faulted: AtomicBool::new(false) } }; 64];
static PAGE_BYTES: OnceLock<usize> = OnceLock::new();

pub(super) struct Mapping {
    map: Mmap,
    file: File,
    slot: &'static Slot,
    /// Where the text starts in the file.
    from: usize,
}

impl Mapping {
    /// `None` if the file cannot be mapped, and has to be read.
    pub fn new(file: &File, from: usize) -> Option<Self> {
        PAGE_BYTES.get_or_init(install_handler);
        let file = file.try_clone().ok()?;
        // SAFETY: another process may change the bytes under us. They are only ever read as plain bytes, by checked
        // indexing, and the loss of pages is met by `on_bus_error`.
        let map = unsafe { Mmap::map(&file) }.ok().filter(|map| from < map.len())?;
        let start = map.as_ptr().addr();
        let slot = SLOTS.iter().find(|slot| slot.start.compare_exchange(0, start, SeqCst, SeqCst).is_ok())?;
        slot.has_faulted.store(false, SeqCst);
        slot.end.store(start + map.len(), SeqCst);
        Some(Self { map, file, slot, from })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map[self.from..]
    }

    pub fn skip(&mut self, count: usize) {
        self.from += count;
    }

    /// Whether all that has been read up to `end` was really the file's. The rest of a last page raises no signal,
    /// so the length is asked too.
    pub fn check(&self, end: usize) -> io::Result<()> {
        if self.slot.has_faulted.load(SeqCst) || self.file.metadata()?.len() < (self.from + end) as u64 {
            return Err(io::Error::other("the file was truncated, or could not be read, during the search"));
        }
        Ok(())
    }

    /// Takes searched pages out of the process, which would otherwise be done on one thread at the end.
    pub fn release(&self, range: Range<usize>) {
        // SAFETY: the mapping is shared and read-only, so a page that is touched again comes back as it was.
        let _ =
            unsafe { self.map.unchecked_advise_range(UncheckedAdvice::DontNeed, self.from + range.start, range.len()) };
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.end.store(0, SeqCst);
        self.slot.start.store(0, SeqCst);
    }
}

/// Returns the size of a page, which the handler needs.
fn install_handler() -> usize {
    // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that SA_SIGINFO asks for.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as libc::sighandler_t;
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        libc::sysconf(libc::_SC_PAGESIZE) as usize
    }
}

extern "C" fn on_bus_error(_: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`.
    let address = unsafe { (*info).si_addr() };
    let slot = SLOTS.iter().find(|slot| (slot.start.load(SeqCst)..slot.end.load(SeqCst)).contains(&address.addr()));
    if let (Some(slot), Some(page_bytes)) = (slot, PAGE_BYTES.get()) {
        slot.has_faulted.store(true, SeqCst);
        let page = address.map_addr(|address| address - address % page_bytes);
        let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the range lies inside our own mapping, which the faulting thread has borrowed and so keeps alive.
        if unsafe { libc::mmap(page, slot.end.load(SeqCst) - page.addr(), libc::PROT_READ, flags, -1, 0) } == page {
            return;
        }
    }
    // SAFETY: the fault is not ours. With the default action back, it recurs and ends the process.
    unsafe { libc::signal(libc::SIGBUS, libc::SIG_DFL) };
}
