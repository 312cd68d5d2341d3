//! This process, and the one that started it.

use super::{HOST, System};

/// What the main thread has on Linux and macOS. On Windows it has an eighth of that.
const STACK_BYTES: usize = 8 << 20;

/// Runs `main` with as much stack as it has on any other system.
pub fn on_deep_stack<T>(main: impl FnOnce() -> T) -> T {
    if HOST == System::Windows { stacker::grow(STACK_BYTES, main) } else { main() }
}

/// In a process that lives long, huge pages hold on to much unused memory. Linux may give them unasked.
pub fn use_small_pages() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointers and sets a flag of this process. If it fails, nothing changes.
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 1_usize, 0_usize, 0_usize, 0_usize);
    }
}

#[cfg(unix)]
pub(crate) fn is_running(process: u32) -> bool {
    let Some(process) = libc::pid_t::try_from(process).ok().filter(|&process| process > 0) else { return false };
    // SAFETY: signal 0 is never delivered; the call only asks whether the process exists.
    let is_reached = unsafe { libc::kill(process, 0) } == 0;
    is_reached || std::io::Error::last_os_error().raw_os_error() == Some(libc::EPERM)
}

#[cfg(windows)]
pub(crate) fn is_running(process: u32) -> bool {
    use windows_sys::Win32::Foundation::{CloseHandle, WAIT_TIMEOUT};
    use windows_sys::Win32::System::Threading::{OpenProcess, PROCESS_SYNCHRONIZE, WaitForSingleObject};
    // SAFETY: no pointer is passed, and the handle is closed once, after its last use.
    unsafe {
        let handle = OpenProcess(PROCESS_SYNCHRONIZE, 0, process);
        if handle.is_null() {
            return false;
        }
        let is_running = WaitForSingleObject(handle, 0) == WAIT_TIMEOUT;
        CloseHandle(handle);
        is_running
    }
}
