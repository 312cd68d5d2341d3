//! Ending with the editor, even where another process keeps the server's input open.

use std::time::Duration;

use crossbeam_channel::Sender;

use super::events::Event;

const INTERVAL: Duration = Duration::from_secs(1);

/// Closes the server once `process` is gone. One that cannot be seen from the start, as from a container, is not followed.
pub(super) fn follow(process: u32, events: Sender<Event>) {
    if !is_running(process) {
        return;
    }
    let _ = std::thread::Builder::new().spawn(move || {
        while is_running(process) {
            std::thread::sleep(INTERVAL);
        }
        let _ = events.send(Event::Closed);
    });
}

#[cfg(unix)]
fn is_running(process: u32) -> bool {
    let Some(process) = libc::pid_t::try_from(process).ok().filter(|&process| process > 0) else { return false };
    // SAFETY: signal 0 is never delivered; the call only asks whether the process exists.
    let is_reached = unsafe { libc::kill(process, 0) } == 0;
    is_reached || std::io::Error::last_os_error().raw_os_error() == Some(libc::EPERM)
}

#[cfg(not(unix))]
fn is_running(_process: u32) -> bool {
    false
}
