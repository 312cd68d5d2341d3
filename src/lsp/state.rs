//! What the server knows between two messages.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use lsp_types::{Diagnostic, MessageType};
use rustc_hash::{FxHashMap, FxHashSet};

use super::abilities::Abilities;
use super::client::Client;
use super::documents::Documents;
use super::events::{Event, Shared};
use super::gate::Gate;
use super::projects::Projects;
use crate::Options;

/// Background work waits for this long a break in the typing.
pub(super) const SETTLE: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub(super) struct Server {
    pub client: Arc<Client>,
    pub abilities: Abilities,
    pub documents: Documents,
    pub projects: Projects,
    pub diagnostics: Diagnostics,
    /// Stands in for the client's folders.
    pub fixed_root: Option<PathBuf>,
    pub events: Sender<Event>,
    pub gate: Arc<Gate>,
    pub phase: Phase,
    /// When to do background work, if there is any.
    pub due: Option<Instant>,
    /// The failures of background work that the user has been shown.
    complaints: Vec<String>,
}

impl Server {
    pub fn new(shared: Shared, fixed_root: Option<PathBuf>, options: Options) -> Server {
        Server {
            client: shared.client.clone(),
            gate: shared.gate.clone(),
            events: shared.events.clone(),
            abilities: Abilities::default(),
            documents: Documents::default(),
            projects: Projects::new(options, shared),
            diagnostics: Diagnostics::default(),
            fixed_root,
            phase: Phase::Starting,
            due: None,
            complaints: Vec::new(),
        }
    }

    pub fn schedule(&mut self, delay: Duration) {
        self.due = Some(Instant::now() + delay);
    }

    /// Shows a failure that no request has caused, unless it was shown before.
    pub fn complain(&mut self, message: &str) {
        if !self.complaints.iter().any(|shown| shown == message) {
            self.client.show(MessageType::ERROR, message);
            self.complaints.push(message.into());
        }
    }
}

#[derive(Default)]
pub(super) struct Diagnostics {
    /// The buffers that have been checked since the last change to anything, which can leave code in any file unused.
    pub checked: FxHashSet<Arc<str>>,
    /// What the client was last sent, and for which version.
    pub published: FxHashMap<Arc<str>, (Option<i32>, Vec<Diagnostic>)>,
}
