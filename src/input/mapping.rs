//! A memory-mapped file that survives being truncated, as a rotated log is.
//!
//! Touching a page past the new end raises SIGBUS. The handler puts zeros there so that the search can go on, and
//! [`Mapping::check`] is asked before anything that was read is believed.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use memmap2::{Mmap, UncheckedAdvice};

use super::witness::{Witness, truncated};

/// The addresses of one live mapping, in a form that a signal handler may read.
struct Slot {
    is_taken: AtomicBool,
    /// Odd while `start` and `end` are those of a live mapping. They change only while it is even.
    version: AtomicUsize,
    start: AtomicUsize,
    end: AtomicUsize,
    has_faulted: AtomicBool,
}

impl Slot {
    const fn new() -> Self {
        Self {
            is_taken: AtomicBool::new(false),
            version: AtomicUsize::new(0),
            start: AtomicUsize::new(0),
            end: AtomicUsize::new(0),
            has_faulted: AtomicBool::new(false),
        }
    }

    /// Says whether the slot was free.
    fn claim(&self, addresses: &Range<usize>) -> bool {
        let was_free = !self.is_taken.swap(true, SeqCst);
        if was_free {
            self.has_faulted.store(false, SeqCst);
            self.start.store(addresses.start, SeqCst);
            self.end.store(addresses.end, SeqCst);
            self.version.fetch_add(1, SeqCst);
        }
        was_free
    }

    fn free(&self) {
        self.version.fetch_add(1, SeqCst);
        self.is_taken.store(false, SeqCst);
    }

    /// Never the start of one mapping with the end of another.
    fn addresses(&self) -> Option<Range<usize>> {
        let version = self.version.load(SeqCst);
        let addresses = self.start.load(SeqCst)..self.end.load(SeqCst);
        (version % 2 == 1 && self.version.load(SeqCst) == version).then_some(addresses)
    }
}

static SLOTS: [Slot; 64] = [const { Slot::new() }; 64];
static PAGE_BYTES: OnceLock<usize> = OnceLock::new();

pub(super) struct Mapping {
    map: Mmap,
    file: File,
    slot: &'static Slot,
    /// Where the text starts in the file.
    from: usize,
    witness: Option<Witness>,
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
        let slot = SLOTS.iter().find(|slot| slot.claim(&(start..start + map.len())))?;
        let witness = Witness::of(&map[from..], from as u64);
        Some(Self { map, file, slot, from, witness })
    }

    /// Leaves the file at its end, as reading it would, for whoever shares standard input.
    pub fn take_as_read(&self) -> io::Result<()> {
        (&self.file).seek(SeekFrom::End(0)).map(drop)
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
            return Err(truncated());
        }
        self.witness.as_ref().map_or(Ok(()), |witness| witness.check(&self.file))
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
        self.slot.free();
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
    let holder =
        SLOTS.iter().find_map(|slot| Some((slot, slot.addresses().filter(|all| all.contains(&address.addr()))?)));
    if let (Some((slot, addresses)), Some(page_bytes)) = (holder, PAGE_BYTES.get()) {
        slot.has_faulted.store(true, SeqCst);
        let page = address.map_addr(|address| address - address % page_bytes);
        let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the range lies inside our own mapping, which the faulting thread has borrowed and so keeps alive.
        if unsafe { libc::mmap(page, addresses.end - page.addr(), libc::PROT_READ, flags, -1, 0) } == page {
            return;
        }
    }
    // SAFETY: the fault is not ours. With the default action back, it recurs and ends the process.
    unsafe { libc::signal(libc::SIGBUS, libc::SIG_DFL) };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_never_shows_the_ends_of_two_mappings() {
        let (slot, mappings) = (Slot::new(), [100..200, 800..900]);
        std::thread::scope(|scope| {
            let owner = scope.spawn(|| {
                for addresses in mappings.iter().cycle().take(300_000) {
                    assert!(slot.claim(addresses) && !slot.claim(&(0..1)));
                    assert_eq!(slot.addresses().as_ref(), Some(addresses));
                    slot.free();
                }
            });
            while !owner.is_finished() {
                assert!(slot.addresses().is_none_or(|seen| mappings.contains(&seen)));
            }
        });
        assert_eq!(slot.addresses(), None);
    }
}
