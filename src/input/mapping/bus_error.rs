//! The handler of SIGBUS, which the system raises when a page past the end of a truncated file is touched.
//!
//! A fault in one of our mappings is repaired. Any other SIGBUS goes where it would have gone without us, since a
//! program may have a handler and mappings of its own.

use std::ptr;
use std::sync::OnceLock;

use libc::{SIGBUS, c_int, c_void, sighandler_t, siginfo_t};

use super::slot::Slot;

type PlainHandler = extern "C" fn(c_int);
/// The signature that `SA_SIGINFO` asks for.
type InfoHandler = extern "C" fn(c_int, *mut siginfo_t, *mut c_void);

/// What the handler needs. It is set before the handler is installed.
struct Context {
    page_bytes: usize,
    previous_handler: sighandler_t,
    previous_takes_info: bool,
}

static CONTEXT: OnceLock<Context> = OnceLock::new();

/// Installs the handler on the first call, and says whether that worked. If not, no file may be mapped.
pub(super) fn install_handler() -> bool {
    static IS_INSTALLED: OnceLock<bool> = OnceLock::new();
    *IS_INSTALLED.get_or_init(try_to_install)
}

fn try_to_install() -> bool {
    // SAFETY: `sysconf` has no preconditions.
    let Ok(page_bytes @ 1..) = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }) else { return false };
    let mut previous = blank_action();
    // SAFETY: with no new action, this only writes the current one to `previous`.
    if unsafe { libc::sigaction(SIGBUS, ptr::null(), &mut previous) } != 0 {
        return false;
    }
    CONTEXT.get_or_init(|| Context {
        page_bytes,
        previous_handler: previous.sa_sigaction,
        previous_takes_info: previous.sa_flags & libc::SA_SIGINFO != 0,
    });
    set_handler(on_bus_error)
}

fn blank_action() -> libc::sigaction {
    // SAFETY: all zeros is a valid `sigaction`.
    unsafe { std::mem::zeroed() }
}

/// Says whether the system accepted it.
fn set_handler(handler: InfoHandler) -> bool {
    let mut action = blank_action();
    action.sa_sigaction = handler as sighandler_t;
    // Rust's own handler reports a stack overflow, which can only be passed on from the alternate stack.
    action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
    // SAFETY: the handler has the signature that its flags ask for.
    unsafe { libc::sigaction(SIGBUS, &action, ptr::null_mut()) == 0 }
}

extern "C" fn on_bus_error(signal: c_int, info: *mut siginfo_t, thread_state: *mut c_void) {
    let Some(context) = CONTEXT.get() else { return };
    // SAFETY: the kernel passes a valid `siginfo_t`.
    let (code, address) = unsafe { ((*info).si_code, (*info).si_addr()) };
    // A signal that was sent, as by `kill`, has no address.
    let is_fault = code > 0;
    if is_fault && replace_with_zeros(address, context.page_bytes) {
        return;
    }
    match context.previous_handler {
        libc::SIG_IGN if !is_fault => {}
        // A fault cannot be ignored: it would recur for ever.
        libc::SIG_DFL | libc::SIG_IGN => {
            // SAFETY: both calls are allowed in a handler. The signal ends the process when this handler returns.
            unsafe {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
        handler if context.previous_takes_info => {
            // SAFETY: it was installed with SA_SIGINFO, and so has this signature.
            let handler = unsafe { std::mem::transmute::<sighandler_t, InfoHandler>(handler) };
            handler(signal, info, thread_state);
        }
        handler => {
            // SAFETY: it was installed without SA_SIGINFO, and so has this signature.
            let handler = unsafe { std::mem::transmute::<sighandler_t, PlainHandler>(handler) };
            handler(signal);
        }
    }
}

/// Maps zeros from the page of `address` to the end of its mapping. Says whether it was ours, and that worked.
fn replace_with_zeros(address: *mut c_void, page_bytes: usize) -> bool {
    let Some((slot, end)) = Slot::holding(address.addr()) else { return false };
    slot.record_fault();
    let page = address.map_addr(|address| address - address % page_bytes);
    let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the range lies inside our own mapping, which the faulting thread has borrowed and so keeps alive.
    unsafe { libc::mmap(page, end - page.addr(), libc::PROT_READ, flags, -1, 0) == page }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::hint::black_box;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;
    use crate::input::mapping::Mapping;

    const SCENARIO: &str = "MTGREP_TEST_SIGBUS";
    const SURVIVED: c_int = 40;
    const PLAIN_HANDLER_RAN: c_int = 41;
    const INFO_HANDLER_RAN: c_int = 42;

    fn exit(status: c_int) -> ! {
        // SAFETY: `_exit` is allowed in a handler.
        unsafe { libc::_exit(status) }
    }

    extern "C" fn plain_handler(_: c_int) {
        exit(PLAIN_HANDLER_RAN)
    }

    extern "C" fn info_handler(_: c_int, info: *mut siginfo_t, _: *mut c_void) {
        // SAFETY: the kernel's `siginfo_t` is passed on.
        exit(if unsafe { (*info).si_signo } == SIGBUS { INFO_HANDLER_RAN } else { 1 })
    }

    fn play(previous: &str, cause: &str) -> ! {
        // SAFETY: the handlers have the right signatures, and nothing else runs in this process.
        unsafe {
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
            libc::signal(
                SIGBUS,
                match previous {
                    "ignore" => libc::SIG_IGN,
                    "plain" => plain_handler as PlainHandler as sighandler_t,
                    _ => libc::SIG_DFL,
                },
            );
        }
        if previous == "info" {
            assert!(set_handler(info_handler));
        }
        let file = tempfile::tempfile().unwrap();
        file.set_len(100).unwrap();
        let ours = Mapping::new(&file, 0).unwrap();
        // SAFETY: it is read only to raise the signal.
        let foreign = unsafe { memmap2::Mmap::map(&file) }.unwrap();
        file.set_len(0).unwrap();
        match cause {
            "ours" => {
                assert_eq!(black_box(ours.bytes())[0], 0);
                assert!(ours.slot.has_faulted());
            }
            "foreign" => assert_eq!(black_box(&foreign)[0], 0),
            // SAFETY: `raise` has no preconditions.
            _ => assert_eq!(unsafe { libc::raise(SIGBUS) }, 0),
        }
        exit(SURVIVED)
    }

    /// A handler belongs to the whole process, so the test runs itself again for each scenario.
    #[test]
    fn only_a_fault_in_our_own_mapping_is_kept_from_the_previous_handler() {
        if let Ok(scenario) = std::env::var(SCENARIO) {
            let (previous, cause) = scenario.split_once(' ').unwrap();
            play(previous, cause);
        }
        const KILLED: c_int = -SIGBUS;
        for (scenario, expected) in [
            ("default ours", SURVIVED),
            ("default foreign", KILLED),
            ("default sent", KILLED),
            ("ignore foreign", KILLED),
            ("ignore sent", SURVIVED),
            ("plain foreign", PLAIN_HANDLER_RAN),
            ("info ours", SURVIVED),
            ("info foreign", INFO_HANDLER_RAN),
            ("info sent", INFO_HANDLER_RAN),
        ] {
            let mut child = Command::new(std::env::current_exe().unwrap());
            let status = child.arg("only_a_fault_in_our_own_mapping").env(SCENARIO, scenario).output().unwrap().status;
            assert_eq!(status.code().or(status.signal().map(|signal| -signal)), Some(expected), "{scenario}");
        }
    }
}
