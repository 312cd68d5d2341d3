//! Who may work now: cancelled requests stop, and background work gives way to any message.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lsp_server::RequestId;
use rustc_hash::FxHashMap;

use crate::Canceller;

#[derive(Default)]
pub(super) struct Gate(Mutex<State>);

#[derive(Clone, PartialEq)]
pub(super) enum Job {
    Request(RequestId),
    Notification,
    Background,
}

#[derive(Default)]
struct State {
    /// Messages that have arrived and are not yet dealt with.
    waiting: usize,
    /// The requests among them, and whether each is cancelled.
    requests: FxHashMap<RequestId, bool>,
    running: Option<Job>,
    is_stopped: bool,
    last_answer: Option<Instant>,
    engines: FxHashMap<PathBuf, Canceller>,
}

impl Gate {
    /// Puts the engine of the project at `root` under this gate's control.
    pub fn enrol(&self, root: &Path, canceller: Canceller) {
        let mut state = self.state();
        if state.is_stopped {
            canceller.cancel();
        }
        state.engines.insert(root.into(), canceller);
    }

    pub fn arrive(&self, request: Option<&RequestId>) {
        let mut state = self.state();
        state.waiting += 1;
        state.requests.extend(request.map(|id| (id.clone(), false)));
        if state.running == Some(Job::Background) {
            state.stop();
        }
    }

    pub fn cancel(&self, id: RequestId) {
        let mut state = self.state();
        state.requests.get_mut(&id).into_iter().for_each(|is_cancelled| *is_cancelled = true);
        if state.running == Some(Job::Request(id)) {
            state.stop();
        }
    }

    /// Whether `job` may run. Either way, [`Gate::finish`] must follow.
    pub fn start(&self, job: Job) -> bool {
        let mut state = self.state();
        state.is_stopped = false;
        state.engines.values().for_each(Canceller::reset);
        let may_run = match &job {
            Job::Request(id) => state.requests.get(id) != Some(&true),
            Job::Notification => true,
            Job::Background => state.waiting == 0,
        };
        state.running = Some(job);
        may_run
    }

    pub fn finish(&self) {
        let mut state = self.state();
        let job = state.running.take();
        if let Some(Job::Request(id)) = &job {
            state.requests.remove(id);
            state.last_answer = Some(Instant::now());
        }
        state.waiting = state.waiting.saturating_sub(usize::from(job != Some(Job::Background)));
    }

    /// Whether a request is waiting, or was answered within the last `pause`.
    pub fn is_busy(&self, pause: Duration) -> bool {
        let state = self.state();
        !state.requests.is_empty() || state.last_answer.is_some_and(|time| time.elapsed() < pause)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn stop(&mut self) {
        self.is_stopped = true;
        self.engines.values().for_each(Canceller::cancel);
    }
}
