//! Indexing in the background.
//!
//! It has an engine of its own and shares only the index, so a request never waits for a large file to be built.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

use serde_json::{Value, json};

use super::events::{Event, Shared};
use crate::{Engine, Options, Result};

/// Indexing goes on once no request has come for this long.
const PAUSE: Duration = Duration::from_millis(50);

/// A client that takes longer than this to accept a progress token is shown no progress.
const TOKEN_TIMEOUT: Duration = Duration::from_secs(1);

pub(super) struct Indexer {
    /// Set by either side.
    is_over: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

struct Run {
    shared: Shared,
    is_over: Arc<AtomicBool>,
    /// `None` if the client shows no progress.
    token: Option<String>,
    total: usize,
    percentage: AtomicUsize,
}

impl Indexer {
    /// `total` is the number of files to build.
    pub fn start(root: PathBuf, options: Options, total: usize, shared: Shared, shows_progress: bool) -> Indexer {
        let is_over = Arc::<AtomicBool>::default();
        let mut run = Run { shared, is_over: is_over.clone(), token: None, total, percentage: AtomicUsize::new(0) };
        let thread = std::thread::Builder::new().stack_size(16 << 20).spawn(move || {
            let client = &run.shared.client;
            run.token = shows_progress.then(|| client.new_id()).filter(|token| {
                let response = client.request("window/workDoneProgress/create", json!({"token": token}));
                response.recv_timeout(TOKEN_TIMEOUT) == Ok(true)
            });
            run.report(json!({"kind": "begin", "title": "Indexing", "percentage": 0}));
            if let Err(error) = run.index(&root, options) {
                run.shared.client.log(format!("indexing stopped: {error}"));
            }
        });
        Indexer { is_over, thread: thread.ok() }
    }

    pub fn is_running(&self) -> bool {
        !self.is_over.load(Ordering::Relaxed)
    }
}

impl Drop for Indexer {
    /// Waits for what has been built to be stored.
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

impl Run {
    fn index(&self, root: &Path, options: Options) -> Result<()> {
        let mut engine = Engine::open(root, options)?;
        let is_over = || self.is_over.load(Ordering::Relaxed);
        while !is_over() {
            if self.shared.gate.is_busy(PAUSE) {
                std::thread::sleep(PAUSE / 2);
                continue;
            }
            // Requests have built files too.
            engine.resolver.workspace.sync_rows();
            let has_yielded = AtomicBool::new(false);
            engine.index(|done, to_do| {
                self.advance(self.total.saturating_sub(to_do - done));
                let must_yield = self.shared.gate.is_busy(PAUSE) || is_over();
                has_yielded.fetch_or(must_yield, Ordering::Relaxed);
                if must_yield { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if !has_yielded.into_inner() {
                break;
            }
        }
        Ok(())
    }

    fn advance(&self, done: usize) {
        let percentage = done * 100 / self.total.max(1);
        if self.percentage.fetch_max(percentage, Ordering::Relaxed) < percentage {
            let message = format!("{done}/{} files", self.total);
            self.report(json!({"kind": "report", "message": message, "percentage": percentage}));
        }
    }

    fn report(&self, value: Value) {
        if let Some(token) = &self.token {
            self.shared.client.notify("$/progress", json!({"token": token, "value": value}));
        }
    }
}

impl Drop for Run {
    /// Also after a panic.
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
        self.report(json!({"kind": "end"}));
        let _ = self.shared.events.send(Event::Wake);
    }
}
