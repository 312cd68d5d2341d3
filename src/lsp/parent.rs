//! Ending with the editor, even where another process keeps the server's input open.

use std::time::Duration;

use crossbeam_channel::Sender;

use super::events::Event;
use crate::platform::is_running;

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
