//! A line on a terminal that shows that work goes on.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar};
use xstitch::Progress;

/// Work that ends sooner shows no progress.
pub const DELAY: Duration = Duration::from_millis(300);

const INTERVAL: Duration = Duration::from_millis(100);

/// The line is gone once this is dropped.
pub struct Spinner(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

impl Spinner {
    pub fn start(progress: Progress) -> Spinner {
        let (stop, stopped) = mpsc::channel();
        let show = move || {
            let (mut bar, mut wait) = (None, DELAY);
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let [files, names] = [progress.files_parsed(), progress.names_resolved()].map(HumanCount);
                let bar = bar.get_or_insert_with(ProgressBar::new_spinner);
                bar.set_message(format!("{files} files parsed, {names} names resolved"));
                bar.tick();
                wait = INTERVAL;
            }
            bar.inspect(ProgressBar::finish_and_clear);
        };
        let thread = std::io::stderr().is_terminal().then(|| std::thread::Builder::new().spawn(show).ok());
        Spinner(Some(stop).zip(thread.flatten()))
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
